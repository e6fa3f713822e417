// All the branches of equilibria over a stretch of one parameter.
import { infectionMarkers, restingStates } from "../../analysis/equilibria/system.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { initialState, isTimeVarying, parameterVector, namesBehind } from "../../model/values.ts";
import { parameterLookUp, requireValuesIn } from "../outputs/point.ts";
import { rangeWarnings } from "../varying/presumptions.ts";
import { withVaried } from "../varying/variation.ts";
import { distanceIn, stabilityOf, unitsAt, type Terrain } from "./curve.ts";
import type { MarkedPoint, PointKind } from "./events.ts";
import { firstLyapunov } from "./hopf.ts";
import { conservedSums, reducedSystem, type Position } from "./reduced.ts";
import { guessedPoints, seedNear, seedsAcross, sliceAt, sliceValues, type Seed, type Slice } from "./seeds.ts";
import { isAtZeroEnd, liesOn, traceCurve, wholeState, type BranchEnd, type Curve } from "./trace.ts";
import { firstFeature } from "../../model/features.ts";
import { InputError } from "../../model/error.ts";

export interface BifurcationPoint {
  kind: PointKind;
  /** The parameter's value. */
  value: number;
  state: Record<string, number>;
  /** The place of its branch in `branches`. */
  branch: number;
  /** At a Hopf point, the period of the cycles at their birth. Otherwise null, as are the next two. */
  period: number | null;
  /** Null too where the first Lyapunov coefficient is zero within rounding. */
  criticality: "subcritical" | "supercritical" | null;
  lyapunovCoefficient: number | null;
}

/** A curve of equilibria, as columns. */
export interface EquilibriumBranch {
  infected: boolean;
  values: number[];
  /** Every state but those that only count. */
  states: Record<string, number[]>;
  /** Null at a special point, and where the eigenvalues do not tell. */
  stable: (boolean | null)[];
  ends: [BranchEnd, BranchEnd];
}

export interface BifurcationDiagram {
  parameter: string;
  range: [number, number];
  /** By rising value. */
  points: BifurcationPoint[];
  branches: EquilibriumBranch[];
  warnings: string[];
}

const MOST_STATES = 256;
const MOST_CURVES = 64;
/** Special points that are nearer than this, in local units, are one. */
const SAME_POINT = 1e-4;

function requireEquilibria(model: Model): void {
  const feature = firstFeature(model, ["a delay", "a change on a condition", "a repeating change"]);
  if (feature) throw new Undecided(`the continuation of equilibria does not treat ${feature}`);
  if (isTimeVarying(model)) throw new Undecided("the rates vary with time, so there are no equilibria");
  const count = restingStates(model).length;
  if (count === 0) throw new Undecided("every state only counts, so there are no equilibria");
  if (count > MOST_STATES) throw new Undecided(`branches are followed for up to ${MOST_STATES} states`);
  requireValuesIn(
    model,
    restingStates(model).map((state) => model.equations[model.states.indexOf(state)]),
  );
}

/** Follows the curve of each seed that lies on none so far, and of each curve that meets one of these. */
function curvesFrom(terrain: Terrain, starts: readonly Position[]): Curve[] {
  const curves: Curve[] = [];
  const isKnown = (z: Position): boolean =>
    curves.some((curve) => curve.face.isEmpty.every((empty, i) => empty === (z[i] === 0)) && liesOn(curve, z));
  const isInside = (z: Position): boolean =>
    z.at(-1)! >= terrain.low && z.at(-1)! <= terrain.high && wholeState(terrain, z).every((x) => x >= 0);
  const pending = starts.map((z) => (): Seed[] => (isKnown(z) ? [] : seedNear(terrain, z)));
  for (const seeds of pending) {
    for (const { face, point } of seeds()) {
      if (curves.length >= MOST_CURVES || !isInside(point.z) || isKnown(point.z)) continue;
      const curve = traceCurve(face, point);
      if (curve.points.length < 3) continue;
      curves.push(curve);
      for (const crossing of curve.points)
        if (crossing.kind === "branch") pending.push(() => seedsAcross(terrain, crossing));
      [curve.points[0], curve.points.at(-1)!].forEach(({ z }, side) => {
        if (curve.ends[side] === "boundary") pending.push(() => seedNear(terrain, z));
      });
    }
  }
  return curves;
}

/** Each special point once. Where a curve turns as it crosses another, as at a pitchfork, that is a branch point. */
function distinctPoints(terrain: Terrain, curves: readonly Curve[]): { point: MarkedPoint; branch: number }[] {
  const all = curves.flatMap(({ points }, branch) =>
    points.flatMap((point) => (point.kind && !isAtZeroEnd(terrain, point.z.at(-1)!) ? [{ point, branch }] : [])),
  );
  const ranked = [
    ...all.filter(({ point }) => point.kind === "branch"),
    ...all.filter(({ point }) => point.kind !== "branch"),
  ];
  return ranked.filter(({ point }, i) => {
    const units = unitsAt(terrain, point.z);
    const isSame = (other: MarkedPoint): boolean =>
      (other.kind === "hopf") === (point.kind === "hopf") && distanceIn(units, other.z, point.z) < SAME_POINT;
    return !ranked.slice(0, i).some((earlier) => isSame(earlier.point));
  });
}

