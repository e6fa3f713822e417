// Continuous distributions by their two tails. Each tail is kept apart, since 1 − p loses the digits of a small one.
import { logGamma } from "./gamma.ts";

/** The chances of lying below a value and above it. */
export type Tails = readonly [below: number, above: number];

export interface Distribution {
  tails(x: number): Tails;
  /** The value that has these tails. */
  quantile(tails: Tails): number;
}

/** The regularised incomplete beta function I_x(a, b), by its continued fraction. `rest` is 1 − x, kept exact. */
export function incompleteBeta(x: number, rest: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(rest, x, b, a);
  let [fraction, upper, lower] = [1, 1, 0];
  for (let k = 1; k < 100_000; k++) {
    const m = Math.floor(k / 2);
    const term = ((k % 2 ? -(a + m) * (a + b + m) : m * (b - m)) * x) / ((a + k - 1) * (a + k));
    lower = 1 / (1 + term * lower);
    upper = 1 + term / upper;
    fraction *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-15) break;
  }
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log(rest) - logBeta) / (a * fraction);
}

/** The regularised incomplete gamma functions at x = exp(y): by the series below a + 1, and the continued fraction above. */
function incompleteGamma(a: number, y: number): Tails {
  const x = Math.exp(y);
  if (x === Infinity) return [1, 0];
  const front = Math.exp(a * y - x - logGamma(a));
  if (x < a + 1) {
    let [term, total] = [1 / a, 1 / a];
    for (let k = 1; term > 1e-17 * total; k++) {
      term *= x / (a + k);
      total += term;
    }
    return [front * total, 1 - front * total];
  }
  let [fraction, upper, lower] = [x + 1 - a, x + 1 - a, 0];
  for (let k = 1; k < 100_000; k++) {
    const [term, offset] = [k * (a - k), x + 2 * k + 1 - a];
    lower = 1 / (offset + term * lower);
    upper = offset + term / upper;
    fraction *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-15) break;
  }
  return [1 - front / fraction, front / fraction];
}

/** A variable on the whole line whose density is log-concave. */
interface Bell {
  tails(y: number): Tails;
  logDensity(y: number): number;
  readonly mode: number;
}

/** Newton's method on the logarithm of the smaller tail. That is concave, so it converges from any start. */
function bellQuantile(bell: Bell, wanted: Tails): number {
  const side = wanted[0] <= wanted[1] ? 0 : 1;
  if (wanted[side] === 0) return side ? Infinity : -Infinity;
  let [y, before] = [bell.mode, bell.mode];
  for (let round = 0; round < 1000; round++) {
    const logTail = Math.log(bell.tails(y)[side]);
    const gap = Math.log(wanted[side]) - logTail;
    const step = (side ? -gap : gap) * Math.exp(logTail - bell.logDensity(y));
    // A step may overshoot to where the tail underflows.
    if (!Number.isFinite(step)) y = (y + before) / 2;
    else if (Math.abs(gap) < 1e-9) return y + step;
    else [before, y] = [y, y + step];
  }
  return y;
}

/** The distribution of a rising function `from` of a bell, whose inverse is `to`. */
const transformed = (bell: Bell, to: (x: number) => number, from: (y: number) => number): Distribution => ({
  tails(x) {
    const y = to(x);
    if (Number.isFinite(y)) return bell.tails(y);
    return y > 0 ? [1, 0] : [0, 1];
  },
  quantile: (tails) => from(bellQuantile(bell, tails)),
});

const STANDARD_NORMAL: Bell = {
  mode: 0,
  logDensity: (z) => -(z * z + Math.log(2 * Math.PI)) / 2,
  tails(z) {
    const far = incompleteGamma(0.5, Math.log((z * z) / 2))[1] / 2;
    return z < 0 ? [far, 1 - far] : [1 - far, far];
  },
};

const logOf = (x: number): number => Math.log(Math.max(x, 0));
const logistic = (y: number): number => 1 / (1 + Math.exp(-y));

export const normalDistribution = (mean: number, sd: number): Distribution =>
  transformed(
    STANDARD_NORMAL,
    (x) => (x - mean) / sd,
    (z) => mean + sd * z,
  );

/** `sd` is that of the logarithm. */
export const lognormalDistribution = (median: number, sd: number): Distribution =>
  transformed(
    STANDARD_NORMAL,
    (x) => logOf(x / median) / sd,
    (z) => median * Math.exp(sd * z),
  );

export function gammaDistribution(shape: number, rate: number): Distribution {
  const logScale = logGamma(shape);
  const bell: Bell = {
    mode: Math.log(shape),
    logDensity: (y) => shape * y - Math.exp(y) - logScale,
    tails: (y) => incompleteGamma(shape, y),
  };
  return transformed(
    bell,
    (x) => logOf(x * rate),
    (y) => Math.exp(y) / rate,
  );
}

export function betaDistribution(a: number, b: number): Distribution {
  const logScale = logGamma(a) + logGamma(b) - logGamma(a + b);
  const bell: Bell = {
    mode: Math.log(a / b),
    logDensity: (y) => a * Math.log(logistic(y)) + b * Math.log(logistic(-y)) - logScale,
    tails(y) {
      const [x, rest] = [logistic(y), logistic(-y)];
      const isLow = x <= (a + 1) / (a + b + 2);
      const near = isLow ? incompleteBeta(x, rest, a, b) : incompleteBeta(rest, x, b, a);
      return isLow ? [near, 1 - near] : [1 - near, near];
    },
  };
  return transformed(bell, (x) => logOf(x) - logOf(1 - x), logistic);
}

export function triangularDistribution(low: number, mode: number, high: number): Distribution {
  const [left, right] = [(high - low) * (mode - low), (high - low) * (high - mode)];
  return {
    tails(x) {
      if (x <= low || x >= high) return x <= low ? [0, 1] : [1, 0];
      const near = x < mode ? (x - low) ** 2 / left : (high - x) ** 2 / right;
      return x < mode ? [near, 1 - near] : [1 - near, near];
    },
    quantile: ([below, above]) =>
      below * (high - low) < mode - low ? low + Math.sqrt(below * left) : high - Math.sqrt(above * right),
  };
}

/** The part between two values: its chance, and its own quantile at a share in (0, 1). */
export function truncated(
  whole: Distribution,
  low: number,
  high: number,
): { mass: number; at: (share: number) => number } {
  const [from, to] = [whole.tails(low), whole.tails(high)];
  const mass = from[0] < 0.5 ? to[0] - from[0] : from[1] - to[1];
  const at = (share: number): number =>
    Math.max(low, Math.min(high, whole.quantile([from[0] + share * mass, to[1] + (1 - share) * mass])));
  return { mass, at };
}
