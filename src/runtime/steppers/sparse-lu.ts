import type { SparseJacobian } from "../system.ts";

/** The factors of zI − J for a complex z. */
export interface ShiftedLu {
  factor(entries: Float64Array, real: number, imaginary: number): void;
  /** Solves in place. */
  solve(real: Float64Array, imaginary: Float64Array): void;
}

/**
 * Plans the elimination for a Jacobian's pattern, and returns a maker of factorisations. Pivots are on the diagonal,
 * in the order of least fill (Markowitz 1957). That is stable for a compartmental matrix, whose diagonal dominates
 * its columns; for another, a poor pivot fails Newton's iteration, and the shorter step then enlarges the diagonal.
 */
export function sparseLu(n: number, { rows, columns }: SparseJacobian): () => ShiftedLu {
  const inRow = Array.from({ length: n }, (_, i) => new Set([i]));
  const inColumn = Array.from({ length: n }, (_, i) => new Set([i]));
  function connect(i: number, j: number): void {
    inRow[i].add(j);
    inColumn[j].add(i);
  }
  rows.forEach((i, entry) => connect(i, columns[entry]));

  const left = new Set(inRow.keys());
  const order: number[] = [];
  const lower = inRow.map((): number[] => []);
  const fillOf = (i: number): number => (inRow[i].size - 1) * (inColumn[i].size - 1);
  while (left.size > 0) {
    let pivot = -1;
    for (const i of left) if (pivot < 0 || fillOf(i) < fillOf(pivot)) pivot = i;
    left.delete(pivot);
    order.push(pivot);
    inRow[pivot].delete(pivot);
    inColumn[pivot].delete(pivot);
    for (const j of inRow[pivot]) inColumn[j].delete(pivot);
    for (const i of inColumn[pivot]) {
      inRow[i].delete(pivot);
      lower[i].push(pivot);
      // A row that is full can gain nothing.
      if (inRow[i].size < left.size) for (const j of inRow[pivot]) connect(i, j);
    }
  }

  // Each row is stored as its part of L in the order of elimination, the pivot's inverse, and its part of U.
  const [first, diagonal, end] = [new Int32Array(n), new Int32Array(n), new Int32Array(n)];
  const stored: number[] = [];
  for (const i of order) {
    first[i] = stored.length;
    diagonal[i] = stored.length + lower[i].length;
    stored.push(...lower[i], i, ...inRow[i]);
    end[i] = stored.length;
  }
  const column = Int32Array.from(stored);
  const places = inRow.map((_, i) => new Map(stored.slice(first[i], end[i]).map((j, k) => [j, first[i] + k])));
  const placeOfEntry = Int32Array.from(rows, (i, entry) => places[i].get(columns[entry])!);
  const placeInRow = new Int32Array(n);

  return () => {
    const re = new Float64Array(column.length);
    const im = new Float64Array(column.length);

    function factor(entries: Float64Array, real: number, imaginary: number): void {
      re.fill(0);
      im.fill(0);
      for (let entry = 0; entry < placeOfEntry.length; entry++) re[placeOfEntry[entry]] = -entries[entry];
      for (let step = 0; step < n; step++) {
        const i = order[step];
        const d = diagonal[i];
        re[d] += real;
        im[d] = imaginary;
        for (let k = first[i]; k < end[i]; k++) placeInRow[column[k]] = k;
        for (let k = first[i]; k < d; k++) {
          const pivot = diagonal[column[k]];
          const a = re[k] * re[pivot] - im[k] * im[pivot];
          const b = re[k] * im[pivot] + im[k] * re[pivot];
          re[k] = a;
          im[k] = b;
          for (let u = pivot + 1, last = end[column[k]]; u < last; u++) {
            const target = placeInRow[column[u]];
            re[target] -= a * re[u] - b * im[u];
            im[target] -= a * im[u] + b * re[u];
          }
        }
        const norm = re[d] * re[d] + im[d] * im[d];
        re[d] /= norm;
        im[d] /= -norm;
      }
    }

    function subtract(i: number, from: number, to: number, x: Float64Array, y: Float64Array): void {
      let a = x[i];
      let b = y[i];
      for (let k = from; k < to; k++) {
        const j = column[k];
        a -= re[k] * x[j] - im[k] * y[j];
        b -= re[k] * y[j] + im[k] * x[j];
      }
      x[i] = a;
      y[i] = b;
    }

    function solve(x: Float64Array, y: Float64Array): void {
      for (let step = 0; step < n; step++) subtract(order[step], first[order[step]], diagonal[order[step]], x, y);
      for (let step = n - 1; step >= 0; step--) {
        const i = order[step];
        const d = diagonal[i];
        subtract(i, d + 1, end[i], x, y);
        const a = x[i];
        x[i] = a * re[d] - y[i] * im[d];
        y[i] = a * im[d] + y[i] * re[d];
      }
    }
    return { factor, solve };
  };
}
