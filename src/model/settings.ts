import { num, type Expr } from "../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { assemble } from "./assemble.ts";
import { InputError } from "./error.ts";
import type { Model, Scenario } from "./model.ts";
import { canonicalName, didYouMean, listNames } from "./names.ts";

export interface Settings {
  /** New values by name: `beta`, or `S(0)` for an initial value. A formula with names makes a definition. */
  readonly set?: Readonly<Record<string, number | Expr>>;
  /** A scenario of the model. It applies first, and `set` after it. */
  readonly scenario?: string;
}

/** A formula from elsewhere must not point into the model's text. */
const withoutSpans = (x: Expr): Expr => ({ ...mapChildren(x, withoutSpans), span: undefined });

function scenarioOf(model: Model, name: string): Scenario {
  const scenario = model.scenarios.get(name);
  if (scenario) return scenario;
  const names = [...model.scenarios.keys()];
  const hint = didYouMean(name, names) ?? (names.length ? `the model has ${listNames(names)}` : "the model has none");
  throw new InputError(`there is no scenario ${name}`, { file: model.file, hint });
}

/** The settings as a scenario. Each name must be the model's. */
function asScenario(model: Model, set: NonNullable<Settings["set"]>): Scenario {
  const [values, initial] = [new Map<string, Expr>(), new Map<string, Expr>()];
  const refuse = (reason: string, hint?: string): InputError => new InputError(reason, { file: model.file, hint });
  const [states, settable] = [new Set(model.states), new Set([...model.parameters, ...model.definitions.keys()])];
  for (const [key, given] of Object.entries(set)) {
    if (typeof given !== "object" && !Number.isFinite(given)) throw refuse(`${key} must be set to a finite number`);
    const formula = typeof given === "number" ? num(given) : withoutSpans(given);
    const state = /^(.*)\(0\)$/.exec(key)?.[1];
    const name = canonicalName((state ?? key).trim());
    if (state !== undefined) {
      if (!states.has(name)) throw refuse(`${key} cannot be set: ${name} is not a state`, didYouMean(name, states));
      initial.set(name, formula);
    } else if (states.has(name)) throw refuse(`${name} is a state`, `set ${name}(0) for its initial value`);
    else if (settable.has(name)) values.set(name, formula);
    else {
      const hint = didYouMean(name, settable) ?? `its parameters are ${listNames(model.parameters) || "none"}`;
      throw refuse(`${key} cannot be set: the model has no such parameter`, hint);
    }
  }
  return { values, initial, changes: [] };
}

function applied(model: Model, scenario: Scenario): Model {
  const [values, definitions] = [new Map(model.values), new Map(model.definitions)];
  const [initial, ranges, places] = [new Map(model.initial), new Map(model.ranges), new Map(model.places)];
  function assign(name: string, formula: Expr): void {
    const isValue = symbolsOf(formula).length === 0;
    (isValue ? values : definitions).set(name, formula);
    (isValue ? definitions : values).delete(name);
    if (!isValue) ranges.delete(name);
  }
  for (const [name, formula] of scenario.values) assign(name, formula);
  for (const [state, formula] of scenario.initial) {
    const name = model.initialNames?.get(state);
    if (name) assign(name, formula);
    else initial.set(state, formula);
    places.delete(`${state}(0)`);
  }
  const changes = [...model.changes, ...scenario.changes];
  const changed = changes.flatMap((change) => [...change.assignments.keys()]).find((name) => definitions.has(name));
  if (changed) {
    throw new InputError(`${changed} changes at a given time, so it can be set only to a number`, { file: model.file });
  }
  const next = assemble({ ...model, values, definitions, initial, ranges, places, changes });
  const kept = model.parameters.filter((name) => !definitions.has(name));
  return { ...next, parameters: [...new Set([...kept, ...next.parameters])] };
}

/**
 * The model under a scenario and with new values. The model itself is left as it is.
 * A definition that is set to a number becomes a parameter, after the others.
 */
export function withSettings(model: Model, { set = {}, scenario }: Settings): Model {
  const base = scenario === undefined ? model : applied(model, scenarioOf(model, scenario));
  return Object.keys(set).length ? applied(base, asScenario(base, set)) : base;
}
