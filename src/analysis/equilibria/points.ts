import { attempt, TooLarge, withOwnBudget } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { isZero, num, sym, ZERO, type Expr } from "../../algebra/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { nonnegativeSolutions, sampleOfContinuum } from "../../algebra/isolate.ts";
import { mapMatrix, submatrix } from "../../algebra/matrix.ts";
import { Rational } from "../../algebra/rational.ts";
import { eigenvalues, type Complex } from "../../algebra/spectrum.ts";
import { triangulate } from "../../algebra/triangulate.ts";
import { mapChildren } from "../../algebra/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { isTimeVarying } from "../../model/values.ts";
import { diseaseFree } from "../disease-free.ts";
import { dependencies, evaluatorWith, exact, hasStates, meaningOf, numeric, stateIndex } from "../formulas.ts";
import { infectionCycles } from "../infected.ts";
import { jacobian } from "../jacobian.ts";
import { need, step, Undecided } from "../step.ts";
import { VARIES } from "./endemic.ts";
import { findRoot, type Field } from "./newton.ts";
import { conservationLaws, equilibriumSystem, infectionMarkers, restingStates } from "./system.ts";

/** An isolated equilibrium with no negative state. */
export interface Equilibrium {
  /** Every state but the counters. */
  readonly state: ReadonlyMap<string, number>;
  readonly infected: boolean;
  /** Those of the Jacobian, without the zeros that counters and conserved totals add. */
  readonly eigenvalues: readonly Complex[];
  /** Null where an eigenvalue is too near the imaginary axis to tell. */
  readonly stable: boolean | null;
}

export interface Equilibria {
  readonly points: readonly Equilibrium[];
  /** Whether no isolated equilibrium is missing, by exact elimination and root isolation. */
  readonly complete: boolean;
  /** Sentences on how the list was found where it is not complete, and on any continuum. */
  readonly remarks: readonly string[];
}

type Values = (name: string) => number;
type Point = ReadonlyMap<string, number>;

const MOST_STATES = 256;
const MOST_FORCES = 4;

/** Converts trees to `Frac`s with numbers for the parameters. An irrational constant is rounded to a double. */
function withNumbers(model: Model, valueOf: Values): (x: Expr) => Frac {
  const value = evaluatorWith(model, valueOf);
  const known = new Map<string, Frac>();
  const round = (x: Expr): Expr => {
    const isRational =
      x.kind !== "call" && x.kind !== "if" && (x.kind !== "power" || Number.isInteger(value(x.exponent)));
    if (isRational || hasStates(model, x)) return mapChildren(x, round);
    if (!Number.isFinite(value(x)))
      throw new Undecided("a constant of the equations is not a real number at the given values");
    return num(value(x));
  };
  const lookUp = (name: string): Frac | undefined => {
    if (stateIndex(model).has(name)) return undefined;
    if (!known.has(name)) {
      // A value such as 1/7 is taken as written, unless the caller has put another in its place.
      const written =
        meaningOf(model, name) ?? (numeric(model, sym(name)) === valueOf(name) ? model.values.get(name) : undefined);
      known.set(name, written ? convert(written) : Frac.of(Rational.fromNumber(valueOf(name))));
    }
    return known.get(name);
  };
  const convert = (x: Expr): Frac => toFrac(round(x), lookUp);
  return convert;
}

