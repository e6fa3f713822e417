/** The solutions of the equations with the infected compartments empty. */
import { applyFunction, atomOf } from "../../algebra/atoms.ts";
import { attempt } from "../../algebra/budget.ts";
import { add, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import type { Branch } from "../../algebra/roots/triangulate.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { bracketOf, compact, compactTerms, expand, isMonomial } from "../readable/brackets.ts";
import { hasStates } from "../workspace/states.ts";
import { allSusceptible } from "./population-size.ts";
import { readable } from "../readable/readable.ts";
import { solveCompact } from "../structure/solve.ts";
import { termsIn } from "../structure/terms.ts";
import { type Candidate } from "./disease-free-choice.ts";
import { type Growth } from "./growth.ts";
import { hostStates, totalStates } from "./hosts.ts";

/** A product of x − r over the roots r of c + bx + ax² that can be nonnegative. */
function splitQuadratic(model: Model, x: Frac, coefficients: readonly Frac[]): Frac {
  const signOf = (g: Frac): string => provedSignIn(model, expand(model, g)).sign;
  // Brackets can hide a cancellation, as in (z + μ) − z.
  const cancelled = (g: Frac): Frac => (isMonomial(g) ? g : compact(model, readable(model, expand(model, g))));
  const leadsNegative = signOf(coefficients[2]) === "negative";
  const [c, middle, a] = coefficients.map((g) => (leadsNegative ? g.negated() : g));
  // The middle coefficient becomes one variable, written without a minus in front.
  const turn = Frac.of(readable(model, middle.negated()).kind === "negation" ? 1 : -1);
  const b = bracketOf(model, middle.times(turn), () => readable(model, middle.times(turn))).times(turn);
  const root = applyFunction("sqrt", [b.pow(2).minus(Frac.product([Frac.of(4), a, c]))]);
  const hasOnePositiveRoot = signOf(a) === "positive" && signOf(c) === "negative";
  const roots = hasOnePositiveRoot ? [root] : [root, root.negated()];
  return Frac.product(roots.map((r) => x.minus(r.minus(b).over(cancelled(a).times(Frac.of(2))))));
}

/** Solves a quadratic by its formula, and an equation in one exponential or logarithm by the inverse function. */
function splitByFunctions(model: Model, equation: Poly, name: string): Frac | undefined {
  const coefficients = Frac.fromPoly(equation).coefficientsIn(name);
  if (coefficients?.length === 3) return splitQuadratic(model, Frac.variable(name), coefficients);
  const [variable, ...others] = equation.variables.filter((other) => Frac.variable(other).dependsOn(name));
  const atom = others.length === 0 && equation.degree(variable) === 1 ? atomOf(variable) : undefined;
  if (atom?.name !== "exp" && atom?.name !== "log") return undefined;
  const [rest, slope] = equation.coefficientsIn(variable).map((p) => Frac.fromPoly(p));
  return atom.args[0].minus(applyFunction(atom.name === "exp" ? "log" : "exp", [rest.negated().over(slope)]));
}

/** What is known of the state before its equations are solved. */
export interface Givens {
  /** The states that have a value already. */
  readonly fixed: ReadonlyMap<string, Frac>;
  /** The states whose equations are to hold. */
  readonly resting: readonly string[];
  /** States that the model file gives in terms of other states. */
  readonly relations: readonly (readonly [string, Expr])[];
  readonly growth?: Growth;
}

/** The rate of a state, less what it takes to keep up with a growing population. */
function driftOf(model: Model, state: string, { fixed, growth }: Givens): Frac {
  const rate = Frac.sum(compactTerms(model, state, fixed));
  const population = growth?.populations.find(({ states }) => states.includes(state));
  return population ? expand(model, rate).minus(population.rate.times(Frac.variable(state))) : rate;
}

export function solveWithoutInfection(model: Model, givens: Givens): Branch[] {
  const { fixed, resting, relations } = givens;
  const lookUp = (name: string): Frac | undefined => fixed.get(name);
  const denominators = model.states
    .flatMap((state) => termsIn(model, state))
    .flatMap(({ tree }) => (tree.kind === "quotient" && hasStates(model, tree.denominator) ? [tree.denominator] : []));
  const totals = [...totalStates(model)]
    .filter(([total, members]) => [total, ...members].some((state) => !fixed.has(state)))
    .map(([total, members]) => [total, add(...members.map(sym))] as const);
  return solveCompact(model, {
    equations: [
      ...resting.map((state) => driftOf(model, state, givens)),
      ...[...relations, ...totals].map(([state, value]) => compact(model, sub(sym(state), value), lookUp)),
    ],
    unknowns: model.states.filter((state) => !fixed.has(state)),
    nonzero: [...new Set(denominators)].map((x) => compact(model, x, lookUp)).filter((f) => !f.isZero()),
    owners: resting,
    kept: hostStates(model),
    split: (equation, name) => splitByFunctions(model, equation, name),
  }).filter((branch) => !branch.condition);
}

/** The state that a branch offers, if it has one without negative values. `free` are the open hosts to be filled. */
export function candidateOf(model: Model, branch: Branch, free: readonly string[]): Candidate | undefined {
  const isNegative = (f: Frac): boolean =>
    attempt(1e6, () => provedSignIn(model, expand(model, f)).sign) === "negative";
  try {
    const member = allSusceptible(model, branch, free);
    const dividesByZero = branch.nonzero.some((p) => Frac.fromPoly(p).substitute(member.values).isZero());
    if (dividesByZero || [...member.values.values()].some(isNegative)) return undefined;
    return { ...member, isOneOfFamily: branch.open.length > 0 };
  } catch (error) {
    if (error instanceof DivisionByZero) return undefined;
    throw error;
  }
}
