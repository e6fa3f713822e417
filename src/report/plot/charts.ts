import { num } from "../../algebra/trees/expr.ts";
import { axisFor, extentOf, logarithmicSteps, numberLabel, roundSteps, type AxisOptions } from "./axis.ts";
import {
  isDot,
  type Axis,
  type Chart,
  type Label,
  type LegendEntry,
  type ChartMark,
  type ChartPoint,
  type MarkStyle,
} from "./chart.ts";
import { levelLines, regionAbove, type ValueGrid } from "./contour.ts";
import { BLACK, BLUE, GREY, sequentialColour, VERMILION } from "./palette.ts";
import { thin, visiblePieces } from "./thin.ts";

export type AxisRequest = AxisOptions & { readonly label: Label };

const ASPECT = 0.62;

/** The look of the line R0 = 1. */
export const THRESHOLD: MarkStyle = { shape: "thin line", colour: BLACK, dash: "dashed" };

export interface LinesRequest {
  readonly x: AxisRequest;
  readonly y: AxisRequest;
  /** A line is broken at a point that has no value. */
  readonly marks: readonly ChartMark[];
  readonly legend: readonly LegendEntry[];
  /** A level to draw across the whole chart. */
  readonly level?: number;
}

/** Lines and dots on axes that hold them all. */
export function linesChart(request: LinesRequest): Chart {
  const { level, legend } = request;
  const points = request.marks.flatMap((mark) => mark.points);
  const x = axisFor(
    request.x.label,
    points.map((point) => point[0]),
    request.x,
  );
  const y = axisFor(request.y.label, [...points.map((point) => point[1]), level ?? NaN], request.y);
  const marks = request.marks.flatMap(({ style, points }): ChartMark[] => {
    const isLine = !isDot(style);
    const pieces = (isLine ? [points] : points.map((point) => [point])).flatMap((line) => visiblePieces(line, x, y));
    return pieces.map((piece) => ({
      style: isLine && piece.length === 1 ? { shape: "dot", colour: style.colour } : style,
      points: piece,
    }));
  });
  if (level !== undefined) marks.unshift({ style: THRESHOLD, points: x.domain.map((at) => [at, level]) });
  return { x, y, aspect: ASPECT, marks, legend };
}

/** The chart with those dots that its axes have room for, and their entries in the legend. */
export function withDots(chart: Chart, groups: readonly (ChartMark & LegendEntry)[]): Chart {
  const [marks, legend] = [[...chart.marks], [...chart.legend]];
  for (const { style, label, points } of groups) {
    const visible = points.filter((point) => visiblePieces([point], chart.x, chart.y).length);
    if (!visible.length) continue;
    marks.push({ style, points: visible });
    legend.push({ style, label });
  }
  return { ...chart, marks, legend };
}

/** The values that part the bands of a map: on a logarithmic scale where most of it would otherwise be one band. */
function bandLimits(values: readonly number[]): number[] {
  const [low, high] = extentOf(values);
  const crowded = values.filter((value) => value < low + (high - low) / 6).length > values.length / 2;
  if (!crowded || low < 0 || high < 20 * low) return roundSteps(low, high, 8);
  const median = Float64Array.from(values).sort()[values.length >> 1];
  const steps = logarithmicSteps(Math.max(low, median / 5, high / 1e9), high, 8);
  return steps[0] > low ? [0, ...steps] : steps;
}

export interface MapRequest {
  readonly x: AxisRequest;
  readonly y: AxisRequest;
  readonly grid: ValueGrid;
  readonly label: Label;
  /** A level whose contour is drawn. */
  readonly level?: number;
}

/** A quantity over two parameters, in bands of colour. Where it has no value the map stays white. */
export function mapChart({ grid, label, level, ...request }: MapRequest): Chart {
  const x = { ...axisFor(request.x.label, grid.xs, { ...request.x, tight: true }), grid: false };
  const y = { ...axisFor(request.y.label, grid.ys, { ...request.y, tight: true }), grid: false };
  const limits = bandLimits(grid.values.filter(Number.isFinite));
  const marks: ChartMark[] = [];
  const legend: LegendEntry[] = [];
  for (let k = 0; k + 1 < limits.length; k++) {
    const style: MarkStyle = { shape: "area", colour: sequentialColour(k, limits.length - 1) };
    const rings = regionAbove(grid, k === 0 ? -Infinity : limits[k]).map((ring) => thin(ring, x, y));
    // A return to the first point after each ring makes one polygon of them all, holes included.
    if (rings.length) marks.push({ style, points: rings.flatMap((ring, i) => (i ? [...ring, rings[0][0]] : ring)) });
    legend.unshift({ style, label: [...numberLabel(limits[k]), " to ", ...numberLabel(limits[k + 1])] });
  }
  legend.unshift({ label });
  if (grid.values.some(Number.isNaN)) legend.push({ label: ["white: no value"] });
  const lines = level === undefined ? [] : levelLines(grid, level);
  const style: MarkStyle = { shape: "line", colour: BLACK };
  marks.push(...lines.map((line) => ({ style, points: thin(line, x, y) })));
  if (level !== undefined && lines.length) legend.push({ style, label: [...label, " = ", num(level)] });
  return { x, y, aspect: 0.75, marks, legend };
}

export interface Bar {
  readonly label: Label;
  readonly value: number;
  readonly interval: readonly [number, number] | null;
}

/** Correlations as horizontal bars from the top down, each with its interval. */
export function correlationChart(label: Label, bars: readonly Bar[]): Chart {
  const rowOf = (i: number): number => bars.length - i;
  const ticks = bars.map((bar, i) => ({ at: rowOf(i), label: bar.label }));
  const y: Axis = { label: ["parameter"], domain: [0.4, bars.length + 0.6], log: false, ticks, grid: false };
  const [positive, negative] = [VERMILION, BLUE].map((colour): MarkStyle => ({ shape: "area", colour }));
  const whisker: MarkStyle = { shape: "thin line", colour: BLACK };
  const marks = bars.flatMap(({ value, interval }, i): ChartMark[] => {
    if (!interval) return [];
    const across = (at: number, half: number): ChartPoint[] => [half, -half].map((offset) => [at, rowOf(i) + offset]);
    const cap = (at: number): ChartPoint[] => [[at, rowOf(i)], ...across(at, 0.15), [at, rowOf(i)]];
    return [
      { style: value < 0 ? negative : positive, points: [...across(0, 0.35), ...across(value, -0.35)] },
      { style: whisker, points: interval.flatMap(cap) },
    ];
  });
  marks.unshift({ style: { shape: "thin line", colour: GREY }, points: y.domain.map((at) => [0, at]) });
  const legend = [
    { style: positive, label: ["positive"] },
    { style: negative, label: ["negative"] },
    { style: whisker, label: ["95% interval"] },
  ];
  return { x: axisFor(label, [-1, 1], {}), y, aspect: 0.05 * (bars.length + 2), marks, legend };
}
