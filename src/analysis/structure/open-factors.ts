import { attempt } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { expand } from "../readable/brackets.ts";
import { memo } from "../workspace/workspace.ts";
import { isPositiveVariable } from "./solve.ts";

const PROOF_BUDGET = 1_000_000;

/** The sign of a formula whose coefficient is 1. One proof serves for all its multiples. */
const signOfUnit = memo(
  (model, unit: Frac) => attempt(PROOF_BUDGET, () => provedSignIn(model, expand(model, unit)).sign) ?? "undecided",
  (unit) => unit.factors.map(([p, n]) => `(${p})^${n}`).join(""),
);

/** Whether a compact `Frac` is proved never to be negative. */
export function isNonnegative(model: Model, f: Frac): boolean {
  const isPlainlyPositive =
    f.coefficient.sign() > 0 &&
    f.factors.every(
      ([p]) =>
        p.variables.every((name) => isPositiveVariable(model, name)) &&
        p.terms().every((term) => term.coefficient > 0n),
    );
  if (isPlainlyPositive || f.isZero()) return true;
  const wanted = f.coefficient.sign() > 0 ? ["positive", "nonnegative", "zero"] : ["negative", "nonpositive", "zero"];
  return wanted.includes(signOfUnit(model, f.over(Frac.of(f.coefficient))));
}

/** A formula with the sign of `f`, made of those of its factors whose sign `isKnown` cannot prove. It is ±1 or 0 if there are none. */
export function openFactors(model: Model, f: Frac, isKnown = (g: Frac): boolean => isNonnegative(model, g)): Frac {
  const { coefficient, factors } = attempt(2e6, () => f.factored()) ?? f;
  const signs = factors.map(([factor, exponent]) => {
    const g = Frac.fromPoly(factor);
    if (exponent % 2 === 0 || isKnown(g)) return Frac.ONE;
    return isKnown(g.negated()) ? Frac.of(-1) : g;
  });
  return Frac.product([Frac.of(coefficient.sign()), ...signs]);
}

/**
 * Conditions `… > 0` that say the same as `conditions`, given that `known` are positive, in fewer factors: one that is
 * multiplied by another keeps its sign. Undefined where they contradict each other.
 */
export function fewestFactors(conditions: readonly Frac[], known: readonly Frac[]): Frac[] | undefined {
  const withoutSquares = (f: Frac): Frac =>
    Frac.product([
      Frac.of(f.coefficient.sign()),
      ...f.factors.filter(([, n]) => n % 2 !== 0).map(([p]) => Frac.fromPoly(p)),
    ]);
  const size = (f: Frac): number => f.factors.reduce((sum, [p]) => sum + p.termCount, 0);
  const all = [...conditions];
  for (let changed = true; changed;) {
    changed = false;
    for (const i of all.keys()) {
      for (const other of [...known, ...all.toSpliced(i, 1)]) {
        const product = withoutSquares(all[i].times(other));
        if (size(product) < size(all[i])) [all[i], changed] = [product, true];
      }
    }
  }
  return all.some((f) => f.constant()?.sign() === -1) ? undefined : all.filter((f) => !f.constant());
}
