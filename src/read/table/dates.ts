// Dates, as whole days from 1 January 1970, and the column of times of a data file.
import type { Expr } from "../../algebra/trees/expr.ts";
import { holdsNumber, requiredNumber } from "./numbers.ts";
import { cellRefusal, countsRows, isMissing, type Cell, type DataTable } from "./table.ts";

const DAY_MILLISECONDS = 86_400_000;
const MONTHS = "january february march april may june july august september october november december".split(" ");
const MIDNIGHT = /[T\s]+(0?0:00(:00(\.0+)?)?\s?(Z|UTC|\+00:?00)?|12:00(:00)?\s?AM)$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])\s?(\d\d?)\2\s?(\d{4})$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)\.?[-\s]?(?<month>[a-z]{3,9})\.?,?[-\s]?(?<year>\d{4})$/i;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,9})\.?\s(?<day>\d\d?),?\s(?<year>\d{4})$/i;

/** The day's number, if the calendar has that day. */
function dayNumber(year: number, month: number, day: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / DAY_MILLISECONDS : undefined;
}

/** The day that a text such as 2020-03-01 names, if it is a date of that form. */
export function isoDay(text: string): number | undefined {
  const [, year, , month, day] = YEAR_FIRST.exec(text) ?? [];
  return year === undefined ? undefined : dayNumber(Number(year), Number(month), Number(day));
}

/** The day that a text names with the day before the month, and with the month before the day. */
function readingsOf(written: string): { dayFirst?: number; monthFirst?: number } {
  const text = written.replace(MIDNIGHT, "");
  const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year !== undefined) {
    const dayFirst = dayNumber(Number(year), Number(second), Number(first));
    // No country writes the month first with points.
    return { dayFirst, monthFirst: mark === "." ? dayFirst : dayNumber(Number(year), Number(first), Number(second)) };
  }
  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  const month = named ? MONTHS.findIndex((name) => name.startsWith(named.month.toLowerCase())) + 1 : 0;
  const day = named ? dayNumber(Number(named.year), month, Number(named.day)) : isoDay(text);
  return { dayFirst: day, monthFirst: day };
}

/** The days that cells name. 03/04/2020 is read only where another of the cells shows which number is the month. */
function daysIn(table: DataTable, cells: readonly Cell[]): number[] {
  const hint = "write dates as 2020-03-31";
  const readings = cells.map(({ text }) => readingsOf(text));
  const unread = readings.findIndex(({ dayFirst, monthFirst }) => (dayFirst ?? monthFirst) === undefined);
  if (unread >= 0) {
    const cell = cells[unread];
    const reason = isMissing(cell) ? "this row has no date" : `${cell.text} is not a day, with a year of four digits`;
    throw cellRefusal(table, cell, reason, hint);
  }
  const notDayFirst = readings.findIndex(({ dayFirst }) => dayFirst === undefined);
  const notMonthFirst = readings.findIndex(({ monthFirst }) => monthFirst === undefined);
  if (notDayFirst >= 0 && notMonthFirst >= 0) {
    const reason = `${cells[notDayFirst].text} has the month first, but row ${cells[notMonthFirst].row} has the day first`;
    throw cellRefusal(table, cells[notDayFirst], reason, hint);
  }
  const doubtful = readings.findIndex(({ dayFirst, monthFirst }) => dayFirst !== monthFirst);
  if (notDayFirst < 0 && notMonthFirst < 0 && doubtful >= 0) {
    const reason = `${cells[doubtful].text} is ambiguous: no row shows whether the day or the month comes first`;
    throw cellRefusal(table, cells[doubtful], reason, hint);
  }
  return readings.map(({ dayFirst, monthFirst }) => (notDayFirst < 0 ? dayFirst : monthFirst) ?? NaN);
}

/** A column of times, with one for each row of the table, in the file's order. */
export type TimeColumn =
  | { readonly kind: "numbers"; readonly times: readonly Expr[] }
  | { readonly kind: "dates"; readonly days: readonly number[] };

/** The times in a column, by default the first. A row without one is refused. */
export function timesIn(table: DataTable, column = 0): TimeColumn {
  const cells = table.rows.map((row) => row[column]);
  if (table.header.length > 2 && countsRows(table, column)) {
    const hint = "call it t if it is the time, and otherwise delete it";
    throw cellRefusal(table, table.header[column], "the first column has no name, and only counts the rows", hint);
  }
  const first = cells.find((cell) => !isMissing(cell));
  if (first && !holdsNumber(first)) return { kind: "dates", days: daysIn(table, cells) };
  return { kind: "numbers", times: cells.map((cell) => requiredNumber(table, cell, "the time")) };
}
