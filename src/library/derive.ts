import { diseaseFreePoint } from "../analysis/threshold/disease-free-numbers.ts";
import { diseaseFree } from "../analysis/threshold/disease-free.ts";
import type { Model } from "../model/model.ts";
import {
  dynamicsJson,
  dynamicsValuesJson,
  type DynamicsJson,
  type DynamicsValuesJson,
} from "../report/json/dynamics.ts";
import { endemicJson, pointsJson, type EndemicJson, type PointsJson } from "../report/json/equilibria.ts";
import { thresholdJson, type ThresholdJson } from "../report/json/threshold.ts";
import { wellPosednessJson, type WellPosednessJson } from "../report/json/well-posedness.ts";
import { JsonWriter } from "../report/json/writer.ts";
import { valueOfR0 } from "../analysis/threshold/r0-value.ts";

export interface DeriveOptions {
  /** The parameter to move through R0 = 1, for the direction of the bifurcation. */
  readonly bifurcation?: string;
}

/** Everything that is derived of a model. Formulas are in the model file's syntax. */
export interface Derivation extends ThresholdJson, EndemicJson, DynamicsJson, WellPosednessJson {
  title: string | null;
  states: string[];
  parameters: string[];
  /** The other names that the formulas use, each built from states, parameters and earlier ones. */
  abbreviations: Record<string, string>;
  /** The results in numbers. Each is null where a parameter that it needs has no value. */
  values: { R0: number | null; dfe: Record<string, number> | null } & PointsJson & DynamicsValuesJson;
  /** Why each result that is null is so, by its key. */
  reasons: Record<string, string>;
}

/** Derives the Jacobian, R0, the equilibria and their stability. A step that cannot be done leaves the others be. */
export async function derive(model: Model, options: DeriveOptions = {}): Promise<Derivation> {
  const out = new JsonWriter(model);
  const results = {
    ...thresholdJson(out),
    ...endemicJson(out),
    ...dynamicsJson(out, options.bifurcation),
    ...(await wellPosednessJson(out)),
  };
  const point = diseaseFreePoint(model);
  const values = {
    R0: valueOfR0(model),
    dfe: point ? Object.fromEntries(point) : null,
    ...pointsJson(out),
    ...dynamicsValuesJson(out, options.bifurcation),
  };
  return {
    title: model.title ?? null,
    states: [...model.states],
    parameters: [...model.parameters, ...(diseaseFree(model).value?.introduced ?? [])],
    abbreviations: out.abbreviations(),
    ...results,
    values,
    reasons: out.reasons(),
  };
}
