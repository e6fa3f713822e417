import { num, TIME, type Expr, sym } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { expand } from "../../analysis/readable/brackets.ts";
import { endemic } from "../../analysis/equilibria/endemic.ts";
import { atDiseaseFree } from "../../analysis/threshold/disease-free.ts";
import { exact, rates } from "../../analysis/workspace/exact.ts";
import { stateIndex } from "../../analysis/workspace/states.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { exactJacobian } from "../../analysis/structure/jacobian.ts";
import { nextGeneration } from "../../analysis/threshold/next-generation.ts";
import { nextGenerationMatrix, reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { need, Undecided } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { asName, column, mapValue, type Value } from "../value.ts";
import { numericEndemic, numericReproductionNumber } from "./numbers.ts";
import type { CallContext, Functions } from "./context.ts";
import { say } from "../../model/message.ts";
import { initialValueName, startedState } from "../../model/symbol.ts";
import { hamiltonianOf } from "./control.ts";
import { startOf } from "../../model/time/calendar.ts";

const exactMatrix = (model: Model, m: readonly (readonly Expr[])[]): Matrix => mapMatrix(m, (x) => exact(model, x));

function variables(names: readonly string[]): Matrix {
  if (names.length === 0) throw new Undecided("the file has no equations");
  return column(names.map((name) => Frac.variable(name)));
}

function basicReproductionNumber(scope: CallContext): Value {
  const { formula } = need(reproductionNumber(scope.model));
  return formula ? exact(scope.model, formula) : numericReproductionNumber(scope);
}

/** What episym derives, by the name that a claim calls it. */
export const QUANTITIES: ReadonlyMap<string, (scope: CallContext) => Value> = new Map(
  Object.entries<(scope: CallContext) => Value>({
    "@states": ({ model }) => variables(model.states),
    "@infected": ({ model }) => variables(need(infected(model)).states),
    "@total": ({ model }) => Frac.sum(variables(model.states).flat()),
    "@J": ({ model }) => {
      if (model.states.length === 0) throw new Undecided("the file has no equations");
      return need(exactJacobian(model));
    },
    "@F": ({ model }) => exactMatrix(model, need(nextGeneration(model)).F),
    "@V": ({ model }) => exactMatrix(model, need(nextGeneration(model)).V),
    "@K": ({ model }) => exactMatrix(model, need(nextGenerationMatrix(model)).K),
    "@H": hamiltonianOf,
    "@R0": basicReproductionNumber,
  }),
);

function positionOf(model: Model, state: Frac): number {
  const position = stateIndex(model).get(asName(state));
  if (position === undefined) throw new Undecided(say`${sym(asName(state))} is not a state`);
  return position;
}

function newInfections(model: Model, state: Frac): Frac {
  const split = need(nextGeneration(model));
  const index = split.infected.indexOf(model.states[positionOf(model, state)]);
  return index < 0 ? Frac.ZERO : exact(model, split.newInfections[index]);
}

function initial(scope: CallContext, f: Frac): Frac {
  const { model, specialCases } = scope;
  const start = model.states.map((state): [string, Frac] => {
    const given = model.initial.get(state);
    return [state, specialCases.get(initialValueName(state)) ?? (given ? exact(model, given) : Frac.ZERO)];
  });
  if (model.initial.size === 0 && ![...specialCases.keys()].some((name) => startedState(name) !== undefined)) {
    throw new Undecided("the model has no initial values");
  }
  return f.substitute(new Map([...start, [TIME, exact(model, num(startOf(model)))]]));
}

/**
 * The closed form of the endemic state that lacks the states `without`, if there is no other. Beside equilibria that
 * lack a further strain, it is the one with all the rest.
 */
function closedEndemic(model: Model, without: readonly string[]): ReadonlyMap<string, Frac> | undefined {
  const { closedForms = [], polynomials = [], gaps = [] } = endemic(model).value ?? {};
  const lacking = closedForms.filter(({ compact }) => without.every((state) => compact.get(state)?.isZero()));
  const fullest = lacking.filter(({ absent }) =>
    lacking.every((other) => absent.every((x) => other.absent.includes(x))),
  );
  return fullest.length === 1 && polynomials.length + gaps.length === 0 ? fullest[0].compact : undefined;
}

function atEndemic(scope: CallContext, x: Expr, absent?: Expr): Value {
  const { model } = scope;
  const without = absent ? scope.vector(absent).map((state) => model.states[positionOf(model, state)]) : [];
  const state = closedEndemic(model, without) ?? numericEndemic(scope, without);
  return scope.changed(x, (f) => {
    const growing = model.states.find((name) => f.dependsOn(name) && !state.has(name));
    if (growing) throw new Undecided(say`${sym(growing)} only counts, and has no value at the endemic state`);
    return expand(model, f.substitute(state));
  });
}

export const MODEL_FUNCTIONS: Functions = {
  "dfe(x)": (scope, x) => scope.changed(x, (f) => atDiseaseFree(scope.model, f)),
  "endemic(x, absent?)": atEndemic,
  "initial(x)": (scope, x) => scope.changed(x, (f) => initial(scope, f)),
  "infections(states)": (scope, x) => mapValue(scope.value(x), (state) => newInfections(scope.model, state)),
  "transitions(states)": (scope, x) =>
    mapValue(scope.value(x), (state) =>
      newInfections(scope.model, state).minus(rates(scope.model)[positionOf(scope.model, state)]),
    ),
};

/** Whether a formula is R0 or one of the matrices behind it. */
export function isDiseaseFree(x: Expr): boolean {
  if (x.kind === "call") return x.name === "inv" && isDiseaseFree(x.args[0]);
  return x.kind === "symbol" && ["@R0", "@F", "@V", "@K"].includes(x.name);
}
