import type { firstNegative } from "../floating/roots.ts";
import type { Fail, Run } from "./types.ts";

export interface Schedule {
  /** Without `pulses`, only changes and switches end a step. */
  start(until: number, pulses: boolean): void;
  /** Makes the changes that are due, and tells whether there were any. */
  applyChanges(): boolean;
  /** The next time at which a step must end. */
  nextStop(): number;
  /** Sets the modes that the time switches have from now to `stop`, and tells whether any is new. */
  setModes(stop: number): boolean;
  /** Names the first compartment that a change made negative. */
  warnings(): string[];
}

/** All that depends on time alone: changes at given times, time switches, and the landmarks of forcing terms. */
export function schedule(run: Run, findCrossing: typeof firstNegative, fail: Fail): Schedule {
  const { system, n, p, y } = run;
  const { changes, landmarks, searched, timeSwitches } = system;
  const SAMPLES = 64;
  const sizes = [1, 2 * landmarks.count, searched.count, timeSwitches.slots.length];
  const out = new Float64Array(Math.max(...sizes, ...changes.map(({ targets }) => targets.length)));
  const signs = new Float64Array(searched.count);
  let pending: { time: number; change: (typeof changes)[number] }[] = [];
  let last = 0;
  let overdrawn: string | undefined;
  let heedsLandmarks = true;

  function nextLandmark(after: number): number {
    let first = Infinity;
    landmarks.evaluate(0, y, p, out);
    for (let k = 0; k < landmarks.count; k++) {
      const period = Math.abs(out[2 * k + 1]);
      let time = out[2 * k];
      if (period > 0) time += period * Math.floor((after - time) / period);
      if (time <= after) time += period;
      if (time <= after) time += period;
      if (time > after && time < first) first = time;
    }
    return first;
  }

  /** The first change of sign well inside (from, to), or else `to`. */
  function search(from: number, to: number): number {
    const margin = Math.max(1e-12 * (to - from), 64 * Number.EPSILON * to);
    if (to - from < 4 * margin) return to;
    const valueAt = (k: number, t: number): number => (searched.evaluate(t, y, p, out), out[k]);
    signs.fill(0);
    for (let sample = 0, low = from; sample <= SAMPLES; sample++) {
      const high = from + margin + ((to - from - 2 * margin) * sample) / SAMPLES;
      searched.evaluate(high, y, p, out);
      const changed: number[] = [];
      for (let k = 0; k < searched.count; k++) {
        if (signs[k] * out[k] < 0) changed.push(k);
        else if (!signs[k]) signs[k] = Math.sign(out[k]);
      }
      if (changed.length > 0) {
        // One function may dip through zero and back before another, its derivative, has shown its turn.
        const first = Math.min(...changed.map((k) => findCrossing((t) => signs[k] * valueAt(k, t), low, high)));
        const earlier = [...signs.keys()].filter((k) => signs[k] * valueAt(k, first) < 0);
        return Math.min(first, ...earlier.map((k) => findCrossing((t) => signs[k] * valueAt(k, t), low, first)));
      }
      low = high;
    }
    return to;
  }

  return {
    start(until, pulses) {
      last = until;
      overdrawn = undefined;
      heedsLandmarks = pulses || timeSwitches.slots.length > 0;
      pending = changes.map((change) => {
        change.time(0, y, p, out);
        if (Number.isNaN(out[0])) fail({ reason: "the time of a change is not a number" });
        return { time: out[0], change };
      });
      pending.sort((a, b) => a.time - b.time);
    },

    applyChanges() {
      const count = pending.length;
      while (pending.length > 0 && pending[0].time <= run.t) {
        const { targets, values } = pending.shift()!.change;
        values(run.t, y, p, out);
        const emptied = targets.find((i, k) => i < n && out[k] < 0 && y[i] >= 0 && system.nonnegative()[i]);
        if (emptied !== undefined) overdrawn ??= `the change at t = ${run.t} makes ${system.states[emptied]} negative`;
        targets.forEach((target, k) => (target < n ? (y[target] = out[k]) : (p[target - n] = out[k])));
      }
      return pending.length < count;
    },

    warnings: () => (overdrawn === undefined ? [] : [overdrawn]),

    nextStop() {
      const fixed = Math.min(last, pending[0]?.time ?? Infinity);
      if (!heedsLandmarks) return fixed;
      const stop = Math.min(fixed, nextLandmark(run.t));
      return searched.count > 0 ? search(run.t, stop) : stop;
    },

    setModes(stop) {
      let changed = false;
      timeSwitches.evaluate(run.t + (stop - run.t) / 2, y, p, out);
      timeSwitches.slots.forEach((slot, k) => {
        changed ||= p[slot] !== Math.sign(out[k]);
        p[slot] = Math.sign(out[k]);
      });
      return changed;
    },
  };
}
