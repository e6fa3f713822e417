// Stochastic runs as CSV, and in a few lines for a terminal.
import type { RunSeries, StochasticResult } from "../../study/stochastic/statistics.ts";
import { csvLine } from "../csv.ts";
import { digits } from "../summary/entry.ts";

type Column = readonly [heading: string, cells: readonly (string | number | null)[]];

const timeColumns = ({ t, dates }: StochasticResult): Column[] => [
  ["t", t],
  ...(dates ? [["date", dates] as const] : []),
];

const rowsOf = (columns: readonly Column[]): string =>
  columns[0][1].map((_, row) => csvLine(columns.map(([, cells]) => cells[row]))).join("");

const headingsOf = (columns: readonly Column[]): string => csvLine(columns.map(([heading]) => heading));

/** A row for each time: the mean, sd and quantiles of each column, and the share of runs that have died out. */
export function bandsCsv(result: StochasticResult): string {
  const { mean, sd, quantiles, extinction } = result;
  const figures: [string, RunSeries][] = [
    ["mean", mean],
    ["sd", sd],
    ...Object.entries(quantiles).map(([level, series]): [string, RunSeries] => [`${100 * Number(level)}%`, series]),
  ];
  const columns = [
    ...timeColumns(result),
    ...Object.keys(mean).flatMap((name) =>
      figures.map(([figure, series]): Column => [`${name} ${figure}`, series[name]]),
    ),
    ...(extinction ? [["died out", extinction.share] as const] : []),
  ];
  return headingsOf(columns) + rowsOf(columns);
}

/** A row for each single run and time, in pieces. */
export function* pathsCsv(result: StochasticResult): Iterable<string> {
  const columnsOf = (path: RunSeries, run: number): Column[] => [
    ["run", result.t.map(() => run)],
    ...timeColumns(result),
    ...Object.entries(path),
  ];
  yield headingsOf(columnsOf(result.mean, 0));
  for (const [index, path] of result.paths.entries()) yield rowsOf(columnsOf(path, index + 1));
}

/** What a table over time does not show. */
export function outcomeLines({ method, runs, seed, t, extinction, finalSize }: StochasticResult): string[] {
  const lines = [`${runs} ${method === "exact" ? "exact" : "leaping"} run${runs === 1 ? "" : "s"} with seed ${seed}`];
  const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
  if (extinction) {
    const [low, high] = extinction.interval.map(percent);
    lines.push(`died out by t = ${t.at(-1)}: ${percent(extinction.share.at(-1)!)} (95% interval ${low} to ${high})`);
  }
  if (finalSize && finalSize.mean !== null) {
    const [low, median, high] = ["0.025", "0.5", "0.975"].map((level) => digits(finalSize.quantiles[level]!));
    lines.push(
      `final size (${finalSize.of}): mean ${digits(finalSize.mean)}, median ${median}, 95% of runs from ${low} to ${high}`,
    );
  }
  return lines;
}
