/**
 * How a `Spec` states families. A formula has `element` and `sumOver` nodes. Wherever a scalar spec has a name as the key
 * of a map, an indexed one may have the key of a `ElementTarget`, such as `S[a]`. `expandIndices` writes all of that out.
 */
import { call, num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import type { Place } from "../error.ts";
import { baseAndRole } from "../symbol.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import { isName } from "../names.ts";

/** `index a, b: young, old`. The ends of a range are formulas of numbers and parameters. */
export interface DeclaredIndex {
  /** The indices that run over this set. */
  readonly names: readonly string[];
  readonly over: { readonly labels: readonly string[] } | { readonly low: Expr; readonly high: Expr };
  readonly place?: Place;
}

/** Some elements of a family: `C[a, b]`, `p[i, i]`, `E[j - 1]`, `I["30-34"]`. */
export interface ElementTarget {
  readonly family: string;
  readonly indices: readonly Expr[];
  readonly place?: Place;
}

/** How a family was read from a data file. */
export interface DataOrigin {
  readonly family: string;
  /** The left side of its line. */
  readonly target: string;
  readonly file: string;
  readonly layout: "column" | "grid" | "long";
  /** The indices of the line, in the order of the file: that of the rows first in a grid. */
  readonly indices: readonly string[];
  /** In the long form, the name of each index's column. */
  readonly columns: readonly string[];
}

export interface IndexDeclarations {
  readonly sets: readonly DeclaredIndex[];
  /** By `targetKey`. */
  readonly targets: ReadonlyMap<string, ElementTarget>;
  readonly origins?: readonly DataOrigin[];
}

/** The labels that an index runs over, once the sizes are known. */
export interface IndexSet {
  readonly names: readonly string[];
  readonly labels: readonly string[];
}

export interface IndexedFamily {
  readonly name: string;
  readonly axes: readonly IndexSet[];
  /** The scalar names, with the last index running fastest. */
  readonly elements: readonly string[];
  readonly isState: boolean;
}

/** What a scalar model keeps of its indices. */
export interface Families {
  /** By the name of each index. */
  readonly sets: ReadonlyMap<string, IndexSet>;
  readonly families: ReadonlyMap<string, IndexedFamily>;
  /** The names that fix a set or pick an element. They are numbers in the scalar model, and no parameters. */
  readonly sizes: ReadonlyMap<string, number>;
}

/** New values as a user wrote them, and a scenario. */
export interface WrittenSettings {
  readonly set?: Readonly<Record<string, number | string>>;
  readonly scenario?: string;
}

const ELEMENT = "[]";
export const SUM = "sum";

/** `C[a, b]`. The family `I(0)` is that of the initial values of I. */
export const element = (family: string, ...indices: Expr[]): Expr => call(ELEMENT, sym(family), ...indices);

/** `sum(b, body)`. Without indices it adds over all elements of the families that stand bare in the body. */
export const sumOver = (indices: readonly string[], body: Expr): Expr => call(SUM, ...indices.map(sym), body);

/** A label as an index. It is a symbol with quotes, so that no name can be taken for it. */
const labelIndex = (label: string): Expr => sym(`"${label}"`);

/** A label as an index, without quotes where it needs none. */
export function indexOfLabel(label: string, { sets }: Pick<Families, "sets">): Expr {
  if (/^(0|[1-9]\d{0,14})$/.test(label)) return num(Number(label));
  return isName(label) && !sets.has(label) && !isFunctionName(label) && label !== "if" && label !== "ln"
    ? sym(label)
    : labelIndex(label);
}

/** The text of a `labelIndex`. */
export const quotedLabel = (x: Expr): string | undefined =>
  x.kind === "symbol" && x.name.startsWith('"') ? x.name.slice(1, -1) : undefined;

/** The parts of an `element` node. */
export function elementParts(x: Expr): (ElementTarget & { readonly isInitial: boolean }) | undefined {
  if (x.kind !== "call" || x.name !== ELEMENT || x.args[0].kind !== "symbol") return undefined;
  const { base, role } = baseAndRole(x.args[0].name);
  const isInitial = role === "initial";
  return { family: isInitial ? base : x.args[0].name, indices: x.args.slice(1), isInitial };
}

/** The parts of a `sumOver` node. */
export function sumParts(x: Expr): { readonly indices: readonly Expr[]; readonly body: Expr } | undefined {
  if (x.kind !== "call" || x.name !== SUM) return undefined;
  return { indices: x.args.slice(0, -1), body: x.args[x.args.length - 1] };
}

/** The formula with each element as one symbol, spelt as a model file has it, for `toText`. */
export function withElementsSpelt(x: Expr): Expr {
  const parts = elementParts(x);
  return parts ? sym(targetKey(parts) + (parts.isInitial ? "(0)" : "")) : mapChildren(x, withElementsSpelt);
}

/** The key under which a spec states a target: its spelling in a model file. */
export function targetKey({ family, indices }: ElementTarget): string {
  return `${family}[${indices.map((index) => toText(withElementsSpelt(index))).join(", ")}]`;
}

/** `S` for the key `S[a]`. A plain name is its own. */
export const familyOfKey = (key: string): string => key.split("[")[0];
