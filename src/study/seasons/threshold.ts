// The reproduction number in a periodic environment (Bacaër and Guernaoui 2006; Wang and Zhao 2008).
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { add, div, isZero, mul, num, sub, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Values } from "../../analysis/equilibria/system.ts";
import { diseaseFreeAt } from "../../analysis/threshold/disease-free-numbers.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { evaluatorWith, numeric } from "../../analysis/workspace/evaluation.ts";
import { need, step, Undecided } from "../../analysis/workspace/step.ts";
import { spectralRadius } from "../../floating/eigenvalues.ts";
import { dot } from "../../floating/lu.ts";
import { radiusOfPair } from "../../floating/pair-radius.ts";
import { rootBetween } from "../../floating/roots.ts";
import { say, sayNames } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { cycleOf, periodMap, type SeasonalCycle, type Passengers } from "./cycle.ts";
import { periodicPoint } from "./disease-free.ts";
import { formulasOfSystem, seasonalSystem, type SeasonalSystem } from "./linearised.ts";

export interface PeriodicThreshold {
  period: number;
  /** A few cases die out where this is below 1, and spread where it is above. */
  R0: number;
  /** The spectral radius of FV⁻¹ with F and V averaged over a period. It is no threshold. Null where it has no value. */
  averagedR0: number | null;
  /** The logarithm of the factor by which a few cases multiply in a period, over that period. Null where none is left. */
  growthRate: number | null;
}

const WEIGHT = "@weight";

/**
 * A few cases z′ = (θF − V)z, as z = w·exp(g) with w of constant length. So nothing overflows, though cases may
 * multiply by e¹⁰⁰⁰ in a year.
 */
function fewCases({ F, V }: SeasonalSystem): Passengers {
  const [w, pushes] = ["w", "push"].map((stem) => F.map((_, i) => `@${stem}${i}`));
  const applied = (row: readonly Expr[]): Expr => add(...row.map((entry, j) => mul(entry, sym(w[j]))));
  const definitions = new Map(pushes.map((name, i) => [name, sub(mul(sym(WEIGHT), applied(F[i])), applied(V[i]))]));
  definitions.set("@rate", div(applied(pushes.map(sym)), add(applied(w.map(sym)), num(1e-200))));
  const rates = w.map((name, i) => sub(sym(pushes[i]), mul(sym("@rate"), sym(name))));
  return { names: [...w, "@g"], rates: [...rates, sym("@rate")], definitions, parameters: [WEIGHT] };
}

/** The growth rate of a few cases, from the dominant Floquet multiplier, where new infections count `weight` times. */
function growthFinder(
  model: Model,
  system: SeasonalSystem,
): (cycle: SeasonalCycle, point: readonly number[], weight: number) => number {
  const follow = periodMap(model, system, fewCases(system));
  const m = system.infected.length;
  return (cycle, point, weight) => {
    const columns = system.infected.map((_, j) => {
      const start = [...point, ...system.infected.map((_, i) => (i === j ? 1 : 0)), 0];
      const end = follow(cycle, start, [weight], (cases, { matrix }, value) => {
        const left = matrix.map((row) => dot(row.map(value), cases));
        const length = Math.hypot(...left) || 1;
        return [...left.map((x) => x / length), cases[m] + Math.log(length)];
      });
      return end.slice(point.length);
    });
    const logarithms = columns.map((column) => (column.slice(0, m).some((x) => x !== 0) ? column[m] : -Infinity));
    const greatest = Math.max(...logarithms);
    if (greatest === -Infinity) return -Infinity;
    const monodromy = columns.map((column, j) => column.slice(0, m).map((x) => x * Math.exp(logarithms[j] - greatest)));
    return (greatest + Math.log(spectralRadius(monodromy))) / cycle.period;
  };
}

/** R0 of the mean F and V. A pulse that leaves the share s of a compartment counts as an exit at the rate −log(s)/period. */
function averager(model: Model, system: SeasonalSystem): (cycle: SeasonalCycle, point: readonly number[]) => number {
  const { F, V, free } = system;
  const varying = [...new Set([F, V].flat(2))].filter((x) =>
    symbolsOf(x).some((name) => name === TIME || free.includes(name)),
  );
  const follow = periodMap(model, system, {
    names: ["@none", ...varying.map((_, k) => `@sum${k}`)],
    rates: [ZERO, ...varying],
  });
  return (cycle, point) => {
    const exits = V.map((row) => row.map(() => 0));
    const end = follow(cycle, [...point, 0, ...varying.map(() => 0)], [], (sums, { matrix }, value) => {
      matrix.forEach((_, j) => {
        const kept = Math.max(value(matrix[j][j]), Number.MIN_VALUE);
        const rate = kept === 1 ? 1 : Math.log(kept) / (kept - 1);
        matrix.forEach((row, i) => {
          exits[i][j] += (rate * ((i === j ? 1 : 0) - value(row[j]))) / cycle.period;
        });
      });
      return sums;
    });
    const means = new Map(varying.map((x, k) => [x, end[free.length + 1 + k] / cycle.period]));
    const mean = (x: Expr): number => (isZero(x) ? 0 : (means.get(x) ?? evaluate(x, cycle.valueOf)));
    return radiusOfPair(
      F.map((row) => row.map(mean)),
      V.map((row, i) => row.map((x, j) => mean(x) + exits[i][j])),
    );
  };
}

