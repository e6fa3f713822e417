// A fit for the terminal and as CSV.
import type { FitEstimate } from "../../study/fit/estimates.ts";
import type { FitResult } from "../../study/fit/fit.ts";
import { csvLine } from "../csv.ts";
import { aligned } from "../study/tables.ts";
import { digits } from "../summary/entry.ts";

/** The parameters, then the combinations that the data can tell, then the outputs. */
export const allEstimates = ({ estimates, combinations, outputs }: FitResult): [string, FitEstimate][] =>
  [estimates, combinations, outputs].flatMap((part) => Object.entries(part));

/** What stands in the place of a standard error. */
export function remarkOn({ identifiable, limit }: FitEstimate): string {
  if (!identifiable) return "not identifiable";
  return limit ? { bound: "at a bound", infinity: "at infinity" }[limit] : "";
}

export function fitReport(result: FitResult): string {
  const { logLikelihood, AIC, converged, starts } = result;
  const rounded = (x: number | null | undefined, count: number): number | null =>
    typeof x === "number" ? Number(x.toPrecision(count)) : null;
  const rows = allEstimates(result).map(([name, estimate]) => {
    const [low, high] = estimate.interval ?? [];
    return [
      name,
      rounded(estimate.value, 5),
      remarkOn(estimate) || rounded(estimate.standardError, 3),
      rounded(low, 5),
      rounded(high, 5),
    ];
  });
  const deviations = Object.entries(result.series).flatMap(([column, { sd }]) =>
    sd === undefined ? [] : `, sd of ${column} ${digits(sd)}`,
  );
  return [
    converged
      ? `converged; ${starts.agreeing} of ${starts.tried} starts ended here`
      : "NOT CONVERGED: see the warnings",
    `log-likelihood ${digits(logLikelihood)}, AIC ${digits(AIC)}${deviations.join("")}\n`,
    aligned([["", "estimate", "standard error", "95% from", "to"], ...rows]),
  ].join("\n");
}

export function fitCsv({ t, series }: FitResult): string {
  const header = Object.keys(series).flatMap((column) => [column, `${column}_expected`, `${column}_residual`]);
  const columns = Object.values(series).flatMap(({ observed, expected, residuals }) => [observed, expected, residuals]);
  return (
    csvLine(["t", ...header]) + t.map((time, row) => csvLine([time, ...columns.map((column) => column[row])])).join("")
  );
}
