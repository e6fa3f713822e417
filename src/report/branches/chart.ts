// The bifurcation diagram: stable branches solid, unstable ones dashed, and each special point with its label.
import { add, sym, type Expr } from "../../algebra/trees/expr.ts";
import { infectionMarkers, restingStates } from "../../analysis/equilibria/system.ts";
import { evaluatorWith } from "../../analysis/workspace/evaluation.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { counters } from "../../analysis/structure/flows.ts";
import { withVaried } from "../../study/varying/variation.ts";
import { lineStyle, type Case } from "../plot/cases.ts";
import { parameterValues } from "../../model/values.ts";
import type { BifurcationDiagram } from "../../study/branches/diagram.ts";
import { requireValuesIn, withFormulaForR0 } from "../../study/outputs/point.ts";
import {
  fractionAlong,
  type Chart,
  type ChartMark,
  type ChartNote,
  type ChartPoint,
  type LegendEntry,
  type MarkStyle,
  type Scales,
} from "../plot/chart.ts";
import { linesChart, withDots } from "../plot/charts.ts";
import { formulaLabel, quantityLabel } from "../plot/labels.ts";
import { BLACK, BLUE, COLOURS, GREY, VERMILION } from "../plot/palette.ts";
import { rounded, tex } from "../tree.ts";
import { stretchesOf, pointTitle } from "./tables.ts";
import { stabilityWord } from "../derivation/dynamics/equilibria.ts";

/** In the order of painting, so that a stable branch covers any that falls on it. */
const LINES = new Map<boolean | null, MarkStyle>([
  [null, { shape: "line", dash: "dotted", colour: GREY }],
  [false, { shape: "line", dash: "dashed", colour: VERMILION }],
  [true, { shape: "line", dash: "solid", colour: BLUE }],
]);

const LETTERS = { branch: "BP", fold: "F", hopf: "H" } as const;

/** What a diagram shows by default: all the infected, or else the first state. */
export function usualHeight(model: Model): Expr {
  const infected = infectionMarkers(model).filter((state) => restingStates(model).includes(state));
  return infected.length > 0 ? add(...infected.map(sym)) : sym(restingStates(model)[0]);
}

/** The diagram of one model. */
export interface DiagramCase extends Case {
  readonly diagram: BifurcationDiagram;
}

/** Where an equilibrium lies in the chart. */
function placer(
  { model: original, diagram }: DiagramCase,
  formula: Expr,
): (value: number, stateOf: (name: string) => number) => ChartPoint {
  const [low, high] = diagram.range;
  const { model, parameters } = withVaried(original, [{ name: diagram.parameter, low, high }]);
  const height = withFormulaForR0(model, formula);
  const counter = dependencies(model, height).find((name) => counters(model).has(name));
  if (counter) throw new InputError(`${counter} only counts, and has no value at an equilibrium`, { file: model.file });
  requireValuesIn(model, [height]);
  const given = parameterValues(model);
  return (value, stateOf) => {
    const valueOf = (name: string): number => (name === parameters[0] ? value : (given.get(name) ?? stateOf(name)));
    return [value, evaluatorWith(model, valueOf)(height)];
  };
}

/** The stretches of one stability. Branches that coincide in the chart, as many do at 0, are painted over each other. */
function linesOf(one: DiagramCase, height: Expr, stable: boolean | null, style: MarkStyle): ChartMark[] {
  const place = placer(one, height);
  return one.diagram.branches.flatMap((branch) => {
    const pieces = stretchesOf(branch).filter((piece) => piece.stable === stable);
    const at = (row: number): ChartPoint => place(branch.values[row], (name) => branch.states[name]?.[row]);
    return pieces.map(({ from, to }) => ({
      style,
      points: Array.from({ length: to - from + 1 }, (_, i) => at(from + i)),
    }));
  });
}

