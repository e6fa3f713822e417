import type { Expr } from "../algebra/trees/expr.ts";
import { abbreviationsInAll } from "../analysis/workspace/glossary.ts";
import type { Model } from "../model/model.ts";
import type { Formulas } from "../runtime/system.ts";
import { Graph } from "./graph.ts";
import { functionSource, instantiate } from "./javascript.ts";

export type { Formulas };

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
