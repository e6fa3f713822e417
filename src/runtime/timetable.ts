import { RunFailure } from "./failure.ts";
import { landmarkFinder } from "./landmarks.ts";
import type { Negativity } from "./negativity.ts";
import type { Run } from "./run.ts";
import type { RunSettings } from "./settings.ts";
import type { TimedChange } from "./system.ts";

export interface Timetable {
  start(settings: RunSettings): void;
  /** Makes the changes that are due, and tells whether there were any. */
  applyChanges(): boolean;
  /** Finds the next time at which a step must end, and gives the time switches the modes that they have until then. */
  plan(): { stop: number; hasNewModes: boolean };
  /** Brings a planned stop forward to a landmark that the state has moved there, by a jump or a flip. */
  revise(stop: number): number;
}

interface Appointment {
  time: number;
  readonly change: TimedChange;
  /** The change's place in the model, which decides among those at one time. */
  readonly rank: number;
}

/** Whether `later` exceeds `earlier` by rounding alone, as 0.1 + 0.2 does 0.3. */
const isSameMoment = (earlier: number, later: number): boolean =>
  earlier <= later && later - earlier <= 4 * Number.EPSILON * earlier;

/** Sorts the changes, last first. One that rounding alone puts after another, or after a row, takes that time. */
function putInOrder(appointments: Appointment[], { times, until }: RunSettings): void {
  appointments.sort((a, b) => a.time - b.time);
  let row = 0;
  let previous = NaN;
  for (const appointment of appointments) {
    while (row + 1 < times.length && times[row + 1] <= appointment.time) row++;
    const same = [previous, times[row], until].find((time) => isSameMoment(time, appointment.time));
    appointment.time = same ?? appointment.time;
    previous = appointment.time;
  }
  appointments.sort((a, b) => b.time - a.time || b.rank - a.rank);
}

/** All that depends on time alone: changes at given times, time switches, and the landmarks of forcing terms. */
export function timetable(run: Run, negativity: Negativity): Timetable {
  const { system, n, p, y } = run;
  const { changes, timeSwitches } = system;
  const { slots } = timeSwitches;
  const mostTargets = changes.reduce((most, { targets }) => Math.max(most, targets.length), 1);
  const out = new Float64Array(Math.max(slots.length, mostTargets));
  const oldModes = new Float64Array(slots.length);
  const nextLandmark = landmarkFinder(run);
  /** The changes still to come, the next one last. */
  let pending: Appointment[] = [];
  let until = 0;
  let heedsLandmarks = true;

  const nextChangeTime = (): number => (pending.length > 0 ? pending[pending.length - 1].time : Infinity);

  function apply({ targets, values }: TimedChange): void {
    values(run.t, y, p, out);
    targets.forEach((target, k) => {
      if (target >= n) p[target - n] = out[k];
      else {
        negativity.reviewChange(target, out[k]);
        y[target] = out[k];
      }
    });
  }

  /** Gives the time switches the modes that they have halfway to `stop`, and tells whether any is new. */
  function setModes(stop: number): boolean {
    timeSwitches.evaluate(run.t + (stop - run.t) / 2, y, p, out);
    let isAnyNew = false;
    for (let k = 0; k < slots.length; k++) {
      if (!Object.is(p[slots[k]], Math.sign(out[k]))) isAnyNew = true;
      p[slots[k]] = Math.sign(out[k]);
    }
    return isAnyNew;
  }

  return {
    start(settings) {
      until = settings.until;
      // A fixed step keeps to its grid, unless there is a switch to be met.
      heedsLandmarks = settings.method !== "rk4" || slots.length > 0;
      pending = changes.map((change, rank) => {
        change.time(0, y, p, out);
        if (Number.isNaN(out[0])) throw new RunFailure("the time of a change is not a number");
        return { time: out[0], change, rank };
      });
      putInOrder(pending, settings);
    },

    applyChanges() {
      const count = pending.length;
      while (nextChangeTime() <= run.t) apply(pending.pop()!.change);
      return pending.length < count;
    },

    // A switch's landmarks depend on the modes of the switches inside it, and the modes depend on the stop. The
    // innermost switches have fixed landmarks, so each round makes one more layer right.
    plan() {
      let stop = Math.min(until, nextChangeTime());
      if (!heedsLandmarks) return { stop, hasNewModes: false };
      for (let k = 0; k < slots.length; k++) oldModes[k] = p[slots[k]];
      stop = nextLandmark(stop);
      while (setModes(stop)) stop = nextLandmark(stop);
      return { stop, hasNewModes: slots.some((slot, k) => !Object.is(p[slot], oldModes[k])) };
    },

    revise: (stop) => (heedsLandmarks && system.landmarks.followState ? nextLandmark(stop) : stop),
  };
}
