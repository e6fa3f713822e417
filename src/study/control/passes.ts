// The two passes of a sweep on a fixed grid: the states forward and the adjoints backward, by classical Runge–Kutta.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { OptimalitySystem } from "../../analysis/control/pontryagin.ts";
import { compileFormulas, type Formulas } from "../../codegen/formulas.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { applySettings } from "../../model/settings.ts";
import { constantValues, initialState, parameterVector } from "../../model/values.ts";
import { requireValuesIn } from "../outputs/point.ts";
import { startOf } from "../../model/time/calendar.ts";

/** A problem in numbers. Each function reads a row that holds the states, then the adjoints, then the controls. */
export interface CompiledProblem {
  readonly n: number;
  readonly m: number;
  readonly start: number;
  readonly until: number;
  /** 1 to minimise, and −1 to maximise. */
  readonly sign: number;
  readonly initial: readonly number[];
  readonly p: Float64Array;
  /** The rates of the states, and then the integrand. */
  readonly rates: Formulas;
  readonly adjointRates: Formulas;
  /** The adjoints at the end, and then the cost at the end. */
  readonly ends: Formulas;
  /** ∂H/∂u of each control, and then ∂²H/∂u² of each. */
  readonly slopes: Formulas;
  readonly hamiltonian: Formulas;
  /** The lower bounds, and then the upper ones. */
  readonly bounds: Formulas;
}

export function compileProblem(given: Model, system: OptimalitySystem): CompiledProblem {
  const { objective, laws, names, adjoints, ends, hamiltonian } = system;
  const controls = laws.map(({ name }) => name);
  const model = applySettings(given, { set: Object.fromEntries(controls.map((name) => [name, 0])) });
  const limits = laws.flatMap(({ low = ZERO, high = ZERO }) => [low, high]);
  requireValuesIn(model, [hamiltonian, objective.terminal, objective.until, ...limits]);
  const parameters = model.parameters.filter((name) => !controls.includes(name));
  const scope = { ...model, parameters, states: [...model.states, ...names.values(), ...controls] };
  const compile = (formulas: Iterable<Expr>): Formulas => compileFormulas(scope, [...formulas]);
  const [start, until] = [startOf(model), evaluate(objective.until, constantValues(model))];
  if (!(until > start && until < Infinity)) {
    throw new InputError("the cost must end after the start", { place: model.control?.place, file: model.file });
  }
  const finiteBounds = compile([...laws.map(({ low }) => low ?? ZERO), ...laws.map(({ high }) => high ?? ZERO)]);
  return {
    n: model.states.length,
    m: laws.length,
    start,
    until,
    sign: objective.sense === "minimise" ? 1 : -1,
    initial: initialState(model),
    p: parameterVector(scope),
    rates: compile([...model.equations, objective.running]),
    adjointRates: compile(adjoints.values()),
    ends: compile([...ends.values(), objective.terminal]),
    slopes: compile([...laws.map(({ slope }) => slope), ...laws.map(({ curvature }) => curvature)]),
    hamiltonian: compile([hamiltonian]),
    bounds(t, y, p, out) {
      finiteBounds(t, y, p, out);
      laws.forEach(({ low, high }, k) => {
        if (!low) out[k] = -Infinity;
        if (!high) out[laws.length + k] = Infinity;
      });
    },
  };
}

/** The ends of a step are taken this share inside it, so that a rate which jumps there has the value of its own side. */
const INSIDE = 1e-7;

/** The unknowns at the ends and the middles of equal steps: 2·steps + 1 rows. */
export class Mesh {
  readonly rows: Float64Array[];
  readonly step: number;

  constructor(
    readonly problem: CompiledProblem,
    readonly steps: number,
  ) {
    const width = 2 * problem.n + problem.m;
    const all = new Float64Array((2 * steps + 1) * width);
    this.rows = Array.from({ length: 2 * steps + 1 }, (_, r) => all.subarray(r * width, (r + 1) * width));
    this.step = (problem.until - problem.start) / steps;
  }

  time(row: number): number {
    const { start, until } = this.problem;
    return start + ((until - start) * row) / (2 * this.steps);
  }

  /**
   * Integrates the n unknowns from column `first`, forward or backward, and gives the integral of the rates' further
   * entry. A middle row takes its values from the step's own interpolant, of third order.
   */
  private integrate(rates: Formulas, first: number, direction: 1 | -1): number {
    const { rows, problem } = this;
    const { n, p } = problem;
    const h = direction * this.step;
    const trial = new Float64Array(rows[0].length);
    const [k1, k2, k3, k4] = [1, 2, 3, 4].map(() => new Float64Array(n + 1));
    const stage = (row: number, from: Float64Array, slope: Float64Array, length: number, out: Float64Array): void => {
      const given = rows[Math.round(row)];
      for (let i = 0; i < trial.length; i++) trial[i] = given[i];
      for (let i = 0; i < n; i++) trial[first + i] = from[first + i] + length * slope[i];
      rates(this.time(row), trial, p, out);
    };
    let integral = 0;
    for (let count = 0, r = direction > 0 ? 0 : rows.length - 1; count < this.steps; count++, r += 2 * direction) {
      const [from, middle, to] = [rows[r], rows[r + direction], rows[r + 2 * direction]];
      rates(this.time(r + INSIDE * direction), from, p, k1);
      stage(r + direction, from, k1, h / 2, k2);
      stage(r + direction, from, k2, h / 2, k3);
      stage(r + (2 - INSIDE) * direction, from, k3, h, k4);
      for (let i = 0; i < n; i++) {
        to[first + i] = from[first + i] + (h * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i])) / 6;
        middle[first + i] = from[first + i] + (h * (5 * k1[i] + 4 * (k2[i] + k3[i]) - k4[i])) / 24;
      }
      integral += (h * (k1[n] + 2 * (k2[n] + k3[n]) + k4[n])) / 6;
    }
    return integral;
  }

  /** Solves for the states and the adjoints under the controls in the rows. Gives the cost, or NaN where they overflow. */
  sweep(): number {
    const { n, p, until, initial, rates, adjointRates, ends } = this.problem;
    const [first, last] = [this.rows[0], this.rows[this.rows.length - 1]];
    first.set(initial);
    const running = this.integrate(rates, 0, 1);
    const atEnd = new Float64Array(n + 1);
    ends(until, last, p, atEnd);
    last.set(atEnd.subarray(0, n), n);
    this.integrate(adjointRates, n, -1);
    const cost = running + atEnd[n];
    return [cost, ...first, ...last].every(Number.isFinite) ? cost : NaN;
  }
}
