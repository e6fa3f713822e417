import { evaluate } from "../algebra/trees/evaluate.ts";
import { TIME, type Expr } from "../algebra/trees/expr.ts";
import { symbolsOf } from "../algebra/trees/walk.ts";
import { usedNames } from "./contents.ts";
import { InputError } from "./error.ts";
import type { Model } from "./model.ts";
import { listNames, suggestName } from "./names.ts";
import { initialValueName } from "./symbol.ts";
import { formulasOfChange } from "./time/changes.ts";
import { refuseOpenFunction } from "./open-function.ts";

/** The value of each parameter that has one, in the order of `parameters`. */
export function parameterValues(model: Model): Map<string, number> {
  const values = new Map<string, number>();
  for (const name of model.parameters) {
    const formula = model.values.get(name);
    if (!formula) continue;
    const value = evaluate(formula, () => NaN);
    values.set(name, value);
  }
  return values;
}

/** The same values as generated code takes them, with NaN for a parameter that has none. */
export function parameterVector(model: Model): Float64Array {
  const values = parameterValues(model);
  return Float64Array.from(model.parameters, (name) => values.get(name) ?? NaN);
}

/** Every name that the formulas rest on, directly or through definitions. The definitions are among them, and time where a table is. */
export function namesBehind(
  model: Pick<Model, "definitions" | "tables" | "delays">,
  formulas: Iterable<Expr>,
): Set<string> {
  const names = new Set([...formulas].flatMap((x) => symbolsOf(x)));
  for (const name of names) {
    const definition = model.definitions.get(name);
    if (definition) for (const used of symbolsOf(definition)) names.add(used);
    const delay = model.delays?.get(name);
    if (delay) for (const used of symbolsOf(delay.lag)) names.add(used);
    if (model.tables?.has(name)) names.add(TIME);
  }
  return names;
}

const parametersBehind = (model: Model, formulas: Iterable<Expr>): string[] => {
  const names = namesBehind(model, formulas);
  return model.parameters.filter((name) => names.has(name));
};

/** The parameters that a simulation needs: those of the equations, the initial values and the changes. */
export function simulatedParameters(model: Model): string[] {
  const changes = model.changes.flatMap(formulasOfChange);
  const history = model.delays ? (model.history?.values() ?? []) : [];
  return parametersBehind(model, [...model.equations, ...model.initial.values(), ...changes, ...history]);
}

/** The start of a hint on why a parameter may have no value. Empty where nothing suggests a cause. */
function likelyCause(model: Model, name: string): string {
  if (name === "pi") return "pi is 3.14159… only if it stands nowhere but in sin or cos; ";
  if (name === "e") return "e^x is exp(x) only if e has no other use; ";
  const used = usedNames(model);
  const idle = [...model.values.keys(), ...model.definitions.keys()].filter((other) => !used.has(other));
  // Short names are often siblings, so only an idle one counts as their misspelling.
  const near = suggestName(name, idle) ?? suggestName(name, name.length > 3 ? model.values.keys() : []);
  return near ? `did you mean ${near}? If not, ` : "";
}

/** Refuses the model if any of the parameters lacks a value. By default they are those that a simulation needs. */
export function requireValues(model: Model, names: Iterable<string> = simulatedParameters(model)): void {
  refuseOpenFunction(model);
  const parameters = new Set(model.parameters);
  const lacking = [...names].filter((name) => parameters.has(name) && !model.values.has(name));
  if (!lacking.length) return;
  const [first] = lacking;
  throw new InputError(`${listNames(lacking)} ${lacking.length > 1 ? "have" : "has"} no value`, {
    place: model.places.names.get(first),
    file: model.file,
    hint: `${likelyCause(model, first)}add the line ${first} = …, or pass --set ${first}=…`,
  });
}

/** The value of each parameter and of each definition that is constant. Any other name has NaN. */
export function constantValues(model: Model): (name: string) => number {
  const values = parameterValues(model);
  const valueOf = (name: string): number => values.get(name) ?? NaN;
  for (const [name, formula] of model.definitions) values.set(name, evaluate(formula, valueOf));
  return valueOf;
}

/** The state at the start, in the order of `states`. */
export function initialState(model: Model): number[] {
  requireValues(model, parametersBehind(model, model.initial.values()));
  const valueOf = constantValues(model);
  return model.states.map((state) => {
    const formula = model.initial.get(state);
    const value = formula ? evaluate(formula, valueOf) : 0;
    if (Number.isFinite(value)) return value;
    const place = model.places.initial?.get(state);
    throw new InputError(`${initialValueName(state)} is not a finite number`, { place, file: model.file });
  });
}

/** Whether time stands in the equations, directly or through a definition. A table counts, and changes do not. */
export const isTimeVarying = (model: Model): boolean => namesBehind(model, model.equations).has(TIME);
