// Each observed series beside its fit.
import { hasIncrease } from "../../model/studies/fitting.ts";
import { startOf } from "../../model/time/calendar.ts";
import { DENSITIES, type Density } from "../../runtime/likelihood/densities.ts";
import { argumentPairs } from "../../runtime/likelihood/likelihood.ts";
import type { Predictions } from "../../runtime/likelihood/predictions.ts";
import type { Optimum } from "./estimates.ts";
import { stretchAt } from "./problem.ts";
import { Z_95 } from "./profile.ts";

export interface FittedSeries {
  distribution: string;
  /** At the times of the data. A missing value and its residual are null. */
  observed: (number | null)[];
  /** The mean, or for a lognormal the median. */
  expected: number[];
  /** In standard deviations of an observation. */
  residuals: (number | null)[];
  /** The standard deviation, where the `observe` line leaves it to the residuals. */
  sd?: number;
  /** The expected value, with its pointwise 95% confidence band where there is one. */
  curve: { t: number[]; expected: number[]; low?: number[]; high?: number[] };
}

const CURVE_STEPS = 160;

/** The band is by the delta method, on the logarithm where the expected value is positive. */
function curveOf(
  { problem, top, curvature }: Optimum,
  index: number,
  t: readonly number[],
  { rows, width }: Predictions,
): FittedSeries["curve"] {
  const density: Density = DENSITIES[problem.series[index].distribution];
  const points = rows.map((row) => {
    const [first, second] = [row.subarray(2 * index * width), row.subarray((2 * index + 1) * width)];
    const { value, slopes } = density.centre(first[0], second[0]);
    const gradient = problem.coordinates.map(
      (coordinate, i) => (slopes[0] * first[1 + i] + slopes[1] * second[1 + i]) * stretchAt(coordinate, top.x[i]),
    );
    const reach = Z_95 * Math.sqrt(curvature.variance(gradient));
    // Where the error is as large as the value, the logarithm would blow the band up.
    if (value > reach) return { value, low: value * Math.exp(-reach / value), high: value * Math.exp(reach / value) };
    return { value, low: value >= 0 ? Math.max(0, value - reach) : value - reach, high: value + reach };
  });
  const [expected, low, high] = (["value", "low", "high"] as const).map((key) => points.map((point) => point[key]));
  return { t: [...t], expected, ...(top.converged && high.every(Number.isFinite) && { low, high }) };
}

/** `atData` are the predictions at the optimum, with their derivatives. */
export function fittedSeries(optimum: Optimum, atData: Predictions): Record<string, FittedSeries> {
  const { model, data, series, predict, parametersAt } = optimum.problem;
  const [first, last] = [startOf(model), data.times.at(-1)!];
  const fine = Array.from({ length: CURVE_STEPS + 1 }, (_, k) =>
    Math.min(last, first + ((last - first) * k) / CURVE_STEPS),
  );
  const inBetween = predict(parametersAt(optimum.top.x), fine, true);
  const entries = series.map((code, index): [string, FittedSeries] => {
    const density: Density = DENSITIES[code.distribution];
    const values = data.columns[index];
    const pairs = argumentPairs(code, index, values, atData);
    const onlyAtRows = model.fitting!.observations[index].args.some(hasIncrease);
    const fitted = {
      distribution: code.distribution,
      observed: values.map((y) => (Number.isNaN(y) ? null : y)),
      expected: pairs.map((pair) => density.centre(...pair).value),
      residuals: values.map((y, row) => (Number.isNaN(y) ? null : density.residual(y, ...pairs[row]) || 0)),
      ...(code.estimatesSd && { sd: pairs[0][1] }),
      curve: onlyAtRows ? curveOf(optimum, index, data.times, atData) : curveOf(optimum, index, fine, inBetween),
    };
    return [code.column, fitted];
  });
  return Object.fromEntries(entries);
}
