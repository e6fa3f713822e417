// Numbers that sums of states end below, for populations with crowding, stages or predators. Each sum is one that
// verify/region.ts has accepted, and its number follows from the same terms by comparison with one equation.
import { applyFunction } from "../../algebra/atoms.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Domain } from "../../algebra/signs/domain.ts";
import { ZERO, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { leastAmong } from "../dynamics/regions.ts";
import { readable } from "../readable/readable.ts";
import { comparisonOf } from "../workspace/assumptions.ts";
import { need, step, Undecided } from "../workspace/step.ts";
import type { BoundedSum } from "./certificate.ts";
import { boundingSums, wallsFor } from "./search/regions.ts";
import { settledTotals } from "./search/limits.ts";
import { atZero, isThreshold, rateAlong, sumOfNames, theoremSetting, type TheoremSetting } from "./setting.ts";
import type { ShapedTerm } from "./shapes.ts";
import { givenThat, isNonnegativeOn, isPositiveOn, orRejected, Rejected } from "./verify/demand.ts";
import { growthOfShape, shapesOfSum, weightedTotal } from "./verify/region.ts";

export interface UltimateBound {
  readonly sum: Expr;
  readonly rate: Expr;
  /** The upper limit of the sum, as time grows, is at most this. */
  readonly limit: Expr;
}

const LONGEST = 60;

/** A gain as at most `size` times the one state in it that has no bound yet, if there is one. */
function boundOfGain(
  { states }: TheoremSetting,
  term: ShapedTerm,
  limits: ReadonlyMap<string, Frac>,
  within: Domain,
): { size: Frac; state?: string } | undefined {
  const growing = growthOfShape(term, states, within);
  if (!growing || !isNonnegativeOn(term.coefficient, within)) return undefined;
  const majorant = Frac.product(growing.map((state) => Frac.variable(state)));
  // What is left of the shape is a ratio, such as B/(K + B), which is bounded by 1 or by its value at 0.
  const ratio = term.shape.over(majorant);
  const tops = [() => Frac.ONE, () => ratio.substitute(atZero(states))].map((top) => orRejected(top));
  const top = tops.find((x): x is Frac => x instanceof Frac && isNonnegativeOn(x.minus(ratio), within));
  const free = growing.filter((state) => !limits.has(state));
  const size = top && Frac.product([term.coefficient, top, ...growing.flatMap((state) => limits.get(state) ?? [])]);
  return size && free.length <= 1 ? { size, state: free[0] } : undefined;
}

/** From L′ ≤ a − mL. A crowded member x gives rx − cx² ≤ (r + mw)²/(4c) − mwx, where w is its weight. */
function limitOfDamped(
  setting: TheoremSetting,
  sum: BoundedSum,
  known: ReadonlyMap<string, Frac>,
  within: Domain,
): Frac | undefined {
  const terms = shapesOfSum(setting, sum.weights, within);
  const lossIn = (state: string, power: number): Frac | undefined => {
    const loss = terms.find(({ shape }) => shape.equals(Frac.variable(state).pow(power)))?.coefficient.negated();
    return loss && isPositiveOn(loss, within) ? loss : undefined;
  };
  const members = [...sum.weights];
  const limits = new Map([...known].filter(([state]) => !sum.weights.has(state) || !lossIn(state, 2)));
  const gains = terms.filter((term) => !isNonnegativeOn(term.coefficient.times(term.shape).negated(), within));
  const bounds = gains.map((term) => {
    const own = members.find(([state]) => term.shape.equals(Frac.variable(state)) && lossIn(state, 2));
    return own ? { size: term.coefficient, state: own[0] } : boundOfGain(setting, term, limits, within);
  });
  if (!bounds.every((bound) => bound !== undefined)) return undefined;
  if (bounds.some(({ state }) => state !== undefined && !sum.weights.has(state))) return undefined;
  const gainIn = (state: string | undefined): Frac =>
    Frac.sum(bounds.flatMap((x) => (x.state === state ? x.size : [])));
  const isDecaying = (state: string): boolean => gainIn(state).isZero() && lossIn(state, 1) !== undefined;
  const decays = members.flatMap(([state, weight]) => (isDecaying(state) ? lossIn(state, 1)!.over(weight) : []));
  const others = members.filter(([state]) => !isDecaying(state));
  if (decays.length === 0) {
    // One crowded state: x′ ≤ a + rx − cx² has no root beyond r/c + √(a/c).
    const [state, weight] = members[0];
    const crowding = members.length === 1 ? lossIn(state, 2) : undefined;
    if (!crowding) return undefined;
    const growth = gainIn(state).over(crowding);
    const excess = isNonnegativeOn(growth, within) ? growth : applyFunction("max", [Frac.ZERO, growth]);
    return excess.plus(applyFunction("sqrt", [gainIn(undefined).over(crowding)])).times(weight);
  }
  const least = leastAmong(decays, (f) => isNonnegativeOn(f, within));
  const decay = least.length > 1 ? applyFunction("min", least) : least[0];
  const allowances = others.map(([state, weight]) => {
    const [pace, crowding] = [gainIn(state).plus(decay.times(weight)), lossIn(state, 2)];
    return crowding ? pace.pow(2).over(crowding.times(Frac.of(4))) : known.get(state)?.times(pace);
  });
  return allowances.every((x) => x !== undefined)
    ? Frac.sum([gainIn(undefined), ...allowances]).over(decay)
    : undefined;
}

export const ultimateBounds = step(
  "the bounds on the states",
  (model): { bounds: UltimateBound[]; conditions: Condition[] } => {
    const setting = need(theoremSetting(model));
    const { threshold } = setting;
    const { domain } = isThreshold(threshold) ? threshold : setting;
    const settled = settledTotals(setting).filter(({ level }) => isPositiveOn(level, domain));
    const walls = orRejected(() => wallsFor(setting, settled, domain));
    if (walls instanceof Rejected) throw new Undecided(walls.reason);
    const within = givenThat(domain, walls);
    const [limits, bounds] = [new Map<string, Frac>(), [] as UltimateBound[]];
    const note = (weights: BoundedSum["weights"], limit: Frac | undefined): void => {
      const shown = limit && readable(model, limit);
      if (!shown || sizeOf(shown) > LONGEST) return;
      const total = weightedTotal(weights);
      bounds.push({
        sum: readable(model, total),
        rate: readable(model, rateAlong(total, setting.rates)),
        limit: shown,
      });
      for (const [state, weight] of weights) if (!limits.has(state)) limits.set(state, limit.over(weight));
    };
    for (const { states, level } of settled) note(new Map(states.map((state) => [state, Frac.ONE])), level);
    for (const sum of boundingSums(setting, walls, [...limits.keys()], domain))
      note(sum.weights, sum.reason === "damped" ? limitOfDamped(setting, sum, limits, within) : sum.ceiling);
    const conditions = [
      ...setting.openEnds,
      ...(isThreshold(threshold) ? threshold.provisos : []).map((x) => comparisonOf(x, ">", ZERO)),
      ...settled
        .filter(({ isConserved }) => isConserved)
        .map(({ states, level }) => comparisonOf(readable(model, sumOfNames(states)), "==", readable(model, level))),
      ...walls.map((wall) => comparisonOf(readable(model, wall), ">=", ZERO)),
    ];
    return { bounds, conditions };
  },
  20_000_000,
);
