import { additiveCompoundOfTrees } from "../algebra/matrices/compound.ts";
import { isZero, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { needsSearch } from "../analysis/threshold/disease-free-numbers.ts";
import { diseaseFree } from "../analysis/threshold/disease-free.ts";
import { abbreviationsInAll } from "../analysis/workspace/formulas.ts";
import { nextGeneration } from "../analysis/threshold/next-generation.ts";
import { reproductionNumber } from "../analysis/threshold/reproduction-number.ts";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { isTimeVarying } from "../model/values.ts";
import { sparseJacobian, type Entry } from "./derivatives.ts";
import { replaceInputs, type Graph } from "./graph.ts";
import { changeTargets } from "./system.ts";
import { holdSwitches, landmarksOf } from "./switches.ts";

/** A function of exported code, in no particular language. */
export interface Routine {
  /** In camel case. */
  readonly name: string;
  readonly summary: string;
  /** Whether it takes the time and the state as well as the parameters. */
  readonly ofState: boolean;
  /** No size for a number, one for a vector and two for a matrix. */
  readonly shape: readonly number[];
  /** Those that are not zero, as references. */
  readonly entries: readonly Entry[];
}

/** The compound has n²(n − 1)²/4 entries. */
const MOST_STATES_FOR_COMPOUND = 12;

const entriesOf = (rows: readonly (readonly Expr[])[]): Entry[] =>
  rows.flatMap((values, row) => values.flatMap((value, column) => (isZero(value) ? [] : { row, column, value })));

const vector = (values: readonly Expr[]): Pick<Routine, "shape" | "entries"> => ({
  shape: [values.length],
  entries: entriesOf(values.map((value) => [value])),
});

const matrix = (rows: readonly (readonly Expr[])[]): Pick<Routine, "shape" | "entries"> => ({
  shape: [rows.length, rows.length],
  entries: entriesOf(rows),
});

/** The model with a further parameter for each size that its disease-free state needs and its equations leave open. */
export function withOpenSizes(model: Model): Model {
  const introduced = diseaseFree(model).value?.introduced ?? [];
  return introduced.length === 0 ? model : { ...model, parameters: [...model.parameters, ...introduced] };
}

/** The references of derived formulas of the parameters, with time-varying rates taken at time 0. */
function atStart(model: Model, graph: Graph, formulas: readonly Expr[]): Expr[] {
  graph.define(abbreviationsInAll(model, formulas));
  const references = formulas.map((x) => graph.add(x));
  return replaceInputs(graph, references, ({ array }) => (array === "t" ? ZERO : undefined));
}

/** The initial state, the equations, their Jacobian and its compound. */
export function equationRoutines(model: Model, graph: Graph): Routine[] {
  const n = model.states.length;
  const equations = model.equations.map((x) => graph.add(x));
  const entries = sparseJacobian(graph, equations);
  const initial = model.states.map((name) => model.initial.get(name) ?? ZERO);
  const routines: Routine[] = [
    {
      name: "initialState",
      summary: "The state at time 0.",
      ofState: false,
      ...vector(atStart(model, graph, initial)),
    },
    { name: "rhs", summary: "The derivative of each state.", ofState: true, ...vector(equations) },
    { name: "jacobian", summary: "The Jacobian of rhs by the states.", ofState: true, shape: [n, n], entries },
  ];
  if (n < 2 || n > MOST_STATES_FOR_COMPOUND) return routines;
  const full = equations.map(() => equations.map(() => ZERO));
  for (const { row, column, value } of entries) full[row][column] = value;
  const compound = additiveCompoundOfTrees(full, 2).map((row) => row.map((x) => graph.add(x)));
  const summary = "The second additive compound of the Jacobian. Pairs of states are in lexicographic order.";
  return [...routines, { name: "compound", summary, ofState: true, ...matrix(compound) }];
}

/**
 * The disease-free state and R0, as far as they can be derived, and why the rest is absent. Where R0 has no formula,
 * `matrixF` and `matrixV` stand in for it, and the language computes the spectral radius of FV⁻¹.
 * The graph is that of `withOpenSizes(model)`.
 */
export function thresholdRoutines(model: Model, graph: Graph): { routines: Routine[]; absent: string[] } {
  const free = diseaseFree(model);
  const when = isTimeVarying(model) ? ", with the rates as they are at time 0" : "";
  if (!free.value) {
    const absent = needsSearch(model)
      ? "There is no function for the disease-free state or for R0: that state has no formula, and this code does not search for it. episym derive, scan and sweep give R0 as a number."
      : `There is no disease-free state and no R0 here: ${free.reason}`;
    return { routines: [], absent: [absent] };
  }
  const state = atStart(
    model,
    graph,
    model.states.map((name) => free.value.state.get(name) ?? ZERO),
  );
  const routines: Routine[] = [
    { name: "diseaseFree", summary: `The disease-free state${when}.`, ofState: false, ...vector(state) },
  ];
  const next = nextGeneration(model);
  if (!next.value) return { routines, absent: [`There is no R0 here: ${next.reason}`] };
  const formula = reproductionNumber(model).value?.formula;
  if (formula) {
    const entries = entriesOf([atStart(model, graph, [formula])]);
    routines.push({ name: "R0", summary: `The basic reproduction number${when}.`, ofState: false, shape: [], entries });
  } else {
    for (const [letter, meaning] of [
      ["F", "New infections"],
      ["V", "Transitions"],
    ] as const) {
      const rows = next.value[letter].map((row) => atStart(model, graph, row));
      const summary = `${meaning}, linearised at the disease-free state${when}.`;
      routines.push({ name: `matrix${letter}`, summary, ofState: false, ...matrix(rows) });
    }
  }
  return { routines, absent: [] };
}

/** What another language's solver needs in order to honour changes, and not to step over a switch or a pulse. */
export function timetableRoutines(model: Model, graph: Graph): Routine[] {
  const n = model.states.length;
  const equations = model.equations.map((x) => graph.add(x));
  const { switches } = holdSwitches(graph, equations, model.parameters.length);
  const { known } = landmarksOf(graph, [...equations, ...switches.map(({ difference }) => difference)]);
  const times = model.changes.map(({ time }) => graph.add(time));
  const changed = new Set(model.changes.flatMap((change) => changeTargets(model, change)));
  const moved = graph.reachable(times).find(({ input }) => input?.array === "p" && changed.has(n + input.index));
  if (moved) {
    const hint = "give the time a parameter of its own, or compile to JavaScript";
    throw new InputError(`${moved.label} is changed, and also gives the time of a change`, { file: model.file, hint });
  }

  const current = [
    ...model.states.map((_, i) => graph.input("y", i)),
    ...model.parameters.map((_, i) => graph.input("p", i)),
  ];
  model.changes.forEach((change, k) => {
    const written = [...change.assignments.values()].map((x) => graph.add(x));
    const values = replaceInputs(graph, written, ({ array, index }) =>
      array === "t" ? undefined : current[array === "y" ? index : n + index],
    );
    const condition = { kind: "comparison", relation: "==", left: graph.input("t", 0), right: times[k] } as const;
    changeTargets(model, change).forEach((target, j) => {
      current[target] = graph.add({ kind: "if", condition, then: values[j], otherwise: current[target] });
    });
  });
  const stops = [...times, ...known.flatMap(([time, period]) => (isZero(period) ? time : []))];
  if (stops.length === 0) return [];
  return [
    {
      name: "stops",
      summary: "The times at which a solver must stop and start again.",
      ofState: false,
      ...vector(stops),
    },
    {
      name: "afterStop",
      summary: "The states and then the parameters just after the stop at t.",
      ofState: true,
      ...vector(current),
    },
  ];
}
