import { stronglyConnected } from "./graph.ts";

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export type NumberMatrix = readonly (readonly number[])[];

/**
 * Turns A in place into D A D⁻¹, whose rows and columns match in size, and gives the diagonal of D. Its entries are
 * powers of two, so nothing is rounded (Parlett and Reinsch 1969).
 */
export function balance(a: number[][]): number[] {
  const scaling = a.map(() => 1);
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < a.length; i++) {
      let [row, column] = [0, 0];
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        row += Math.abs(a[i][j]);
        column += Math.abs(a[j][i]);
      }
      const factor = 2 ** Math.round((Math.log2(row) - Math.log2(column)) / 2);
      if (!(column * factor + row / factor < 0.95 * (row + column))) continue;
      changed = true;
      scaling[i] /= factor;
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        a[i][j] /= factor;
        a[j][i] *= factor;
      }
    }
  }
  return scaling;
}

/** The similarity, within rows and columns `low` to `high`, by the reflection that takes `v` to its first axis at `at`. */
function reflect(a: number[][], v: number[], at: number, low: number, high: number): void {
  if (v.every((x, i) => i === 0 || x === 0)) return;
  const length = v[0] < 0 ? -Math.hypot(...v) : Math.hypot(...v);
  for (let k = 0; k < v.length; k++) v[k] /= length;
  v[0] += 1;
  const weight = 1 / v[0];
  for (let j = Math.max(low, at - 1); j <= high; j++) {
    let along = 0;
    for (let k = 0; k < v.length; k++) along += v[k] * a[at + k][j];
    for (let k = 0; k < v.length; k++) a[at + k][j] -= weight * along * v[k];
  }
  for (let i = low; i <= Math.min(high, at + v.length); i++) {
    let along = 0;
    for (let k = 0; k < v.length; k++) along += v[k] * a[i][at + k];
    for (let k = 0; k < v.length; k++) a[i][at + k] -= weight * along * v[k];
  }
}

/** Clears the `depth` entries under the subdiagonal in each column of the window, from the left. */
function clearBelowSubdiagonal(a: number[][], low: number, high: number, depth: number): void {
  for (let j = low; j < high - 1; j++) {
    const last = Math.min(high, j + 1 + depth);
    const column: number[] = [];
    for (let i = j + 1; i <= last; i++) column.push(a[i][j]);
    reflect(a, column, j + 1, low, high);
    for (let i = j + 2; i <= last; i++) a[i][j] = 0;
  }
}

/** One implicit double-shift step. Every tenth takes other shifts, which breaks any cycle. */
function francisStep(a: number[][], low: number, high: number, count: number): void {
  let [x, y, product] = [a[high][high], a[high - 1][high - 1], a[high][high - 1] * a[high - 1][high]];
  if (count % 10 === 0) {
    const spread = Math.abs(a[high][high - 1]) + Math.abs(a[high - 1][high - 2]);
    x += Math.cos(count) * spread;
    y = x;
    product = -0.4375 * spread ** 2;
  }
  const [corner, under] = [a[low][low], a[low + 1][low]];
  const first = ((x - corner) * (y - corner) - product) / under + a[low][low + 1];
  reflect(a, [first, a[low + 1][low + 1] - x - (y - corner), a[low + 2][low + 1]], low, low, high);
  clearBelowSubdiagonal(a, low, high, 2);
}

function eigenvaluesOfPair(a: number, b: number, c: number, d: number): Complex[] {
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((im) => ({ re: d + half, im }));
  const far = half < 0 ? half - root : half + root;
  return [d + far, far === 0 ? d : d - (b * c) / far].map((re) => ({ re, im: 0 }));
}

const [PATIENCE, MOST_STEPS] = [30, 2000];

/** The QR algorithm (Francis 1961) on a matrix whose largest entry is about 1. NaN for what fails to converge. */
function iterate(a: number[][]): Complex[] {
  clearBelowSubdiagonal(a, 0, a.length - 1, a.length);
  const found: Complex[] = [];
  for (let [high, count] = [a.length - 1, 0]; high >= 0; high = a.length - 1 - found.length) {
    const floor = count > PATIENCE ? 1 : Number.EPSILON;
    const beside = (i: number): number => Math.abs(a[i][i]) + Math.abs(a[i - 1][i - 1]) + floor;
    let low = high;
    while (low > 0 && Math.abs(a[low][low - 1]) > Number.EPSILON * beside(low)) low--;
    if (low > 0) a[low][low - 1] = 0;
    count = low < high - 1 ? count + 1 : 0;
    if (low === high) found.push({ re: a[high][high], im: 0 });
    else if (low === high - 1) found.push(...eigenvaluesOfPair(a[low][low], a[low][high], a[high][low], a[high][high]));
    else if (count > MOST_STEPS) found.push({ re: NaN, im: NaN });
    else francisStep(a, low, high, count);
  }
  return found;
}

function eigenvaluesOfBlock(block: number[][]): Complex[] {
  if (block.length === 1) return [{ re: block[0][0], im: 0 }];
  balance(block);
  const largest = block.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
  const unit = 2 ** Math.floor(Math.log2(largest));
  return iterate(block.map((row) => row.map((x) => x / unit))).map(({ re, im }) => ({ re: re * unit, im: im * unit }));
}

/**
 * The eigenvalues in floating point, by falling real part. Each strongly connected block is balanced and solved on
 * its own, so those of a triangular matrix are exact. All are NaN where an entry is not finite.
 */
export function eigenvalues(matrix: NumberMatrix): Complex[] {
  if (!matrix.every((row) => row.every(Number.isFinite))) return matrix.map(() => ({ re: NaN, im: NaN }));
  return stronglyConnected(matrix.length, (i) => matrix[i].flatMap((x, j) => (x === 0 ? [] : [j])))
    .flatMap((block) => eigenvaluesOfBlock(block.map((i) => block.map((j) => matrix[i][j]))))
    .sort((a, b) => b.re - a.re || b.im - a.im);
}

/** The largest real part of an eigenvalue. */
export const spectralAbscissa = (matrix: NumberMatrix): number => eigenvalues(matrix)[0]?.re ?? -Infinity;

/** The largest modulus of an eigenvalue. */
export const spectralRadius = (matrix: NumberMatrix): number =>
  Math.max(0, ...eigenvalues(matrix).map(({ re, im }) => Math.hypot(re, im)));
