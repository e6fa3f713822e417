import type { Expr } from "../algebra/trees/expr.ts";
import { abbreviationsInAll } from "../analysis/workspace/formulas.ts";
import type { Model } from "../model/model.ts";
import { Graph } from "./graph.ts";
import { functionSource, instantiate } from "./javascript.ts";

/** Writes the values of formulas to `out`. `y` and `p` are in the order of the model's states and parameters. */
export type Formulas = (t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void;

/** Compiles formulas of time and of the model's states, parameters, definitions and abbreviations. */
export function compileFormulas(model: Model, formulas: readonly Expr[], parameters = model.parameters): Formulas {
  const graph = new Graph({ ...model, parameters });
  graph.define(abbreviationsInAll(model, formulas));
  return instantiate(
    functionSource(
      graph,
      formulas.map((x) => graph.add(x)),
    ),
  );
}
