// The order of the states, and the states that a formula depends on.
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { once } from "./workspace.ts";

/** The place of each state in the order of the equations. */
export const stateIndex = once((model) => new Map(model.states.map((name, i) => [name, i])));

/** The states that each state and each definition depends on. Definitions without states are absent. */
const statesBehind = once((model) => {
  const behind = new Map<string, readonly string[]>(model.states.map((name) => [name, [name]]));
  for (const [name, formula] of model.definitions) {
    const states = [...new Set(symbolsOf(formula).flatMap((used) => behind.get(used) ?? []))];
    if (states.length > 0) behind.set(name, states);
  }
  return behind;
});

/** The states that a formula of the model's own names depends on. */
export function statesIn(model: Model, x: Expr): string[] {
  const behind = statesBehind(model);
  return [...new Set(symbolsOf(x).flatMap((name) => behind.get(name) ?? []))];
}

/** Whether a formula of the model's own names depends on any state. */
export function hasStates(model: Model, x: Expr): boolean {
  const behind = statesBehind(model);
  return symbolsOf(x).some((name) => behind.has(name));
}
