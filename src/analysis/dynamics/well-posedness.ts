import { attempt } from "../../algebra/budget.ts";
import { constrained, type Domain, type RationalPoint } from "../../algebra/signs/domain.ts";
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { decidePositive } from "../../algebra/signs/inequality.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import type { Model } from "../../model/model.ts";
import { toText } from "../../algebra/trees/text.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { counters } from "../structure/flows.ts";
import { evaluator, numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { dependencies } from "../workspace/glossary.ts";
import { statesIn } from "../workspace/states.ts";
import { faceOf } from "../structure/positivity.ts";
import { subtractedMembers } from "../structure/remainders.ts";
import { readable } from "../readable/readable.ts";
import { step, unlessSingular } from "../workspace/step.ts";
import { byValues } from "../workspace/workspace.ts";
import { balances, belowCeiling, type Balance } from "./regions.ts";

/** A total with a ceiling that needs no proviso. */
export type Ceilinged = Balance & { readonly ceiling: Expr };

/** One derivative where its own state is zero, and whether it is nonnegative there. */
export interface FaceVerdict {
  readonly state: string;
  readonly rate: Expr;
  readonly verdict: "holds" | "fails" | "undecided";
  /** For one that holds: the totals that must start below their ceilings. */
  readonly within: readonly Ceilinged[];
  /** For one that holds: denominators, and remainders of a total, that must stay positive. */
  readonly provided: readonly Expr[];
  /** For one that does not hold for all parameters: whether it is proved for the given values. */
  readonly holdsAtValues: boolean;
  readonly point?: RationalPoint;
  readonly uses: readonly string[];
}

const FACE_BUDGET = 2_000_000;

const isProvedNonnegative = (f: Frac, domain: Domain): boolean => isNeverNegative(provedSign(f, domain).sign);

/** Whether a change at a given time may make a state negative, which the equations alone do not show. */
export function mayBeOverdrawn(model: Model): boolean {
  const isSafe = (x: Expr): boolean =>
    !!attempt(FACE_BUDGET, () => isProvedNonnegative(exact(model, x), domainOf(model)));
  return model.changes.some(({ assignments }) =>
    [...assignments].some(([name, x]) => model.states.includes(name) && !isSafe(x)),
  );
}

const ceilingedTotals = (model: Model): Ceilinged[] =>
  (balances(model).value ?? []).filter((x): x is Ceilinged => x.ceiling !== null && x.provided.length === 0);

function belowCeilings(model: Model, domain: Domain, totals: readonly Ceilinged[]): Domain {
  return constrained(domain, ...totals.map(({ states, ceiling }) => belowCeiling(states, exact(model, ceiling))));
}

/** The fewest of the totals whose ceilings keep `f` nonnegative, given that all of them do. */
function neededTotals(model: Model, f: Frac, domain: Domain, totals: readonly Ceilinged[]): readonly Ceilinged[] {
  if (totals.length === 0 || isProvedNonnegative(f, domain)) return [];
  const near = totals.filter(({ states }) => states.some((state) => f.dependsOn(state)));
  const standsAlone = !near.some(({ linear }) => linear?.restsOnOthers);
  return standsAlone && isProvedNonnegative(f, belowCeilings(model, domain, near)) ? near : totals;
}

function atValues(model: Model, f: Frac): Frac {
  const given = f.symbols().flatMap((name): [string, Frac][] => {
    const value = model.values.get(name);
    return value ? [[name, exact(model, value)]] : [];
  });
  return f.substitute(new Map(given));
}

/** A formula's value at the initial values. */
export function valueAtStart(model: Model, x: Expr): number {
  const value = evaluator(model);
  return numeric(model, x, new Map(model.states.map((state) => [state, value(model.initial.get(state) ?? ZERO) || 0])));
}

/** The denominators of unknown sign that depend on states, each turned to be positive at the start. */
function openDenominators(model: Model, f: Frac): Frac[] {
  return f.factors.flatMap(([p, exponent]) => {
    const factor = Frac.fromPoly(p);
    if (exponent > 0 || exponent % 2 === 0 || provedSign(factor, domainOf(model)).sign !== "undecided") return [];
    const shown = readable(model, factor);
    if (statesIn(model, shown).length === 0) return [];
    const startsNegative = byValues(model, (valued) => {
      const value = valueAtStart(valued, shown);
      return Number.isNaN(value) ? shown.kind === "negation" : value < 0;
    });
    return [startsNegative ? factor.negated() : factor];
  });
}

function holdsAtValues(model: Model, f: Frac, domain: Domain): boolean {
  const prove = (): boolean => {
    const constraints = domain.constraints.map((x) => ({ ...x, formula: atValues(model, x.formula) }));
    return isProvedNonnegative(atValues(model, f), { ...domainOf(model), constraints });
  };
  return unlessSingular(FACE_BUDGET, prove) ?? false;
}

/** The remainder, such as N − I − R, that keeps a derivative nonnegative on its face for as long as it is positive. */
function shieldingRemainder(model: Model, state: string, rate: Frac): Frac | undefined {
  for (const [total, members] of subtractedMembers(model)) {
    const sum = Frac.sum(members.map((member) => Frac.variable(member)));
    const remainder = Frac.variable(total).minus(sum);
    if (state === total) return remainder;
    // The total's own symbol stands for the remainder here, and so is nonnegative.
    const shifted = rate.substitute(new Map([[total, Frac.variable(total).plus(sum)]]));
    if (isProvedNonnegative(shifted.substitute(new Map([[state, Frac.ZERO]])), domainOf(model))) return remainder;
  }
  return undefined;
}

function judgeFace(model: Model, index: number): FaceVerdict {
  const face = faceOf(model, index);
  const whole = face.singular || !face.inward ? face.exactly() : undefined;
  const rate = face.singular && whole ? readable(model, whole) : tidy(face.written);
  const proved = {
    state: face.state,
    rate,
    verdict: "holds",
    within: [],
    provided: [],
    holdsAtValues: false,
    uses: face.uses,
  } as const;
  if (face.inward) return proved;
  const judged =
    whole &&
    unlessSingular(FACE_BUDGET, (): FaceVerdict => {
      const denominators = openDenominators(model, whole);
      const defined = constrained(
        domainOf(model),
        ...denominators.map((formula) => ({ formula, strict: true, uses: [] })),
      );
      const domain = belowCeilings(model, defined, ceilingedTotals(model));
      const { verdict, point, uses } = decidePositive(whole, domain, false);
      if (verdict === "holds") {
        const within = neededTotals(model, whole, defined, ceilingedTotals(model));
        const provided = denominators.map((f) => readable(model, f));
        return { ...proved, provided, within, uses: [...new Set([...uses, ...within.flatMap((total) => total.uses)])] };
      }
      const remainder = shieldingRemainder(model, face.state, whole);
      if (remainder) return { ...proved, provided: [readable(model, remainder)] };
      return {
        ...proved,
        verdict,
        uses: [],
        point: point && new Map(whole.symbols().map((name) => [name, point.get(name)!])),
        holdsAtValues: model.changes.length === 0 && byValues(model, (valued) => holdsAtValues(valued, whole, domain)),
      };
    });
  return judged ?? { ...proved, verdict: "undecided" };
}

/** Each derivative on its zero face. If all are nonnegative, no state turns negative (Nagumo 1942). */
export const positivity = step(
  "positivity",
  (model): FaceVerdict[] => model.states.map((_, i) => judgeFace(model, i)),
  60_000_000,
);

/** What the proofs on the faces need of a solution, each named once. */
export function provisosOfFaces(faces: readonly FaceVerdict[]): Pick<FaceVerdict, "provided" | "within"> {
  return {
    provided: [...new Map(faces.flatMap(({ provided }) => provided).map((x) => [toText(x), x])).values()],
    within: [...new Set(faces.flatMap(({ within }) => within))],
  };
}

/** Whether the initial values put a total above its ceiling, beyond rounding. */
export const startsAbove = (model: Model, { symbol, ceiling }: Ceilinged): boolean =>
  valueAtStart(model, symbol) > (1 + 1e-9) * numeric(model, ceiling);

/** What a bound on a total needs beyond its formulas, each as words that can follow it: "N is constant between…". */
export function caveatsOnTotal(model: Model, { states, conserved, neverGrows, ceiling, linear }: Balance): string[] {
  if (!conserved && !neverGrows && !ceiling) return [];
  const names = new Set([...states, ...(ceiling ? dependencies(model, ceiling) : [])]);
  const isInterrupted = model.changes.some(({ assignments }) => [...assignments.keys()].some((x) => names.has(x)));
  const faces = positivity(model).value?.filter(({ state }) => !counters(model).has(state));
  const mayTurnNegative = !faces?.every(({ verdict }) => verdict === "holds");
  return [
    ...(linear?.restsOnOthers ? ["together with the other bounds"] : []),
    ...(!conserved && mayTurnNegative ? ["while no state is negative"] : []),
    ...(isInterrupted ? ["between the changes at given times"] : []),
  ];
}
