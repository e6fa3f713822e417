// The formulas and the names that a spec or a model holds.
import { TIME, type Expr } from "../algebra/trees/expr.ts";
import { comparedIn, symbolsOf } from "../algebra/trees/walk.ts";
import type { Place } from "./error.ts";
import type { Model } from "./model.ts";
import type { Spec } from "./spec.ts";
import { initialValueName } from "./symbol.ts";
import { controlFormulas } from "./studies/control.ts";
import { formulasOfChange } from "./time/changes.ts";

/** A formula of a model, with what a message needs to point to it. */
export interface StatedFormula {
  readonly formula: Expr;
  /** What a message calls it: a name, or words such as "a change". */
  readonly subject: string;
  readonly place: Place | undefined;
}

const equationsByState = (model: Spec | Model): Iterable<readonly [string, Expr]> =>
  "get" in model.equations ? model.equations : model.equations.map((x, i) => [model.states[i], x] as const);

/** Every formula that may name a parameter. Their order is that of the parameters. */
export function statedFormulas(model: Spec | Model): StatedFormula[] {
  const { places } = model;
  const found: StatedFormula[] = [];
  function state(subject: string, place: Place | undefined, formulas: Iterable<Expr> = []): void {
    for (const formula of formulas) found.push({ formula, subject, place });
  }
  for (const [name, x] of [...equationsByState(model), ...model.definitions]) state(name, places.names.get(name), [x]);
  for (const [name, x] of model.initial) state(initialValueName(name), places.initial?.get(name), [x]);
  state("an entry of the new infections", places.newInfections, model.newInfections?.values());
  state("an entry of the disease-free state", places.diseaseFree, model.diseaseFree?.values());
  state("a change", places.changes, model.changes.flatMap(formulasOfChange));
  for (const [name, { values, initial, changes }] of model.scenarios) {
    const formulas = [...values.values(), ...initial.values(), ...changes.flatMap(formulasOfChange)];
    state(`scenario ${name}`, places.scenarios?.get(name), formulas);
  }
  for (const [name, { lag }] of model.delays ?? []) state(name, places.names.get(name), [lag]);
  state("the history", places.history, model.history?.values());
  state("an assumption", places.assumptions, model.assumptions.flatMap(comparedIn));
  for (const { reactants, products, rate } of model.flows) {
    const [first] = [...reactants.keys(), ...products.keys()];
    state(`a flow of ${first}`, places.names.get(first), [rate, ...reactants.values(), ...products.values()]);
  }
  if (model.calibration)
    state("the value for R0", places.names.get(model.calibration.parameter), [model.calibration.target]);
  if (model.control) state("the cost or a bound", model.control.place, controlFormulas(model.control));
  for (const { column, place, args } of model.fitting?.observations ?? [])
    state(`the observation of ${column}`, place, args);
  return found;
}

/** The names that stand in some formula, in order of first use. */
export const usedNames = (model: Spec | Model): Set<string> =>
  new Set(statedFormulas(model).flatMap(({ formula }) => symbolsOf(formula)));

/** Every name that is not time, a state or a definition is a parameter. Those that no formula uses come last. */
export function findParameters(model: Spec | Model): string[] {
  const others = new Set([TIME, ...model.states, ...model.definitions.keys()]);
  const names = new Set([...usedNames(model), ...model.values.keys(), ...model.ranges.keys()]);
  const found = [...names].filter((name) => !others.has(name));
  if (!model.expansion) return found;
  // The elements of each family stand together after the rest, so that a matrix is one stretch of the parameters.
  const elements = [...model.expansion.families.values()].flatMap((family) => family.elements);
  const isElement = new Set(elements);
  return [
    ...found.filter((name) => !isElement.has(name)),
    ...elements.filter((name) => names.has(name) && !others.has(name)),
  ];
}

/** The names that the author chose: states, parameters and definitions. Time is not among them. */
export const modelNames = (model: Model): Set<string> =>
  new Set([...model.states, ...model.parameters, ...model.definitions.keys()]);
