// Flows as the author declared them, and the terms that they add to the equations.
import type { Rational } from "../algebra/rational.ts";
import { add, div, isZero, mul, neg, num, ONE, type Expr } from "../algebra/trees/expr.ts";
import { termsOfSum } from "../algebra/trees/walk.ts";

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

/** The value of a number, with or without a minus sign. */
export function plainNumber(x: Expr): Rational | undefined {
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

/** The formula without one factor `name`, if it has that factor. */
function withoutFactor(x: Expr, name: string): Expr | undefined {
  if (x.kind === "symbol") return x.name === name ? ONE : undefined;
  if (x.kind === "quotient") {
    const numerator = withoutFactor(x.numerator, name);
    return numerator && div(numerator, x.denominator);
  }
  if (x.kind !== "product") return undefined;
  for (const [i, factor] of x.factors.entries()) {
    const rest = withoutFactor(factor, name);
    if (rest) return mul(...x.factors.slice(0, i), rest, ...x.factors.slice(i + 1));
  }
  return undefined;
}

/** A coefficient times a rate. Where 1/V turns an amount into a concentration, the rate mostly has a V to cancel. */
export function scaledRate(coefficient: Expr, rate: Expr): Expr {
  if (coefficient.kind === "negation") return neg(scaledRate(coefficient.operand, rate));
  if (coefficient.kind !== "quotient" || coefficient.denominator.kind !== "symbol") return mul(coefficient, rate);
  const { numerator, denominator } = coefficient;
  return mul(numerator, withoutFactor(rate, denominator.name) ?? div(rate, denominator));
}

/** The terms that the flows add to the derivative of each state, in the order of the flows. */
export function flowTerms(flows: readonly DeclaredFlow[]): Map<string, Expr[]> {
  const termsByState = new Map<string, Expr[]>();
  for (const flow of flows) {
    for (const [state, change] of netChanges(flow)) {
      const terms = termsByState.get(state) ?? [];
      terms.push(scaledRate(change, flow.rate));
      termsByState.set(state, terms);
    }
  }
  return termsByState;
}

/** What each state's equation has apart from the terms of the flows, which `lower` puts last. */
export function ownEquations(model: {
  readonly states: readonly string[];
  readonly equations: readonly Expr[];
  readonly flows: readonly DeclaredFlow[];
}): Map<string, Expr> {
  const termsByState = flowTerms(model.flows);
  const own = model.states.map((state, i): [string, Expr] => {
    const added = add(...(termsByState.get(state) ?? []));
    const x = model.equations[i];
    return [state, isZero(added) ? x : add(...termsOfSum(x).slice(0, -termsOfSum(added).length))];
  });
  return new Map(own);
}

/** The flow with `change` applied to its rate and to each coefficient. */
export function mapFlow({ reactants, products, rate }: DeclaredFlow, change: (x: Expr) => Expr): DeclaredFlow {
  const mapped = (side: ReadonlyMap<string, Expr>): Map<string, Expr> =>
    new Map(Array.from(side, ([state, count]) => [state, change(count)]));
  return { reactants: mapped(reactants), products: mapped(products), rate: change(rate) };
}
