// A generic steady state in floating point, found without solving for one.
import { spend } from "../../../algebra/budget.ts";
import { evaluate } from "../../../algebra/trees/evaluate.ts";
import type { Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { counters } from "../../../analysis/structure/flows.ts";
import { termsIn } from "../../../analysis/structure/terms.ts";
import { decompose, dot } from "../../../floating/lu.ts";
import type { Model } from "../../../model/model.ts";
import { leavesWith, randomLeaves, type Leaves, type NameMeanings } from "./sample.ts";

const MOST_ITERATIONS = 40;
const SOLVED = 1e-14;
/** A name that moves by more than e to this power is on its way to 0 or to infinity: there is no such steady state. */
const FURTHEST = 7;
const STEP = 1e-6;
/** So near to the solution the slopes are kept. A search that is not so near after `PATIENCE` steps is given up. */
const [NEAR, PATIENCE] = [0.01, 9];
/** The work of one term, in the units of the budget. */
const TERM_COST = 150;

/** For each state, the logarithm of its gains over its losses. Undefined where a state has only one of them. */
function imbalances(model: Model, states: readonly string[], leaves: Leaves): number[] | undefined {
  const known = new Map<string, number>();
  const valueOf = (name: string): number => {
    const definition = model.definitions.get(name);
    if (!known.has(name)) known.set(name, definition ? evaluate(definition, valueOf) : leaves(name));
    return known.get(name)!;
  };
  const logarithms = states.map((state) => {
    const rates = termsIn(model, state).map(({ tree, gain }) => (gain ? 1 : -1) * evaluate(tree, valueOf));
    spend(TERM_COST * rates.length);
    const gains = rates.reduce((sum, x) => sum + Math.max(x, 0), 0);
    const losses = rates.reduce((sum, x) => sum - Math.min(x, 0), 0);
    return gains === losses ? 0 : Math.log(gains / losses);
  });
  return logarithms.every(Number.isFinite) ? logarithms : undefined;
}

/** The free names that an equation comes to, through definitions and cases. */
function namesBehind(model: Model, cases: NameMeanings, equation: Expr): Set<string> {
  const names = new Set(symbolsOf(equation));
  for (const name of names) {
    const meaning = model.definitions.get(name) ?? cases.get(name);
    for (const other of meaning ? symbolsOf(meaning) : []) names.add(other);
  }
  return names;
}

/**
 * Positive values of the states and parameters at which the system rests, apart from its counters. `cases` fixes some
 * names, such as the empty states. From a random start, damped Gauss–Newton steps of least norm move the logarithms of
 * the states and of the parameters together. So no threshold has to be passed by luck, and a conserved total does no harm.
 */
export function steadyLeaves(model: Model, cases: NameMeanings, seed: number): Leaves | undefined {
  const resting = model.states.filter((state) => !counters(model).has(state));
  const names = [...model.states, ...model.parameters].filter((name) => !cases.has(name));
  const random = randomLeaves(seed);
  // A state that is 1 less the others must start positive.
  const starts = names.map((name) => random(name) * (model.states.includes(name) ? 1.5 / model.states.length : 1));
  const positions = new Map(names.map((name, k) => [name, k]));
  const leavesAt = (shifts: readonly number[]): Leaves => {
    return leavesWith(model, cases, (name) => {
      const k = positions.get(name);
      return k === undefined ? random(name) : starts[k] * Math.exp(shifts[k]);
    });
  };
  const residualAt = (shifts: readonly number[]): number[] | undefined => imbalances(model, resting, leavesAt(shifts));

  const behind = resting.map((state) => namesBehind(model, cases, model.equations[model.states.indexOf(state)]));
  const users = names.map((name) => resting.filter((_, i) => behind[i].has(name)));

  let columns: number[][] = [];
  function stepFrom(shifts: readonly number[], residual: readonly number[]): number[] {
    const slopes = (k: number): number[] => {
      const moved = imbalances(model, users[k], leavesAt(shifts.with(k, shifts[k] + STEP)));
      return resting.map((state, i) => ((moved?.[users[k].indexOf(state)] ?? residual[i]) - residual[i]) / STEP);
    };
    if (columns.length === 0 || Math.hypot(...residual) > NEAR) columns = names.map((_, k) => slopes(k));
    const rows = residual.map((_, i) => columns.map((column) => column[i]));
    spend(rows.length ** 2 * names.length);
    const damping = 1e-9 + 0.01 * dot(residual, residual);
    const gram = rows.map((a, i) => rows.map((b, j) => dot(a, b) + (i === j ? damping : 0)));
    const weights = decompose(gram).solve(residual);
    return columns.map((column) => -dot(column, weights));
  }

  let shifts = names.map(() => 0);
  let residual = residualAt(shifts);
  for (let iteration = 0; residual && iteration < MOST_ITERATIONS; iteration++) {
    const size = Math.hypot(...residual);
    if (size < SOLVED) return leavesAt(shifts);
    if (iteration >= PATIENCE && size > NEAR) return undefined;
    const [from, step] = [shifts, stepFrom(shifts, residual)];
    residual = undefined;
    for (let share = 1; !residual && share > 0.01; share /= 2) {
      shifts = from.map((x, k) => x + share * step[k]);
      const next = residualAt(shifts);
      if (next && Math.hypot(...next) < size) residual = next;
    }
    if (shifts.some((x) => Math.abs(x) > FURTHEST)) return undefined;
  }
  return undefined;
}
