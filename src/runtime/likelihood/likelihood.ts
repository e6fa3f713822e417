// The log-likelihood of data, with its gradient and its expected information.
import { RunFailure } from "../failure.ts";
import type { Observations } from "../public-types.ts";
import { DENSITIES, objectionTo, type Density, type Pair } from "./densities.ts";
import { predictor, type LikelihoodCode, type Predictions, type SeriesCode } from "./predictions.ts";

/** For each series a value for each time, which is NaN where it is missing. */
export type ObservedColumns = readonly (readonly number[])[];

export interface Likelihood {
  /** −∞ where an observation cannot happen. */
  readonly value: number;
  /** By the fitted parameters. These two are empty where the predictions have no derivatives. */
  readonly gradient: number[];
  readonly information: number[][];
  /** The first observation that cannot happen. */
  readonly impossible?: { readonly series: number; readonly row: number; readonly args: Pair };
}

/** Residuals below this share of the data are the solver's own error. */
const RESOLUTION = 1e-7;

/** The two arguments of one series in each row. A standard deviation that is left out is the root of SSE/n. */
export function argumentPairs(
  code: SeriesCode,
  index: number,
  values: readonly number[],
  { rows, width }: Predictions,
): Pair[] {
  const pairs = rows.map((row): Pair => [row[2 * index * width], row[(2 * index + 1) * width]]);
  if (!code.estimatesSd) return pairs;
  let [count, squares, size] = [0, 0, 0];
  values.forEach((y, row) => {
    if (Number.isNaN(y)) return;
    const residual = DENSITIES[code.distribution].residual(y, pairs[row][0], 1);
    count++;
    if (Number.isFinite(residual)) squares += residual * residual;
    size += code.distribution === "normal" ? y * y : 1;
  });
  const sd = Math.sqrt(Math.max(squares, RESOLUTION ** 2 * size) / count);
  return pairs.map(([centre]) => [centre, sd]);
}

export function likelihoodOf(
  series: readonly SeriesCode[],
  columns: ObservedColumns,
  predictions: Predictions,
): Likelihood {
  const { rows, width } = predictions;
  const count = width - 1;
  const gradient = new Array<number>(count).fill(0);
  const information = gradient.map(() => [...gradient]);
  let value = 0;
  for (const [index, code] of series.entries()) {
    const density: Density = DENSITIES[code.distribution];
    const pairs = argumentPairs(code, index, columns[index], predictions);
    for (const [row, y] of columns[index].entries()) {
      if (Number.isNaN(y)) continue;
      const part = density.at(y, pairs[row][0], pairs[row][1]);
      if (!part || !Number.isFinite(part.logDensity)) {
        return { value: -Infinity, gradient, information, impossible: { series: index, row, args: pairs[row] } };
      }
      value += part.logDensity;
      for (let side = 0; side < 2; side++) {
        const slopes = rows[row].subarray((2 * index + side) * width + 1);
        for (let i = 0; i < count; i++) {
          if (slopes[i] === 0) continue;
          gradient[i] += part.score[side] * slopes[i];
          for (let j = 0; j < count; j++) information[i][j] += part.information[side] * slopes[i] * slopes[j];
        }
      }
    }
  }
  return { value, gradient, information };
}

function checkedColumn({ column, distribution }: SeriesCode, data: Observations): number[] {
  const given = data.values[column];
  if (given?.length !== data.t.length) throw new RunFailure(`the data must have a value of ${column} for each time`);
  return Array.from(given, (y, row) => {
    const value = y ?? NaN;
    const objection = Number.isNaN(value) ? undefined : objectionTo(value, DENSITIES[distribution]);
    if (objection) throw new RunFailure(`the value of ${column} at t = ${data.t[row]} ${objection}`);
    return value;
  });
}

/** The `logLikelihood` of a compiled model. */
export function exportedLikelihood(
  code: LikelihoodCode,
  defaults: Float64Array,
): (data: Observations, p?: Float64Array, gradient?: Float64Array) => number {
  const predict = predictor(code);
  return (data, p = defaults, gradient) => {
    const columns = code.series.map((series) => checkedColumn(series, data));
    gradient?.fill(NaN);
    try {
      const found = likelihoodOf(code.series, columns, predict(p, Array.from(data.t), gradient !== undefined));
      if (!found.impossible) gradient?.set(found.gradient);
      return found.value;
    } catch (error) {
      // To a sampler, values for which the solution breaks down are impossible ones.
      if (error instanceof RunFailure && error.time !== undefined) return -Infinity;
      throw error;
    }
  };
}
