import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix, submatrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { steadyJacobian } from "../structure/jacobian.ts";
import { need } from "../workspace/step.ts";
import { type Field } from "./newton.ts";
import { conservationLaws, infectionMarkers, restingStates, type Values } from "./system.ts";

/** The equations in floating point, with each conserved total in place of one equation of its population. */
export function fieldOf(model: Model, valueOf: Values): Field {
  const states = restingStates(model);
  const place = new Map(states.map((state, i) => [state, i]));
  const rows = states.map((state) => stateIndex(model).get(state)!);
  const J = submatrix(need(steadyJacobian(model)), rows, rows);
  const markers = infectionMarkers(model).flatMap((state) => place.get(state) ?? []);
  const laws = conservationLaws(model, valueOf).map((law) => {
    const members = law.states.map((state) => place.get(state)!);
    return {
      members,
      row: members.find((i) => !markers.includes(i)) ?? members[0],
      total: evaluatorWith(model, valueOf)(law.total),
    };
  });
  const at = (x: readonly number[]): ((formula: Expr) => number) =>
    evaluatorWith(model, (name) => (place.has(name) ? x[place.get(name)!] : valueOf(name)));
  return {
    markers,
    constraints: new Set(laws.map((law) => law.row)),
    value(x) {
      const f = rows.map((i) => model.equations[i]).map(at(x));
      for (const { members, row, total } of laws) f[row] = members.reduce((sum, i) => sum - x[i], total);
      return f;
    },
    slope(x) {
      const value = at(x);
      const slope = mapMatrix(J, (entry) => (entry === ZERO ? 0 : value(entry)));
      for (const { members, row } of laws) slope[row] = states.map((_, j) => (members.includes(j) ? -1 : 0));
      return slope;
    },
  };
}
