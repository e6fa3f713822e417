// The parts of an `OdeSystem` for changes and delays.
import { neg, ONE, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { Change, ConditionalChange, ScheduledChange } from "../../model/time/changes.ts";
import { replaceInputs, type Graph } from "../graph.ts";
import { functionSource, objectSource } from "../javascript.ts";
import { chosen } from "../pieces/formulas.ts";
import { partsOfPast } from "./lookups.ts";

/** What a change assigns to, as places in the list of the states and then the parameters. */
export function changeTargets({ states, parameters }: Model, { assignments }: Change): number[] {
  const names = [...states, ...parameters];
  return [...assignments.keys()].map((name) => names.indexOf(name));
}

function sourceOf(graph: Graph, ...formulas: Expr[]): string {
  return functionSource(
    graph,
    formulas.map((x) => graph.add(x)),
  );
}

function assigningFields(model: Model, graph: Graph, change: Change): Record<string, string> {
  return {
    targets: JSON.stringify(changeTargets(model, change)),
    values: sourceOf(graph, ...change.assignments.values()),
  };
}

/** A `TimedChange`. */
export function scheduledSource(model: Model, graph: Graph, change: ScheduledChange): string {
  const { time, period, until } = change;
  return objectSource({
    time: sourceOf(graph, time),
    period: period && sourceOf(graph, period),
    last: until && sourceOf(graph, until),
    ...assigningFields(model, graph, change),
  });
}

/** 1 while the change's condition holds, and otherwise 0. */
export const conditionAsNumber = ({ condition }: ConditionalChange): Expr => chosen(condition, ONE, ZERO);

/** The `TriggerCode`. `held` has the truth of each condition, with its switches held. */
export function triggerSource(model: Model, graph: Graph, changes: readonly ConditionalChange[], held: Expr[]): string {
  const each = changes.map((change) =>
    objectSource({
      ...assigningFields(model, graph, change),
      wait: change.wait && sourceOf(graph, change.wait),
      priority: change.priority && sourceOf(graph, change.priority),
      countsAtStart: `${change.countsAtStart === true}`,
      readsAtTurn: `${change.readsAtTurn === true}`,
      lapses: `${change.lapses === true}`,
    }),
  );
  return objectSource({
    changes: `[${each.join(", ")}]`,
    parameters: JSON.stringify(model.parameters),
    holdAtStart: sourceOf(graph, ...changes.map(conditionAsNumber)),
    hold: functionSource(graph, held),
  });
}

/** The `DelayCode`, where any of the references reads the past. */
export function delaySource(graph: Graph, references: readonly Expr[]): string | undefined {
  const reads = graph.reachable(references).flatMap(({ operation }) => partsOfPast(operation) ?? []);
  if (reads.length === 0) return undefined;
  const times = [...new Set(reads.map(({ time }) => time))];
  const lags = replaceInputs(graph, times, ({ array }) => (array === "t" ? ZERO : undefined)).map(neg);
  return objectSource({
    reader: "past",
    sources: JSON.stringify([...new Set(reads.map(({ source }) => source))]),
    lags: objectSource({ count: lags.length, evaluate: functionSource(graph, lags) }),
  });
}
