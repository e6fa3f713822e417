// The plots of stochastic runs: bands with single runs, the final size, and the chance of having died out.
import type { Model } from "../../model/model.ts";
import { isName } from "../../model/names.ts";
import type { StochasticResult } from "../../study/stochastic/statistics.ts";
import { zip } from "../plot/cases.ts";
import type { Chart, ChartMark, ChartPoint, Label, LegendEntry } from "../plot/chart.ts";
import { linesChart, type AxisRequest } from "../plot/charts.ts";
import { quantityLabel } from "../plot/labels.ts";
import { BLUE, GREY, VERMILION } from "../plot/palette.ts";
import { tex } from "../tree.ts";

const [OUTER_BAND, INNER_BAND] = ["#d9eaf4", "#a6cee4"];
const MOST_PANELS = 12;
const MOST_PATHS = 5;
const MOST_BARS = 60;

function timeAxis({ t, dates }: StochasticResult): AxisRequest {
  const label: Label = dates && t[0] === 0 ? [`days since ${dates[0]}`] : ["time ", tex`t`];
  return { label, tight: true };
}

function bandChart(model: Model | undefined, result: StochasticResult, name: string): Chart {
  const { t, quantiles, mean, paths, runs, method } = result;
  const band = (low: string, high: string, colour: string): ChartMark => ({
    style: { shape: "area", colour },
    points: [...zip(t, quantiles[low][name]), ...zip(t, quantiles[high][name]).reverse()],
  });
  const singles = paths.slice(0, MOST_PATHS).map((path): ChartMark & LegendEntry => {
    return { label: ["single runs"], style: { shape: "thin line", colour: GREY }, points: zip(t, path[name]) };
  });
  const areas = [
    { label: ["95% of runs"], ...band("0.025", "0.975", OUTER_BAND) },
    { label: ["50% of runs"], ...band("0.25", "0.75", INNER_BAND) },
  ];
  const lines: (ChartMark & LegendEntry)[] = [
    { label: ["mean"], style: { shape: "line", colour: VERMILION, dash: "dashed" }, points: zip(t, mean[name]) },
    { label: ["median"], style: { shape: "line", colour: BLUE }, points: zip(t, quantiles["0.5"][name]) },
  ];
  const legend = [...areas, ...singles.slice(0, 1), ...lines].map(({ label, style }) => ({ label, style })).reverse();
  const heading = { label: [`${runs} run${runs === 1 ? "" : "s"}${method === "leap" ? ", approximate" : ""}`] };
  return linesChart({
    x: timeAxis(result),
    y: { label: [isName(name) ? quantityLabel(model, name) : name] },
    marks: [...areas, ...singles, ...lines],
    legend: [heading, ...legend],
  });
}

/** Where sizes are whole, each bar covers the same number of them. */
function sizeChart({ of, sizes, counts }: NonNullable<StochasticResult["finalSize"]>, runs: number): Chart {
  const [least, span] = [sizes[0], sizes.at(-1)! - sizes[0]];
  const areWhole = sizes.every(Number.isInteger);
  const width = areWhole ? Math.ceil((span + 1) / MOST_BARS) : span / (MOST_BARS - 1) || 1;
  const origin = least - (areWhole ? 0.5 : width / 2);
  const bars = new Array<number>(Math.floor((least + span - origin) / width) + 1).fill(0);
  for (const [k, size] of sizes.entries()) bars[Math.floor((size - origin) / width)] += counts[k] / runs;
  const tops = bars.flatMap((share, k): ChartPoint[] => [k, k + 1].map((edge) => [origin + edge * width, share]));
  const points: ChartPoint[] = [[origin, 0], ...tops, [origin + bars.length * width, 0]];
  return linesChart({
    x: { label: [`final size (${of})`], tight: true },
    y: { label: ["share of runs"] },
    marks: [
      { style: { shape: "area", colour: INNER_BAND }, points },
      { style: { shape: "thin line", colour: BLUE }, points },
    ],
    legend: [],
  });
}

/** Bands for the formulas if there are any, and otherwise for the states. Of many states, the infected come first. */
export function stochasticCharts(model: Model | undefined, result: StochasticResult, states: number): Chart[] {
  const { extinction, finalSize, t, runs } = result;
  const names = Object.keys(result.mean);
  const wanted = names.length > states ? names.slice(states) : names;
  const ordered =
    wanted.length > MOST_PANELS && wanted === names
      ? [...new Set([...(extinction?.infected ?? []), ...names])]
      : wanted;
  const charts = ordered.slice(0, MOST_PANELS).map((name) => bandChart(model, result, name));
  if (finalSize?.sizes.length) charts.push(sizeChart(finalSize, runs));
  if (!extinction) return charts;
  const diedOut = linesChart({
    x: timeAxis(result),
    y: { label: ["share of runs died out"], holding: [0, 1] },
    marks: [{ style: { shape: "line", colour: BLUE }, points: zip(t, extinction.share) }],
    legend: [],
  });
  return [...charts, diedOut];
}
