import { solveEchelon, toEchelon } from "./eliminate.ts";
import { Frac } from "../frac.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { identity, mapMatrix, submatrix, transpose, type Matrix, blockIndices } from "./matrix.ts";
import { determinantByMinors } from "./minors.ts";
import { Poly } from "../polynomials/poly.ts";

// With atoms, an entry that is zero only through an identity that the kernel does not know counts as nonzero.

/** The diagonal blocks of the block triangular form. */
function blocksOf(m: Matrix): Matrix[] {
  return blockIndices(m).map((block) => submatrix(m, block, block));
}

/** The determinant as the signed product of the pivots. */
export function determinantByElimination(m: Matrix): Frac {
  const echelon = toEchelon(m, m.length);
  if (echelon.length < m.length) return Frac.ZERO;
  const columns: number[] = [];
  for (const { row, column } of echelon) columns[row] = column;
  const cycles = stronglyConnected(m.length, (i) => [columns[i]]).length;
  return Frac.product([Frac.of((m.length - cycles) % 2 === 0 ? 1 : -1), ...echelon.map(({ pivot }) => pivot)]);
}

function determinantOfBlock(m: Matrix): Frac {
  if (m.length === 1) return m[0][0];
  if (m.length === 2) return m[0][0].times(m[1][1]).minus(m[0][1].times(m[1][0]));
  const commons = m.map((row) => Frac.commonPart(row));
  const cleared = mapMatrix(m, (f, i) => (f.isZero() ? Poly.ZERO : Frac.expandOver([f], commons[i])));
  // In few variables the entries grow slowly under elimination, which then beats exponentially many minors.
  const variables = new Set(cleared.flatMap((row) => row.flatMap((p) => p.variables))).size;
  const expanded = determinantByMinors(cleared, variables > 2 ? 50_000 : 1000);
  return expanded ? Frac.product([Frac.fromPoly(expanded), ...commons]) : determinantByElimination(m);
}

/** The determinant, as a product over the strongly connected blocks. */
export function determinant(m: Matrix): Frac {
  return Frac.product(blocksOf(m).map(determinantOfBlock));
}

/** det(zI − M) in the variable `name`, as a product over the strongly connected blocks. */
export function characteristicPolynomial(m: Matrix, name: string): Frac {
  const z = Frac.variable(name);
  const shifted = (block: Matrix): Matrix => mapMatrix(block, (f, i, j) => (i === j ? z.minus(f) : f.negated()));
  return Frac.product(blocksOf(m).map((block) => determinantOfBlock(shifted(block))));
}

/** The X with M·X = B for a square M, or undefined where M is singular. */
export function solveMatrix(m: Matrix, b: Matrix): Frac[][] | undefined {
  const n = m.length;
  const echelon = toEchelon(
    m.map((row, i) => row.concat(b[i])),
    n,
  );
  if (echelon.length < n) return undefined;
  const sides = (b[0] ?? []).map((_, j) => n + j);
  return transpose(solveEchelon(echelon, n, sides, Frac.of(-1)));
}

/** The x with M·x = vector for a square M, or undefined where M is singular. */
export function solve(m: Matrix, vector: readonly Frac[]): Frac[] | undefined {
  return solveMatrix(m, transpose([vector]))?.map(([x]) => x);
}

export function inverse(m: Matrix): Matrix | undefined {
  return solveMatrix(m, identity(m.length));
}

/** The rank for general values of the variables. */
export function rank(m: Matrix): number {
  return toEchelon(m, m[0]?.length ?? 0).length;
}

/** A basis of the x with M·x = 0: one vector for each column that depends on those before it, with 1 in that place. */
export function nullSpace(m: Matrix): Frac[][] {
  const columns = m[0]?.length ?? 0;
  const echelon = toEchelon(m, columns, true);
  const bound = new Set(echelon.map(({ column }) => column));
  const free = Array.from({ length: columns }, (_, j) => j).filter((j) => !bound.has(j));
  return solveEchelon(echelon, columns, free, Frac.ONE);
}
