// From the optimum to what is said of each parameter and output.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Summit } from "../../floating/maximise.ts";
import { InputError } from "../../model/error.ts";
import { compileOutputs, outputName } from "../outputs/outputs.ts";
import type { Curvature } from "./curvature.ts";
import { valueAt, type FitProblem } from "./problem.ts";
import { profileSide, type ProfileSide, type ProfiledFunction } from "./profile.ts";
import { SAME_HEIGHT } from "./starts.ts";

export interface FitEstimate {
  value: number;
  /** From the observed information. There is none at a bound or infinity, or where the search did not converge. */
  standardError?: number;
  /** The 95% profile interval. An end is null where the data set no limit, or where it could not be found. */
  interval?: [low: number | null, high: number | null];
  /** False where other values fit just as well, so that `value` means nothing by itself. */
  identifiable: boolean;
  /** Where the best fit lies, if that is not inside the range. */
  limit?: "bound" | "infinity";
  /** Values, ascending, each with how far the best log-likelihood for it lies below the maximum. */
  profile?: [value: number, drop: number][];
}

/** A parameter or an output. Its `quantity` is the value on a scale on which the profile is near a parabola. */
export interface Estimand {
  readonly name: string;
  readonly quantity: ProfiledFunction;
  readonly valueOf: (at: number) => number;
  /** What the value cannot pass. */
  readonly bounds: readonly [number, number];
}

export const parameterTargets = ({ coordinates }: FitProblem): Estimand[] =>
  coordinates.map((coordinate, i) => ({
    name: coordinate.name,
    quantity: (z) => ({ value: z[i], gradient: z.map((_, j) => (i === j ? 1 : 0)) }),
    valueOf: (z) => valueAt(coordinate, z),
    bounds: [coordinate.low, coordinate.high],
  }));

const DIFFERENCE = 1e-4;

/** An output, with its gradient by central differences. One that is positive at the optimum is profiled as its logarithm. */
export function outputTarget(problem: FitProblem, output: Expr, best: readonly number[], until: number): Estimand {
  const { model, box, parametersAt } = problem;
  const name = outputName(model, output);
  const { evaluate } = compileOutputs(model, [output], { until });
  const out = new Float64Array(1);
  const failure = evaluate(parametersAt(best), out, []);
  if (failure) throw new InputError(`${name} has no value at the best fit: ${failure}`, { file: model.file });
  const [isPositive, size] = [out[0] > 0, Math.abs(out[0]) || 1];
  function scaled(z: readonly number[]): number {
    evaluate(parametersAt(z), out, []);
    return isPositive ? Math.log(out[0]) : out[0] / size;
  }
  const quantity: ProfiledFunction = (z) => {
    const gradient = z.map((at, i) => {
      const [low, high] = [Math.max(box.low[i], at - DIFFERENCE), Math.min(box.high[i], at + DIFFERENCE)];
      return high > low ? (scaled(z.with(i, high)) - scaled(z.with(i, low))) / (high - low) : 0;
    });
    const value = scaled(z);
    return [value, ...gradient].every(Number.isFinite) ? { value, gradient } : undefined;
  };
  return { name, quantity, valueOf: (at) => (isPositive ? Math.exp(at) : at * size), bounds: [-Infinity, Infinity] };
}

/**
 * The side on which a parameter can go to the end of its range, by itself, at no cost. A parameter that can go to both
 * ends has no such side: the data do not see it.
 */
export function limitSide({ landscape, box, start }: FitProblem, top: Summit, i: number): 1 | -1 | undefined {
  const z = top.x[i];
  if (z <= box.low[i] && top.gradient[i] !== 0) return -1;
  if (z >= box.high[i] && top.gradient[i] !== 0) return 1;
  if (top.information[i][i] > SAME_HEIGHT) return undefined;
  const isFree = (to: number): boolean => (landscape(top.x.with(i, to))?.value ?? -Infinity) > top.value - 1e-6;
  const [down, up] = [
    isFree(Math.max(box.low[i], Math.min(z, start[i]) - 20)),
    isFree(Math.min(box.high[i], Math.max(z, start[i]) + 10)),
  ];
  if (down === up) return undefined;
  return up ? 1 : -1;
}

export interface Assessment {
  readonly estimate: FitEstimate;
  /** A point that fits better than the supposed optimum. */
  readonly better?: readonly number[];
  /** Whether an end of the interval could not be found. */
  readonly isLost?: boolean;
}

export interface Optimum {
  readonly problem: FitProblem;
  readonly top: Summit;
  readonly curvature: Curvature;
  /** The coordinates that lie at a bound or at infinity. */
  readonly held: readonly number[];
}

const isFlat = ({ points, end, isLost }: ProfileSide): boolean =>
  !end && !isLost && points.every(({ drop }) => drop < SAME_HEIGHT);

/** The estimate of a target. `side` is where its limit lies, if it is known to have one. */
export function assess(
  { problem, top, curvature, held }: Optimum,
  target: Estimand,
  withProfile: boolean,
  side?: 1 | -1,
): Assessment {
  const { quantity, valueOf, bounds } = target;
  const { value: at, gradient } = quantity(top.x) ?? { value: NaN, gradient: top.x.map(() => NaN) };
  const boundOn = (towards: number): number => bounds[towards > 0 ? 1 : 0];
  const limitOn = (towards: number): FitEstimate["limit"] => (Number.isFinite(boundOn(towards)) ? "bound" : "infinity");
  const value = side && Number.isFinite(boundOn(side)) ? boundOn(side) : valueOf(at);
  const estimate: FitEstimate = {
    value,
    identifiable: curvature.determines(gradient),
    ...(side && { limit: limitOn(side) }),
  };
  if (!estimate.identifiable || !top.converged) return { estimate };
  if (gradient.every((slope) => slope === 0)) return { estimate };

  const error = Math.sqrt(curvature.variance(gradient));
  const restsOnLimit = held.some((i) => Math.abs(gradient[i]) > 1e-6);
  const standardError = Math.abs(valueOf(at + 1e-6) - valueOf(at - 1e-6)) * 5e5 * error;
  const withError = !restsOnLimit && standardError > 0 ? { standardError } : {};
  if (!withProfile) return { estimate: { ...estimate, ...withError } };

  const sides = ([-1, 1] as const).map((towards) =>
    profileSide(problem, top, quantity, towards, error > 0 ? error : 1),
  );
  const points = [...sides[0].points, { z: top.x, at, drop: 0 }, ...sides[1].points].sort((a, b) => a.at - b.at);
  const better = points.find(({ drop }) => drop < -SAME_HEIGHT)?.z;
  const [low, high] = sides.map(({ end, isLost }, k) => {
    if (end) return valueOf(end.at);
    return !isLost && Number.isFinite(bounds[k]) ? bounds[k] : null;
  });
  const profile = points.map((point): [number, number] => [valueOf(point.at), Math.max(0, point.drop)]);
  // Several parameters may run off together, which only the profile shows. So may one from a bound that is very near.
  const [flatBelow, flatAbove] = sides.map(
    (one) => isFlat(one) && one.points.some((point) => Math.abs(point.at - at) > 1),
  );
  if (flatBelow && flatAbove && !side) return { estimate: { value, identifiable: false }, better };
  const runsOff = !side && (flatBelow || flatAbove) ? { limit: limitOn(flatAbove ? 1 : -1) } : withError;
  return {
    estimate: { ...estimate, ...runsOff, interval: [low, high], profile },
    better,
    isLost: sides.some((one) => one.isLost),
  };
}
