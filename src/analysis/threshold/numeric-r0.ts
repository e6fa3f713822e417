import { isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { diseaseFreeAt, needsSearch } from "./disease-free-numbers.ts";
import type { Values } from "../equilibria/system.ts";
import { evaluator, evaluatorWith } from "../workspace/evaluation.ts";
import { statesIn } from "../workspace/states.ts";
import { partial } from "../structure/jacobian.ts";
import { split } from "../structure/new-infections.ts";
import { nextGeneration } from "./next-generation.ts";
import { need } from "../workspace/step.ts";
import { radiusOfPair } from "../../floating/pair-radius.ts";
import { requireRenewalForm } from "../delays/conditions.ts";

/** F and V, and the values at which they are those of the disease-free state, given the parameters'. */
interface PairAtRest {
  readonly F: readonly Expr[][];
  readonly V: readonly Expr[][];
  readonly valuesAt: (valueOf: Values) => Values | undefined;
}

/** The disease-free state is itself found numerically where it has no formula. May throw `Undecided`. */
export function pairAtRest(model: Model): PairAtRest {
  if (!needsSearch(model)) return { ...need(nextGeneration(model)), valuesAt: (valueOf) => valueOf };
  const { infected, newInfections, transitions } = need(split(model));
  const slopes = (x: Expr): Expr[] => {
    const used = new Set(statesIn(model, x));
    return infected.map((state) => (used.has(state) ? partial(model, x, state) : ZERO));
  };
  const [F, V] = [newInfections.map(slopes), transitions.map(slopes)];
  const valuesAt = (valueOf: Values): Values | undefined => {
    const point = diseaseFreeAt(model, valueOf);
    return point && ((name) => point.get(name) ?? valueOf(name));
  };
  return { F, V, valuesAt };
}

/** The spectral radius of FV⁻¹ for matrices of formulas, at given values. */
export function radiusAt(
  model: Model,
  { F, V }: { F: readonly Expr[][]; V: readonly Expr[][] },
  valueOf: Values,
): number {
  const value = evaluatorWith(model, valueOf);
  const [f, v] = [F, V].map((m) => mapMatrix(m, (entry) => (isZero(entry) ? 0 : value(entry))));
  return radiusOfPair(f, v);
}

/** R0 as a function of the parameters' values, also where it has no formula. Throws `Undecided` where it is not defined. */
export function numericR0(model: Model): (valueOf: Values) => number {
  requireRenewalForm(model);
  const pair = pairAtRest(model);
  return (valueOf) => {
    const values = pair.valuesAt(valueOf);
    return values ? radiusAt(model, pair, values) : NaN;
  };
}

/** The same at the model's own values. NaN where one is lacking. */
export function radiusAtOwnValues(model: Model): number {
  const value = evaluator(model);
  return numericR0(model)((name) => value(sym(name)));
}
