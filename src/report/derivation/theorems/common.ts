// The steps that several proofs share: the region, the bounds and the limit system.
import { Frac } from "../../../algebra/frac.ts";
import { sumOf } from "../../../algebra/trees/nest.ts";
import { add, sym, type Condition, type Expr } from "../../../algebra/trees/expr.ts";
import { readable } from "../../../analysis/readable/readable.ts";
import type {
  BoundedSum,
  EquilibriumChart,
  InvariantRegion,
  LimitSystem,
  SettledTotal,
  States,
} from "../../../analysis/theorems/certificate.ts";
import { keptIn } from "../../../analysis/theorems/search/limits.ts";
import { sumOfNames, theoremSetting, type TheoremSetting } from "../../../analysis/theorems/setting.ts";
import { givenThat } from "../../../analysis/theorems/verify/demand.ts";
import { shapesOfSum, weightedTotal } from "../../../analysis/theorems/verify/region.ts";
import { comparedIn } from "../../../algebra/trees/walk.ts";
import { dependencies } from "../../../analysis/workspace/glossary.ts";
import { say } from "../../../model/message.ts";
import { writtenTerm } from "../../../analysis/theorems/written.ts";
import { need } from "../../../analysis/workspace/step.ts";
import type { Model } from "../../../model/model.ts";
import { reference } from "../../references.ts";
import { emphasis, equations, paragraph, row, series, tex, text } from "../../tree.ts";
import type { Blocks, Formula, Row, Text } from "../../tree.ts";
import { names, prose } from "../prose.ts";

export const THIEME_1992 = reference(
  "Thieme",
  1992,
  "Thieme, H. R.",
  "Convergence results and a Poincaré–Bendixson trichotomy for asymptotically autonomous differential equations. " +
    "Journal of Mathematical Biology 30, 755–763.",
);

export const settingFor = (model: Model): TheoremSetting => need(theoremSetting(model));

/** "is" or "are", and the like, for some names. */
export const agreeing = (items: readonly unknown[], one: string, many: string): string =>
  items.length > 1 ? many : one;

export const sumOfStates = (states: States): Expr => add(...states.map(sym));

export const primed = (x: Expr): Formula => (x.kind === "symbol" ? tex`{${x}}'` : tex`(${x})'`);

export const lead = (words: string): Text => [emphasis(words), " "];

/** The rate of a weighted sum, a term for each state or product of states, with the gains first. */
export function rateOfWeighted(model: Model, weights: BoundedSum["weights"], walls: readonly Frac[] = []): Expr {
  const setting = settingFor(model);
  const terms = shapesOfSum(setting, weights, givenThat(setting.domain, walls)).map(({ coefficient, shape }) =>
    writtenTerm(model, coefficient.times(shape)),
  );
  const isLoss = (x: Expr): boolean => x.kind === "negation";
  return sumOf([...terms.filter((x) => !isLoss(x)), ...terms.filter(isLoss)]);
}

export const unitWeights = (states: States): BoundedSum["weights"] => new Map(states.map((x) => [x, Frac.ONE]));

function sumText(model: Model, { weights, reason, ceiling }: BoundedSum, isFirst: boolean): Text {
  const sum = readable(model, weightedTotal(weights));
  if (reason === "falling") return text`${sum} never grows`;
  if (reason === "confined") return text`${sum} is at most ${readable(model, ceiling!)} in the region`;
  if (reason === "ceiling") return text`${sum} falls wherever it is at least ${readable(model, ceiling!)}`;
  const inflow = isFirst ? "a constant" : "a bounded inflow";
  return text`the rate of ${sum} is at most ${inflow} less a positive multiple of ${weights.size > 1 ? "that sum" : sum}`;
}

