import { attempt } from "../../algebra/budget.ts";
import { sym, ZERO } from "../../algebra/trees/expr.ts";
import { submatrix } from "../../algebra/matrices/matrix.ts";
import { spectralAbscissa } from "../../floating/eigenvalues.ts";
import type { Model } from "../../model/model.ts";
import { diseaseFree } from "./disease-free.ts";
import { fieldOf } from "../equilibria/field.ts";
import { findRoot, type Field } from "../equilibria/newton.ts";
import { restingStates, type Values } from "../equilibria/system.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { infected } from "../structure/infected.ts";
import { isTooLarge, need } from "../workspace/step.ts";

/** Whether the disease-free state may well exist, though there is no formula for it. */
export function needsSearch(model: Model): boolean {
  const outcome = diseaseFree(model);
  const isLacking = isTooLarge(outcome) || outcome.failure?.cause === "no formula";
  return isLacking && !model.diseaseFree?.size && infected(model).value !== null;
}

/** The state at which the uninfected settle, from their initial values or from 1, with the infected kept empty. */
function settled(model: Model, valueOf: Values): Map<string, number> | undefined {
  const states = restingStates(model);
  const whole = fieldOf(model, valueOf);
  const rows = states.flatMap((state, i) => (need(infected(model)).states.includes(state) ? [] : [i]));
  const filled = (x: readonly number[]): number[] =>
    rows.reduce(
      (all, i, k) => all.fill(x[k], i, i + 1),
      states.map(() => 0),
    );
  const field: Field = {
    markers: [],
    constraints: new Set(rows.flatMap((i, k) => (whole.constraints.has(i) ? [k] : []))),
    value: (x) => submatrix([whole.value(filled(x))], [0], rows)[0],
    slope: (x) => submatrix(whole.slope(filled(x)), rows, rows),
  };
  const value = evaluatorWith(model, valueOf);
  const root = attempt(100e6, () =>
    findRoot(
      field,
      rows.map((i) => value(model.initial.get(states[i]) ?? ZERO) || 1),
      true,
    ),
  );
  if (!root || !(spectralAbscissa(field.slope(root)) < 0)) return undefined;
  const point = filled(root);
  return new Map(model.states.map((state) => [state, point[states.indexOf(state)] ?? 0]));
}

/** The disease-free state in numbers: from its formulas, or by a search where it has none. */
export function diseaseFreeAt(model: Model, valueOf: Values): Map<string, number> | undefined {
  if (needsSearch(model)) return settled(model, valueOf);
  const found = diseaseFree(model).value;
  const value = evaluatorWith(model, valueOf);
  const point = found && new Map(Array.from(found.state, ([state, x]) => [state, value(x)]));
  return point && [...point.values()].every(Number.isFinite) ? point : undefined;
}

/** The same at the model's own values. */
export const diseaseFreePoint = (model: Model): Map<string, number> | undefined =>
  diseaseFreeAt(model, (name) => numeric(model, sym(name)));
