// Which tables, and whether the past, a piece of generated code reads.
import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError } from "../../model/error.ts";
import type { Graph, GraphNode } from "../graph.ts";
import { lookupNamed, partsOfPast } from "./lookups.ts";

/** The columns that the references read, each with the kinds of its lookups. What is `given` is not computed. */
export function columnsRead(
  graph: Graph,
  references: readonly Expr[],
  given?: (node: GraphNode) => unknown,
): Map<number, Set<string>> {
  const read = new Map<number, Set<string>>();
  if (graph.columns.length === 0) return read;
  const isGiven = (node: GraphNode): boolean => given?.(node) !== undefined;
  for (const node of graph.reachable(references, isGiven)) {
    const lookup = node.operation.kind === "call" && !isGiven(node) ? lookupNamed(node.operation.name) : undefined;
    if (lookup) read.set(lookup.column, (read.get(lookup.column) ?? new Set<string>()).add(lookup.kind));
  }
  return read;
}

/** Only the solver keeps a past, so any other code that needs one is refused. */
export function refuseDelayedValues(graph: Graph, references: readonly Expr[]): void {
  if (graph.forSolver || !graph.scope.delays) return;
  if (!graph.reachable(references).some(({ operation }) => partsOfPast(operation))) return;
  throw new InputError("this computation does not treat a delay", { file: graph.scope.file });
}
