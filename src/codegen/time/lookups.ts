// The calls by which generated code reads a table or the past. They stand only in a graph, and never in a model.
import { add, call, mul, num, sub, type Expr } from "../../algebra/trees/expr.ts";
import type { TimeTable } from "../../model/time/tables.ts";

/**
 * Constant data of a graph, by its place k in the graph's list. `entry<k>(row)` reads an entry, from 0. A column of
 * times repeats its first and its last, and `row<k>(x)` counts the times between those two that are at most x.
 */
export type TableColumn = readonly number[];

const LOOKUP = /^(entry|row)(\d+)$/;

/** What a call by this name reads, if it reads a column. */
export function lookupNamed(name: string): { kind: "entry" | "row"; column: number } | undefined {
  const [, kind, column] = LOOKUP.exec(name) ?? [];
  return kind === "entry" || kind === "row" ? { kind, column: Number(column) } : undefined;
}

export const entryOf = (column: number, row: Expr): Expr => call(`entry${column}`, row);

/** The value of a table at time `t`. Its columns are added to `columns`. */
export function tableFormula({ shape, times, values }: TimeTable, t: Expr, columns: TableColumn[]): Expr {
  const place = (column: TableColumn): number => columns.push(column) - 1;
  const ofTimes = place([times[0], ...times, times[times.length - 1]]);
  const row = call(`row${ofTimes}`, t);
  const value = entryOf(place([values[0], ...values]), row);
  if (shape === "steps") return value;
  const slopes = times.slice(1).map((time, k) => (values[k + 1] - values[k]) / (time - times[k]));
  return add(value, mul(entryOf(place([0, ...slopes, 0]), row), sub(t, entryOf(ofTimes, row))));
}

/**
 * The value at an earlier `time` of a state, or of a parameter that changes, or its derivative of some `order` there.
 * `source` is the state's index, or the number of states plus the parameter's.
 */
export const pastValue = (source: number, time: Expr, order = 0): Expr => call("past", num(source), time, num(order));

/** The parts of a `pastValue`. */
export function partsOfPast(x: Expr): { source: number; time: Expr; order: number } | undefined {
  if (x.kind !== "call" || x.name !== "past") return undefined;
  const [source, time, order] = x.args;
  if (source.kind !== "number" || order.kind !== "number") return undefined;
  return { source: source.value.toNumber(), time, order: order.value.toNumber() };
}

/** Whether a call is constant between its jumps: floor, ceil, or the row of a table. */
export const isStaircase = (name: string): boolean =>
  name === "floor" || name === "ceil" || lookupNamed(name)?.kind === "row";
