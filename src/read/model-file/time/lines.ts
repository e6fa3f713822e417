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
import { namesTakenEarlier, readCalendar, tableShapeAt, hasLaterLines, varyingNames } from "./setting.ts";
import { asFormula, readTimeTable } from "./tables.ts";
import { withLatexDelays } from "./latex-delays.ts";

interface Reading {
  readonly table: TableReader;
  readonly formulaOptions: FormulaOptions;
  readonly latex: (place: Place) => Expr;
  readonly warnings: string[];
}

export class TimeLines {
  readonly calendar: Calendar;
  /** To be added to those of every formula of the model. */
  readonly formulaOptions: Pick<FormulaOptions, "delayable" | "startDay" | "latex">;
  private readonly isFormat2: boolean;
  private readonly tables = new Map<string, TimeTable>();
  private readonly formulas = new Map<Place, Expr>();

  constructor(
    private readonly statements: readonly ModelLine[],
    private readonly declared: Declarations,
    private readonly context: Reading,
  ) {
    this.calendar = readCalendar(statements);
    const { names, isFormat2 } = this.delayable();
    this.isFormat2 = isFormat2;
    this.formulaOptions = { delayable: names, startDay: this.calendar.startDay, latex: (place) => this.latex(place) };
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
    for (const { time, assignments } of declared.blocks) {
      // A scenario gives formulas, so its table is a choice among the rows.
      for (const assignment of time ? [] : assignments) {
        const table = readTimeTable(assignment, { ...this.calendar, table: context.table, read });
        if (table) this.formulas.set(assignment.right, "shape" in table ? asFormula(table, assignment.right) : table);
      }
      if (!time?.condition) continue;
      const condition = readCondition(time.condition, options);
      this.formulas.set(time.condition, { kind: "if", condition, then: ONE, otherwise: ZERO });
    }
    this.warnOfFirstFormat();
    this.warnOfTimesOutside();
  }

  /** A formula in LaTeX. Format 1 reads a delay there as a product. */
  latex(place: Place): Expr {
    return withLatexDelays(this.context.latex(place), place.source.text, ({ name, span = place.span }) => {
      const isDelayable = this.formulaOptions.delayable?.has(name) ?? false;
      if (isDelayable && !this.isFormat2) this.warnOfProduct(name, { source: place.source, span });
      return isDelayable && this.isFormat2;
    });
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
  private delayable(): { names: Set<string>; isFormat2: boolean } {
    const { statements, declared } = this;
    const lines = statements.filter(({ kind }) => !isDirective(kind) && kind !== "title" && kind !== "note");
    const taken = namesTakenEarlier(lines.map(({ body }) => body));
    const states = new Set(this.context.formulaOptions.states);
    const values = [...declared.values.values()];
    const isFormat2 =
      hasLaterLines(statements) ||
      values.some(({ right }) => tableShapeAt(right)) ||
      [...taken].some((name) => states.has(name));
    const hasLatex = statements[0]?.body.source.text.includes("$");
    if (taken.size === 0 && !hasLatex) return { names: states, isFormat2 };
    const changed = declared.blocks.flatMap(({ time, assignments }) =>
      time ? assignments.map(({ name }) => name) : [],
    );
    const varying = varyingNames([...states, ...changed], values);
    if (isFormat2) return { names: varying, isFormat2 };
    for (const { name, place } of values.filter(({ name }) => taken.has(name) && varying.has(name))) {
      this.warnOfProduct(name, place);
    }
    return { names: states, isFormat2 };
  }

  private warnOfProduct(name: string, place: Place): void {
    this.warn(
      `${name}(t - …) is read as a product`,
      place,
      `for a delay add the line format: 2, and otherwise write ${name}*(…)`,
    );
  }

  /** With `start: 1980`, a change at t = 30 was likely meant for 2010. */
  private warnOfTimesOutside(): void {
    const { start } = this.calendar;
    for (const { times = [], period, until } of this.declared.blocks.flatMap(({ time }) => time ?? [])) {
      const early = start !== undefined && !period && times.find((time) => Number(textOf(time)) < start);
      if (early) this.warn(`this time lies before the start, ${start}, so the change is made at the start`, early);
      const first = Math.max(start ?? 0, times.length > 0 ? Number(textOf(times[0])) : 0);
      if (until && Number(textOf(until)) < first)
        this.warn("this last time comes before the first, so the change is never made", until);
    }
  }

  /** Format 1 reads a date as a subtraction, and any words as the name of a scenario. */
  private warnOfFirstFormat(): void {
    for (const { time, scenario, keyword } of this.declared.blocks) {
      const date = formulaPlaces(time ?? {}).find((place) => /\d{4}-\d\d-\d\d/.test(textOf(place)));
      if (date && this.calendar.startDay === undefined) {
        const [reason, hint] = ["this model has no dates", "add a line such as start: 2020-03-01"];
        if (hasLaterLines(this.statements)) throw refusal(reason, date, hint);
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
