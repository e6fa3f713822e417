import { spend } from "../budget.ts";
import { Layout } from "../polynomials/layout.ts";
import { submatrix, transpose, type MatrixOf } from "./matrix.ts";
import { Poly } from "../polynomials/poly.ts";
import { sumOfProducts, Terms } from "../polynomials/terms.ts";

/** A minor of the first rows, as a signed sum of entries of its last row times minors of the level before. */
type Minor = { readonly column: number; readonly negative: boolean; readonly smaller: number }[];

/**
 * For each number of rows, the minors that expansion along the last row needs. Undefined where there are more than
 * `limit`. A set of columns is a bit mask.
 */
function planMinors(m: MatrixOf<Poly>, limit: number): Minor[][] | undefined {
  const n = m.length;
  const supports = m.map((row) => row.flatMap((entry, j) => (entry.isZero() ? [] : [j])));
  const bits = m.map((_, j) => 1n << BigInt(j));
  // The columns that the rows before each row can fill.
  const reachable = [0n];
  for (const columns of supports)
    reachable.push(columns.reduce((set, j) => set | bits[j], reachable[reachable.length - 1]));
  const levels: Minor[][] = [];
  let sets = [(1n << BigInt(n)) - 1n];
  for (let row = n - 1; row >= 0; row--) {
    const smallerSets = new Map<bigint, number>();
    spend(sets.length * supports[row].length * (20 + n));
    levels[row] = sets.map((set) => {
      const minor: Minor = [];
      for (const column of supports[row]) {
        const rest = set ^ bits[column];
        if (rest > set || (rest & ~reachable[row]) !== 0n) continue;
        if (!smallerSets.has(rest)) smallerSets.set(rest, smallerSets.size);
        minor.push({ column, negative: hasOddCount(rest >> BigInt(column)), smaller: smallerSets.get(rest) ?? 0 });
      }
      return minor;
    });
    sets = [...smallerSets.keys()];
    limit -= sets.length;
    if (limit < 0) return undefined;
  }
  return levels;
}

function hasOddCount(set: bigint): boolean {
  let odd = false;
  for (; set !== 0n; set &= set - 1n) odd = !odd;
  return odd;
}

/** An estimate of the work: the number of products of terms, as if no like terms merged. */
function costOf(m: MatrixOf<Poly>, levels: readonly Minor[][]): number {
  let sizes = [1];
  let cost = 0;
  levels.forEach((level, row) => {
    const counts = level.map((minor) =>
      minor.reduce((sum, x) => sum + m[row][x.column].termCount * sizes[x.smaller], 0),
    );
    cost = counts.reduce((sum, count) => sum + count, cost);
    sizes = counts;
  });
  return cost;
}

/** Below this cost, looking for a better order takes longer than it can save. */
const WORTH_ORDERING = 20_000;

/** The rows and columns in one new order, in which each next row brings the fewest new columns, then terms. */
function reordered(m: MatrixOf<Poly>): MatrixOf<Poly> {
  const supports = m.map((row) => row.flatMap((entry, j) => (entry.isZero() ? [] : [j])));
  const seen = new Set<number>();
  const order = new Set<number>();
  const weight = (i: number): number =>
    supports[i].reduce((sum, j) => sum + (seen.has(j) ? 0 : 1e6) + m[i][j].termCount, 0);
  while (order.size < m.length) {
    const weights = m.map((_, i) => (order.has(i) ? Infinity : weight(i)));
    const next = weights.indexOf(Math.min(...weights));
    spend(10 * m.length);
    order.add(next);
    for (const j of supports[next]) seen.add(j);
  }
  return submatrix(m, [...order], [...order]);
}

/** The cheapest plan among a few arrangements of the matrix that have the same determinant. */
function bestPlan(given: MatrixOf<Poly>, limit: number): { m: MatrixOf<Poly>; levels: Minor[][] } | undefined {
  let best: { m: MatrixOf<Poly>; levels: Minor[][]; cost: number } | undefined;
  const backwards = (m: MatrixOf<Poly>): MatrixOf<Poly> => m.map((row) => row.toReversed()).reverse();
  for (const arrange of [(m: MatrixOf<Poly>): MatrixOf<Poly> => m, reordered, backwards]) {
    for (const transposed of [false, true]) {
      if (best && best.cost < WORTH_ORDERING) return best;
      const m = arrange(transposed ? transpose(given) : given);
      const levels = planMinors(m, Math.min(limit, 2 * (best?.levels.flat().length ?? limit)));
      const cost = levels ? costOf(m, levels) : Infinity;
      if (levels && (!best || cost < best.cost)) best = { m, levels, cost };
    }
  }
  return best;
}

/** A layout that holds every minor: no degree exceeds the sum of the rows' highest. */
function layoutOfMinors(m: MatrixOf<Poly>): Layout {
  const bounds = new Map<string, number>();
  for (const row of m) {
    const highest = new Map<string, number>();
    for (const p of row)
      p.variables.forEach((name, v) => highest.set(name, Math.max(highest.get(name) ?? 0, p.degrees[v])));
    for (const [name, degree] of highest) bounds.set(name, (bounds.get(name) ?? 0) + degree);
  }
  return Layout.holding(bounds);
}

/**
 * The determinant by expansion in minors, each computed once (Gentleman and Johnson 1976). It never divides, which
 * makes it the fastest way for sparse matrices in many variables. Undefined where it needs more than `limit` minors.
 */
export function determinantByMinors(matrix: MatrixOf<Poly>, limit: number): Poly | undefined {
  const plan = bestPlan(matrix, limit);
  if (!plan) return undefined;
  const { m, levels } = plan;
  const layout = layoutOfMinors(m);
  let minors = [Terms.single(layout.width, 1n)];
  levels.forEach((level, row) => {
    const entries = m[row].map((p) => (p.isZero() ? [] : [p.packedIn(layout), p.negated().packedIn(layout)]));
    minors = level.map((minor) =>
      sumOfProducts(
        minor.map(({ column, negative, smaller }) => [entries[column][negative ? 1 : 0], minors[smaller]]),
        layout.width,
      ),
    );
  });
  return Poly.fromPacked(layout, minors[0]);
}
