import type { crossing } from "./crossing.ts";
import type { Fail, Interpolant, Run } from "./types.ts";

export interface Switching {
  /** Sets the modes from the state alone, as after a jump. */
  reset(): void;
  /** Brings the end of the step forward to the first switch that it crosses, and tells whether there is one. */
  locate(): boolean;
  /** Passes the located switch, once the state has reached it. */
  cross(): void;
}

/**
 * Switches that depend on the state, located on the interpolant. Where the equations on both sides of a switch push
 * the state back onto it, the state slides along it with the mixture of both that keeps it there (Filippov 1988).
 * That is the limit of ever faster switching, as under a policy that holds prevalence at a threshold.
 */
export function switching(run: Run, inside: Interpolant, findCrossing: typeof crossing, fail: Fail): Switching {
  const { system, n, p, y } = run;
  const { slots, states, evaluate } = system.stateSwitches;
  const count = slots.length;
  const MOST_IN_A_MOMENT = 200;
  const out = new Float64Array(3 * count);
  const ratesAtStart = new Float64Array(count);
  const valuesAtCrossing = new Float64Array(count);
  const watchedBelow = new Float64Array(2 * system.watched.count);
  /** How far on the wrong side each switch may be before it counts as crossed. */
  const slack = new Float64Array(count);
  const sides = [1, -1].map((mode) => {
    const point = new Float64Array(2 * n);
    return { mode, p: new Float64Array(p.length), point, slope: point.subarray(n), rate: 0.5 };
  });
  const [above, below] = sides;
  const probe = new Float64Array(2 * n);
  let sliding = -1;
  let located = -1;
  let burst = { since: 0, count: 0 };

  function measure(): void {
    probe.set(y);
    evaluate(run.t, probe, p, out);
  }

  function prepareSides(k: number): void {
    for (const side of sides) {
      side.p.set(p);
      side.p[slots[k]] = side.mode;
      system.prepare(0, y, side.p, side.p);
    }
  }

  /** How fast switch k moves under the equations of either side. */
  function measureSides(k: number, t: number, state: Float64Array): void {
    for (const side of sides) {
      for (let i = 0; i < n; i++) side.point[i] = state[i];
      system.rhs(t, state, side.p, side.slope);
      evaluate(t, side.point, side.p, out);
      side.rate = out[count + k];
    }
  }

  /** The share of the upper side's equations that keeps the state on the switch. */
  function shareAbove(t: number, state: Float64Array): number {
    measureSides(sliding, t, state);
    return below.rate === above.rate ? 0.5 : below.rate / (below.rate - above.rate);
  }

  function watchSlide(t: number, point: Float64Array, _: Float64Array, values: Float64Array): void {
    const share = shareAbove(t, point);
    system.watched.evaluate(t, point, above.p, values);
    system.watched.evaluate(t, point, below.p, watchedBelow);
    watchedBelow.forEach((value, k) => (values[k] = value + share * (values[k] - value)));
  }

  function slide(t: number, state: Float64Array, _: Float64Array, slope: Float64Array): void {
    const share = shareAbove(t, state);
    for (let i = 0; i < n; i++) slope[i] = share * above.slope[i] + (1 - share) * below.slope[i];
  }

  /** Negative once switch k is crossed, or the slide along it is over. */
  function margin(k: number, t: number): number {
    inside.moveTo(t);
    if (k !== sliding) {
      evaluate(t, inside.point, p, out);
      return marginIn(k);
    }
    measureSides(k, t, inside.point);
    return Math.min(-above.rate, below.rate);
  }

  function marginIn(k: number): number {
    const mode = p[slots[k]];
    const noise = 4 * Number.EPSILON * out[2 * count + k] || 0;
    return (mode === 0 ? -Math.abs(out[k]) : mode * out[k]) + slack[k] + noise;
  }

  function chatter(k: number): never {
    const state = system.states[states[k]];
    const hint = "replace the step by a steep smooth function, such as 1/(1 + exp(-k*x))";
    return fail({
      reason: `a switch that depends on ${state} flips back and forth without end`,
      time: run.t,
      state,
      hint,
    });
  }

  /** Gives each switch that `isStale` the mode of its side. Inner switches come first, and may move outer ones. */
  function settle(isStale: (k: number) => boolean): void {
    measure();
    for (let k = 0; k < count; k++) {
      if (k === sliding || !isStale(k) || p[slots[k]] === Math.sign(out[k])) continue;
      p[slots[k]] = Math.sign(out[k]);
      measure();
    }
    for (let k = 0; k < count; k++) slack[k] = Math.max(0, -p[slots[k]] * out[k]) || 0;
    system.prepare(0, y, p, p);
    if (sliding >= 0) prepareSides(sliding);
    run.rhs = sliding >= 0 ? slide : system.rhs;
    run.watch = sliding >= 0 ? watchSlide : system.watched.evaluate;
  }

  return {
    reset() {
      sliding = -1;
      if (run.t === 0) burst = { since: 0, count: 0 };
      settle(() => true);
    },

    locate() {
      const { t, end } = run;
      inside.moveTo(t);
      evaluate(t, inside.point, p, out);
      for (let k = 0; k < count; k++) ratesAtStart[k] = out[count + k];
      inside.moveTo(end);
      evaluate(end, inside.point, p, out);
      located = -1;
      for (let k = 0; k < count; k++) {
        const mode = p[slots[k]];
        const turns = k !== sliding && mode * ratesAtStart[k] < 0 && mode * out[count + k] > 0;
        if (k !== sliding && !turns && !(marginIn(k) < 0)) continue;
        // A switch that turns back inside the step may have been crossed twice.
        const approach = (time: number): number => (margin(k, time), -mode * out[count + k]);
        const latest = Math.min(run.end, turns ? findCrossing(approach, t, end) : end);
        if (margin(k, latest) < 0) {
          run.end = findCrossing((time) => margin(k, time), t, latest);
          located = k;
        }
        inside.moveTo(end);
        evaluate(end, inside.point, p, out);
      }
      return located >= 0;
    },

    cross() {
      const k = located;
      if (run.t - burst.since > 1e-7 * run.t + 1e-30) burst = { since: run.t, count: 0 };
      if (++burst.count > MOST_IN_A_MOMENT + count) chatter(k);
      measure();
      valuesAtCrossing.set(out.subarray(0, count));
      if (k === sliding) {
        measureSides(k, run.t, y);
        p[slots[k]] = -above.rate < below.rate ? 1 : -1;
        sliding = -1;
      } else {
        p[slots[k]] = -p[slots[k]] || Math.sign(out[k]);
        prepareSides(k);
        measureSides(k, run.t, y);
        if (above.rate < 0 && below.rate > 0 && sliding < 0) sliding = k;
      }
      settle((other) => out[other] !== valuesAtCrossing[other] || (other !== k && marginIn(other) < 0));
    },
  };
}
