import { num, type Expr, type Relation } from "../algebra/trees/expr.ts";
import type { Spellings } from "./math/symbol.ts";

/** Our own LaTeX with formulas inside. It is printed as it stands, so a user's text never goes in it. */
export interface Tex {
  readonly kind: "tex";
  readonly parts: readonly (string | Expr)[];
  readonly displayed?: boolean;
}

export type Formula = Expr | Tex;

/** A work that a document cites. `entry` is its line in the list of references. */
export interface Reference {
  readonly kind: "reference";
  readonly authors: string;
  readonly year: number;
  readonly entry: string;
}

export interface Styled {
  readonly kind: "code" | "emphasis" | "strong" | Tone;
  readonly content: Text;
}

/** Running text. A string is always plain text, whatever characters it holds. */
export type Text = string | Formula | Styled | Reference | readonly Text[];

/** A formula, or a chain of relations such as `left = right > 0`. */
export interface Row {
  readonly left: Formula;
  readonly steps: readonly (readonly [RowSign, Formula])[];
  /** A few words beside the row. */
  readonly remark?: Text;
}

export type RowSign = Relation | "approx" | "iff" | "in" | "to";

export type Tone = "good" | "bad" | "open";

export interface Section {
  readonly kind: "section";
  readonly title: Text;
  readonly blocks: readonly Block[];
}

export interface Equations {
  readonly kind: "equations";
  readonly rows: readonly Row[];
  /** Short rows may stand side by side. */
  readonly compact?: boolean;
}

export interface MatrixBlock {
  readonly kind: "matrix";
  readonly name?: Formula;
  readonly rows: readonly (readonly Expr[])[];
  readonly rowLabels?: readonly Formula[];
  /** The LaTeX that takes a row and column as subscripts, where an entry must be named. By default, `name`. */
  readonly stem?: string;
}

export interface Table {
  readonly kind: "table";
  readonly header: readonly Text[];
  readonly rows: readonly (readonly Text[])[];
  /** A letter for each column: `l`, `c` or `r`. */
  readonly align?: string;
}

/** One picture in two views. Both are trusted markup: whoever makes them escapes the text inside. */
export interface Figure {
  readonly kind: "figure";
  /** Drawn only when a page needs it. */
  readonly svg: () => string | Promise<string>;
  /** A whole `tikzpicture`, which may use pgfplots. */
  readonly tikz: string;
  readonly caption: Text;
  /** The formulas in the picture, so that their abbreviations get defined. */
  readonly formulas?: readonly Expr[];
}

export type Block = (
  | Section
  | Equations
  | MatrixBlock
  | Table
  | Figure
  | { readonly kind: "paragraph"; readonly text: Text }
  | { readonly kind: "listing"; readonly lines: readonly string[] }
  | { readonly kind: "list"; readonly items: readonly Text[] }
  | { readonly kind: "verdict"; readonly tone: Tone; readonly label: string; readonly text: Text }
) & { readonly fragment?: string };

/** Blocks as the builders take them: nested lists are flattened, and absent blocks dropped. */
export type Blocks = Block | false | null | undefined | readonly Blocks[];

export interface Document {
  readonly title: string;
  readonly subtitle?: Text;
  readonly spellings: Spellings;
  /** What stands on the first page, before the contents. */
  readonly opening?: readonly Block[];
  readonly blocks: readonly Block[];
  /** A sentence that says where to get a formula that is too long to print. */
  readonly elsewhere?: Text;
}

export const isList = <T>(x: T | readonly T[]): x is readonly T[] => Array.isArray(x);

export function flatten(blocks: Blocks): Block[] {
  if (!blocks) return [];
  return isList(blocks) ? blocks.flatMap(flatten) : [blocks];
}

/** LaTeX without doubled backslashes: tex`\det(${x})`. A string or number put into it is LaTeX too. */
export function tex(strings: TemplateStringsArray, ...values: (Formula | string | number)[]): Tex {
  const partsOf = (value: Formula | string | number = ""): Tex["parts"] => {
    if (typeof value !== "object") return [`${value}`];
    return value.kind === "tex" ? value.parts : [value];
  };
  return { kind: "tex", parts: strings.raw.flatMap((piece, i) => [piece, ...partsOf(values[i])]) };
}

/** Formulas side by side, with commas between them. */
export function commas(formulas: readonly Formula[]): Tex {
  return { kind: "tex", parts: formulas.flatMap((x, i) => (i === 0 ? tex`${x}` : tex`,\, ${x}`).parts) };
}

