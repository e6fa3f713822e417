// What a reader gives: a model as its author stated it. `lower` makes the scalar `Model` of it.
import type { Expr } from "../algebra/trees/expr.ts";
import { Rational } from "../algebra/rational.ts";
import type { Model } from "./model.ts";

/**
 * Plain data, which `lower` takes from another thread too. A field means what it does in `Model`, except that
 * definitions come in any order, and that the parameters are yet to be found.
 */
export interface Spec extends Omit<Model, "equations" | "parameters"> {
  /** The right sides that were written as such, by state. The terms of `flows` are not in them. */
  readonly equations: ReadonlyMap<string, Expr>;
}

/** A spec that states nothing, for a reader to add to. */
export function emptySpec(file: string): Spec {
  return {
    file,
    notes: [],
    states: [],
    equations: new Map(),
    flows: [],
    definitions: new Map(),
    values: new Map(),
    initial: new Map(),
    ranges: new Map(),
    assumptions: [],
    changes: [],
    scenarios: new Map(),
    directives: [],
    spellings: new Map(),
    places: { names: new Map() },
    warnings: [],
  };
}

/**
 * Mends, in place, data that `structuredClone` has copied. A copy keeps no classes, and the only instances in a spec,
 * a model or a formula are its `Rational`s.
 */
export function restoreRationals(data: unknown): void {
  if (typeof data !== "object" || data === null || data instanceof Rational) return;
  if ("numerator" in data && typeof data.numerator === "bigint") Object.setPrototypeOf(data, Rational.prototype);
  else for (const part of data instanceof Map ? data.values() : Object.values(data)) restoreRationals(part);
}
