import { add, call, mul, ONE, sub, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { assumptionsHold } from "../analysis/workspace/assumptions.ts";
import { abbreviationsInAll } from "../analysis/workspace/glossary.ts";
import { nonnegativeStates } from "../analysis/structure/positivity.ts";
import { once } from "../analysis/workspace/step.ts";
import type { Model } from "../model/model.ts";
import { parameterValues } from "../model/values.ts";
import { derivativesAlong, roundingMagnitudes, sparseJacobian } from "./derivatives.ts";
import { Graph, referenceTo, replaceInputs, rewriteGraph, WITH_STATE, type GraphNode, type Input } from "./graph.ts";
import { functionSource, objectSource } from "./javascript.ts";
import { bodyOf } from "./program/build.ts";
import type { ArraySlot } from "./program/program.ts";
import { loopStepperSource, stepperSource } from "./stepper.ts";
import { guardsOf, holdSwitches, landmarksOf, type Switch } from "./switches.ts";
import { formulasOfChange, isConditional, isScheduled } from "../model/time/changes.ts";
import { startOf } from "../model/time/calendar.ts";
import { partsOfPast } from "./time/lookups.ts";
import { delaySource, scheduledSource, triggerSource, conditionAsNumber } from "./time/system-parts.ts";

/** Whether each state is proved to stay nonnegative. Few runs ask, so the proof waits until one does. */
export const provedNonnegative = once((model): boolean[] => {
  const proved = assumptionsHold(model, parameterValues(model)) ? nonnegativeStates(model) : new Set();
  return model.states.map((name) => proved.has(name));
});

/** A stage of a step may overshoot 0, so under a root a state that cannot be negative counts as at least 0. */
export function guardRoots(model: Model, graph: Graph, references: Expr[]): Expr[] {
  const atLeastZero = ({ array, index }: Input): Expr | undefined =>
    array === "y" && provedNonnegative(model)[index] ? call("max", graph.input("y", index), ZERO) : undefined;
  const guarded = (x: Expr): Expr => (graph.varies(x) & WITH_STATE ? replaceInputs(graph, [x], atLeastZero)[0] : x);
  return rewriteGraph(graph, references, (x) => {
    if (x.kind === "call" && x.name === "sqrt") return call("sqrt", guarded(x.args[0]));
    if (x.kind !== "power" || (x.exponent.kind === "number" && x.exponent.value.isInteger())) return x;
    return { ...x, base: guarded(x.base) };
  });
}

/** The largest parts of the equations that are made of parameters alone. */
function constantsOf(graph: Graph, equations: readonly Expr[]): GraphNode[] {
  return graph.reachable(equations, (node) => !node.varies).filter((node) => !node.varies && !node.input);
}

const ofFormulas = (graph: Graph, formulas: readonly Expr[]): string =>
  functionSource(
    graph,
    formulas.map((x) => graph.add(x)),
  );

const listSource = (graph: Graph, count: number, formulas: readonly Expr[]): string =>
  objectSource({ count, evaluate: ofFormulas(graph, formulas) });

/** The derivatives by time, given that of each state. */
const ratesOf = (graph: Graph, references: readonly Expr[], slopeOf: (state: number) => Expr): Expr[] =>
  derivativesAlong(graph, references, ({ array, index }) => (array === "t" ? ONE : slopeOf(index)));

/** The rates for a function whose `y` holds the n states and then their derivatives. */
const givenRates = (graph: Graph, references: readonly Expr[], n: number): Expr[] =>
  ratesOf(graph, references, (state) => graph.input("y", n + state));

/** The places of the states or of the slots that the references read. */
const placesRead = (graph: Graph, references: readonly Expr[], array: Input["array"]): number[] =>
  graph.reachable(references).flatMap(({ input }) => (input?.array === array ? input.index : []));

/** A state whose rate is constant between jumps and flips, so that it is a formula of time: origin + rate t. */
interface Clock {
  readonly rate: Expr;
  /** Where `p` has its origin. */
  readonly slot: number;
}

/** The clocks by the index of their state. Their origins take slots from `firstSlot` on. */
function clocksOf(graph: Graph, equations: readonly Expr[], firstSlot: number): Map<number, Clock> {
  const clocks = new Map<number, Clock>();
  equations.forEach((rate, state) => {
    if (!graph.varies(rate)) clocks.set(state, { rate, slot: firstSlot + clocks.size });
  });
  return clocks;
}

/** The `LandmarkCode` of formulas whose switches are held. */
function landmarkSource(
  graph: Graph,
  held: readonly Expr[],
  clocks: Map<number, Clock>,
  ofState: readonly Switch[],
): string {
  const asTime = ({ array, index }: Input): Expr | undefined => {
    const clock = array === "y" ? clocks.get(index) : undefined;
    return clock && add(graph.input("p", clock.slot), mul(clock.rate, graph.input("t", 0)));
  };
  const { known, searched, angles } = landmarksOf(graph, clocks.size > 0 ? replaceInputs(graph, held, asTime) : held);
  const movedByState = new Set([...ofState, ...clocks.values()].map(({ slot }) => slot));
  const followState = placesRead(graph, [...known.flat(), ...searched], "p").some((slot) => movedByState.has(slot));
  return objectSource({
    known: listSource(graph, known.length, known.flat()),
    searched: listSource(graph, searched.length, searched),
    angles: listSource(graph, angles.length, angles),
    followState: `${followState}`,
  });
}

/** A state that a reference reads, now or in the past. */
function stateBehind(graph: Graph, reference: Expr): number {
  const delayed = graph.reachable([reference]).flatMap(({ operation }) => partsOfPast(operation)?.source ?? []);
  return [...placesRead(graph, [reference], "y"), ...delayed].find((i) => i < graph.scope.states.length) ?? 0;
}

/** The `StateSwitchCode`. */
function stateSwitchSource(graph: Graph, switches: readonly Switch[], equations: readonly Expr[]): string {
  const guards = switches.map(({ held }) => held);
  const alongEquations = (references: Expr[]): Expr[] => ratesOf(graph, references, (state) => equations[state]);
  const indexOfSlot = new Map(switches.map(({ slot }, k) => [slot, k]));
  // Inner switches come first, so each list is complete when it is read.
  const inner: Set<number>[] = [];
  for (const guard of guards) {
    const direct = placesRead(graph, [guard], "p").flatMap((slot) => indexOfSlot.get(slot) ?? []);
    inner.push(new Set(direct.flatMap((k) => [k, ...inner[k]])));
  }
  return objectSource({
    slots: JSON.stringify(switches.map(({ slot }) => slot)),
    states: JSON.stringify(switches.map(({ difference }) => stateBehind(graph, difference))),
    outer: JSON.stringify(switches.map((_, k) => [...inner.keys()].filter((j) => inner[j].has(k)))),
    evaluate: ofFormulas(graph, [
      ...guards,
      ...givenRates(graph, guards, equations.length),
      ...roundingMagnitudes(graph, guards),
    ]),
    accelerations: ofFormulas(graph, alongEquations(alongEquations(guards))),
  });
}

export interface SystemSource {
  /** An `OdeSystem` (runtime/system.ts) without `jacobian` and `nonnegative`, which few runs need. */
  readonly system: string;
  /** A `SparseJacobian`. */
  readonly jacobian: () => string;
  readonly hasStateSwitches: boolean;
  readonly hasTriggers: boolean;
  /** Whether both sources use a `PastReader` called `past`, which whoever runs them must declare. */
  readonly hasDelays: boolean;
}

/** The JavaScript that the solver runs on. The `watched` formulas get rows and peaks as the states do. */
export function systemSource(model: Model, watched: readonly Expr[]): SystemSource {
  const { states, parameters } = model;
  const n = states.length;
  const graph = new Graph(model, true);
  const conditional = model.changes.filter(isConditional);
  graph.define(abbreviationsInAll(model, watched));
  const written = [...model.equations, ...watched, ...conditional.map(conditionAsNumber)].map((x) => graph.add(x));
  const { held, switches } = holdSwitches(graph, written, parameters.length);
  const equations = guardRoots(model, graph, held.slice(0, n));
  const heldWatched = held.slice(n, n + watched.length);
  const ofTime = switches.filter(({ difference }) => !(graph.varies(difference) & WITH_STATE));
  const ofState = switches.filter(({ difference }) => graph.varies(difference) & WITH_STATE);

  const constants = constantsOf(graph, equations);
  const firstConstant = parameters.length + switches.length;
  const slots = new Map(constants.map((node, k) => [node, firstConstant + k]));
  const given = (node: GraphNode): ArraySlot<number> | undefined => {
    const slot = node.input?.array === "p" ? node.input.index : slots.get(node);
    return slot === undefined ? undefined : { array: "p", index: slot };
  };
  const clocks = clocksOf(graph, equations, firstConstant + constants.length);
  const origins = [...clocks].map(([state, { rate }]) =>
    graph.add(sub(graph.input("y", state), mul(rate, graph.input("t", 0)))),
  );
  const prepared = [...constants.map(referenceTo), ...origins];

  const ofChanges = (): Expr[] => model.changes.flatMap(formulasOfChange).map((x) => graph.add(x));
  const delays = model.delays && delaySource(graph, [...written, ...ofChanges()]);

  const rhs = bodyOf(graph, equations, { given });
  const inlineStep = stepperSource(graph, equations, given);
  const system = objectSource({
    states: JSON.stringify(states),
    start: startOf(model),
    parameterCount: parameters.length,
    slotCount: firstConstant + prepared.length,
    prepare: functionSource(graph, prepared, { positions: prepared.map((_, k) => firstConstant + k) }),
    initial: ofFormulas(
      graph,
      states.map((name) => model.initial.get(name) ?? ZERO),
    ),
    rhs: functionSource(graph, equations, { given }, rhs),
    rounding: functionSource(graph, roundingMagnitudes(graph, equations), { given }),
    inlineStep,
    loopStep: inlineStep ? undefined : loopStepperSource(graph, equations, rhs, given),
    changes: `[${model.changes
      .filter(isScheduled)
      .map((change) => scheduledSource(model, graph, change))
      .join(", ")}]`,
    landmarks: landmarkSource(graph, [...held, ...guardsOf(switches)], clocks, ofState),
    timeSwitches: objectSource({
      slots: JSON.stringify(ofTime.map(({ slot }) => slot)),
      isStaircase: JSON.stringify(ofTime.map(({ edges }) => edges !== undefined)),
      evaluate: ofFormulas(
        graph,
        ofTime.map(({ difference }) => difference),
      ),
    }),
    triggers:
      conditional.length > 0 ? triggerSource(model, graph, conditional, held.slice(n + watched.length)) : undefined,
    delays,
    stateSwitches: ofState.length > 0 ? stateSwitchSource(graph, ofState, equations) : undefined,
    watched: listSource(graph, watched.length, [...heldWatched, ...givenRates(graph, heldWatched, n)]),
  });

  const jacobian = (): string => {
    const entries = sparseJacobian(graph, equations);
    const values = entries.map(({ value }) => value);
    return objectSource({
      rows: JSON.stringify(entries.map(({ row }) => row)),
      columns: JSON.stringify(entries.map(({ column }) => column)),
      evaluate: functionSource(graph, values, { given }),
    });
  };
  return {
    system,
    jacobian,
    hasStateSwitches: ofState.length > 0,
    hasTriggers: conditional.length > 0,
    hasDelays: delays !== undefined,
  };
}
