// The bifurcation diagram: stable branches solid, unstable ones dashed, and each special point with its label.
import { add, sym, type Expr } from "../../algebra/trees/expr.ts";
import { infectionMarkers, restingStates } from "../../analysis/equilibria/system.ts";
import { evaluatorWith } from "../../analysis/workspace/evaluation.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { applySettings } from "../../model/settings.ts";
import { parameterValues } from "../../model/values.ts";
import type { BifurcationDiagram } from "../../study/branches/diagram.ts";
import { requireValuesIn } from "../../study/outputs/point.ts";
import { fractionAlong, type Chart, type ChartMark, type ChartPoint, type MarkStyle, type Scales } from "../plot/chart.ts";
import { linesChart, withDots } from "../plot/charts.ts";
import { formulaLabel, quantityLabel } from "../plot/labels.ts";
import { BLACK, BLUE, COLOURS, GREY, VERMILION } from "../plot/palette.ts";
import { rounded, tex } from "../tree.ts";
import { piecesOf, pointTitle, stabilityWord } from "./tables.ts";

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

export function branchesChart(original: Model, diagram: BifurcationDiagram, height: Expr, log: Scales): Chart {
  const { parameter, range, branches, points } = diagram;
  const model = applySettings(original, { set: { [parameter]: range[0] } });
  const counter = dependencies(model, height).find((name) => model.states.includes(name) && !Object.hasOwn(branches[0].states, name));
  if (counter) throw new InputError(`${counter} only counts, and has no value at an equilibrium`, { file: model.file });
  requireValuesIn(model, [height]);
  const given = parameterValues(model);
  const place = (value: number, stateOf: (name: string) => number): ChartPoint => {
    const valueOf = (name: string): number => (name === parameter ? value : (given.get(name) ?? stateOf(name)));
    return [value, evaluatorWith(model, valueOf)(height)];
  };
  const lines = [...LINES].map(([stable, style]) => {
    const marks = branches.flatMap((branch): ChartMark[] => {
      const all = branch.values.map((value, i) => place(value, (name) => branch.states[name]?.[i]));
      return piecesOf(branch).flatMap((piece) => (piece.stable === stable ? [{ style, points: all.slice(piece.from, piece.to + 1) }] : []));
    });
    return { marks, entry: { label: [stabilityWord(stable)], style } };
  });
  const name = quantityLabel(model, parameter);
  const chart = linesChart({
    x: { label: [name], log: log.x, tight: true, holding: range },
    y: { label: [formulaLabel(model, height), " at equilibrium"], log: log.y, margin: true },
    marks: lines.flatMap(({ marks }) => marks),
    legend: lines.flatMap(({ marks, entry }) => (marks.length > 0 ? [entry] : [])).reverse(),
  });
  const dots = points.map((point) => {
    const alike = points.filter(({ kind }) => kind === point.kind);
    const letter = `${LETTERS[point.kind]}${alike.length > 1 ? alike.indexOf(point) + 1 : ""}`;
    const shape = point.kind === "branch" || point.criticality === "subcritical" ? "ring" : "dot";
    const style: MarkStyle = { shape, colour: point.kind === "hopf" ? COLOURS[2] : BLACK };
    const label = [`${letter}: ${pointTitle(point)}, `, tex`${name} = ${rounded(point.value, 5)}`];
    return { style, label, letter, points: [place(point.value, (state) => point.state[state])] };
  });
  return { ...withDots(chart, dots), notes: notesFor(chart, dots) };
}

/** A label above each visible point. Points that all but coincide share one. */
function notesFor({ x, y }: Chart, dots: readonly { letter: string; points: readonly ChartPoint[] }[]): Chart["notes"] {
  const notes: { at: ChartPoint; text: string }[] = [];
  const gap = (a: ChartPoint, b: ChartPoint): number =>
    Math.hypot(fractionAlong(x, a[0]) - fractionAlong(x, b[0]), fractionAlong(y, a[1]) - fractionAlong(y, b[1]));
  for (const { letter, points: [at] } of dots) {
    const share = fractionAlong(y, at[1]);
    if (!(share >= 0 && share <= 1)) continue;
    const near = notes.find((note) => gap(note.at, at) < 0.05);
    if (near) near.text += `, ${letter}`;
    else notes.push({ at, text: letter });
  }
  return notes;
}
