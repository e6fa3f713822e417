import type { Expr } from "../../algebra/trees/expr.ts";
import { evaluator } from "../../analysis/workspace/evaluation.ts";
import { meaningOf } from "../../analysis/workspace/glossary.ts";
import type { Model } from "../../model/model.ts";

/** The share of a sum's terms below which its value is only rounding error. */
const NOISE = 1e-13;

/** How far abbreviations are opened. A long chain of them is a product, in which nothing cancels. */
const DEEPEST = 3;

/** A formula's value, which is zero where its terms cancel to within rounding. NaN where it has none. */
export function cleanValue(model: Model, formula: Expr, point?: ReadonlyMap<string, number>): number {
  const value = evaluator(model, point);
  /** What the formula would come to if none of its terms cancelled. */
  function size(x: Expr, depth: number): number {
    if (x.kind === "sum") return x.terms.reduce((total, term) => total + size(term, depth), 0);
    if (x.kind === "negation") return size(x.operand, depth);
    if (x.kind === "quotient") return size(x.numerator, depth) / Math.abs(value(x.denominator));
    if (x.kind === "product") {
      // Errors of factors add up, so the size is that of the factor that cancels most, times the values of the others.
      const values = x.factors.map((factor) => Math.abs(value(factor)));
      return Math.max(...x.factors.map((factor, i) => values.with(i, size(factor, depth)).reduce((a, b) => a * b)));
    }
    const meaning = x.kind === "symbol" && depth < DEEPEST ? meaningOf(model, x.name) : undefined;
    return meaning ? size(meaning, depth + 1) : Math.abs(value(x));
  }
  const found = value(formula);
  return Number.isFinite(found) && Math.abs(found) <= NOISE * size(formula, 0) ? 0 : found;
}
