// Comparisons, scans and sweeps as tables for the terminal and as CSV.
import { gridPoint, type ScanResult } from "../../study/varying/scan.ts";
import type { Comparison } from "../../study/varying/scenarios.ts";
import type { OutputStatistics, SweepResult } from "../../study/sweep/tally.ts";
import { csvLine } from "../csv.ts";
import type { SweptCourses } from "../../study/sweep/courses.ts";

type Cell = string | number | null;

function shown(cell: Cell, digits = 6): string {
  if (typeof cell !== "number") return cell?.replace(/\p{Cc}/gu, " ") ?? "-";
  const short = Number(cell.toPrecision(digits));
  return short !== 0 && (Math.abs(short) < 1e-4 || Math.abs(short) >= 1e10) ? short.toExponential() : `${short}`;
}

/** A longer cell, such as the sum of a thousand stages, overhangs its column and does not widen every row. */
const WIDEST = 100;

/** Columns of text: the first flush left, and the others flush right. */
export function aligned(rows: readonly (readonly Cell[])[]): string {
  const texts = rows.map((row) => row.map((cell) => shown(cell)));
  const widths = texts[0].map((_, k) =>
    texts.reduce((most, row) => (row[k].length > WIDEST ? most : Math.max(most, row[k].length)), 0),
  );
  const line = (row: string[]): string =>
    row.map((text, k) => (k ? text.padStart(widths[k]) : text.padEnd(widths[k]))).join("  ");
  return texts.map((row) => `${line(row)}\n`).join("");
}

/** A column for each scenario, since outputs are many and scenarios few. */
export function comparisonTable({ outputs, scenarios }: Comparison): string {
  const rows = outputs.map((output) => [output, ...scenarios.map(({ values }) => values[output])]);
  return aligned([["", ...scenarios.map(({ name }) => name)], ...rows]);
}

export function comparisonCsv({ outputs, scenarios }: Comparison): string {
  const rows = scenarios.map(({ name, values, failure = "" }) => [name, ...outputs.map((x) => values[x]), failure]);
  return [["scenario", ...outputs, "failure"], ...rows].map(csvLine).join("");
}

function scanRows({ axes, outputs }: ScanResult): Cell[][] {
  const rows = outputs[0].values.map((_, point) => [
    ...gridPoint(axes, point),
    ...outputs.map(({ values }) => values[point]),
  ]);
  return [[...axes.map(({ name }) => name), ...outputs.map(({ output }) => output)], ...rows];
}

export const scanTable = (result: ScanResult): string => aligned(scanRows(result));

export function scanCsv(result: ScanResult): string {
  const reasons = new Map([[-1, "failure"], ...result.failed.map(({ point, reason }) => [point, reason] as const)]);
  return scanRows(result)
    .map((row, i) => csvLine([...row, reasons.get(i - 1) ?? ""]))
    .join("");
}

function statisticsTable({ output, used, mean, quantiles, prcc, intervals, pValues }: OutputStatistics): string {
  if (!quantiles) return `${output}: no sample gave it a value\n`;
  const [min, lower, median, upper, max] = Object.values(quantiles).map((value) => shown(value, 4));
  const spread = `95% between ${lower} and ${upper}, all between ${min} and ${max}`;
  const heading = `${output} in ${used} samples: mean ${shown(mean, 4)}, median ${median}, ${spread}\n`;
  const fixed = (value: number): string =>
    value
      .toFixed(3)
      .replace(/^-(?=0\.000)/, "")
      .padStart(6);
  const rows = Object.entries(prcc)
    .sort(([, a], [, b]) => Math.abs(b ?? 0) - Math.abs(a ?? 0))
    .map(([name, value]) => {
      const p = pValues[name];
      const interval = intervals[name]?.map(fixed).join(" to ") ?? null;
      return [
        name,
        value === null ? null : fixed(value),
        interval,
        p !== null && p < 1e-300 ? "< 1e-300" : shown(p, 2),
      ];
    });
  return `${heading}\n${aligned([["parameter", "PRCC", "95% interval", "p-value"], ...rows])}`;
}

function designTable({ samples, finished, seed, failed, distributions = {} }: SweepResult | SweptCourses): string {
  const count = finished < samples ? `${finished} of ${samples}` : samples;
  const heading = `${count} Latin hypercube samples, seed ${seed}, ${failed.count} failed\n`;
  const laws = Object.entries(distributions).map(
    ([name, { law, lower, median, upper }]) =>
      `${name} ~ ${law}: median ${shown(median, 4)}, 95% between ${shown(lower, 4)} and ${shown(upper, 4)}\n`,
  );
  return heading + laws.join("");
}

export const sweepTable = (result: SweepResult): string =>
  [designTable(result), ...result.outputs.map(statisticsTable)].join("\n");

function courseRows({ t, ranges, courses }: SweptCourses): Cell[][] {
  const rows = courses.flatMap(({ formula, mean, quantiles, prcc }) => {
    const columns = [t, mean, ...Object.values(quantiles), ...Object.values(prcc)];
    return t.map((_, row) => [formula, ...columns.map((column) => column[row])]);
  });
  const points = ["2.5%", "25%", "50%", "75%", "97.5%"];
  return [["formula", "t", "mean", ...points, ...Object.keys(ranges).map((name) => `PRCC ${name}`)], ...rows];
}

export const coursesTable = (result: SweptCourses): string => `${designTable(result)}\n${aligned(courseRows(result))}`;

export const coursesCsv = (result: SweptCourses): string => courseRows(result).map(csvLine).join("");
