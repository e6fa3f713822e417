import { evaluate } from "../../algebra/trees/evaluate.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { gridAxis, runScan, type ScanResult } from "../../study/varying/scan.ts";
import { readStretch, readValues } from "../../read/model-file/outputs.ts";
import { withSettings } from "../models/settings.ts";
import { assertDistinct, placesOf, readOutputs, type StudyOptions } from "./study.ts";

export interface ScanOptions extends StudyOptions {
  /** One or two of: `beta` for its range, `beta in [0, 1]`, or `beta = 0.1, 0.2, 0.5`. `I(0)` may vary too. */
  readonly vary: readonly string[];
  /** The number of values along a range. 21 by default. */
  readonly points?: number;
  /** Spaces the values along a range in equal ratios. */
  readonly log?: boolean;
}

/** Outputs over a grid of one or two parameters. */
export function scan(original: Model, options: ScanOptions): ScanResult {
  const { vary = [], points = 21, log, until } = options;
  const model = withSettings(original, options);
  const axes = placesOf("vary", vary).map((place) => {
    const listed = readValues(model, place);
    if (!listed) return gridAxis(readStretch(model, place), points, log);
    return { name: listed.name, values: listed.values.map((x) => evaluate(x, () => NaN)) };
  });
  if (axes.length < 1 || axes.length > 2) {
    const hint = axes.length ? "sweep samples any number" : 'pass --vary "beta in [0, 1]"';
    throw new InputError("a scan varies one or two parameters", { hint });
  }
  assertDistinct(axes);
  return runScan(model, axes, readOutputs(model, options.outputs), until);
}
