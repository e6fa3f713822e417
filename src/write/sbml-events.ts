// The changes of a model as events of SBML.
import { evaluate } from "../algebra/trees/evaluate.ts";
import { add, call, div, num, sub, sym, TIME, type Condition, type Expr } from "../algebra/trees/expr.ts";
import { toText } from "../algebra/trees/text.ts";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import {
  changedNames,
  isConditional,
  isScheduled,
  repeats,
  timingOf,
  type ConditionalChange,
  type ScheduledChange,
} from "../model/time/changes.ts";
import { constantValues, namesBehind } from "../model/values.ts";
import { conditionMarkup, mathElement, mathMarkup, xmlList, xmlTag } from "./sbml-markup.ts";

const refusalOf = (model: Model, reason: string): InputError =>
  new InputError(`SBML cannot hold ${reason}`, { place: model.places.changes, file: model.file });

/** The changes, with those at one time made one. SBML leaves the order of such events open. */
function separateChanges(model: Model): ScheduledChange[] {
  const valueOf = constantValues(model);
  const byTime = new Map<string, ScheduledChange>();
  const written = new Map<number | string, Map<string, string>>();
  for (const { time, assignments } of model.changes.filter(isScheduled)) {
    const [text, value] = [toText(time), evaluate(time, valueOf)];
    const moment = Number.isNaN(value) ? text : value;
    const earlier = written.get(moment) ?? new Map<string, string>();
    const clash =
      [...namesBehind(model, assignments.values())].find((name) => earlier.has(name)) ??
      [...assignments.keys()].find((name) => (earlier.get(name) ?? text) !== text);
    if (clash)
      throw refusalOf(model, `two changes at one time of which the second depends on the first, through ${clash}`);
    for (const name of assignments.keys()) earlier.set(name, text);
    written.set(moment, earlier);
    byTime.set(text, { time, assignments: new Map([...(byTime.get(text)?.assignments ?? []), ...assignments]) });
  }
  return [...byTime.values()];
}

/** The condition that turns true at each time of a change. For one that repeats it holds for half of each period. */
function asConditional({ time, period, until, assignments }: ScheduledChange): ConditionalChange {
  const compared = (left: Expr, relation: ">=" | "<" | "<=", right: Expr): Condition => ({
    kind: "comparison",
    relation,
    left,
    right,
  });
  const reached = compared(sym(TIME), ">=", time);
  if (!period) return { condition: reached, countsAtStart: true, assignments };
  const periodsTo = (x: Expr): Expr => div(sub(x, time), period);
  const count = call("floor", periodsTo(sym(TIME)));
  const parts = [
    reached,
    compared(sub(periodsTo(sym(TIME)), count), "<", num(0.5)),
    // A repetition before time 0 is not made, and rounding must not lose the first or the last.
    compared(count, ">=", sub(periodsTo(num(0)), num(1e-9))),
    ...(until ? [compared(count, "<=", add(periodsTo(until), num(1e-9)))] : []),
  ];
  return { condition: { kind: "and", parts }, countsAtStart: true, assignments };
}

function eventOf({
  condition,
  priority,
  countsAtStart,
  readsAtTurn,
  lapses,
  assignments,
}: ConditionalChange): string[] {
  const formula = (name: string, x: Expr | undefined): string[] =>
    x ? xmlTag(name, {}, mathElement(mathMarkup(x))) : [];
  const items = [...assignments].map(([variable, x]) =>
    xmlTag("eventAssignment", { variable }, mathElement(mathMarkup(x))),
  );
  return xmlTag("event", { useValuesFromTriggerTime: readsAtTurn === true }, [
    ...xmlTag(
      "trigger",
      { initialValue: !countsAtStart, persistent: !lapses },
      mathElement(conditionMarkup(condition)),
    ),
    ...formula("priority", priority),
    ...xmlList("listOfEventAssignments", items),
  ]);
}

/** Where changes may meet at times that have no formula, priorities keep their order. */
export function eventsOf(model: Model): string[][] {
  const { changes } = model;
  const [scheduled, conditional] = [changes.filter(isScheduled), changes.filter(isConditional)];
  const changed = changedNames(changes);
  const moved = [...namesBehind(model, scheduled.flatMap(timingOf))].find((name) => changed.has(name));
  if (moved) throw refusalOf(model, `a change whose time depends on ${moved}, which changes too`);
  if (conditional.length === 0 && !changes.some(repeats)) {
    return separateChanges(model).map((change) => eventOf({ ...asConditional(change), readsAtTurn: true }));
  }
  const all = [...scheduled.map(asConditional), ...conditional];
  if (all.length === 1 || all.every(({ priority }) => priority)) return all.map(eventOf);
  if (all.some(({ priority }) => priority))
    throw refusalOf(model, "the order of changes of which only some have a priority");
  return all.map((change, k) => eventOf({ ...change, priority: num(all.length - k) }));
}
