import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { writeModelFile } from "../../write/model-file.ts";
import { writeSbml } from "../../write/sbml.ts";
import { refuseOpenFunction } from "../../model/open-function.ts";

export interface ConvertOptions {
  /** A model file, which is the default, or SBML Level 3 Version 2. */
  readonly to?: "model" | "sbml";
}

export interface Conversion {
  readonly format: "model" | "sbml";
  readonly states: readonly string[];
  readonly parameters: readonly string[];
  /** The whole file. */
  readonly text: string;
}

/** Writes a model as a model file or as SBML. `readModel` reads either back. */
export function convert(model: Model, { to = "model" }: ConvertOptions = {}): Conversion {
  if (to !== "model" && to !== "sbml") {
    throw new InputError(`there is no format ${to}`, { hint: "the formats are model and sbml" });
  }
  refuseOpenFunction(model);
  const text = to === "sbml" ? writeSbml(model) : writeModelFile(model);
  return { format: to, states: model.states, parameters: model.parameters, text };
}
