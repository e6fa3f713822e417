import { call, ONE, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { assumptionsHold } from "../analysis/workspace/assumptions.ts";
import { abbreviationsInAll } from "../analysis/workspace/formulas.ts";
import { nonnegativeStates } from "../analysis/structure/positivity.ts";
import { once } from "../analysis/workspace/step.ts";
import type { Change, Model } from "../model/model.ts";
import { parameterValues } from "../model/values.ts";
import { derivativesAlong, roundingMagnitudes, sparseJacobian } from "./derivatives.ts";
import { Graph, reference, replaceInputs, rewrite, WITH_STATE, type GraphNode, type Input } from "./graph.ts";
import { block, functionSource } from "./javascript.ts";
import { DORMAND_PRINCE, stepperSource } from "./stepper.ts";
import { holdSwitches, landmarksOf } from "./switches.ts";

/** The source of an object, from the source of each field. */
export function objectSource(fields: Record<string, string | number | undefined>): string {
  return block(Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value},`)));
}

/** What a change assigns to, as places in the list of the states and then the parameters. */
export function changeTargets({ states, parameters }: Model, { assignments }: Change): number[] {
  const names = [...states, ...parameters];
  return [...assignments.keys()].map((name) => names.indexOf(name));
}

/** Whether each state is proved to stay nonnegative. Few runs ask, so the proof waits until one does. */
export const provedNonnegative = once((model): boolean[] => {
  const proved = assumptionsHold(model, parameterValues(model)) ? nonnegativeStates(model) : new Set();
  return model.states.map((name) => proved.has(name));
});

/** A stage of a step may overshoot 0, so under a root a state that cannot be negative counts as at least 0. */
function guardRoots(model: Model, graph: Graph, references: Expr[]): Expr[] {
  const atLeastZero = ({ array, index }: Input): Expr | undefined =>
    array === "y" && provedNonnegative(model)[index] ? call("max", graph.input("y", index), ZERO) : undefined;
  const guarded = (x: Expr): Expr => (graph.varies(x) & WITH_STATE ? replaceInputs(graph, [x], atLeastZero)[0] : x);
  return rewrite(graph, references, (x) => {
    if (x.kind === "call" && x.name === "sqrt") return call("sqrt", guarded(x.args[0]));
    if (x.kind !== "power" || (x.exponent.kind === "number" && x.exponent.value.isInteger())) return x;
    return { ...x, base: guarded(x.base) };
  });
}

/** The largest parts of the equations that are made of parameters alone. */
function constantsOf(graph: Graph, equations: readonly Expr[]): GraphNode[] {
  return graph.reachable(equations, (node) => !node.varies).filter((node) => !node.varies && !node.input);
}

/**
 * The source of the `System` that the solver runs on (numeric/runtime/types.ts), but for two fields. The Jacobian
 * comes apart and on demand, since only a stiff run needs it, and the caller adds `provedNonnegative`.
 */
export function systemSource(model: Model, watched: readonly Expr[]): { system: string; jacobian: () => string } {
  const { states, parameters } = model;
  const n = states.length;
  const graph = new Graph(model);
  graph.define(abbreviationsInAll(model, watched));
  const compiled = (formulas: readonly Expr[]): string =>
    functionSource(
      graph,
      formulas.map((x) => graph.add(x)),
    );
  const rates = (references: Expr[]): Expr[] =>
    derivativesAlong(graph, references, ({ array, index }) => (array === "t" ? ONE : graph.input("y", n + index)));

  const written = [...model.equations, ...watched].map((x) => graph.add(x));
  const { held, switches } = holdSwitches(graph, written, parameters.length);
  const equations = guardRoots(model, graph, held.slice(0, n));
  const alongEquations = (references: Expr[]): Expr[] =>
    derivativesAlong(graph, references, ({ array, index }) => (array === "t" ? ONE : equations[index]));
  const ofTime = switches.filter(({ difference }) => !(graph.varies(difference) & WITH_STATE));
  const ofState = switches.filter(({ difference }) => graph.varies(difference) & WITH_STATE);
  const guards = ofState.map((each) => each.held);
  const { known, searched } = landmarksOf(graph, [...written, ...switches.map(({ difference }) => difference)]);

  const constants = constantsOf(graph, equations);
  const firstConstant = parameters.length + switches.length;
  const slots = new Map(constants.map((node, k) => [node, firstConstant + k]));
  const given = (node: GraphNode): string | undefined => {
    const slot = node.input?.array === "p" ? node.input.index : slots.get(node);
    return slot === undefined ? undefined : `p[${slot}]`;
  };
  const firstStateIn = (x: Expr): number =>
    graph.reachable([x]).find(({ input }) => input?.array === "y")!.input!.index;
  const changes = model.changes.map((change) =>
    objectSource({
      time: compiled([change.time]),
      targets: JSON.stringify(changeTargets(model, change)),
      values: compiled([...change.assignments.values()]),
    }),
  );

  const system = objectSource({
    states: JSON.stringify(states),
    parameterCount: parameters.length,
    slotCount: firstConstant + constants.length,
    tableau: JSON.stringify(DORMAND_PRINCE),
    prepare: functionSource(graph, constants.map(reference), { positions: [...slots.values()] }),
    initial: compiled(states.map((name) => model.initial.get(name) ?? ZERO)),
    rhs: functionSource(graph, equations, { given }),
    rounding: functionSource(graph, roundingMagnitudes(graph, equations), { given }),
    inlineStep: stepperSource(graph, equations, given, DORMAND_PRINCE),
    changes: `[${changes.join(", ")}]`,
    landmarks: objectSource({ count: known.length, evaluate: compiled(known.flat()) }),
    searched: objectSource({ count: searched.length, evaluate: compiled(searched) }),
    timeSwitches: objectSource({
      slots: JSON.stringify(ofTime.map(({ slot }) => slot)),
      evaluate: compiled(ofTime.map(({ difference }) => difference)),
    }),
    stateSwitches: objectSource({
      slots: JSON.stringify(ofState.map(({ slot }) => slot)),
      states: JSON.stringify(ofState.map(({ difference }) => firstStateIn(difference))),
      evaluate: compiled([...guards, ...rates(guards), ...roundingMagnitudes(graph, guards)]),
      accelerations: compiled(alongEquations(alongEquations(guards))),
    }),
    watched: objectSource({ count: watched.length, evaluate: compiled([...held.slice(n), ...rates(held.slice(n))]) }),
  });

  const jacobian = (): string => {
    const entries = sparseJacobian(graph, equations);
    return objectSource({
      rows: JSON.stringify(entries.map(({ row }) => row)),
      columns: JSON.stringify(entries.map(({ column }) => column)),
      evaluate: functionSource(
        graph,
        entries.map(({ value }) => value),
        { given },
      ),
    });
  };
  return { system, jacobian };
}
