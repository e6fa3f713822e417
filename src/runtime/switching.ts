import type { firstNegative } from "../floating/roots.ts";
import type { Sliding } from "./sliding.ts";
import type { Fail, Interpolant, Run } from "./types.ts";

export interface Switching {
  start(): void;
  /** Sets the modes from the state alone, as after a jump. */
  reset(): void;
  /** Brings the end of the step forward to the first switch that it crosses, and tells whether there is one. */
  locate(): boolean;
  /** Passes the located switch, once the state has reached it. */
  cross(): void;
  warnings(): string[];
}

/**
 * Switches that depend on the state, located on the interpolant. A switch that would flip without end gives way to a
 * slide along it: at once where it acts on its own value, and after a long run of ever shorter cycles where it acts
 * through a further state, as a threshold on the infectious does through the exposed.
 */
export function switching(
  run: Run,
  inside: Interpolant,
  slide: Sliding,
  findCrossing: typeof firstNegative,
  fail: Fail,
): Switching {
  const { system, n, p, y } = run;
  const { slots, states, evaluate } = system.stateSwitches;
  const count = slots.length;
  const [MOST_IN_A_MOMENT, MOST_IN_ALL, SHRINKING_CYCLES] = [200 + count, 200_000, 1000];
  const out = new Float64Array(3 * count);
  const probe = new Float64Array(2 * n);
  const [ratesAtStart, valuesAtCrossing] = [new Float64Array(count), new Float64Array(count)];
  /** How far on the wrong side each switch may be before it counts as crossed. */
  const slack = new Float64Array(count);
  /** The switch along which the state slides, or will from the turn of its cycle, which is the cycle's mean. */
  let held: { k: number; order: 1 | 2; waits: boolean } | undefined;
  let located = -1;
  let tally = { all: 0, since: 0, inMoment: 0 };
  /** For each switch: when it last turned on, its last period, how long that has shrunk, and where averaging began. */
  let cycles: { onAt: number; period: number; streak: number; averaged?: { from: number; period: number } }[] = [];

  function measure(): void {
    probe.set(y);
    evaluate(run.t, probe, p, out);
  }

  function measureInside(t: number): void {
    inside.moveTo(t);
    evaluate(t, inside.point, p, out);
  }

  function measuredMargin(k: number): number {
    const mode = p[slots[k]];
    const noise = 4 * Number.EPSILON * out[2 * count + k] || 0;
    return (mode === 0 ? -Math.abs(out[k]) : mode * out[k]) + slack[k] + noise;
  }

  /** Negative once switch k is crossed, or the wait for a slide or the slide itself is over. */
  function margin(k: number, t: number): number {
    measureInside(t);
    if (k !== held?.k) return measuredMargin(k);
    if (held.waits) return p[slots[k]] * out[count + k];
    const { above, below } = slide.pushes(t, inside.point);
    return Math.min(above, below);
  }

  /** Gives each switch that `isStale` the mode of its side. Inner switches come first, and may move outer ones. */
  function settle(isStale: (k: number) => boolean): void {
    measure();
    for (let k = 0; k < count; k++) {
      if (k === held?.k || !isStale(k) || p[slots[k]] === Math.sign(out[k])) continue;
      p[slots[k]] = Math.sign(out[k]);
      measure();
    }
    for (let k = 0; k < count; k++) slack[k] = Math.max(0, -p[slots[k]] * out[k]) || 0;
    system.prepare(0, y, p, p);
    if (held) slide.choose(held.k, held.order);
    run.rhs = held && !held.waits ? slide.rhs : system.rhs;
    run.watch = held && !held.waits ? slide.watch : system.watched.evaluate;
  }

  function attracts(k: number, order: 1 | 2): boolean {
    slide.choose(k, order);
    const { above, below } = slide.pushes(run.t, y);
    return above > 0 && below > 0;
  }

  /** Counts a cycle of switch k, and tells whether its cycles have become too short to follow. */
  function spiralsIn(k: number): boolean {
    const cycle = cycles[k];
    const period = run.t - cycle.onAt;
    Object.assign(cycle, { onAt: run.t, period, streak: period < (1 - 1e-5) * cycle.period ? cycle.streak + 1 : 0 });
    return cycle.streak >= SHRINKING_CYCLES || period <= 2 * (cycle.averaged?.period ?? NaN);
  }

  function flip(k: number): void {
    p[slots[k]] = -p[slots[k]] || Math.sign(out[k]);
    if (held) return;
    if (attracts(k, 1)) held = { k, order: 1, waits: false };
    else if (p[slots[k]] > 0 && spiralsIn(k) && attracts(k, 2)) {
      held = { k, order: 2, waits: true };
      cycles[k].averaged ??= { from: run.t, period: cycles[k].period };
    }
  }

  function countCrossing(k: number): void {
    if (run.t - tally.since > 1e-7 * run.t + 1e-30) tally = { all: tally.all, since: run.t, inMoment: 0 };
    if (++tally.inMoment <= MOST_IN_A_MOMENT && ++tally.all <= MOST_IN_ALL) return;
    const state = system.states[states[k]];
    const often = tally.all > MOST_IN_ALL ? `over ${MOST_IN_ALL} times, the last` : "without end";
    const hint = "replace the step by a steep smooth function, such as 1/(1 + exp(-k*x))";
    fail({ reason: `a switch that depends on ${state} flips back and forth ${often}`, time: run.t, state, hint });
  }

  return {
    start() {
      tally = { all: 0, since: 0, inMoment: 0 };
      cycles = slots.map(() => ({ onAt: NaN, period: NaN, streak: 0 }));
    },

    reset() {
      held = undefined;
      settle(() => true);
    },

    locate() {
      const { t, end } = run;
      measureInside(t);
      for (let k = 0; k < count; k++) ratesAtStart[k] = out[count + k];
      measureInside(end);
      located = -1;
      for (let k = 0; k < count; k++) {
        const mode = p[slots[k]];
        // A switch that turns back inside the step may have been crossed twice.
        const turns = k !== held?.k && mode * ratesAtStart[k] < 0 && mode * out[count + k] > 0;
        if (k !== held?.k && !turns && !(measuredMargin(k) < 0)) continue;
        const approach = (time: number): number => (measureInside(time), -mode * out[count + k]);
        const latest = Math.min(run.end, turns ? findCrossing(approach, t, end) : end);
        if (margin(k, latest) < 0) {
          run.end = findCrossing((time) => margin(k, time), t, latest);
          located = k;
        }
        measureInside(end);
      }
      return located >= 0;
    },

    cross() {
      const k = located;
      countCrossing(k);
      measure();
      valuesAtCrossing.set(out.subarray(0, count));
      if (k !== held?.k) flip(k);
      else if (held.waits) held.waits = false;
      else {
        const { above, below } = slide.pushes(run.t, y);
        p[slots[k]] = above < below ? 1 : -1;
        held = undefined;
      }
      settle((other) => out[other] !== valuesAtCrossing[other] || (other !== k && measuredMargin(other) < 0));
    },

    warnings: () =>
      cycles.flatMap(({ averaged }, k) => {
        if (!averaged) return [];
        const [from, period] = [averaged.from, averaged.period].map((x) => Number(x.toPrecision(3)));
        const cause = `a switch that depends on ${system.states[states[k]]} flips ever faster`;
        return `${cause}: from t = ${from}, where a cycle takes ${period}, the result is the mean over its cycles`;
      }),
  };
}
