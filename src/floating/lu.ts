import type { NumberMatrix } from "./eigenvalues.ts";

export const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Gaussian elimination with partial pivoting, in floating point. `solve` gives NaN where a pivot is zero. */
export function decompose(matrix: NumberMatrix): { pivots: number[]; solve: (b: readonly number[]) => number[] } {
  const a = matrix.map((row) => [...row]);
  const order = a.map((_, i) => i);
  const pivots = a.map((_, k) => {
    let best = k;
    for (let i = k + 1; i < a.length; i++) if (Math.abs(a[i][k]) > Math.abs(a[best][k])) best = i;
    [a[k], a[best], order[k], order[best]] = [a[best], a[k], order[best], order[k]];
    for (let i = k + 1; i < a.length; i++) {
      if (a[i][k] === 0) continue;
      a[i][k] /= a[k][k];
      const factor = a[i][k];
      for (let j = k + 1; j < a.length; j++) a[i][j] -= factor * a[k][j];
    }
    return best === k ? a[k][k] : -a[k][k];
  });
  const solve = (b: readonly number[]): number[] => {
    const x = order.map((i) => b[i]);
    for (let i = 0; i < x.length; i++) for (let j = 0; j < i; j++) x[i] -= a[i][j] * x[j];
    for (let i = x.length - 1; i >= 0; i--) {
      for (let j = i + 1; j < x.length; j++) x[i] -= a[i][j] * x[j];
      x[i] = a[i][i] === 0 ? NaN : x[i] / a[i][i];
    }
    return x;
  };
  return { pivots, solve };
}

/** log det of a symmetric matrix, by Cholesky's method. −∞ unless the matrix is positive definite. */
export function logDeterminant(matrix: NumberMatrix): number {
  const lower = matrix.map((): number[] => []);
  let total = 0;
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j < i; j++) lower[i].push((matrix[i][j] - dot(lower[i], lower[j])) / lower[j][j]);
    const pivot = matrix[i][i] - dot(lower[i], lower[i]);
    if (!(pivot > 0)) return -Infinity;
    lower[i].push(Math.sqrt(pivot));
    total += Math.log(pivot);
  }
  return total;
}
