import type { Expr } from "../../algebra/trees/expr.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { simulator } from "../../codegen/solver/simulator.ts";
import type { Model } from "../../model/model.ts";
import { parameterVector, requireValues, simulatedParameters } from "../../model/values.ts";
import { noEquation } from "../../read/model-file/model-file.ts";
import type { Simulation, SolveOptions } from "../../runtime/public-types.ts";
import { checkedSolution } from "../../runtime/solution.ts";
import { dateAt } from "../../model/time/calendar.ts";
import type { Integrator } from "../../runtime/integrator.ts";

/**
 * Solves at the model's own values, with further columns by their headings. It stands apart from `simulate` so that
 * a command without formulas does not load the analysis of R0.
 */
export function solveModel(
  model: Model,
  columns: ReadonlyMap<string, Expr>,
  options: SolveOptions,
  compile: (model: Model, watched: readonly Expr[]) => Integrator = simulator,
): Simulation {
  if (model.states.length === 0) throw noEquation(model.file);
  const watched = [...columns.values()];
  requireValues(model, new Set([...simulatedParameters(model), ...watched.flatMap((x) => dependencies(model, x))]));
  const solution = checkedSolution(
    compile(model, watched),
    [...model.states, ...columns.keys()],
    parameterVector(model),
    options,
  );
  const { startDay } = model;
  return startDay === undefined ? solution : { ...solution, dates: solution.t.map((t) => dateAt(startDay, t)) };
}
