/** Global stability of the disease-free state, by comparison with the linear system (Shuai and van den Driessche 2013). */
import { attempt } from "../../algebra/budget.ts";
import { constrained, type Constraint, type Domain, type RationalPoint } from "../../algebra/signs/domain.ts";
import { add, isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { allOf, decidePositive, TOO_LARGE, type SignDecision } from "../../algebra/signs/inequality.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import type { Model } from "../../model/model.ts";
import { notation, say } from "../../model/message.ts";
import { compact, expand } from "../readable/brackets.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { counters } from "../structure/flows.ts";
import { exact } from "../workspace/exact.ts";
import { stateIndex } from "../workspace/states.ts";
import { linearisation, nextGeneration } from "../threshold/next-generation.ts";
import { readable } from "../readable/readable.ts";
import { need, requireNoneOf, step, Undecided, unlessSingular } from "../workspace/step.ts";
import { signedTree, termsIn } from "../structure/terms.ts";
import { reduction, regularSplitting, workingDomain } from "./linearised.ts";
import { balances, belowCeiling, type Balance } from "./regions.ts";
import { positivity, type FaceVerdict } from "./well-posedness.ts";
import { diseaseFreeVerdict } from "./stability.ts";

/** What can stand in the way of the proof, in words. */
export const OBSTACLES = {
  positivity: "it is not proved that the states stay nonnegative",
  "negative gap": "f is negative in part of the region",
  "open gap": "it is not proved that f is nonnegative",
  unbounded: "it is not proved that the uninfected states stay bounded",
  nonlinear: "the system without infection is not linear",
  "not attracting": "the state is not proved to attract the solutions without infection",
};
export type Obstacle = keyof typeof OBSTACLES;

export interface GlobalVerdict {
  /** f = (F − V)x − x′ by infected state, as compact `Frac`s and without its zero entries. */
  readonly gaps: ReadonlyMap<string, Frac>;
  /** The invariant region: nonnegative states, and each formula at most its bound, or equal to it. */
  readonly region: readonly { readonly formula: Expr; readonly bound: Expr; readonly isConserved: boolean }[];
  /** For R0 < 1, throughout the region: the state attracts everything, or the infection at least dies out. */
  readonly verdict: "globally stable" | "infection dies out" | "not proved";
  /** What stands in the way of a stronger verdict. */
  readonly obstacle: Obstacle | null;
  /** Where an entry of f is negative. */
  readonly point?: RationalPoint;
  readonly uses: readonly string[];
}

const compactRate = (model: Model, state: string, lookUp?: (name: string) => Frac | undefined): Frac =>
  Frac.sum(termsIn(model, state).map((term) => compact(model, signedTree(term), lookUp)));

/** Adds what the proof rests on to `uses`. */
const isProvedNonnegative = (f: Frac, domain: Domain, uses: string[]): boolean => {
  const proved = provedSign(f, domain);
  if (isNeverNegative(proved.sign)) uses.push(...proved.uses);
  return isNeverNegative(proved.sign);
};

/** The uninfected states that cannot rise above their disease-free values, as long as none of them has. */
function cappedStates(
  model: Model,
  uninfected: readonly string[],
  domain: Domain,
  uses: string[],
): Map<string, Constraint> {
  const { compact: levels } = need(diseaseFree(model));
  const filled = uninfected.filter((state) => !levels.get(state)!.isZero());
  const caps = new Map(filled.map((state) => [state, belowCeiling([state], expand(model, levels.get(state)!))]));
  for (let before = Infinity; caps.size < before;) {
    before = caps.size;
    for (const state of [...caps.keys()]) {
      const level = new Map([[state, expand(model, levels.get(state)!)]]);
      const holds = unlessSingular(600_000, () => {
        const rate = expand(model, compactRate(model, state)).substitute(level);
        const near = [...domain.constraints, ...caps.values()].filter(({ formula }) =>
          formula.symbols().some((x) => stateIndex(model).has(x) && rate.dependsOn(x)),
        );
        const constraints = [...near, ...workingDomain(model).constraints].map((x) => ({
          ...x,
          formula: x.formula.substitute(level),
        }));
        return isProvedNonnegative(rate.negated(), { ...domain, constraints }, uses);
      });
      if (!holds) caps.delete(state);
    }
  }
  return caps;
}

/** Whether the uninfected states obey linear equations once the infected ones are zero. */
function isLinearWithout(model: Model, infected: readonly string[], uninfected: readonly string[]): boolean {
  const hasState = (f: Frac): boolean => f.symbols().some((name) => stateIndex(model).has(name));
  return uninfected.every((state) => {
    const rate = compactRate(model, state, (name) => (infected.includes(name) ? Frac.ZERO : undefined));
    return rate.symbols().every((name) => !stateIndex(model).has(name) || !hasState(rate.derivative(name)));
  });
}

function obstacleToConvergence(
  model: Model,
  infected: readonly string[],
  uninfected: readonly string[],
): Obstacle | null {
  if (!unlessSingular(2_000_000, () => isLinearWithout(model, infected, uninfected))) return "nonlinear";
  const local = diseaseFreeVerdict(model).value;
  return local?.verdict === "threshold" && local.polynomial.zeros === 0 ? null : "not attracting";
}

/** The nonzero entries of f, each in its shorter form and with its brackets written out. */
function gapsOf(model: Model, infected: readonly string[]): { state: string; gap: Frac; whole: Frac }[] {
  const { F, V } = need(linearisation(model));
  return infected.flatMap((state, i) => {
    const linear = infected.map((x, j) => F[i][j].minus(V[i][j]).times(Frac.variable(x)));
    const gap = Frac.sum(linear).minus(compactRate(model, state));
    const opened = expand(model, gap);
    const whole = attempt(1_000_000, () => opened.factored()) ?? opened;
    return whole.isZero() ? [] : [{ state, gap: whole.termCount < gap.termCount ? whole : gap, whole }];
  });
}

type BoundedTotal = GlobalVerdict["region"][number] & Pick<Balance, "states" | "uses">;

/** The totals that keep their disease-free size, or stay below a ceiling without a proviso. */
function boundedTotals(model: Model): BoundedTotal[] {
  const { state: point } = need(diseaseFree(model));
  return (balances(model).value ?? []).flatMap(({ states, symbol, conserved, ceiling, provided, uses }) => {
    if (provided.length > 0) return [];
    const bound = conserved ? readable(model, compact(model, add(...states.map((x) => point.get(x)!)))) : ceiling;
    return bound && !isZero(bound) ? [{ states, formula: symbol, bound, isConserved: conserved, uses }] : [];
  });
}

/**
 * If f ≥ 0 on an invariant region, x′ ≤ (F − V)x there, and x tends to zero for R0 < 1 by comparison. If the region is
 * also bounded, and the system without infection is linear and stable, every solution in it tends to the state.
 */
export const globalVerdict = step(
  "the global stability of the disease-free state",
  (model): GlobalVerdict => {
    requireNoneOf(model, ["a change", "a rate from a table"]);
    reduction(model);
    const { infected } = need(nextGeneration(model));
    const premises = regularSplitting(model);
    if (!premises) {
      const [F, V] = [notation("F"), notation("V")];
      throw new Undecided(
        say`it is not proved that ${F} is nonnegative and ${V} an M-matrix at a state without infection`,
      );
    }
    const uninfected = model.states.filter((state) => !infected.includes(state) && !counters(model).has(state));
    const gaps = gapsOf(model, infected);
    const totals = boundedTotals(model);
    const uses = [...premises, ...totals.flatMap((total) => total.uses)];
    const within = constrained(
      workingDomain(model),
      ...totals.map(({ states, bound }) => belowCeiling(states, exact(model, bound))),
    );
    const isEnough = attempt(4_000_000, () => gaps.every(({ whole }) => isProvedNonnegative(whole, within, uses)));
    const caps = isEnough ? new Map<string, Constraint>() : cappedStates(model, uninfected, within, uses);
    const domain = constrained(within, ...caps.values());
    const decideGaps = (): SignDecision => allOf(gaps.map(({ whole }) => decidePositive(whole, domain, false)));
    const decision = isEnough ? allOf([]) : (attempt(8_000_000, decideGaps) ?? TOO_LARGE);

    const faces = (positivity(model).value ?? []).filter(({ state }) => !counters(model).has(state));
    const { state: point } = need(diseaseFree(model));
    const found = {
      gaps: new Map(gaps.map(({ state, gap }) => [state, gap])),
      region: [
        ...totals.map(({ formula, bound, isConserved }) => ({ formula, bound, isConserved })),
        ...Array.from(caps.keys(), (state) => ({ formula: sym(state), bound: point.get(state)!, isConserved: false })),
      ],
      point: decision.point,
    };
    const notProved = (obstacle: Obstacle): GlobalVerdict => ({ ...found, verdict: "not proved", obstacle, uses: [] });
    const staysNonnegative = ({ verdict, provided }: FaceVerdict): boolean =>
      verdict === "holds" && provided.length === 0;
    if (faces.length === 0 || !faces.every(staysNonnegative)) return notProved("positivity");
    if (decision.verdict !== "holds") return notProved(decision.verdict === "fails" ? "negative gap" : "open gap");

    const isBounded = (state: string): boolean =>
      caps.has(state) || totals.some(({ states }) => states.includes(state));
    const obstacle = uninfected.every(isBounded) ? obstacleToConvergence(model, infected, uninfected) : "unbounded";
    uses.push(...decision.uses, ...faces.flatMap((face) => face.uses));
    if (!obstacle) uses.push(...need(diseaseFreeVerdict(model)).uses);
    return {
      ...found,
      verdict: obstacle ? "infection dies out" : "globally stable",
      obstacle,
      uses: [...new Set(uses)],
    };
  },
  40_000_000,
);
