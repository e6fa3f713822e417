// What the reading of a model file needs of its indices: the `index` lines, the left sides with brackets, and `read(…)`.
import type { Expr } from "../../../algebra/trees/expr.ts";
import { mapChildren } from "../../../algebra/trees/walk.ts";
import type { Place } from "../../../model/error.ts";
import { elementParts, targetKey } from "../../../model/indices/notation.ts";
import type { DataOrigin, DeclaredIndex, IndexDeclarations, ElementTarget } from "../../../model/indices/notation.ts";
import { constantsOf, labelsOfIndex } from "../../../model/indices/sets.ts";
import { canonicalName } from "../../../model/names.ts";
import { readFormula } from "../../formula/formula.ts";
import { decimalComma } from "../../formula/grammar.ts";
import { NAME } from "../../formula/tokens.ts";
import { placeIn, refusal, splitAt, textOf, trimmed } from "../../places.ts";
import { labelsIn, readArray } from "../../table/arrays.ts";
import { quotedText, type TableReader } from "../../table/data-files.ts";
import { declaredName } from "../assignments.ts";
import { linesOfKind, type Assignments } from "../declarations.ts";
import type { ModelLine } from "../statements.ts";

const BARE_LABEL = new RegExp(String.raw`^(?:${NAME}|-?\d+)$`, "u");
const RANGE = /^([^"“”„]*?)\.{2,3}([^"“”„]*)$/ds;
const READ = /^read\s*\((.*)\)$/ds;

function groupAt({ source, span }: Place, match: RegExpExecArray, group: number): Place {
  const [start, end] = match.indices?.[group] ?? [0, 0];
  return trimmed(placeIn(source, span.start + start, span.start + end));
}

/** The name of a column as it was typed, with or without quotes. */
const columnName = (place: Place): string => quotedText(place) ?? textOf(place);

function readLabel(place: Place): string {
  const [quoted, text] = [quotedText(place)?.trim(), textOf(place)];
  if (quoted) return quoted;
  if (BARE_LABEL.test(text)) return /^-?\d/.test(text) ? `${BigInt(text)}` : canonicalName(text);
  if (!text || quoted === "") throw refusal("a label is missing", place);
  const isRange = /^\d+\s*(:|to)\s*\w+$/.test(text);
  const hint = isRange ? "write a range as 1..n" : `put commas between labels, and quotes around one such as "${text}"`;
  throw refusal("this is no name, whole number or text in quotes", place, hint);
}

function readSet(written: Place, table: TableReader): DeclaredIndex["over"] {
  const { source, span } = written;
  const isBracketed = /^\[[^[\]]*\]$|^\{[^{}]*\}$/.test(textOf(written));
  const place = isBracketed ? trimmed(placeIn(source, span.start + 1, span.end - 1)) : written;
  const [range, call] = [RANGE.exec(textOf(place)), READ.exec(textOf(place))];
  if (range) {
    if (splitAt(place, ",").length > 1) throw refusal("a range has only its two ends", place, "write 1..n");
    const [low, high] = [1, 2].map((group) => readFormula(groupAt(place, range, group), { matrices: false }));
    return { low, high };
  }
  const parts = splitAt(call ? groupAt(place, call, 1) : place, ",");
  const namesFile = call || (parts.length === 1 && /\.[A-Za-z]{3,4}$/.test(quotedText(place) ?? ""));
  if (!namesFile) return { labels: parts.map(readLabel) };
  return { labels: labelsIn(table(parts[0]), parts[1] && { name: columnName(parts[1]), place: parts[1] }) };
}

function readIndexLine({ body }: ModelLine, table: TableReader): DeclaredIndex {
  const [head, rest] = splitAt(body, ":");
  const refuseBrackets = (place: Place): never => {
    throw refusal("this is not a name", place);
  };
  const names = splitAt(head, ",").map((place) => declaredName(place, refuseBrackets));
  const place = trimmed(placeIn(body.source, rest.span.start, body.span.end));
  return { names, over: readSet(place, table), place };
}

const isReadCall = (x: Expr): x is Expr & { kind: "call" } => x.kind === "call" && x.name === "read";

export class IndexLines {
  readonly sets: readonly DeclaredIndex[];
  private readonly targets = new Map<string, ElementTarget>();
  private readonly origins: DataOrigin[] = [];

  constructor(
    statements: readonly ModelLine[],
    private readonly table: TableReader,
  ) {
    this.sets = linesOfKind(statements, "index").map((line) => readIndexLine(line, table));
  }

  get declarations(): IndexDeclarations | undefined {
    return this.sets.length > 0 ? { sets: this.sets, targets: this.targets, origins: this.origins } : undefined;
  }

  /** The key of a left side such as `S[a]`. */
  key(place: Place): string {
    if (this.sets.length === 0) {
      throw refusal("brackets after a name need an index line", place, "add a line such as index a: 1..3");
    }
    const parts = elementParts(readFormula(place, { indexed: true, constants: false }));
    if (!parts) throw decimalComma(place) ?? refusal("this is not a name with indices", place);
    const target = { family: parts.family, indices: parts.indices, place };
    const key = targetKey(target);
    if (!this.targets.has(key)) this.targets.set(key, target);
    return key;
  }

  /** Puts a list in place of each `read(…)` in the formulas of the right sides. The values fix the sizes of ranges. */
  readData(formulas: Map<Place, Expr>, sides: readonly { name?: string; right: Place }[], values: Assignments): void {
    const constant = constantsOf(new Map(Array.from(values, ([name, { right }]) => [name, formulas.get(right)!])));
    for (const { name = "", right } of sides) {
      formulas.set(right, this.withData(name, formulas.get(right)!, right, constant));
    }
  }

  private withData(
    key: string,
    formula: Expr,
    { source }: Place,
    constant: (name: string) => number | undefined,
  ): Expr {
    const target = this.targets.get(key);
    const listed = (x: Expr): Expr => {
      if (!isReadCall(x)) return mapChildren(x, listed);
      const [place, file, column, more] = [x, ...x.args].map(({ span }) => ({ source, span: span! }));
      if (more || !file) throw refusal("read takes a file, and the name of a column", more ?? place);
      const names = new Set(target?.indices.flatMap((index) => (index.kind === "symbol" ? index.name : [])));
      const axes = [...names].flatMap((index) => {
        const set = this.sets.find((one) => one.names.includes(index));
        if (!set) return [];
        return { names: [index], labels: labelsOfIndex(set, constant, source.name) };
      });
      if (!target || axes.length === 0) {
        throw refusal("read needs an index on the left side", place, 'write N[a] = read("people.csv", N)');
      }
      const wanted = column && { name: columnName(column), place: column };
      const { values, ...origin } = readArray(this.table(file), { family: target.family, axes, column: wanted, place });
      this.origins.push({ ...origin, family: target.family, target: key, file: quotedText(file) ?? "" });
      return {
        ...nested(
          values,
          axes.map(({ labels }) => labels.length),
        ),
        span: x.span,
      };
    };
    return listed(formula);
  }
}

/** The entries as a list, a list of lists, and so on. */
function nested(entries: readonly Expr[], [count, ...inner]: readonly number[]): Expr {
  if (count === undefined) return entries[0];
  const pieces = (all: readonly Expr[], n: number): Expr[][] =>
    Array.from({ length: n }, (_, i) => all.slice((i * all.length) / n, ((i + 1) * all.length) / n));
  const [columns = 1, ...deeper] = inner;
  const rows = pieces(entries, count).map((row) => pieces(row, columns).map((cell) => nested(cell, deeper)));
  return { kind: "matrix", rows };
}
