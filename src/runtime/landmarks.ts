import { firstNegative } from "../floating/roots.ts";
import type { Run } from "./run.ts";
import type { FormulaList } from "./system.ts";

/** The signs of the searched functions are taken at this many places between two other stops. */
const SAMPLES = 64;

/**
 * Gives the first landmark after the current time, or `limit` if that comes sooner. A landmark is a time at which a
 * switch may flip or a pulse may come. It holds for the modes that the switches have.
 */
export function landmarkFinder(run: Run): (limit: number) => number {
  const { p, y } = run;
  const { known, searched, angles } = run.system.landmarks;
  const out = new Float64Array(Math.max(2 * known.count, searched.count, angles.count));
  const signs = new Float64Array(searched.count);
  const firstAngles = new Float64Array(angles.count);

  function valueAt(list: FormulaList, k: number, t: number): number {
    list.evaluate(t, y, p, out);
    return out[k];
  }

  function nextKnown(after: number): number {
    let first = Infinity;
    known.evaluate(0, y, p, out);
    for (let k = 0; k < known.count; k++) {
      const period = Math.abs(out[2 * k + 1]);
      let time = out[2 * k];
      if (period > 0) time += period * Math.floor((after - time) / period);
      // Rounding may leave it a whole period short.
      if (time <= after) time += period;
      if (time <= after) time += period;
      if (time > after && time < first) first = time;
    }
    return first;
  }

  /** Brings `to` forward until no angle goes round more than once, so that the samples cannot skip a cycle. */
  function withinOneTurn(from: number, to: number): number {
    angles.evaluate(from, y, p, firstAngles);
    // An angle with a pole, as in sin(1/t), has cycles without end.
    const shortest = 1e-6 * (to - from);
    let length = to - from;
    for (let k = 0; k < angles.count; k++) {
      const goesRound = (): boolean => Math.abs(valueAt(angles, k, from + length) - firstAngles[k]) > 2 * Math.PI;
      while (length > shortest && goesRound()) length /= 2;
    }
    return length < to - from ? from + length : to;
  }

  /** The first time in (low, high] at which a function has left its sign, given that one has at `high`. */
  function firstChange(low: number, high: number): number {
    const agreement = (k: number, t: number): number => signs[k] * valueAt(searched, k, t);
    // A function may dip through zero and back, and show that only at the turn which its derivative marks.
    let first = high;
    for (let round = 0; round < searched.count; round++) {
      const before = first;
      for (let k = 0; k < searched.count; k++) {
        if (agreement(k, first) < 0) first = firstNegative((t) => agreement(k, t), low, first);
      }
      if (first === before) break;
    }
    return first;
  }

  /** The first change of sign well inside (from, to), or else `to`. */
  function search(from: number, to: number): number {
    const margin = Math.max(1e-12 * (to - from), 64 * Number.EPSILON * to);
    if (to - from < 4 * margin) return to;
    signs.fill(0);
    let low = from;
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const high = from + margin + ((to - from - 2 * margin) * sample) / SAMPLES;
      searched.evaluate(high, y, p, out);
      for (let k = 0; k < searched.count; k++) if (signs[k] * out[k] < 0) return firstChange(low, high);
      for (let k = 0; k < searched.count; k++) signs[k] ||= Math.sign(out[k]);
      low = high;
    }
    return to;
  }

  return (limit) => {
    const stop = Math.min(limit, nextKnown(run.t));
    return searched.count > 0 ? search(run.t, withinOneTurn(run.t, stop)) : stop;
  };
}
