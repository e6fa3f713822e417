import type { Domain } from "../signs/domain.ts";
import { Frac } from "../frac.ts";
import { allOf, requirePositive, type SignDecision, type Requirement } from "../signs/inequality.ts";
import { determinant } from "../matrices/linear.ts";
import { Poly } from "../polynomials/poly.ts";

// Coefficients come lowest first, as everywhere in the kernel. Conditions are numbered as authors number them,
// for z^n + a_1 z^(n−1) + … + a_n.

/** The k-th leading minor of the Hurwitz matrix. */
export function hurwitzDeterminant(coefficients: readonly Frac[], k: number): Frac {
  const a = coefficients.toReversed();
  const indices = Array.from({ length: k }, (_, i) => i);
  return determinant(indices.map((i) => indices.map((j) => a[2 * j - i + 1] ?? Frac.ZERO)));
}

/** One of the quantities that must be positive: the coefficient a_index, or the Hurwitz determinant of that order. */
export interface HurwitzTerm {
  readonly kind: "coefficient" | "determinant";
  readonly index: number;
}

/** The conditions in the form of Liénard and Chipart (1914): every coefficient, and every second determinant. */
export function hurwitzTerms(degree: number): HurwitzTerm[] {
  const indices = Array.from({ length: degree }, (_, i) => i + 1);
  return [
    ...indices.map((index): HurwitzTerm => ({ kind: "coefficient", index })),
    ...indices.filter((k) => k > 1 && (degree - k) % 2).map((index): HurwitzTerm => ({ kind: "determinant", index })),
  ];
}

/** The formula of a condition, for a polynomial whose leading coefficient is 1. */
export function hurwitzFormula(monic: readonly Frac[], { kind, index }: HurwitzTerm): Frac {
  return kind === "coefficient" ? monic[monic.length - 1 - index] : hurwitzDeterminant(monic, index);
}

/** Decides that all roots have negative real part, throughout the domain. The conditions are necessary and sufficient. */
export function hurwitzStable(
  coefficients: readonly Frac[],
  domain: Domain,
): SignDecision & { conditions: (HurwitzTerm & Requirement)[] } {
  const monic = coefficients.map((c) => c.over(coefficients.at(-1)!));
  const conditions = hurwitzTerms(monic.length - 1).map((term) => ({
    ...term,
    ...requirePositive(() => hurwitzFormula(monic, term), domain),
  }));
  return { ...allOf(conditions), conditions };
}

const coefficientsOf = (p: Poly): bigint[] => p.coefficientsIn("z").map((c) => c.constant()!);

/**
 * Decides that all roots lie inside the unit circle. z = (1 + w)/(1 − w) maps the left half-plane onto the disc, so
 * this is the Routh–Hurwitz question for the polynomial in w, whose leading coefficient must be positive as well.
 */
export function schurStable(
  coefficients: readonly Frac[],
  domain: Domain,
): SignDecision & { conditions: Requirement[] } {
  const degree = coefficients.length - 1;
  const w = Poly.variable("z");
  const weights = coefficients.map((_, k) =>
    coefficientsOf(
      Poly.ONE.plus(w)
        .pow(k)
        .times(Poly.ONE.minus(w).pow(degree - k)),
    ),
  );
  const mapped = coefficients.map((_, i) =>
    Frac.sum(coefficients.map((c, k) => c.times(Frac.of(weights[k][i])))).over(coefficients[degree]),
  );
  const conditions = [{ kind: "coefficient", index: 0 } as const, ...hurwitzTerms(degree)].map((term) =>
    requirePositive(() => hurwitzFormula(mapped, term), domain),
  );
  return { ...allOf(conditions), conditions };
}
