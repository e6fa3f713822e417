import { spend } from "../budget.ts";
import { Frac } from "../frac.ts";
import { stronglyConnected } from "../../floating/graph.ts";

export type MatrixOf<T> = readonly (readonly T[])[];
export type Matrix = MatrixOf<Frac>;

export function identity(n: number): Frac[][] {
  return Array.from({ length: n }, (_, i) => new Array<Frac>(n).fill(Frac.ZERO).fill(Frac.ONE, i, i + 1));
}

export function transpose<T>(m: MatrixOf<T>): T[][] {
  return (m[0] ?? []).map((_, j) => m.map((row) => row[j]));
}

export function mapMatrix<T, U>(m: MatrixOf<T>, change: (entry: T, i: number, j: number) => U): U[][] {
  return m.map((row, i) => row.map((entry, j) => change(entry, i, j)));
}

export function submatrix<T>(m: MatrixOf<T>, rows: readonly number[], columns: readonly number[]): T[][] {
  return rows.map((i) => columns.map((j) => m[i][j]));
}

/** The places of the entries that are not zero. */
export function support(row: readonly Frac[]): number[] {
  const places: number[] = [];
  spend(row.length);
  for (let j = 0; j < row.length; j++) if (!row[j].isZero()) places.push(j);
  return places;
}

export function multiply(a: Matrix, b: Matrix): Frac[][] {
  const supports = b.map(support);
  return a.map((row) => {
    const terms = (b[0] ?? []).map((): Frac[] | undefined => undefined);
    for (const k of support(row)) {
      for (const j of supports[k]) {
        terms[j] ??= [];
        terms[j].push(row[k].times(b[k][j]));
      }
    }
    return terms.map((list) => (list ? Frac.sum(list) : Frac.ZERO));
  });
}

export function addMatrices(a: Matrix, b: Matrix): Frac[][] {
  return mapMatrix(a, (entry, i, j) => entry.plus(b[i][j]));
}

export function subtractMatrices(a: Matrix, b: Matrix): Frac[][] {
  return mapMatrix(a, (entry, i, j) => entry.minus(b[i][j]));
}

export function trace(m: Matrix): Frac {
  return Frac.sum(m.map((row, i) => row[i]));
}

/** The index sets of a matrix's strongly connected blocks. Its eigenvalues are those of the blocks. */
export function blockIndices(m: Matrix): number[][] {
  return stronglyConnected(m.length, (i) => support(m[i]));
}
