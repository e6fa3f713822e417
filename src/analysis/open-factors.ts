import { attempt } from "../algebra/budget.ts";
import { Frac } from "../algebra/frac.ts";
import type { Model } from "../model/model.ts";
import { provedSignIn } from "./assumptions.ts";
import { expand } from "./brackets.ts";
import { isPositiveVariable } from "./solve.ts";

/** Whether a compact `Frac` is proved never to be negative. */
export function isNonnegative(model: Model, f: Frac): boolean {
  const isPlainlyPositive =
    f.coefficient.sign() > 0 &&
    f.factors.every(
      ([p]) =>
        p.variables.every((name) => isPositiveVariable(model, name)) &&
        p.terms().every((term) => term.coefficient > 0n),
    );
  if (isPlainlyPositive) return true;
  return ["positive", "nonnegative", "zero"].includes(
    attempt(2e6, () => provedSignIn(model, expand(model, f)).sign) ?? "",
  );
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
