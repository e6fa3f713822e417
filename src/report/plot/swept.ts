// Plots of a sweep through time: bands of quantiles, and the PRCC of each parameter.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { RT_OUTPUT } from "../../model/studies/outputs.ts";
import type { SweptCourse, SweptCourses } from "../../study/sweep/courses.ts";
import { lineStyle, zip } from "./cases.ts";
import type { Chart, ChartMark, ChartPoint, Label, LegendEntry, MarkStyle, Scales } from "./chart.ts";
import { linesChart } from "./charts.ts";
import { timeAxis } from "./courses.ts";
import { outputLabel, quantityLabel, sharedLabel } from "./labels.ts";
import { COLOURS, GREY } from "./palette.ts";

export interface Band {
  readonly label: Label;
  readonly t: readonly number[];
  readonly quantiles: SweptCourse["quantiles"];
}

/** A colour thinned with white to a share of its strength. */
function tint(colour: string, share: number): string {
  const thinned = (hex: string): string =>
    Math.round(255 - share * (255 - parseInt(hex, 16)))
      .toString(16)
      .padStart(2, "0");
  return colour.replace(/\w\w/g, thinned);
}

const area = (colour: string, share: number): MarkStyle => ({ shape: "area", colour: tint(colour, share) });
const [OUTER, INNER] = [0.18, 0.42];

/** The median of each, in its middle half and its middle 95%. Where bands may overlap, the 95% is outlined too. */
export function bandsChart(model: Model, formulas: readonly Expr[], bands: readonly Band[], log: Scales): Chart {
  const colourOf = (i: number): string => COLOURS[i % COLOURS.length];
  const edges = (key: keyof Band["quantiles"], styleOf: (colour: string) => MarkStyle): ChartMark[] =>
    bands.map(({ t, quantiles }, i) => ({ style: styleOf(colourOf(i)), points: zip(t, quantiles[key]) }));
  const outline = (colour: string): MarkStyle => ({ shape: "thin line", colour, dash: "dashed" });
  const outlines = [...edges("lower", outline), ...edges("upper", outline)];
  const medians = edges("median", (colour) => ({ shape: "line", colour }));
  const frame = {
    x: timeAxis(model, log.x),
    y: { label: sharedLabel(model, formulas), log: log.y },
    level: formulas.some((x) => x.kind === "symbol" && x.name === RT_OUTPUT) ? 1 : undefined,
    legend: [],
  };
  const isAlone = bands.length === 1;
  const chart = linesChart({ ...frame, marks: [...outlines, ...medians] });

  const [bottom, top] = chart.y.domain;
  const within = (points: ChartPoint[]): ChartPoint[] =>
    points
      .filter(([t, y]) => t >= chart.x.domain[0] && !Number.isNaN(y))
      .map(([t, y]) => [t, Math.max(bottom, Math.min(top, y))]);
  const areas = (low: keyof Band["quantiles"], high: typeof low, share: number): ChartMark[] =>
    bands.map(({ t, quantiles }, i) => ({
      style: area(colourOf(i), share),
      points: [...within(zip(t, quantiles[low])), ...within(zip(t, quantiles[high])).reverse()],
    }));
  const filled = [...areas("lower", "upper", OUTER), ...areas("lowerQuartile", "upperQuartile", INNER)];
  const key = isAlone ? colourOf(0) : GREY;
  const legend: LegendEntry[] = [
    ...(isAlone ? [] : bands.map(({ label }, i) => ({ label, style: medians[i].style }))),
    { label: ["median"], style: { shape: "line", colour: key } },
    { label: ["middle 50%"], style: area(key, INNER) },
    { label: ["middle 95%"], style: area(key, OUTER) },
  ];
  const lines = chart.marks.filter(({ style }) => !isAlone || style.shape !== "thin line" || style.colour !== key);
  return { ...chart, marks: [...filled.filter(({ points }) => points.length > 2), ...lines], legend };
}

export const bandsOf = (model: Model, formulas: readonly Expr[], { t, courses }: SweptCourses): Band[] =>
  courses.map(({ quantiles }, k) => ({ label: outputLabel(model, formulas[k]), t, quantiles }));

const MOST_LINES = 14;

/** The PRCC of each parameter with the sweep's first formula, the strongest first. */
export function prccCourseChart(model: Model, formula: Expr, { t, courses }: SweptCourses): Chart {
  const strength = (values: readonly (number | null)[]): number =>
    Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const all = Object.entries(courses[0].prcc).sort(([, a], [, b]) => strength(b) - strength(a));
  const shown = all.slice(0, MOST_LINES);
  const marks = shown.map(([, values], i) => ({ style: lineStyle(i, shown.length), points: zip(t, values) }));
  const cut = all.length > shown.length ? [` (the strongest ${shown.length} of ${all.length})`] : [];
  // Points at both ends give the axes their whole length, and are not drawn.
  const corners: ChartMark = {
    style: { shape: "ring", colour: GREY },
    points: [
      [t[0], -1],
      [t[t.length - 1], 1],
    ],
  };
  const chart = linesChart({
    x: timeAxis(model, false),
    y: { label: ["PRCC with ", ...outputLabel(model, formula), ...cut], tight: true },
    marks: [corners, ...marks],
    legend: shown.map(([name], i) => ({ label: [quantityLabel(model, name)], style: marks[i].style })),
    level: 0,
  });
  return { ...chart, marks: chart.marks.filter(({ style }) => style.shape !== "ring") };
}
