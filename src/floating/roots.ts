/**
 * The first double in (low, high] at which `f` is negative, given that it is not at `low` and is at `high`. False
 * position with the Illinois rule, and a bisection at every third try, which bounds the work where `f` jumps.
 */
export function firstNegative(f: (x: number) => number, low: number, high: number): number {
  let atLow = f(low);
  let atHigh = f(high);
  let lastMoved: "low" | "high" | undefined;
  for (let tries = 1; tries <= 240; tries++) {
    const middle = low + (high - low) / 2;
    if (!(middle > low && middle < high)) break;
    const margin = Number.EPSILON * Math.abs(high);
    const secant = low + ((high - low) * atLow) / (atLow - atHigh);
    const guess = Math.max(low + margin, Math.min(high - margin, secant));
    const x = tries % 3 !== 0 && guess > low && guess < high ? guess : middle;
    const value = f(x);
    if (value < 0) {
      if (lastMoved === "high") atLow /= 2;
      high = x;
      atHigh = value;
      lastMoved = "high";
    } else {
      if (lastMoved === "low") atHigh /= 2;
      low = x;
      atLow = value;
      lastMoved = "low";
    }
  }
  return high;
}

/**
 * A root, to the last digit, between two points in either order at which `f` has opposite signs or is zero.
 * Where `f` jumps across zero, as at a pole, the result is the place of the jump.
 */
export function rootBetween(f: (x: number) => number, a: number, b: number): number {
  const [low, high] = a < b ? [a, b] : [b, a];
  const side = Math.sign(f(low));
  if (side === 0) return low;
  // A zero counts as just past the root, so that one which is a double is found exactly.
  return firstNegative((x) => side * f(x) || -Number.MIN_VALUE, low, high);
}
