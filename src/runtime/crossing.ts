/**
 * The first double in (low, high] at which `f` is negative, given that it is not at `low` and is at `high`. False
 * position with the Illinois rule, and a bisection at every third try, which bounds the work where `f` jumps.
 */
export function crossing(f: (t: number) => number, low: number, high: number): number {
  let atLow = f(low);
  let atHigh = f(high);
  let lastMoved = 0;
  for (let tries = 1; tries <= 240; tries++) {
    const middle = low + (high - low) / 2;
    if (!(middle > low && middle < high)) break;
    const margin = Number.EPSILON * Math.abs(high);
    const secant = low + ((high - low) * atLow) / (atLow - atHigh);
    const guess = Math.max(low + margin, Math.min(high - margin, secant));
    const t = tries % 3 !== 0 && guess > low && guess < high ? guess : middle;
    const value = f(t);
    if (value < 0) {
      if (lastMoved > 0) atLow /= 2;
      high = t;
      atHigh = value;
    } else {
      if (lastMoved < 0) atHigh /= 2;
      low = t;
      atLow = value;
    }
    lastMoved = value < 0 ? 1 : -1;
  }
  return high;
}
