// The profile likelihood of any function g of the parameters. Maximising ℓ − w(g − c)²/2 gives a point of the profile
// exactly, whatever w and c are: no other point with its g is higher. So c only has to be steered.
import { maximise, type HeightFunction, type Summit } from "../../floating/maximise.ts";
import type { FitProblem } from "./problem.ts";
import { SAME_HEIGHT } from "./starts.ts";

/** A function of the coordinates, on a scale like theirs. Undefined where it has no value. */
export type ProfiledFunction = (z: readonly number[]) => { value: number; gradient: readonly number[] } | undefined;

export interface ProfilePoint {
  readonly z: readonly number[];
  /** The quantity there. */
  readonly at: number;
  /** How far the log-likelihood lies below its maximum. */
  readonly drop: number;
}

export interface ProfileSide {
  /** From the optimum outwards. */
  readonly points: readonly ProfilePoint[];
  /** The end of the interval. Without one, the profile stays high as far as `points` go. */
  readonly end?: ProfilePoint;
  /** Whether the search for it broke down, so that nothing is known beyond the points. */
  readonly isLost: boolean;
}

/** The 97.5% point of the normal distribution. The profile interval is where the drop is at most half its square. */
export const Z_95 = 1.959963984540054;

const MOST_POINTS = 60;
/** The stride in standard deviations, which is short enough for a plot. */
const STRIDE = 0.55;
const LONGEST_STRIDE = 2;
/** A profile is followed until the quantity has changed by this many powers of e. */
const FARTHEST = 30;

const rootOf = ({ drop }: ProfilePoint): number => Math.sqrt(2 * Math.max(0, drop));

/** The point of the profile near a value of the quantity, found from a point nearby. `spread` is the scale of a miss. */
function pointNear(
  problem: FitProblem,
  top: Summit,
  quantity: ProfiledFunction,
  target: number,
  from: ProfilePoint,
  spread: number,
): ProfilePoint | undefined {
  const weight = 400 / spread ** 2;
  const pulled: HeightFunction = (z) => {
    const g = quantity(z);
    const height = g && problem.landscape(z);
    if (!height) return undefined;
    const miss = g.value - target;
    return {
      value: height.value - (weight * miss * miss) / 2,
      gradient: height.gradient.map((slope, i) => slope - weight * miss * g.gradient[i]),
      information: height.information.map((row, i) => row.map((x, j) => x + weight * g.gradient[i] * g.gradient[j])),
    };
  };
  const summit = maximise(pulled, from.z, problem.box, 1e-6);
  if (!summit?.converged) return undefined;
  const at = quantity(summit.x)!.value;
  return { z: summit.x, at, drop: top.value - summit.value - (weight * (at - target) ** 2) / 2 };
}

/** Where the secant through the two latest points reaches the end of the interval, or else the middle of the bracket. */
function guessAtEnd([a, b]: readonly ProfilePoint[], inner: ProfilePoint, outer: ProfilePoint): number {
  const secant = a.at + ((Z_95 - rootOf(a)) * (b.at - a.at)) / (rootOf(b) - rootOf(a));
  const isInside = (secant - inner.at) * (outer.at - secant) > 0;
  return isInside && rootOf(outer) < 5 * Z_95 ? secant : (inner.at + outer.at) / 2;
}

/** Follows the profile to one side, until it has dropped to the end of the interval. `error` is a guess at the scale. */
export function profileSide(
  problem: FitProblem,
  top: Summit,
  quantity: ProfiledFunction,
  side: 1 | -1,
  error: number,
): ProfileSide {
  const origin: ProfilePoint = { z: top.x, at: quantity(top.x)!.value, drop: 0 };
  const points: ProfilePoint[] = [];
  let inner = origin;
  let outer: ProfilePoint | undefined;
  let latest = [origin, origin];
  let stride = STRIDE * Math.min(error, 1);
  for (let count = 0; count < MOST_POINTS; count++) {
    const target = outer ? guessAtEnd(latest, inner, outer) : inner.at + side * stride;
    const gap = outer ? Math.abs(outer.at - inner.at) : stride;
    const point = pointNear(problem, top, quantity, target, inner, Math.max(gap, stride / 100) / 4);
    if (!point && outer) break;
    if (!point) {
      stride /= 4;
      continue;
    }
    latest = [latest[1], point];
    if (point.drop < -SAME_HEIGHT) return { points: [...points, point], isLost: true };
    if (Math.abs(rootOf(point) - Z_95) < 2e-4) return { points: [...points, point], end: point, isLost: false };
    if (rootOf(point) > Z_95) {
      outer = point;
      continue;
    }
    const advance = side * (point.at - inner.at);
    if (advance > 0) points.push(point);
    const meetsBound = advance < stride / 2;
    if (!outer && (meetsBound || Math.abs(point.at - origin.at) > FARTHEST)) return { points, isLost: false };
    const growth = Math.min(2, Math.max(0.5, STRIDE / Math.abs(rootOf(point) - rootOf(inner))));
    if (!outer) stride = Math.min(LONGEST_STRIDE, growth * stride);
    inner = point;
  }
  // A profile may also fall by a jump, which the search has then closed in on.
  const isClosedIn = outer !== undefined && Math.abs(outer.at - inner.at) < 1e-3 * Math.abs(inner.at - origin.at);
  return { points, end: isClosedIn ? inner : undefined, isLost: !isClosedIn };
}
