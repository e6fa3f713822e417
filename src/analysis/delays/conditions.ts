// When the equations without their delays give the equilibria, and R0, of the equations with them.
import { Frac } from "../../algebra/frac.ts";
import { toFrac } from "../../algebra/convert.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { hasFeature } from "../../model/features.ts";
import { R0, say, sayNames } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { conservedTotals } from "../dynamics/totals.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { rates } from "../workspace/exact.ts";
import { stateIndex } from "../workspace/states.ts";
import { byValues, need, Undecided } from "../workspace/step.ts";
import { renewalRows, rowOutOfForm } from "./renewal.ts";
import { split } from "../structure/new-infections.ts";
import { diseaseFreeAt } from "../threshold/disease-free-numbers.ts";

export const NOT_WITH_DELAYS =
  "Stability, bifurcations, positivity, bounds and the final size do not treat a delay, and are not derived.";

/** The value of a formula in which each delayed value is a variable of its own. */
function withDelaysApart(model: Model): (x: Expr) => Frac {
  const known = new Map<string, Frac>();
  const lookUp = (name: string): Frac | undefined => known.get(name);
  for (const [name, x] of model.definitions) if (!model.delays?.has(name)) known.set(name, toFrac(x, lookUp));
  return (x) => toFrac(x, lookUp);
}

/**
 * Throws `Undecided` where a sum of states stands still only because a delayed term equals the present one, as R does in
 * R′ = γI − γI(t − τ). What is conserved is then that sum less an integral over the past, and it is not at its start.
 */
export function requireTrueTotals(model: Model, valueOf?: (name: string) => number): void {
  if (!hasFeature(model, "a delay")) return;
  const apart = withDelaysApart(model);
  const still = model.states.filter((_, i) => rates(model)[i].isZero()).map((state) => [state]);
  for (const states of [...still, ...conservedTotals(model, valueOf).map((total) => total.states)]) {
    const sum = Frac.sum(states.map((state) => apart(model.equations[stateIndex(model).get(state)!])));
    if (!sum.symbols().some((name) => model.delays?.has(name))) continue;
    const what = states.length > 1 ? say`the sum of ${sayNames(states)}` : sayNames(states);
    throw new Undecided(say`with its delay, ${what} rests at any level, so the equilibria depend on the history`);
  }
}

/** Stands for a parameter that has no value. It is a fair proportion, and no two are the same. */
const sampleValue = (model: Model, name: string): number =>
  0.2 + 0.1 * ((model.parameters.indexOf(name) * Math.SQRT2) % 1);

/** Throws `Undecided` unless the delayed terms, at the given values, leave the next-generation method valid. */
export function requireRenewalForm(model: Model): void {
  if (!hasFeature(model, "a delay")) return;
  need(split(model));
  const state = byValues(model, (valued) => {
    const given = (name: string): number => {
      const value = numeric(valued, sym(name));
      return Number.isNaN(value) ? sampleValue(valued, name) : value;
    };
    const point = diseaseFreeAt(valued, given);
    const value = evaluatorWith(valued, (name) => point?.get(name) ?? given(name));
    return rowOutOfForm(renewalRows(valued, value)) ?? "";
  });
  if (state === "") return;
  throw new Undecided(
    say`${sym(state)} has a delayed loss that is not the outflow of those who entered it and have survived, so ${R0} need not be a threshold`,
  );
}
