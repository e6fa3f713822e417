import { diseaseFreePoint } from "../analysis/threshold/disease-free-numbers.ts";
import { diseaseFree } from "../analysis/threshold/disease-free.ts";
import type { Model } from "../model/model.ts";
import { valueOfR0 } from "../analysis/threshold/r0-value.ts";
import { dynamicsValuesJson, type DynamicsValuesJson } from "../report/json/dynamics.ts";
import { pointsJson, type PointsJson } from "../report/json/equilibria.ts";
import type { JsonWriter } from "../report/json/writer.ts";
import { withFormulas, type DeriveOptions, type FormulasJson } from "./derived-formulas.ts";

export type { DeriveOptions };

/** Everything that is derived of a model. Formulas are in the model file's syntax. */
export interface Derivation extends FormulasJson {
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

function withNumbers(out: JsonWriter, formulas: FormulasJson, options: DeriveOptions): Derivation {
  const { model } = out;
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
    ...structuredClone(formulas),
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
