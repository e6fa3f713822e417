import { spectralRadius } from "../floating/eigenvalues.ts";
import { decompose } from "../floating/lu.ts";

/** The spectral radius of FV⁻¹, for m × m matrices stored row by row. NaN where V is singular. */
export function nextGenerationRadius(F: Float64Array, V: Float64Array, m: number): number {
  const indices = Array.from({ length: m }, (_, i) => i);
  const { solve } = decompose(indices.map((i) => indices.map((j) => V[i * m + j])));
  // These are the columns of V⁻¹F, which has the same eigenvalues.
  return spectralRadius(indices.map((j) => solve(indices.map((i) => F[i * m + j]))));
}
