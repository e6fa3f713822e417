import { firstNegative } from "../../floating/roots.ts";
import type { Interpolant } from "../interpolant.ts";
import type { Run } from "../run.ts";
import type { StateSwitchCode } from "../system.ts";
import type { RunWarning } from "../warning.ts";
import { isPlain, PROBE, type PieceSamples } from "./pieces.ts";
import { sliding, type Surface } from "./sliding.ts";
import { flipTally } from "./tally.ts";
import { twinFinder } from "./twins.ts";

/** A step is searched in pieces no shorter than this share of it. */
const SHORTEST_PIECE = 2 ** -14;

/** The surfaces along which the state slides. For order 2 it first `waits` for the turn of its cycle, which is the mean. */
interface Hold {
  readonly surfaces: readonly Surface[];
  readonly order: 1 | 2;
  readonly waits: boolean;
}

const FREE: Hold = { surfaces: [], order: 1, waits: false };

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
  const { slots, evaluate } = code;
  const slide = sliding(run, code);
  const tally = flipTally(run, code);
  const twinsOf = twinFinder(run, code);
  const count = slots.length;
  /** The values, the rates and the rounding magnitudes, as last measured, and at the ends of a piece of the step. */
  const [out, atFrom, atTo] = Array.from({ length: 3 }, () => new Float64Array(3 * count));
  const probe = new Float64Array(2 * n);
  const valuesAtCrossing = new Float64Array(count);
  const samples: PieceSamples = {
    first: NaN,
    firstRise: NaN,
    probed: NaN,
    probedRise: NaN,
    last: NaN,
    lastRise: NaN,
    noise: NaN,
  };
  /** How far on the wrong side each switch may be before it counts as crossed. */
  const slack = new Float64Array(count);
  let held = FREE;
  /** For each switch, the place in `held` of the surface that it lies on, or −1. */
  const surfaceOf = new Int32Array(count);
  let located = -1;

  function hold(now: Hold): void {
    held = now;
    surfaceOf.fill(-1);
    now.surfaces.forEach((twins, surface) => {
      for (const { k } of twins) surfaceOf[k] = surface;
    });
  }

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
    if (surfaceOf[k] < 0) return measuredMargin(k);
    if (held.waits) return p[slots[k]] * out[count + k];
    const { above, below } = slide.pushes(surfaceOf[k], t, inside.point);
    return Math.min(above, below);
  }

  /** Whether every switch is plain between two times, which are measured in `atFrom` and `atTo`. */
  function isPlainPiece(from: number, to: number): boolean {
    measureInside(from + PROBE * (to - from));
    for (let k = 0; k < count; k++) {
      samples.first = atFrom[k];
      samples.firstRise = atFrom[count + k] * (to - from);
      samples.probed = out[k];
      samples.probedRise = out[count + k] * (to - from);
      samples.last = atTo[k];
      samples.lastRise = atTo[count + k] * (to - from);
      samples.noise = 100 * run.rtol * out[2 * count + k];
      if (surfaceOf[k] < 0 && !isPlain(samples)) return false;
    }
    return true;
  }

  /** Ends the step at the first crossing between two times, which are measured in `atFrom` and `atTo`. */
  function locateInPiece(from: number, to: number): void {
    for (let k = 0; k < count; k++) {
      const mode = p[slots[k]];
      const isHeld = surfaceOf[k] >= 0;
      const isTwin = isHeld && held.surfaces[surfaceOf[k]][0].k !== k;
      if (isTwin) continue;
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
      if (surfaceOf[k] >= 0 || !isStale(k) || p[slots[k]] === Math.sign(out[k])) continue;
      p[slots[k]] = Math.sign(out[k]);
      measure();
    }
    for (let k = 0; k < count; k++) slack[k] = Math.max(0, -p[slots[k]] * out[k]) || 0;
    system.prepare(run.t, y, p, p);
    const slides = held.surfaces.length > 0 && !held.waits;
    if (slides) slide.choose(held.surfaces, held.order);
    run.rhs = slides ? slide.rhs : system.rhs;
    run.watch = slides ? slide.watch : system.watched.evaluate;
  }

  /** Whether both sides of the last surface push the state back to it, while it slides along the others. */
  function attracts(surfaces: readonly Surface[], order: 1 | 2): boolean {
    slide.choose(surfaces, order);
    const { above, below } = slide.pushes(surfaces.length - 1, run.t, y);
    return above > 0 && below > 0 && (surfaces.length === 1 || slide.isAdditive());
  }

  function flip(k: number): void {
    p[slots[k]] = -p[slots[k]] || Math.sign(out[k]);
    if (held.order === 2) return;
    const twins = twinsOf(k);
    const surfaces = [...held.surfaces, twins];
    if (attracts(surfaces, 1)) hold({ surfaces, order: 1, waits: false });
    else if (surfaces.length === 1 && p[slots[k]] > 0 && tally.spiralsIn(k) && attracts(surfaces, 2)) {
      hold({ surfaces, order: 2, waits: true });
      tally.noteAveraged(k);
    }
  }

  /** Ends the slide along a surface, to the side that has stopped pushing. */
  function release(surface: number): void {
    const { above, below } = slide.pushes(surface, run.t, y);
    for (const { k, sign } of held.surfaces[surface]) p[slots[k]] = above < below ? sign : -sign;
    hold({ ...FREE, surfaces: held.surfaces.filter((_, other) => other !== surface) });
  }

  return {
    start: tally.start,
    warnings: tally.warnings,

    reset() {
      hold(FREE);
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
      tally.countCrossing(k);
      measure();
      valuesAtCrossing.set(out.subarray(0, count));
      const passed = surfaceOf[k] < 0 ? [k] : held.surfaces[surfaceOf[k]].map((twin) => twin.k);
      if (surfaceOf[k] < 0) flip(k);
      else if (held.waits) hold({ ...held, waits: false });
      else release(surfaceOf[k]);
      // A switch is stale if the flip has moved it. So is one that is crossed in the same moment.
      settle(
        (other) => out[other] !== valuesAtCrossing[other] || (!passed.includes(other) && measuredMargin(other) < 0),
      );
    },
  };
}
