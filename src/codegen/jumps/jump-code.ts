// The generated functions of a jump process. As in the solver, `t` is the time since the start.
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { abbreviationsInAll } from "../../analysis/workspace/glossary.ts";
import type { Model } from "../../model/model.ts";
import { startOf } from "../../model/time/calendar.ts";
import { isConditional, isScheduled } from "../../model/time/changes.ts";
import type { Formulas, TimedChange, TriggerCode } from "../../runtime/system.ts";
import { foldGraph, Graph, referenceTo, WITH_STATE, WITH_TIME, type GraphNode } from "../graph.ts";
import { functionSource, instantiate } from "../javascript.ts";
import type { Placement } from "../program/build.ts";
import { conditionAsNumber, scheduledSource, triggerSource } from "../time/system-parts.ts";
import { boundsOver } from "./bounds.ts";
import { directSource, type DirectLoop, type Effect } from "./direct.ts";

/** Bounds over a window of time. */
export interface WindowCode {
  /** Where `p` has the window's start. Its end is next. */
  readonly slot: number;
  /** Writes to `p` what depends on the window and not on the state. */
  readonly open: Formulas;
  readonly lowest: Formulas;
  readonly highest: Formulas;
}

export interface JumpCode {
  readonly slotCount: number;
  readonly initial: Formulas;
  readonly rates: Formulas;
  /** Writes those rates that an event alters, at the least. */
  ratesAfter(event: number): Formulas;
  /** The places of the states that each rate reads, and those that any condition does. */
  readonly reads: readonly (readonly number[])[];
  readonly conditionReads: readonly number[];
  /** Only where a rate depends on time. */
  readonly rateBounds?: WindowCode;
  /** Only for a small model with no time in its rates and no change on a condition. */
  readonly direct?: DirectLoop;
  /** The times at which a table has a row. No window may span one. */
  readonly knots: readonly number[];
  readonly changes: readonly TimedChange[];
  readonly triggers?: TriggerCode;
  /** Bounds on the conditions as 0 or 1, where one depends on time. */
  readonly truthBounds?: WindowCode;
  readonly watched: Formulas;
}

/** With more kinds of event than this, it pays to compute only the rates that an event alters. */
const MOST_INLINE_EVENTS = 40;
const MOST_INLINE_NODES = 600;
/** All the functions for single events together may have this many operands. Further events compute every rate. */
const PARTIAL_CODE_BUDGET = 300_000;

const compiled = (graph: Graph, references: readonly Expr[], placement?: Placement): Formulas =>
  instantiate(functionSource(graph, references, placement));

/** The code that bounds some references, and the number of slots that it needs from `slot` on. */
function windowCode(graph: Graph, references: readonly Expr[], slot: number): WindowCode & { slots: number } {
  const bounds = boundsOver(graph, references, graph.input("p", slot), graph.input("p", slot + 1));
  const firstSlot = slot + 2;
  const isKept = (node: GraphNode): boolean => !node.varies && !node.input;
  const kept = graph.reachable(bounds.flat(), isKept).filter(isKept);
  const slots = new Map(kept.map((node, k) => [node, { array: "p", index: firstSlot + k } as const]));
  const [lowest, highest] = [0, 1].map((end) =>
    compiled(
      graph,
      bounds.map((ends) => ends[end]),
      { given: (node) => slots.get(node) },
    ),
  );
  const open = compiled(graph, kept.map(referenceTo), { positions: kept.map((_, k) => firstSlot + k) });
  return { slot, open, lowest, highest, slots: 2 + kept.length };
}

function statesRead(graph: Graph, references: readonly Expr[]): number[][] {
  const read = foldGraph<number[]>(graph, references, (node, of) => {
    if (node.input?.array === "y") return [node.input.index];
    return [...new Set(node.operands.flatMap(of))];
  });
  return references.map((x) => (graph.varies(x) & WITH_STATE ? read(graph.nodeOf(x)!) : []));
}

/** For each event, a function that computes the rates that it alters. */
function partialRates(
  graph: Graph,
  rates: readonly Expr[],
  alteredBy: (event: number) => number[],
  all: Formulas,
): JumpCode["ratesAfter"] {
  let budget = rates.length > MOST_INLINE_EVENTS ? PARTIAL_CODE_BUDGET : 0;
  function make(event: number): Formulas {
    const positions = alteredBy(event);
    const some = positions.map((k) => rates[k]);
    budget -= graph.reachable(some).reduce((count, { operands }) => count + operands.length, 0);
    return budget > 0 ? compiled(graph, some, { positions }) : all;
  }
  const made = rates.map((_, event) => (budget > 0 ? make(event) : all));
  return (event) => made[event];
}

/** `size` is the length of the state, which may have tallies after the model's own. */
export function compileJumps(
  model: Model,
  events: readonly (Effect & { readonly rate: Expr })[],
  watched: readonly Expr[],
  size: number,
): JumpCode {
  const graph = new Graph(model, true);
  graph.define(abbreviationsInAll(model, watched));
  const added = (formulas: readonly Expr[]): Expr[] => formulas.map((x) => graph.add(x));
  const conditional = model.changes.filter(isConditional);
  const [rates, truths] = [added(events.map(({ rate }) => rate)), added(conditional.map(conditionAsNumber))];
  const [reads, all] = [statesRead(graph, rates), compiled(graph, rates)];

  let slotCount = model.parameters.length;
  function boundsOf(references: readonly Expr[]): WindowCode | undefined {
    if (!references.some((x) => graph.varies(x) & WITH_TIME)) return undefined;
    const code = windowCode(graph, references, slotCount);
    slotCount += code.slots;
    return code;
  }
  const [rateBounds, truthBounds] = [boundsOf(rates), boundsOf(truths)];

  const isSmall = rates.length <= MOST_INLINE_EVENTS && graph.reachable(rates).length <= MOST_INLINE_NODES;
  const isDirect = isSmall && rates.length > 0 && !rateBounds && conditional.length === 0;
  const alteredBy = (event: number): number[] =>
    reads.flatMap((places, k) => (events[event].places.some((i) => places.includes(i)) ? k : []));
  const knots = [...(model.tables?.values() ?? [])].flatMap(({ times }) => times.map((t) => t - startOf(model)));
  return {
    slotCount,
    initial: compiled(graph, added(model.states.map((state) => model.initial.get(state) ?? ZERO))),
    rates: all,
    ratesAfter: rateBounds ? () => all : partialRates(graph, rates, alteredBy, all),
    reads,
    conditionReads: statesRead(graph, truths).flat(),
    rateBounds,
    direct: isDirect ? instantiate(directSource(graph, rates, events, size)) : undefined,
    knots: [...new Set(knots)].sort((a, b) => a - b),
    changes: model.changes.filter(isScheduled).map((change) => instantiate(scheduledSource(model, graph, change))),
    triggers: conditional.length > 0 ? instantiate(triggerSource(model, graph, conditional, truths)) : undefined,
    truthBounds,
    watched: compiled(graph, added(watched)),
  };
}
