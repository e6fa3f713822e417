// The exact jump process: Gillespie's direct method (1977), and thinning (Lewis and Shedler 1979) where rates vary in time.
import type { WindowCode } from "../../codegen/jumps/jump-code.ts";
import type { Walk } from "./walk.ts";

export interface Mover {
  /** Forgets the run before, so that a run depends on its own random numbers alone. */
  restart(): void;
  /** Moves on, no further than `stop`, by at most about `most` events. */
  advance(stop: number, most: number): void;
}

/** Gives the first time up to `stop` at which a condition turns while the state stays as it is, or else `stop`. */
export type TurnFinder = (stop: number) => number;

function direct(walk: Walk, nextTurn: TurnFinder | undefined): Mover {
  const { code, random, y, p, rates } = walk;
  function oneByOne(stop: number, most: number): void {
    code.rates(walk.t, y, p, rates);
    for (let made = 0; made < most && walk.eventsLeft > 0; made++) {
      const total = walk.total();
      const time = total > 0 ? walk.t + random.exponential() / total : Infinity;
      const end = nextTurn ? nextTurn(Math.min(time, stop)) : stop;
      if (end < time || time >= stop) {
        walk.t = end;
        return;
      }
      const event = walk.eventAt(random.uniform() * total);
      walk.t = time;
      walk.eventsLeft--;
      walk.make(event);
      code.ratesAfter(event)(walk.t, y, p, rates);
    }
  }
  return {
    restart() {},
    advance(stop, most) {
      if (!code.direct || most < Infinity) return oneByOne(stop, most);
      do {
        const overdrawing = code.direct(walk, stop);
        if (overdrawing >= 0) throw walk.overdrawn(overdrawing);
      } while (walk.t < stop && random.spent === random.pairs.length);
      // The generated loop leaves a rate that is out of order to be mended or refused here.
      if (walk.t < stop) oneByOne(stop, 1);
    },
  };
}

/** A window is halved once it has wasted this many candidates, and doubled if it ends with fewer than two. */
const MOST_REJECTED = 6;
/** A bound is raised by this share, for the rounding of the formulas. */
const MARGIN = 1e-9;

/**
 * Candidates come at a rate that bounds the total over a window of time, and each is an event with the chance that the
 * true rates at its time give. The length of the windows affects the speed alone.
 */
function thinning(walk: Walk, bounds: WindowCode, nextTurn: TurnFinder | undefined): Mover {
  const { code, random, y, p, rates } = walk;
  const highest = new Float64Array(rates.length);
  const window = { length: NaN, end: NaN, rejected: 0 };

  function totalBound(): number {
    bounds.highest(walk.t, y, p, highest);
    let total = 0;
    for (let k = 0; k < highest.length; k++) {
      if (highest[k] > 0 || (Number.isNaN(highest[k]) && !walk.isIdle(k))) total += highest[k];
    }
    return total * (1 + MARGIN);
  }

  /** The rates are looked at too, so that a negative one is seen even where it brings no candidate. */
  function open(stop: number): void {
    window.length = Math.min(window.length, 2 * stop);
    window.end = Math.min(stop, walk.t + window.length);
    window.rejected = 0;
    code.rates(walk.t, y, p, rates);
    walk.total();
    if (window.end === walk.t) {
      const { text, places } =
        walk.events[
          Math.max(
            0,
            highest.findIndex((x) => !(x < Infinity)),
          )
        ];
      throw walk.failure(`no bound was found for the rate of ${text}`, "it may have a pole, or be 0/0", places[0]);
    }
    walk.openWindow(bounds, walk.t, window.end);
  }

  return {
    restart() {
      window.length = Infinity;
    },
    advance(stop, most) {
      open(stop);
      let bound = totalBound();
      for (let made = 0; made < most && walk.eventsLeft > 0;) {
        if (!(bound < Infinity) || window.rejected >= MOST_REJECTED) {
          window.length /= 2;
          open(stop);
          bound = totalBound();
          continue;
        }
        const time = bound > 0 ? walk.t + random.exponential() / bound : Infinity;
        const reached = Math.min(time, window.end);
        walk.t = nextTurn ? nextTurn(reached) : reached;
        if (walk.t < reached || walk.t >= stop) return;
        if (time >= window.end) {
          if (window.rejected < 2) window.length *= 2;
          return;
        }
        code.rates(time, y, p, rates);
        if (walk.total() > bound * (1 + 1e-6) + 1e-12)
          throw walk.failure("rounding has made the bound on a rate too low");
        const event = walk.eventAt(random.uniform() * bound);
        walk.eventsLeft--;
        if (event < 0) {
          window.rejected++;
          continue;
        }
        walk.make(event);
        made++;
        bound = totalBound();
      }
    },
  };
}

export const exactMover = (walk: Walk, nextTurn: TurnFinder | undefined): Mover =>
  walk.code.rateBounds ? thinning(walk, walk.code.rateBounds, nextTurn) : direct(walk, nextTurn);
