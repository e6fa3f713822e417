import { spectralRadius, type NumberMatrix } from "./eigenvalues.ts";
import { decompose, dot } from "./lu.ts";

/**
 * The spectral radius of FV⁻¹. Only the rows of F that are not zero, and the same columns of V⁻¹, give eigenvalues
 * other than 0. NaN where V is singular or an entry is not finite.
 */
export function radiusOfPair(F: NumberMatrix, V: NumberMatrix): number {
  if (![F, V].every((m) => m.every((row) => row.every(Number.isFinite)))) return NaN;
  const arrivals = F.flatMap((row, i) => (row.some((x) => x !== 0) ? [i] : []));
  const { solve } = decompose(V);
  const times = arrivals.map((l) => solve(V.map((_, j) => (j === l ? 1 : 0))));
  return spectralRadius(arrivals.map((i) => times.map((time) => dot(F[i], time))));
}
