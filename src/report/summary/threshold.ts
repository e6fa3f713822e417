import { hypotheses } from "../../analysis/threshold/hypotheses.ts";
import { NO_FORMULA, reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../model/model.ts";
import { digits, type Entry, type Show } from "./entry.ts";
import { plainText } from "../../model/message.ts";
import { caveatsOnR0, valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { relatedNumbers, valueOfRelated, type RelatedNumber } from "../../analysis/threshold/related-numbers.ts";
import { notableInitialRt } from "../../analysis/threshold/effective-number.ts";
import { caveatsOnGrowth, growthFormula, growthRate } from "../../analysis/dynamics/criteria/growth-rate.ts";
import { hasFeature } from "../../model/features.ts";
import { NOT_WITH_DELAYS } from "../../analysis/delays/conditions.ts";
import { sym } from "../../algebra/trees/expr.ts";
import { numeric } from "../../analysis/workspace/evaluation.ts";

const RELATED_LABELS: Record<RelatedNumber["kind"], string> = {
  share: "for the share",
  otherSplit: "other split",
  invasion: "invasion",
};

const valueLine = (value: number | null): string[] => (value === null ? [] : [`= ${digits(value)}`]);

function reproductionLines(model: Model, show: Show): string[] {
  const outcome = reproductionNumber(model);
  if (outcome.failure) return [`undecided: ${outcome.reason}`];
  const { formula } = outcome.value;
  return [
    formula ? show(formula) : plainText(NO_FORMULA),
    ...valueLine(valueOfR0(model)),
    ...caveatsOnR0(model).map(plainText),
  ];
}

function growthLines(model: Model, show: Show): string[] {
  const [formula, rate] = [growthFormula(model).value, growthRate(model).value];
  if (rate === null) return formula ? [show(formula)] : [];
  const origin = hasFeature(model, "a delay")
    ? "the leading root of the characteristic equation with its delays"
    : "the leading eigenvalue of F - V";
  const lines = formula ? [show(formula), ...valueLine(rate)] : [`${digits(rate)}, ${origin}`];
  const pace = `Cases ${rate > 0 ? "double" : "halve"} in a time of ${digits(Math.LN2 / Math.abs(rate))}.`;
  return [...lines, ...(rate === 0 ? [] : [pace]), ...caveatsOnGrowth(model)];
}

function calibrationLines(model: Model): string[] {
  const name = model.calibration?.parameter;
  const where = model.calibration?.baseline ? "has its given value without the scenario" : "has that value";
  return name ? [`${name} = ${digits(numeric(model, sym(name)))}, solved for so that R0 ${where}`] : [];
}

function startLines(model: Model): string[] {
  const start = notableInitialRt(model);
  if (start === undefined) return [];
  const contrast = valueOfR0(model) === null ? "" : ", which are far from the disease-free state";
  return [`${digits(start)}, the reproduction number at the initial values${contrast}`];
}

function relatedEntry(model: Model, related: RelatedNumber, show: Show): Entry {
  const formula = related.formula ? show(related.formula) : plainText(NO_FORMULA);
  const lines = [formula, ...valueLine(valueOfRelated(model, related)), `The number ${plainText(related.meaning)}.`];
  return [RELATED_LABELS[related.kind], lines];
}

function hypothesisLines(model: Model): string[] {
  if (reproductionNumber(model).failure) return [];
  const tested = hypotheses(model);
  if (tested.failure) return [`undecided: ${tested.reason}`];
  const remarks = tested.value
    .filter(({ verdict, scope }) => verdict !== "holds" || scope !== "all values")
    .map(
      ({ name, verdict, detail }) =>
        `${name} ${verdict === "undecided" ? "is undecided" : verdict}. ${plainText(detail)}`,
    );
  if (remarks.length === 0) return ["all five hold"];
  return remarks.length < tested.value.length ? [...remarks, "The others hold."] : remarks;
}

/** R0, the numbers beside it, and the hypotheses of the method. */
export function thresholdEntries(model: Model, show: Show): Entry[] {
  return [
    ["R0", reproductionLines(model, show)],
    ["set by R0", calibrationLines(model)],
    ["growth rate", growthLines(model, show)],
    ["at the start", startLines(model)],
    ...relatedNumbers(model).map((related) => relatedEntry(model, related, show)),
    ["hypotheses", hypothesisLines(model)],
    ["delay", hasFeature(model, "a delay") ? [NOT_WITH_DELAYS] : []],
  ];
}
