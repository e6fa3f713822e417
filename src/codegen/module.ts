import type { Model } from "../model/model.ts";
import type { Graph } from "./graph.ts";
import { block, functionSource, JAVASCRIPT } from "./javascript.ts";
import { defaultsOf, listed } from "./languages/language.ts";
import type { Routine } from "./routines.ts";
import { statements } from "./statements.ts";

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
    source: `[${listed(model[name].map((each) => JSON.stringify(each)))}]`,
  });
  const defaults = {
    name: "defaults",
    summary: "The model's own value of each parameter, and NaN where it has none. Copy it to change it.",
    type: "Float64Array",
    source: `new Float64Array([${listed(defaultsOf(model, JAVASCRIPT, "NaN"))}])`,
  };
  return [names("states", "y"), names("parameters", "p"), defaults];
}

/** A function of the state writes to `out`. A function of the parameters alone returns its result. */
export function routineExport(graph: Graph, { name, summary, ofState, shape, entries }: Routine): Export {
  const size = shape.reduce((a, b) => a * b, 1);
  const values = entries.map(({ value }) => value);
  const positions = entries.map(({ row, column }) => row * (shape[1] ?? 1) + column);
  if (ofState) {
    return {
      name,
      summary: `${summary} It writes ${shape.join(" by ")} values${shape.length > 1 ? ", row by row" : ""}.`,
      type: "(t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void",
      source: functionSource(graph, values, { positions, cleared: entries.length < size ? size : 0 }),
    };
  }
  const code = statements(graph, values, JAVASCRIPT);
  const result =
    shape.length === 0
      ? [`return ${code.values[0] ?? 0};`]
      : [
          `const out = new Float64Array(${size});`,
          ...code.values.map((x, k) => `out[${positions[k]}] = ${x};`),
          "return out;",
        ];
  const type = `(p: Float64Array) => ${shape.length === 0 ? "number" : "Float64Array"}`;
  return { name, summary, type, source: `(p) => ${block([...code.lines, ...result])}` };
}