function describe(terrain: Terrain, { z, kind, frequency }: MarkedPoint, branch: number): BifurcationPoint {
  const { system } = terrain;
  const coefficient = frequency ? firstLyapunov(system, z, frequency) : null;
  const criticality = coefficient !== null && coefficient < 0 ? "supercritical" : "subcritical";
  return {
    kind: kind!,
    value: z.at(-1)!,
    state: Object.fromEntries(wholeState(terrain, z).map((x, i) => [system.resting[i], x])),
    branch,
    period: frequency ? (2 * Math.PI) / frequency : null,
    criticality: coefficient === null ? null : criticality,
    lyapunovCoefficient: coefficient,
  };
}

function columnsOf(model: Model, { face: { terrain }, points, ends }: Curve): EquilibriumBranch {
  const rows = points.map(({ z }) => wholeState(terrain, z));
  const states = new Map(terrain.system.resting.map((state, i) => [state, rows.map((row) => Math.max(0, row[i]))]));
  return {
    infected: infectionMarkers(model).some((state) => states.get(state)?.some((x) => x > 0)),
    values: points.map(({ z }) => z.at(-1)!),
    states: Object.fromEntries(states),
    stable: points.map((point) => (point.kind ? null : stabilityOf(point))),
    ends: [...ends],
  };
}

function endWarnings(name: string, branches: readonly EquilibriumBranch[]): string[] {
  return branches.flatMap(({ ends, values }) =>
    ends.flatMap((end, side) => {
      const where = `${name} = ${Number(values.at(-side)!.toPrecision(6))}`;
      if (end === "unbounded") return `A branch grows without bound near ${where}, and is followed no further.`;
      return end === "stalled"
        ? `A branch could not be followed past ${where}. It may have a corner there, as min, max and if give, at which no point is reported.`
        : [];
    }),
  );
}

/** Finding all the equilibria at one value takes a few milliseconds for five states, and up to a second for ten. */
function sliceCount(states: number): number {
  if (states <= 5) return 24;
  return states <= 7 ? 8 : 4;
}

/** The greatest value of each state in the slices. */
function sizesIn(slices: readonly Slice[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const point of slices.flatMap(({ points }) => points)) {
    for (const [state, x] of point) sizes.set(state, Math.max(x, sizes.get(state) ?? 0));
  }
  return sizes;
}

/**
 * The equilibria with no negative state, as curves over a stretch of one parameter, with their special points. All the
 * equilibria are found afresh at many values, and each is continued both ways, so a branch is found though it touches no
 * other. Throws `Undecided` where there are no isolated equilibria.
 */
export function bifurcationDiagram(original: Model, over: Stretch): BifurcationDiagram {
  const { calibration } = original;
  if (calibration && namesBehind(original, [calibration.target]).has(over.name)) {
    const reason = `a branch keeps ${calibration.parameter} at one value, so it cannot follow the value for R0`;
    throw new InputError(reason, { file: original.file, hint: `vary ${calibration.parameter} itself` });
  }
  const { model, parameters } = withVaried(original, [over]);
  requireEquilibria(model);
  const { name, low, high } = over;
  const valuesAt = (value: number): ((name: string) => number) =>
    parameterLookUp(model)(parameterVector(model).with(model.parameters.indexOf(parameters[0]), value));
  const values = sliceValues(over, sliceCount(restingStates(model).length));
  const sums = conservedSums(model, valuesAt(values[2]));
  requireValuesIn(
    model,
    sums.map(({ total }) => total),
  );
  const isListed = !sums.some(({ isWeighted }) => isWeighted);
  const slices = isListed ? values.map((value) => sliceAt(model, valuesAt(value), value)) : [];
  const sizes = sizesIn(slices);
  const system = reducedSystem(model, parameters[0], sums, (state) => sizes.get(state) ?? 0);
  const starts = isListed
    ? slices.flatMap(({ points, value }) =>
        points.map((point) => [...system.kept.map((state) => point.get(state)!), value]),
      )
    : values.flatMap((value) => guessedPoints(system, value, Math.max(...initialState(model)) || 1));
  const largest = system.kept.map((_, i) => Math.max(0, ...starts.map((z) => z[i])));
  const terrain = { system, low, high, sizes: largest.map((size) => size || 1e-3 * Math.max(...largest) || 1) };

  const curves = curvesFrom(terrain, starts);
  const remarks = new Set(slices.flatMap((slice) => slice.remarks));
  if (curves.length === 0) {
    throw new Undecided(
      ["no isolated equilibrium without a negative state was found", ...remarks].slice(0, 2).join(". "),
    );
  }
  if (!isListed)
    remarks.add(
      "A weighted sum of the states is conserved, and has its initial value. The branches were sought by Newton's method, so one may be missing.",
    );
  if (curves.length >= MOST_CURVES) remarks.add(`Only ${MOST_CURVES} branches are followed.`);
  if (model.changes.length > 0) remarks.add("The equilibria are those before the first change at a given time.");
  const branches = curves.map((curve) => columnsOf(model, curve));
  const points = distinctPoints(terrain, curves).map(({ point, branch }) => describe(terrain, point, branch));
  return {
    parameter: name,
    range: [low, high],
    points: points.sort((a, b) => a.value - b.value),
    branches,
    warnings: [...new Set([...rangeWarnings(model, parameters, [over]), ...remarks, ...endWarnings(name, branches)])],
  };
}