/** A sentence with formulas inside: text`The rate ${x} is positive.` */
export function text(strings: TemplateStringsArray, ...values: (Text | number)[]): Text {
  const inline = (value: Text | number = ""): Text => (typeof value === "number" ? `${value}` : value);
  return strings.flatMap((piece, i) => [piece.replace(/\s+/g, " "), inline(values[i])]);
}

/** "a, b and c". */
export function series(items: readonly Text[], conjunction = "and"): Text {
  const separatorBefore = (i: number): string => (i === items.length - 1 ? ` ${conjunction} ` : ", ");
  return items.map((item, i) => [i === 0 ? "" : separatorBefore(i), item]);
}

export const code = (content: string): Styled => ({ kind: "code", content });
export const emphasis = (content: Text): Styled => ({ kind: "emphasis", content });
export const strong = (content: Text): Styled => ({ kind: "strong", content });

export const toned = (tone: Tone, content: Text): Styled => ({ kind: tone, content });

/** A formula for a table's cell, with stacked fractions where it is short enough for them. */
export const displayed = (x: Formula): Tex => ({ ...tex`${x}`, displayed: true });

/** A computed number, cut to so few digits that rounding noise does not show. */
export function rounded(value: number, digits = 6): Formula {
  if (Number.isNaN(value)) return tex`\text{undefined}`;
  if (!Number.isFinite(value)) return value > 0 ? tex`\infty` : tex`-\infty`;
  // Rounding twice keeps a value that lies on a tie, such as 0.1234565, from falling either way by noise.
  const short = Number(Number(value.toPrecision(Math.max(digits, 11))).toPrecision(digits));
  const size = Math.abs(short);
  const x = num(size);
  const plain = size === 0 || (size >= 1e-4 && size < 1e7);
  const positive = plain || x.kind !== "number" ? x : { ...x, numeral: size.toExponential() };
  return short < 0 ? { kind: "negation", operand: positive } : positive;
}

export function section(title: Text, ...blocks: Blocks[]): Section {
  return { kind: "section", title, blocks: flatten(blocks) };
}

/** Marks blocks as a result that is also written by itself, as NAME.tex, to `\input` into another paper. */
export function fragment(name: string, ...blocks: Blocks[]): Block[] {
  return flatten(blocks).map((block) => ({ ...block, fragment: name }));
}

export const paragraph = (...content: Text[]): Block => ({ kind: "paragraph", text: content });
export const list = (items: readonly Text[]): Block => ({ kind: "list", items });

/** Lines of a model file or of a command. */
export const listing = (...lines: string[]): Block => ({ kind: "listing", lines });

/** `row(a, "==", b)`. Each further step is a pair: `row(a, "==", b, [">", ZERO])`. */
export function row(left: Formula, sign: RowSign, right: Formula, ...more: (readonly [RowSign, Formula])[]): Row {
  return { left, steps: [[sign, right], ...more] };
}

/** Rows aligned at their first sign. */
export const equations = (rows: readonly Row[]): Equations => ({ kind: "equations", rows });

/** `left = right = …` on a line of its own, or a bare formula. */
export function equation(left: Formula, ...rights: Formula[]): Equations {
  return equations([{ left, steps: rights.map((right) => ["==", right]) }]);
}

/** Many short equations, set in columns where they fit. */
export function definitions(pairs: Iterable<readonly [Formula, Formula]>): Equations {
  return { kind: "equations", compact: true, rows: Array.from(pairs, ([name, x]) => row(name, "==", x)) };
}

/** `name = (rows)`. It is made to fit the page, by naming entries or by listing the nonzero ones. */
export function matrix(
  name: Formula | undefined,
  rows: MatrixBlock["rows"],
  options: Pick<MatrixBlock, "rowLabels" | "stem"> = {},
): MatrixBlock {
  return { kind: "matrix", name, rows, ...options };
}

export function table(header: Table["header"], rows: Table["rows"], align?: string): Table {
  return { kind: "table", header, rows, align };
}

/** A finding under a short coloured label, such as "Holds" or "Not proved". */
export const verdict = (tone: Tone, label: string, ...content: Text[]): Block => ({
  kind: "verdict",
  tone,
  label,
  text: content,
});

export const figure = (views: Omit<Figure, "kind">): Figure => ({ kind: "figure", ...views });
