// The quantities of optimal control.
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { optimality, type ControlLaw } from "../../analysis/control/pontryagin.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { need, Undecided } from "../../analysis/workspace/step.ts";
import { say } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { asName, mapValue, type Value } from "../value.ts";
import type { CallContext, Functions } from "./context.ts";

export const hamiltonianOf = ({ model }: CallContext): Value => exact(model, need(optimality(model)).hamiltonian);

/** The adjoints' names, which a claim may use without declaring them. */
export const adjointSymbols = (model: Model): string[] =>
  model.control ? [...(optimality(model).value?.names.values() ?? [])] : [];

/** The entry for each state in `x`. An adjoint's own name stands for its state. */
function byState(scope: CallContext, x: Expr, part: "adjoints" | "ends"): Value {
  const system = need(optimality(scope.model));
  return mapValue(scope.value(x), (f) => {
    const state = [...system.names].find((pair) => pair.includes(asName(f)))?.[0];
    if (state === undefined) throw new Undecided(say`${sym(asName(f))} is not a state`);
    return exact(scope.model, system[part].get(state)!);
  });
}

function ofControl({ model }: CallContext, x: Expr, pick: (law: ControlLaw) => Expr | undefined): Value {
  const law = need(optimality(model)).laws.find(({ name }) => x.kind === "symbol" && x.name === name);
  if (!law) throw new Undecided(say`${x} is not a control`);
  const formula = pick(law);
  if (formula) return exact(model, formula);
  const cause =
    law.kind === "linear" ? "the Hamiltonian is linear in it" : "the Hamiltonian has no known minimum in it";
  throw new Undecided(say`${x} has no formula, since ${cause}`);
}

export const CONTROL_FUNCTIONS: Functions = {
  "adjoint(states)": (scope, x) => byState(scope, x, "adjoints"),
  "adjoint_end(states)": (scope, x) => byState(scope, x, "ends"),
  "optimal(u)": (scope, x) => ofControl(scope, x, (law) => law.optimal),
  "stationary(u)": (scope, x) => ofControl(scope, x, (law) => law.stationary),
  "switching(u)": (scope, x) => ofControl(scope, x, (law) => law.slope),
};
