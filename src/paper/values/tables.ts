// Values in tables: names down a column or along a row, with one column of values or several.
import { canonicalName, greekCommand, isName } from "../../model/names.ts";
import { tableCaption, inlinesOf, wordsIn } from "../../read/document/around.ts";
import type { CellNode, TableNode } from "../../read/document/tree.ts";
import { fires } from "../cues.ts";
import { OTHER_COLUMN_CUES, SENSITIVITY_CUES, VALUE_COLUMN_CUES } from "../cues/values.ts";
import { entriesOf, namesIn, type Entry, type ValueName } from "./names.ts";
import { isRange, isUnit, numberAtStart } from "./number.ts";
import { printedText } from "./printed.ts";

interface Cell {
  readonly text: string;
  readonly names: readonly ValueName[];
  readonly isNumber: boolean;
}

type Row = readonly (Cell | undefined)[];
type Grid = readonly Row[];

const MOST_COLUMNS = 40;

/** A symbol alone, with a remark in brackets, or at the end of its description: "Recovery rate (γ)". */
function namesInCell(node: CellNode, text: string): ValueName[] {
  const inlines = inlinesOf(node);
  const formulas = inlines.filter((inline) => inline.kind === "math");
  const words = wordsIn(node).trim();
  if (formulas.length > 0) {
    if (/^\ufffc(?:, ?\ufffc)+$/.test(words)) return formulas.flatMap(({ lexemes }) => namesIn(lexemes));
    const isNamed = /^\ufffc\s*(?:$|[([:,])|^[^\ufffc]{3,60}(?:, ?\ufffc|\(\ufffc\))(?:\s*[([].*)?$/.test(words);
    return isNamed ? namesIn(formulas[0].lexemes) : [];
  }
  const written =
    inlines
      .map((inline) => (inline.kind === "code" ? inline.text : wordsIn(inline)))
      .join("")
      .trim() || text;
  const isSymbol =
    /^\p{L}(?:_\w+|\d|\(0\))?$/u.test(written) || greekCommand(`\\${written.replace(/_\w+$/, "")}`) !== undefined;
  const name = canonicalName(written);
  return isSymbol && isName(name.replace("(0)", "")) ? [{ name, isInverse: false, place: node.place }] : [];
}

/** The table with a merged cell in each of its places. */
function gridOf(table: TableNode): Grid {
  const grid: Cell[][] = table.children.map(() => []);
  table.children.forEach((row, r) => {
    for (const node of row.children.filter(({ column }) => column < MOST_COLUMNS)) {
      const text = printedText(inlinesOf(node)).trim();
      // A description may start with a number too.
      const isNumber =
        isRange(text) ||
        (numberAtStart(text, undefined) !== undefined && !/^\d+(?:st|nd|rd|th|-?\p{L}{3,} \p{L}{4,} )/u.test(text));
      const cell = { text, isNumber, names: isNumber ? [] : namesInCell(node, text) };
      const end = Math.min(node.column + node.columnSpan, MOST_COLUMNS);
      for (const line of grid.slice(r, r + node.rowSpan)) for (let c = node.column; c < end; c++) line[c] = cell;
    }
  });
  return grid;
}

/** How many names have a number after them in their row. */
const fitOf = (grid: Grid): number =>
  grid.filter((row) => row.some((cell, c) => cell?.names.length && row.slice(c).some((other) => other?.isNumber)))
    .length;

function transposed(grid: Grid): Grid {
  const width = grid.reduce((most, row) => Math.max(most, row.length), 0);
  return Array.from({ length: width }, (_, c) => grid.slice(0, MOST_COLUMNS).map((row) => row[c]));
}

/** The cell that holds the value of the name in a column, and a doubt if another could. */
function valueCell(row: Row, from: number, heads: readonly string[]): { cell?: Cell; doubt?: string } {
  const isAnother = (cell: Cell | undefined): boolean =>
    cell !== row[from] && !!cell?.names.length && !isUnit(cell.text);
  const firstNumber = row.findIndex((cell, c) => c > from && cell?.isNumber);
  const next = row.findIndex((cell, c) => c > firstNumber && firstNumber > 0 && isAnother(cell));
  const columns = [...row.keys()].filter((c) => c > from && (next < 0 || c < next));
  const usable = columns.filter(
    (c) => !fires(OTHER_COLUMN_CUES, heads[c] ?? "") && !fires(SENSITIVITY_CUES, heads[c] ?? ""),
  );
  const headed = usable.filter((c) => fires(VALUE_COLUMN_CUES, heads[c] ?? "") && !isRange(row[c]?.text ?? ""));
  const numbers = (headed.length > 0 ? headed : usable).filter((c) => row[c]?.isNumber);
  const single = numbers.filter((c) => !isRange(row[c]!.text));
  const [first] = single.length > 0 ? single : numbers;
  const differ = single.some((c) => row[c]!.text !== row[first]!.text);
  const which = heads[first]?.trim() ? `that under "${heads[first].trim().replaceAll("\ue001", "")}"` : "the first";
  return { cell: row[first], doubt: differ ? `the table has several values, and ${which} is used` : undefined };
}

const hasNumber = (row: Row): boolean => row.some((cell) => cell?.isNumber);

/** Joins each row to the one before where it only goes on with it, as where a long description was broken by hand. */
function joined(grid: Grid): Row[] {
  const rows: Row[] = [];
  for (const row of grid) {
    const last = rows.at(-1);
    const goesOn = last?.[0]?.names.length && !hasNumber(last) && row[0]?.text === "";
    if (goesOn) rows[rows.length - 1] = row.map((cell, c) => (c > 0 && !last[c]?.names.length ? cell : last[c]));
    else rows.push(row);
  }
  return rows;
}

/** The heads of the columns for each row. They may take several rows, and a later part of the table may have its own. */
function headsOf(rows: readonly Row[]): string[][] {
  let heads: string[] = [];
  let isInHead = true;
  return rows.map((row) => {
    const namesValues = row.some((cell) => cell && cell.text.length < 20 && fires(VALUE_COLUMN_CUES, cell.text));
    const isOfName = heads.length > 0 && !!row[0]?.names.length;
    const isTitle = new Set(row).size === 1;
    if (hasNumber(row)) isInHead = false;
    else if (!isOfName && !isTitle && (isInHead || namesValues)) {
      const above = isInHead ? heads : [];
      heads = Array.from(row, (cell, c) => `${above[c] ?? ""} ${cell?.text ?? ""}`.trim());
    }
    return heads;
  });
}

function rowEntries(row: Row, heads: readonly string[], offset: number): Entry[] {
  return row.flatMap((cell, c) => {
    if (!cell?.names.length || cell === row[c - 1] || fires(OTHER_COLUMN_CUES, heads[c] ?? "")) return [];
    const followsName = row.slice(0, c).some((other) => other?.names.length);
    if (followsName && isUnit(cell.text) && cell.names[0].isInverse) return [];
    const { cell: value, doubt } = valueCell(row, c, heads);
    return value ? entriesOf(cell.names, value.text, offset).map((entry) => ({ ...entry, doubt })) : [];
  });
}

export function tableEntries(table: TableNode): Entry[] {
  const upright = gridOf(table);
  const rows = joined(fitOf(transposed(upright)) > fitOf(upright) ? transposed(upright) : upright);
  const heads = headsOf(rows);
  // The "values" of a table of sensitivity indices are those indices, unless they have a column of their own.
  const isOfIndices = fires(SENSITIVITY_CUES, wordsIn(tableCaption(table)));
  const hasValues = (r: number): boolean => !isOfIndices || heads[r].some((head) => fires(SENSITIVITY_CUES, head));
  return rows.flatMap((row, r) => (hasNumber(row) && hasValues(r) ? rowEntries(row, heads[r], table.offset) : []));
}
