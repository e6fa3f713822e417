import { firstNegative } from "../../floating/roots.ts";
import { rounded, RunFailure } from "../failure.ts";
import type { Interpolant } from "../interpolant.ts";
import type { Run } from "../run.ts";
import type { StateSwitchCode } from "../system.ts";
import type { RunWarning } from "../warning.ts";
import { isPlain, PROBE, type PieceSamples } from "./pieces.ts";
import { sliding } from "./sliding.ts";

/** A run is refused after this many flips in one moment, beyond one for each switch, or this many in all. */
const MOST_IN_A_MOMENT = 200;
const MOST_IN_ALL = 200_000;
/** After this many ever shorter cycles the state follows their mean. */
const SHRINKING_CYCLES = 1000;
/** A step is searched in pieces no shorter than this share of it. */
const SHORTEST_PIECE = 2 ** -14;

/** When a switch last turned on, its last period, for how many cycles that has shrunk, and where averaging began. */
interface Cycle {
  onAt: number;
  period: number;
  streak: number;
  averaged?: { from: number; period: number };
}

export interface Switching {
  start(): void;
  /** Sets the modes from the state alone, as after a jump. */
  reset(): void;
  /** Brings the end of the step forward to the first switch that it crosses, and tells whether there is one. */
  locate(): boolean;
  /** Passes the located switch, once the state has reached it. */
  cross(): void;
  warnings(): RunWarning[];
}

/**
 * Switches that depend on the state, located on the interpolant. A switch that would flip without end gives way to a
 * slide along it: at once where it acts on its own value, and after a long run of ever shorter cycles where it acts
 * through a further state, as a threshold on the infectious does through the exposed.
 */
export function switching(run: Run, inside: Interpolant, code: StateSwitchCode): Switching {
  const { system, n, p, y } = run;
  const { slots, states, evaluate } = code;
  const slide = sliding(run, code);
  const count = slots.length;
  /** The values, the rates and the rounding magnitudes, as last measured, and at the ends of a piece of the step. */
  const [out, atFrom, atTo] = Array.from({ length: 3 }, () => new Float64Array(3 * count));
  const probe = new Float64Array(2 * n);
  const valuesAtCrossing = new Float64Array(count);
  const samples: PieceSamples = { first: NaN, firstRise: NaN, probed: NaN, last: NaN, lastRise: NaN, noise: NaN };
  /** How far on the wrong side each switch may be before it counts as crossed. */
  const slack = new Float64Array(count);
  /** The switch along which the state slides, or will from the turn of its cycle, which is the cycle's mean. */
  let held: { k: number; order: 1 | 2; waits: boolean } | undefined;
  let located = -1;
  let tally = { all: 0, since: 0, inMoment: 0 };
  let cycles: Cycle[] = [];

  function measure(): void {
    probe.set(y);
    evaluate(run.t, probe, p, out);
  }

  function measureInside(t: number, into = out): void {
    inside.moveTo(t);
    evaluate(t, inside.point, p, into);
  }

  function measuredMargin(k: number, measured = out): number {
    const mode = p[slots[k]];
    const noise = 4 * Number.EPSILON * measured[2 * count + k] || 0;
    return (mode === 0 ? -Math.abs(measured[k]) : mode * measured[k]) + slack[k] + noise;
  }

  /** Negative once switch k is crossed, or the wait for a slide or the slide itself is over. */
  function margin(k: number, t: number): number {
    measureInside(t);
    if (k !== held?.k) return measuredMargin(k);
    if (held.waits) return p[slots[k]] * out[count + k];
    const { above, below } = slide.pushes(t, inside.point);
    return Math.min(above, below);
  }

  /** Whether every switch is plain between two times, which are measured in `atFrom` and `atTo`. */
  function isPlainPiece(from: number, to: number): boolean {
    measureInside(from + PROBE * (to - from));
    for (let k = 0; k < count; k++) {
      samples.first = atFrom[k];
      samples.firstRise = atFrom[count + k] * (to - from);
      samples.probed = out[k];
      samples.last = atTo[k];
      samples.lastRise = atTo[count + k] * (to - from);
      samples.noise = 100 * run.rtol * out[2 * count + k];
      if (k !== held?.k && !isPlain(samples)) return false;
    }
    return true;
  }

  /** Ends the step at the first crossing between two times, which are measured in `atFrom` and `atTo`. */
  function locateInPiece(from: number, to: number): void {
    for (let k = 0; k < count; k++) {
      const mode = p[slots[k]];
      const isHeld = k === held?.k;
      // A switch that turns back inside the piece may have been crossed twice.
      const turns = !isHeld && mode * atFrom[count + k] < 0 && mode * atTo[count + k] > 0;
      if (!isHeld && !turns && !(measuredMargin(k, atTo) < 0)) continue;
      const approach = (time: number): number => {
        measureInside(time);
        return -mode * out[count + k];
      };
      const latest = Math.min(run.end, turns ? firstNegative(approach, from, to) : to);
      if (margin(k, latest) < 0) {
        run.end = firstNegative((time) => margin(k, time), from, latest);
        located = k;
      }
    }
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
    system.prepare(run.t, y, p, p);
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
    cycle.streak = period < (1 - 1e-5) * cycle.period ? cycle.streak + 1 : 0;
    cycle.onAt = run.t;
    cycle.period = period;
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
    tally.inMoment++;
    tally.all++;
    if (tally.inMoment <= MOST_IN_A_MOMENT + count && tally.all <= MOST_IN_ALL) return;
    const state = system.states[states[k]];
    const often = tally.all > MOST_IN_ALL ? `over ${MOST_IN_ALL} times, the last` : "without end";
    const hint = "replace the step by a steep smooth function, such as 1/(1 + exp(-k*x))";
    throw new RunFailure(`a switch that depends on ${state} flips back and forth ${often}`, {
      time: run.t,
      state,
      hint,
    });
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
      const shortest = Math.max(SHORTEST_PIECE * (end - t), 16 * Number.EPSILON * end);
      located = -1;
      measureInside(t, atFrom);
      let from = t;
      let length = 2 * (end - t);
      while (from < end && located < 0) {
        const to = Math.min(end, from + length);
        measureInside(to, atTo);
        if (length > shortest && !isPlainPiece(from, to)) {
          length = (to - from) / 2;
          continue;
        }
        locateInPiece(from, to);
        atFrom.set(atTo);
        from = to;
        length *= 2;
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
      cycles.flatMap(({ averaged }, k): RunWarning[] => {
        if (!averaged) return [];
        const state = system.states[states[k]];
        const since = `from t = ${rounded(averaged.from, 3)}, where a cycle takes ${rounded(averaged.period, 3)}`;
        const message = `a switch that depends on ${state} flips ever faster: ${since}, the result is the mean over its cycles`;
        return [{ kind: "averaged", message, state, time: averaged.from }];
      }),
  };
}
