import { num, type Expr } from "../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { InputError } from "./error.ts";
import { revise } from "./lower.ts";
import type { Model, Scenario } from "./model.ts";
import { canonicalName, didYouMean, listNames } from "./names.ts";
import { finiteValue, whereNamed } from "./rules.ts";
import { initialValueName, startedState } from "./symbol.ts";
import { checkTimeRules } from "./time/rules.ts";
import { namesBehind } from "./values.ts";

export interface FormulaSettings {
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
function asScenario(model: Model, set: NonNullable<FormulaSettings["set"]>): Scenario {
  const [values, initial] = [new Map<string, Expr>(), new Map<string, Expr>()];
  const refuse = (reason: string, hint?: string): InputError => new InputError(reason, { file: model.file, hint });
  const [states, settable] = [new Set(model.states), new Set([...model.parameters, ...model.definitions.keys()])];
  for (const [key, given] of Object.entries(set)) {
    if (typeof given !== "object" && !Number.isFinite(given)) throw refuse(`${key} must be set to a finite number`);
    const formula = typeof given === "number" ? num(given) : withoutSpans(given);
    const state = startedState(key);
    const name = canonicalName((state ?? key).trim());
    if (state !== undefined) {
      if (!states.has(name)) throw refuse(`${key} cannot be set: ${name} is not a state`, didYouMean(name, states));
      initial.set(name, formula);
    } else if (states.has(name))
      throw refuse(`${name} is a state`, `set ${initialValueName(name)} for its initial value`);
    else if (settable.has(name)) values.set(name, formula);
    else if (model.expansion?.sizes.has(name)) throw refuse(`${name} fixes the elements, and cannot vary here`);
    else {
      const ofR0 = /^@?R_?0$/.test(name)
        ? 'name the rate that is to give it, as in "beta such that R0=2.5"'
        : undefined;
      const hint = ofR0 ?? didYouMean(name, settable) ?? `its parameters are ${listNames(model.parameters) || "none"}`;
      throw refuse(`${key} cannot be set: the model has no such parameter`, hint);
    }
  }
  return { values, initial, changes: [] };
}

const isNumber = (x: Expr): boolean => symbolsOf(x).length === 0;

/** The map with entries set and keys taken out. It is the same map where there is nothing to do. */
function updated<T>(
  map: ReadonlyMap<string, T>,
  entries: readonly (readonly [string, T])[],
  dropped: readonly string[] = [],
): ReadonlyMap<string, T> {
  if (entries.length === 0 && !dropped.some((key) => map.has(key))) return map;
  const copy = new Map([...map, ...entries]);
  for (const key of dropped) copy.delete(key);
  return copy;
}

/** The new formulas of names and of initial values. An initial value that has a name, such as I_0, is set by it. */
function targetsOf(model: Model, scenario: Scenario): { named: [string, Expr][]; starts: [string, Expr][] } {
  const named = new Map(scenario.values);
  const starts: [string, Expr][] = [];
  for (const [state, formula] of scenario.initial) {
    const name = model.initialNames?.get(state);
    if (name) named.set(name, formula);
    else starts.push([state, formula]);
  }
  return { named: [...named], starts };
}

/** The places, without those of the initial values that are replaced. */
function placesAfter({ places }: Model, starts: readonly [string, Expr][]): Model["places"] {
  const states = starts.map(([state]) => state);
  const initial = places.initial && updated(places.initial, [], states);
  return initial === places.initial ? places : { ...places, initial };
}

/** The parameters that remain keep their order, though nothing may use them any more, and new ones follow. */
function parametersAfter(before: Model, after: Model): readonly string[] {
  const kept = before.parameters.filter((name) => !after.definitions.has(name));
  const all = new Set([...kept, ...after.parameters]);
  return kept.length === before.parameters.length && all.size === kept.length ? before.parameters : [...all];
}

function applied(model: Model, scenario: Scenario): Model {
  const { named, starts } = targetsOf(model, scenario);
  const numbers = named.filter(([, x]) => isNumber(x));
  const formulas = named.filter(([, x]) => !isNumber(x));
  const [numbered, defined] = [numbers, formulas].map((entries) => entries.map(([name]) => name));
  const parts = {
    values: updated(model.values, numbers, defined),
    definitions: updated(model.definitions, formulas, numbered),
    ranges: updated(model.ranges, [], defined),
    ...(model.draws && { draws: updated(model.draws, [], defined) }),
    ...(scenario.values.has(model.calibration?.parameter ?? "") && { calibration: undefined }),
    initial: updated(model.initial, starts),
    ...(model.tables && { tables: updated(model.tables, [], [...numbered, ...defined]) }),
    places: placesAfter(model, starts),
    changes: scenario.changes.length > 0 ? [...model.changes, ...scenario.changes] : model.changes,
  };

  const parameters = new Set(model.parameters);
  const setsOnlyNumbers = formulas.length === 0 && starts.every(([, x]) => isNumber(x));
  if (setsOnlyNumbers && scenario.changes.length === 0 && numbered.every((name) => parameters.has(name))) {
    // No formula has changed, so only the new numbers need a check.
    for (const [name, x] of numbers) finiteValue(`the value of ${name}`, x, whereNamed(model, name));
    for (const [state, x] of starts) finiteValue(initialValueName(state), x, { file: model.file });
    if (model.delays) checkTimeRules({ ...model, ...parts });
    return { ...model, ...parts };
  }

  const changing = parts.changes.flatMap((change) => [...change.assignments.keys()]);
  const clash = changing.find((name) => parts.definitions.has(name));
  if (clash) {
    throw new InputError(`${clash} changes at a given time, so it can be set only to a number`, { file: model.file });
  }
  const revised = revise(model, parts);
  return { ...revised, parameters: parametersAfter(model, revised) };
}

/** A rate that R0 sets stays that of the baseline, so that an intervention shows. A new value for R0 does count. */
function underOwnScenario(model: Model, scenario: Scenario): Model {
  const { calibration } = model;
  if (!calibration) return applied(model, scenario);
  const ofTarget = namesBehind(model, [calibration.target]);
  const others = [...scenario.values].filter(([name]) => !ofTarget.has(name));
  const isPlain = ([name, x]: [string, Expr]): boolean =>
    isNumber(x) && model.values.has(name) && !model.tables?.has(name);
  const own = others.filter(isPlain).map(([name]) => [name, model.values.get(name)!] as const);
  const isFixed = calibration.isFixed || scenario.initial.size > 0 || own.length < others.length;
  if (isFixed && others.length < scenario.values.size) {
    const hint = "give the other differences as numbers for parameters";
    throw new InputError("a scenario that changes the value for R0 cannot set formulas or initial values too", {
      file: model.file,
      hint,
    });
  }
  const baseline = new Map([...own, ...(calibration.baseline ?? [])]);
  return applied({ ...model, calibration: { ...calibration, baseline, isFixed } }, scenario);
}

/**
 * The model under a scenario and with new values. The model itself is left as it is.
 * Each field that the settings leave alone is the same object, so that results which rest on it can be shared.
 * A definition that is set to a number becomes a parameter, after the others.
 */
export function applySettings(model: Model, { set = {}, scenario }: FormulaSettings): Model {
  const base = scenario === undefined ? model : underOwnScenario(model, scenarioOf(model, scenario));
  return Object.keys(set).length ? applied(base, asScenario(base, set)) : base;
}
