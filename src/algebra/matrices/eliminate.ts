import { spend } from "../budget.ts";
import { Frac } from "../frac.ts";
import { support, type Matrix } from "./matrix.ts";

/** A row of an echelon form: its place in the matrix, its pivot, and its other entries by column. */
export interface PivotRow {
  readonly row: number;
  readonly column: number;
  readonly pivot: Frac;
  readonly others: ReadonlyMap<number, Frac>;
}

type Rows = Map<number, Map<number, Frac>>;

/** The pivot that causes the least fill (Markowitz 1957), and of those the shortest. */
function choosePivot(rows: Rows, columns: number, leftmost: boolean): { row: number; column: number } | undefined {
  const heights = new Int32Array(columns);
  const lengths: number[] = [];
  for (const entries of rows.values()) {
    let length = 0;
    for (const column of entries.keys()) {
      if (column >= columns) continue;
      heights[column]++;
      length++;
    }
    spend(2 + 3 * entries.size);
    lengths.push(length);
  }
  const first = leftmost ? heights.findIndex((height) => height > 0) : -1;
  let best: { row: number; column: number } | undefined;
  let least = Infinity;
  let k = 0;
  for (const [row, entries] of rows) {
    for (const [column, entry] of entries) {
      if (column >= columns || (leftmost && column !== first)) continue;
      const fill = (lengths[k] - 1) * (heights[column] - 1);
      if (fill === 0) return { row, column };
      const cost = (fill + 1) * entry.termCount;
      if (cost < least) [best, least] = [{ row, column }, cost];
    }
    k++;
  }
  return best;
}

/**
 * Sparse Gaussian elimination, with pivots in the first `columns` columns: where fill is least, or else from the left.
 * Earlier pivots stay as factors of the denominators, so each cancellation is one exact division, as in Bareiss's method.
 */
export function toEchelon(m: Matrix, columns: number, leftmost = false): PivotRow[] {
  const rows: Rows = new Map(m.map((row, i) => [i, new Map(support(row).map((j) => [j, row[j]]))]));
  const echelon: PivotRow[] = [];
  for (let place = choosePivot(rows, columns, leftmost); place; place = choosePivot(rows, columns, leftmost)) {
    const { row, column } = place;
    const others = rows.get(row) ?? new Map<number, Frac>();
    const pivot = others.get(column) ?? Frac.ONE;
    rows.delete(row);
    others.delete(column);
    echelon.push({ row, column, pivot, others });
    for (const entries of rows.values()) {
      const multiplier = entries.get(column)?.over(pivot).negated();
      if (!multiplier) continue;
      entries.delete(column);
      for (const [j, entry] of others) {
        const sum = multiplier.times(entry).plus(entries.get(j) ?? Frac.ZERO);
        if (sum.isZero()) entries.delete(j);
        else entries.set(j, sum);
      }
    }
  }
  return echelon;
}

/** For each free column, the first `columns` entries of the null vector with `value` there and 0 in the others. */
export function solveEchelon(
  echelon: readonly PivotRow[],
  columns: number,
  free: readonly number[],
  value: Frac,
): Frac[][] {
  const steps = echelon.toReversed().map(({ column, pivot, others }) => ({
    column,
    others,
    scale: pivot.inverse().negated(),
    unknowns: [...others].filter(([j]) => j < columns),
  }));
  return free.map((chosen) => {
    const x = new Array<Frac>(columns).fill(Frac.ZERO).fill(value, chosen, chosen + 1);
    for (const { column, others, scale, unknowns } of steps) {
      spend(10 + unknowns.length);
      const terms = unknowns.map(([j, entry]) => x[j].times(entry));
      if (chosen >= columns) terms.push(value.times(others.get(chosen) ?? Frac.ZERO));
      x[column] = Frac.sum(terms).times(scale);
    }
    return x;
  });
}
