// A rate as a sum of terms, each a formula of parameters times a shape: a product of factors that have states.
import { atomOf, Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import type { Domain } from "../../algebra/signs/domain.ts";
import type { States } from "./certificate.ts";
import { involves } from "./setting.ts";
import { isPositiveOn } from "./verify/demand.ts";

export interface ShapedTerm {
  readonly coefficient: Frac;
  /** States, denominators and functions of states, each turned to be positive where it has one sign. */
  readonly factors: readonly (readonly [Frac, number])[];
  readonly shape: Frac;
}

/** Whether a polynomial has a function of states among its variables. */
const hasCurve = (p: Poly, states: States): boolean =>
  p.variables.some((name) => atomOf(name) && involves(Frac.variable(name), states));

function shapesOfTerm(term: Frac, states: States, positive: Domain): ShapedTerm[] {
  const whole: [Frac, number][] = [];
  for (const [p, exponent] of term.factors) {
    const factor = Frac.fromPoly(p);
    if (!involves(factor, states) || (exponent > 0 && !hasCurve(p, states))) continue;
    const isTurned = !isPositiveOn(factor, positive) && isPositiveOn(factor.negated(), positive);
    whole.push([isTurned ? factor.negated() : factor, exponent]);
  }
  const rest = term.over(Frac.product(whole.map(([factor, exponent]) => factor.pow(exponent))));
  const inner = rest.factors.filter(([p]) => p.variables.some((name) => states.includes(name)));
  const polynomial = Frac.product(inner.map(([p, exponent]) => Frac.fromPoly(p).pow(exponent)));
  const outer = rest.over(polynomial);
  const expanded = polynomial.numerator();
  return expanded.collect(expanded.variables.filter((name) => states.includes(name))).map(({ powers, coefficient }) => {
    const factors = [...powers.map(([name, exponent]) => [Frac.variable(name), exponent] as const), ...whole];
    const shape = Frac.product(factors.map(([factor, exponent]) => factor.pow(exponent)));
    return { coefficient: outer.times(Frac.fromPoly(coefficient)), factors, shape };
  });
}

/** The terms with sums of states multiplied out, and those of one shape added. `positive` has positive states. */
export function byShape(terms: readonly Frac[], states: States, positive: Domain): ShapedTerm[] {
  const found = new Map<string, ShapedTerm>();
  for (const term of terms.flatMap((x) => (x.isZero() ? [] : shapesOfTerm(x, states, positive)))) {
    const key = term.shape.toString();
    found.set(key, { ...term, coefficient: term.coefficient.plus(found.get(key)?.coefficient ?? Frac.ZERO) });
  }
  return [...found.values()].filter(({ coefficient }) => !coefficient.isZero());
}
