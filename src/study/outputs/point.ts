// What it takes to evaluate a formula at a model's own values.
import { TIME, type Expr } from "../../algebra/trees/expr.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { need, Undecided } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { R0_OUTPUT, RT_OUTPUT } from "../../model/studies/outputs.ts";
import { requireValues } from "../../model/values.ts";
import { startOf } from "../../model/time/calendar.ts";
import { INCREASE } from "../../model/studies/fitting.ts";

/** Refuses the model if a parameter behind the formulas has no value. */
export function requireValuesIn(model: Model, formulas: readonly Expr[]): void {
  requireValues(model, dependencies(model, { kind: "sum", terms: formulas }));
}

/** A formula of states with R0 written out, as in R0 S/N. Throws `Undecided` where R0 has no formula. */
export function withFormulaForR0(model: Model, x: Expr): Expr {
  if (x.kind === "symbol" && x.name === RT_OUTPUT)
    throw new InputError("Rt is followed only through a simulation", { file: model.file });
  if (x.kind === "call" && x.name === INCREASE)
    throw new InputError("increase(…) needs the rows of a simulation", { file: model.file });
  if (x.kind !== "symbol" || x.name !== R0_OUTPUT) return mapChildren(x, (child) => withFormulaForR0(model, child));
  const { formula } = need(reproductionNumber(model));
  if (!formula) throw new Undecided("R0 has no formula in this model, so it cannot stand beside a state");
  return formula;
}

/** Turns a vector of parameters into a look-up by name, at the start. */
export function parameterLookUp(model: Model): (p: Float64Array) => (name: string) => number {
  const places = new Map(model.parameters.map((name, i) => [name, i]));
  return (p) => (name) => (name === TIME ? startOf(model) : (p[places.get(name) ?? -1] ?? NaN));
}
