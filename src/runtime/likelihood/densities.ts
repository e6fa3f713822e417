// The distributions of observations. Each has two arguments, of which the Poisson ignores the second.
import { digamma, logGamma, stirlingRemainder, stirlingRemainderSlope } from "../../floating/gamma.ts";

export type Pair = readonly [number, number];

/** What one observation adds to a likelihood. */
export interface Contribution {
  /** With all its constants. */
  readonly logDensity: number;
  /** Its derivatives by the two arguments. */
  readonly score: Pair;
  /** The expected information on each. It guides the search and shows the rank, and may be approximate. */
  readonly information: Pair;
}

export interface Density {
  readonly takes: "number" | "positive number" | "count";
  /** Undefined where the observation cannot happen, or an argument is out of range. */
  readonly at: (y: number, a: number, b: number) => Contribution | undefined;
  /** The value that is expected, with its derivatives by the arguments. */
  readonly centre: (a: number, b: number) => { value: number; slopes: Pair };
  /** The distance from the centre, in standard deviations. */
  readonly residual: (y: number, a: number, b: number) => number;
}

/** A mean of counts may lie this far below 0 by the solver's error, and then counts as 0. */
const SOLVER_NOISE = 1e-4;

const noCount = (y: number, mean: number): Contribution | undefined =>
  y === 0 && mean > -SOLVER_NOISE ? { logDensity: 0, score: [-1, 0], information: [0, 0] } : undefined;

const firstArgument: Density["centre"] = (value) => ({ value, slopes: [1, 0] });

function normalAt(y: number, mean: number, sd: number): Contribution | undefined {
  if (!(sd > 0)) return undefined;
  const z = (y - mean) / sd;
  return {
    logDensity: -0.5 * Math.log(2 * Math.PI) - Math.log(sd) - 0.5 * z * z,
    score: [z / sd, (z * z - 1) / sd],
    information: [1 / (sd * sd), 2 / (sd * sd)],
  };
}

function lognormalAt(y: number, median: number, sd: number): Contribution | undefined {
  const ofLog = median > 0 ? normalAt(Math.log(y), Math.log(median), sd) : undefined;
  if (!ofLog) return undefined;
  return {
    logDensity: ofLog.logDensity - Math.log(y),
    score: [ofLog.score[0] / median, ofLog.score[1]],
    information: [ofLog.information[0] / (median * median), ofLog.information[1]],
  };
}

function poissonAt(y: number, mean: number): Contribution | undefined {
  if (!(mean > 0)) return noCount(y, mean);
  return {
    logDensity: y * Math.log(mean) - mean - logGamma(y + 1),
    score: [y / mean - 1, 0],
    information: [1 / mean, 0],
  };
}

/** The variance is mean + mean²/k. The terms are arranged so that nothing cancels as k grows. */
function negativeBinomialAt(y: number, mean: number, k: number): Contribution | undefined {
  if (!(k > 0)) return undefined;
  if (!(mean > 0)) return noCount(y, mean);
  const excess = (y - mean) / (k + mean);
  const logRatio = excess > -0.5 ? Math.log1p(excess) : Math.log((k + y) / (k + mean));
  const ofGammas = (k + y) * logRatio - 0.5 * Math.log1p(y / k) + stirlingRemainder(k + y) - stirlingRemainder(k);
  const byK = logRatio - excess + y / (2 * k * (k + y)) + stirlingRemainderSlope(k + y) - stirlingRemainderSlope(k);
  const variance = mean + (mean * mean) / k;
  return {
    logDensity: ofGammas + y * Math.log(mean) - y - logGamma(y + 1),
    score: [(y - mean) / variance, byK],
    information: [1 / variance, 0.5 * (mean / (k * (k + mean))) ** 2],
  };
}

/** The number of trials may be any real number, such as a compartment's size. */
function binomialAt(y: number, trials: number, chance: number): Contribution | undefined {
  const failures = trials - y;
  if (!(failures >= 0 && chance <= 1)) return undefined;
  if (!(chance > 0) || trials === 0) {
    const none = noCount(y, trials * chance);
    return none && { ...none, score: [Math.log1p(-chance), -trials] };
  }
  if (chance === 1) return failures === 0 ? { logDensity: 0, score: [0, y], information: [0, 0] } : undefined;
  const ways = logGamma(trials + 1) - logGamma(y + 1) - logGamma(failures + 1);
  return {
    logDensity: ways + y * Math.log(chance) + failures * Math.log1p(-chance),
    score: [digamma(trials + 1) - digamma(failures + 1) + Math.log1p(-chance), y / chance - failures / (1 - chance)],
    information: [chance / (trials * (1 - chance)), trials / (chance * (1 - chance))],
  };
}

export const DENSITIES = {
  normal: { takes: "number", at: normalAt, centre: firstArgument, residual: (y, mean, sd) => (y - mean) / sd },
  lognormal: {
    takes: "positive number",
    at: lognormalAt,
    centre: firstArgument,
    residual: (y, median, sd) => Math.log(y / median) / sd,
  },
  poisson: {
    takes: "count",
    at: poissonAt,
    centre: firstArgument,
    residual: (y, mean) => (y - mean) / Math.sqrt(mean),
  },
  negative_binomial: {
    takes: "count",
    at: negativeBinomialAt,
    centre: firstArgument,
    residual: (y, mean, k) => (y - mean) / Math.sqrt(mean + (mean * mean) / k),
  },
  binomial: {
    takes: "count",
    at: binomialAt,
    centre: (trials, chance) => ({ value: trials * chance, slopes: [chance, trials] }),
    residual: (y, trials, chance) => (y - trials * chance) / Math.sqrt(trials * chance * (1 - chance)),
  },
} as const satisfies Record<string, Density>;

/** Why a distribution cannot give a value whatever its arguments, if it cannot. Completes "the value …". */
export function objectionTo(y: number, { takes }: Density): string | undefined {
  if (!Number.isFinite(y)) return "is not a finite number";
  if (takes === "positive number" && y <= 0) return "is not positive";
  if (takes !== "count") return undefined;
  if (y < 0) return "is a negative count";
  return Number.isInteger(y) ? undefined : "is a fractional count";
}
