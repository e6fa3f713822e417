import { ZERO } from "../../algebra/trees/expr.ts";
import { submatrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { steadyJacobian } from "../structure/jacobian.ts";
import { need } from "../workspace/step.ts";
import { vectorFunction } from "../workspace/vector-function.ts";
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
  const equations = rows.map((i) => model.equations[i]);
  const valuesAt = vectorFunction(model, equations, states, valueOf);
  const entries = J.flatMap((row, i) => row.flatMap((formula, j) => (formula === ZERO ? [] : { i, j, formula })));
  const formulas = entries.map(({ formula }) => formula);
  const entriesAt = vectorFunction(model, formulas, states, valueOf);
  const zeros = Array.from(new Float64Array(states.length));
  return {
    markers,
    constraints: new Set(laws.map((law) => law.row)),
    value(x) {
      const f = valuesAt(x);
      for (const { members, row, total } of laws) f[row] = members.reduce((sum, i) => sum - x[i], total);
      return f;
    },
    slope(x) {
      const slope = states.map(() => zeros.slice());
      const values = entriesAt(x);
      for (let k = 0; k < entries.length; k++) slope[entries[k].i][entries[k].j] = values[k];
      for (const { members, row } of laws) slope[row] = states.map((_, j) => (members.includes(j) ? -1 : 0));
      return slope;
    },
  };
}
