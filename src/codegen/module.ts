import type { Model } from "../model/model.ts";
import type { Graph } from "./graph.ts";
import { JAVASCRIPT, procedureSource, withTables } from "./javascript.ts";
import { commaLines, numberCode } from "./program/print.ts";
import { defaultValues, procedureOf, type Routine } from "./routines.ts";

/** Something that a compiled module exports. */
export interface Export {
  readonly name: string;
  readonly summary: string;
  /** In TypeScript. */
  readonly type: string;
  /** A JavaScript expression. */
  readonly source: string;
}

/** The names and the values. */
export function listExports(model: Model): Export[] {
  const names = (name: "states" | "parameters", order: string): Export => ({
    name,
    summary: `The names of the ${name}, in the order of \`${order}\`.`,
    type: "readonly string[]",
    source: `[${commaLines(model[name].map((each) => JSON.stringify(each)))}]`,
  });
  const defaults = {
    name: "defaults",
    summary: "The model's own value of each parameter, and NaN where it has none. Copy it to change it.",
    type: "Float64Array",
    source: `new Float64Array([${commaLines(defaultValues(model).map((value) => numberCode(value, JAVASCRIPT)))}])`,
  };
  return [names("states", "y"), names("parameters", "p"), defaults];
}

/** A function of the state writes to `out`. A function of the parameters alone returns its result. */
export function routineExport(graph: Graph, routine: Routine): Export {
  const { name, summary, ofState, shape } = routine;
  const source = withTables(
    graph,
    routine.entries.map(({ value }) => value),
    procedureSource(procedureOf(graph, routine)),
  );
  if (!ofState)
    return { name, summary, source, type: `(p: Float64Array) => ${shape.length === 0 ? "number" : "Float64Array"}` };
  return {
    name,
    summary: `${summary} It writes ${shape.join(" by ")} values${shape.length > 1 ? ", row by row" : ""}.`,
    type: "(t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void",
    source,
  };
}