/** The λ at which cases neither grow nor fall if new infections are divided by it (Wang and Zhao 2008, theorem 2.1). */
function balancingDivisor(growth: (weight: number) => number, guess: number, period: number): number {
  const known = new Map<number, number>();
  let root: number | undefined;
  /** Once a value is within the solver's error of 0, the search ends without further runs. */
  function excess(lambda: number): number {
    if (root !== undefined) return root - lambda;
    if (!known.has(lambda)) known.set(lambda, Math.max(-1e3, period * growth(1 / lambda)));
    const values = [...known.values()];
    if (Math.abs(known.get(lambda)!) < 1e-9 * (Math.max(...values) - Math.min(...values))) root = lambda;
    return known.get(lambda)!;
  }
  const isAbove = excess(guess) > 0;
  for (let near = guess, factor = 1.1; factor < 1e3; factor *= factor) {
    const far = isAbove ? near * factor : near / factor;
    if (Number.isNaN(excess(far))) break;
    if (root !== undefined || excess(far) > 0 !== isAbove) return root ?? rootBetween(excess, near, far);
    near = far;
  }
  if (growth(0) === -Infinity && growth(1) === -Infinity) return 0;
  throw new Undecided("no divisor of the new infections was found that balances growth and decline");
}

/** The disease-free state with the rates frozen, and then the initial values, as points to start from. */
function startingPoints(
  model: Model,
  { free }: SeasonalSystem,
  valueOf: Values,
): { frozen?: number[]; initial: number[] } {
  const sizes = diseaseFree(model).value?.introduced ?? [];
  // A size that is not given has no bearing where R0 has a value without it.
  const unknown = sizes.filter((name) => Number.isNaN(valueOf(name)));
  if (unknown.length > 0 && valueOfR0(model) === null)
    throw new Undecided(say`${sayNames(unknown)} has no value: give initial values`);
  const point = diseaseFreeAt(model, (name) => (unknown.includes(name) ? 1 : valueOf(name)));
  const frozen = point && free.map((name) => point.get(name) ?? valueOf(name));
  const value = evaluatorWith(model, valueOf);
  const initial = free.map((name) =>
    model.states.includes(name) ? value(model.initial.get(name) ?? ZERO) || 1 : valueOf(name),
  );
  return { frozen: frozen?.every((x, i) => x >= 0 || !model.states.includes(free[i])) ? frozen : undefined, initial };
}

/** Compiles the periodic threshold, for any values of the parameters. Both functions may throw `Undecided`. */
export function thresholdFinder(model: Model): (valueOf: Values) => PeriodicThreshold {
  const system = need(seasonalSystem(model));
  if (!system) throw new Undecided("neither time nor a repeating change bears on the growth of a few cases");
  const formulas = [...formulasOfSystem(system), ...system.pulses.flatMap(({ time, period }) => [time, period])];
  const lacking = symbolsOf({ kind: "sum", terms: formulas }).filter(
    (name) => model.parameters.includes(name) && !model.values.has(name),
  );
  if (lacking.includes("pi"))
    throw new Undecided("pi has no value, as it is 3.14159… only if it stands nowhere but in sin or cos");
  if (lacking.length > 0) throw new Undecided(say`no value is given for ${sayNames(lacking)}`);
  const follow = system.moves ? periodMap(model, system, { names: [], rates: [] }) : undefined;
  // A population that grows in proportion to its size has periodic shares, and F and V rest on those alone.
  const { growth: ray } = diseaseFree(model).value ?? {};
  const isOneRay =
    ray?.isScaleFree && ray.populations.some(({ states }) => system.free.every((name) => states.includes(name)));
  const total = (x: readonly number[]): number => x.reduce((sum, entry) => sum + entry, 0);
  const rescaled = (end: number[], start: readonly number[]): number[] =>
    isOneRay ? end.map((x) => (x * total(start)) / total(end)) : end;
  const [growthAt, average] = [growthFinder(model, system), averager(model, system)];

  return (valueOf) => {
    const cycle = cycleOf(system, valueOf);
    const { frozen, initial } = startingPoints(model, system, valueOf);
    const settled = (start: number[] | undefined, periods: number): number[] | undefined =>
      start && follow ? periodicPoint((x) => rescaled(follow(cycle, x), x), start, periods) : start;
    const point = settled(frozen, 3) ?? (follow && settled(initial, 50));
    if (!point) throw new Undecided("no stable periodic solution without infection was found");
    const growth = (weight: number): number => growthAt(cycle, point, weight);
    if (!(growth(0) < 0)) throw new Undecided("the infected do not die out without new infections");
    const [averaged, growthRate] = [average(cycle, point), growth(1)];
    const R0 =
      averaged === 0 ? 0 : balancingDivisor(growth, averaged > 0 && averaged < Infinity ? averaged : 1, cycle.period);
    const finite = (x: number): number | null => (Number.isFinite(x) ? x : null);
    return { period: cycle.period, R0, averagedR0: finite(averaged), growthRate: finite(growthRate) };
  };
}

/** The periodic threshold at the model's own values. */
export const periodicThreshold = step("the periodic threshold", (model) =>
  thresholdFinder(model)((name) => numeric(model, sym(name))),
);
