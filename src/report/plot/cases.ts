import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { PlotRequest } from "../../model/studies/plot.ts";
import { applySettings } from "../../model/settings.ts";
import { allScenarios, underScenario } from "../../study/varying/scenarios.ts";
import { holding } from "../../study/varying/variation.ts";
import type { Label, LegendEntry, ChartMark, ChartPoint, MarkStyle } from "./chart.ts";
import { joinLabels, outputLabel, settingLabel } from "./labels.ts";
import { BLACK, COLOURS, DASH_ORDER, sequentialColour } from "./palette.ts";
import { calibrated } from "../../analysis/dynamics/criteria/calibration.ts";

/** The model as one curve of a plot has it, and what sets that curve apart. */
export interface Case {
  readonly model: Model;
  readonly label: Label;
}

/** A case for each scenario and each combination of the listed values. */
export function plotCases(model: Model, { scenarios, families, settings }: PlotRequest): Case[] {
  const names = scenarios === "all" ? allScenarios(model) : scenarios;
  let choices: { scenario?: string; label: Label; set: [string, Expr][] }[] = names.length
    ? names.map((scenario) => ({ scenario, label: names.length > 1 ? [scenario] : [], set: [...settings] }))
    : [{ label: [], set: [...settings] }];
  for (const [name, values] of families) {
    choices = choices.flatMap(({ scenario, label, set }) =>
      values.map((value) => ({
        scenario,
        label: joinLabels([label, [settingLabel(model, name, value)]]),
        set: [...set, [name, value]],
      })),
    );
  }
  return choices.map(({ scenario, label, set }) => {
    const withValues = (one: Model): Model => calibrated(applySettings(one, { set: Object.fromEntries(set) }));
    // A scenario starts from the rate that R0 sets in the baseline.
    const baseline = model.calibration ? withValues(model) : model;
    const settled = withValues(scenario === undefined ? baseline : underScenario(baseline, scenario));
    return {
      model: holding(
        settled,
        set.map(([name]) => name),
        scenario,
      ),
      label,
    };
  });
}

/** The look of line `index` of `count`. When the colours run out, dashes tell lines apart, and then shades. */
export function lineStyle(index: number, count: number): MarkStyle {
  if (count > COLOURS.length * DASH_ORDER.length) return { shape: "line", colour: sequentialColour(index, count) };
  return {
    shape: "line",
    colour: COLOURS[index % COLOURS.length],
    dash: DASH_ORDER[Math.floor(index / COLOURS.length)],
  };
}

const LONGEST_LEGEND = 28;

/** The look of the curve of each case and formula, and the legend that explains them. */
function curveStyles(
  cases: readonly Label[],
  formulas: readonly Label[],
): { styleOf(caseIndex: number, formulaIndex: number): MarkStyle; legend: LegendEntry[] } {
  const fits = (coloured: readonly Label[], dashed: readonly Label[]): boolean =>
    coloured.length <= COLOURS.length && dashed.length > 1 && dashed.length <= DASH_ORDER.length;
  const byCase = cases.length > 1 && fits(cases, formulas);
  if (byCase || (formulas.length > 1 && fits(formulas, cases))) {
    const [coloured, dashed] = byCase ? [cases, formulas] : [formulas, cases];
    const style = (colour: string, dash: number): MarkStyle => ({ shape: "line", colour, dash: DASH_ORDER[dash] });
    return {
      styleOf: (c, f) => (byCase ? style(COLOURS[c], f) : style(COLOURS[f], c)),
      legend: [
        ...coloured.map((label, i) => ({ label, style: style(COLOURS[i], 0) })),
        ...dashed.map((label, i) => ({ label, style: style(BLACK, i) })),
      ],
    };
  }
  const labels = cases.flatMap((label) => formulas.map((name) => joinLabels([formulas.length > 1 ? name : [], label])));
  const stride = labels.length > LONGEST_LEGEND ? Math.ceil(labels.length / 10) : 1;
  return {
    styleOf: (c, f) => lineStyle(c * formulas.length + f, labels.length),
    legend: labels
      .map((label, i) => ({ label, style: lineStyle(i, labels.length) }))
      .filter(({ label }, i) => label.length && (i % stride === 0 || i === labels.length - 1)),
  };
}

export const zip = (xs: readonly number[], ys: readonly (number | null)[]): ChartPoint[] =>
  xs.map((x, i) => [x, ys[i] ?? NaN]);

/** Curves for each case and formula, with their legend. */
export function curves(
  model: Model,
  formulas: readonly Expr[],
  cases: readonly { label: Label; lines: readonly (readonly ChartPoint[])[] }[],
): { marks: ChartMark[]; legend: LegendEntry[] } {
  const names = formulas.map((x) => outputLabel(model, x));
  const { styleOf, legend } = curveStyles(
    cases.map(({ label }) => label),
    names,
  );
  return {
    marks: cases.flatMap(({ lines }, c) => lines.map((points, f) => ({ style: styleOf(c, f), points }))),
    legend,
  };
}
