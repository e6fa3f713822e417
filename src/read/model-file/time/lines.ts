// What the reading of a model file needs of its lines on time.
import { num, ONE, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import type { Place } from "../../../model/error.ts";
import type { Spec } from "../../../model/spec.ts";
import { startOf, type Calendar } from "../../../model/time/calendar.ts";
import { holdsDelay } from "../../../model/time/delays.ts";
import { tableValue, type TimeTable } from "../../../model/time/tables.ts";
import { readCondition, readFormula, type FormulaOptions } from "../../formula/formula.ts";
import { refusal, textOf } from "../../places.ts";
import type { TableReader } from "../../table/data-files.ts";
import type { Declarations } from "../declarations.ts";
import { isDirective, type ModelLine } from "../statements.ts";
import { formulaPlaces } from "./moments.ts";
import { namesTakenEarlier, readCalendar, tableShapeAt, usesTimeLines, varyingNames } from "./setting.ts";
import { readTimeTable } from "./tables.ts";

interface Reading {
  readonly table: TableReader;
  readonly formulaOptions: FormulaOptions;
  readonly warnings: string[];
}

export class TimeLines {
  readonly calendar: Calendar;
  /** To be added to those of every formula of the model. */
  readonly formulaOptions: Pick<FormulaOptions, "delayable" | "startDay">;
  private readonly tables = new Map<string, TimeTable>();
  private readonly formulas = new Map<Place, Expr>();

  constructor(
    private readonly statements: readonly ModelLine[],
    private readonly declared: Declarations,
    private readonly context: Reading,
  ) {
    this.calendar = readCalendar(statements);
    this.formulaOptions = { delayable: this.delayable(), startDay: this.calendar.startDay };
    const options = { ...context.formulaOptions, ...this.formulaOptions };
    const read = (place: Place): Expr => readFormula(place, options);
    for (const assignment of declared.values.values()) {
      const table = readTimeTable(assignment, { ...this.calendar, table: context.table, read });
      if (!table) continue;
      const range = declared.ranges.get(assignment.name);
      if (range) throw refusal(`${range.name} comes from a table, and cannot have a range`, range.place);
      if ("shape" in table) this.tables.set(assignment.name, table);
      this.formulas.set(assignment.right, "shape" in table ? num(tableValue(table, startOf(this.calendar))) : table);
    }
    for (const { time } of declared.blocks) {
      if (!time?.condition) continue;
      const condition = readCondition(time.condition, options);
      this.formulas.set(time.condition, { kind: "if", condition, then: ONE, otherwise: ZERO });
    }
    this.warnOfFirstFormat();
  }

  /** What stands for a table or for the condition of a change. A table of numbers has its value at the start. */
  formulaAt(place: Place): Expr | undefined {
    return this.formulas.get(place);
  }

  /** The spec's fields, given all its formulas. */
  fields(formulas: readonly Expr[]): Pick<Spec, "start" | "startDay" | "tables" | "delays"> {
    const hasDelays = this.formulaOptions.delayable !== undefined && formulas.some(holdsDelay);
    const history = this.statements.find(({ kind }) => kind === "history");
    if (history && !hasDelays) this.warn("the model has no delay, so this history is not used", history.keyword);
    return {
      ...this.calendar,
      ...(this.tables.size > 0 && { tables: this.tables }),
      ...(hasDelays && { delays: new Map() }),
    };
  }

  private warn(reason: string, place: Place, hint?: string): void {
    this.context.warnings.push(refusal(reason, place, hint).message);
  }

  /** In format 1, `x(t - 5)` is a product unless x is a state, and a file that format 1 reads keeps that meaning. */
  private delayable(): Set<string> | undefined {
    const { statements, declared } = this;
    const lines = statements.filter(({ kind }) => !isDirective(kind) && kind !== "title" && kind !== "note");
    const taken = namesTakenEarlier(lines.map(({ body }) => body));
    const states = new Set(this.context.formulaOptions.states);
    if (taken.size === 0) return states;
    const values = [...declared.values.values()];
    const changed = declared.blocks.flatMap(({ time, assignments }) =>
      time ? assignments.map(({ name }) => name) : [],
    );
    const varying = varyingNames([...states, ...changed], values);
    const isFormat2 =
      usesTimeLines(statements) ||
      values.some(({ right }) => tableShapeAt(right)) ||
      [...taken].some((name) => states.has(name));
    if (isFormat2) return varying;
    for (const { name, place } of values.filter(({ name }) => taken.has(name) && varying.has(name))) {
      this.warn(
        `${name}(t - …) is read as a product`,
        place,
        `for a delay add the line format: 2, and otherwise write ${name}*(…)`,
      );
    }
    return states;
  }

  /** Format 1 reads a date as a subtraction, and any words as the name of a scenario. */
  private warnOfFirstFormat(): void {
    for (const { time, scenario, keyword } of this.declared.blocks) {
      const date = formulaPlaces(time ?? {}).find((place) => /\d{4}-\d\d-\d\d/.test(textOf(place)));
      if (date && this.calendar.startDay === undefined) {
        const [reason, hint] = ["this model has no dates", "add a line such as start: 2020-03-01"];
        if (usesTimeLines(this.statements)) throw refusal(reason, date, hint);
        this.warn(`${reason}, so this is read as a subtraction`, date, hint);
      }
      if (!time && /\s(when\s.*[<>]|every\s.*\sfrom\s)/.test(scenario ?? "")) {
        this.warn(
          `the scenario is called "${scenario}", and acts from the start`,
          keyword,
          "for a change, put the name alone in quotes",
        );
      }
    }
  }
}