/** The equilibria by exact elimination. `complete` is false where a part of the solution set was out of reach. */
function exactPoints(model: Model, valueOf: Values): { points: Point[]; complete: boolean; remarks: string[] } {
  const isNonnegative = (f: Frac): boolean =>
    f.coefficient.sign() > 0 &&
    !f.hasAtoms() &&
    f.factors.every(([p]) => p.terms().every((term) => term.coefficient > 0n));
  const system = equilibriumSystem(model, withNumbers(model, valueOf), isNonnegative);
  if (system.kept.size > MOST_FORCES) throw new TooLarge();
  const result = { points: [] as Point[], complete: true, remarks: [] as string[] };
  for (const branch of triangulate({ ...system, isPositive: () => false })) {
    const found = nonnegativeSolutions(branch);
    const sample = found ? undefined : sampleOfContinuum(branch);
    result.points.push(...(found ?? []));
    const hasInfection = infectionMarkers(model).some((state) => sample?.get(state));
    if (sample)
      result.remarks.push(`There is a continuum of equilibria ${hasInfection ? "with" : "without"} infection.`);
    // Every point of a branch without equations lies on a curve of solutions, and so is not isolated.
    else if (!found && branch.remaining.length > 0) result.complete = false;
  }
  return result;
}

/** The equations in floating point, with each conserved total in place of one equation of its population. */
function fieldOf(model: Model, valueOf: Values): Field {
  const states = restingStates(model);
  const place = new Map(states.map((state, i) => [state, i]));
  const rows = states.map((state) => stateIndex(model).get(state)!);
  const J = submatrix(need(jacobian(model)), rows, rows);
  const markers = infectionMarkers(model).flatMap((state) => place.get(state) ?? []);
  const laws = conservationLaws(model).map((law) => {
    const members = law.states.map((state) => place.get(state)!);
    return {
      members,
      row: members.find((i) => !markers.includes(i)) ?? members[0],
      total: evaluatorWith(model, valueOf)(law.total),
    };
  });
  const at = (x: readonly number[]): ((formula: Expr) => number) =>
    evaluatorWith(model, (name) => (place.has(name) ? x[place.get(name)!] : valueOf(name)));
  return {
    markers,
    constraints: new Set(laws.map((law) => law.row)),
    value(x) {
      const f = rows.map((i) => model.equations[i]).map(at(x));
      for (const { members, row, total } of laws) f[row] = members.reduce((sum, i) => sum - x[i], total);
      return f;
    },
    slope(x) {
      const value = at(x);
      const slope = mapMatrix(J, (entry) => (entry === ZERO ? 0 : value(entry)));
      for (const { members, row } of laws) slope[row] = states.map((_, j) => -members.includes(j));
      return slope;
    },
  };
}

/** The equilibria that Newton's method finds from the disease-free state with more or less of each strain added. */
function searchedPoints(model: Model, valueOf: Values): Point[] {
  const states = restingStates(model);
  const field = fieldOf(model, valueOf);
  const value = evaluatorWith(model, valueOf);
  const free = diseaseFree(model).value;
  const base = states.map((state) => value((free?.state ?? model.initial).get(state) ?? ZERO) || 0);
  const size = Math.max(...base) || 1;
  const markers = infectionMarkers(model);
  const strains = infectionCycles(model).value?.strains ?? [];
  const shares = states.length > 30 ? [0.01] : [0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8];

  const found: number[][] = free?.moving.length === 0 && base.every((x) => x >= 0) ? [base] : [];
  for (const present of strains.length > 1 && strains.length <= 6 ? [markers, ...strains] : [markers]) {
    for (const [share, relax] of shares.flatMap((share) => [true, false].map((relax) => [share, relax] as const))) {
      const start = states.map((state, i) =>
        markers.includes(state) && !present.includes(state) ? 0 : base[i] * (1 - share) || share * size,
      );
      const root = attempt(100e6, () => findRoot(field, start, relax));
      const isKnown = (other: number[]): boolean =>
        other.every((x, i) => Math.abs(x - root![i]) <= 1e-6 * (x + root![i]));
      if (root && !found.some(isKnown)) found.push(root);
    }
  }
  return found.map((x) => new Map(states.map((state, i) => [state, x[i]])));
}

