import { sym } from "../../algebra/trees/expr.ts";
import { assumptionsOf } from "../../analysis/workspace/assumptions.ts";
import { exact, rates } from "../../analysis/workspace/exact.ts";
import { all, sign, type Test } from "./logic.ts";
import type { Scope } from "../scope.ts";
import { testOf } from "./statement.ts";

/** All that a claim takes as given. An assumed equation is among it, and so is a definition that `where` gives a value. */
export function premisesOf(scope: Scope): Test {
  const { model, claim } = scope;
  const fixed = [...scope.specialCases].filter(([name]) => model.definitions.has(name));
  const equations = [
    ...(claim.atSteadyState ? rates(model) : []),
    ...assumptionsOf(model).conditions.flatMap(({ condition: x }) =>
      x.kind === "comparison" && x.relation === "==" ? [exact(model, x.left).minus(exact(model, x.right))] : [],
    ),
    ...fixed.map(([name, f]) => exact(model, sym(name)).minus(f)),
  ];
  return all([
    ...equations.map((f) => sign(scope.finish(f), "==")),
    ...scope.stratum.signs,
    ...(claim.given ?? []).map((x) => testOf(scope, x)),
  ]);
}
