import { incompleteBeta } from "../../floating/distributions.ts";

/** The two-sided p-value of a correlation against none: Student's t test with the given degrees of freedom. */
export function correlationPValue(r: number, freedom: number): number {
  return incompleteBeta((1 - r) * (1 + r), r * r, freedom / 2, 0.5);
}

const NORMAL_975 = 1.959963984540054;

/** The 95% interval of a correlation from Fisher's transformation, whose variance is 1/(freedom − 1). */
export function correlationInterval(r: number, freedom: number): [number, number] {
  const [centre, radius] = [Math.atanh(r), NORMAL_975 / Math.sqrt(freedom - 1)];
  return [Math.tanh(centre - radius), Math.tanh(centre + radius)];
}
