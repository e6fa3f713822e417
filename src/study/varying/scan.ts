import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import type { Model } from "../../model/model.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { parameterVector } from "../../model/values.ts";
import type { RunWarning } from "../../runtime/warning.ts";
import { caveatsOnVaried, compileVaried, outputName } from "../outputs/outputs.ts";
import { rangeWarnings } from "./presumptions.ts";
import { withVaried } from "./variation.ts";

/** A parameter or an initial value, and the values that a scan gives it. */
export interface GridAxis {
  name: string;
  values: number[];
}

export interface ScanResult {
  /** The last one runs fastest. */
  axes: GridAxis[];
  /** The value of each output at each point of the grid, or null where it has none. */
  outputs: { output: string; values: (number | null)[] }[];
  /** The index of each point at which an output has no value, and why. */
  failed: { point: number; reason: string }[];
  warnings: string[];
}

/** `points` values from one end of a stretch to the other, in equal steps or in equal ratios. */
export function gridAxis({ name, low, high }: Stretch, points: number, log = false): GridAxis {
  if (!Number.isInteger(points) || points < 2)
    throw new InputError("the number of points must be whole, and 2 or more");
  if (points > LIMITS.scanPoints) throw pastLimit("the grid is too large", LIMITS.scanPoints, "points");
  if (log && low <= 0) throw new InputError(`a logarithmic scale cannot hold ${name} = ${low}`);
  const values = Array.from({ length: points }, (_, i) => {
    if (i === 0 || i === points - 1) return i ? high : low;
    const share = i / (points - 1);
    const value = log ? low * (high / low) ** share : low * (1 - share) + high * share;
    // Cutting the last bits gives 0.3 for 3 × 0.1, and 0 where the stretch passes it.
    return !log && Math.abs(value) < 1e-15 * (high - low) ? 0 : Number(value.toPrecision(14));
  });
  return { name, values };
}

/** The value of each axis at a point of the grid. */
export function gridPoint(axes: readonly GridAxis[], point: number): number[] {
  let stride = axes.reduce((size, { values }) => size * values.length, 1);
  return axes.map(({ values }) => {
    stride /= values.length;
    return values[Math.floor(point / stride) % values.length];
  });
}

/** The outputs at every point of a grid. */
export function runScan(original: Model, axes: GridAxis[], formulas: readonly Expr[], until?: number): ScanResult {
  const size = axes.reduce((total, { values }) => total * values.length, 1);
  if (size > LIMITS.scanPoints) throw pastLimit("the grid is too large", LIMITS.scanPoints, "points");
  const stretches = axes.map(({ name, values }) => {
    const sorted = Float64Array.from(values).sort();
    return { name, low: sorted[0], high: sorted[sorted.length - 1] };
  });
  const { model, parameters } = withVaried(original, stretches);
  const { obstacle, evaluate } = compileVaried(model, formulas, { until });
  if (obstacle) throw new InputError(obstacle, { file: model.file });

  const [p, out] = [parameterVector(model), new Float64Array(formulas.length)];
  const warnings = [...rangeWarnings(model, parameters, stretches), ...caveatsOnVaried(model, formulas)];

  const targets = parameters.map((name) => model.parameters.indexOf(name));
  const outputs: ScanResult["outputs"] = formulas.map((x) => ({ output: outputName(model, x), values: [] }));
  const failed: ScanResult["failed"] = [];
  const warned: ScanResult["failed"] = [];
  for (let point = 0; point < size; point++) {
    for (const [i, value] of gridPoint(axes, point).entries()) p[targets[i]] = value;
    const notices: RunWarning[] = [];
    const reason = evaluate(p, out, notices);
    if (notices.length) warned.push({ point, reason: notices[0].message });
    outputs.forEach(({ values }, k) => values.push(Number.isNaN(out[k]) ? null : out[k]));
    if (reason !== undefined) failed.push({ point, reason });
  }
  const report = (points: ScanResult["failed"], what: string): void => {
    if (points.length === 0) return;
    const where = gridPoint(axes, points[0].point).map((value, i) => `${axes[i].name} = ${value}`);
    warnings.push(`${points.length} of ${size} points ${what}, such as ${where.join(", ")}: ${points[0].reason}`);
  };
  report(failed, "lack a value");
  report(warned, "have a value that comes with a warning");
  return { axes, outputs, failed, warnings };
}
