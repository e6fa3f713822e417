// The canonical forms of formulas, with the glossary's names written out.
import { toFrac } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { inDependencyOrder, meaningOf, nameFormula } from "./glossary.ts";
import { once, store } from "./workspace.ts";

/** The canonical form of each of the glossary's names that has been asked for. */
const exactForms = store(
  () => new Map<string, Frac>(),
  (forms) => new Map(forms),
);

/** The symbols that the steps bring in for sizes that the model does not name, by what they measure. They are positive. */
export const newSizes = store(
  () => new Map<string, string>(),
  (sizes) => new Map(sizes),
);

/** A symbol for a population's size, which is a positive number. The algebra keeps the symbol, and never meets the number. */
export function nameSize(model: Model, wanted: string, size: Expr): Expr {
  const symbol = nameFormula(model, wanted, size);
  const name = toText(symbol);
  exactForms(model).set(name, Frac.variable(name));
  newSizes(model).set(name, name);
  return symbol;
}

/** A canonical form with the numbers in place of the sizes that `nameSize` has named. */
export function withSizesWritten(model: Model, f: Frac): Frac {
  const sizes = [...newSizes(model).values()].flatMap((name) => {
    const size = meaningOf(model, name);
    return size ? [[name, toFrac(size)] as const] : [];
  });
  return sizes.length > 0 ? f.substitute(new Map(sizes)) : f;
}

/** The canonical form of a formula, with every definition and abbreviation written out but the sizes. */
export function exact(model: Model, x: Expr): Frac {
  const known = exactForms(model);
  const lookUp = (name: string): Frac | undefined => known.get(name);
  for (const name of inDependencyOrder(model, symbolsOf(x), (other) => known.has(other))) {
    known.set(name, toFrac(meaningOf(model, name)!, lookUp));
  }
  return toFrac(x, lookUp);
}

/** The derivative of each state in canonical form. */
export const rates = once((model): Frac[] => model.equations.map((equation) => exact(model, equation)));
