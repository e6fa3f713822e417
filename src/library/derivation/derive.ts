import { withAllFormulas } from "../../analysis/all-formulas.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { caveatsOnR0 } from "../../analysis/threshold/r0-value.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import {
  dynamicsJson,
  dynamicsValuesJson,
  type DynamicsJson,
  type DynamicsValuesJson,
} from "../../report/json/dynamics.ts";
import { endemicJson, pointsJson, type EndemicJson, type PointsJson } from "../../report/json/equilibria.ts";
import {
  thresholdJson,
  thresholdValuesJson,
  type ThresholdJson,
  type ThresholdValuesJson,
} from "../../report/json/threshold.ts";
import { theoremsJson, type TheoremsJson } from "../../report/json/theorems.ts";
import { wellPosednessJson, type WellPosednessJson } from "../../report/json/well-posedness.ts";
import { JsonWriter } from "../../report/json/writer.ts";
import { controlJson, type ControlJson } from "../../report/json/control.ts";
import { foldJson, foldValuesJson, type FoldJson, type FoldValuesJson } from "../../report/branches/fold.ts";
import { seasonsValuesJson, type SeasonsValuesJson } from "../../report/seasons/seasons.ts";
import {
  extinctionJson,
  extinctionValuesJson,
  type ExtinctionJson,
  type ExtinctionValuesJson,
} from "../../report/stochastic/outbreak.ts";
import { groupsJson, type GroupsJson } from "../../report/json/groups.ts";
import { refuseOpenFunction } from "../../model/open-function.ts";

export interface DeriveOptions {
  /** The parameter to move through R0 = 1, for the direction of the bifurcation. */
  readonly bifurcation?: string;
}

/** Everything that is derived of a model. Formulas are in the model file's syntax. */
export interface Derivation
  extends
    ThresholdJson,
    EndemicJson,
    DynamicsJson,
    TheoremsJson,
    WellPosednessJson,
    ControlJson,
    ExtinctionJson,
    FoldJson {
  title: string | null;
  states: string[];
  parameters: string[];
  /** The other names that the formulas use, each built from states, parameters and earlier ones. */
  abbreviations: Record<string, string>;
  /** What the formula or the value of R0 does not mean. */
  caveats: string[];
  /** The results in numbers. Each is null where a parameter that it needs has no value. */
  values: ThresholdValuesJson &
    PointsJson &
    DynamicsValuesJson &
    FoldValuesJson &
    ExtinctionValuesJson &
    SeasonsValuesJson;
  /** The index sets and families, and the results for each group. Null for a model without indices. */
  groups: GroupsJson | null;
  /** Why each result that is null is so, by its key. */
  reasons: Record<string, string>;
}

async function derivationOf(model: Model, options: DeriveOptions): Promise<Derivation> {
  const out = new JsonWriter(model);
  const results = {
    ...thresholdJson(out),
    ...endemicJson(out),
    ...dynamicsJson(out, options.bifurcation),
    ...(await wellPosednessJson(out)),
    ...theoremsJson(out),
    ...controlJson(out),
    ...foldJson(out),
    ...extinctionJson(out),
  };
  const values = {
    ...thresholdValuesJson(out),
    ...pointsJson(out),
    ...foldValuesJson(out),
    ...extinctionValuesJson(out),
    ...(await seasonsValuesJson(out)),
    ...dynamicsValuesJson(out, options.bifurcation),
  };
  return {
    title: model.title ?? null,
    states: [...model.states],
    parameters: [...model.parameters, ...(diseaseFree(model).value?.introduced ?? [])],
    abbreviations: out.abbreviations(),
    ...results,
    caveats: caveatsOnR0(model).map(plainText),
    values,
    groups: groupsJson(out),
    reasons: out.reasons(),
  };
}

/** Derives the Jacobian, R0, the equilibria and their stability. A step that cannot be done leaves the others be. */
export function derive(model: Model, options: DeriveOptions = {}): Promise<Derivation> {
  refuseOpenFunction(model);
  // A copy, since the steps' own data may serve again and the caller is free to change the result.
  return withAllFormulas(model, async (ready) => structuredClone(await derivationOf(ready, options)));
}
