// Derivatives of the Hamiltonian, arranged as papers print them.
import { add, isZero, mul, neg, ONE, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy, type Rank } from "../../algebra/trees/tidy.ts";
import { termsOfSum } from "../../algebra/trees/walk.ts";

const isNegated = (x: Expr): boolean => x.kind === "negation";
const gainsFirst = (terms: readonly Expr[]): Expr[] => [
  ...terms.filter((x) => !isNegated(x)),
  ...terms.filter(isNegated),
];

/** A text that is the same for the same factors in any order. */
const keyOf = (term: Expr): string => toText(tidyByName(term));

function tidyByName(term: Expr): Expr {
  if (term.kind === "quotient") {
    return { ...term, numerator: tidyByName(term.numerator), denominator: tidyByName(term.denominator) };
  }
  if (term.kind !== "product") return term;
  return { ...term, factors: term.factors.toSorted((a, b) => (toText(a) < toText(b) ? -1 : 1)) };
}

/** A sum as a sign and a sum whose first term is positive. */
function signed(terms: readonly Expr[]): { isNegative: boolean; sum: Expr } {
  const isNegative = terms.every(isNegated);
  return { isNegative, sum: add(...gainsFirst(isNegative ? terms.map(neg) : terms)) };
}

/**
 * `own` + Σ weights[i]·parts[i]. A term that several parts have, as a transfer between compartments does, stands once,
 * times the difference of their weights: βI(λ_S − λ_E). Terms that have the same weights share one bracket.
 */
export function weightedByAdjoints(own: Expr, parts: readonly Expr[], weights: readonly Expr[], rank: Rank): Expr {
  const termsOf = (x: Expr): readonly Expr[] => termsOfSum(tidy(x, rank)).filter((term) => !isZero(term));
  const byTerm = new Map<string, { term: Expr; weights: Expr[] }>();
  parts.forEach((part, i) => {
    for (const written of isZero(part) ? [] : termsOf(part)) {
      const term = isNegated(written) ? neg(written) : written;
      const key = keyOf(term);
      if (!byTerm.has(key)) byTerm.set(key, { term, weights: [] });
      byTerm.get(key)!.weights.push(isNegated(written) ? neg(weights[i]) : weights[i]);
    }
  });
  const byWeight = new Map<string, { weight: Expr; terms: Expr[] }>();
  for (const { term, weights: all } of byTerm.values()) {
    const [{ isNegative, sum }, opposite] = [signed(all), toText(signed(all.map(neg)).sum)];
    const isTurned = !byWeight.has(toText(sum)) && byWeight.has(opposite);
    const key = isTurned ? opposite : toText(sum);
    if (!byWeight.has(key)) byWeight.set(key, { weight: sum, terms: [] });
    byWeight.get(key)!.terms.push(isNegative === isTurned ? term : neg(term));
  }
  const products = Array.from(byWeight.values(), ({ weight, terms }) => {
    const { isNegative, sum } = signed(terms);
    return mul(isNegative ? neg(ONE) : ONE, sum, weight);
  });
  return add(...(isZero(own) ? [ZERO] : termsOf(own)), ...products);
}
