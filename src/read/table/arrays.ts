// Labels, vectors and matrices from a data file. Entries are matched by label, and never by their order.
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import { findLabel, labelKey, elementLabels, listLabels, nameParts, typedLabel } from "../../model/indices/labels.ts";
import type { DataOrigin, IndexSet } from "../../model/indices/notation.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { didYouMean, listNames } from "../../model/names.ts";
import { holdsNumber, requiredNumber } from "./numbers.ts";
import { cellRefusal, columnNamed, findColumn, type Cell, type DataTable } from "./table.ts";

/** A column as a line of the model names it. */
export interface NamedColumn {
  readonly name: string;
  readonly place: Place;
}

export interface ArrayRequest {
  readonly family: string;
  /** For each index of the line, its one name and its labels. */
  readonly axes: readonly IndexSet[];
  readonly column?: NamedColumn;
  /** Where the model asks for it. */
  readonly place: Place;
}

/** The values, with the last index running fastest, and how the file was read. */
export type DataArray = { readonly values: readonly Expr[] } & Omit<DataOrigin, "family" | "target" | "file">;

const MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
/** What a spreadsheet makes of the age groups 5-9 and 10-14. */
const TURNED_DATE = new RegExp(String.raw`^(\d\d?[-. ]+(${MONTH})|(${MONTH})[-. ]+\d\d)$`, "i");
const TOTAL = /^((grand )?totals?|all( ages)?|sum)$/i;

function checkLabel(table: DataTable, cell: Cell): void {
  if (cell.text === "") throw cellRefusal(table, cell, "this row has no label");
  if (TURNED_DATE.test(cell.text)) {
    const hint = "a spreadsheet does that to labels such as 5-9; format the column as text, and type them again";
    throw cellRefusal(table, cell, `the label ${cell.text} has been turned into a date`, hint);
  }
}

