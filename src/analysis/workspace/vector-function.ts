// Formulas that are evaluated at many points, as in Newton's method.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { abbreviationsInAll } from "./glossary.ts";

/** A formula's value where it is the same at every point, and otherwise what computes it at the current one. */
type Staged = number | (() => number);

const now = (x: Staged): number => (typeof x === "number" ? x : x());

/** Computes at once what has no part that varies. */
const stagedOver = (parts: readonly Staged[], compute: () => number): Staged =>
  parts.every((part) => typeof part === "number") ? compute() : compute;

function staged(x: Expr, ofName: (name: string) => Staged): Staged {
  const stage = (part: Expr): Staged => staged(part, ofName);
  switch (x.kind) {
    case "number":
      return x.value.toNumber();
    case "symbol":
      return ofName(x.name);
    case "sum": {
      const terms = x.terms.map(stage);
      return stagedOver(terms, () => terms.reduce<number>((total, term) => total + now(term), 0));
    }
    case "product": {
      const factors = x.factors.map(stage);
      return stagedOver(factors, () => factors.reduce<number>((total, factor) => total * now(factor), 1));
    }
    case "negation": {
      const operand = stage(x.operand);
      return stagedOver([operand], () => -now(operand));
    }
    case "quotient": {
      const [top, bottom] = [stage(x.numerator), stage(x.denominator)];
      return stagedOver([top, bottom], () => now(top) / now(bottom));
    }
    default:
      return () => evaluate(x, (name) => now(ofName(name)));
  }
}

/**
 * The formulas as a function of the `variables`, with `valueOf` for every other name. Names are looked up once, and the
 * parts without variables are computed once. The roundings are those of `evaluate`.
 */
export function vectorFunction(
  model: Model,
  formulas: readonly Expr[],
  variables: readonly string[],
  valueOf: (name: string) => number,
): (x: readonly number[]) => number[] {
  const abbreviations = abbreviationsInAll(model, formulas);
  const slots = new Float64Array(variables.length + abbreviations.size);
  const named = new Map<string, Staged>(variables.map((name, i) => [name, () => slots[i]]));
  const ofName = (name: string): Staged => named.get(name) ?? valueOf(name);
  const definitions = [...abbreviations].map(([name, formula], k) => {
    const value = staged(formula, ofName);
    named.set(name, typeof value === "number" ? value : () => slots[variables.length + k]);
    return value;
  });
  const results = formulas.map((formula) => staged(formula, ofName));
  return (x) => {
    slots.set(x);
    for (let k = 0; k < definitions.length; k++) slots[variables.length + k] = now(definitions[k]);
    return results.map(now);
  };
}
