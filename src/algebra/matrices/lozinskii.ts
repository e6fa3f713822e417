import { decompose, dot, logDeterminant } from "../../floating/lu.ts";
import { transpose } from "./matrix.ts";
import { balance, spectralAbscissa, type NumberMatrix } from "../../floating/eigenvalues.ts";

export type Norm = "1" | "2" | "infinity";

/** A diagonal scaling under which a measure is negative. */
export interface Certificate {
  readonly norm: Norm;
  /** The diagonal of D. The measure is that of D A D⁻¹. */
  readonly scaling: number[];
  readonly measure: number;
}

/** The matrix with its off-diagonal entries in absolute value. */
const majorant = (a: NumberMatrix): number[][] => a.map((row, i) => row.map((x, j) => (i === j ? x : Math.abs(x))));

const scaled = (a: NumberMatrix, d: readonly number[]): number[][] =>
  a.map((row, i) => row.map((x, j) => (i === j ? x : (d[i] * x) / d[j])));

/**
 * The Lozinskiĭ measure, or logarithmic norm, of D A D⁻¹, where D has the positive diagonal `scaling` (Coppel 1965).
 * It bounds the real parts of A's eigenvalues from above.
 */
export function measureInNorm(matrix: NumberMatrix, norm: Norm, scaling?: readonly number[]): number {
  const a = scaling ? scaled(matrix, scaling) : matrix;
  if (norm === "2") return spectralAbscissa(a.map((row, i) => row.map((x, j) => (x + a[j][i]) / 2)));
  const lines = majorant(norm === "1" ? transpose(a) : a);
  return Math.max(...lines.map((line) => line.reduce((sum, x) => sum + x, 0)));
}

/**
 * A scaling for the ∞-norm, if there is one. There is exactly when the majorant M is stable, and then (s − M)⁻¹
 * is nonnegative for s above M's abscissa, so its row sums serve. The 1-norm succeeds in just the same cases.
 */
function scalingForRows(a: NumberMatrix): number[] | undefined {
  const bound = majorant(a);
  const rowSums = (shift: number): number[] =>
    decompose(bound.map((row, i) => row.map((x, j) => (i === j ? shift - x : -x)))).solve(a.map(() => 1));
  if (!rowSums(0).every((x) => x > 0)) return undefined;
  return rowSums(spectralAbscissa(bound) / 2).map((x) => 1 / x);
}

const NEWTON_STEPS = 150;

/**
 * A scaling for the 2-norm: a positive diagonal P with S = PA + AᵀP negative definite, and D = √P. The concave function
 * log det(I − S) + log det P is unbounded if there is such a P, so Newton's method climbs it until S is negative
 * definite. A Newton decrement below 1 shows that it is bounded (Nesterov 2004, section 4.1).
 */
function scalingForSquares(matrix: NumberMatrix): number[] | undefined {
  const a = matrix.map((row) => [...row]);
  const start = balance(a);
  const minorsArePositive = a.every((row, i) => row.every((x, j) => i === j || row[i] * a[j][j] > x * a[j][i]));
  if (!minorsArePositive) return undefined;
  const gap = (p: readonly number[], shift: number): number[][] =>
    a.map((row, i) => row.map((x, j) => (i === j ? shift : 0) - p[i] * x - p[j] * a[j][i]));
  const height = (p: readonly number[]): number => p.reduce((sum, x) => sum + Math.log(x), logDeterminant(gap(p, 1)));
  let p = a.map((row) => 1 / (4 * a.length * Math.max(...row.map(Math.abs))));
  for (let count = 0; count < NEWTON_STEPS; count++) {
    if (logDeterminant(gap(p, 0)) > -Infinity) return p.map((weight, i) => start[i] * Math.sqrt(weight));
    const { solve } = decompose(gap(p, 1));
    const x = a.map((row, i) => solve(row.map((_, j) => (i === j ? 1 : 0))));
    const y = a.map((row) => solve(row));
    const slope = p.map((weight, i) => 1 - 2 * weight * y[i][i]);
    const curvature = p.map((weight, i) =>
      p.map((other, j) => (i === j ? 1 : 0) + 2 * weight * other * (y[i][j] * y[j][i] + x[i][j] * dot(y[i], a[j]))),
    );
    const direction = decompose(curvature).solve(slope);
    const decrement = Math.sqrt(dot(direction, slope));
    if (!(decrement > 0.9)) return undefined;
    const moved = (length: number): number[] => p.map((weight, i) => weight * (1 + length * direction[i]));
    let length = 1 / (1 + decrement);
    // Stopping short of the best length keeps clear of the boundary, along which progress is slow.
    while (length < 8 && height(moved(4 * length)) > height(moved(2 * length))) length *= 2;
    p = moved(length);
  }
  return undefined;
}

/** Whether a measure is negative by more than rounding could account for. */
function certifies(a: NumberMatrix, norm: Norm, scaling: number[]): Certificate | undefined {
  const measure = measureInNorm(a, norm, scaling);
  const bulk = scaled(a, scaling).reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
  return measure < -1e-12 * a.length * bulk ? { norm, scaling, measure } : undefined;
}

/** The scaling with its largest entry 1, in as few digits as still certify. */
function shortest(a: NumberMatrix, norm: Norm, scaling: number[] | undefined): Certificate | undefined {
  if (!scaling) return undefined;
  const largest = Math.max(...scaling);
  for (const digits of [2, 3, 4, 6, 15]) {
    const short = scaling.map((x) => Number((x / largest).toPrecision(digits)));
    const certificate = certifies(a, norm, short);
    if (certificate) return certificate;
  }
  return undefined;
}

/** A norm and a diagonal scaling whose measure of the matrix is negative. No scaling at all is tried first. */
export function findCertificate(a: NumberMatrix): Certificate | undefined {
  if (!a.every((row, i) => row[i] < 0 && row.every(Number.isFinite))) return undefined;
  const ones = a.map(() => 1);
  return (
    certifies(a, "1", ones) ??
    certifies(a, "infinity", ones) ??
    certifies(a, "2", ones) ??
    shortest(a, "infinity", scalingForRows(a)) ??
    shortest(a, "2", scalingForSquares(a))
  );
}
