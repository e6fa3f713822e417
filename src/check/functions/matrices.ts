import { applyFunction, choose } from "../../algebra/atoms.ts";
import { additiveCompound, multiplicativeCompound } from "../../algebra/matrices/compound.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { determinant } from "../../algebra/matrices/linear.ts";
import { addMatrices, identity, submatrix, trace, transpose, type Matrix } from "../../algebra/matrices/matrix.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { asInteger, column, isVector, mapValue, nameOf, reciprocal } from "../value.ts";
import { eigenvaluesOf, factorsOf, rootsOfFactor } from "./polynomials.ts";
import type { CallContext, ClaimFunction, Functions } from "./context.ts";
import { isNeverNegative } from "../../algebra/signs/sign.ts";
import { say } from "../../model/message.ts";

const upTo = (n: number): number[] => Array.from({ length: n }, (_, i) => i);

const largest = (list: Frac[]): Frac => applyFunction("max", list);

/** The position of a state among `count` rows, which stand for all states or else for the infected ones. */
function positionOf({ model }: CallContext, state: string, count: number): number {
  const orders = [model.states, infected(model).value?.states ?? []].filter((order) => order.length === count);
  const [position, ...others] = orders.map((order) => order.indexOf(state));
  if (position >= 0 && others.every((other) => other < 0 || other === position)) return position;
  throw new Undecided(say`${sym(state)} does not name one row of ${count}: give the row's number`);
}

/** Rows or columns, from 0, that are given by their numbers from 1 or by their states. */
function indices(scope: CallContext, x: Expr, count: number): number[] {
  return scope.vector(x).map((index) => {
    const state = nameOf(index);
    return state === undefined ? asInteger(index, 1, count) - 1 : positionOf(scope, state, count);
  });
}

function part(scope: CallContext, x: Expr, rows: Expr, columns?: Expr): Matrix {
  const m = scope.matrix(x);
  if (!columns && isVector(m)) return submatrix(column(m.flat()), indices(scope, rows, m.flat().length), [0]);
  return submatrix(m, indices(scope, rows, m.length), indices(scope, columns ?? rows, m[0].length));
}

function minor(m: Matrix, row: number, column: number): Frac {
  const without = (skipped: number): number[] => upTo(m.length).filter((i) => i !== skipped);
  return m.length === 1 ? Frac.ONE : determinant(submatrix(m, without(row), without(column)));
}

const cofactor = (m: Matrix, i: number, j: number): Frac => ((i + j) % 2 ? minor(m, i, j).negated() : minor(m, i, j));

function atEntry(take: typeof minor): ClaimFunction {
  return (scope, x, i, j) => {
    const m = scope.square(x);
    return take(m, indices(scope, i, m.length)[0], indices(scope, j, m.length)[0]);
  };
}

function compoundBy(make: typeof additiveCompound): ClaimFunction {
  return (scope, x, k) => {
    const m = scope.square(x);
    return make(m, asInteger(k ? scope.value(k) : Frac.of(2), 1, m.length));
  };
}

/** |f|, without the bars where the sign of f is proved. */
function sizeOfEntry(scope: CallContext, f: Frac): Frac {
  const sign = scope.signOf(f);
  if (sign === "positive" || sign === "nonnegative") return f;
  return sign === "negative" || sign === "nonpositive" ? f.negated() : applyFunction("abs", [f]);
}

/** The right end of the Gershgorin disc of each row. */
function discEnds(scope: CallContext, m: Matrix): Frac[] {
  return m.map((row, i) => Frac.sum(row.map((entry, j) => (i === j ? entry : sizeOfEntry(scope, entry)))));
}

function measure(scope: CallContext, x: Expr, norm: Expr): Frac {
  const m = scope.square(x);
  if (norm.kind === "symbol" && norm.name === '"inf"') return largest(discEnds(scope, m));
  if (asInteger(scope.value(norm), 1, 2) === 1) return largest(discEnds(scope, transpose(m)));
  return largest(factorsOf(eigenvaluesOf(addMatrices(m, transpose(m)))).flatMap(rootsOfFactor)).over(Frac.of(2));
}

