// Arithmetic on small matrices in floating point. A scalar is a matrix of one entry.
import { spend } from "../../../algebra/budget.ts";
import { decompose } from "../../../floating/lu.ts";
import { radiusOfPair } from "../../../floating/pair-radius.ts";

export type Numbers = readonly (readonly number[])[];

/** Thrown where a formula has no value, as where shapes do not fit. */
export class NoValue extends Error {}

export const isSingle = (m: Numbers): boolean => m.length === 1 && m[0].length === 1;
export const isSquareOfNumbers = (m: Numbers | undefined): m is Numbers => !!m && m.length === m[0].length;
export const scaledNumbers = (m: Numbers, by: number): Numbers => m.map((row) => row.map((x) => x * by));
export const blockOf = (m: Numbers, rows: readonly number[], columns = rows): Numbers =>
  rows.map((i) => columns.map((j) => m[i]?.[j] ?? NaN));
export const unitNumbers = (size: number): Numbers =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (__, j) => (i === j ? 1 : 0)));

/** Whether two numbers are equal but for rounding. Sample values are near 1, so what is far below that is 0. */
export const areAlike = (a: number, b: number): boolean =>
  Math.abs(a - b) <= 1e-9 * (Math.abs(a) + Math.abs(b)) + 1e-13 && Number.isFinite(a - b);

export const isNought = (x: number): boolean => areAlike(x, 0);

export function sumOfNumbers(a: Numbers, b: Numbers): Numbers {
  if (a.length !== b.length || a[0].length !== b[0].length) throw new NoValue();
  return a.map((row, i) => row.map((x, j) => x + b[i][j]));
}

export function productOfNumbers(a: Numbers, b: Numbers): Numbers {
  if (isSingle(a)) return scaledNumbers(b, a[0][0]);
  if (isSingle(b)) return scaledNumbers(a, b[0][0]);
  if (a[0].length !== b.length) throw new NoValue();
  return a.map((row) => b[0].map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0)));
}

export function inverseOfNumbers(m: Numbers): Numbers {
  if (!isSquareOfNumbers(m)) throw new NoValue();
  const { solve } = decompose(m);
  const columns = unitNumbers(m.length).map(solve);
  return m.map((_, i) => columns.map((column) => column[i]));
}

/** The spectral radius of FV⁻¹, drawn from the budget. */
export function countedRadius(F: Numbers, V: Numbers): number {
  spend(2000 + 100 * F.length ** 3);
  return radiusOfPair(F, V);
}

/** By elimination with partial pivoting. */
export function determinantOfNumbers(m: Numbers): number {
  if (!isSquareOfNumbers(m)) throw new NoValue();
  const sizes = m.map(([x]) => Math.abs(x));
  const at = Math.max(0, sizes.indexOf(Math.max(...sizes)));
  const [pivot, ...rest] = m[at];
  if (m.length === 1 || pivot === 0) return pivot;
  const reduced = m.toSpliced(at, 1).map(([x, ...row]) => row.map((y, j) => y - (x / pivot) * rest[j]));
  return (at % 2 === 0 ? pivot : -pivot) * determinantOfNumbers(reduced);
}

/** How two values compare, entry by entry. A row and a column of one length have the same shape. */
export interface Likeness {
  readonly differing: number;
  /** The entries that agree and are not zero. */
  readonly agreeing: number;
}

export function likenessOf(a: Numbers, b: Numbers): Likeness {
  const [ours, theirs] = [a.flat(), b.flat()];
  const isVector = (m: Numbers): boolean => m.length === 1 || m[0].length === 1;
  const isZero = isSingle(b) && b[0][0] === 0;
  const fits = ours.length === theirs.length && (a.length === b.length || (isVector(a) && isVector(b)));
  if (!fits && !isZero) return { differing: Infinity, agreeing: 0 };
  const agreeing = ours.filter((x, i) => areAlike(x, theirs[i] ?? 0));
  return { differing: ours.length - agreeing.length, agreeing: agreeing.filter((x) => !isNought(x)).length };
}
