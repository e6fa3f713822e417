import type { Layout } from "./layout.ts";
import type { Terms } from "./terms.ts";

/** What the routines beneath `Poly` see of one. */
export interface PackedPoly {
  readonly packed: Terms;
  readonly variables: readonly string[];
  readonly degrees: readonly number[];
  readonly termCount: number;
  packedIn(layout: Layout): Terms;
  leadingCoefficient(): bigint;
}