/** The largest moduli among the roots of a monic factor. Two complex roots of z² + bz + c have the modulus √c. */
function moduliOf(scope: CallContext, factor: readonly Frac[]): Frac[] {
  const roots = rootsOfFactor(factor).filter((root) => !root.isZero());
  const [c, b] = factor;
  const discriminant = b.pow(2).minus(c.times(Frac.of(4)));
  if (factor.length === 2 || isNeverNegative(scope.signOf(discriminant))) {
    return roots.map((root) => sizeOfEntry(scope, root));
  }
  const ofRealRoots = (): Frac =>
    sizeOfEntry(scope, b)
      .plus(applyFunction("sqrt", [discriminant]))
      .over(Frac.of(2));
  const ofComplexRoots = (): Frac => applyFunction("sqrt", [c]);
  if (scope.signOf(discriminant) === "negative") return [ofComplexRoots()];
  return [choose(">=", discriminant, ofRealRoots, ofComplexRoots)];
}

function radius(scope: CallContext, x: Expr): Frac {
  const moduli = factorsOf(eigenvaluesOf(scope.square(x))).flatMap((factor) => moduliOf(scope, factor));
  return moduli.length > 0 ? largest(moduli) : Frac.ZERO;
}

/** Gaussian elimination on pivots that are nonzero in the case in hand. Those of a proved sign come first. */
function rankInCase(scope: CallContext, m: Matrix): number {
  const entries = m.flatMap((row, i) => row.flatMap((entry, j) => (entry.isZero() ? [] : [{ entry, i, j }])));
  entries.sort((a, b) => a.entry.termCount - b.entry.termCount);
  const pivot =
    entries.find(({ entry }) => ["positive", "negative"].includes(scope.signOf(entry)) && scope.isNonzero(entry)) ??
    entries.find(({ entry }) => scope.isNonzero(entry));
  if (!pivot) return 0;
  const rest = m.toSpliced(pivot.i, 1).map((row) => {
    const multiple = row[pivot.j].over(pivot.entry);
    return row.map((entry, j) => entry.minus(multiple.times(m[pivot.i][j]))).toSpliced(pivot.j, 1);
  });
  return 1 + rankInCase(scope, rest);
}

function extreme(name: "min" | "max"): ClaimFunction {
  return (scope, ...xs) =>
    applyFunction(
      name,
      xs.flatMap((x) => scope.matrix(x).flat()),
    );
}

const LARGEST_IDENTITY = 1000;

export const MATRIX_FUNCTIONS: Functions = {
  "inv(M)": (scope, m) => reciprocal(scope.square(m)),
  "det(M)": (scope, m) => determinant(scope.square(m)),
  "trace(M)": (scope, m) => trace(scope.square(m)),
  "rank(M)": (scope, m) => Frac.of(rankInCase(scope, scope.matrix(m))),
  "transpose(M)": (scope, m) => transpose(scope.matrix(m)),
  "adjugate(M)": (scope, x) => {
    const m = scope.square(x);
    return m.map((row, i) => row.map((_, j) => cofactor(m, j, i)));
  },
  "minor(M, i, j)": atEntry(minor),
  "cofactor(M, i, j)": atEntry(cofactor),
  "entry(M, i, j?)": (scope, m, i, j) => part(scope, m, i, j)[0][0],
  "submatrix(M, rows, columns?)": part,
  "row(M, i)": (scope, x, i) => {
    const m = scope.matrix(x);
    return submatrix(m, indices(scope, i, m.length), upTo(m[0].length));
  },
  "column(M, j)": (scope, x, j) => {
    const m = scope.matrix(x);
    return submatrix(m, upTo(m.length), indices(scope, j, m[0].length));
  },
  "rows(M)": (scope, m) => Frac.of(scope.matrix(m).length),
  "columns(M)": (scope, m) => Frac.of(scope.matrix(m)[0].length),
  "identity(n)": (scope, n) => identity(asInteger(scope.value(n), 1, LARGEST_IDENTITY)),
  "diag(x, ...)": (scope, ...xs) => {
    const entries = xs.flatMap((x) => scope.vector(x));
    return entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : Frac.ZERO)));
  },
  "sum(M)": (scope, m) => Frac.sum(scope.matrix(m).flat()),
  "compound(M, k?)": compoundBy(additiveCompound),
  "multiplicative_compound(M, k?)": compoundBy(multiplicativeCompound),
  "measure(M, norm)": measure,
  "radius(M)": radius,
  "abs(x)": (scope, x) => mapValue(scope.value(x), (entry) => sizeOfEntry(scope, entry)),
  "max(x, ...)": extreme("max"),
  "min(x, ...)": extreme("min"),
};
