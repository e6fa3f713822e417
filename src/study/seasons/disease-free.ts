// The periodic solution without infection, as a fixed point of the map over one period.
import { spectralRadius } from "../../floating/eigenvalues.ts";
import { decompose } from "../../floating/lu.ts";

const MOST_CORRECTIONS = 60;
/** Added to the diagonal of 1 − J, which is singular along a conserved total. A step then leaves that total as it is. */
const SHIFT = 1e-5;

/**
 * A fixed point of `map` that is not unstable, by Newton's method after `settling` plain periods. Newton's method is
 * needed as a population may take thousands of periods to settle.
 */
export function periodicPoint(
  map: (x: readonly number[]) => number[],
  start: readonly number[],
  settling: number,
): number[] | undefined {
  let x = [...start];
  for (let count = 0; count < settling; count++) x = map(x);
  for (let count = 0; count < MOST_CORRECTIONS; count++) {
    const size = Math.max(...x.map(Math.abs)) || 1;
    const units = x.map((entry) => Math.max(Math.abs(entry), 1e-6 * size));
    const image = map(x);
    const residual = image.map((entry, i) => (entry - x[i]) / units[i]);
    const columns = x.map((entry, j) =>
      map(x.with(j, entry + 1e-3 * units[j])).map((moved, i) => (moved - image[i]) / (1e-3 * units[i])),
    );
    const step = decompose(x.map((_, i) => columns.map((column, j) => (i === j ? 1 + SHIFT : 0) - column[i]))).solve(
      residual,
    );
    if (!step.every(Number.isFinite)) return undefined;
    const isFixed = residual.every((entry) => Math.abs(entry) < 1e-10) || step.every((entry) => Math.abs(entry) < 1e-8);
    if (isFixed) return spectralRadius(columns) < 1.001 ? image : undefined;
    x = x.map((entry, i) => (entry > 0 ? Math.max(entry + step[i] * units[i], entry / 100) : image[i]));
  }
  return undefined;
}
