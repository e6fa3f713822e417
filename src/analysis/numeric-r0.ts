import { decompose } from "../algebra/dense.ts";
import { isZero } from "../algebra/expr.ts";
import { mapMatrix } from "../algebra/matrix.ts";
import { spectralRadius } from "../algebra/spectrum.ts";
import type { Model } from "../model/model.ts";
import { evaluatorWith } from "./formulas.ts";
import { nextGeneration } from "./next-generation.ts";
import { need } from "./step.ts";

/** The spectral radius of FV⁻¹ in floating point, through the rows of F that are not zero. */
export function radiusOfPair(F: readonly (readonly number[])[], V: readonly (readonly number[])[]): number {
  if (![F, V].every((m) => m.every((row) => row.every(Number.isFinite)))) return NaN;
  const arrivals = F.flatMap((row, i) => (row.some((x) => x !== 0) ? [i] : []));
  const { solve } = decompose(V);
  const times = arrivals.map((l) => solve(V.map((_, j) => +(j === l))));
  return spectralRadius(arrivals.map((i) => times.map((time) => F[i].reduce((sum, x, j) => sum + x * time[j], 0))));
}

/** R0 as a function of the parameters' values, also where it has no formula. Throws `Undecided` where F and V are unknown. */
export function numericR0(model: Model): (valueOf: (name: string) => number) => number {
  const { F, V } = need(nextGeneration(model));
  return (valueOf) => {
    const value = evaluatorWith(model, valueOf);
    const [f, v] = [F, V].map((m) => mapMatrix(m, (entry) => (isZero(entry) ? 0 : value(entry))));
    return radiusOfPair(f, v);
  };
}
