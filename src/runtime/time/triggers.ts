import { RunFailure, toDigits } from "../failure.ts";
import type { Formulas, TriggerCode, TriggeredChange } from "../system.ts";
import type { RunWarning } from "../warning.ts";
import { assignValues, type ChangedRun, type ChangeReview } from "./assign.ts";

/** A run is refused after this many changes at one time, or where one change is made at so many times within a moment. */
const LONGEST_CASCADE = 10_000;
const MOST_TIMES_IN_A_MOMENT = 100;
/** Changes that crowd towards a time, as the bounces of a ball do, are followed until rounding ends them. They get a warning. */
const CROWDED_MOMENT = 3;
/** As a share of the time since the start. */
const MOMENT = 1e-7;

export interface Triggers {
  /** Call with the initial state in place. */
  start(): void;
  /** Notes the conditions that have turned, and makes one change that is due, if there is one. The modes must be current. */
  makeChange(): boolean;
  /** The time of the next change that waits. */
  nextTime(): number;
  warnings(): RunWarning[];
}

/** A change by its place, and a time of the model. */
interface Occasion {
  readonly k: number;
  readonly time: number;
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
export function triggers(
  run: ChangedRun,
  signs: ChangeReview,
  code: TriggerCode,
  isSliding = (): boolean => false,
): Triggers {
  const { system, n, p, y } = run;
  const { changes } = code;
  const [before, now, single] = [changes.length, changes.length, 1].map((length) => new Float64Array(length));
  const tally = { at: NaN, cascade: 0, wasSliding: false };
  /** For each change, the different times at which it has been made in the latest moment. */
  let bursts: { since: number; last: number; times: number }[] = [];
  let crowded: Occasion | undefined;
  /** A change whose condition turned true as the state began to slide along a switch. */
  let onTheEdge: Occasion | undefined;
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

  function countChange(k: number): void {
    if (run.t !== tally.at) Object.assign(tally, { at: run.t, cascade: 0 });
    tally.cascade++;
    const burst = bursts[k];
    if (run.t - burst.since > MOMENT * run.t + 1e-30) Object.assign(burst, { since: run.t, times: 0 });
    if (run.t !== burst.last) Object.assign(burst, { last: run.t, times: burst.times + 1 });
    if (burst.times >= CROWDED_MOMENT) crowded ??= { k, time: system.start + run.t };
    const isCascade = tally.cascade > LONGEST_CASCADE + changes.length;
    if (!isCascade && burst.times <= MOST_TIMES_IN_A_MOMENT) return;
    const [how, hint] = isCascade
      ? ["set each other off without end", "let no change make the condition of another true, and that one the first's"]
      : ["come ever faster", "leave a gap between the thresholds, or write the rate as if(condition, a, b)"];
    throw new RunFailure(`changes on a condition, such as that of ${nameOf(changes[k])}, ${how}`, {
      time: run.t,
      hint,
    });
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
      Object.assign(tally, { at: NaN, cascade: 0, wasSliding: false });
      bursts = changes.map(() => ({ since: 0, last: NaN, times: 0 }));
      crowded = undefined;
      onTheEdge = undefined;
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
      const slides = isSliding();
      const beginsToSlide = slides && !tally.wasSliding;
      tally.wasSliding = slides;
      for (let k = 0; k < changes.length; k++) {
        if (now[k] > before[k]) noteTurn(k);
        if (now[k] > before[k] && beginsToSlide) onTheEdge ??= { k, time: system.start + run.t };
        if (now[k] < before[k] && changes[k].lapses) queue = queue.filter((due) => due.k !== k);
      }
      before.set(now);
      const due = mostUrgent();
      if (!due) return false;
      queue.splice(queue.indexOf(due), 1);
      const change = changes[due.k];
      countChange(due.k);
      assignValues(run, signs, change.targets, due.values ?? newValues(change));
      return true;
    },

    nextTime: () => queue.reduce((first, { time }) => Math.min(first, time), Infinity),

    warnings() {
      const found = unmade.map((k): RunWarning => {
        const cause = `the change of ${nameOf(changes[k])} is never made: its condition holds at the start, and does not turn true`;
        return { kind: "unmade", message: `${cause}. To make it then, add ", also at the start" before the colon` };
      });
      const doubt = ({ k, time }: Occasion, words: (change: string, at: string) => string): RunWarning => {
        return {
          kind: "sensitive",
          message: words(`the change of ${nameOf(changes[k])}`, `t = ${toDigits(time)}`),
          time,
        };
      };
      if (crowded) {
        found.push(
          doubt(crowded, (change, at) => `${change} comes ever faster up to ${at}, where rounding ends the series`),
        );
      }
      if (onTheEdge) {
        const held = (change: string, at: string): string =>
          `from ${at} a switch holds the state at the edge of the condition for ${change}, so rounding decides how often that is made`;
        found.push(doubt(onTheEdge, held));
      }
      return found;
    },
  };
}
