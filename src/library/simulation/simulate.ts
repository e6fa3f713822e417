import { Undecided } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import type { Simulation, SolveOptions } from "../../runtime/public-types.ts";
import { follower } from "../../study/curves/follow.ts";
import { readFormulasWithR0 } from "./formula-texts.ts";
import { solveModel } from "./solve-model.ts";

export type { Simulation, SolveOptions };

export interface SimulateOptions extends SolveOptions {
  /** Formulas to follow beside the states, such as "I + A", "Rt" or "increase(C)". Each gets rows and a peak, under its own text. */
  readonly formulas?: readonly string[];
}

/** Solves the model from time 0. Throws `InputError` where a value lacks, or where the solution ends early. */
export function simulate(model: Model, options: SimulateOptions): Simulation {
  const texts = [...new Set(options.formulas)].filter((text) => !model.states.includes(text));
  const formulas = readFormulasWithR0(model, texts);
  try {
    return solveModel(model, new Map(texts.map((text, k) => [text, formulas[k]])), options, follower);
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    const culprit = texts.length === 1 ? texts[0] : "a formula";
    throw new InputError(`${culprit} has no value: ${error.message}`, { file: model.file });
  }
}
