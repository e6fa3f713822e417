import { atomOf } from "../../algebra/atoms.ts";
import { attempt, withOwnBudget } from "../../algebra/budget.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { triangulate, type Branch, type EquationSystem } from "../../algebra/roots/triangulate.ts";
import { children } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { bracketNamed, expand } from "../readable/brackets.ts";
import { meaningOf } from "../workspace/glossary.ts";
import { memo } from "../workspace/workspace.ts";
import { typicalValue } from "./siphons.ts";

/** A sum of positive parts can be hard to recognise once a root in one of them is written out. */
function hasPositiveParts(model: Model, x: Expr): boolean {
  if (x.kind === "symbol") return isPositiveVariable(model, x.name);
  if (x.kind === "number") return x.value.sign() > 0;
  const keepsSign = x.kind === "sum" || x.kind === "product" || x.kind === "quotient";
  return keepsSign && children(x).every((part) => hasPositiveParts(model, part));
}

/** Whether a variable of a compact `Frac` is positive under the model's assumptions. */
export const isPositiveVariable = memo((model, variable: string): boolean => {
  if (atomOf(variable)?.name === "exp") return true;
  const prove = (): boolean => provedSignIn(model, expand(model, Frac.variable(variable))).sign === "positive";
  if (withOwnBudget(1e6, () => attempt(Infinity, prove))) return true;
  const parts = meaningOf(model, variable) ?? bracketNamed(model, variable)?.shown;
  return parts !== undefined && hasPositiveParts(model, parts);
});

/** The value of a compact `Frac` at a point where no accident makes it vanish. */
export function typically(model: Model, f: Frac): number {
  return f.toNumber((name) => expand(model, Frac.variable(name)).toNumber(typicalValue));
}

/** Whether a compact `Frac` is zero once its brackets are written out. Only a sum that cancels at a point is expanded. */
export function vanishes(model: Model, f: Frac): boolean {
  const cancels = (p: Poly): boolean => {
    if (p.termCount === 1) return false;
    const values = new Map(p.variables.map((name) => [name, typically(model, Frac.variable(name))]));
    const parts = p
      .terms()
      .map(({ coefficient, powers }) =>
        powers.reduce((x, [name, n]) => x * values.get(name)! ** n, Number(coefficient)),
      );
    const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
    return !(Math.abs(parts.reduce((sum, part) => sum + part, 0)) > 1e-13 * size);
  };
  return f.isZero() || f.factors.some(([p, n]) => n > 0 && cancels(p) && expand(model, Frac.fromPoly(p)).isZero());
}

type Equations = Omit<EquationSystem, "isPositive" | "inspect">;

/** Solves compact equations with their brackets written out. */
export function solveExpanded(model: Model, system: Equations): Branch[] {
  const all = (list: readonly Frac[] = []): Frac[] => list.map((f) => expand(model, f));
  return triangulate({
    ...system,
    equations: all(system.equations),
    reserved: all(system.reserved),
    nonzero: all(system.nonzero),
    isPositive: (variable) => isPositiveVariable(model, variable),
  });
}

class HiddenZero extends Error {}

/** Solves compact equations as they are, unless their brackets turn out to hide a zero. */
export function solveCompact(model: Model, system: Equations): Branch[] {
  const inspect = (factor: Poly): void => {
    if (vanishes(model, Frac.fromPoly(factor))) throw new HiddenZero();
  };
  try {
    return triangulate({ ...system, inspect, isPositive: (variable) => isPositiveVariable(model, variable) });
  } catch (error) {
    if (error instanceof HiddenZero) return solveExpanded(model, system);
    throw error;
  }
}