/** The Jacobian at a point, without counters, and with one state of each conserved population eliminated. */
export function reducedJacobian(model: Model, point: Point, valueOf: Values): number[][] {
  const J = need(jacobian(model));
  const value = evaluatorWith(model, (name) => point.get(name) ?? valueOf(name));
  const index = (state: string): number => stateIndex(model).get(state)!;
  const dropped = new Map(
    conservationLaws(model).flatMap(({ states }) => states.map((state) => [index(state), index(states[0])])),
  );
  const kept = restingStates(model)
    .map(index)
    .filter((i) => dropped.get(i) !== i);
  const entry = (i: number, j: number | undefined): number => (j === undefined || isZero(J[i][j]) ? 0 : value(J[i][j]));
  return kept.map((i) => kept.map((j) => entry(i, j) - entry(i, dropped.get(j))));
}

function classify(model: Model, found: Point, valueOf: Values): Equilibrium {
  const state = new Map(restingStates(model).map((name) => [name, found.get(name)!]));
  const spectrum = eigenvalues(reducedJacobian(model, state, valueOf));
  const noise = 1e-11 * Math.max(0, ...spectrum.map(({ re, im }) => Math.hypot(re, im)));
  const rightmost = spectrum[0]?.re ?? -Infinity;
  return {
    state,
    infected: infectionMarkers(model).some((name) => state.get(name)! > 0),
    eigenvalues: spectrum,
    stable: rightmost < -noise ? true : rightmost > noise ? false : null,
  };
}

/** The equilibria at any values of the parameters. Throws `Undecided` where there can be no list. */
export function equilibriaAt(model: Model, valueOf: Values): Equilibria {
  if (isTimeVarying(model)) throw new Undecided(VARIES);
  const states = restingStates(model);
  if (states.length > MOST_STATES) throw new Undecided(`equilibria are sought for up to ${MOST_STATES} states`);
  const formulas = [
    ...states.map((state) => model.equations[stateIndex(model).get(state)!]),
    ...conservationLaws(model).map((law) => law.total),
  ];
  const lacking = dependencies(model, { kind: "sum", terms: formulas }).filter(
    (name) => !stateIndex(model).has(name) && !Number.isFinite(valueOf(name)),
  );
  if (lacking.length > 0) throw new Undecided(`${listNames(lacking)} ${lacking.length > 1 ? "have" : "has"} no value`);

  let exactly: ReturnType<typeof exactPoints> | undefined;
  try {
    exactly = withOwnBudget(40e6, () => attempt(Infinity, () => exactPoints(model, valueOf)));
  } catch (error) {
    if (error instanceof DivisionByZero) throw new Undecided("the equations divide by zero at the given values");
    throw error;
  }
  const points = [...(exactly?.points ?? [])];
  const remarks = [...new Set(exactly?.remarks)];
  if (!exactly?.complete) {
    const isSame = (a: Point, b: Point): boolean =>
      states.every((x) => Math.abs(a.get(x)! - b.get(x)!) <= 1e-6 * (a.get(x)! + b.get(x)!));
    points.push(...searchedPoints(model, valueOf).filter((point) => !points.some((known) => isSame(known, point))));
    const isRational = !formulas.some((x) =>
      attempt(1e6, () =>
        exact(model, x)
          .variables()
          .some(
            (name) =>
              !stateIndex(model).has(name) &&
              Frac.variable(name)
                .symbols()
                .some((inner) => stateIndex(model).has(inner)),
          ),
      ),
    );
    remarks.push(
      `The list is not proved complete: ${isRational ? "exact elimination is out of reach" : "the equations are not rational"}, so Newton's method searched from many starting points.`,
    );
  }
  const burden = ({ state }: Equilibrium): number =>
    infectionMarkers(model).reduce((sum, name) => sum + (state.get(name) ?? 0), 0);
  return {
    points: points.map((point) => classify(model, point, valueOf)).sort((a, b) => burden(a) - burden(b)),
    complete: exactly?.complete ?? false,
    remarks,
  };
}

/** Every isolated nonnegative equilibrium at the model's own values, with its eigenvalues. */
export const equilibria = step("the list of equilibria", (model) =>
  equilibriaAt(model, (name) => numeric(model, sym(name))),
);
