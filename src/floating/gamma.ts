// The gamma function through the remainder of Stirling's formula, which keeps differences of large values accurate.

/** From here on the series below have full precision. */
const LARGE = 15;

/** log Γ(x) − (x − ½) log x + x − ½ log 2π, for x > 0. */
export function stirlingRemainder(x: number): number {
  if (x < LARGE) return stirlingRemainder(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  const u = 1 / (x * x);
  return (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188)))) / x;
}

/** The derivative of `stirlingRemainder`. */
export function stirlingRemainderSlope(x: number): number {
  if (x < LARGE) return stirlingRemainderSlope(x + 1) + Math.log1p(1 / x) - (x + 0.5) / (x * (x + 1));
  const u = 1 / (x * x);
  return -u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))));
}

/** log Γ(x), for x > 0. */
export const logGamma = (x: number): number =>
  (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + stirlingRemainder(x);

/** The derivative of log Γ(x), for x > 0. */
export const digamma = (x: number): number => Math.log(x) - 0.5 / x + stirlingRemainderSlope(x);
