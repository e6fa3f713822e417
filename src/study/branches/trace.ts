// Pseudo-arclength continuation of one curve of equilibria (Keller 1977).
import { dot } from "../../floating/lu.ts";
import {
  cosineIn,
  distanceIn,
  inUnits,
  shifted,
  unitsAt,
  unstableCount,
  type CurvePoint,
  type StateFace,
  type Terrain,
} from "./curve.ts";
import { eventsBetween, type MarkedPoint } from "./events.ts";
import type { Position } from "./reduced.ts";

/**
 * Why a curve ends: at an end of the range, where a state would turn negative, back at its start, where a state grows
 * without bound, or where no step could be taken, as at a corner.
 */
export type BranchEnd = "range" | "boundary" | "closed" | "unbounded" | "stalled";

export interface Curve {
  readonly face: StateFace;
  readonly points: readonly MarkedPoint[];
  readonly ends: readonly [BranchEnd, BranchEnd];
}

/** In local units, so a step changes no coordinate by more than about this share. */
const LONGEST_STEP = 0.06;
const SHORTEST_STEP = 1e-9;
/** Steps shorter than this are not shortened for the sake of the eigenvalues. */
const FINE_STEP = 1e-3;
const MOST_STEPS = 6000;
/** The cosine of the greatest turn in one step, which is about 6°. */
const SHARPEST_TURN = 0.995;
/** A chord with such a turn strays from its arc by less than this. */
const STRAY = 2e-3;

/** Whether a point lies on the arc between two neighbours. */
function liesBetween(units: readonly number[], z: Position, a: Position, b: Position): boolean {
  const isFar = z.some((x, i) => Math.abs(x - a[i]) > 4 * LONGEST_STEP * units[i]);
  if (isFar) return false;
  const chord = shifted(b, a, -1);
  const [along, offset] = [inUnits(chord, units), inUnits(shifted(z, a, -1), units)];
  const share = Math.min(1, Math.max(0, dot(along, offset) / dot(along, along) || 0));
  return distanceIn(units, z, shifted(a, chord, share)) < Math.min(STRAY, 1e-6 + 0.05 * Math.hypot(...along));
}

export function liesOn({ face, points }: Curve, z: Position): boolean {
  if (face.isEmpty.some((empty, i) => empty && z[i] !== 0)) return false;
  const units = unitsAt(face.terrain, z);
  return points.some((point, i) => liesBetween(units, z, points[Math.max(0, i - 1)].z, point.z));
}

/** The resting states, of which one that a conserved sum gives is 0 where it is within rounding of that. */
export function wholeState({ system }: Terrain, z: Position): number[] {
  const state = system.whole(z);
  const noise = 1e-13 * Math.max(...state.map(Math.abs));
  return state.map((x, i) => (Math.abs(x) <= noise && !system.kept.includes(system.resting[i]) ? 0 : x));
}

/** Whether the real or the complex eigenvalues came much nearer to the imaginary axis, so that two crossings could hide in the step. */
function nearsAxis(a: CurvePoint, b: CurvePoint): boolean {
  return [true, false].some((isReal) => {
    const [x, y] = [a, b].map(({ spectrum }) =>
      Math.min(...spectrum.flatMap(({ re, im }) => ((im === 0) === isReal ? [Math.abs(re)] : []))),
    );
    const isAboveNoise = Math.max(x, y) > 1e-11 * Math.max(...a.spectrum.map(({ re, im }) => Math.hypot(re, im)));
    return Math.max(x, y) < Infinity && isAboveNoise && Math.min(x, y) < 0.6 * Math.max(x, y);
  });
}

/** Where a step first leaves the range or the nonnegative states, if it does. */
function exitOf(face: StateFace, from: CurvePoint, to: Position): { end: BranchEnd; z: Position } | undefined {
  const { terrain } = face;
  const last = to.length - 1;
  const [before, after] = [wholeState(terrain, from.z), wholeState(terrain, to)];
  const atBoundary = Math.min(...after.map((x, i) => (x < 0 ? before[i] / (before[i] - x) : Infinity)));
  const edge = Math.min(terrain.high, Math.max(terrain.low, to[last]));
  const atEdge = edge === to[last] ? Infinity : (edge - from.z[last]) / (to[last] - from.z[last]);
  const share = Math.min(atBoundary, atEdge);
  if (share === Infinity) return undefined;
  const z = shifted(from.z, shifted(to, from.z, -1), share);
  if (atEdge <= atBoundary) return { end: "range", z: z.with(last, edge) };
  // The states of one infection vanish together, though the chord meets their zeros a little apart.
  return { end: "boundary", z: z.map((x, i) => (i < last && x <= 1e-2 * Math.abs(to[i] - from.z[i]) ? 0 : x)) };
}

