import { attempt, spend } from "../../algebra/budget.ts";
import { div, isOne, mul, neg, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { productOf, sumOf } from "../../algebra/trees/nest.ts";
import type { Model } from "../../model/model.ts";
import { effort, readable } from "./readable.ts";

/** Up to this many terms stand side by side. More are nested, which keeps a chain of stages linear in length. */
export const FEW_TERMS = 6;

/** The powers, above the bar or below it, that all the terms have. */
function commonFactor(terms: readonly Frac[]): Frac {
  const [first, ...others] = terms;
  const shared = first.factors.map(([factor, exponent]) => {
    const exponents = others.map((term) => term.factors.find(([other]) => other.equals(factor))?.[1] ?? 0);
    const least = exponents.reduce((a, b) => {
      const haveOneSign = a * b > 0;
      if (!haveOneSign) return 0;
      return Math.abs(a) < Math.abs(b) ? a : b;
    }, exponent);
    return Frac.fromPoly(factor).pow(least);
  });
  const sameNumber = others.every((term) => term.coefficient.equals(first.coefficient));
  return Frac.product([sameNumber ? Frac.of(first.coefficient) : Frac.ONE, ...shared]);
}

/** `factor` times a sum, under one fraction bar where the sum has none of its own. */
export function scaled(factor: Expr, sum: Expr): Expr {
  if (factor.kind === "negation") return neg(scaled(factor.operand, sum));
  const hasBar = (x: Expr): boolean =>
    x.kind === "quotient" ||
    (x.kind === "negation" && hasBar(x.operand)) ||
    (x.kind === "product" && x.factors.some(hasBar));
  if (sum.kind === "sum" && sum.terms.some(hasBar)) return mul(factor, sum);
  if (factor.kind === "quotient") return div(productOf(factor.numerator, sum), factor.denominator);
  return isOne(factor) ? sum : productOf(factor, sum);
}

function byTerms(model: Model, terms: readonly Frac[]): Expr {
  if (terms.length === 1) return readable(model, terms[0]);
  spend(20 * terms.reduce((sum, term) => sum + term.factors.length * terms[0].factors.length, 0));
  const shared = commonFactor(terms);
  // A bare 1 over the common denominator reads worse than that denominator in each of a few terms.
  const common =
    terms.length <= 3 && shared.factors.every(([, exponent]) => exponent < 0) && shared.factors.length < 2
      ? Frac.ONE
      : shared;
  const rests = terms.map((term) => term.over(common));
  if (rests.every((rest) => rest.factors.length === 0)) return readable(model, Frac.sum(terms));
  const [head, ...tail] = rests.toSorted((a, b) => a.factors.length - b.factors.length);
  const nests = terms.length > FEW_TERMS && commonFactor(tail).factors.length > 0;
  const sum = nests
    ? sumOf([readable(model, head), byTerms(model, tail)])
    : sumOf(rests.map((rest) => readable(model, rest)));
  return scaled(readable(model, common), sum);
}

/**
 * A sum of compact `Frac`s that each mean something, such as the routes of infection: their common factor times one
 * term for each. They are joined only where that is much shorter.
 */
export function readableSum(model: Model, terms: readonly Frac[]): Expr {
  const present = terms.filter((term) => !term.isZero());
  if (present.length <= 1) return present.length === 0 ? ZERO : readable(model, present[0]);
  const apart = byTerms(
    model,
    present.map((term) => attempt(1e6, () => term.factored()) ?? term),
  );
  const joined = present.length <= FEW_TERMS ? attempt(300_000, () => readable(model, Frac.sum(present))) : undefined;
  return joined && effort(model, joined) < 0.8 * effort(model, apart) ? joined : apart;
}
