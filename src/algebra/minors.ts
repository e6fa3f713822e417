import { spend } from "./budget.ts";
import { Layout } from "./layout.ts";
import type { Grid } from "./matrix.ts";
import { Poly } from "./poly.ts";
import { sumOfProducts, Terms } from "./terms.ts";

/** A minor of the first rows, as a signed sum of entries of its last row times minors of the level before. */
type Minor = { readonly column: number; readonly negative: boolean; readonly smaller: number }[];

/**
 * For each number of rows, the minors that expansion along the last row needs. Undefined where there are more than
 * `limit`. A set of columns is a bit mask.
 */
function planMinors(m: Grid<Poly>, limit: number): Minor[][] | undefined {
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

/** A layout that holds every minor: no degree exceeds the sum of the rows' highest. */
function layoutOfMinors(m: Grid<Poly>): Layout {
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
export function determinantByMinors(m: Grid<Poly>, limit: number): Poly | undefined {
  const levels = planMinors(m, limit);
  if (!levels) return undefined;
  const layout = layoutOfMinors(m);
  let minors = [Terms.single(layout.width, 1n)];
  levels.forEach((level, row) => {
    const entries = m[row].map((p) => (p.isZero() ? [] : [p.packedIn(layout), p.negated().packedIn(layout)]));
    minors = level.map((minor) =>
      sumOfProducts(
        minor.map(({ column, negative, smaller }) => [entries[column][+negative], minors[smaller]]),
        layout.width,
      ),
    );
  });
  return Poly.fromPacked(layout, minors[0]);
}
