// `steps(…)` and `linear(…)`, from a file or from two lists.
import { evaluate } from "../../../algebra/trees/evaluate.ts";
import { num, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import type { InputError, Place } from "../../../model/error.ts";
import type { Calendar } from "../../../model/time/calendar.ts";
import { piecewiseFormula, type TimeTable } from "../../../model/time/tables.ts";
import { decimalComma } from "../../formula/grammar.ts";
import { placeIn, refusal, splitAt, textOf } from "../../places.ts";
import { quotedText, type TableReader } from "../../table/data-files.ts";
import { timesIn } from "../../table/dates.ts";
import { requiredNumber } from "../../table/numbers.ts";
import { cellRefusal, columnNamed } from "../../table/table.ts";
import type { WrittenAssignment } from "../assignments.ts";
import { tableShapeAt } from "./setting.ts";
import { pastLimit } from "../../../model/limits.ts";

export interface TableContext extends Calendar {
  readonly table: TableReader;
  readonly read: (place: Place) => Expr;
}

interface Row {
  readonly time: number;
  readonly value: number;
  readonly refuse: (reason: string, hint?: string) => InputError;
}

const numberOf = (x: Expr): number => evaluate(x, () => NaN);
const inside = ({ source, span }: Place, opening = 1): Place => placeIn(source, span.start + opening, span.end - 1);

/** The rows in the order of their times. A row that only repeats another is left out. */
function tableOf(shape: TimeTable["shape"], given: readonly Row[]): TimeTable {
  const rows: Row[] = [];
  for (const row of given.toSorted((a, b) => a.time - b.time)) {
    if (!Number.isFinite(row.time + row.value)) throw row.refuse("a table holds finite numbers");
    const last = rows.at(-1);
    if (last?.time !== row.time) rows.push(row);
    else if (last.value !== row.value)
      throw row.refuse("this time comes twice, with different values", "keep one row for each time");
  }
  return { shape, times: rows.map(({ time }) => time), values: rows.map(({ value }) => value) };
}

/** The column may go unnamed where it is the only one, or is called as the rate is. */
function rowsOfFile(name: string, [file, heading]: readonly Place[], context: TableContext): Row[] {
  const table = context.table(file);
  if (table.rows.length === 0) throw refusal(`${table.source.name} has no rows`, file);
  if (!heading && name.includes("[") && table.rows[0].length > 2) {
    throw refusal(
      "a table gives one rate",
      file,
      'name a column for each label, as in u[young](t) = steps("file.csv", young)',
    );
  }
  const wanted = heading ? (quotedText(heading) ?? textOf(heading)) : name;
  const column = !heading && table.rows[0].length === 2 ? 1 : columnNamed(table, wanted, heading ?? file);
  if (column === 0) throw refusal(`${wanted} is the first column, which holds the times`, heading ?? file);
  const found = timesIn(table);
  const { startDay = NaN } = context;
  if (found.kind === "dates" && Number.isNaN(startDay)) {
    throw cellRefusal(
      table,
      table.rows[0][0],
      "this table has dates, and the model has none",
      "add a line such as start: 2020-03-01",
    );
  }
  const times = found.kind === "dates" ? found.days.map((day) => day - startDay) : found.times.map(numberOf);
  return table.rows.map((cells, k) => ({
    time: times[k],
    value: numberOf(requiredNumber(table, cells[column], `the value of ${name}`)),
    refuse: (reason, hint) => cellRefusal(table, cells[0], reason, hint),
  }));
}

/** Each row of such a formula is a switch of its own. */
const MOST_ROWS_IN_A_FORMULA = 1_000;

/** A table of numbers as a formula of time. */
export function asFormula({ shape, times, values }: TimeTable, place: Place): Expr {
  if (times.length <= MOST_ROWS_IN_A_FORMULA) return piecewiseFormula(shape, times.map(num), values.map(num));
  const hint = "give the table a line of its own, as in u2(t) = …, and write u = u2 here";
  throw pastLimit("this table is too long for a scenario", MOST_ROWS_IN_A_FORMULA, "rows", { place, hint });
}

function fromLists(shape: TimeTable["shape"], lists: readonly Place[], { read }: TableContext): TimeTable | Expr {
  const entries = lists.map((list) => splitAt(inside(list), ","));
  if (entries[0].length !== entries[1].length) {
    const reason = `there are ${entries[0].length} times and ${entries[1].length} values`;
    throw decimalComma(lists[1]) ?? refusal(reason, lists[1], "give one value for each time");
  }
  const [times, values] = entries.map((places) => places.map(read));
  let latest = -Infinity;
  for (const [k, time] of times.map(numberOf).entries()) {
    if (time <= latest) throw refusal("the times of a table must ascend", entries[0][k]);
    if (!Number.isNaN(time)) latest = time;
  }
  if ([...times, ...values].some((x) => symbolsOf(x).length > 0)) return piecewiseFormula(shape, times, values);
  const rows = times.map((time, k): Row => {
    return { time: numberOf(time), value: numberOf(values[k]), refuse: (reason) => refusal(reason, entries[1][k]) };
  });
  return tableOf(shape, rows);
}

/** The table on the right of an assignment, if one stands there. Lists that hold names give a formula of time. */
export function readTimeTable({ name, right }: WrittenAssignment, context: TableContext): TimeTable | Expr | undefined {
  const written = tableShapeAt(right);
  if (!written) return undefined;
  const shape = written === "steps" ? "steps" : "linear";
  const text = textOf(right);
  const args = splitAt(inside(right, text.indexOf("(") + 1), ",");
  const isList = (place: Place): boolean => /^\[[^]*\]$/.test(textOf(place));
  const isHeading = (place: Place): boolean => quotedText(place) !== undefined || !/[()]/.test(textOf(place));
  if (text.endsWith(")") && args.length === 2 && args.every(isList)) return fromLists(shape, args, context);
  if (text.endsWith(")") && args.length <= 2 && args.every(isHeading))
    return tableOf(shape, rowsOfFile(name, args, context));
  const hint = `write u(t) = ${shape}("file.csv", column) or ${shape}([times], [values]), and use u in other formulas`;
  throw refusal("a table stands alone on the right side, with two arguments", right, hint);
}
