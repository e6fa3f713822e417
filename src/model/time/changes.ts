// The changes of a model: at a time, at repeating times, and on a condition.
import type { Condition, Expr } from "../../algebra/trees/expr.ts";
import { comparedIn, mapCondition } from "../../algebra/trees/walk.ts";

interface Assigning {
  /** Parameters and states take new values, all computed from those just before. */
  readonly assignments: ReadonlyMap<string, Expr>;
}

/** `at t = time: …`, or `every period from t = time until last: …`. The times are formulas of parameters. */
export interface ScheduledChange extends Assigning {
  readonly time: Expr;
  readonly period?: Expr;
  /** The last time at which it may repeat. */
  readonly until?: Expr;
}

/** `when condition: …`, each time that the condition turns true. The options are those of an event in SBML. */
export interface ConditionalChange extends Assigning {
  readonly condition: Condition;
  /** The time from the turn to the change. */
  readonly wait?: Expr;
  /** Of those that are due at one time the highest goes first, and any without a priority last. */
  readonly priority?: Expr;
  /** Whether a condition that holds at the start counts as having turned true. */
  readonly countsAtStart?: boolean;
  /** Whether the new values are computed as the condition turns, and not as the change is made. */
  readonly readsAtTurn?: boolean;
  /** Whether the change is dropped if the condition fails before it is made. */
  readonly lapses?: boolean;
}

/** The words for those options, in a model file and in a document. */
export const CHANGE_FLAGS = {
  countsAtStart: "also at the start",
  readsAtTurn: "with the values of that moment",
  lapses: "if still true",
} as const;

export type Change = ScheduledChange | ConditionalChange;

export const isScheduled = (change: Change): change is ScheduledChange => "time" in change;
export const isConditional = (change: Change): change is ConditionalChange => "condition" in change;
export const repeats = (change: Change): boolean => isScheduled(change) && change.period !== undefined;

/** The formulas that say when a change is made. */
export function timingOf(change: Change): Expr[] {
  const formulas = isScheduled(change)
    ? [change.time, change.period, change.until]
    : [...comparedIn(change.condition), change.wait, change.priority];
  return formulas.filter((x) => x !== undefined);
}

export const formulasOfChange = (change: Change): Expr[] => [...timingOf(change), ...change.assignments.values()];

/** The change with `map` applied to each of its formulas. */
export function mapChange(change: Change, map: (x: Expr) => Expr): Change {
  const assignments = new Map([...change.assignments].map(([name, x]) => [name, map(x)]));
  if (isScheduled(change)) {
    const { time, period, until } = change;
    return { time: map(time), period: period && map(period), until: until && map(until), assignments };
  }
  const { condition, wait, priority } = change;
  const timing = {
    condition: mapCondition(condition, map),
    wait: wait && map(wait),
    priority: priority && map(priority),
  };
  return { ...change, ...timing, assignments };
}

/** The states and parameters that the changes assign to. */
export const changedNames = (changes: readonly Change[]): Set<string> =>
  new Set(changes.flatMap(({ assignments }) => [...assignments.keys()]));
