import { RunFailure } from "../failure.ts";
import type { RunSettings } from "../settings.ts";
import type { Formulas, TimedChange } from "../system.ts";
import type { ChangedRun } from "./assign.ts";

const MOST_APPOINTMENTS = 1e6;
/** The share of a period by which rounding may put a repetition outside its first or last time. */
const SLACK = 1e-9;

export interface Appointment {
  time: number;
  readonly change: TimedChange;
  /** The change's place in the model, which decides among those at one time. */
  readonly rank: number;
}

/** Sorts the changes, last first. One that rounding alone puts after another, or after a row, takes that time. */
function putInOrder(appointments: Appointment[], { times, until }: RunSettings, start: number): void {
  // As 0.1 + 0.2 exceeds 0.3.
  const isSameMoment = (earlier: number, later: number): boolean =>
    earlier <= later && later - earlier <= 4 * Number.EPSILON * (earlier + Math.abs(start));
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

/** The changes of a run at given times, the next one last. Repetitions before the start are not made. */
export function appointmentsOf({ system, y, p }: ChangedRun, settings: RunSettings): Appointment[] {
  const { start } = system;
  const out = new Float64Array(1);
  function timeFrom(formula: Formulas): number {
    formula(0, y, p, out);
    if (Number.isNaN(out[0])) throw new RunFailure("the time of a change is not a number");
    return out[0];
  }
  const appointments: Appointment[] = [];
  system.changes.forEach((change, rank) => {
    const first = timeFrom(change.time);
    if (!change.period) {
      appointments.push({ time: first - start, change, rank });
      return;
    }
    const period = timeFrom(change.period);
    if (!(period > 0 && period < Infinity)) throw new RunFailure("the period of a repeating change must be positive");
    const last = Math.min(start + settings.until, change.last ? timeFrom(change.last) : Infinity);
    const [from, to] = [Math.max(0, Math.ceil((start - first) / period - SLACK)), (last - first) / period + SLACK];
    if (appointments.length + to - from > MOST_APPOINTMENTS) {
      throw new RunFailure("a change repeats over a million times", { hint: "write it as a rate in the equations" });
    }
    for (let k = 0; from + k <= to; k++) appointments.push({ time: first + (from + k) * period - start, change, rank });
  });
  putInOrder(appointments, settings, start);
  return appointments;
}
