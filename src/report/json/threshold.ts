import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { flows } from "../../analysis/structure/flows.ts";
import { hypotheses, type Hypothesis } from "../../analysis/threshold/hypotheses.ts";
import { infected, type Inference } from "../../analysis/structure/infected.ts";
import { compound, jacobian } from "../../analysis/structure/jacobian.ts";
import { split } from "../../analysis/structure/new-infections.ts";
import { inverseOfV, matrixK, nextGeneration } from "../../analysis/threshold/next-generation.ts";
import { nextGenerationMatrix, NO_FORMULA, reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { contagionsOf } from "../../analysis/threshold/rival-contagions.ts";
import type { JsonWriter } from "./writer.ts";
import { plainText } from "../../model/message.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { relatedNumbers, valueOfRelated, type RelatedNumber } from "../../analysis/threshold/related-numbers.ts";
import { initialRt } from "../../analysis/threshold/effective-number.ts";
import { diseaseFreePoint } from "../../analysis/threshold/disease-free-numbers.ts";
import { hasManyGroups, MOST_GROUPS_DERIVED } from "../../model/indices/size.ts";
import { doublingTime, growthFormula, growthRate } from "../../analysis/dynamics/criteria/growth-rate.ts";
import { call, div, num, sym } from "../../algebra/trees/expr.ts";
import { hasFeature } from "../../model/features.ts";
import { numeric } from "../../analysis/workspace/evaluation.ts";

/** A choice that was made or given. `remarks` are those sentences of `text` that are particular to the model. */
export interface InferenceJson {
  given: boolean;
  text: string;
  remarks: string[];
  override: string;
}

function inferenceJson({ given, text, remarks, override }: Inference): InferenceJson {
  return { given, text: plainText(text), remarks: remarks.map(plainText), override };
}

/** From the equations to R0. Each is null where it does not apply or cannot be done. */
export interface ThresholdJson {
  /** A flow without `from` enters the model, and one without `to` leaves it. */
  flows: { from?: string; to?: string; rate: string }[] | null;
  jacobian: string[][] | null;
  /** The second additive compound of the Jacobian. */
  compound: string[][] | null;
  infected: string[] | null;
  dfe: Record<string, string> | null;
  newInfections: string[] | null;
  transitions: string[] | null;
  F: string[][] | null;
  V: string[][] | null;
  detV: string | null;
  Vinv: string[][] | null;
  K: string[][] | null;
  /** det(zI − K), with `variable` for z. */
  charpolyK: { variable: string; formula: string } | null;
  R0: string | null;
  /** The rate at which a few cases grow, and log(2) over it, where the formula is short. */
  growthRate: string | null;
  doublingTime: string | null;
  /** The parts of the infection that spread on their own. R0 is the largest of theirs. */
  strains: { infected: string[]; R0: string | null; routes: Record<string, string> }[] | null;
  /** What was inferred or given, each with the line of the model file that sets it. */
  inferences: Partial<Record<"infected" | "dfe" | "newInfections", InferenceJson>>;
  /** Where more than one set of compartments could be the infection: each, with its invasion number. Else empty. */
  contagions: { infected: string[]; taken: boolean; formula: string | null; value: number | null; reason?: string }[];
  hypotheses: (Pick<Hypothesis, "name" | "statement" | "verdict" | "scope"> & { detail: string })[] | null;
  /** Threshold numbers beside R0, or in its place. A formula is null where there is no closed form. */
  relatedNumbers: Partial<Record<RelatedNumber["kind"], { meaning: string; formula: string | null }>>;
}

export function thresholdJson(out: JsonWriter): ThresholdJson {
  const { model, formula, matrix } = out;
  return {
    flows: out.step("flows", flows(model), (list) => list.map((flow) => ({ ...flow, rate: formula(flow.rate) }))),
    jacobian: hasManyGroups(model)
      ? out.none("jacobian", `the Jacobian is written out for up to ${MOST_GROUPS_DERIVED} groups`)
      : out.step("jacobian", jacobian(model), matrix),
    compound: out.step("compound", compound(model), (data) => matrix(data.matrix)),
    infected: out.step("infected", infected(model), (data) => data.states),
    dfe: out.step("dfe", diseaseFree(model), (data) => out.formulas(data.state)),
    newInfections: out.step("newInfections", split(model), (data) => data.newInfections.map(formula)),
    transitions: out.step("transitions", split(model), (data) => data.transitions.map(formula)),
    F: out.step("F", nextGeneration(model), (data) => matrix(data.F)),
    V: out.step("V", nextGeneration(model), (data) => matrix(data.V)),
    detV: out.step("detV", inverseOfV(model), (data) => formula(data.determinant)),
    Vinv: out.step("Vinv", inverseOfV(model), (data) => matrix(data.Vinv)),
    K: out.step("K", matrixK(model), matrix),
    charpolyK: out.step("charpolyK", nextGenerationMatrix(model), ({ variable, characteristicPolynomial }) =>
      characteristicPolynomial
        ? { variable, formula: formula(characteristicPolynomial) }
        : out.none("charpolyK", "the characteristic polynomial of K is too long to write out"),
    ),
    R0: out.step("R0", reproductionNumber(model), (data) =>
      data.formula ? formula(data.formula) : out.none("R0", plainText(NO_FORMULA)),
    ),
    growthRate: out.step("growthRate", growthFormula(model), formula),
    doublingTime: out.step("doublingTime", growthFormula(model), (rate) => formula(div(call("log", num(2)), rate))),
    strains: out.step("strains", reproductionNumber(model), ({ blocks }) =>
      blocks.map((block) => ({
        infected: [...block.states],
        R0: block.formula && formula(block.formula),
        routes: out.formulas(block.routes.map(({ state, term }) => [state, term])),
      })),
    ),
    inferences: Object.fromEntries(
      Object.entries({ infected: infected(model), dfe: diseaseFree(model), newInfections: split(model) }).flatMap(
        ([key, { value }]) => (value ? [[key, inferenceJson(value.inference)]] : []),
      ),
    ),
    contagions: contagionsOf(model).map((one) => ({
      infected: [...one.infected],
      taken: one.taken,
      formula: one.formula && formula(one.formula),
      value: one.value,
      ...(one.failure && { reason: plainText(one.failure.message) }),
    })),
    hypotheses: out.step("hypotheses", hypotheses(model), (list) =>
      list.map(({ name, statement, verdict, scope, detail }) => ({
        name,
        statement,
        verdict,
        scope,
        detail: plainText(detail),
      })),
    ),
    relatedNumbers: Object.fromEntries(
      relatedNumbers(model).map((related) => [
        related.kind,
        { meaning: `The number ${plainText(related.meaning)}.`, formula: related.formula && formula(related.formula) },
      ]),
    ),
  };
}

/** The same in numbers. Each is null where a parameter that it needs has no value. */
export interface ThresholdValuesJson {
  R0: number | null;
  /** The next-generation number at the initial values and time 0. */
  initialRt: number | null;
  /** The rate at which a few cases grow. With a delay it comes from the characteristic equation. */
  growthRate: number | null;
  /** Null where the cases do not grow. */
  doublingTime: number | null;
  /** Where R0 sets a rate: its value, by its name. */
  setByR0?: Record<string, number>;
  relatedNumbers: Partial<Record<RelatedNumber["kind"], number | null>>;
  dfe: Record<string, number> | null;
}

export function thresholdValuesJson(out: JsonWriter): ThresholdValuesJson {
  const { model } = out;
  const [point, solved] = [diseaseFreePoint(model), model.calibration?.parameter];
  return {
    R0: valueOfR0(model),
    ...(solved && { setByR0: { [solved]: numeric(model, sym(solved)) } }),
    initialRt: initialRt(model),
    growthRate: hasFeature(model, "a delay")
      ? out.step("values.growthRate", growthRate(model), (x) => x)
      : growthRate(model).value,
    doublingTime: doublingTime(growthRate(model).value),
    relatedNumbers: Object.fromEntries(
      relatedNumbers(model).map((related) => [related.kind, valueOfRelated(model, related)]),
    ),
    dfe: point ? Object.fromEntries(point) : null,
  };
}
