// Solves a model's control problem on finer and finer meshes, and says what is in doubt.
import { optimality, type ControlLaw } from "../../analysis/control/pontryagin.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { ControlVector, descend, type SweepRecord } from "./descent.ts";
import { compileProblem, Mesh, type CompiledProblem } from "./passes.ts";

export interface ControlSolution {
  /** The cost under the controls that are given here. */
  cost: number;
  /** The cost with every control at its lower bound. Null where one has none, or the solution overflows. */
  costAtLowerBounds: number | null;
  /** Whether the controls meet the necessary conditions. If not, they are admissible and no more. */
  converged: boolean;
  /** How much the cost and the controls changed, as shares, when the steps were last halved. */
  meshError: { cost: number; controls: number } | null;
  t: number[];
  states: Record<string, number[]>;
  controls: Record<string, number[]>;
  /** By state. */
  adjoints: Record<string, number[]>;
  /** For each control in which H is linear: ∂H/∂u, the times at which it jumps, and the stretches on which it is singular. */
  switching: Record<string, { values: number[]; times: number[]; singular: [number, number][] }>;
  history: SweepRecord[];
  warnings: string[];
}

/** The result has a row at each step of this mesh, which the others refine. */
const FIRST_STEPS = 500;
const MOST_STEPS = 64_000;
const MOST_SWEEPS = 2000;
/** All the sweeps together may take this many steps, times unknowns. */
const MOST_WORK = 4e7;
const MESH_TOLERANCE = 1e-6;
/** Costs on the first mesh that differ by less than this share belong to one solution. */
const SAME_COST = 1e-4;

const short = (x: number): number => Number(x.toPrecision(4));
const isNear = (a: number, b: number, share: number): boolean =>
  Math.abs(a - b) <= share * Math.max(Math.abs(a), Math.abs(b));

/** Controls at one share of the way between their bounds, or as near 0 as they can be where a bound is infinite. */
const level = (vector: ControlVector, share: number): Float64Array =>
  vector.low.map((low, i) => {
    const range = vector.high[i] - low;
    return range < Infinity ? low + share * range : vector.clip(i, 0);
  });

/** The coarsest mesh that is stable at both bounds, or else the coarsest that is so between them. */
function firstMesh(problem: CompiledProblem): ControlVector | undefined {
  const marks = (vector: ControlVector): number[][] =>
    [0.5, 0, 1].map((share) => {
      const cost = vector.costOf(level(vector, share));
      return [cost, Math.hypot(...vector.mesh.rows[0].subarray(problem.n, 2 * problem.n))];
    });
  let coarse = new ControlVector(new Mesh(problem, FIRST_STEPS));
  let before = marks(coarse);
  let fallback: ControlVector | undefined;
  while (coarse.mesh.steps < MOST_STEPS) {
    const fine = new ControlVector(new Mesh(problem, 2 * coarse.mesh.steps));
    const after = marks(fine);
    const agree = before.map((values, k) => values.every((x, i) => isNear(x, after[k][i], 3e-3)));
    if (agree.every(Boolean)) return coarse;
    if (agree[0]) fallback ??= coarse;
    if (fallback && coarse.mesh.steps >= 8 * fallback.mesh.steps) break;
    [coarse, before] = [fine, after];
  }
  return fallback;
}

/** The controls on a mesh of half the step. */
function interpolated(u: Float64Array, m: number, fine: ControlVector): Float64Array {
  return fine.low.map((_, i) => {
    const [row, k] = [Math.floor(i / m), i % m];
    return fine.clip(i, (u[Math.floor(row / 2) * m + k] + u[Math.ceil(row / 2) * m + k]) / 2);
  });
}

/** Where a control jumps between its bounds, and where it stays between them for more than a hundredth of the time. */
function arcsOf(vector: ControlVector, u: Float64Array, k: number): { times: number[]; singular: [number, number][] } {
  const { mesh, low, high } = vector;
  const [times, singular] = [[] as number[], [] as [number, number][]];
  const shareAt = (row: number): number => {
    const i = row * mesh.problem.m + k;
    return (u[i] - low[i]) / (high[i] - low[i]);
  };
  let last = -1;
  for (let row = 0; row <= mesh.rows.length; row++) {
    const isPastEnd = row === mesh.rows.length;
    if (!isPastEnd && shareAt(row) !== 0 && shareAt(row) !== 1) continue;
    const [from, to] = [mesh.time(Math.max(last, 0)), mesh.time(Math.min(row, mesh.rows.length - 1))];
    if (row - last > mesh.rows.length / 100) singular.push([from, to]);
    else if (last >= 0 && !isPastEnd && shareAt(row) !== shareAt(last)) times.push((from + to) / 2);
    last = row;
  }
  return { times, singular };
}

