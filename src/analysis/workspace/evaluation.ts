// The values of formulas in floating point.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { TIME, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { parameterValues } from "../../model/values.ts";
import { inDependencyOrder, meanings } from "./glossary.ts";
import { once } from "./workspace.ts";
import { startOf } from "../../model/time/calendar.ts";

/** Evaluates formulas in floating point, computing each abbreviation once. `valueOf` gives every other name. */
export function evaluatorWith(model: Model, valueOf: (name: string) => number): (x: Expr) => number {
  const formulas = meanings(model);
  const known = new Map<string, number>();
  const lookUp = (name: string): number => {
    if (!formulas.has(name)) return valueOf(name);
    if (!known.has(name)) {
      for (const next of inDependencyOrder(model, [name], (other) => known.has(other))) {
        known.set(next, evaluate(formulas.get(next)!, lookUp));
      }
    }
    return known.get(name)!;
  };
  return (x) => evaluate(x, lookUp);
}

const givenValues = once(parameterValues);

/** Evaluates formulas at `point` and the parameters' values, at the start unless `point` has a time. */
export function evaluator(model: Model, point?: ReadonlyMap<string, number>): (x: Expr) => number {
  const values = givenValues(model);
  return evaluatorWith(model, (name) => point?.get(name) ?? values.get(name) ?? (name === TIME ? startOf(model) : NaN));
}

/** The value of one formula. NaN where a name has none. */
export function numeric(model: Model, x: Expr, point?: ReadonlyMap<string, number>): number {
  return evaluator(model, point)(x);
}
