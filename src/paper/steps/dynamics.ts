// What the steps need to know of a system. Each part is derived when it is first asked for, and may be missing.
import { DEFAULT_BUDGET, withOwnBudget } from "../../algebra/budget.ts";
import { toExpr } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { counters, populations } from "../../analysis/structure/flows.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { exactJacobian } from "../../analysis/structure/jacobian.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { exact, rates } from "../../analysis/workspace/exact.ts";
import { once } from "../../analysis/workspace/step.ts";
import { ifPossible } from "../../check/attempt.ts";
import type { Model } from "../../model/model.ts";
import { solveFor } from "./world.ts";

const PART_BUDGET = DEFAULT_BUDGET / 10;

/** A part of what a model implies, or undefined where it cannot be had on a small budget. */
export const partOf = <T>(derive: (model: Model) => T | undefined): ((model: Model) => T | undefined) => {
  const kept = once((model) => ({ value: withOwnBudget(PART_BUDGET, () => ifPossible(() => derive(model))) }));
  return (model) => kept(model).value;
};

export const infectedStates = partOf((model) => infected(model).value?.states);
export const groupsOfStates = partOf(populations);
export const jacobianOfRates = partOf((model): Matrix | undefined => exactJacobian(model).value ?? undefined);

/** The disease-free value of each state. */
export const restWithoutInfection = partOf((model) => {
  const found = diseaseFree(model).value;
  return found ? new Map([...found.state].map(([state, x]) => [state, exact(model, x)])) : undefined;
});

export const jacobianAt = (model: Model, point: ReadonlyMap<string, Frac>): Matrix | undefined => {
  const general = jacobianOfRates(model);
  return general && mapMatrix(general, (entry) => entry.substitute(point));
};

export const derivedR0 = partOf((model): Expr | undefined => {
  const formula = reproductionNumber(model).value?.formula;
  return formula ? toExpr(exact(model, formula)) : undefined;
});

/**
 * Makes each formula vanish in turn, by solving it for one name. Parameters go first, and among them those that few of
 * the formulas have, so that the states stay free and no equilibrium has to be found.
 */
export function solvedInTurn(model: Model, formulas: readonly Frac[]): Map<string, Frac> {
  const rank = (name: string): number =>
    formulas.filter((f) => f.dependsOn(name)).length + (model.parameters.includes(name) ? 0 : formulas.length);
  const solved = new Map<string, Frac>();
  for (const f of formulas.toSorted((a, b) => a.symbols().length - b.symbols().length)) {
    const found = solveFor(f.substitute(solved), rank);
    if (!found || found[1].isZero()) continue;
    for (const [name, value] of solved) solved.set(name, value.substitute(new Map([found])));
    solved.set(...found);
  }
  return solved;
}

/** Parameters in terms of the states and the other parameters, such that the states are at rest. */
export const restWithInfection = partOf((model) => {
  const resting = rates(model).filter((_, i) => !counters(model).has(model.states[i]));
  const solved = solvedInTurn(model, resting);
  // An outbreak that burns out has no such state.
  return resting.every((rate) => rate.substitute(solved).isZero()) ? solved : undefined;
});
