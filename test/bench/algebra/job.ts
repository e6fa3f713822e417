import type { MatrixOf } from "../../../src/algebra/matrices/matrix.ts";
import type { Poly } from "../../../src/algebra/polynomials/poly.ts";
import { Rational } from "../../../src/algebra/rational.ts";

/**
 * Work for an algebra system, on square matrices of polynomials. A single polynomial is a 1 × 1 matrix.
 *
 * - determinant: of the one matrix, multiplied out.
 * - gcd: of the two polynomials.
 * - factor: the one matrix's determinant, into irreducible factors.
 * - quotient: the sum of the later determinants over the first, in lowest terms.
 *
 * Each gives a list of polynomials. The answer is their number of terms and the sum of the squares of their values at
 * the point (2, 3, 4, …), which depends neither on their order nor on their signs.
 */
export interface Job {
  readonly kind: "determinant" | "gcd" | "factor" | "quotient";
  readonly matrices: readonly MatrixOf<Poly>[];
}

const variablesOf = (job: Job) => [...new Set(job.matrices.flat(2).flatMap((p) => p.variables))].sort();

export function answerOf(job: Job, polys: readonly Poly[]): string {
  const names = variablesOf(job);
  const values = polys.map((p) => p.evaluate((name) => Rational.of(names.indexOf(name) + 2)).numerator);
  return `${polys.reduce((sum, p) => sum + p.termCount, 0)} ${values.reduce((sum, x) => sum + x * x, 0n)}`;
}

/** The job as text, with variables x1, x2, …, which no system reserves. */
export function spelledOut(job: Job): { names: string[]; matrices: string[][][] } {
  const originals = variablesOf(job);
  const spell = (p: Poly) =>
    `${p}`.replace(/[a-z]\w*/gi, (name) => `x${originals.indexOf(name) + 1}`).replaceAll(" ", "");
  return {
    names: originals.map((_, i) => `x${i + 1}`),
    matrices: job.matrices.map((m) => m.map((row) => row.map(spell))),
  };
}
