// The equilibria from which curves are followed.
import { equilibriaAt } from "../../analysis/equilibria/points.ts";
import type { Point, Values } from "../../analysis/equilibria/system.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { decompose } from "../../floating/lu.ts";
import { randomNumbers } from "../../floating/random.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { StateFace, inUnits, shifted, unitsAt, type CurvePoint, type Terrain } from "./curve.ts";
import type { Position, ReducedSystem } from "./reduced.ts";

/** The equilibria at one value of the parameter. */
export interface Slice {
  readonly value: number;
  readonly points: readonly Point[];
  /** Whether none is missing. */
  readonly complete: boolean;
  readonly remarks: readonly string[];
}

/**
 * Values spread over a stretch, and over its decades where it has many. They avoid round numbers, at which a model is
 * often degenerate, but have few digits, with which exact elimination is quick.
 */
export function sliceValues({ low, high }: Stretch, count: number): number[] {
  const shares = Array.from({ length: count }, (_, k) => (k + 0.4137) / count);
  const even = [0.00317, ...shares, 0.99713].map((share) => low + share * (high - low));
  const from = low > 0 ? low : 1e-6 * high;
  const byRatio = low >= 0 && high > 20 * from ? shares.map((share) => from * (high / from) ** share) : [];
  const digits = 5 + Math.max(0, Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low))));
  return [...even, ...byRatio].map((value) => Number(value.toPrecision(Math.min(17, digits))));
}

export function sliceAt(model: Model, valueOf: Values, value: number): Slice {
  try {
    const { points, complete, remarks } = equilibriaAt(model, valueOf);
    return { value, points: points.map(({ state }) => state), complete, remarks: remarks.map(plainText) };
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    return { value, points: [], complete: false, remarks: [error.message] };
  }
}

const GUESSES = 12;

/** What Newton's method reaches from random states of about this size, where there is no list of equilibria. */
export function guessedPoints(system: ReducedSystem, value: number, size: number): Position[] {
  const random = randomNumbers();
  return Array.from({ length: GUESSES }).flatMap((): Position[] => {
    let x = system.kept.map(() => (size * 10 ** (-3 * random())) / system.kept.length);
    for (let count = 0; count < 100; count++) {
      const step = decompose(system.slopes([...x, value]).map((row) => row.slice(0, -1))).solve(
        system.rates([...x, value]),
      );
      if (!step.every(Number.isFinite)) break;
      x = x.map((entry, i) => Math.max(entry - step[i], entry / 10));
      const isSettled = step.every((change, i) => Math.abs(change) <= 1e-10 * x[i] + 1e-18 * size);
      if (isSettled) return [[...x.map((entry) => (entry < 1e-15 * size ? 0 : entry)), value]];
    }
    return [];
  });
}

export interface Seed {
  readonly face: StateFace;
  readonly point: CurvePoint;
}

const faceOf = (terrain: Terrain, z: Position): StateFace =>
  new StateFace(
    terrain,
    z.slice(0, -1).map((x) => x === 0),
  );

export function seedNear(terrain: Terrain, z: Position): Seed[] {
  const face = faceOf(terrain, z);
  const point = face.correctInPlace(z);
  return point ? [{ face, point }] : [];
}

/**
 * A point on each side of a branch point, on the other curve through it. That curve's direction is the null vector of
 * the Jacobian bordered by the tangent of the first, and comes from inverse iteration just beside the point.
 */
export function seedsAcross(terrain: Terrain, { z, tangent }: CurvePoint): Seed[] {
  const units = unitsAt(terrain, z);
  const everywhere = new StateFace(
    terrain,
    terrain.sizes.map(() => false),
  );
  const slopes = terrain.system.slopes(shifted(z, tangent, 1e-8));
  const solve = everywhere.solver(slopes, units, tangent);
  let across = units.map((unit, i) => unit / Math.sqrt(i + 1));
  for (let count = 0; count < 3; count++) {
    const next = solve(across, 0);
    const length = Math.hypot(...inUnits(next, units));
    across = next.map((x) => x / length);
  }
  const direction = across.map((x, i) => (z[i] === 0 && Math.abs(x) < 1e-12 * units[i] ? 0 : x));
  return [0.02, -0.02].flatMap((length) => {
    const guess = shifted(z, direction, length);
    const face = faceOf(terrain, guess);
    const point = face.correct(guess, direction, units);
    return point ? [{ face, point }] : [];
  });
}
