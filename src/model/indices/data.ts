// Finds the formulas in plain data, so that each part of a spec takes indices without a line of its own here.
import type { Expr } from "../../algebra/trees/expr.ts";

/** A field that each kind of formula has, by which it differs from other data with a `kind`. */
const FIELDS: Readonly<Record<Expr["kind"], string>> = {
  number: "value",
  symbol: "name",
  sum: "terms",
  negation: "operand",
  product: "factors",
  quotient: "numerator",
  power: "base",
  call: "args",
  if: "then",
  matrix: "rows",
};

export function isFormula(data: unknown): data is Expr {
  if (typeof data !== "object" || data === null || !("kind" in data)) return false;
  return FIELDS[data.kind as Expr["kind"]] in data;
}

export interface DataChange {
  readonly formula: (x: Expr) => Expr;
  /** What a map becomes. Where this gives undefined, the map keeps its keys. */
  readonly map?: (map: ReadonlyMap<string, unknown>) => Map<string, unknown> | undefined;
}

/** A copy of maps, arrays and plain objects, with each formula changed. Places stay the same objects. */
export function mapData<T>(data: T, change: DataChange): T {
  if (typeof data !== "object" || data === null) return data;
  if (isFormula(data)) return change.formula(data) as T;
  if (Array.isArray(data)) return data.map((part) => mapData(part, change)) as T;
  const changed = ([key, part]: [string, unknown]): [string, unknown] => [key, mapData(part, change)];
  if (data instanceof Map) return (change.map?.(data) ?? new Map(Array.from(data, changed))) as T;
  const isPlace = "source" in data && "span" in data;
  if (isPlace || Object.getPrototypeOf(data) !== Object.prototype) return data;
  return Object.fromEntries(Object.entries(data).map(changed)) as T;
}

export function formulasOfData(data: unknown): Expr[] {
  const found: Expr[] = [];
  function note(x: Expr): Expr {
    found.push(x);
    return x;
  }
  mapData(data, { formula: note });
  return found;
}
