// What LaTeX sets in two dimensions or between brackets: fractions, roots, tables, superscripts and evaluation bars.
import { call, div, num, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { derivativeName } from "../../model/symbol.ts";
import { caseRows, isExhaustive, readCases } from "./cases.ts";
import type { Cursor } from "./cursor.ts";
import { differential, wholeName } from "./name.ts";
import { isComma, markOf, outline, placeOf, splitTokens, trimTokens, type Token, type Tokens } from "./tokens.ts";

/** The stretch from the first of the formulas to the last. */
export function spanOver(parts: readonly Expr[]): Expr["span"] {
  const [first, last] = [parts[0].span, parts[parts.length - 1].span];
  return first && last && { start: first.start, end: Math.max(first.end, last.end) };
}

/** A product as it stands, with nothing folded. */
export const writtenProduct = (factors: Expr[]): Expr =>
  factors.length > 1 ? { kind: "product", factors, span: spanOver(factors) } : factors[0];

/** |x|, which of a matrix is its determinant. */
export const betweenBars = (x: Expr): Expr => call(x.kind === "matrix" ? "det" : "abs", x);

/** A formula in brackets. A tuple is a matrix of one row. */
export function readBracketed(cursor: Cursor): Expr {
  const isBars = cursor.mark === "\\lvert";
  const items = cursor.list();
  const x: Expr = items.length > 1 ? { kind: "matrix", rows: [items] } : items[0];
  return isBars ? betweenBars(x) : x;
}

/** A power, or else a transpose, an inverse or a compound matrix. */
export function withSuperscript(cursor: Cursor, base: Expr, sup: Tokens): Expr {
  const text = outline(sup);
  if (base.kind === "matrix" && /^(?:[Tt']|\\top|\\intercal)$/.test(text)) {
    return { kind: "matrix", rows: base.rows[0].map((_, j) => base.rows.map((row) => row[j])) };
  }
  if (base.kind === "matrix" && text === "-1") return call("inv", base);
  if (/^\[\d\]$/.test(text)) return call("compound", base, num(Number(text[1])));
  return { kind: "power", base, exponent: cursor.part(sup, placeOf(sup)) };
}

export function readRoot(cursor: Cursor, { body, index, place }: Token & { kind: "root" }): Expr {
  cursor.at++;
  const base = cursor.part(body, place);
  return index ? { kind: "power", base, exponent: div(ONE, cursor.part(index, place)) } : call("sqrt", base);
}

/** A quotient, or a derivative by time. `nextFactor` reads what follows a bare d/dt. */
export function readFraction(
  cursor: Cursor,
  { numerator, denominator, place }: Token & { kind: "fraction" },
  nextFactor: () => Expr | undefined,
): Expr {
  cursor.at++;
  const slope = differential(numerator, denominator);
  if (slope?.by !== "t") {
    return { kind: "quotient", numerator: cursor.part(numerator, place), denominator: cursor.part(denominator, place) };
  }
  const operand = slope.of.length === 0 ? nextFactor() : undefined;
  const name = operand?.kind === "symbol" ? operand.name : wholeName(slope.of)?.name;
  if (name === undefined) throw new InputError("only the derivative of a single name can be read", { place });
  return sym(derivativeName(name));
}

/** A column that is blank throughout only makes room, and so does a stray `&` at the end of a row. */
function withoutBlankColumns(rows: readonly Tokens[][]): Tokens[][] {
  const isSquare = rows.every((row) => row.length === rows.length);
  const isUsed = (column: number): boolean => rows.some((row) => row[column]?.length > 0);
  return rows.map((row) => row.filter((_, column) => isSquare || isUsed(column)));
}

/** A matrix, in which a blank entry is 0, or cases where a brace stands beside the rows. */
export function readTexArray(cursor: Cursor, { rows, braced, place }: Token & { kind: "table" }): Expr {
  cursor.at++;
  if (braced) {
    const cases = caseRows(rows);
    const x = readCases(cases, place, cursor.part);
    if (!isExhaustive(cases)) {
      cursor.doubt(place, "the last case is read as holding wherever no other does", "write \\text{otherwise}");
    }
    return x;
  }
  const cells = withoutBlankColumns(rows.map((row) => row.map(trimTokens)));
  const short = cells.find((row) => row.length !== cells[0].length);
  if (short || cells.length === 0) {
    throw new InputError("this matrix is empty, or has rows of unequal length", {
      place: short?.flat()[0]?.place ?? place,
    });
  }
  const entry = (cell: Tokens): Expr => (cell.length === 0 ? { ...ZERO, span: place.span } : cursor.part(cell, place));
  return { kind: "matrix", rows: cells.map((row) => row.map(entry)) };
}

export function atEvaluationBar({ tokens, at, mark }: Cursor): boolean {
  const next = tokens[at + 1];
  return mark === "|" && next?.kind === "scripts" && next.sub !== undefined;
}

/** `x|_{a = 1, b = 2}`, with the cursor at the bar. */
export function readEvaluated(cursor: Cursor, x: Expr): Expr {
  const { sub = [], place } = cursor.tokens[cursor.at + 1] as Token & { kind: "scripts" };
  const values = new Map<string, Expr>();
  for (const setting of splitTokens(sub, isComma).parts) {
    const sides = splitTokens(setting, (token) => markOf(token) === "=").parts;
    const names = sides.slice(0, -1).map((side) => wholeName(side, cursor.context.vocabulary)?.name);
    if (names.length === 0 || !names.every((name) => name !== undefined)) {
      throw new InputError("the point at this bar is not spelt out", { place, hint: "write it as in |_{S = 1}" });
    }
    for (const name of names) values.set(name, cursor.part(sides[sides.length - 1], place));
  }
  cursor.at += 2;
  return substitute(x, (name) => values.get(name));
}
