import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import type { Model } from "../../model/model.ts";
import { dynamicsValuesJson, type DynamicsValuesJson } from "../../report/json/dynamics.ts";
import { pointsJson, type PointsJson } from "../../report/json/equilibria.ts";
import type { JsonWriter } from "../../report/json/writer.ts";
import { withFormulas, type DeriveOptions, type FormulasJson } from "./derived-formulas.ts";
import { thresholdValuesJson, type ThresholdValuesJson } from "../../report/json/threshold.ts";
import { caveatsOnR0 } from "../../analysis/threshold/r0-value.ts";
import { plainText } from "../../model/message.ts";

export type { DeriveOptions };

/** Everything that is derived of a model. Formulas are in the model file's syntax. */
export interface Derivation extends FormulasJson {
  title: string | null;
  states: string[];
  parameters: string[];
  /** The other names that the formulas use, each built from states, parameters and earlier ones. */
  abbreviations: Record<string, string>;
  /** What the formula or the value of R0 does not mean. */
  caveats: string[];
  /** The results in numbers. Each is null where a parameter that it needs has no value. */
  values: ThresholdValuesJson & PointsJson & DynamicsValuesJson;
  /** Why each result that is null is so, by its key. */
  reasons: Record<string, string>;
}

function withNumbers(out: JsonWriter, formulas: FormulasJson, options: DeriveOptions): Derivation {
  const { model } = out;
  const values = {
    ...thresholdValuesJson(out),
    ...pointsJson(out),
    ...dynamicsValuesJson(out, options.bifurcation),
  };
  return {
    title: model.title ?? null,
    states: [...model.states],
    parameters: [...model.parameters, ...(diseaseFree(model).value?.introduced ?? [])],
    abbreviations: out.abbreviations(),
    ...structuredClone(formulas),
    caveats: caveatsOnR0(model).map(plainText),
    values,
    reasons: out.reasons(),
  };
}

/** Derives the Jacobian, R0, the equilibria and their stability. A step that cannot be done leaves the others be. */
export function derive(model: Model, options: DeriveOptions = {}): Promise<Derivation> {
  return withFormulas(options)(model, (ready, { json, writer }) =>
    withNumbers(writer.continuedIn(ready), json, options),
  );
}
