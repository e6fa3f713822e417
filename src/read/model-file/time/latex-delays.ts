// LaTeX writes a delay as it writes a product, and its reader gives the product.
import { add, neg, TIME, type Expr } from "../../../algebra/trees/expr.ts";
import { mapChildren } from "../../../algebra/trees/walk.ts";
import { delayed } from "../../../model/time/delays.ts";

/** The lag, where a formula is t − lag. */
function lagIn(x: Expr): Expr | undefined {
  if (x.kind !== "sum") return undefined;
  const [first, second] = x.terms;
  const isEarlier = first.kind === "symbol" && first.name === TIME && second.kind === "negation";
  return isEarlier ? add(...x.terms.slice(1).map(neg)) : undefined;
}

/**
 * The formula with a delay in place of each name that stands right before (t − …), or before a power of that, with no
 * sign of multiplication between them in `text`.
 */
export function withLatexDelays(x: Expr, text: string, isDelayed: (name: Expr & { kind: "symbol" }) => boolean): Expr {
  const inner = mapChildren(x, (child) => withLatexDelays(child, text, isDelayed));
  if (inner.kind !== "product") return inner;
  const factors: Expr[] = [];
  for (const factor of inner.factors) {
    const [name, bracket] = [factors.at(-1), factor.kind === "power" ? factor.base : factor];
    const lag = lagIn(bracket);
    const between = text.slice(name?.span?.end ?? 0, bracket.span?.start ?? 0);
    if (!lag || name?.kind !== "symbol" || /\\cdot|\\times|\*/.test(between) || !isDelayed(name)) {
      factors.push(factor);
      continue;
    }
    const value = { ...delayed(name, lag), span: name.span };
    factors[factors.length - 1] = factor.kind === "power" ? { ...factor, base: value } : value;
  }
  return factors.length > 1 ? { ...inner, factors } : factors[0];
}
