import { spend } from "../budget.ts";
import { Frac } from "../frac.ts";
import { exactQuotient, gcdOfAll } from "../polynomials/gcd.ts";
import { Poly } from "../polynomials/poly.ts";
import { bitLength, Rational } from "../rational.ts";
import { resultant } from "./resultant.ts";
import { realRoots, type RealRoot } from "./roots.ts";
import type { Branch } from "./triangulate.ts";

/** A solution is computed at two precisions. What shrinks with the precision is zero. */
const [COARSE, FINE] = [128, 256];

function rounded(x: Rational, bits: number): Rational {
  if (bitLength(x.numerator) + bitLength(x.denominator) < 3 * bits) return x;
  const shift = BigInt(bits + bitLength(x.denominator) - bitLength(x.numerator));
  return shift > 0n
    ? Rational.of((x.numerator << shift) / x.denominator, 1n << shift)
    : Rational.of(x.numerator / x.denominator);
}

/** The equation without the factors that are known not to vanish. */
function stripped(p: Poly, nonzero: readonly Poly[]): Poly {
  if (p.isZero()) return p;
  p = exactQuotient(p, Poly.constant(p.content()));
  for (const known of nonzero) {
    for (let q = p.dividedBy(known); q; q = p.dividedBy(known)) p = q;
  }
  return p;
}

/** A polynomial in `kept` alone that vanishes at every solution, or undefined if elimination leaves none. */
function eliminant({ remaining, open, nonzero }: Branch, kept: string): Poly | undefined {
  let equations = remaining;
  for (const name of open.filter((other) => other !== kept)) {
    const [pivot, ...others] = equations
      .filter((p) => p.degree(name) > 0)
      .sort((a, b) => a.degree(name) - b.degree(name) || a.termCount - b.termCount);
    equations = [
      ...equations.filter((p) => p.degree(name) === 0),
      ...others.map((p) => stripped(resultant(pivot, p, name), nonzero)).filter((p) => !p.isZero()),
    ];
  }
  return equations.length > 0 ? gcdOfAll(equations) : undefined;
}

/** Every unknown's value when the open ones have the given values, or undefined at a pole. */
function completed(branch: Branch, open: readonly Rational[], bits: number): Map<string, Rational> | undefined {
  const values = new Map(branch.open.map((name, i) => [name, open[i]]));
  for (const [name, formula] of branch.steps.toReversed()) {
    spend(500 * formula.termCount);
    const value = formula.evaluate((other) => values.get(other)!);
    if (!value) return undefined;
    values.set(name, rounded(value, bits));
  }
  return values;
}

/** The solution at some roots of the eliminants, if they make one and no unknown is negative. */
function solutionAt(
  branch: Branch,
  roots: readonly Pick<RealRoot, "exact" | "refine">[],
): Map<string, number> | undefined {
  const [coarse, fine] = [COARSE, FINE].map((bits) =>
    // Each root is moved by a known amount, unlike the others', so that what vanishes there shrinks as it should.
    roots.map(
      (root, i) =>
        root.exact ??
        rounded(root.refine(FINE + 32), bits + 32).times(
          Rational.ONE.plus(Rational.of(7n ** BigInt(i + 1), 1n << BigInt(bits))),
        ),
    ),
  );
  const isZero = (rough: Rational, better: Rational): boolean =>
    better.isZero() ||
    better
      .abs()
      .times(Rational.of(1n << 64n))
      .compare(rough.abs()) < 0;
  const vanishes = (p: Poly): boolean => {
    spend(1000 * p.termCount);
    const [rough, better] = [coarse, fine].map((point) => p.evaluate((name) => point[branch.open.indexOf(name)]));
    return isZero(rough, better);
  };
  if (!branch.remaining.every(vanishes) || branch.nonzero.some(vanishes)) return undefined;
  const [rough, better] = [completed(branch, coarse, COARSE), completed(branch, fine, FINE)];
  if (!rough || !better) return undefined;
  const values = new Map(Array.from(better, ([name, x]) => [name, isZero(rough.get(name)!, x) ? 0 : x.toNumber()]));
  return [...values.values()].every((x) => x >= 0) ? values : undefined;
}

const combinations = <T>(lists: readonly (readonly T[])[]): T[][] =>
  lists.reduce<T[][]>(
    (all, list) => {
      spend(1000 * all.length * list.length);
      return all.flatMap((some) => list.map((item) => [...some, item]));
    },
    [[]],
  );

/**
 * All nonnegative solutions on a branch whose coefficients are numbers. Each open unknown is a root of its own
 * eliminant, whose real roots are isolated exactly, so none is missed. Undefined where the solutions may not be isolated.
 */
export function nonnegativeSolutions(branch: Branch): Map<string, number>[] | undefined {
  if (branch.remaining.length < branch.open.length) return undefined;
  if ([...branch.remaining, ...branch.nonzero].some((p) => Frac.fromPoly(p).hasAtoms())) return undefined;
  if (branch.steps.some(([, formula]) => formula.hasAtoms())) return undefined;
  const eliminants = branch.open.map((name) => eliminant(branch, name));
  if (!eliminants.every((p) => p !== undefined)) return undefined;
  const roots = eliminants.map((p) => realRoots(p).filter((root) => (root.exact ?? root.refine(8)).sign() >= 0));
  return combinations(roots).flatMap((point) => solutionAt(branch, point) ?? []);
}

/** One nonnegative solution on a branch that leaves some unknowns free, if trying equal powers of ten finds one. */
export function sampleOfContinuum(branch: Branch): Map<string, number> | undefined {
  if (branch.remaining.length > 0) return undefined;
  for (let power = 12; power >= -12; power--) {
    const exact = Rational.of(10).pow(power);
    const found = solutionAt(
      branch,
      branch.open.map(() => ({ exact, refine: () => exact })),
    );
    if (found) return found;
  }
  return undefined;
}
