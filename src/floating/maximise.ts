// The maximum of a smooth function within bounds, by Levenberg and Marquardt's method. Far from the maximum the curvature
// is the caller's approximation, and near it that is corrected by BFGS updates, as in Fletcher and Xu (1987).
import type { NumberMatrix } from "./eigenvalues.ts";
import { decompose, dot } from "./lu.ts";

export interface Height {
  readonly value: number;
  readonly gradient: readonly number[];
  /** An approximation to minus the Hessian, which is positive semidefinite. */
  readonly information: NumberMatrix;
}

/** Undefined where the function has no value. Its scale is that of a log-likelihood, and that of x a logarithm's. */
export type HeightFunction = (x: readonly number[]) => Height | undefined;

export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface Summit extends Height {
  readonly x: readonly number[];
  readonly converged: boolean;
}

const MOST_TRIES = 400;
const LONGEST_STEP = 2;
const LEAST_DAMPING = 1e-11;
/** The search ends where Newton's step promises less than this. */
const PROMISE_AT_TOP = 1e-9;
/** Where no step gains, because rounding hides it, this much is still taken as the top. */
const PROMISE_IN_NOISE = 1e-3;

/** The damped step in the coordinates that are not pressed against a bound. */
function stepFrom(
  x: readonly number[],
  gradient: readonly number[],
  curvature: NumberMatrix,
  box: Box,
  damping: number,
): number[] {
  const isPressed = (i: number): boolean => (gradient[i] < 0 ? x[i] <= box.low[i] : x[i] >= box.high[i]);
  const free = [...x.keys()].filter((i) => !isPressed(i) && curvature[i][i] > 0);
  // With a unit diagonal, pivoting does not depend on the scales.
  const scale = free.map((i) => 1 / Math.sqrt(curvature[i][i]));
  const matrix = free.map((i, a) =>
    free.map((j, b) => (i === j ? 1 + damping : curvature[i][j] * scale[a] * scale[b])),
  );
  const solved = decompose(matrix).solve(free.map((i, a) => gradient[i] * scale[a]));
  return x.map((_, i) => (free.includes(i) ? solved[free.indexOf(i)] * scale[free.indexOf(i)] : 0));
}

/** The BFGS update for a step, over which the gradient fell by `fall`. Undefined where the function was not concave. */
function updated(curvature: NumberMatrix, step: readonly number[], fall: readonly number[]): NumberMatrix | undefined {
  const image = curvature.map((row) => dot(row, step));
  const [expected, seen] = [dot(step, image), dot(step, fall)];
  if (!(expected > 0 && seen > 1e-6 * expected)) return undefined;
  return curvature.map((row, i) =>
    row.map((x, j) => x - (image[i] * image[j]) / expected + (fall[i] * fall[j]) / seen),
  );
}

/** Climbs from `start`. Undefined where the function has no value there. */
export function maximise(
  landscape: HeightFunction,
  start: readonly number[],
  box: Box,
  promiseAtTop = PROMISE_AT_TOP,
): Summit | undefined {
  const inBox = (x: readonly number[]): number[] => x.map((at, i) => Math.min(box.high[i], Math.max(box.low[i], at)));
  let x = inBox(start);
  let here = landscape(x);
  if (!here) return undefined;
  let curvature = here.information;
  let damping = 1e-6;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const { gradient } = here;
    const promise = dot(gradient, stepFrom(x, gradient, here.information, box, LEAST_DAMPING)) / 2;
    if (promise < promiseAtTop) return { ...here, x, converged: true };
    if (damping > 1e12) return { ...here, x, converged: promise < PROMISE_IN_NOISE };
    const step = stepFrom(x, gradient, curvature, box, damping);
    const next = inBox(x.map((at, i) => at + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step[i]))));
    const there = next.every(Number.isFinite) ? landscape(next) : undefined;
    if (!there || !(there.value > here.value)) {
      damping = Math.max(10 * damping, 1e-9);
      curvature = here.information;
      continue;
    }
    const moved = next.map((at, i) => at - x[i]);
    const isNear = there.value - here.value < 0.5 && moved.every((length) => Math.abs(length) < 0.3);
    const fall = gradient.map((slope, i) => slope - there.gradient[i]);
    curvature = (isNear && updated(curvature, moved, fall)) || there.information;
    damping = Math.max(damping / 10, LEAST_DAMPING);
    x = next;
    here = there;
  }
  return { ...here, x, converged: false };
}
