import { applyFunction } from "../../algebra/atoms.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { hurwitzDeterminant } from "../../algebra/roots/hurwitz.ts";
import { characteristicPolynomial, determinant } from "../../algebra/matrices/linear.ts";
import type { Matrix } from "../../algebra/matrices/matrix.ts";
import { eigenvalues, type Complex } from "../../floating/eigenvalues.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { asInteger, column, ROOT, Roots } from "../value.ts";
import type { CallContext, Functions } from "./context.ts";
import { say } from "../../model/message.ts";

export const eigenvaluesOf = (m: Matrix): Roots => new Roots(characteristicPolynomial(m, ROOT));

/** Lowest first. */
export function coefficientsOf(p: Frac, name: string): Frac[] {
  const coefficients = p.coefficientsIn(name);
  if (!coefficients) throw new Undecided(say`a formula is no polynomial in ${sym(name)}`);
  return coefficients.length > 0 ? coefficients : [Frac.ZERO];
}

/** The monic irreducible factors, each as its coefficients from the lowest, and as often as it occurs. */
export function factorsOf({ polynomial }: Roots): Frac[][] {
  return polynomial.factored().factors.flatMap(([factor, times]) => {
    const coefficients = coefficientsOf(Frac.fromPoly(factor), ROOT);
    const monic = coefficients.map((c) => c.over(coefficients[coefficients.length - 1]));
    return monic.length > 1 ? Array.from({ length: times }, () => monic) : [];
  });
}

/** The roots of a monic linear or quadratic factor. */
export function rootsOfFactor([c, b, ...rest]: readonly Frac[]): Frac[] {
  if (rest.length === 0) return [c.negated()];
  if (rest.length > 1) throw new Undecided(`it needs the roots of a polynomial of degree ${rest.length + 1}`);
  const root = applyFunction("sqrt", [b.pow(2).minus(c.times(Frac.of(4)))]);
  return [root, root.negated()].map((signed) => signed.minus(b).over(Frac.of(2)));
}

/** The roots in floating point, as the eigenvalues of each factor's companion matrix. */
export function numericRoots(roots: Roots, numberOf: (f: Frac) => number): Complex[] {
  return factorsOf(roots).flatMap((factor) => {
    const last = factor.slice(0, -1).map((c) => -numberOf(c));
    if (!last.every(Number.isFinite)) return [];
    return eigenvalues(last.map((_, i) => (i < last.length - 1 ? last.map((__, j) => (j === i + 1 ? 1 : 0)) : last)));
  });
}

/** (−1)^(n(n−1)/2) Res(p, p′) over the leading coefficient, with the resultant as Sylvester's determinant. */
function discriminant(p: readonly Frac[]): Frac {
  const n = p.length - 1;
  if (n < 1) throw new Undecided("a constant has no discriminant");
  const slope = p.slice(1).map((c, i) => c.times(Frac.of(i + 1)));
  const shifts = (q: readonly Frac[], count: number): Frac[][] =>
    Array.from({ length: count }, (_, i) =>
      Array.from({ length: 2 * n - 1 }, (_, j) => q[q.length - 1 - j + i] ?? Frac.ZERO),
    );
  const value = determinant([...shifts(p, n - 1), ...shifts(slope, n)]).over(p[n]);
  return n % 4 < 2 ? value : value.negated();
}

const coefficients = (scope: CallContext, p: Expr, z: Expr): Frac[] => coefficientsOf(scope.scalar(p), scope.name(z));

/** The coefficients, lowest first, without the leading ones that are zero in the case in hand. */
function trueCoefficients(scope: CallContext, p: Expr, z: Expr): Frac[] {
  const list = coefficients(scope, p, z);
  return list.slice(0, 1 + list.findLastIndex((c) => scope.isNonzero(c)));
}

function roots(scope: CallContext, p: Expr, z: Expr): Roots {
  const [list, root] = [trueCoefficients(scope, p, z), Frac.variable(ROOT)];
  if (list.length < 2) throw new Undecided(say`a polynomial does not depend on ${z}`);
  const isWhole = list.length === coefficients(scope, p, z).length;
  // Where no term is lost, the factors are kept as they are written.
  if (isWhole) return new Roots(scope.scalar(p).substitute(new Map([[scope.name(z), root]])));
  return new Roots(Frac.sum(list.map((c, k) => c.times(root.pow(k)))));
}

function degree(scope: CallContext, p: Expr, z: Expr): Frac {
  return Frac.of(Math.max(0, trueCoefficients(scope, p, z).length - 1));
}

const HIGHEST_POWER = 10_000;

export const POLYNOMIAL_FUNCTIONS: Functions = {
  "charpoly(M, z)": (scope, m, z) =>
    eigenvaluesOf(scope.square(m)).polynomial.substitute(new Map([[ROOT, scope.scalar(z)]])),
  "eigenvalues(M)": (scope, m) => eigenvaluesOf(scope.square(m)),
  "roots(p, z)": roots,
  "coefficient(p, z, k)": (scope, p, z, k) =>
    coefficients(scope, p, z)[asInteger(scope.value(k), 0, HIGHEST_POWER)] ?? Frac.ZERO,
  "coefficients(p, z)": (scope, p, z) => column(coefficients(scope, p, z).reverse()),
  "degree(p, z)": degree,
  "hurwitz(p, z, k)": (scope, p, z, k) => {
    const list = coefficients(scope, p, z);
    return hurwitzDeterminant(list, asInteger(scope.value(k), 1, list.length - 1));
  },
  "discriminant(p, z)": (scope, p, z) => discriminant(coefficients(scope, p, z)),
  "solve(x, y)": (scope, x, y) => {
    const name = scope.name(y);
    const line = coefficientsOf(Frac.fromPoly(scope.scalar(x).numerator()), name);
    if (line.length !== 2 || !scope.isNonzero(line[1]))
      throw new Undecided(say`solve needs an equation that is linear in ${y}`);
    return line[0].over(line[1]).negated();
  },
  "subs(x, names, values)": (scope, x, names, values) => {
    const [from, to] = [scope.names(names), scope.vector(values)];
    if (from.length !== to.length) throw new Undecided(`subs has ${from.length} names and ${to.length} values`);
    const replacements = new Map(from.map((name, i) => [name, to[i]]));
    return scope.changed(x, (f) => f.substitute(replacements));
  },
};
