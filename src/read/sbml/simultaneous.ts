// Events that may fire at one time. In SBML they all take their values from just before that time, unless they say
// otherwise. A model's changes run in turn, so the first of those at one time must do the work of all.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { sym, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import type { ScheduledChange } from "../../model/time/changes.ts";
import { namesBehind } from "../../model/values.ts";

/** An event at one of the times at which it may fire. */
export interface Firing extends ScheduledChange {
  /** What the parameters must meet for it to fire. */
  readonly conditions: readonly Condition[];
  /** SBML's `useValuesFromTriggerTime`. Without it, an event sees what others at that time have assigned. */
  readonly readsBefore: boolean;
}

interface Known extends Pick<Model, "definitions"> {
  valueOf(name: string): number;
}

/** The firings whose time is written alike. */
interface Moment {
  readonly time: Expr;
  readonly firings: Firing[];
}

/** The formulas grow with the square of the moments that are tied. Past this many, the file's values say which meet. */
const MOST_TIED = 40;

const isFixed = (time: Expr): boolean => symbolsOf(time).length === 0;

function momentsOf(firings: readonly Firing[]): Moment[] {
  const byTime = new Map<string | number, Moment>();
  for (const firing of firings) {
    const { time } = firing;
    const key = isFixed(time) ? evaluate(time, () => NaN) : toText(time);
    const moment = byTime.get(key) ?? { time, firings: [] };
    moment.firings.push(firing);
    byTime.set(key, moment);
  }
  return [...byTime.values()];
}

const assignedBy = (firings: readonly Firing[]): string[] =>
  firings.flatMap(({ assignments }) => [...assignments.keys()]);

function readBy(firings: readonly Firing[], known: Known): Set<string> {
  const formulas = firings.flatMap(({ assignments }) => [...assignments.values()]);
  return namesBehind(known, formulas);
}

/** The moments in groups, such that one which reads what an earlier one assigns, and may meet it, is in its group. */
function tiedGroups(moments: readonly Moment[], known: Known): Map<Moment, Moment[]> {
  const groups = new Map(moments.map((moment) => [moment, [moment]]));
  if (moments.every(({ time }) => isFixed(time))) return groups;
  const assigned = moments.map(({ firings }) => assignedBy(firings));
  const times = moments.map(({ time }) => evaluate(time, known.valueOf));
  const fixed = moments.map(({ time }) => isFixed(time));
  const mayMeet = (i: number, j: number): boolean =>
    moments.length > MOST_TIED ? times[i] === times[j] : !fixed[i] || !fixed[j];
  for (const [j, later] of moments.entries()) {
    const read = readBy(later.firings, known);
    for (let i = 0; i < j; i++) {
      if (!mayMeet(i, j) || !assigned[i].some((name) => read.has(name))) continue;
      const members = new Set([...groups.get(moments[i])!, ...groups.get(later)!]);
      const group = moments.filter((moment) => members.has(moment));
      for (const member of group) groups.set(member, group);
    }
  }
  return groups;
}

/** One change that makes the firings' assignments, each under its conditions. A later one prevails. */
function changeAt(time: Expr, firings: readonly Firing[]): ScheduledChange {
  const assignments = new Map<string, Expr>();
  for (const { conditions, assignments: own } of firings) {
    const condition: Condition = conditions.length === 1 ? conditions[0] : { kind: "and", parts: conditions };
    for (const [name, then] of own) {
      const otherwise = assignments.get(name) ?? sym(name);
      assignments.set(name, conditions.length === 0 ? then : { kind: "if", condition, then, otherwise });
    }
  }
  return { time, assignments };
}

/** A moment's change does nothing where an earlier one of its group meets it, and else acts for the later ones too. */
function changeOf(moment: Moment, group: readonly Moment[]): ScheduledChange {
  const { time } = moment;
  const others = group.filter((other) => other === moment || !isFixed(time) || !isFixed(other.time));
  const position = others.indexOf(moment);
  const compared = (other: Moment, relation: "==" | "!="): Condition => ({
    kind: "comparison",
    relation,
    left: other.time,
    right: time,
  });
  const isFirst = others.slice(0, position).map((earlier) => compared(earlier, "!="));
  const firings = others.slice(position).flatMap((other) => {
    const guards = other === moment ? isFirst : [...isFirst, compared(other, "==")];
    return other.firings.map((firing) => ({ ...firing, conditions: [...guards, ...firing.conditions] }));
  });
  return changeAt(time, firings);
}

/** Changes that, run in turn, do what the firings do, whichever of their times coincide. */
export function inTurn(firings: readonly Firing[], known: Known): ScheduledChange[] {
  const early = firings.filter(({ readsBefore }) => readsBefore);
  const moments = momentsOf(early);
  const groups = tiedGroups(moments, known);
  const together = new Map(moments.map((moment) => [moment.firings[0], changeOf(moment, groups.get(moment)!)]));
  const alone = firings.filter(({ readsBefore }) => !readsBefore);
  const read = readBy(early, known);
  // SBML leaves the order open. That of the file is kept, unless it would spoil a value from before.
  const spoils = assignedBy(alone).some((name) => read.has(name));
  const order = spoils ? [...together.keys(), ...alone] : firings;
  return order.flatMap((firing) =>
    firing.readsBefore ? (together.get(firing) ?? []) : changeAt(firing.time, [firing]),
  );
}
