// The lines of a model file that concern time: the start, tables and the heads of changes.
import type { Condition, Expr } from "../algebra/trees/expr.ts";
import { startText, type Calendar } from "../model/time/calendar.ts";
import { CHANGE_FLAGS, isScheduled, type Change } from "../model/time/changes.ts";
import type { TimeTable } from "../model/time/tables.ts";

const NUMBERS_IN_A_LINE = 10;

export const startLines = (model: Calendar): string[] =>
  model.start === undefined && model.startDay === undefined ? [] : [`start: ${startText(model)}`];

/** A table in the line, so that the file needs no other. */
export function tableText({ shape, times, values }: TimeTable): string {
  const listed = (numbers: readonly number[]): string =>
    numbers
      .map((x, k) => (k > 0 && k % NUMBERS_IN_A_LINE === 0 ? `\n    ${x}` : ` ${x}`))
      .join(",")
      .trim();
  return `${shape}([${listed(times)}],${times.length > NUMBERS_IN_A_LINE ? "\n  " : ""} [${listed(values)}])`;
}

/** What stands before the colon of a change. */
export function headOfChange(change: Change, formula: (x: Expr) => string, test: (x: Condition) => string): string {
  if (isScheduled(change)) {
    const { time, period, until } = change;
    if (!period) return `at t = ${formula(time)}`;
    return `every ${formula(period)} from t = ${formula(time)}${until ? ` until ${formula(until)}` : ""}`;
  }
  const { condition, wait, priority } = change;
  const flags = Object.entries(CHANGE_FLAGS).filter(([flag]) => change[flag as keyof typeof CHANGE_FLAGS]);
  return [
    `when ${test(condition)}`,
    ...(wait ? [`after ${formula(wait)}`] : []),
    ...(priority ? [`priority ${formula(priority)}`] : []),
    ...flags.map(([, words]) => words),
  ].join(", ");
}
