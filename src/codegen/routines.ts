import { additiveCompoundOfTrees } from "../algebra/matrices/compound.ts";
import { isZero, num, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { needsSearch } from "../analysis/threshold/disease-free-numbers.ts";
import { diseaseFree } from "../analysis/threshold/disease-free.ts";
import { abbreviationsInAll } from "../analysis/workspace/glossary.ts";
import { nextGeneration } from "../analysis/threshold/next-generation.ts";
import { reproductionNumber } from "../analysis/threshold/reproduction-number.ts";
import type { Model } from "../model/model.ts";
import { isTimeVarying, parameterValues } from "../model/values.ts";
import { sparseJacobian, type SparseEntry } from "./derivatives.ts";
import { replaceInputs, type Graph } from "./graph.ts";
import { bodyOf } from "./program/build.ts";
import { resultSize, type Procedure, type ProcedureHead } from "./program/program.ts";
import { hasFeature } from "../model/features.ts";
import { startOf, startText } from "../model/time/calendar.ts";
import { refuseDelayedValues } from "./time/reads.ts";

/** A function of exported code as formulas, before it is put into statements. */
export interface Routine extends ProcedureHead {
  /** Those that are not zero, as references. */
  readonly entries: readonly SparseEntry[];
}

/** A result of an indexed model with so many entries is written in loops, as its author wrote it. */
const FEWEST_IN_LOOPS = 16;

export function procedureOf(graph: Graph, { entries, ...signature }: Routine, hasIndices = false): Procedure {
  const width = signature.shape[1] ?? 1;
  const values = entries.map(({ value }) => value);
  refuseDelayedValues(graph, values);
  const prefersLoops = hasIndices && entries.length >= FEWEST_IN_LOOPS;
  const positions = entries.map(({ row, column }) => row * width + column);
  return {
    ...signature,
    body: bodyOf(graph, values, { positions, prefersLoops }),
    isSparse: entries.length < resultSize(signature),
  };
}

/** The value of each parameter, and NaN where it has none. */
export function defaultValues(model: Model): number[] {
  const values = parameterValues(model);
  return model.parameters.map((name) => values.get(name) ?? NaN);
}

/** The compound has n²(n − 1)²/4 entries. */
const MOST_STATES_FOR_COMPOUND = 12;

const entriesOf = (rows: readonly (readonly Expr[])[]): SparseEntry[] =>
  rows.flatMap((values, row) => values.flatMap((value, column) => (isZero(value) ? [] : { row, column, value })));

export const vectorResult = (values: readonly Expr[]): Pick<Routine, "shape" | "entries"> => ({
  shape: [values.length],
  entries: entriesOf(values.map((value) => [value])),
});

export const numberResult = (value: Expr): Pick<Routine, "shape" | "entries"> => ({
  shape: [],
  entries: entriesOf([[value]]),
});

const matrixResult = (rows: readonly (readonly Expr[])[]): Pick<Routine, "shape" | "entries"> => ({
  shape: [rows.length, rows.length],
  entries: entriesOf(rows),
});

/** The model with a further parameter for each size that its disease-free state needs and its equations leave open. */
export function withOpenSizes(model: Model): Model {
  const introduced = diseaseFree(model).value?.introduced ?? [];
  return introduced.length === 0 ? model : { ...model, parameters: [...model.parameters, ...introduced] };
}

/** The references of derived formulas of the parameters, with time-varying rates taken at the start. */
function atStart(model: Model, graph: Graph, formulas: readonly Expr[]): Expr[] {
  graph.define(abbreviationsInAll(model, formulas));
  const references = formulas.map((x) => graph.add(x));
  return replaceInputs(graph, references, ({ array }) => (array === "t" ? num(startOf(model)) : undefined));
}

/** The initial state, the equations, their Jacobian and its compound. With a delay the equations are no function of the state. */
export function equationRoutines(model: Model, graph: Graph): Routine[] {
  const n = model.states.length;
  const equations = model.equations.map((x) => graph.add(x));
  const entries = sparseJacobian(graph, equations);
  const initial = model.states.map((name) => model.initial.get(name) ?? ZERO);
  const routines: Routine[] = [
    {
      name: "initialState",
      summary: `The state at time ${startText(model)}.`,
      ofState: false,
      ...vectorResult(atStart(model, graph, initial)),
    },
  ];
  if (hasFeature(model, "a delay")) return routines;
  routines.push(
    { name: "rhs", summary: "The derivative of each state.", ofState: true, ...vectorResult(equations) },
    { name: "jacobian", summary: "The Jacobian of rhs by the states.", ofState: true, shape: [n, n], entries },
  );
  if (n < 2 || n > MOST_STATES_FOR_COMPOUND) return routines;
  const full = equations.map(() => equations.map(() => ZERO));
  for (const { row, column, value } of entries) full[row][column] = value;
  const compound = additiveCompoundOfTrees(full, 2).map((row) => row.map((x) => graph.add(x)));
  const summary = "The second additive compound of the Jacobian. Pairs of states are in lexicographic order.";
  return [...routines, { name: "compound", summary, ofState: true, ...matrixResult(compound) }];
}

/**
 * The disease-free state and R0, as far as they can be derived, and why the rest is absent. Where R0 has no formula,
 * `matrixF` and `matrixV` stand in for it, and the language computes the spectral radius of FV⁻¹.
 * The graph is that of `withOpenSizes(model)`.
 */
export function thresholdRoutines(model: Model, graph: Graph): { routines: Routine[]; absent: string[] } {
  const free = diseaseFree(model);
  const when = isTimeVarying(model) ? `, with the rates as they are at time ${startText(model)}` : "";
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
    { name: "diseaseFree", summary: `The disease-free state${when}.`, ofState: false, ...vectorResult(state) },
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
      routines.push({ name: `matrix${letter}`, summary, ofState: false, ...matrixResult(rows) });
    }
  }
  return { routines, absent: [] };
}
