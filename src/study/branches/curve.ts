// Points on a curve of equilibria: Newton's corrector, the tangent and the eigenvalues, all in local units.
import { eigenvalues, type Complex } from "../../floating/eigenvalues.ts";
import { decompose, dot } from "../../floating/lu.ts";
import type { Position, ReducedSystem } from "./reduced.ts";

/** The system, the stretch of the parameter, and the sizes that lengths are measured by. */
export interface Terrain {
  readonly system: ReducedSystem;
  readonly low: number;
  readonly high: number;
  /** The greatest value that each kept state was seen to take. */
  readonly sizes: readonly number[];
}

/** An equilibrium on a curve. */
export interface CurvePoint {
  readonly z: Position;
  /** In the states' own units, and of length 1 in the local ones. */
  readonly tangent: readonly number[];
  /** By falling real part. */
  readonly spectrum: readonly Complex[];
}

/** Below these shares of their sizes, a state and the parameter are measured in a fixed unit. */
const [STATE_FLOOR, PARAMETER_FLOOR] = [1e-4, 1e-7];
const MOST_CORRECTIONS = 12;

/**
 * The unit of each coordinate at a point: its own value, within limits. So a step changes every state by a like share,
 * whether that is ten million susceptible or three infected, and a range over many decades is crossed in equal ratios.
 */
export function unitsAt({ low, high, sizes }: Terrain, z: Position): number[] {
  const floor = low > 0 ? low : PARAMETER_FLOOR * (high - low);
  const ofParameter = Math.min((high - low) / 2, Math.max(Math.abs(z[sizes.length]), floor));
  return [...sizes.map((size, i) => Math.max(Math.abs(z[i]), STATE_FLOOR * size)), ofParameter];
}

export const inUnits = (x: readonly number[], units: readonly number[]): number[] =>
  x.map((entry, i) => entry / units[i]);
export const shifted = (z: Position, by: readonly number[], length: number): number[] =>
  z.map((x, i) => x + length * by[i]);
export const distanceIn = (units: readonly number[], a: Position, b: Position): number =>
  Math.hypot(...inUnits(shifted(a, b, -1), units));

/** The cosine of the angle between two directions. */
export function cosineIn(units: readonly number[], a: readonly number[], b: readonly number[]): number {
  const [x, y] = [inUnits(a, units), inUnits(b, units)];
  return dot(x, y) / (Math.hypot(...x) * Math.hypot(...y));
}

/** A real part that is smaller than this may be rounding alone. */
const noiseIn = (spectrum: readonly Complex[]): number =>
  1e-13 * Math.max(...spectrum.map(({ re, im }) => Math.hypot(re, im)));

export function unstableCount({ spectrum }: CurvePoint): number {
  const noise = noiseIn(spectrum);
  return spectrum.filter(({ re }) => re > noise).length;
}

/** Null where the eigenvalues do not tell. */
export function stabilityOf({ spectrum }: CurvePoint): boolean | null {
  if (spectrum.length === 0) return true;
  return Math.abs(spectrum[0].re) > noiseIn(spectrum) ? spectrum[0].re < 0 : null;
}

/**
 * The equilibria at which some states are empty, as the infected are on the disease-free branch. Those states stay
 * exactly 0 and take no part in Newton's method, which therefore is regular where an endemic branch crosses.
 */
export class StateFace {
  /** The places of the states that are not empty, and last that of the parameter. */
  readonly free: readonly number[];

  constructor(
    readonly terrain: Terrain,
    readonly isEmpty: readonly boolean[],
  ) {
    this.free = [...isEmpty.flatMap((empty, i) => (empty ? [] : [i])), isEmpty.length];
  }

  /** Solves J·x = `right` together with `normal`·x = `last`, where the product with `normal` is in local units. */
  solver(
    slopes: readonly number[][],
    units: readonly number[],
    normal: readonly number[],
  ): (right: readonly number[], last: number) => number[] {
    const { free } = this;
    const rows = free.slice(0, -1).map((i) => free.map((j) => slopes[i][j] * units[j]));
    const norms = rows.map((row) => Math.max(...row.map(Math.abs)) || 1);
    const { solve } = decompose([
      ...rows.map((row, k) => row.map((x) => x / norms[k])),
      free.map((j) => normal[j] / units[j]),
    ]);
    return (right, last) => {
      const x = new Array<number>(units.length).fill(0);
      solve([...norms.map((norm, k) => right[free[k]] / norm), last]).forEach((entry, k) => {
        x[free[k]] = entry * units[free[k]];
      });
      return x;
    };
  }

  /** The equilibrium in the plane through `guess` across `normal`, with its tangent on the side of `normal`. */
  correct(guess: Position, normal: readonly number[], units = unitsAt(this.terrain, guess)): CurvePoint | undefined {
    const { system } = this.terrain;
    let z = guess.map((x, i) => (this.isEmpty[i] ? 0 : x));
    for (let count = 0, before = Infinity; count < MOST_CORRECTIONS; count++) {
      const step = this.solver(system.slopes(z), units, normal)(system.rates(z), 0);
      const length = Math.hypot(...inUnits(step, units));
      if (!(length < 2)) return undefined;
      z = shifted(z, step, -1);
      const isDownToRounding = length < 1e-6 && length > before / 2;
      if (length < 1e-11 || isDownToRounding) return this.pointAt(z, normal, units);
      before = length;
    }
    return undefined;
  }

  private pointAt(z: Position, normal: readonly number[], units: readonly number[]): CurvePoint | undefined {
    const { system } = this.terrain;
    const hasLeftFace = system.rates(z).some((rate, i) => this.isEmpty[i] && rate !== 0);
    const slopes = system.slopes(z);
    const direction = this.solver(
      slopes,
      units,
      normal,
    )(
      z.map(() => 0),
      1,
    );
    const length = Math.hypot(...inUnits(direction, unitsAt(this.terrain, z)));
    if (hasLeftFace || !(length > 0 && length < Infinity)) return undefined;
    return {
      z,
      tangent: direction.map((x) => x / length),
      spectrum: eigenvalues(slopes.map((row) => row.slice(0, -1))),
    };
  }

  /** The equilibrium near `guess` at the same value of the parameter. */
  correctInPlace(guess: Position): CurvePoint | undefined {
    const units = unitsAt(this.terrain, guess);
    return this.correct(
      guess,
      units.map((unit, i) => (i === units.length - 1 ? unit : 0)),
      units,
    );
  }
}