/** The labels in a column, by default the first, each once and in the file's order. */
export function labelsIn(table: DataTable, column?: NamedColumn): string[] {
  const at = column ? columnNamed(table, column.name, column.place) : 0;
  const cells = table.rows.map((row) => row[at]);
  const [top] = table.header;
  const mayNameColumn = (cell: Cell): boolean =>
    !holdsNumber(cell) ||
    /^(19|20)\d\d$/.test(cell.text) ||
    cells.some(({ text }) => labelKey(text) === labelKey(cell.text));
  const isGridOfNumbers =
    top?.text === "" || (table.header.slice(1).every((cell, i) => cell.text === `${i + 1}`) && table.header.length > 2);
  if (!column && top && !isGridOfNumbers && !table.header.slice(1).every(mayNameColumn)) {
    throw cellRefusal(table, top, "the first row must name the columns", "add a row such as group,N above it");
  }
  for (const cell of cells) checkLabel(table, cell);
  const total = cells.find(({ text }) => TOTAL.test(text));
  if (total && cells.length > 1) {
    throw cellRefusal(table, total, `${total.text} would be a group of its own`, "delete this row, or rename it");
  }
  const odd = cells.find(({ text }) => /["“”„\n]/.test(text) || text.length > LIMITS.nameLength);
  if (odd)
    throw cellRefusal(table, odd, `a label has one line, no quotes, and at most ${LIMITS.nameLength} characters`);
  return [...new Set(cells.map(({ text }) => text))];
}

/** The position of the label in a cell. A header may also have it as R respells it: X0.4 for 0-4, or V1 for 1. */
function positionIfAny(axis: IndexSet, { text }: Cell): number | undefined {
  const position = findLabel(axis, text);
  const respelt =
    position === undefined && /^[XV]\d/.test(text) && text.slice(1).replace(/\.+$/, "").replace(/\.+/g, "_");
  const guess = respelt ? nameParts(axis).indexOf(respelt) : -1;
  return guess >= 0 ? guess : position;
}

class ArrayReader {
  constructor(
    private readonly table: DataTable,
    private readonly request: ArrayRequest,
  ) {}

  private refusal(reason: string, hint?: string): InputError {
    return new InputError(reason, { place: this.request.place, hint });
  }

  private position(axis: IndexSet, cell: Cell): number {
    const position = positionIfAny(axis, cell);
    if (position !== undefined) return position;
    checkLabel(this.table, cell);
    const hint = didYouMean(cell.text, axis.labels) ?? `${axis.names[0]} runs over ${listLabels(axis)}`;
    throw cellRefusal(this.table, cell, `${cell.text} is not a label of the index ${axis.names[0]}`, hint);
  }

  /** For each label of an axis, the number of the one cell that has it. */
  private order(axis: IndexSet, cells: readonly Cell[], what: "row" | "column"): number[] {
    const order = new Array<number>(axis.labels.length).fill(-1);
    for (const [i, cell] of cells.entries()) {
      const position = this.position(axis, cell);
      if (order[position] >= 0) throw cellRefusal(this.table, cell, `this is a second ${what} for ${cell.text}`);
      order[position] = i;
    }
    const lacking = axis.labels.filter((_, position) => order[position] < 0);
    if (lacking.length === 0) return order;
    throw this.refusal(`${this.table.source.name} has no ${what} for ${listNames(lacking.map(typedLabel))}`);
  }

  private value(cell: Cell, offset: number): Expr {
    const { family } = this.request;
    if (holdsNumber(cell)) return requiredNumber(this.table, cell, family);
    return requiredNumber(this.table, cell, `${family}[${elementLabels(this.request, offset).join(", ")}]`);
  }

  private valueColumn(keys: readonly number[]): number {
    const { table, request } = this;
    if (request.column) return columnNamed(table, request.column.name, request.column.place);
    const others = [...table.rows[0].keys()].filter((i) => !keys.includes(i));
    const column = others.length === 1 ? others[0] : findColumn(table, request.family);
    if (column !== undefined) return column;
    if (others.length === 0) throw this.refusal(`${table.source.name} has no column of values after its labels`);
    const names = others.map((i) => table.header[i]?.text ?? `number ${i + 1}`);
    throw this.refusal(
      `name the column to read: ${table.source.name} has ${listNames(names)}`,
      'write read("file.csv", column)',
    );
  }

  private fits(axis: IndexSet, cells: readonly Cell[]): boolean {
    return cells.every((cell) => positionIfAny(axis, cell) !== undefined);
  }

  private cellsOf(column: number): Cell[] {
    return this.table.rows.map((row) => row[column]);
  }

  column(): DataArray {
    const { table, request } = this;
    const [axis] = request.axes;
    const wanted = request.column && columnNamed(table, request.column.name, request.column.place);
    // The labels are in the first column, unless only a later one has them.
    const key = [...table.rows[0].keys()].find((i) => i !== wanted && this.fits(axis, this.cellsOf(i))) ?? 0;
    const isKey = key === 0 || !this.cellsOf(key).some(holdsNumber);
    const order = this.order(axis, this.cellsOf(isKey ? key : 0), "row");
    const column = this.valueColumn([isKey ? key : 0]);
    const values = order.map((row, offset) => this.value(table.rows[row][column], offset));
    return { values, layout: "column", indices: axis.names, columns: [] };
  }

  /** Whether the header names the labels of an index, as that of a grid does. */
  get isGrid(): boolean {
    const { table, request } = this;
    if (request.axes.length !== 2 || request.column) return false;
    const heads = table.header.slice(1);
    const namesLabels = heads.some((cell) => request.axes.some((axis) => positionIfAny(axis, cell) !== undefined));
    const secondHasLabels = heads.length > 1 && request.axes.some((axis) => this.fits(axis, this.cellsOf(1)));
    if (heads.length > 0 && request.axes.some((axis) => this.fits(axis, heads))) return true;
    return !secondHasLabels && (namesLabels || table.rows[0].length !== 3);
  }

  grid(): DataArray {
    const { table, request } = this;
    const [first, second] = request.axes;
    if (table.header.length === 0) {
      const hint =
        "add a first row and a first column of labels, or write the numbers in the model as [[1, 2], [3, 4]]";
      throw cellRefusal(table, table.rows[0][0], "this grid has no labels to match", hint);
    }
    const [heads, sides] = [table.header.slice(1), this.cellsOf(0)];
    const isStraight = this.fits(first, sides) && this.fits(second, heads);
    const isTurned = !isStraight && this.fits(second, sides) && this.fits(first, heads);
    const [down, across] = isTurned ? [second, first] : [first, second];
    const [rows, columns] = [this.order(down, sides, "row"), this.order(across, heads, "column")];
    const values = first.labels.flatMap((_, i) =>
      second.labels.map((_, j) => {
        const [row, column] = isTurned ? [rows[j], columns[i]] : [rows[i], columns[j]];
        return this.value(table.rows[row][column + 1], i * second.labels.length + j);
      }),
    );
    return { values, layout: "grid", indices: [...down.names, ...across.names], columns: [] };
  }

  /** The column of each index: the one with its name if all have one, and else the first free one with its labels. */
  private keyColumns(): number[] {
    const { table, request } = this;
    const heads = table.header.map(({ text }) => labelKey(text));
    const named = request.axes.map(({ names }) => heads.indexOf(labelKey(names[0])));
    if (!named.includes(-1) && new Set(named).size === named.length) return named;
    const free = [...request.axes.keys()];
    return request.axes.map((axis) => {
      const fitting = free.findIndex((column) => this.fits(axis, this.cellsOf(column)));
      return free.splice(Math.max(0, fitting), 1)[0];
    });
  }

  long(): DataArray {
    const { table, request } = this;
    const { axes } = request;
    if (table.rows[0].length <= axes.length) {
      throw this.refusal(
        `${table.source.name} needs a column for each of the ${axes.length} indices, and one of values`,
      );
    }
    const keys = this.keyColumns();
    const offsets = table.rows.map((row) =>
      axes.reduce((sum, axis, k) => sum * axis.labels.length + this.position(axis, row[keys[k]]), 0),
    );
    const column = this.valueColumn(keys);
    const values = new Array<Expr>(axes.reduce((count, { labels }) => count * labels.length, 1)).fill(ZERO);
    const rowsTaken = new Map<number, number>();
    for (const [i, row] of table.rows.entries()) {
      const [offset, earlier] = [offsets[i], rowsTaken.get(offsets[i])];
      if (earlier !== undefined) {
        const reason = `this is a second row for ${elementLabels(request, offset).join(", ")}: the first is row ${earlier}`;
        throw cellRefusal(table, row[0], reason, "if another column tells them apart, give it an index too");
      }
      rowsTaken.set(offset, row[0].row);
      values[offset] = this.value(row[column], offset);
    }
    const inFileOrder = [...axes.keys()].sort((a, b) => keys[a] - keys[b]);
    const columns = inFileOrder.map((k) => table.header[keys[k]]?.text || `${keys[k] + 1}`);
    return { values, layout: "long", indices: inFileOrder.map((k) => axes[k].names[0]), columns };
  }
}

/** A column for one index, a grid for two, or the long form, in which what is not listed is 0. */
export function readArray(table: DataTable, request: ArrayRequest): DataArray {
  if (request.axes.reduce((count, { labels }) => count * labels.length, 1) > LIMITS.elements) {
    throw pastLimit(`${request.family} is too large`, LIMITS.elements, "elements", { place: request.place });
  }
  const { axes } = request;
  const { header, rows } = table;
  const isLabel = (axis: IndexSet, k: number): boolean => findLabel(axis, header[k].text) !== undefined;
  const startsWithValues = header.length === axes.length + 1 && holdsNumber(header[axes.length]) && axes.every(isLabel);
  const reader = new ArrayReader(startsWithValues ? { ...table, header: [], rows: [header, ...rows] } : table, request);
  if (axes.length === 1) return reader.column();
  return reader.isGrid ? reader.grid() : reader.long();
}