/** Whether a value is all but an end of the range that is 0. A model often loses a rate there, and is degenerate. */
export const isAtZeroEnd = ({ low, high }: Terrain, value: number): boolean =>
  (low === 0 || high === 0) && Math.abs(value) < 1e-8 * (high - low);

/** A point at which the curve ends, with the eigenvalues of its neighbour. */
const endingAt = (z: Position, neighbour: CurvePoint): CurvePoint => ({ ...neighbour, z });

/** The points after `start` in the direction of its tangent. */
function walk(face: StateFace, start: CurvePoint): { points: MarkedPoint[]; end: BranchEnd } {
  const { terrain } = face;
  const { low, high, sizes } = terrain;
  const points: MarkedPoint[] = [];
  let [current, length] = [start, LONGEST_STEP / 8];
  for (let count = 0; count < MOST_STEPS && length > SHORTEST_STEP; count++) {
    const units = unitsAt(terrain, current.z);
    const guess = shifted(current.z, current.tangent, length);
    const next = face.correct(guess, current.tangent, units);
    const isSmooth =
      next &&
      cosineIn(units, current.tangent, next.tangent) > SHARPEST_TURN &&
      distanceIn(units, guess, next.z) < 0.1 * length;
    const hidesEvents =
      next && length > FINE_STEP && (nearsAxis(current, next) || unstableCount(current) !== unstableCount(next));
    if (!isSmooth || hidesEvents) {
      // Past the end the equations may have no value, as a root of a negative state has none.
      const exit = length < 1e-5 ? exitOf(face, current, guess) : undefined;
      if (exit) return { points: [...points, endingAt(exit.z, current)], end: exit.end };
      length /= 2;
      continue;
    }
    const exit = exitOf(face, current, next.z);
    if (exit) {
      const onEdge = exit.end === "range" ? face.correctInPlace(exit.z) : undefined;
      if (!onEdge || distanceIn(units, onEdge.z, exit.z) > 0.1 * length) {
        return { points: [...points, endingAt(exit.z, current)], end: exit.end };
      }
      const turned = {
        ...onEdge,
        tangent: onEdge.tangent.map((x) => x * Math.sign(cosineIn(units, onEdge.tangent, next.tangent))),
      };
      return { points: [...points, ...eventsBetween(face, current, turned), turned], end: exit.end };
    }
    const isBack =
      points.length > 8 &&
      liesBetween(units, start.z, current.z, next.z) &&
      cosineIn(units, start.tangent, next.tangent) > 0.9;
    if (isBack) return { points: [...points, ...eventsBetween(face, current, start), start], end: "closed" };
    points.push(...eventsBetween(face, current, next), next);
    if (sizes.some((size, i) => next.z[i] > 1e3 * size)) return { points, end: "unbounded" };
    [current, length] = [next, Math.min(LONGEST_STEP, 1.4 * length)];
  }
  const value = current.z[sizes.length];
  const isAtEdge =
    isAtZeroEnd(terrain, value) ||
    Math.min(value - low, high - value) < 1e-4 * unitsAt(terrain, current.z)[sizes.length];
  return { points, end: isAtEdge ? "range" : "stalled" };
}

/** The whole curve through a point. */
export function traceCurve(face: StateFace, start: CurvePoint): Curve {
  const ahead = walk(face, start);
  if (ahead.end === "closed") return { face, points: [start, ...ahead.points], ends: ["closed", "closed"] };
  const behind = walk(face, { ...start, tangent: start.tangent.map((x) => -x) });
  return { face, points: [...behind.points.reverse(), start, ...ahead.points], ends: [behind.end, ahead.end] };
}
