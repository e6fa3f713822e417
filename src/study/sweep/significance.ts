import { logGamma } from "../../floating/gamma.ts";

/** The regularised incomplete beta function I_x(a, b), by its continued fraction. `rest` is 1 − x, kept exact. */
function incompleteBeta(x: number, rest: number, a: number, b: number): number {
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

/** The two-sided p-value of a correlation against none: Student's t test with the given degrees of freedom. */
export function correlationPValue(r: number, freedom: number): number {
  return incompleteBeta((1 - r) * (1 + r), r * r, freedom / 2, 0.5);
}

const NORMAL_975 = 1.959963984540054;

/** The 95% interval of a correlation from Fisher's transformation, whose variance is 1/(freedom − 1). */
export function correlationInterval(r: number, freedom: number): [number, number] {
  const [centre, radius] = [Math.atanh(r), NORMAL_975 / Math.sqrt(freedom - 1)];
  return [Math.tanh(centre - radius), Math.tanh(centre + radius)];
}
