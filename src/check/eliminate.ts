import { atomOf } from "../algebra/atoms.ts";
import { spend } from "../algebra/budget.ts";
import { DivisionByZero, Frac } from "../algebra/frac.ts";
import { Undecided } from "../analysis/step.ts";

/** One family of solutions: some names as formulas of the others, which are free. */
export type Branch = ReadonlyMap<string, Frac>;

export interface Strategy {
  /** Whether a formula is proved not to vanish. */
  isNonzero(f: Frac): boolean;
  /** Names of lower cost are solved for first, and those of infinite cost never. */
  cost(name: string): number;
  /** Goes by cost alone, and passes over the solutions at which the coefficient of a solved name vanishes. */
  readonly generic?: boolean;
}

interface Pivot {
  readonly index: number;
  readonly name: string;
  readonly slope: Frac;
  readonly offset: Frac;
}

/** The factors that can make a formula vanish. */
function vanishingFactors(f: Frac, strategy: Strategy): Frac[] {
  const factors = f.factored().factors.flatMap(([factor, times]) => (times > 0 ? [Frac.fromPoly(factor)] : []));
  return factors.filter((factor) => !strategy.isNonzero(factor));
}

function bestPivot(equations: readonly Frac[][], strategy: Strategy): Pivot | undefined {
  const candidates = equations.flatMap(([equation, ...others], index) =>
    (others.length > 0 ? [] : equation.variables()).flatMap((name) => {
      const line = atomOf(name) || strategy.cost(name) === Infinity ? undefined : equation.coefficientsIn(name);
      if (line?.length !== 2) return [];
      const size = line[0].termCount + 4 * line[1].termCount;
      return [{ index, name, offset: line[0], slope: line[1], size, cost: strategy.cost(name) }];
    }),
  );
  candidates.sort((a, b) => a.cost - b.cost || a.size - b.size);
  return (strategy.generic ? undefined : candidates.find(({ slope }) => strategy.isNonzero(slope))) ?? candidates[0];
}

const STEP_COST = 20_000;

function solveFrom(pending: readonly Frac[], solved: Branch, strategy: Strategy): Branch[] {
  spend(STEP_COST);
  const factored = pending.filter((f) => !f.isZero()).map((f) => vanishingFactors(f, strategy));
  if (factored.length === 0) return [solved];
  if (factored.some((factors) => factors.length === 0)) return [];
  const equations = factored.map((factors) => Frac.product(factors));
  const pivot = bestPivot(factored, strategy);
  if (!pivot) {
    const index = factored.findIndex((factors) => factors.length > 1);
    if (index < 0) throw new Undecided("its equations have no solution in rational functions");
    return factored[index].flatMap((factor) => solveFrom(equations.with(index, factor), solved, strategy));
  }
  const { index, name, slope, offset } = pivot;
  const others = equations.toSpliced(index, 1);
  const isSure = strategy.generic || strategy.isNonzero(slope);
  const degenerate = isSure ? [] : solveFrom([...others, slope, offset], solved, strategy);
  const step = new Map([[name, offset.over(slope).negated()]]);
  let rest: Frac[];
  let known: Branch;
  try {
    rest = others.map((f) => f.substitute(step));
    known = new Map([...Array.from(solved, ([other, f]) => [other, f.substitute(step)] as const), ...step]);
  } catch (error) {
    if (error instanceof DivisionByZero) return degenerate;
    throw error;
  }
  return [...solveFrom(rest, known, strategy), ...degenerate];
}

/**
 * Families that together cover the solutions of `equations = 0`. Each equation is factored and solved for any symbol in
 * which it is linear, a parameter as well as a state. So the steady states of nearly every model have rational formulas
 * here, also where the states alone have none.
 */
export function eliminate(equations: readonly Frac[], strategy: Strategy): Branch[] {
  return solveFrom(equations, new Map(), strategy);
}
