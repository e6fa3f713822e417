// Leaping: many events in one step, as Poisson counts at the rates of the step's middle (Gillespie 2001). Events that
// touch a small count are made one at a time (Cao, Gillespie and Petzold 2005). It is approximate.
import { randomPoisson } from "d3-random";
import type { Mover, TurnFinder } from "./exact.ts";
import type { Walk } from "./walk.ts";

/** In a leap, what enters or leaves a compartment is at most this share of it. A rate may vary in time by as much. */
const LEAP_SHARE = 0.02;
/** A count is small if one event alters it by more than that share. */
const isSmall = (count: number, amount: number): boolean => count * LEAP_SHARE < Math.abs(amount);
/** A leap with fewer events than this for each kind is slower than the exact method, which then makes the next ones. */
const WORTH_A_LEAP = 5;
const EXACT_EVENTS = 200;

export function leapingMover(walk: Walk, exact: Mover, nextTurn: TurnFinder | undefined): Mover {
  const { code, events, random, y, p, rates } = walk;
  const poisson = randomPoisson.source(() => random.uniform());
  const [before, gains, losses] = [0, 1, 2].map(() => new Float64Array(y.length));
  const [single, lowest, highest, after] = [0, 1, 2, 3].map(() => new Float64Array(events.length));
  const isSingle = new Uint8Array(events.length);
  // A mere tally sets no limit on a leap.
  const matters = new Uint8Array(y.length);
  for (const place of [...code.reads.flat(), ...code.conditionReads]) matters[place] = 1;
  for (const place of events.flatMap(({ places, amounts }) => places.filter((_, j) => amounts[j] < 0)))
    matters[place] = 1;

  /** Sorts the events into single and leaping ones, and gives the longest leap and the total rates of both kinds. */
  function survey(): { length: number; singleRate: number; leapingRate: number } {
    gains.fill(0);
    losses.fill(0);
    let [length, singleRate, leapingRate] = [Infinity, 0, 0];
    events.forEach(({ places, amounts }, k) => {
      isSingle[k] = places.some((i, j) => matters[i] && isSmall(y[i], amounts[j])) ? 1 : 0;
      single[k] = isSingle[k] ? rates[k] : 0;
      singleRate += single[k];
      if (isSingle[k]) return;
      leapingRate += rates[k];
      for (let j = 0; j < places.length; j++) {
        const side = amounts[j] > 0 ? gains : losses;
        side[places[j]] += Math.abs(amounts[j]) * rates[k];
      }
    });
    for (let i = 0; i < y.length; i++) {
      const turnover = Math.max(gains[i], losses[i]);
      if (matters[i] && turnover > 0) length = Math.min(length, (LEAP_SHARE * y[i]) / turnover);
    }
    return { length, singleRate, leapingRate };
  }

  /** Whether time alters each rate little in such a leap: by a small share of it, or by a small part of one event. */
  function isSteady(length: number): boolean {
    if (!code.rateBounds) return true;
    walk.openWindow(code.rateBounds, walk.t, walk.t + length);
    code.rateBounds.lowest(walk.t, y, p, lowest);
    code.rateBounds.highest(walk.t, y, p, highest);
    return highest.every((high, k) => {
      const spread = high - lowest[k];
      if (Number.isNaN(spread)) return walk.isIdle(k);
      return spread <= LEAP_SHARE * lowest[k] || spread * length <= LEAP_SHARE ** 2;
    });
  }

  /** Makes the leaping events up to `end`. Where a count would turn negative, it makes none and says so. */
  function leap(end: number): boolean {
    const length = end - walk.t;
    before.set(y);
    for (let i = 0; i < y.length; i++) y[i] += ((gains[i] - losses[i]) * length) / 2;
    code.rates(walk.t + length / 2, y, p, rates);
    // A rate such as (N − I)·I may be negative in the middle, and at no state that the process reaches.
    for (let k = 0; k < rates.length; k++) if (rates[k] < 0) rates[k] = 0;
    walk.total();
    y.set(before);
    events.forEach(({ places, amounts }, k) => {
      const count = isSingle[k] || rates[k] === 0 ? 0 : poisson(rates[k] * length)();
      for (let j = 0; j < places.length; j++) y[places[j]] += count * amounts[j];
    });
    // Where a rate comes out negative, the leap has passed a limit such as that N.
    code.rates(end, y, p, after);
    if (y.every((count) => count >= 0) && !after.some((rate) => rate < -1e-6)) return true;
    y.set(before);
    return false;
  }

  return {
    restart: exact.restart,
    advance(stop, most) {
      code.rates(walk.t, y, p, rates);
      walk.total();
      const { singleRate, leapingRate, length: longest } = survey();
      const isWorthIt = (length: number): boolean =>
        leapingRate * Math.min(length, 1 / singleRate) >= WORTH_A_LEAP * events.length && walk.t + length > walk.t;
      for (let allowed = longest; isWorthIt(allowed); allowed = Math.min(allowed, stop - walk.t) / 2) {
        const reach = Math.min(stop, walk.t + allowed);
        if (!isSteady(reach - walk.t)) continue;
        const time = singleRate > 0 ? walk.t + random.exponential() / singleRate : Infinity;
        const end = nextTurn ? nextTurn(Math.min(time, reach)) : Math.min(time, reach);
        if (!leap(end)) continue;
        walk.t = end;
        walk.eventsLeft -= WORTH_A_LEAP * events.length;
        if (end === time) {
          const event = walk.eventAt(random.uniform() * singleRate, single);
          // The leap may have used up what this event needs.
          if (after[event] > 0) walk.make(event);
        }
        return;
      }
      exact.advance(stop, Math.min(most, EXACT_EVENTS));
    },
  };
}
