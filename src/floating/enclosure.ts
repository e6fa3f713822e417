/**
 * Interval arithmetic (Moore 1966). Each result holds the exact one for all real numbers in the arguments: its ends
 * are moved outwards by four units in the last place, which also covers the error of `Math.exp` and `Math.log`.
 */

/** A closed interval. An infinite end means that there is no bound, and NaN that the interval is empty. */
export type Enclosure = readonly [low: number, high: number];

export const EVERYTHING: Enclosure = [-Infinity, Infinity];
export const NOTHING: Enclosure = [NaN, NaN];

const SLACK = 4 * Number.EPSILON;

function up(x: number): number {
  if (x === -Infinity) return -Number.MAX_VALUE;
  return x + Math.abs(x) * SLACK + 4 * Number.MIN_VALUE;
}
const down = (x: number): number => -up(-x);

/** The numbers that may have been rounded to `x`. Zero is taken to be exact. */
export const around = (x: number): Enclosure => (x === 0 ? [0, 0] : [down(x), up(x)]);

export const isEmptyEnclosure = ([low]: Enclosure): boolean => Number.isNaN(low);
export const isBounded = ([low, high]: Enclosure): boolean => Number.isFinite(low) && Number.isFinite(high);
export const negative = ([low, high]: Enclosure): Enclosure => [-high, -low];

/** 1 or −1 where all its numbers have that sign, and otherwise 0. */
export function strictSign([low, high]: Enclosure): number {
  if (low > 0) return 1;
  return high < 0 ? -1 : 0;
}

export function hull(...parts: Enclosure[]): Enclosure {
  const some = parts.filter((part) => !isEmptyEnclosure(part));
  if (some.length === 0) return NOTHING;
  return [Math.min(...some.map(([low]) => low)), Math.max(...some.map(([, high]) => high))];
}

export function enclosedSum([a, b]: Enclosure, [c, d]: Enclosure): Enclosure {
  // A sum of doubles that comes to zero is exact.
  return [around(a + c)[0], around(b + d)[1]];
}

/** An infinite end is never reached, so zero times it is zero. */
function productOfEnds(x: number, y: number): Enclosure {
  if (x === 0 || y === 0) return [0, 0];
  const product = x * y;
  return x > 0 === y > 0 ? [Math.max(0, down(product)), up(product)] : [down(product), Math.min(0, up(product))];
}

export function enclosedProduct(x: Enclosure, y: Enclosure): Enclosure {
  if (isEmptyEnclosure(x) || isEmptyEnclosure(y)) return NOTHING;
  return hull(...x.flatMap((a) => y.map((b) => productOfEnds(a, b))));
}

/** Of those of its numbers that are not zero. */
function enclosedInverse(x: Enclosure): Enclosure {
  const [low, high] = x;
  if (isEmptyEnclosure(x) || (low === 0 && high === 0)) return NOTHING;
  if (low >= 0) return [Math.max(0, down(1 / high)), low === 0 ? Infinity : up(1 / low)];
  return high <= 0 ? negative(enclosedInverse(negative(x))) : EVERYTHING;
}

export function enclosedAbs(x: Enclosure): Enclosure {
  const [low, high] = x;
  if (low >= 0 || isEmptyEnclosure(x)) return x;
  return high <= 0 ? negative(x) : [0, Math.max(-low, high)];
}

/** The image under a function that never falls. */
export const enclosedRising = (f: (x: number) => number, [low, high]: Enclosure): Enclosure => [
  down(f(low)),
  up(f(high)),
];

export function enclosedExp(x: Enclosure): Enclosure {
  const [low, high] = enclosedRising(Math.exp, x);
  return [Math.max(0, low), high];
}

/** Of those of its numbers that are positive. */
export const enclosedLog = ([low, high]: Enclosure): Enclosure =>
  high > 0 ? enclosedRising(Math.log, [Math.max(0, low), high]) : NOTHING;

/** Of those bases that are not negative. */
export function enclosedPower(base: Enclosure, exponent: Enclosure): Enclosure {
  if (base[1] === 0) return exponent[0] > 0 ? [0, 0] : EVERYTHING;
  return enclosedExp(enclosedProduct(exponent, enclosedLog(base)));
}

export function enclosedIntegerPower(x: Enclosure, n: number): Enclosure {
  if (n < 0) return enclosedInverse(enclosedIntegerPower(x, -n));
  if (n <= 1) return n === 1 ? x : [1, 1];
  const half = enclosedAbs(enclosedIntegerPower(x, Math.floor(n / 2)));
  const square = enclosedProduct(half, half);
  return n % 2 === 0 ? square : enclosedProduct(square, x);
}

/** The sine or the cosine, which changes no faster than its argument. */
export function enclosedWave(f: (x: number) => number, x: Enclosure): Enclosure {
  if (!isBounded(x)) return isEmptyEnclosure(x) ? x : [-1, 1];
  const width = up(x[1] - x[0]) + SLACK;
  return [Math.max(-1, down(f(x[0]) - width)), Math.min(1, up(f(x[0]) + width))];
}
