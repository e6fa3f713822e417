// A model and its data as a function to maximise, in coordinates in which a step of 1 means as much for each parameter.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { fittingOf, likelihoodCode } from "../../codegen/fitting/likelihood-source.ts";
import type { Box, HeightFunction } from "../../floating/maximise.ts";
import { InputError } from "../../model/error.ts";
import { fittedNames, observedFormulas, type Fitting } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import { namesBehind, parameterVector, requireValues, simulatedParameters } from "../../model/values.ts";
import { RunFailure } from "../../runtime/failure.ts";
import { likelihoodOf, type ObservedColumns } from "../../runtime/likelihood/likelihood.ts";
import {
  predictor,
  type LikelihoodCode,
  type Predictor,
  type SeriesCode,
} from "../../runtime/likelihood/predictions.ts";

export interface FitData {
  readonly times: readonly number[];
  /** In the order of the `observe` lines. */
  readonly columns: ObservedColumns;
  /** A refusal that points to one value in its file. */
  readonly refusal: (series: number, row: number, reason: string, hint?: string) => InputError;
}

/** A parameter is `unit` × sinh z. That is a logarithm for all but the smallest values, and it reaches 0. */
export interface SearchCoordinate {
  readonly name: string;
  readonly start: number;
  readonly unit: number;
  /** The bounds of the value. Without a range, a parameter that does not start below 0 is not negative. */
  readonly low: number;
  readonly high: number;
}

export interface FitProblem {
  readonly model: Model;
  readonly data: FitData;
  readonly series: readonly SeriesCode[];
  readonly coordinates: readonly SearchCoordinate[];
  readonly start: readonly number[];
  readonly box: Box;
  readonly predict: Predictor;
  /** All the model's parameters at a point. */
  readonly parametersAt: (z: readonly number[]) => Float64Array;
  readonly landscape: HeightFunction;
}

/** The search takes this multiple of a parameter's first value for infinity. */
const FARTHEST = 1e10;

export const valueAt = ({ unit, low, high }: SearchCoordinate, z: number): number =>
  Math.min(high, Math.max(low, unit * Math.sinh(z)));

/** The derivative of a parameter by its coordinate. */
export const stretchAt = ({ unit }: SearchCoordinate, z: number): number => unit * Math.cosh(z);

function coordinateOf(model: Model, name: string, given: number): SearchCoordinate {
  const range = model.ranges.get(name);
  const unbounded = [given < 0 ? -Infinity : 0, Infinity];
  const [low, high] = range ? [range.low, range.high].map((end) => evaluate(end, () => NaN)) : unbounded;
  const start = Math.min(high, Math.max(low, Number.isNaN(given) ? (low + high) / 2 : given));
  const size = Math.abs(start) || (range ? high - low : 1) || 1;
  const staysOffZero = low >= 0 && start > 0;
  return { name, start, low, high, unit: staysOffZero ? 1e-6 * size : 0.1 * size };
}

interface Compiled {
  readonly model: Model;
  readonly code: LikelihoodCode;
  readonly predict: Predictor;
}

const lastCompiled = new WeakMap<Fitting, Compiled>();

/** A model that is fitted again, as to resampled data, keeps its code, which V8 has by then made fast. */
function compiled(model: Model, fitting: Fitting): Compiled {
  const last = lastCompiled.get(fitting);
  const fields = Object.keys(model) as (keyof Model)[];
  if (last && fields.every((field) => model[field] === last.model[field])) return last;
  const code = likelihoodCode(model);
  const made = { model, code, predict: predictor(code) };
  lastCompiled.set(fitting, made);
  return made;
}

export function fitProblem(model: Model, data: FitData): FitProblem {
  const fitting = fittingOf(model);
  const fitted = fittedNames(fitting);
  if (fitted.length === 0) {
    throw new InputError("no parameter is to be fitted", {
      file: model.file,
      hint: "add a line like fit: beta, gamma",
    });
  }
  const solved = model.calibration?.parameter;
  if (solved && !fitted.includes(solved)) {
    const hint = `fit ${solved} too, and that value is its start; or give it a number`;
    throw new InputError(`a fit does not keep R0 at a given value by ${solved}`, { place: fitting.place, hint });
  }
  const needed = new Set([...simulatedParameters(model), ...namesBehind(model, observedFormulas(fitting))]);
  const idle = fitted.find((name) => !needed.has(name));
  if (idle)
    throw new InputError(`nothing in the equations or the observations depends on ${idle}`, { place: fitting.place });
  const startsInRange = (name: string): boolean => fitted.includes(name) && model.ranges.has(name);
  requireValues(
    model,
    [...needed].filter((name) => !startsInRange(name)),
  );

  const { code, predict } = compiled(model, fitting);
  const given = parameterVector(model);
  const coordinates = fitted.map((name, i) => coordinateOf(model, name, given[code.fitted[i]]));
  const placeOf = ({ unit, start }: SearchCoordinate, value: number): number => {
    const farthest = FARTHEST * Math.max(unit, Math.abs(start));
    return Math.asinh((Number.isFinite(value) ? value : Math.sign(value) * farthest) / unit);
  };
  const [start, low, high] = (["start", "low", "high"] as const).map((key) =>
    coordinates.map((x) => placeOf(x, x[key])),
  );

  function parametersAt(z: readonly number[]): Float64Array {
    const p = given.slice();
    code.fitted.forEach((place, i) => p.set([valueAt(coordinates[i], z[i])], place));
    return p;
  }

  const landscape: HeightFunction = (z) => {
    try {
      const found = likelihoodOf(code.series, data.columns, predict(parametersAt(z), data.times, true));
      const stretch = coordinates.map((coordinate, i) => stretchAt(coordinate, z[i]));
      const gradient = found.gradient.map((slope, i) => slope * stretch[i]);
      const information = found.information.map((row, i) => row.map((x, j) => x * stretch[i] * stretch[j]));
      const isFinite = [found.value, ...gradient, ...information.flat()].every(Number.isFinite);
      return isFinite ? { value: found.value, gradient, information } : undefined;
    } catch (error) {
      if (error instanceof RunFailure) return undefined;
      throw error;
    }
  };
  return { model, data, series: code.series, coordinates, start, box: { low, high }, predict, parametersAt, landscape };
}
