import { afresh } from "../../analysis/workspace/workspace.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { decodeSource } from "../../read/decode.ts";
import { fitModel, type FitResult } from "../../study/fit/fit.ts";
import { withSettings } from "../models/settings.ts";
import { readFitData } from "./fit-data.ts";
import { readOutputs, type StudyOptions } from "./study.ts";
import type { ShownFit } from "../../report/fit/charts.ts";

export interface FitOptions extends StudyOptions {
  /** The name of the data file, for messages. */
  readonly file?: string;
  /** The number of searches, of which the first starts at the model's values. The default is 8. */
  readonly starts?: number;
  /** Chooses the other starts. The default is 1. */
  readonly seed?: number;
  /** With false, the profiles and their intervals are left out. */
  readonly intervals?: boolean;
  /** Is told what is being done, such as "start 2 of 8". */
  readonly onProgress?: (doing: string) => void;
}

const MOST_STARTS = 10_000;

/** Fits the parameters of the model's `fit:` line to the text or bytes of a CSV file. Look at `converged` and `warnings`. */
export function fit(model: Model, data: string | Uint8Array, options: FitOptions = {}): FitResult {
  const { file = "data.csv", starts = 8, seed = 1, intervals = true, until, onProgress } = options;
  if (!Number.isInteger(starts) || starts < 1 || starts > MOST_STARTS) {
    throw new InputError(`the number of starts must be a whole number from 1 to ${MOST_STARTS}`);
  }
  if (!Number.isSafeInteger(seed)) throw new InputError("the seed must be a whole number");
  const ready = afresh(withSettings(model, options));
  const outputs = options.outputs?.length ? readOutputs(ready, options.outputs) : [];
  const observed = readFitData(ready, decodeSource(data, file));
  return fitModel(ready, observed, { outputs, until, starts, seed, intervals, onProgress });
}

export function shownFit(model: Model, result: FitResult): ShownFit {
  const names = Object.keys({ ...result.combinations, ...result.outputs });
  return { ...result, formulas: new Map(names.map((name) => [name, readOutputs(model, [name])[0]])) };
}

/** The data with the fit, the residuals and the profiles, as the text of one SVG file. */
export async function plotFit(
  model: Model,
  result: FitResult,
  { columns = 2 }: { readonly columns?: 1 | 2 } = {},
): Promise<string> {
  const [{ fitCharts }, { stackedSvg }] = await Promise.all([
    import("../../report/fit/charts.ts"),
    import("../../report/plot/stack.ts"),
  ]);
  return stackedSvg(
    fitCharts(model, shownFit(model, result)).map(({ chart }) => chart),
    columns,
  );
}
