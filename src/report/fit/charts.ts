import type { Model } from "../../model/model.ts";
import { dateAt } from "../../model/time/calendar.ts";
import type { FitEstimate } from "../../study/fit/estimates.ts";
import type { FitResult } from "../../study/fit/fit.ts";
import { Z_95 } from "../../study/fit/profile.ts";
import type { FittedSeries } from "../../study/fit/series.ts";
import { zip } from "../plot/cases.ts";
import type { Chart, ChartMark, ChartPoint, Label, LegendEntry } from "../plot/chart.ts";
import { linesChart } from "../plot/charts.ts";
import { outputLabel, quantityLabel } from "../plot/labels.ts";
import { BLACK, BLUE } from "../plot/palette.ts";
import { tex, text, type Text } from "../tree.ts";
import type { Expr } from "../../algebra/trees/expr.ts";

/** A fit, with the formula behind the name of each output and combination. */
export interface ShownFit extends FitResult {
  readonly formulas: ReadonlyMap<string, Expr>;
}

export const estimateLabel = (model: Model, { formulas }: ShownFit, name: string): Label =>
  formulas.has(name) ? outputLabel(model, formulas.get(name)!) : [quantityLabel(model, name)];

const PALE_BLUE = "#bfdcec";

const timeLabel = ({ startDay }: Model): Label =>
  startDay === undefined ? ["time ", tex`t`] : [`days since ${dateAt(startDay, 0)}`];

const dots = (t: readonly number[], values: readonly (number | null)[]): ChartMark => ({
  style: { shape: t.length > 80 ? "small dot" : "dot", colour: BLACK },
  points: values.flatMap((y, row): ChartPoint[] => (y === null ? [] : [[t[row], y]])),
});

function seriesChart(model: Model, t: readonly number[], column: string, { observed, curve }: FittedSeries): Chart {
  const parts: (ChartMark & LegendEntry)[] = [
    { label: ["fit"], style: { shape: "line", colour: BLUE }, points: zip(curve.t, curve.expected) },
    { label: ["data"], ...dots(t, observed) },
  ];
  if (curve.low && curve.high) {
    const points = [...zip(curve.t, curve.low), ...zip(curve.t, curve.high).reverse()];
    parts.unshift({ label: ["95% band"], style: { shape: "area", colour: PALE_BLUE }, points });
  }
  const legend = parts.map(({ label, style }) => ({ label, style })).reverse();
  return linesChart({ x: { label: timeLabel(model) }, y: { label: [column] }, marks: parts, legend });
}

const residualChart = (model: Model, t: readonly number[], column: string, { residuals }: FittedSeries): Chart =>
  linesChart({
    x: { label: timeLabel(model) },
    y: { label: [`residual of ${column}`] },
    marks: [dots(t, residuals)],
    legend: [],
    level: 0,
  });

/** Points in between those of a profile, whose root is nearly linear. */
function smoothed(profile: readonly ChartPoint[]): ChartPoint[] {
  const between = profile.slice(1).flatMap(([x, drop], i) => {
    const [from, dropBefore] = profile[i];
    return [0.25, 0.5, 0.75, 1].map((share): ChartPoint => {
      return [(1 - share) * from + share * x, ((1 - share) * Math.sqrt(dropBefore) + share * Math.sqrt(drop)) ** 2];
    });
  });
  return [profile[0], ...between];
}

function profileChart(label: Label, profile: NonNullable<FitEstimate["profile"]>): Chart {
  const [first, last] = [profile[0][0], profile.at(-1)![0]];
  return linesChart({
    x: { label, log: first > 0 && last > 30 * first },
    y: { label: ["drop in log-likelihood"] },
    marks: [{ style: { shape: "line", colour: BLUE }, points: smoothed(profile) }],
    legend: [],
    level: Z_95 ** 2 / 2,
  });
}

/** For each series the fit and the residuals, and then each profile. */
export function fitCharts(model: Model, result: ShownFit): { chart: Chart; caption: Text }[] {
  const ofSeries = Object.entries(result.series).flatMap(([column, series]) => [
    {
      chart: seriesChart(model, result.t, column, series),
      caption: `The data on ${column}, and their expected value under the fit.${series.curve.low ? " The band is the pointwise confidence interval of that value." : ""}`,
    },
    {
      chart: residualChart(model, result.t, column, series),
      caption: `The residuals of ${column}, in standard deviations of an observation.`,
    },
  ]);
  const ofProfiles = Object.entries({ ...result.estimates, ...result.combinations, ...result.outputs }).flatMap(
    ([name, { profile }]) => {
      if (!profile || profile.length < 2) return [];
      const label = estimateLabel(model, result, name);
      const caption = text`The profile of ${label}. Its 95% interval is where it lies below the dashed line.`;
      return { chart: profileChart(label, profile), caption };
    },
  );
  return [...ofSeries, ...ofProfiles];
}