/** That solutions stay in the region and are bounded. `given` is what the bounds may rest on. */
export function regionSteps(
  model: Model,
  { walls, sums }: InvariantRegion,
  totals: readonly SettledTotal[],
  given: Text = "",
): Blocks {
  const written = walls.map((wall) => readable(model, wall));
  const rows: Row[] = [
    ...totals.map(({ states }) => unitWeights(states)),
    ...sums.filter(({ reason }) => reason !== "confined").map(({ weights }) => weights),
  ].map((weights) => row(primed(readable(model, weightedTotal(weights))), "==", rateOfWeighted(model, weights, walls)));
  const clauses = [
    ...totals.map((total) => totalText(model, total)),
    ...sums.map((sum, i) => sumText(model, sum, i + totals.length === 0 && given === "")),
  ];
  return [
    paragraph(
      lead("Bounds."),
      "Where a state is zero its rate is not negative, so no state turns negative. ",
      written.length > 0 ? text`The same holds for ${series(written)}. ` : "",
      rows.length > 0 ? "The equations give" : "",
    ),
    rows.length > 0 && equations(rows),
    paragraph(
      given,
      given === "" ? "So " : "",
      series(clauses),
      ". ",
      coupledText(totals),
      "Every solution is therefore bounded.",
    ),
  ];
}

function coupledText(totals: readonly SettledTotal[]): Text {
  const sums = totals.filter(({ isCoupled }) => isCoupled).map(({ states }) => sumOfStates(states));
  return sums.length > 0
    ? text`The equations of ${series(sums)} close among themselves: of their ratios to these levels, the largest falls while it is above 1, and the smallest rises while it is below. `
    : "";
}

function totalText(model: Model, { states, level, isConserved }: SettledTotal): Text {
  const [sum, value] = [readable(model, sumOfNames(states)), readable(model, level)];
  return isConserved ? text`${sum} stays at ${value}` : text`${sum} tends to ${value} from any positive start`;
}

/** The smaller system, where it differs from the model. */
export function limitSteps(model: Model, limit: LimitSystem): Blocks {
  const { totals, followers, terms } = limit;
  const following = followers.flat();
  if (totals.length + following.length === 0) return undefined;
  const { rates } = settingFor(model);
  const eliminated = totals.flatMap((total) => total.eliminated ?? []);
  const changed = keptIn(limit).filter((state) => !Frac.sum(terms.get(state)!).equals(rates.get(state)!));
  const rowOf = (state: string): Row =>
    row(primed(sym(state)), "==", sumOf(terms.get(state)!.map((f) => writtenTerm(model, f))));
  const levels = totals.map(({ states, level }) => tex`${sumOfStates(states)} = ${readable(model, level)}`);
  return [
    paragraph(
      lead("Reduction."),
      totals.length > 0
        ? text`By their own equations the totals settle where ${series(levels)}, and every equilibrium and every limit set lies there. `
        : "",
      coupledText(totals),
      eliminated.length > 0
        ? text`We write ${names(eliminated)}, which ${agreeing(eliminated, "is", "are")} positive, through the other states. `
        : "",
      following.length > 0
        ? text`${names(following)} ${agreeing(following, "acts on no other state and has a stable linear equation, so it converges", "act on none of the rest and have stable linear equations, so they converge")} when the rest do. `
        : "",
      "These directions are stable in themselves, so stability carries over from the rest. ",
      text`It is enough to treat ${names(keptIn(limit))}`,
      changed.length > 0 ? ", now with" : ".",
    ),
    changed.length > 0 && equations(changed.map(rowOf)),
  ];
}

/** ", provided that p > 0 and the start has x ≤ 1". */
export function provisoText(model: Model, conditions: readonly Condition[]): Text {
  const isOnStart = (condition: Condition): boolean =>
    comparedIn(condition).some((x) => dependencies(model, x).some((name) => model.states.includes(name)));
  const shown = (list: readonly Condition[]): Text[] => list.map((condition) => prose(model, say`${condition}`));
  const start = shown(conditions.filter(isOnStart));
  const all = [
    ...shown(conditions.filter((x) => !isOnStart(x))),
    ...(start.length > 0 ? [text`the states have ${series(start)} at the start`] : []),
  ];
  return all.length > 0 ? text`, provided that ${series(all)}` : "";
}

/** "solved for Λ and β". */
export const solvedFor = (chart: EquilibriumChart): Text =>
  series(
    chart.map(({ symbols }) => (symbols.length > 1 ? text`a common factor of ${names(symbols)}` : sym(symbols[0]))),
  );
