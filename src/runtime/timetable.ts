import { landmarkFinder } from "./landmarks.ts";
import type { Negativity } from "./negativity.ts";
import type { Run } from "./run.ts";
import type { RunSettings } from "./settings.ts";
import { appointmentsOf, type Appointment } from "./time/appointments.ts";
import { assignValues } from "./time/assign.ts";

export interface Timetable {
  start(settings: RunSettings): void;
  /** Makes the changes that are due, and tells whether there were any. */
  applyChanges(): boolean;
  /** Finds the next time at which a step must end, and gives the time switches the modes that they have until then. */
  plan(): { stop: number; hasNewModes: boolean };
  /** Brings a planned stop forward to a landmark that the state has moved there, by a jump or a flip. */
  revise(stop: number): number;
}

/** All that depends on time alone: changes at given times, time switches, and the landmarks of forcing terms. */
export function timetable(run: Run, negativity: Negativity): Timetable {
  const { system, p, y } = run;
  const { changes, timeSwitches } = system;
  const { slots, isStaircase } = timeSwitches;
  const hasStaircase = isStaircase.includes(true);
  const mostTargets = changes.reduce((most, { targets }) => Math.max(most, targets.length), 1);
  const out = new Float64Array(Math.max(slots.length, mostTargets));
  const oldModes = new Float64Array(slots.length);
  const nextLandmark = landmarkFinder(run);
  /** The changes still to come, the next one last. */
  let pending: Appointment[] = [];
  let until = 0;
  let heedsLandmarks = true;

  const nextChangeTime = (): number => (pending.length > 0 ? pending[pending.length - 1].time : Infinity);

  function apply({ change }: Appointment): void {
    change.values(run.t, y, p, out);
    assignValues(run, negativity, change.targets, out);
  }

  /** Gives the time switches the modes that they have halfway to `stop`, and tells whether any is new. */
  function setModes(stop: number): boolean {
    timeSwitches.evaluate(run.t + (stop - run.t) / 2, y, p, out);
    let isAnyNew = false;
    for (let k = 0; k < slots.length; k++) {
      const mode = isStaircase[k] ? out[k] : Math.sign(out[k]);
      if (!Object.is(p[slots[k]], mode)) isAnyNew = true;
      p[slots[k]] = mode;
    }
    return isAnyNew;
  }

  return {
    start(settings) {
      until = settings.until;
      // A fixed step keeps to its grid, unless there is a switch to be met.
      heedsLandmarks = settings.method !== "rk4" || slots.length > 0;
      pending = changes.length > 0 ? appointmentsOf(run, settings) : [];
    },

    applyChanges() {
      const count = pending.length;
      while (nextChangeTime() <= run.t) apply(pending.pop()!);
      return pending.length < count;
    },

    // A switch's landmarks depend on the modes of the switches inside it, and the modes depend on the stop. The
    // innermost switches have fixed landmarks, so each round makes one more layer right.
    plan() {
      let stop = Math.min(until, nextChangeTime());
      if (!heedsLandmarks) return { stop, hasNewModes: false };
      for (let k = 0; k < slots.length; k++) oldModes[k] = p[slots[k]];
      // The step of a staircase that comes next is a far better first guess than the one that has ended.
      if (hasStaircase) setModes(run.t + 1e-9 * (stop - run.t));
      stop = nextLandmark(stop);
      while (setModes(stop)) stop = nextLandmark(stop);
      return { stop, hasNewModes: slots.some((slot, k) => !Object.is(p[slot], oldModes[k])) };
    },

    revise: (stop) => (heedsLandmarks && system.landmarks.followState ? nextLandmark(stop) : stop),
  };
}
