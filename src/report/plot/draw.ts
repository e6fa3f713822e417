// From a plot line to its chart.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { R0_OUTPUT } from "../../model/studies/outputs.ts";
import type { PlotRequest, Subject } from "../../model/studies/plot.ts";
import { bifurcationDiagram } from "../../study/branches/diagram.ts";
import { branchesChart } from "../branches/chart.ts";
import { gridAxis, runScan, type ScanResult } from "../../study/varying/scan.ts";
import { runSweep } from "../../study/sweep/sweep.ts";
import { tex } from "../tree.ts";
import { plotCases, curves, zip, type Case } from "./cases.ts";
import type { Chart, Drawn, Label, Scales } from "./chart.ts";
import { linesChart, mapChart, THRESHOLD } from "./charts.ts";
import { drawPhasePlane, drawTimeSeries } from "./courses.ts";
import { formulaLabel, joinLabels, outputLabel, quantityLabel, sharedLabel } from "./labels.ts";
import { prccChart } from "./prcc.ts";
import { bandsChart, bandsOf, prccCourseChart } from "./swept.ts";
import { completeCourses, planCourses } from "../../study/sweep/courses.ts";

type Kind<K extends Subject["kind"]> = Extract<Subject, { kind: K }>;

const LINE_POINTS = 201;
const MAP_POINTS = 61;

const isR0 = (x: Expr): boolean => x.kind === "symbol" && [R0_OUTPUT, "@periodic_R0"].includes(x.name);

/** The chart of scans over one grid: curves over one parameter, or a map of the first output over two. */
export function scanChart(
  model: Model,
  formulas: readonly Expr[],
  scans: readonly { label: Label; result: ScanResult }[],
  log: Scales,
): Chart {
  const { axes, outputs } = scans[0].result;
  const x = { label: [quantityLabel(model, axes[0].name)], log: log.x, tight: true };
  if (axes.length === 2) {
    const grid = { xs: axes[0].values, ys: axes[1].values, values: outputs[0].values.map((value) => value ?? NaN) };
    const y = { label: [quantityLabel(model, axes[1].name)], log: log.y };
    return mapChart({ x, y, grid, label: outputLabel(model, formulas[0]), level: isR0(formulas[0]) ? 1 : undefined });
  }
  const cases = scans.map(({ label, result }) => ({
    label,
    lines: result.outputs.map(({ values }) => zip(axes[0].values, values)),
  }));
  const { marks, legend } = curves(model, formulas, cases);
  const level = formulas.some(isR0) ? 1 : undefined;
  if (level) legend.push({ style: THRESHOLD, label: [tex`${formulaLabel(model, formulas.find(isR0)!)} = 1`] });
  return linesChart({ x, y: { label: sharedLabel(model, formulas), log: log.y }, marks, legend, level });
}

function drawScan(model: Model, subject: Kind<"scan" | "map">, cases: Case[], { until, log }: PlotRequest): Drawn {
  const formulas = subject.kind === "map" ? [subject.formula] : subject.formulas;
  const points = subject.kind === "map" ? MAP_POINTS : LINE_POINTS;
  const axes = [subject.over].flat().map((stretch, i) => gridAxis(stretch, points, i ? log.y : log.x));
  const scans = cases.map((one) => ({ label: one.label, result: runScan(one.model, axes, formulas, until) }));
  return { chart: scanChart(model, formulas, scans, log), warnings: scans.flatMap(({ result }) => result.warnings) };
}

function drawPrcc({ formula, samples, seed }: Kind<"prcc">, [{ model }]: Case[], { until }: PlotRequest): Drawn {
  const { outputs, warnings } = runSweep(model, { outputs: [formula], samples, seed, until });
  return { chart: prccChart(model, formula, outputs[0]), warnings };
}

function drawSwept(subject: Kind<"bands" | "prcc in time">, cases: Case[], { until, every, log }: PlotRequest): Drawn {
  const { samples, seed } = subject;
  const outputs = subject.kind === "bands" ? subject.formulas : [subject.formula];
  const results = cases.map(({ model }) =>
    completeCourses(planCourses(model, { outputs, samples, seed, until, every })),
  );
  const [{ model }, warnings] = [cases[0], results.flatMap((result) => result.warnings)];
  if (subject.kind !== "bands") return { chart: prccCourseChart(model, subject.formula, results[0]), warnings };
  const bands = results.flatMap((result, c) =>
    bandsOf(model, outputs, result).map((band) => ({
      ...band,
      label: joinLabels([outputs.length > 1 ? band.label : [], cases[c].label]),
    })),
  );
  return { chart: bandsChart(model, outputs, bands, log), warnings };
}

function drawEquilibria({ formula, over }: Kind<"equilibria">, cases: Case[], { log }: PlotRequest): Drawn {
  const diagrams = cases.map((one) => ({ ...one, diagram: bifurcationDiagram(one.model, over) }));
  return {
    chart: branchesChart(diagrams, formula, log),
    warnings: diagrams.flatMap(({ diagram }) => diagram.warnings),
  };
}

function drawSubject(model: Model, request: PlotRequest): Drawn {
  const [{ subject, until = 0, every = 1, log }, cases] = [request, plotCases(model, request)];
  if (subject.kind === "time") return drawTimeSeries(cases, subject.formulas, { until, every }, log);
  if (subject.kind === "phase") return drawPhasePlane(cases, subject.formulas, subject.against, { until, every }, log);
  if (subject.kind === "scan" || subject.kind === "map") return drawScan(model, subject, cases, request);
  if (subject.kind === "bands" || subject.kind === "prcc in time") return drawSwept(subject, cases, request);
  return subject.kind === "prcc" ? drawPrcc(subject, cases, request) : drawEquilibria(subject, cases, request);
}

/** Computes what a plot shows. Throws `InputError` or `Undecided` where that cannot be done. */
export function drawPlot(model: Model, request: PlotRequest): Drawn {
  const { chart, warnings } = drawSubject(model, request);
  const [x, y] = [chart.x, chart.y].map((axis, i) => (request.axes[i] ? { ...axis, label: [request.axes[i]] } : axis));
  return { chart: { ...chart, x, y }, warnings: [...new Set(warnings)] };
}
