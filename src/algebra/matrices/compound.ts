import { spend } from "../budget.ts";
import { add, neg, ZERO, type Expr } from "../trees/expr.ts";
import { Frac } from "../frac.ts";
import { determinant } from "./linear.ts";
import { submatrix, type MatrixOf, type Matrix } from "./matrix.ts";

/** The k-subsets of 0, …, n − 1 in lexicographic order. */
export function subsets(n: number, k: number): number[][] {
  if (k === 0) return [[]];
  return subsets(n - 1, k - 1).flatMap((start) => {
    const first = (start.at(-1) ?? -1) + 1;
    spend(30 * k * Math.max(n - first, 0));
    return Array.from({ length: n - first }, (_, i) => [...start, first + i]);
  });
}

function additive<T>(m: MatrixOf<T>, k: number, zero: T, sum: (terms: T[]) => T, negate: (entry: T) => T): T[][] {
  const sets = subsets(m.length, k);
  spend(5 * k * sets.length ** 2);
  return sets.map((rows) =>
    sets.map((columns) => {
      if (rows === columns) return sum(rows.map((i) => m[i][i]));
      const leaving = rows.filter((i) => !columns.includes(i));
      if (leaving.length > 1) return zero;
      const place = columns.findIndex((j) => !rows.includes(j));
      const entry = m[leaving[0]][columns[place]];
      return (rows.indexOf(leaving[0]) + place) % 2 === 0 ? entry : negate(entry);
    }),
  );
}

/**
 * The k-th additive compound. Rows and columns are the k-subsets in lexicographic order, and its eigenvalues are the
 * sums of k eigenvalues of `m` (Muldowney 1990).
 */
export function additiveCompound(m: Matrix, k: number): Frac[][] {
  return additive(m, k, Frac.ZERO, Frac.sum, (f) => f.negated());
}

/** The k-th additive compound, with the entries as they are written. */
export function additiveCompoundOfTrees(m: MatrixOf<Expr>, k: number): Expr[][] {
  return additive(m, k, ZERO, (terms) => add(...terms), neg);
}

/** The k-th additive compound in floating point. */
export function additiveCompoundOfNumbers(m: MatrixOf<number>, k: number): number[][] {
  return additive(
    m,
    k,
    0,
    (terms) => terms.reduce((sum, x) => sum + x),
    (x) => 0 - x,
  );
}

/** The matrix of all k × k minors. Its eigenvalues are the products of k eigenvalues of `m`. */
export function multiplicativeCompound(m: Matrix, k: number): Frac[][] {
  const columnSets = subsets(m[0]?.length ?? 0, k);
  return subsets(m.length, k).map((rows) => columnSets.map((columns) => determinant(submatrix(m, rows, columns))));
}
