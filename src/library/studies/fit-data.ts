// A data file as the times and the columns that a model observes.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { fittingOf } from "../../codegen/fitting/likelihood-source.ts";
import { InputError, type Source } from "../../model/error.ts";
import { hasIncrease, type Observation } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import { startOf, startText } from "../../model/time/calendar.ts";
import { timesIn } from "../../read/table/dates.ts";
import { numberIn } from "../../read/table/numbers.ts";
import { cellRefusal, columnNamed, readTable, type DataTable } from "../../read/table/table.ts";
import { DENSITIES, objectionTo } from "../../runtime/likelihood/densities.ts";
import type { FitData } from "../../study/fit/problem.ts";

const valueOf = (x: Expr | undefined): number => (x ? evaluate(x, () => NaN) : NaN);

/** The times in the model's own count. Rows may share a time, unless an `increase` would then be taken over none. */
function timesOf(model: Model, table: DataTable, mayRepeat: boolean): number[] {
  const column = timesIn(table);
  const { startDay } = model;
  if (column.kind === "dates" && startDay === undefined) {
    const hint = "add a line like start: 2020-03-01, with the day of the initial values";
    throw cellRefusal(table, table.rows[0][0], "the times are dates, and the model starts on none", hint);
  }
  const times = column.kind === "dates" ? column.days.map((day) => day - startDay!) : column.times.map(valueOf);
  times.forEach((time, row) => {
    const refusal = (reason: string, hint: string): InputError => cellRefusal(table, table.rows[row][0], reason, hint);
    if (time < startOf(model))
      throw refusal(`this time is before the model's start, ${startText(model)}`, "set start: earlier");
    if (time < times[row - 1]) throw refusal("this time is earlier than the one before", "sort the rows by time");
    if (time === times[row - 1] && !mayRepeat)
      throw refusal("this time is that of the row before", "add the two rows up");
  });
  return times;
}

function valuesOf(table: DataTable, position: number, { column, distribution }: Observation): number[] {
  if (position === 0)
    throw cellRefusal(
      table,
      table.header[0],
      `${column} is the first column, which is the time`,
      "put a column of times before it",
    );
  const values = table.rows.map((row) => {
    const value = valueOf(numberIn(table, row[position]));
    const objection = Number.isNaN(value) ? undefined : objectionTo(value, DENSITIES[distribution]);
    const hint = `${distribution} takes a ${DENSITIES[distribution].takes}; write NA to leave the value out`;
    if (objection) throw cellRefusal(table, row[position], `this value of ${column} ${objection}`, hint);
    return value;
  });
  if (values.every(Number.isNaN)) throw cellRefusal(table, table.header[position], `the column ${column} has no value`);
  return values;
}

export function readFitData(model: Model, source: Source): FitData {
  const { observations } = fittingOf(model);
  const table = readTable(source);
  const ofRises = observations.map(({ args }) => args.some(hasIncrease));
  const times = timesOf(model, table, !ofRises.includes(true));
  const positions = observations.map(({ column, place }) => columnNamed(table, column, place));
  const columns = observations.map((observation, i) => valuesOf(table, positions[i], observation));
  const refusal: FitData["refusal"] = (series, row, reason, hint) =>
    cellRefusal(table, table.rows[row][positions[series]], reason, hint);
  const early = columns.findIndex((values, i) => ofRises[i] && values[0] > 0 && times[0] === startOf(model));
  if (early >= 0) {
    const hint = "start the model one interval earlier, or write NA here";
    throw refusal(early, 0, "this row is at the model's start, where nothing has increased yet", hint);
  }
  return { times, columns, refusal };
}
