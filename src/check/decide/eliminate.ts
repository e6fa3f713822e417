import { atomOf } from "../../algebra/atoms.ts";
import { spend } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { nullSpace, solve } from "../../algebra/matrices/linear.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { backSubstitute, triangulate } from "../../algebra/roots/triangulate.ts";

/** One family of solutions: some names as formulas of the others, which are free. */
export type Family = ReadonlyMap<string, Frac>;

export interface Strategy {
  /** Whether a formula is proved not to vanish. */
  isNonzero(f: Frac): boolean;
  /** Names of lower cost are solved for first, and those of infinite cost never. */
  cost(name: string): number;
}

interface Pivot {
  readonly at: number;
  readonly name: string;
  readonly slope: Frac;
  readonly offset: Frac;
}

/** The factors that can make a formula vanish. */
function vanishingFactors(f: Frac, strategy: Strategy): Frac[] {
  const factors = f.factored().factors.flatMap(([factor, times]) => (times > 0 ? [Frac.fromPoly(factor)] : []));
  return factors.filter((factor) => !strategy.isNonzero(factor));
}

/** Whether the terms of each factor all have the same sign. */
const hasOneSign = (f: Frac): boolean =>
  f.factors.every(([p]) => new Set(p.terms().map(({ coefficient }) => coefficient > 0n)).size === 1);

/** What a pivot will cost later: sums in a denominator most, then a solution that may be negative, then its length. */
function burdenOf({ slope, offset }: Pivot, uses: number): number {
  const isPositive = hasOneSign(slope) && hasOneSign(offset) && slope.coefficient.sign() !== offset.coefficient.sign();
  const [above, below] = [offset, slope].map((f) => f.factors.reduce((terms, [p]) => terms * p.termCount, 1));
  return (below - 1) * (5 + 100 * uses) + (isPositive ? 0 : 30) + above * uses;
}

function bestPivot(equations: readonly (readonly Frac[])[], strategy: Strategy): Pivot | undefined {
  const candidates = equations.flatMap(([equation, ...others], at) =>
    (others.length > 0 ? [] : equation.variables()).flatMap((name) => {
      const line = atomOf(name) || strategy.cost(name) === Infinity ? undefined : equation.coefficientsIn(name);
      if (line?.length !== 2) return [];
      const pivot = { at, name, offset: line[0], slope: line[1] };
      const uses = equations.filter((factors) => factors.some((f) => f.dependsOn(name))).length - 1;
      return [{ ...pivot, burden: burdenOf(pivot, uses), cost: strategy.cost(name) }];
    }),
  );
  candidates.sort((a, b) => a.cost - b.cost || a.burden - b.burden);
  return candidates.find(({ slope }) => strategy.isNonzero(slope)) ?? candidates[0];
}

const STEP_COST = 20_000;

/**
 * Families that together cover the solutions of `equations = 0`. Each equation is factored and solved for any symbol in
 * which it is linear, a parameter as well as a state. So the steady states of nearly every model have rational formulas
 * here, also where the states alone have none.
 */
export function eliminate(equations: readonly Frac[], strategy: Strategy): Family[] {
  const choosePivot = (factored: readonly (readonly Frac[])[]): Pivot | undefined => {
    spend(STEP_COST);
    return factored.length > 0 ? bestPivot(factored, strategy) : undefined;
  };
  const branches = triangulate({
    equations,
    unknowns: [...new Set(equations.flatMap((f) => f.symbols()))],
    isPositive: () => false,
    rules: { isNonzero: strategy.isNonzero, choosePivot },
  });
  return branches.map((branch) => {
    const isSolved = branch.remaining.length === 0 && !branch.condition;
    if (!isSolved) throw new Undecided("its equations have no solution in rational functions", "no formula");
    return new Map([...backSubstitute(branch)].reverse());
  });
}

/**
 * `formulas` with as few of the `unwanted` names as the equations allow. Only those equations are used that lead there,
 * and a factor whose terms all have one sign is taken not to vanish.
 */
export function reduceBy(formulas: readonly Frac[], equations: readonly Frac[], unwanted: ReadonlySet<string>): Frac[] {
  spend(STEP_COST);
  const present = new Set(formulas.flatMap((f) => f.symbols()).filter((name) => unwanted.has(name)));
  if (present.size === 0) return [...formulas];
  const strategy = { isNonzero: hasOneSign, cost: (name: string) => (present.has(name) ? 0 : Infinity) };
  const factored = equations
    .filter((f) => !f.isZero())
    .map((f) => vanishingFactors(f, strategy))
    .filter((factors) => factors.length > 0);
  const strays = (factors: Frac[]): number =>
    Frac.product(factors)
      .symbols()
      .filter((name) => unwanted.has(name)).length;
  const best = factored
    .toSorted((a, b) => strays(a) - strays(b))
    .map((factors) => ({ factors, pivot: bestPivot([factors], strategy) }))
    .find(({ pivot }) => pivot);
  if (!best?.pivot) return [...formulas];
  const step = new Map([[best.pivot.name, best.pivot.offset.over(best.pivot.slope).negated()]]);
  const rest = factored
    .filter((factors) => factors !== best.factors)
    .map((factors) => Frac.product(factors).substitute(step));
  return reduceBy(
    formulas.map((f) => f.substitute(step)),
    rest,
    unwanted,
  );
}

/** The combinations of the equations in which every product of `names` cancels, as the incidence does in S′ + E′. */
function linearCombinations(equations: readonly Frac[], names: readonly string[]): Frac[] {
  const isPolynomial = (f: Frac): boolean => !f.hasAtoms() && !f.denominator().variables.some((x) => names.includes(x));
  const polynomials = equations.filter(isPolynomial).map((f) => f.numerator());
  const products = new Map<string, Frac[]>();
  for (const [i, p] of polynomials.entries()) {
    for (const { powers, coefficient } of p.collect(names)) {
      if (powers.reduce((degree, [, exponent]) => degree + exponent, 0) < 2) continue;
      const key = powers.map(String).sort().join();
      products.set(key, (products.get(key) ?? polynomials.map(() => Frac.ZERO)).with(i, Frac.fromPoly(coefficient)));
    }
  }
  const sides = polynomials.map((p) => Frac.fromPoly(p));
  if (products.size === 0) return sides;
  return nullSpace([...products.values()]).map((weights) => Frac.sum(weights.map((w, i) => w.times(sides[i]))));
}

/**
 * `formulas` without the `unwanted` names, by those combinations of the equations that are linear in all `names`.
 * Undefined where these do not suffice.
 */
export function reduceLinearly(
  formulas: readonly Frac[],
  equations: readonly Frac[],
  names: readonly string[],
  unwanted: ReadonlySet<string>,
): Frac[] | undefined {
  const [linear, unknowns] = [linearCombinations(equations, names), [...unwanted]];
  const zeros = new Map(unknowns.map((name) => [name, Frac.ZERO]));
  const solution =
    linear.length === unknowns.length &&
    solve(
      linear.map((f) => unknowns.map((name) => f.derivative(name))),
      linear.map((f) => f.substitute(zeros).negated()),
    );
  if (solution) return formulas.map((f) => f.substitute(new Map(unknowns.map((name, i) => [name, solution[i]]))));
  const reduced = reduceBy(formulas, linear, unwanted);
  return reduced.some((f) => unknowns.some((name) => f.dependsOn(name))) ? undefined : reduced;
}
