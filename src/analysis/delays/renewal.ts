/**
 * The infected compartments of a model with delays, near the disease-free state. With an exit rate d, the equation
 * x′ = −dx + Σ cₖ z(t − τₖ) says that x is the past of z weighted by the kernel exp(−ds) Σ cₖ exp(dτₖ), summed over the
 * τₖ ≤ s. Where no kernel is negative, these are renewal equations (Diekmann, Heesterbeek and Metz 1990): R0 takes only
 * the integrals of the kernels, so it is that of the equations without delays, and the leading root is real.
 * A delayed inflow has such a kernel. So has the outflow of those who entered τ ago and have survived.
 */
import type { Expr } from "../../algebra/trees/expr.ts";
import { spectralRadius } from "../../floating/eigenvalues.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { rootBetween } from "../../floating/roots.ts";
import type { Model } from "../../model/model.ts";
import { split } from "../structure/new-infections.ts";
import { stateIndex } from "../workspace/states.ts";
import { need, once } from "../workspace/step.ts";
import { slopesByLag } from "./slopes.ts";
import { groupBy } from "../structure/terms.ts";

/** The share of a kernel's terms that rounding may leave where they cancel. */
const ROUNDING = 1e-10;

interface KernelTerm {
  readonly lag: number;
  readonly weight: number;
}

/** The equation of one infected compartment. It has a kernel, by ascending lags, for each infected compartment. */
export interface RenewalRow {
  readonly state: string;
  readonly exit: number;
  readonly kernels: readonly (readonly KernelTerm[])[];
  /** Whether its transitions take out members in proportion to an earlier size of the compartment itself. */
  readonly hasDelayedExit: boolean;
}

const slopeFormulas = once((model) => {
  const { infected, transitions } = need(split(model));
  return infected.map((state, i) => ({
    state,
    all: infected.map((other) => slopesByLag(model, model.equations[stateIndex(model).get(state)!], other)),
    exits: slopesByLag(model, transitions[i], state),
  }));
});

/** One term for each lag, with the weight 0 where those of that lag cancel. */
function byAscendingLags(terms: readonly KernelTerm[]): KernelTerm[] {
  const merged = Array.from(groupBy(terms, ({ lag }) => lag.toPrecision(13)).values(), (alike) => {
    const weight = alike.reduce((sum, term) => sum + term.weight, 0);
    const cancels = alike.some((term) => Math.abs(weight) <= ROUNDING * Math.abs(term.weight));
    return { lag: alike[0].lag, weight: cancels ? 0 : weight };
  });
  return merged.sort((a, b) => a.lag - b.lag);
}

/** The rows in numbers. `value` evaluates a formula at the disease-free state. */
export function renewalRows(model: Model, value: (x: Expr) => number): RenewalRow[] {
  return slopeFormulas(model).map(({ state, all, exits }, i) => {
    const [kernels, [own]] = [all, [exits]].map((row) =>
      row.map((slopes) => slopes.map(({ lag, slope }) => ({ lag: value(lag), weight: value(slope) }))),
    );
    const atOnce = (terms: readonly KernelTerm[]): number =>
      terms.reduce((sum, { lag, weight }) => sum + (lag === 0 ? weight : 0), 0);
    const exit = Math.max(atOnce(own), -atOnce(kernels[i]));
    const withOwn = kernels.with(i, [...kernels[i], { lag: 0, weight: exit }]);
    return {
      state,
      exit,
      kernels: withOwn.map(byAscendingLags),
      hasDelayedExit: own.some(({ lag, weight }) => lag > 0 && weight > 0),
    };
  });
}

/** The kernel just after each of its lags, with 0 where its terms cancel. */
function heights(terms: readonly KernelTerm[], exit: number): number[] {
  let [height, size, last] = [0, 0, 0];
  return terms.map(({ lag, weight }) => {
    const survival = Math.exp(-exit * (lag - last));
    [height, size, last] = [height * survival + weight, size * survival + Math.abs(weight), lag];
    return Math.abs(height) <= ROUNDING * size ? 0 : height;
  });
}

const feeds = ({ kernels, exit }: RenewalRow, j: number): boolean => heights(kernels[j], exit).some((x) => x !== 0);

/** The sets of rows that feed each other. Any other compartment only follows them. */
function cyclesIn(rows: readonly RenewalRow[]): number[][] {
  const blocks = stronglyConnected(rows.length, (i) => [...rows.keys()].filter((j) => feeds(rows[i], j)));
  return blocks.filter(([first, ...others]) => others.length > 0 || feeds(rows[first], first));
}

/** A compartment that takes part in the spread, and whose delayed terms are no renewal equation. */
export function rowOutOfForm(rows: readonly RenewalRow[]): string | undefined {
  const isOutOfForm = ({ kernels, exit, hasDelayedExit }: RenewalRow): boolean =>
    hasDelayedExit || kernels.some((terms) => heights(terms, exit).some((height, k) => height < 0 && terms[k].lag > 0));
  const spreading = new Set(cyclesIn(rows).flat());
  return rows.find((row, i) => (spreading.has(i) || row.hasDelayedExit) && isOutOfForm(row))?.state;
}

/** The integral of a kernel times exp(−λs), piece by piece, so that a kernel that ends has no pole at λ = −d. */
function transform(terms: readonly KernelTerm[], exit: number, lambda: number): number {
  const rate = lambda + exit;
  return heights(terms, exit).reduce((sum, height, k) => {
    const length = (terms[k + 1]?.lag ?? Infinity) - terms[k].lag;
    if (height === 0) return sum;
    const integral = rate === 0 ? length : -Math.expm1(-rate * length) / rate;
    return sum + height * Math.exp(-lambda * terms[k].lag) * integral;
  }, 0);
}

/** The λ at which the transforms among a cycle have the spectral radius 1. That radius falls as λ rises. */
function rootOfCycle(rows: readonly RenewalRow[], cycle: readonly number[]): number {
  function excess(lambda: number): number {
    const matrix = cycle.map((i) => cycle.map((j) => transform(rows[i].kernels[j], rows[i].exit, lambda)));
    return matrix.flat().every(Number.isFinite) ? Math.min(spectralRadius(matrix), 1e6) - 1 : 1e6;
  }
  const isEndless = (i: number): boolean =>
    cycle.some((j) => (heights(rows[i].kernels[j], rows[i].exit).at(-1) ?? 0) !== 0);
  const pole = Math.max(...cycle.filter(isEndless).map((i) => -rows[i].exit));
  const scale = Math.max(...cycle.flatMap((i) => rows[i].kernels.flat().map(({ weight }) => Math.abs(weight))));
  let [low, high] = [Number.isFinite(pole) ? pole : -scale, Math.max(0, pole) + scale];
  while (excess(high) > 0 && Number.isFinite(high)) high *= 2;
  while (excess(low) < 0 && Number.isFinite(low)) low *= 2;
  return rootBetween(excess, low, high);
}

/** The growth rate of a few cases: the leading root of the characteristic equation. The rows must be in form. */
export function leadingRoot(rows: readonly RenewalRow[]): number {
  const numbers = rows.flatMap(({ exit, kernels }) => [
    exit,
    ...kernels.flat().flatMap(({ lag, weight }) => [lag, weight]),
  ]);
  if (!numbers.every(Number.isFinite)) return NaN;
  const cycles = cyclesIn(rows);
  if (cycles.length === 0) return Math.max(...rows.map(({ exit }) => -exit));
  return Math.max(...cycles.map((cycle) => rootOfCycle(rows, cycle)));
}
