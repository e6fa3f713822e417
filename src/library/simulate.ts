import { dependencies } from "../analysis/workspace/formulas.ts";
import type { Model } from "../model/model.ts";
import { parameterVector, requireValues, simulatedParameters } from "../model/values.ts";
import { solution, type Simulation } from "../runtime/solution.ts";
import { simulator, type SolveOptions } from "../codegen/solver/simulator.ts";
import { noEquation } from "../read/model-file/model-file.ts";
import { readFormulaTexts } from "./formula-texts.ts";

export type { Simulation, SolveOptions };

export interface SimulateOptions extends SolveOptions {
  /** Formulas to follow beside the states, such as "I + A". Each gets rows and a peak, under its own text. */
  readonly formulas?: readonly string[];
}

/** Solves the model from time 0. Throws `InputError` where a value lacks, or where the solution ends early. */
export function simulate(model: Model, options: SimulateOptions): Simulation {
  if (model.states.length === 0) throw noEquation(model.file);
  const texts = [...new Set(options.formulas)].filter((text) => !model.states.includes(text));
  const watched = readFormulaTexts(model, texts);
  requireValues(model, new Set([...simulatedParameters(model), ...watched.flatMap((x) => dependencies(model, x))]));
  return solution(simulator(model, watched), [...model.states, ...texts], parameterVector(model), options);
}
