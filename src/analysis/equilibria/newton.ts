import { spend } from "../../algebra/budget.ts";
import { decompose } from "../../floating/lu.ts";

/** A system of equations in nonnegative unknowns, in floating point. */
export interface Field {
  readonly value: (x: readonly number[]) => number[];
  readonly slope: (x: readonly number[]) => number[][];
  /** The unknowns that are all zero at the root to keep away from. */
  readonly markers: readonly number[];
  /** The equations that are constraints, and not rates of change. */
  readonly constraints: ReadonlySet<number>;
}

const MOST_STEPS = 150;

/**
 * A root at which the markers are not all zero, if one is reached from `start`. The markers' equations are divided by
 * their sum, which removes the root where they vanish. With `relax`, the first steps are implicit Euler steps of
 * growing length, which lead towards a stable root (Kelley and Keyes 1998).
 */
export function findRoot(field: Field, start: readonly number[], relax: boolean): number[] | undefined {
  const { markers, constraints } = field;
  let x = [...start];
  let damping = relax ? Math.max(...field.slope(x).map((row, i) => Math.abs(row[i]))) : 0;
  for (let count = 0; count < MOST_STEPS; count++, damping = count < 70 ? damping * 0.7 : 0) {
    spend(x.length ** 3 / 20 + 20 * x.length ** 2);
    const [f, J] = [field.value(x), field.slope(x)];
    const sizes = J.map((row) => row.reduce((sum, entry, j) => sum + Math.abs(entry * x[j]), 0));
    const total = markers.length > 0 ? markers.reduce((sum, i) => sum + x[i], 0) : Math.max(...x);
    if (!(total > 1e-14 * Math.max(...x)) || !f.every(Number.isFinite)) return undefined;
    if (
      f.every(
        (entry, i) => Math.abs(entry) <= 1e-13 * sizes[i] || (x[i] < 1e-30 * total && Math.abs(entry) < 1e-25 * total),
      )
    ) {
      return x.map((entry) => (entry < 1e-25 * total ? 0 : entry));
    }
    if (damping === 0) for (const i of markers) for (const j of markers) J[i][j] -= f[i] / total;
    for (let i = 0; i < J.length; i++) if (!constraints.has(i)) J[i][i] -= damping;
    const step = decompose(J).solve(f);
    x = x.map((entry, i) => Math.max(entry - step[i], entry * (damping === 0 ? 0.01 : 0.5)));
  }
  return undefined;
}
