import { RunFailure } from "../failure.ts";
import type { Formulas, TriggerCode, TriggeredChange } from "../system.ts";
import type { RunWarning } from "../warning.ts";
import { assignValues, type ChangedRun, type ChangeReview } from "./assign.ts";

/** A run is refused after this many changes at one time, or after changes at this many times within a moment. */
const LONGEST_CASCADE = 10_000;
const MOST_TIMES_IN_A_MOMENT = 50;

export interface Triggers {
  /** Call with the initial state in place. */
  start(): void;
  /** Notes the conditions that have turned, and makes one change that is due, if there is one. The modes must be current. */
  makeChange(): boolean;
  /** The time of the next change that waits. */
  nextTime(): number;
  warnings(): RunWarning[];
}

interface Due {
  readonly k: number;
  readonly time: number;
  /** Where they are computed as the condition turns. */
  readonly values?: Float64Array;
}

/**
 * Changes on a condition, with the meaning of events in SBML Level 3. The comparisons of a condition are switches, so
 * a step ends wherever one flips. After each change all conditions are looked at again.
 */
export function triggers(run: ChangedRun, signs: ChangeReview, code: TriggerCode): Triggers {
  const { system, n, p, y } = run;
  const { changes } = code;
  const [before, now, single] = [changes.length, changes.length, 1].map((length) => new Float64Array(length));
  const tally = { at: NaN, cascade: 0, since: 0, times: 0 };
  let queue: Due[] = [];
  let unmade: number[] = [];

  const valueAt = (target: number): number => (target < n ? y[target] : p[target - n]);
  const nameOf = ({ targets }: TriggeredChange): string => system.states[targets[0]] ?? code.parameters[targets[0] - n];

  function valueOf(formula: Formulas | undefined, otherwise: number): number {
    if (!formula) return otherwise;
    formula(run.t, y, p, single);
    return single[0];
  }

  function newValues({ targets, values }: TriggeredChange): Float64Array {
    const out = new Float64Array(targets.length);
    values(run.t, y, p, out);
    return out;
  }

  function noteTurn(k: number): void {
    const change = changes[k];
    const wait = valueOf(change.wait, 0);
    if (!(wait >= 0)) {
      throw new RunFailure(`the wait before the change of ${nameOf(change)} is negative or no number`, { time: run.t });
    }
    queue.push({ k, time: run.t + wait, values: change.readsAtTurn ? newValues(change) : undefined });
    unmade = unmade.filter((other) => other !== k);
  }

  function countChange(change: TriggeredChange): void {
    if (run.t - tally.since > 1e-7 * run.t + 1e-30) Object.assign(tally, { since: run.t, times: 0 });
    if (run.t !== tally.at) Object.assign(tally, { at: run.t, cascade: 0, times: tally.times + 1 });
    tally.cascade++;
    const isCascade = tally.cascade > LONGEST_CASCADE + changes.length;
    if (!isCascade && tally.times <= MOST_TIMES_IN_A_MOMENT + changes.length) return;
    const [how, hint] = isCascade
      ? ["set each other off without end", "let no change make the condition of another true, and that one the first's"]
      : ["come ever faster", "leave a gap between the thresholds, or write the rate as if(condition, a, b)"];
    throw new RunFailure(`changes on a condition, such as that of ${nameOf(change)}, ${how}`, { time: run.t, hint });
  }

  /** Of those that are due, the first with the highest priority. */
  function mostUrgent(): Due | undefined {
    let best: { due: Due; priority: number } | undefined;
    for (const due of queue) {
      if (due.time > run.t * (1 + 4 * Number.EPSILON)) continue;
      const priority = valueOf(changes[due.k].priority, -Infinity);
      if (!best || priority > best.priority) best = { due, priority };
    }
    return best?.due;
  }

  return {
    start() {
      queue = [];
      Object.assign(tally, { at: NaN, cascade: 0, since: 0, times: 0 });
      code.holdAtStart(0, y, p, before);
      changes.forEach(({ countsAtStart }, k) => {
        if (countsAtStart) before[k] = 0;
      });
      const matters = (change: TriggeredChange): boolean =>
        newValues(change).some((value, j) => value !== valueAt(change.targets[j]));
      unmade = changes.flatMap((change, k) => (before[k] > 0 && matters(change) ? k : []));
    },

    makeChange() {
      code.hold(run.t, y, p, now);
      for (let k = 0; k < changes.length; k++) {
        if (now[k] > before[k]) noteTurn(k);
        if (now[k] < before[k] && changes[k].lapses) queue = queue.filter((due) => due.k !== k);
      }
      before.set(now);
      const due = mostUrgent();
      if (!due) return false;
      queue.splice(queue.indexOf(due), 1);
      const change = changes[due.k];
      countChange(change);
      assignValues(run, signs, change.targets, due.values ?? newValues(change));
      return true;
    },

    nextTime: () => queue.reduce((first, { time }) => Math.min(first, time), Infinity),

    warnings: () =>
      unmade.map((k) => ({
        kind: "unmade",
        message: `the change of ${nameOf(changes[k])} is never made: its condition holds at the start, and does not turn true. To make it then, add ", also at the start" before the colon`,
      })),
  };
}
