import { add, call, sym, type Expr } from "../../algebra/trees/expr.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { R0_OUTPUT } from "../../model/studies/outputs.ts";
import { BASELINE } from "../../model/studies/plot.ts";
import { applySettings } from "../../model/settings.ts";
import { parameterVector, simulatedParameters } from "../../model/values.ts";
import type { RunWarning } from "../../runtime/warning.ts";
import { caveatsOn, compileOutputs, outputName } from "../outputs/outputs.ts";
import { substanceOf } from "./variation.ts";
import { calibrated } from "../../analysis/dynamics/criteria/calibration.ts";

export interface Comparison {
  outputs: string[];
  scenarios: {
    name: string;
    /** By output. Null where there is none, and then `failure` says why. */
    values: Record<string, number | null>;
    failure?: string;
  }[];
  warnings: string[];
}

/** The model under a scenario, or as it stands for "baseline" where no scenario has that name. */
export function underScenario(model: Model, name: string): Model {
  return name === BASELINE && !model.scenarios.has(name) ? model : calibrated(applySettings(model, { scenario: name }));
}

/** Every scenario. The baseline comes first, if it has all its values and no scenario repeats it. */
export function allScenarios(model: Model): string[] {
  const names = [...model.scenarios.keys()];
  if (!names.length) {
    const hint = "add a line such as scenario lockdown: beta = 0.1";
    throw new InputError("the model has no scenarios", { file: model.file, hint });
  }
  const isComplete = simulatedParameters(model).every((name) => model.values.has(name));
  const numbersOf = (one: Model): string => substanceOf({ ...one, calibration: undefined });
  const repeats = (name: string): boolean =>
    name === BASELINE || numbersOf(underScenario(model, name)) === numbersOf(model);
  return isComplete && !names.some(repeats) ? [BASELINE, ...names] : names;
}

/** The sum of the infected compartments, where they are known. */
export function totalInfected(model: Model): Expr | undefined {
  const states = infected(model).value?.states;
  return states?.length ? add(...states.map(sym)) : undefined;
}

const MOST_PEAKS = 8;

/** R0, the peak and its time for the infected compartments and for their sum, and the final state. */
export function usualOutputs(model: Model): Expr[] {
  const states = (infected(model).value?.states ?? model.states).map(sym);
  const total = states.length > 1 && totalInfected(model);
  const peaking = [...(total && states.length > MOST_PEAKS ? [] : states), ...(total ? [total] : [])];
  const peaks = peaking.flatMap((x) => [call("peak", x), call("peak_time", x)]);
  return [sym(R0_OUTPUT), ...peaks, ...model.states.map((state) => call("final", sym(state)))];
}

/** The outputs of each of the named models. */
export function compareModels(
  models: ReadonlyMap<string, Model>,
  formulas: readonly Expr[],
  until?: number,
): Comparison {
  const [first] = models.values();
  const outputs = formulas.map((x) => outputName(first, x));
  const notices = Array.from(models, (): RunWarning[] => []);
  const scenarios = Array.from(models, ([name, model], i) => {
    const out = new Float64Array(formulas.length);
    const failure = compileOutputs(model, formulas, { until }).evaluate(parameterVector(model), out, notices[i]);
    const values = Object.fromEntries(outputs.map((output, k) => [output, Number.isNaN(out[k]) ? null : out[k]]));
    return failure === undefined ? { name, values } : { name, values, failure };
  });
  const warnings = [...models].flatMap(([name, model], i) =>
    [scenarios[i].failure ?? [], notices[i].map(({ message }) => message), caveatsOn(model, formulas)]
      .flat()
      .map((warning) => `${name}: ${warning}`),
  );
  return { outputs, scenarios, warnings };
}
