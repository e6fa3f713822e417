import { sharingFormulas, type WithFormulas } from "../../analysis/workspace/reuse.ts";
import { afresh } from "../../analysis/workspace/workspace.ts";
import type { Model } from "../../model/model.ts";
import { dynamicsJson, type DynamicsJson } from "../../report/json/dynamics.ts";
import { endemicJson, type EndemicJson } from "../../report/json/equilibria.ts";
import { thresholdJson, type ThresholdJson } from "../../report/json/threshold.ts";
import { wellPosednessJson, type WellPosednessJson } from "../../report/json/well-posedness.ts";
import { JsonWriter } from "../../report/json/writer.ts";

export interface DeriveOptions {
  /** The parameter to move through R0 = 1, for the direction of the bifurcation. */
  readonly bifurcation?: string;
}

/** The part of a derivation that is formulas, and so is the same for many values. */
export interface FormulasJson extends ThresholdJson, EndemicJson, DynamicsJson, WellPosednessJson {}

interface Written {
  readonly json: FormulasJson;
  readonly writer: JsonWriter;
}

async function writeFormulas(model: Model, { bifurcation }: DeriveOptions = {}): Promise<Written> {
  const writer = new JsonWriter(model);
  const json = {
    ...thresholdJson(writer),
    ...endemicJson(writer),
    ...dynamicsJson(writer, bifurcation),
    ...(await wellPosednessJson(writer)),
  };
  return { json, writer };
}

const withUsualFormulas = sharingFormulas(writeFormulas);

/**
 * Derives all the formulas in one fixed order, and then gives a view of them. The JSON and the documents both start
 * here, so they have the same results under the same abbreviations.
 */
export function withFormulas(options: DeriveOptions): WithFormulas<Written> {
  if (options.bifurcation === undefined) return withUsualFormulas;
  return async (model, view) => {
    const working = afresh(model);
    return view(working, await writeFormulas(working, options));
  };
}
