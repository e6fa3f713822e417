// Plots of simulations: time series and phase planes.
import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { visit } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { awaitedIn, RT_OUTPUT, SIMULATED } from "../../model/studies/outputs.ts";
import type { SolveOptions } from "../../codegen/solver/simulator.ts";
import { restPoints } from "../../study/outputs/rests.ts";
import { course } from "../../study/curves/course.ts";
import { isOfStateAlone, withKnownR0 } from "../../study/curves/follow.ts";
import { totalInfected } from "../../study/varying/scenarios.ts";
import { tex } from "../tree.ts";
import { curves, zip, type Case } from "./cases.ts";
import type { Chart, Drawn, ChartPoint, Scales, MarkStyle } from "./chart.ts";
import { linesChart, withDots, type AxisRequest } from "./charts.ts";
import { outputLabel, sharedLabel } from "./labels.ts";
import { BLACK, GREY } from "./palette.ts";
import { startText } from "../../model/time/calendar.ts";

const LINEAR: Scales = { x: false, y: false };

interface Run extends Case {
  readonly watched: readonly Expr[];
  readonly lines: readonly ChartPoint[][];
  readonly warnings: readonly string[];
}

/** Each case's formulas against the first of them. */
function follow(cases: readonly Case[], formulas: readonly Expr[], options: SolveOptions, logTime: boolean): Run[] {
  return cases.map(({ model, label }) => {
    const watched = formulas.map((x) => withKnownR0(model, x));
    const { series, warnings } = course(model, watched, options, logTime);
    return { model, label, watched, warnings, lines: series.slice(1).map((values) => zip(series[0], values)) };
  });
}

export function timeAxis(model: Model, log: boolean): AxisRequest {
  const origin = model.startDay === undefined ? [] : [`, in days from ${startText(model)}`];
  return { label: ["time ", tex`t`, ...origin], log, tight: true };
}

export function drawTimeSeries(
  cases: readonly Case[],
  formulas: readonly Expr[],
  options: SolveOptions,
  log = LINEAR,
): Drawn {
  const [{ model }] = cases;
  const runs = follow(cases, [sym(TIME), ...formulas], options, log.x);
  const x = timeAxis(model, log.x);
  const y = { label: sharedLabel(model, formulas), log: log.y };
  const level = formulas.some((one) => one.kind === "symbol" && one.name === RT_OUTPUT) ? 1 : undefined;
  return {
    chart: linesChart({ x, y, level, ...curves(model, formulas, runs) }),
    warnings: runs.flatMap((run) => run.warnings),
  };
}

const START: MarkStyle = { shape: "small dot", colour: GREY };

/** A phase plane, with its starting points and those equilibria that lie in the picture. */
export function drawPhasePlane(
  cases: readonly Case[],
  formulas: readonly Expr[],
  against: Expr,
  options: SolveOptions,
  log: Scales,
): Drawn {
  const [{ model }] = cases;
  const runs = follow(cases, [against, ...formulas], options, false);
  const lines = curves(model, formulas, runs);
  const x = { label: outputLabel(model, against), log: log.x };
  const y = { label: sharedLabel(model, formulas), log: log.y };
  const rests = runs.flatMap((run) => (run.watched.every(isOfStateAlone) ? restPoints(run.model, run.watched) : []));
  const resting = (isStable: boolean): ChartPoint[] =>
    rests
      .filter(({ stable }) => stable === isStable)
      .flatMap(({ values: [across, ...up] }) => up.map((value): ChartPoint => [across, value]));
  const chart = withDots(linesChart({ x, y, ...lines }), [
    { style: START, label: ["start"], points: lines.marks.map(({ points }) => points[0]) },
    { style: { shape: "ring", colour: BLACK }, label: ["unstable equilibrium"], points: resting(false) },
    { style: { shape: "dot", colour: BLACK }, label: ["stable equilibrium"], points: resting(true) },
  ]);
  return { chart, warnings: runs.flatMap((run) => run.warnings) };
}

/** Scenarios through time: what the outputs measure in a simulation, or else the sum of the infected compartments. */
export function comparisonChart(models: ReadonlyMap<string, Model>, outputs: readonly Expr[], until?: number): Chart {
  if (until === undefined) throw new InputError("the plot needs an end time", { hint: "give one with --until" });
  const measured = new Map<string, Expr>();
  for (const output of outputs) {
    visit(
      output,
      (x) =>
        x.kind === "call" && SIMULATED.includes(x.name) && !awaitedIn(x) && measured.set(toText(x.args[0]), x.args[0]),
    );
  }
  const cases = Array.from(models, ([name, model]) => ({ model, label: [name] }));
  const total = totalInfected(cases[0].model);
  const usual = total ? [total] : cases[0].model.states.map(sym);
  const formulas = measured.size ? [...measured.values()] : usual;
  return drawTimeSeries(cases, formulas, { until }).chart;
}
