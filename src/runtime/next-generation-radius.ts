import { radiusOfPair } from "../floating/pair-radius.ts";

/** The spectral radius of FV⁻¹, for m × m matrices stored row by row. NaN where V is singular. */
export function nextGenerationRadius(F: Float64Array, V: Float64Array, m: number): number {
  const rowsOf = (flat: Float64Array): number[][] =>
    Array.from({ length: m }, (_, i) => Array.from(flat.subarray(i * m, (i + 1) * m)));
  return radiusOfPair(rowsOf(F), rowsOf(V));
}
