import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { parameterVector, requireValues } from "../../model/values.ts";
import type { SolveOptions, Trajectory } from "../../codegen/solver/simulator.ts";
import { hasIncrease } from "../../model/studies/fitting.ts";
import { follower } from "./follow.ts";
import { startOf } from "../../model/time/calendar.ts";

const FIRST_POINTS = 1000;
const MOST_POINTS = 50_000;
const MOST_ROUNDS = 8;
/** A step in which a formula covers more than this share of its span is cut into parts. */
const LONGEST_STRIDE = 0.02;
const PARTS = 6;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The steps between rows that are too coarse to draw as straight lines. */
function coarseSteps(series: readonly number[][], stride = LONGEST_STRIDE): Set<number> {
  const coarse = new Set<number>();
  for (const values of series) {
    const finite = Float64Array.from(values.filter(Number.isFinite)).sort();
    const [low, high] = [finite[0], finite[finite.length - 1]];
    const longest = Math.max(stride * (high - low), 1e-8 * Math.abs(high));
    for (let i = 1; i < values.length; i++) if (Math.abs(values[i] - values[i - 1]) > longest) coarse.add(i);
  }
  return coarse;
}

/**
 * Formulas of the states through time, at times close enough to draw. They include each peak, and crowd where a
 * formula moves fast, so that a short outbreak in a long run keeps its shape. `log` spaces them for a logarithmic axis.
 * With `increase` the times are the rows that the options ask for.
 */
export function course(
  model: Model,
  formulas: readonly Expr[],
  options: SolveOptions,
  log = false,
): Pick<Trajectory, "t" | "series"> & { warnings: string[] } {
  const [start, { until }] = [startOf(model), options];
  requireValues(model);
  const [run, p, n] = [follower(model, formulas), parameterVector(model), model.states.length];
  if (formulas.some(hasIncrease)) {
    const { t, series, warnings } = run(p, options);
    // Nothing has risen at the start, and a last interval that is cut short would look like a fall.
    const last = t.length - 1;
    const isCutShort = !options.times && last > 1 && t[last] - t[last - 1] < (1 - 1e-6) * (t[1] - t[0]);
    const shown = (values: number[]): number[] => values.slice(t[0] === start ? 1 : 0, isCutShort ? last : undefined);
    return { t: shown(t), series: series.slice(n).map(shown), warnings: warnings.map(({ message }) => message) };
  }
  // Even steps could all fall on one phase of a seasonal cycle, and hide it.
  const shares = Array.from({ length: FIRST_POINTS }, (_, i) => (i + ((i * GOLDEN_RATIO) % 1)) / FIRST_POINTS);
  let times = [...shares, 1].map((share) =>
    Math.min(until, start + (until - start) * (log ? 1e4 ** (share - 1) : share)),
  );
  for (let round = 0; ; round++) {
    const { t, series: all, peaks, warnings: found } = run(p, { ...options, every: undefined, times });
    const warnings = found.map(({ message }) => message);
    const series = all.slice(n);
    const more = round ? [] : peaks.slice(n).flatMap((peak) => (peak.t >= t[0] && peak.t <= until ? peak.t : []));
    for (const i of coarseSteps(series)) {
      for (let k = 1; k < PARTS; k++) more.push(t[i - 1] + (k / PARTS) * (t[i] - t[i - 1]));
    }
    if (!more.length || round === MOST_ROUNDS) return { t, series, warnings };
    if (t.length + more.length > MOST_POINTS) {
      const isRough = coarseSteps(series, 10 * LONGEST_STRIDE).size > t.length / 20;
      return {
        t,
        series,
        warnings: isRough ? [...warnings, "the curves swing faster than the plot can show"] : warnings,
      };
    }
    times = [...new Set([...t, ...more])].sort((a, b) => a - b);
  }
}
