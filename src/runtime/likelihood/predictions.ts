// The arguments of the observations' distributions at the times of the data, with their derivatives.
import { RunFailure } from "../failure.ts";
import { integrator, type Integrator } from "../integrator.ts";
import type { Formulas, OdeSystem } from "../system.ts";
import type { RunWarning } from "../warning.ts";
import type { DENSITIES } from "./densities.ts";

/**
 * Generated code from a solution to the arguments. The `y` of `risers` holds the states and then the watched values, and
 * that of `arguments` goes on with the rise of each riser. Each formula that they write is followed by its derivatives.
 */
export interface PredictionCode {
  readonly system: OdeSystem;
  /** The values of the parameters that the system has beyond the model's. */
  readonly seeds: readonly number[];
  readonly riserCount: number;
  /** What stands inside `increase`. */
  readonly risers: Formulas;
  /** Two for each series. */
  readonly arguments: Formulas;
}

export interface SeriesCode {
  readonly column: string;
  readonly distribution: keyof typeof DENSITIES;
  /** Whether the standard deviation is left to be estimated from the residuals. */
  readonly estimatesSd: boolean;
}

export interface LikelihoodCode {
  readonly series: readonly SeriesCode[];
  /** The places of the fitted parameters in `p`. */
  readonly fitted: readonly number[];
  readonly plain: () => PredictionCode;
  /** With the sensitivity equations. Where a model has none, derivatives are central differences. */
  readonly sensitive?: () => PredictionCode;
}

export interface Predictions {
  /** For each time, the two arguments of each series, each followed by `width` − 1 derivatives. */
  readonly rows: readonly Float64Array[];
  readonly width: number;
  readonly warnings: readonly RunWarning[];
  readonly byDifferences: boolean;
}

export type Predictor = (p: ArrayLike<number>, times: readonly number[], withDerivatives: boolean) => Predictions;

const SOLVING = { rtol: 1e-9, maxSteps: 200_000 };
const FINE_TOLERANCE = 1e-11;
/** The relative step of a central difference. */
const DIFFERENCE = 1e-5;

type Runner = (p: ArrayLike<number>, times: readonly number[], rtol?: number) => Predictions;

function runnerOf(make: () => PredictionCode, seriesCount: number, width: number): Runner {
  let made: { code: PredictionCode; integrate: Integrator } | undefined;
  return (given, times, rtol = SOLVING.rtol) => {
    if (!made) {
      const code = make();
      made = { code, integrate: integrator(code.system) };
    }
    const { code, integrate } = made;
    const p = Float64Array.from([...Array.from(given), ...code.seeds]);
    const allTimes = [code.system.start, ...times];
    const { series, warnings, hasSlid } = integrate(p, {
      ...SOLVING,
      rtol,
      times: allTimes,
      until: allTimes[times.length],
    });
    if (hasSlid && width > 1) throw new RunFailure("the sensitivity equations do not hold in a slide");
    const y = new Float64Array(series.length + code.riserCount);
    const [now, before] = [new Float64Array(code.riserCount), new Float64Array(code.riserCount)];
    const rows = allTimes.map((t, row) => {
      for (let i = 0; i < series.length; i++) y[i] = series[i][row];
      code.risers(t, y, p, now);
      for (let k = 0; k < now.length; k++) y[series.length + k] = now[k] - before[k];
      before.set(now);
      const out = new Float64Array(2 * seriesCount * width);
      code.arguments(t, y, p, out);
      return out;
    });
    return { rows: rows.slice(1), width, warnings, byDifferences: false };
  };
}

function byDifferences(
  plain: Runner,
  fitted: readonly number[],
  p: ArrayLike<number>,
  times: readonly number[],
): Predictions {
  const centre = plain(p, times, FINE_TOLERANCE);
  const width = 1 + fitted.length;
  const rows = centre.rows.map((row) => {
    const wide = new Float64Array(row.length * width);
    row.forEach((x, k) => wide.set([x], k * width));
    return wide;
  });
  fitted.forEach((place, j) => {
    // A parameter at 0 may have no meaning below it, so there the difference is one-sided.
    const [low, high] = p[place] === 0 ? [0, 1e-7] : [p[place] * (1 - DIFFERENCE), p[place] * (1 + DIFFERENCE)];
    const [below, above] = [low, high].map((x) => {
      const moved = Float64Array.from(p);
      moved[place] = x;
      return plain(moved, times, FINE_TOLERANCE).rows;
    });
    rows.forEach((row, i) => {
      for (let k = 0; k < above[i].length; k++) row[k * width + 1 + j] = (above[i][k] - below[i][k]) / (high - low);
    });
  });
  return { rows, width, warnings: centre.warnings, byDifferences: true };
}

/** A solution that cannot be continued throws a `RunFailure`. */
export function predictor({ series, fitted, plain, sensitive }: LikelihoodCode): Predictor {
  const runPlain = runnerOf(plain, series.length, 1);
  const runSensitive = sensitive && runnerOf(sensitive, series.length, 1 + fitted.length);

  /** The sensitivity equations do not hold along a switch on which the state slides, or at a root of 0. */
  function bySensitivities(p: ArrayLike<number>, times: readonly number[]): Predictions | undefined {
    try {
      const found = runSensitive?.(p, times);
      return found?.rows.some((row) => row.includes(NaN)) ? undefined : found;
    } catch (error) {
      if (error instanceof RunFailure) return undefined;
      throw error;
    }
  }

  return (p, times, withDerivatives) => {
    if (!withDerivatives) return runPlain(p, times);
    return bySensitivities(p, times) ?? byDifferences(runPlain, fitted, p, times);
  };
}
