// A data file as a header and rows of cells, however a spreadsheet, R or a person laid it out. d3-dsv cuts the rows.
import { dsvFormat } from "d3-dsv";
import { InputError, type Place, type Source } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { didYouMean, listNames } from "../../model/names.ts";
import { placeIn } from "../places.ts";
import { labelKey } from "../../model/indices/labels.ts";

export interface Cell {
  /** Without quotes, and without white space around it. */
  readonly text: string;
  /** The line of the file on which its row starts, from 1. */
  readonly row: number;
  /** Its position in that row as it was saved, from 1. */
  readonly column: number;
}

export interface DataTable {
  readonly source: Source;
  readonly separator: string;
  /** A cell for each column. It is empty where the file starts with its numbers. */
  readonly header: readonly Cell[];
  /** Each has a cell for each column. Titles, notes, empty rows and empty columns are left out. */
  readonly rows: readonly (readonly Cell[])[];
}

type Row = readonly Cell[];

/** A tie goes to the earlier one, since a file with semicolons may well have a decimal comma in each row. */
const SEPARATORS = ["\t", ";", ",", "|"];
const SAMPLE_LENGTH = 200_000;
const MISSING = /^(|na|n\/a|#n\/a|#nv|nan|null|none|\.{1,3}|[-–—]|\?)$/i;
const FIGURES = /^[-+−]?[\d.,][\d.,\s']*(e[-+−]?\d+)?\s?%?$|^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}/i;
const NOTE = /^(#|(sources?|notes?)\s*:)/i;
const NAME_OF_TIME = /^(t|times?|days?|dates?|weeks?|months?|years?)$/i;

/** Whether a cell is empty, or says that there is no value: NA, NaN, null, a dash. */
export const isMissing = (cell: Cell): boolean => MISSING.test(cell.text);

/** Where a cell stands in the text of its file. */
function placeOfCell({ source, separator }: Pick<DataTable, "source" | "separator">, cell: Cell): Place {
  const { text } = source;
  let start = 0;
  for (let row = 1; row < cell.row; row++) start = text.indexOf("\n", start) + 1;
  let [column, isQuoted] = [1, false];
  for (; column < cell.column && start < text.length && (isQuoted || text[start] !== "\n"); start++) {
    if (text[start] === '"') isQuoted = !isQuoted;
    else if (text[start] === separator && !isQuoted) column++;
  }
  return placeIn(source, start, start + cell.text.length);
}

/** A refusal that names the file, the row and the column of a cell, and shows its line. */
export function cellRefusal(
  table: Pick<DataTable, "source" | "separator">,
  cell: Cell,
  reason: string,
  hint?: string,
): InputError {
  return new InputError(reason, { place: placeOfCell(table, cell), hint });
}

const filled = (row: Row): Cell[] => row.filter(({ text }) => text !== "");
const holdsOnlyWords = (row: Row): boolean => filled(row).every((cell) => !FIGURES.test(cell.text) && !isMissing(cell));

/** The rows that are neither empty nor comments. */
function rowsOf(text: string, separator: string): Row[] {
  // d3-dsv knows a quotation mark only next to its separator.
  const tight = text.replace(new RegExp(`(?<=^|[${separator}]) +(?=")|(?<=") +(?=$|[${separator}])`, "gm"), "");
  let line = 1;
  return dsvFormat(separator).parseRows(tight.replace(/^#(?!N\/A|NV\b)[ #].*/gm, ""), (texts) => {
    const row = texts.map((cell, i) => ({ text: cell.trim(), row: line, column: i + 1 }));
    line += texts.join("").split("\n").length;
    return row.every(isMissing) ? null : row;
  });
}

/** The number of cells that most rows have, the larger in a tie, and the share of the rows that have it. */
function usualWidth(rows: readonly Row[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { width, share: count / rows.length };
}

function separatorOf(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH);
  let best = { separator: ",", share: 0 };
  for (const separator of SEPARATORS.filter((candidate) => sample.includes(candidate))) {
    const rows = rowsOf(sample, separator).filter(({ length }) => length > 1);
    const lines = sample.split("\n").filter((line) => line.trim() !== "").length;
    // A file of tabs or semicolons may have ragged rows, and still as many commas in each.
    const share = separator === "," ? (usualWidth(rows).share * rows.length) / lines : rows.length / lines;
    if (share > best.share) best = { separator, share };
  }
  return best.separator;
}

/** The position of the header, or of the first row of numbers where there is none. What stands above is a title. */
function firstOfTable(rows: readonly Row[], width: number): number {
  const isAlone = (row: Row): boolean => width > 1 && filled(row).length === 1 && row[0].text !== "";
  const extent = (row: Row): number => filled(row).at(-1)?.column ?? 0;
  for (const [i, row] of rows.slice(0, -1).entries()) {
    if (isAlone(row)) continue;
    const standsApart = rows[i + 1][0].row > row[0].row + 1;
    const mayBeTitle = extent(row) !== width || standsApart;
    const headerFollows = holdsOnlyWords(rows[i + 1]) && !rows.slice(i + 2).every(holdsOnlyWords);
    if (holdsOnlyWords(row) && !(mayBeTitle && headerFollows)) return i;
    if (!holdsOnlyWords(row) && !headerFollows) return i;
  }
  return 0;
}

/** The rows without the notes under them: single cells that say so, or that stand after an empty row. */
function withoutNotes(rows: readonly Row[], width: number): readonly Row[] {
  let end = rows.length;
  for (let i = rows.length - 1; i > 1; i--) {
    const [first, second] = filled(rows[i]);
    const isText = width > 1 && second === undefined && holdsOnlyWords([first]);
    const standsApart = first.row > rows[i - 1][0].row + 1;
    if (NOTE.test(first.text) || (isText && standsApart)) end = i;
    else if (!isText) break;
  }
  return rows.slice(0, end);
}

/** Whether a column has no name and only counts the rows, from 0 or from 1, as R and pandas write one. */
export function countsRows({ header, rows }: DataTable, column: number): boolean {
  const first = Number(rows[0][column].text);
  const isUnnamed = /^(|Unnamed: 0)$/.test(header[column]?.text ?? "no header");
  return isUnnamed && (first === 0 || first === 1) && rows.every((row, i) => row[column].text === `${first + i}`);
}

/** The table without its empty columns, and without row numbers that stand before the labels or the times. */
function withoutIdleColumns(table: DataTable): DataTable {
  const { header, rows } = table;
  const used = [...rows[0].keys()].filter((i) => header[i]?.text || rows.some((row) => row[i].text !== ""));
  if (used.length > 2 && countsRows(table, used[0])) {
    const isKey =
      NAME_OF_TIME.test(header[used[1]].text) || !Number.isFinite(Number(rows[0][used[1]].text.replace(",", ".")));
    if (isKey && !isMissing(rows[0][used[1]])) used.shift();
  }
  const kept = (row: Row): Cell[] => (row.length > 0 ? used.map((i) => row[i]) : []);
  return { ...table, header: kept(header), rows: rows.map(kept) };
}

function checkQuotes(file: Pick<DataTable, "source" | "separator">, rows: readonly Row[]): void {
  const isOpen = file.source.text.split('"').length % 2 === 0;
  const runsOn = isOpen ? rows.flat().find(({ text }) => text.includes("\n")) : undefined;
  if (runsOn) throw cellRefusal(file, runsOn, "this quotation mark is never closed");
}

/** The table in a decoded file. Throws `InputError` where there is none, or where a row does not fit the header. */
export function readTable(source: Source): DataTable {
  const where = { file: source.name };
  if (source.text.split("\n").length > LIMITS.dataRows) {
    throw pastLimit("this file has too many rows", LIMITS.dataRows, "rows", where);
  }
  const [declaration = "", declared] = /^"?sep=([^\w\s"\\\]^]|\t)"?(?=\n)/.exec(source.text) ?? [];
  const text = source.text.slice(declaration.length);
  const separator = declared ?? separatorOf(text);
  if (text.split(separator, LIMITS.dataCells + 1).length > LIMITS.dataCells) {
    throw pastLimit("this file has too many cells", LIMITS.dataCells, "cells", where);
  }
  const file = { source, separator };
  const all = rowsOf(text, separator);
  if (all.length === 0) throw new InputError("this file is empty", where);
  checkQuotes(file, all);
  const wide = all.filter(({ length }) => length > 1);
  const { width } = usualWidth(2 * wide.length >= all.length || wide.length > 1 ? wide : all);
  const rows = withoutNotes(all.slice(firstOfTable(all, width)), width);

  const [first] = rows;
  const hasHeader = first[0].text === "" || !filled(first).every((cell) => FIGURES.test(cell.text));
  const body = hasHeader ? rows.slice(1) : rows;
  if (body.length === 0) throw cellRefusal(file, first[0], "there are no rows under this header");
  // R's write.table leaves out the corner above the names of the rows.
  const lacksCorner =
    hasHeader && body.every((row) => row.length === first.length + 1 && row[first.length].text !== "");
  const hasRowNames = lacksCorner && source.text.trimStart().startsWith('"');
  const head = hasRowNames ? [{ ...first[0], text: "" }, ...first] : first;
  const fitted = body.map((row) => {
    const extra = filled(row.slice(head.length))[0];
    if (extra) {
      const hint =
        separator === "," ? "a number with a comma in it needs quotes, or a file with semicolons" : undefined;
      throw cellRefusal(file, extra, `this row has more cells than the ${head.length} of row ${first[0].row}`, hint);
    }
    return head.map((_, i) => row[i] ?? { text: "", row: row[0].row, column: i + 1 });
  });
  return withoutIdleColumns({ ...file, header: hasHeader ? head : [], rows: fitted });
}

/** The position of the column with this name, or else with this name in another case. Undefined where none has it. */
export function findColumn(table: DataTable, name: string): number | undefined {
  const exact = table.header.filter(({ text }) => text === name);
  const [found, second] = exact.length ? exact : table.header.filter(({ text }) => labelKey(text) === labelKey(name));
  if (second) throw cellRefusal(table, second, `two columns are called ${name}`);
  return found && table.header.indexOf(found);
}

/** As `findColumn`, but a column that is not there is refused, at `place` if that is given. */
export function columnNamed(table: DataTable, name: string, place?: Place): number {
  const column = findColumn(table, name);
  if (column !== undefined) return column;
  const names = table.header.map(({ text }) => text).filter(Boolean);
  const all = names.length
    ? `the columns of row ${table.header[0].row} are ${listNames(names)}`
    : "its first row must name the columns";
  const where = { place, file: table.source.name, hint: didYouMean(name, names) ?? all };
  throw new InputError(`${table.source.name} has no column ${name}`, where);
}
