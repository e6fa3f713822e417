import { attempt, spend } from "../../algebra/budget.ts";
import { additiveCompoundOfTrees } from "../../algebra/matrices/compound.ts";
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { add, neg, ONE, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { exitRate, knownBracket, showVariable } from "../readable/brackets.ts";
import { exact } from "../workspace/exact.ts";
import { hasStates, stateIndex, statesIn } from "../workspace/states.ts";
import { allowManyGroups, need, once, step, stepWithDelays, Undecided } from "../workspace/step.ts";
import { store } from "../workspace/workspace.ts";
import { hasManyGroups } from "../../model/indices/size.ts";

/** The compound of more states than this has over 4,000 entries, and is not given by default. */
const MOST_STATES_FOR_COMPOUND = 12;

/** Numbers, then parameters, then states, then brackets, each as the author ordered them. */
function arranged(model: Model, x: Expr): Expr {
  return tidy(x, (factor) => {
    if (!hasStates(model, factor)) return 0;
    return factor.kind === "symbol" ? 1 : 2;
  });
}

const slopesOfDefinitions = store(
  () => new Map<string, Expr>(),
  (slopes) => new Map(slopes),
);

/** A longer sum is sorted by state once, so that its derivatives by all its states cost no more than one of them. */
const FEW_TERMS = 8;

const sortedSums = once(() => new WeakMap<readonly Expr[], Map<string, Expr[]>>());

function termsByState(model: Model, terms: readonly Expr[]): Map<string, Expr[]> {
  const known = sortedSums(model).get(terms);
  if (known) return known;
  const having = new Map<string, Expr[]>();
  for (const term of terms) {
    for (const state of statesIn(model, term)) having.set(state, [...(having.get(state) ?? []), term]);
  }
  sortedSums(model).set(terms, having);
  return having;
}

/** The partial derivative of a formula as it is written, through the model's definitions. */
export function partial(model: Model, x: Expr, state: string): Expr {
  const known = slopesOfDefinitions(model);
  const termsWithState = (terms: readonly Expr[]): readonly Expr[] =>
    terms.length > FEW_TERMS ? (termsByState(model, terms).get(state) ?? []) : terms;
  const slopeOf = (name: string): Expr => {
    const definition = model.definitions.get(name);
    if (!definition) return name === state ? ONE : ZERO;
    const key = `${name} ${state}`;
    if (!known.has(key)) known.set(key, differentiate(definition, slopeOf, termsWithState));
    return known.get(key)!;
  };
  return differentiate(x, slopeOf, termsWithState);
}

/** A diagonal entry with its constant part written as the compartment's exit rate, where that has a name. */
function withExitRate(model: Model, state: string, entry: Expr): Expr {
  if (hasManyGroups(model)) return entry;
  const terms = termsOfSum(entry);
  const exit = exact(model, exitRate(model, state));
  const constant = exact(model, add(...terms.filter((term) => !hasStates(model, term))));
  const bracket = constant.plus(exit).isZero() ? knownBracket(model, exit) : undefined;
  const shown = bracket?.coefficient.isOne() ? showVariable(model, bracket.variables()[0]) : undefined;
  return shown?.kind === "symbol" ? add(...terms.filter((term) => hasStates(model, term)), neg(shown)) : entry;
}

/** The slopes by the states, where each delayed value moves with the present one, as from one steady state to another. */
export const steadyJacobian = stepWithDelays("the Jacobian", (model): Expr[][] =>
  model.equations.map((equation, i) => {
    const row = model.states.map(() => ZERO);
    for (const state of statesIn(model, equation)) {
      const slope = partial(model, equation, state);
      spend(100 * sizeOf(slope));
      const entry = arranged(model, slope);
      const j = stateIndex(model).get(state)!;
      row[j] = (i === j && attempt(1e6, () => withExitRate(model, state, entry))) || entry;
    }
    return row;
  }),
);

/** The Jacobian at a general state, in the order of the equations and in the author's own terms. */
export const jacobian = step("the Jacobian", (model): Expr[][] => need(steadyJacobian(model)));

/** The same in canonical form. */
export const exactJacobian = step("the Jacobian", (model): Matrix =>
  mapMatrix(need(jacobian(model)), (entry) => (entry === ZERO ? Frac.ZERO : exact(model, entry))),
);

/** The second additive compound of the Jacobian. Its rows and columns are the pairs of states. */
export const compound = step("the compound matrix", (model): { pairs: [string, string][]; matrix: Expr[][] } => {
  const { states } = model;
  if (states.length < 2) throw new Undecided("a second compound needs two states");
  if (states.length > MOST_STATES_FOR_COMPOUND) {
    throw new Undecided(`the compound is given for up to ${MOST_STATES_FOR_COMPOUND} states`);
  }
  return {
    pairs: states.flatMap((a, i) => states.slice(i + 1).map((b): [string, string] => [a, b])),
    matrix: mapMatrix(additiveCompoundOfTrees(need(jacobian(model)), 2), (entry) => arranged(model, entry)),
  };
});

allowManyGroups(jacobian, steadyJacobian);
