// What happens within one step along a curve: folds, branch points and Hopf points.
import { rootBetween } from "../../floating/roots.ts";
import { shifted, unitsAt, unstableCount, type CurvePoint, type StateFace } from "./curve.ts";

export type PointKind = "branch" | "fold" | "hopf";

export interface MarkedPoint extends CurvePoint {
  readonly kind?: PointKind;
  /** At a Hopf point, the imaginary part of the pair that crosses. */
  readonly frequency?: number;
}

/** The eigenvalues are counted this share of a step before and after a fold, where the one that crosses has left 0. */
const BESIDE_FOLD = 1e-5;

/**
 * The special points between two neighbours on a curve, in order, with a plain point between each two.
 *
 * A fold is a root of the parameter's rate along the curve. Any other point is where the number of unstable eigenvalues
 * changes, and is the root of the real part of the eigenvalue that crosses. A neutral saddle, whose eigenvalues ±a add
 * up to 0, changes no count, and so is never taken for a Hopf point.
 */
export function eventsBetween(face: StateFace, a: CurvePoint, b: CurvePoint): MarkedPoint[] {
  const last = a.z.length - 1;
  const turns = a.tangent[last] * b.tangent[last] < 0;
  if (!turns && unstableCount(a) === unstableCount(b)) return [];
  const [chord, units] = [shifted(b.z, a.z, -1), unitsAt(face.terrain, a.z)];
  function at(share: number): CurvePoint {
    if (share <= 0 || share >= 1) return share <= 0 ? a : b;
    // Newton's method fails only within rounding of a branch point, so a point just beside it serves.
    for (const offset of [0, 1e-9, 1e-7, 1e-5]) {
      const found = face.correct(shifted(a.z, chord, share + offset), chord, units);
      if (found) return found;
    }
    return share < 0.5 ? a : b;
  }
  /** The root is sought between 1 and 2, where doubles are evenly spaced. */
  const rootOf = (f: (point: CurvePoint) => number, from: number, to: number): number =>
    rootBetween((x) => f(at(x - 1)), from + 1, to + 1) - 1;

  const found: { share: number; point: MarkedPoint }[] = [];
  function addCrossings(from: number, to: number): void {
    const ends = [at(from), at(to)];
    const counts = ends.map(unstableCount);
    for (let k = Math.min(...counts); k < Math.max(...counts); k++) {
      const [before, after] = ends.map(({ spectrum }) => spectrum[k].re);
      const startsAtZero = Math.abs(before) < Math.abs(after);
      const nearer = startsAtZero ? from : to;
      const share = before * after < 0 ? rootOf(({ spectrum }) => spectrum[k].re, from, to) : nearer;
      const point = at(share);
      const { re, im } = point.spectrum[k];
      const change = Math.abs(after - before);
      const jumps = !(Math.abs(re) <= 1e-3 * change);
      if (jumps || found.some((other) => other.point.kind !== "fold" && Math.abs(other.share - share) < 1e-6)) continue;
      const isComplex = Math.abs(im) > 1e-6 * change;
      found.push({
        share,
        point: isComplex ? { ...point, kind: "hopf", frequency: Math.abs(im) } : { ...point, kind: "branch" },
      });
    }
  }
  if (turns) {
    const share = rootOf(({ tangent }) => tangent[last], 0, 1);
    found.push({ share, point: { ...at(share), kind: "fold" } });
    addCrossings(0, Math.max(0, share - BESIDE_FOLD));
    addCrossings(Math.min(1, share + BESIDE_FOLD), 1);
  } else addCrossings(0, 1);
  found.sort((x, y) => x.share - y.share);
  return found.flatMap(({ share, point }, i) => (i === 0 ? [point] : [at((found[i - 1].share + share) / 2), point]));
}
