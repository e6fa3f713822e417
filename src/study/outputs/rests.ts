import type { Expr } from "../../algebra/trees/expr.ts";
import { equilibria, equilibriaAt } from "../../analysis/equilibria/points.ts";
import { restingStates } from "../../analysis/equilibria/system.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { compileFormulas } from "../../codegen/formulas.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { isTimeVarying, parameterVector } from "../../model/values.ts";
import { requireValuesIn, parameterLookUp } from "./point.ts";
import { startOf } from "../../model/time/calendar.ts";

/** An equilibrium, and the values of some formulas there. */
export interface Rest {
  readonly endemic: boolean;
  /** Null where the eigenvalues do not tell. */
  readonly stable: boolean | null;
  readonly state: readonly number[];
  readonly values: readonly number[];
}

/** A counter that one of the formulas depends on. It has no value at an equilibrium. */
function counterIn(model: Model, formulas: readonly Expr[]): string | undefined {
  const used = dependencies(model, { kind: "sum", terms: formulas });
  return model.states.find((state) => used.includes(state) && !restingStates(model).includes(state));
}

/** Finds the equilibria that have no negative state, at any parameters. Both functions may throw `Undecided`. */
export function restFinder(model: Model, formulas: readonly Expr[]): (p: Float64Array) => Rest[] {
  if (isTimeVarying(model)) throw new Undecided("the rates vary with time, so there are no equilibria");
  const counter = counterIn(model, formulas);
  if (counter) throw new Undecided(`${counter} only counts, and has no value at an equilibrium`);
  requireValuesIn(model, [...formulas, ...restingStates(model).map((x) => model.equations[model.states.indexOf(x)])]);
  const [compute, lookUp] = [compileFormulas(model, formulas), parameterLookUp(model)];
  const out = new Float64Array(formulas.length);
  return (p) =>
    equilibriaAt(model, lookUp(p)).points.map(({ state, infected, stable }) => {
      const y = Float64Array.from(model.states, (name) => state.get(name) ?? 0);
      compute(startOf(model), y, p, out);
      return { endemic: infected, stable, state: [...state.values()], values: [...out] };
    });
}

/** What is to be said of the list of equilibria at the model's own values, as that it may be incomplete. */
export function restCaveats(model: Model): string[] {
  const before = model.changes.length ? ["The equilibria are those before the first change at a given time."] : [];
  return [...(equilibria(model).value?.remarks.map(plainText) ?? []), ...before];
}

/** The equilibria that a run of the model may approach, as far as they are known. */
export function restPoints(model: Model, formulas: readonly Expr[]): Rest[] {
  if (model.changes.length || counterIn(model, formulas) || !equilibria(model).value) return [];
  return restFinder(model, formulas)(parameterVector(model));
}
