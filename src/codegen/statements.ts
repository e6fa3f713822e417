import type { Expr } from "../algebra/trees/expr.ts";
import type { Graph } from "./graph.ts";
import { straightLine, type Placement } from "./program/build.ts";
import { Printer, type Syntax } from "./program/print.ts";

/** Straight-line code to stand inside other code: lines that compute shared values, and the code of each reference. */
export function statements(
  graph: Graph,
  references: readonly Expr[],
  syntax: Syntax,
  { given }: Pick<Placement, "given"> = {},
): { lines: string[]; values: string[] } {
  const { variables, values } = straightLine(graph, references, given);
  const printer = new Printer(syntax);
  return {
    lines: variables.map((variable) => printer.statement(variable)),
    values: values.map((value) => printer.value(value)),
  };
}
