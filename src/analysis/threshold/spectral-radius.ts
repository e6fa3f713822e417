/** Closed forms for the spectral radius of an irreducible nonnegative matrix, found from its structure. */
import { attempt } from "../../algebra/budget.ts";
import { add, call, div, isZero, mul, num, ONE, pow, sub, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { solveMatrix } from "../../algebra/matrices/linear.ts";
import { mapMatrix, multiply, submatrix, transpose, type Matrix } from "../../algebra/matrices/matrix.ts";
import { integerGcd } from "../../algebra/rational.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { abbreviate, freeStem } from "../workspace/glossary.ts";
import { readableSum } from "../readable/readable-sum.ts";
import { typically, vanishes } from "../structure/solve.ts";
import { blocksOf } from "./next-generation.ts";

/** A matrix whose entries are kept as lists of terms. */
export type TermMatrix = readonly (readonly (readonly Frac[])[])[];

export interface Radius {
  readonly formula: Expr;
  /** Its power `order` is free of outer roots: 2 for a host and a vector. */
  readonly order: number;
  /** That power as compact terms, where it is rational in the entries. */
  readonly terms?: readonly Frac[];
  /** Where it is not rational: a rational quantity that is above or below 1 with it. */
  readonly equivalent?: { readonly shown: Expr; readonly terms: readonly Frac[] };
  /** The characteristic polynomial in `z` without its zero roots, where it is known, and its degree. */
  readonly polynomial?: { readonly of: (z: Expr) => Expr; readonly degree: number };
}

/** The rows and columns of K for the compartments in which new infections arrive. The others add only zero roots. */
export function largeDomainOf(F: Matrix, times: ReadonlyMap<number, Frac[]>): { rows: number[]; K: TermMatrix } {
  const rows = [...times.keys()];
  const entry = (i: number, l: number): Frac[] =>
    F[i].map((x, j) => x.times(times.get(l)![j])).filter((x) => !x.isZero());
  return { rows, K: rows.map((i) => rows.map((l) => entry(i, l))) };
}

/** The strongly connected blocks that are not a single zero. */
export const spreadingBlocks = (K: TermMatrix): number[][] =>
  blocksOf(K, (terms) => terms.length > 0).filter((block) => block.length > 1 || K[block[0]][block[0]].length > 0);

const summed = (m: TermMatrix): Matrix => mapMatrix(m, (terms) => Frac.sum(terms));

/** The classes that the matrix maps to each other in a cycle. There is one class where it is primitive. */
function cyclicClasses(m: TermMatrix): number[][] {
  const levels = new Map([[0, 0]]);
  let period = 0n;
  for (const [i, level] of levels) {
    m[i].forEach((terms, j) => {
      if (terms.length === 0) return;
      if (!levels.has(j)) levels.set(j, level + 1);
      period = integerGcd(period, BigInt(level + 1 - levels.get(j)!));
    });
  }
  const count = Number(period) || 1;
  return Array.from({ length: count }, (_, k) => m.flatMap((_, i) => (levels.get(i)! % count === k ? [i] : [])));
}

/** The product of the blocks once round the cycle, from the smallest class. */
function onceRound(m: TermMatrix, classes: number[][]): TermMatrix {
  const start = classes.findIndex((one) => classes.every((other) => one.length <= other.length));
  const round = [...classes.slice(start), ...classes.slice(0, start + 1)];
  const blocks = classes.map((_, k) => summed(submatrix(m, round[k], round[k + 1])));
  const [head, last] = [blocks.slice(0, -1).reduce((a, b) => multiply(a, b)), blocks.at(-1)!];
  return head.map((row) => head.map((_, j) => row.map((x, k) => x.times(last[k][j])).filter((x) => !x.isZero())));
}

/** Rows and columns of a nonsingular submatrix of the largest size up to `most`, found at a typical point. */
function pivotsOf(model: Model, m: Matrix, most: number): { rows: number[]; columns: number[] } {
  const rest = m.map((row) => row.map((entry) => typically(model, entry)));
  const sizes = rest.map((row) => row.map(Math.abs));
  const [rows, columns]: number[][] = [[], []];
  rest.forEach((row, i) => {
    const j = rows.length < most ? row.findIndex((x, k) => Math.abs(x) > 1e-9 * sizes[i][k]) : -1;
    if (j < 0) return;
    rows.push(i);
    columns.push(j);
    for (let below = i + 1; below < rest.length; below++) {
      const ratio = rest[below][j] / row[j];
      row.forEach((x, k) => {
        rest[below][k] -= ratio * x;
        sizes[below][k] += Math.abs(ratio) * sizes[i][k];
      });
    }
  });
  return { rows, columns };
}

/** A matrix of size 1 or 2 with the same nonzero eigenvalues, where the rank is proved to be that low. */
function smallDomain(model: Model, m: TermMatrix): TermMatrix | undefined {
  const whole = summed(m);
  const { rows, columns } = pivotsOf(model, whole, 3);
  if (rows.length === 0 || rows.length > 2 || rows.length === m.length) return undefined;
  const all = m.map((_, i) => i);
  // Each row is a combination of the pivot rows: m = U·W, whose nonzero eigenvalues are those of W·U.
  const W = submatrix(whole, rows, all);
  const solved = solveMatrix(transpose(submatrix(whole, rows, columns)), transpose(submatrix(whole, all, columns)));
  if (!solved) return undefined;
  const U = transpose(solved);
  if (!multiply(U, W).every((row, i) => row.every((x, j) => vanishes(model, x.minus(whole[i][j]))))) return undefined;
  if (rows.length === 1) return [[m.flatMap((row, i) => row[i])]];
  return W.map((row) => rows.map((_, j) => row.map((x, k) => x.times(U[k][j])).filter((x) => !x.isZero())));
}

/** The larger root for a 2×2 matrix. A diagonal entry stands in it twice, so a long one is named. */
function ofTwoByTwo(model: Model, m: TermMatrix): Radius {
  const stem = freeStem(model, ["K", "M", "W"]);
  const [a, d] = [0, 1].map((i) => {
    const entry = readableSum(model, m[i][i]);
    return sizeOf(entry) > 2 ? abbreviate(model, stem, entry) : entry;
  });
  const product = Frac.sum(m[0][1]).times(Frac.sum(m[1][0]));
  const bc = readableSum(model, [product]);
  const coupling = sizeOf(bc) > 6 ? abbreviate(model, stem, bc) : bc;
  const gap = isZero(a) ? d : sub(a, d);
  return {
    formula: div(add(a, d, call("sqrt", add(pow(gap, 2), mul(num(4), coupling)))), num(2)),
    order: 1,
    equivalent:
      isZero(a) || isZero(d) ? { shown: add(a, d, coupling), terms: [...m[0][0], ...m[1][1], product] } : undefined,
    polynomial: { of: (z) => sub(mul(sub(z, a), sub(z, d)), coupling), degree: 2 },
  };
}

/** `write` sets out the trace, where that is the radius. Undefined where no closed form is known. */
export function radiusOf(
  model: Model,
  m: TermMatrix,
  write = (terms: readonly Frac[]): Expr => readableSum(model, terms),
): Radius | undefined {
  if (m.length === 1) {
    const formula = write(m[0][0]);
    return { formula, order: 1, terms: m[0][0], polynomial: { of: (z) => sub(z, formula), degree: 1 } };
  }
  const classes = cyclicClasses(m);
  if (classes.length > 1) {
    const period = classes.length;
    const inner = radiusOf(model, onceRound(m, classes));
    if (!inner) return undefined;
    const { formula, polynomial } = inner;
    return {
      formula: period === 2 ? call("sqrt", formula) : pow(formula, div(ONE, num(period))),
      order: period * inner.order,
      terms: inner.terms,
      polynomial: polynomial && { of: (z) => polynomial.of(pow(z, period)), degree: period * polynomial.degree },
    };
  }
  const small = attempt(20_000_000, () => smallDomain(model, m));
  if (small) return radiusOf(model, small, write);
  // Equal row sums, or equal column sums, are the radius: the vector of ones is the Perron vector.
  for (const lines of [m, m.map((_, j) => m.map((row) => row[j]))]) {
    const sums = lines.map((line) => line.flat());
    const sizes = sums.map((terms) => terms.reduce((total, term) => total + typically(model, term), 0));
    if (sizes.some((size) => !(Math.abs(size - sizes[0]) <= 1e-9 * Math.abs(size)))) continue;
    if (sums.every((terms) => vanishes(model, Frac.sum(terms).minus(Frac.sum(sums[0]))))) {
      return { formula: readableSum(model, sums[0]), order: 1, terms: sums[0] };
    }
  }
  return m.length === 2 ? ofTwoByTwo(model, m) : undefined;
}
