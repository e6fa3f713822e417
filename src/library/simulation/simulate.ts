import type { Expr } from "../../algebra/trees/expr.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import type { Simulation, SolveOptions } from "../../runtime/public-types.ts";
import { withFormulaForR0 } from "../../study/outputs/point.ts";
import { readFormulasWithR0 } from "./formula-texts.ts";
import { solveModel } from "./solve-model.ts";

export type { Simulation, SolveOptions };

export interface SimulateOptions extends SolveOptions {
  /** Formulas to follow beside the states, such as "I + A" or "R0*S/N". Each gets rows and a peak, under its own text. */
  readonly formulas?: readonly string[];
}

function columnOf(model: Model, text: string): Expr {
  const [formula] = readFormulasWithR0(model, [text]);
  try {
    return withFormulaForR0(model, formula);
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    throw new InputError(`${text} has no value: ${error.message}`, { file: model.file });
  }
}

/** Solves the model from time 0. Throws `InputError` where a value lacks, or where the solution ends early. */
export function simulate(model: Model, options: SimulateOptions): Simulation {
  const texts = [...new Set(options.formulas)].filter((text) => !model.states.includes(text));
  return solveModel(model, new Map(texts.map((text) => [text, columnOf(model, text)])), options);
}