/** A time at which H is clearly better at another value of a control, as it can be where H is not convex. */
function timeOfBetterValue(vector: ControlVector, k: number): number | undefined {
  const { mesh, low, high } = vector;
  const { n, m, p, sign, hamiltonian } = mesh.problem;
  const out = new Float64Array(1);
  for (let row = 0; row < mesh.rows.length; row += (10 * mesh.steps) / FIRST_STEPS) {
    const [y, i] = [mesh.rows[row].slice(), row * m + k];
    const valueAt = (x: number): number => {
      y[2 * n + k] = x;
      hamiltonian(mesh.time(row), y, p, out);
      return sign * out[0];
    };
    const own = valueAt(y[2 * n + k]);
    const others = Array.from({ length: 33 }, (_, j) => valueAt(low[i] + ((high[i] - low[i]) * j) / 32));
    const [least, most] = [Math.min(...others), Math.max(...others)];
    if (own - least > 1e-3 * (most - least) + 1e-12 * Math.abs(own)) return mesh.time(row);
  }
  return undefined;
}

function linearWarning(name: string, singular: readonly [number, number][]): string {
  if (singular.length === 0) {
    return `The Hamiltonian is linear in ${name}, so the sign of its switching function puts it at a bound (bang-bang). Its jumps are placed only to within a step.`;
  }
  const stretches = singular.slice(0, 3).map(([from, to]) => `from t = ${short(from)} to ${short(to)}`);
  return `The Hamiltonian is linear in ${name}, which stays between its bounds ${stretches.join(" and ")}. That suggests a singular arc, on which the switching function is 0. Singular arcs are not solved: the values there are only those that the sweep reached.`;
}

interface Refined {
  readonly vector: ControlVector;
  readonly u: Float64Array;
  readonly converged: boolean;
  readonly meshError: ControlSolution["meshError"];
}

/** The sweeps from one first guess. */
interface Attempt {
  readonly u: Float64Array;
  readonly converged: boolean;
  readonly cost: number;
  readonly history: SweepRecord[];
}

/**
 * Sweeps from the middle of the bounds and from each bound, with the best result first. An epidemic often has two
 * solutions of the necessary conditions, one that suppresses it and one that lets it pass.
 */
function attempts(vector: ControlVector, laws: readonly ControlLaw[]): Attempt[] {
  const { n, m, sign } = vector.mesh.problem;
  const sweeps = Math.max(30, Math.min(MOST_SWEEPS, MOST_WORK / (2 * (2 * n + m) * vector.mesh.steps)));
  const lowest = level(vector, 0);
  const all = [0.5, 0, 1].map((share): Attempt => {
    const u = level(vector, share).map((x, i) => (laws[i % m].kind === "idle" ? lowest[i] : x));
    const history: SweepRecord[] = [];
    return { u, converged: descend(vector, u, sweeps, history), cost: history[history.length - 1].cost, history };
  });
  const usable = all.filter(({ cost }) => Number.isFinite(cost));
  const least = Math.min(...usable.map(({ cost }) => sign * cost));
  const tied = usable.filter(({ cost }) => isNear(sign * cost, least, SAME_COST));
  const best = tied.find(({ converged }) => converged) ?? tied[0];
  return [best, ...usable.filter((other) => !tied.includes(other))];
}

/** Halves the steps until that changes neither the cost nor the controls. Controls that jump are judged by the cost alone. */
function refine(first: ControlVector, laws: readonly ControlLaw[], start: Attempt): Refined {
  const { history } = start;
  const { problem } = first.mesh;
  const { n, m } = problem;
  const sweepsLeft = (steps: number): number => {
    const spent = history.reduce((sum, record) => sum + record.steps, 0);
    return Math.min(MOST_SWEEPS, Math.floor((MOST_WORK / (2 * n + m) - spent) / steps));
  };
  const jumps = laws.map(({ kind }) => kind === "linear" || kind === "concave");
  let best: Refined = { vector: first, u: start.u, converged: start.converged, meshError: null };
  while (best.converged && best.vector.mesh.steps < MOST_STEPS) {
    const vector = new ControlVector(new Mesh(problem, 2 * best.vector.mesh.steps));
    const [u, done] = [interpolated(best.u, m, vector), history.length];
    if (!descend(vector, u, sweepsLeft(vector.mesh.steps), history)) {
      history.length = done;
      break;
    }
    const [before, after] = [history[done - 1].cost, history[history.length - 1].cost];
    const sizes = vector.largest(u);
    const controls = best.u.reduce((worst, x, i) => {
      const k = i % m;
      return jumps[k] ? worst : Math.max(worst, Math.abs(u[2 * (i - k) + k] - x) / (sizes[k] || 1));
    }, 0);
    const cost = Math.abs(after - before) / (Math.abs(after) || 1);
    best = { vector, u, converged: true, meshError: { cost, controls } };
    const placesJumps = !jumps.includes(true) || vector.mesh.steps >= 8 * FIRST_STEPS;
    if (Math.max(cost, controls) <= MESH_TOLERANCE && placesJumps) break;
  }
  return best;
}

