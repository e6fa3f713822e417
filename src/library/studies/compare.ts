import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { allScenarios, compareModels, usualOutputs, type Comparison } from "../../study/varying/scenarios.ts";
import { withSettings } from "../models/settings.ts";
import { readOutputs, type StudyOptions } from "./study.ts";
import { BASELINE } from "../../model/studies/plot.ts";

export interface CompareOptions extends Omit<StudyOptions, "scenario"> {
  /** By default all, after "baseline", which is the model as it stands. `set` applies to each. */
  readonly scenarios?: readonly string[];
}

/** The model of each scenario, and the outputs to compare. */
export function planComparison(
  model: Model,
  options: CompareOptions,
): { models: Map<string, Model>; formulas: Expr[] } {
  const { set, outputs, scenarios } = options;
  const names = scenarios?.length ? scenarios : allScenarios(withSettings(model, { set }));
  const scenarioOf = (name: string): string | undefined =>
    name === BASELINE && !model.scenarios.has(name) ? undefined : name;
  const models = new Map(names.map((name) => [name, withSettings(model, { set, scenario: scenarioOf(name) })]));
  const [first] = models.values();
  return { models, formulas: outputs?.length ? readOutputs(first, outputs) : usualOutputs(first) };
}

/** Scenarios side by side: by default R0, the peaks of the infected compartments, their times, and the final state. */
export function compare(model: Model, options: CompareOptions = {}): Comparison {
  const { models, formulas } = planComparison(model, options);
  return compareModels(models, formulas, options.until);
}
