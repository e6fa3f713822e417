import { attempt } from "../../algebra/budget.ts";
import { ZERO, type Expr } from "../../algebra/expr.ts";
import { mapMatrix, submatrix } from "../../algebra/matrix.ts";
import type { Model } from "../../model/model.ts";
import { diseaseFree } from "../disease-free.ts";
import { evaluatorWith, stateIndex } from "../formulas.ts";
import { infectionCycles } from "../infected.ts";
import { jacobian } from "../jacobian.ts";
import { need } from "../step.ts";
import { findRoot, type Field } from "./newton.ts";
import { conservationLaws, infectionMarkers, restingStates, type Point, type Values } from "./system.ts";

/** The equations in floating point, with each conserved total in place of one equation of its population. */
function fieldOf(model: Model, valueOf: Values): Field {
  const states = restingStates(model);
  const place = new Map(states.map((state, i) => [state, i]));
  const rows = states.map((state) => stateIndex(model).get(state)!);
  const J = submatrix(need(jacobian(model)), rows, rows);
  const markers = infectionMarkers(model).flatMap((state) => place.get(state) ?? []);
  const laws = conservationLaws(model).map((law) => {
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
      for (const { members, row } of laws) slope[row] = states.map((_, j) => -members.includes(j));
      return slope;
    },
  };
}

/** The equilibria that Newton's method finds from the disease-free state with more or less of each strain added. */
export function searchedPoints(model: Model, valueOf: Values): Point[] {
  const states = restingStates(model);
  const field = fieldOf(model, valueOf);
  const value = evaluatorWith(model, valueOf);
  const free = diseaseFree(model).value;
  const base = states.map((state) => value((free?.state ?? model.initial).get(state) ?? ZERO) || 0);
  const size = Math.max(...base) || 1;
  const markers = infectionMarkers(model);
  const strains = infectionCycles(model).value?.strains ?? [];
  const shares = states.length > 30 ? [0.01] : [0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8];

  const found: number[][] = free?.moving.length === 0 && base.every((x) => x >= 0) ? [base] : [];
  for (const present of strains.length > 1 && strains.length <= 6 ? [markers, ...strains] : [markers]) {
    for (const [share, relax] of shares.flatMap((share) => [true, false].map((relax) => [share, relax] as const))) {
      const start = states.map((state, i) =>
        markers.includes(state) && !present.includes(state) ? 0 : base[i] * (1 - share) || share * size,
      );
      const root = attempt(100e6, () => findRoot(field, start, relax));
      const isKnown = (other: number[]): boolean =>
        other.every((x, i) => Math.abs(x - root![i]) <= 1e-6 * (x + root![i]));
      if (root && !found.some(isKnown)) found.push(root);
    }
  }
  return found.map((x) => new Map(states.map((state, i) => [state, x[i]])));
}
