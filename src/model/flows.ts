// Flows as the author declared them, and the terms that they add to the equations.
import type { Rational } from "../algebra/rational.ts";
import { add, isZero, neg, num, type Expr } from "../algebra/trees/expr.ts";

/**
 * A reaction such as S + I → 2 I. It adds (products − reactants) × rate to the derivative of each state that it names.
 * Coefficients are constant, and mostly whole numbers.
 */
export interface DeclaredFlow {
  /** The coefficient of each state that it takes from. Empty for an inflow. */
  readonly reactants: ReadonlyMap<string, Expr>;
  /** The coefficient of each state that it adds to. Empty for an outflow. */
  readonly products: ReadonlyMap<string, Expr>;
  /** The whole rate, and not that for each head. A reversible reaction's may be negative. */
  readonly rate: Expr;
}

function plainNumber(x: Expr): Rational | undefined {
  if (x.kind === "negation") return plainNumber(x.operand)?.negated();
  return x.kind === "number" ? x.value : undefined;
}

/** The sum of two coefficients, worked out where both are numbers. */
export function addCoefficients(a: Expr | undefined, b: Expr): Expr {
  if (!a) return b;
  const [first, second] = [plainNumber(a), plainNumber(b)];
  return first && second ? num(first.plus(second)) : add(a, b);
}

/** What a flow does to each state on balance: S + I → 2 I gives −1 for S and 1 for I. A catalyst is left out. */
export function netChanges({ reactants, products }: DeclaredFlow): Map<string, Expr> {
  const changes = new Map(Array.from(reactants, ([state, count]) => [state, neg(count)]));
  for (const [state, count] of products) changes.set(state, addCoefficients(changes.get(state), count));
  return new Map([...changes].filter(([, change]) => !isZero(change)));
}