/** The special points, each with its letters and its line of the legend. */
function dotsOf(one: DiagramCase, height: Expr): (ChartMark & LegendEntry & { letter: string })[] {
  const { points, parameter } = one.diagram;
  const [place, name] = [placer(one, height), quantityLabel(one.model, parameter)];
  return points.map((point) => {
    const alike = points.filter(({ kind }) => kind === point.kind);
    const letter = `${LETTERS[point.kind]}${alike.length > 1 ? alike.indexOf(point) + 1 : ""}`;
    const shape = point.kind === "branch" || point.criticality === "subcritical" ? "ring" : "dot";
    const style: MarkStyle = { shape, colour: point.kind === "hopf" ? COLOURS[2] : BLACK };
    const label = [`${letter}: ${pointTitle(point)}, `, tex`${name} = ${rounded(point.value, 5)}`];
    return { style, label, letter, points: [place(point.value, (state) => point.state[state])] };
  });
}

/** Several cases are told apart by colour, and their special points are not marked. */
export function branchesChart(cases: readonly DiagramCase[], height: Expr, log: Scales): Chart {
  const [{ model, diagram }] = cases;
  const isAlone = cases.length === 1;
  const inColour = (style: MarkStyle, c?: number): MarkStyle =>
    isAlone ? style : { ...style, colour: c === undefined ? BLACK : lineStyle(c, cases.length).colour };
  const kinds = Array.from(LINES, ([stable, style]) => ({
    marks: cases.flatMap((one, c) => linesOf(one, height, stable, inColour(style, c))),
    entry: { label: [stabilityWord({ stable })], style: inColour(style) },
  }));
  const chart = linesChart({
    x: { label: [quantityLabel(model, diagram.parameter)], log: log.x, tight: true, holding: diagram.range },
    y: { label: [formulaLabel(model, height), " at equilibrium"], log: log.y, margin: true },
    marks: kinds.flatMap(({ marks }) => marks),
    legend: [
      ...cases.flatMap(({ label }, c) => (label.length > 0 ? [{ label, style: inColour(LINES.get(true)!, c) }] : [])),
      ...kinds.flatMap(({ marks, entry }) => (marks.length > 0 ? [entry] : [])).reverse(),
    ],
  });
  const dots = isAlone ? dotsOf(cases[0], height) : [];
  return { ...withDots(chart, dots), notes: notesFor(chart, dots) };
}

/** A label at each visible point, on the side that is furthest from the curves. Points that all but coincide share one. */
function notesFor(
  { x, y, marks, aspect }: Chart,
  dots: readonly { letter: string; points: readonly ChartPoint[] }[],
): ChartNote[] {
  const inFrame = (at: ChartPoint): ChartPoint => [fractionAlong(x, at[0]), aspect * fractionAlong(y, at[1])];
  const gap = (a: ChartPoint, b: ChartPoint): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const curves = marks.map(({ points }) => points.map(inFrame));
  function roomAt([left, up]: ChartPoint, sideways: number): number {
    const middle: ChartPoint = [left + 0.035 * sideways, up + 0.025];
    const gaps = curves.flatMap((curve) => curve.slice(1).map((to, i) => gapToSegment(middle, curve[i], to)));
    return gaps.reduce((least, one) => Math.min(least, one), Math.min(middle[0], 1 - middle[0]));
  }
  const notes: { at: ChartPoint; text: string; side: "left" | "right" }[] = [];
  for (const { letter, points } of dots) {
    const place = inFrame(points[0]);
    if (!(place[1] >= 0 && place[1] <= aspect)) continue;
    const near = notes.find((note) => gap(inFrame(note.at), place) < 0.04);
    if (near) near.text += `, ${letter}`;
    else notes.push({ at: points[0], text: letter, side: roomAt(place, -1) > roomAt(place, 1) ? "left" : "right" });
  }
  return notes;
}

function gapToSegment([x, y]: ChartPoint, from: ChartPoint, to: ChartPoint): number {
  const [across, up] = [to[0] - from[0], to[1] - from[1]];
  const share = Math.min(1, Math.max(0, ((x - from[0]) * across + (y - from[1]) * up) / (across ** 2 + up ** 2) || 0));
  return Math.hypot(from[0] + share * across - x, from[1] + share * up - y);
}