function accuracyWarnings({ converged, meshError }: Refined, history: readonly SweepRecord[]): string[] {
  if (!converged) {
    const change = history[history.length - 1].change.toPrecision(2);
    return [
      `The sweep did not converge: after ${history.length - 1} sweeps the controls would still change by ${change} of their size. The cost is that of these controls, which are not shown to be optimal.`,
    ];
  }
  if (!meshError)
    return ["The steps could not be halved within the work allowed, so the error of the mesh is not known."];
  const error = Math.max(meshError.cost, meshError.controls);
  return error > 1e-4
    ? [`The last halving of the steps still changed the result by ${error.toPrecision(2)} of its size.`]
    : [];
}

/** Controls that meet Pontryagin's necessary conditions, with their states and adjoints. Throws `InputError` where it cannot start. */
export function solveControl(model: Model): ControlSolution {
  const where = { place: model.control?.place, file: model.file };
  const system = optimality(model);
  if (system.failure) throw new InputError(system.reason, where);
  const { laws } = system.value;
  const problem = compileProblem(model, system.value);
  const { low, high } = new ControlVector(new Mesh(problem, FIRST_STEPS));
  const disordered = low.findIndex((bound, i) => !(bound <= high[i]));
  if (disordered >= 0)
    throw new InputError(`the bounds of ${laws[disordered % laws.length].name} are in the wrong order`, where);
  const first = firstMesh(problem);
  if (!first) {
    const hint = "the solution overflows or has no value, or the model is too stiff for explicit steps over this time";
    throw new InputError(`the equations cannot be followed in ${MOST_STEPS} steps`, { ...where, hint });
  }

  const [start, ...others] = attempts(first, laws);
  const { history } = start;
  const result = refine(first, laws, start);
  const { vector, u, meshError } = result;
  const { mesh } = vector;
  const idleCost = vector.low.every(Number.isFinite) ? problem.sign * vector.costOf(vector.low) : NaN;
  const cost = problem.sign * vector.costOf(u);
  const shown = Array.from({ length: FIRST_STEPS + 1 }, (_, r) => (2 * r * mesh.steps) / FIRST_STEPS);
  const columns = (names: readonly string[], offset: number): Record<string, number[]> =>
    Object.fromEntries(names.map((name, i) => [name, shown.map((r) => mesh.rows[r][offset + i])]));

  const warnings = accuracyWarnings(result, history);
  const rival = others.find(({ converged }) => converged);
  if (rival) {
    warnings.push(
      `The necessary conditions have another solution, whose cost is ${short(rival.cost)}. This is the best of those found from three first guesses.`,
    );
  }
  const { slope } = vector.slopes(u);
  const switching: [string, ControlSolution["switching"][string]][] = [];
  let { converged } = result;
  laws.forEach(({ name, kind, provided }, k) => {
    if (kind === "idle") warnings.push(`${name} has no effect on the equations or on the cost.`);
    else if (kind === "linear") {
      const isFixed = low[k] === high[k];
      const arcs = isFixed ? { times: [], singular: [] } : arcsOf(vector, u, k);
      switching.push([name, { values: shown.map((r) => problem.sign * slope[r * laws.length + k]), ...arcs }]);
      warnings.push(linearWarning(name, arcs.singular));
      if (arcs.singular.length > 0) converged = false;
    } else if (result.converged && (kind !== "explicit" || provided)) {
      const time = timeOfBetterValue(vector, k);
      if (time === undefined) return;
      converged = false;
      warnings.push(
        `The Hamiltonian is not convex in ${name}, and is better at another value at t = ${short(time)}. These controls are stationary, but not optimal.`,
      );
    }
  });
  return {
    cost,
    costAtLowerBounds: Number.isFinite(idleCost) ? idleCost : null,
    converged,
    meshError,
    t: shown.map((r) => mesh.time(r)),
    states: columns(model.states, 0),
    controls: columns(
      laws.map(({ name }) => name),
      2 * problem.n,
    ),
    adjoints: columns(model.states, problem.n),
    switching: Object.fromEntries(switching),
    history,
    warnings,
  };
}
