import { differentiate } from "../../algebra/trees/differentiate.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { abbreviationsInAll } from "../workspace/glossary.ts";

/** The second derivative of each formula along a straight line through `point`, without the error of differences. */
export function curvatureAlong(
  model: Model,
  formulas: readonly Expr[],
  point: ReadonlyMap<string, number>,
  direction: ReadonlyMap<string, number>,
): number[] {
  // A name with primes is that derivative of the name. One that is absent is zero.
  const slopes = new Map([...direction].filter(([, x]) => x !== 0).map(([name, x]) => [`${name}'`, x]));
  const plain = evaluator(model, point);
  const value = (x: Expr): number => evaluate(x, (name) => slopes.get(name) ?? plain(sym(name)));
  const slope = (x: Expr): Expr => differentiate(x, (name) => (slopes.has(`${name}'`) ? sym(`${name}'`) : ZERO));
  for (const [name, definition] of abbreviationsInAll(model, formulas)) {
    const first = slope(definition);
    const second = slope(first);
    if (!isZero(first)) slopes.set(`${name}'`, value(first));
    if (!isZero(second)) slopes.set(`${name}''`, value(second));
  }
  return formulas.map((x) => value(slope(slope(x))));
}
