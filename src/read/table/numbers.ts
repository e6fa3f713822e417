// The numbers of a data file, exactly. Whether 1,234 is one or a thousand is settled by the file's other cells, or refused.
import { neg, type Expr } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import { LIMITS } from "../../model/limits.ts";
import { cellRefusal, isMissing, type Cell, type DataTable } from "./table.ts";

type DecimalMark = "." | ",";

/** A sign, the digits with their marks, an exponent, and a per cent sign. */
const NUMBER = /^([-+−–]?)\s?(\d[\d.,\s'’]*|[.,]\d+)(?:[eE]([-+−]?\d{1,4}))?(\s?%)?$/;
const MANTISSAS: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^(\d*|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?:[\s'’]\d{3})+)(?:\.(\d*))?$/,
  ",": /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?:[\s'’]\d{3})+)(?:,(\d*))?$/,
};

/** The unsigned numeral that a text is under a decimal mark, if it is one. */
function numeralUnder(mark: DecimalMark, text: string): string | undefined {
  const [, , digits, exponent, percent] = NUMBER.exec(text) ?? [];
  const [, whole, fraction] = MANTISSAS[mark].exec(digits?.trim() ?? "none") ?? [];
  if (whole === undefined) return undefined;
  const isGrouped = /\D/.test(whole);
  if (isGrouped && exponent !== undefined) return undefined;
  const power = Number(exponent?.replace("−", "-") ?? 0) - (percent ? 2 : 0);
  return `${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${power === 0 ? "" : `e${power}`}`;
}

/** The decimal marks that the cells show beyond doubt, as 0.5 and 1,234,567 show the point. */
function marksShown(cells: readonly Cell[]): DecimalMark[] {
  const marks = new Set<DecimalMark>();
  for (const { text } of cells) {
    const [withPoint, withComma] = [numeralUnder(".", text), numeralUnder(",", text)];
    if (withPoint !== undefined && withComma === undefined) marks.add(".");
    if (withComma !== undefined && withPoint === undefined) marks.add(",");
  }
  return [...marks];
}

const marksByTable = new WeakMap<DataTable, DecimalMark[]>();

/** The decimal mark of a cell such as 1,234 or 1.234, where the file leaves no doubt. */
function settledMark(table: DataTable, cell: Cell): DecimalMark | undefined {
  const shown = marksByTable.get(table) ?? marksShown(table.rows.flat());
  marksByTable.set(table, shown);
  if (shown.length > 0) return shown.length === 1 ? shown[0] : undefined;
  // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
  const usual = table.separator === ";" ? "," : ".";
  return cell.text.includes(usual) ? usual : undefined;
}

/** Whether a cell holds a number, under either decimal mark. */
export const holdsNumber = ({ text }: Cell): boolean =>
  (numeralUnder(".", text) ?? numeralUnder(",", text)) !== undefined;

function numeralOf(table: DataTable, cell: Cell): string {
  const [withPoint, withComma] = [numeralUnder(".", cell.text), numeralUnder(",", cell.text)];
  if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
    const numeral = withPoint ?? withComma;
    if (numeral !== undefined) return numeral;
    throw cellRefusal(
      table,
      cell,
      `${cell.text.slice(0, 60)} is not a number`,
      "write a number alone, as 0.25 or 2e-3",
    );
  }
  const mark = settledMark(table, cell);
  if (mark !== undefined) return mark === "." ? withPoint : withComma;
  const hint = "save the numbers without separators of thousands, and all with the same decimal mark";
  throw cellRefusal(table, cell, `${cell.text} is ambiguous: it may be ${withPoint} or ${withComma}`, hint);
}

/** The number in a cell, as a formula that keeps its digits. Undefined where the cell is empty or NA. */
export function numberIn(table: DataTable, cell: Cell): Expr | undefined {
  if (isMissing(cell)) return undefined;
  if (cell.text.length > LIMITS.digits) throw cellRefusal(table, cell, "this cell is too long for a number");
  const numeral = numeralOf(table, cell).replace(/^0+(?=\d)/, "");
  const isZero = /^[0.]*(e|$)/.test(numeral);
  if (!isZero && (Number(numeral) === 0 || Number(numeral) === Infinity)) {
    throw cellRefusal(table, cell, "this number is out of range: the limits are 1e-323 and 1e308");
  }
  const size: Expr = { kind: "number", value: isZero ? Rational.ZERO : Rational.parse(numeral), numeral };
  return /^[-−–]/.test(cell.text) ? neg(size) : size;
}

/** As `numberIn`, but a cell without a value is refused. `what` names the value in the message. */
export function requiredNumber(table: DataTable, cell: Cell, what: string): Expr {
  const number = numberIn(table, cell);
  if (number) return number;
  throw cellRefusal(table, cell, `${what} is missing: this cell is ${cell.text || "empty"}`, "write a number there");
}
