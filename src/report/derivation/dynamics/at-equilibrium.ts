/** Formulas, values and headings at one equilibrium. */
import { type Expr } from "../../../algebra/trees/expr.ts";
import { mapMatrix } from "../../../algebra/matrices/matrix.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { substitute } from "../../../algebra/trees/walk.ts";
import { endemicStability, type Stability } from "../../../analysis/dynamics/stability.ts";
import type { ClosedForm } from "../../../analysis/equilibria/closed-form.ts";
import { evaluator } from "../../../analysis/workspace/evaluation.ts";
import { dependencies, meaningOf, nameFormula } from "../../../analysis/workspace/glossary.ts";
import type { Model } from "../../../model/model.ts";
import { text } from "../../tree.ts";
import type { Text } from "../../tree.ts";
import { names } from "../prose.ts";

export type EquilibriumValues = ReadonlyMap<string, number> | undefined;

/** A closed form at the given values, if it has no negative state there. */
export function valuesAt(model: Model, form: ClosedForm): EquilibriumValues {
  const value = evaluator(model);
  const point = new Map(Array.from(form.state, ([state, x]) => [state, value(x)]));
  return [...point.values()].every((x) => x >= 0) ? point : undefined;
}

/** A formula as at a closed form: its states, the names of formulas of states, and its coefficients get a star. */
export function starred(model: Model, form: ClosedForm | undefined, x: Expr): Expr {
  const [first] = form?.names ?? [];
  if (!form || !first) return x;
  const star = toText(first[1]).slice(first[0].length);
  const factors = endemicStability(model).value?.find((one) => one.form === form)?.stability.value?.factors ?? [];
  const coefficients = factors.flatMap((factor) => factor.coefficients ?? []).map(toText);
  return substitute(x, (name) => {
    if (form.state.has(name)) return form.names.get(name) ?? form.state.get(name);
    const meaning = meaningOf(model, name);
    const varies =
      meaning && (coefficients.includes(name) || dependencies(model, meaning).some((y) => form.state.has(y)));
    return varies ? nameFormula(model, name + star, starred(model, form, meaning)) : undefined;
  });
}

export function starredStability(model: Model, form: ClosedForm | undefined, found: Stability): Stability {
  const star = (x: Expr): Expr => starred(model, form, x);
  const starAll = <K extends string>(parts: Readonly<Record<K, Expr>>): Record<K, Expr> =>
    Object.fromEntries(Object.entries<Expr>(parts).map(([key, x]) => [key, star(x)])) as Record<K, Expr>;
  return {
    ...found,
    jacobian: found.jacobian && mapMatrix(found.jacobian, star),
    eigenvalues: found.eigenvalues.map((x) => ({ ...x, value: star(x.value) })),
    factors: found.factors.map((factor) => ({
      ...factor,
      coefficients: factor.coefficients && factor.coefficients.map(star),
      conditions: factor.conditions.map((x) => ({ ...x, formula: x.formula && star(x.formula) })),
      cubic: factor.cubic && starAll(factor.cubic),
    })),
  };
}

export function titleOf(form: ClosedForm | undefined, isOnly: boolean): Text {
  if (!form) return "At an equilibrium with no empty compartment";
  if (form.absent.length > 0) return text`At the equilibrium without ${names(form.absent, "or")}`;
  return isOnly ? "At the endemic equilibrium" : "At the equilibrium with all infections present";
}
