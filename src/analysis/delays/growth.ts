// The growth rate of a few cases in a model with delays.
import { sym } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { Values } from "../equilibria/system.ts";
import { diseaseFreeAt } from "../threshold/disease-free-numbers.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { need, stepWithDelays, Undecided } from "../workspace/step.ts";
import { leadingRoot, renewalRows, rowOutOfForm } from "./renewal.ts";

/** The leading root of the characteristic equation at any values. NaN where one is lacking, or the method fails. */
export function delayedGrowthAt(model: Model, valueOf: Values): number {
  need(reproductionNumber(model));
  const point = diseaseFreeAt(model, valueOf);
  if (!point) return NaN;
  const rows = renewalRows(
    model,
    evaluatorWith(model, (name) => point.get(name) ?? valueOf(name)),
  );
  return rowOutOfForm(rows) === undefined ? leadingRoot(rows) : NaN;
}

/** The same at the model's own values. */
export const delayedGrowth = stepWithDelays("the growth rate", (model): number => {
  const rate = delayedGrowthAt(model, (name) => numeric(model, sym(name)));
  if (Number.isNaN(rate)) throw new Undecided("a parameter that it needs has no value");
  return rate;
});
