// Which claims can be decided of a model with a delay: those on R0, on equilibria and on simulations.
import type { Expr } from "../algebra/trees/expr.ts";
import { isFunctionName } from "../algebra/trees/functions.ts";
import { children } from "../algebra/trees/walk.ts";
import { Undecided } from "../analysis/workspace/step.ts";
import { hasFeature } from "../model/features.ts";
import { formulasOf } from "./language/claim.ts";
import type { Scope } from "./scope.ts";

const WITH_DELAYS = new Set(
  "@R0 pi dfe endemic initial value peak peak_time final prcc at diff elasticity limit".split(" "),
);

/** A function or a quantity in the formula that would take each delayed value for the present one. */
function blindToDelays(x: Expr): string | undefined {
  const isOurs = x.kind === "call" ? !isFunctionName(x.name) : x.kind === "symbol" && x.name.startsWith("@");
  if (isOurs && "name" in x && !WITH_DELAYS.has(x.name)) return x.name;
  return children(x).map(blindToDelays).find(Boolean);
}

/** Throws `Undecided` where the claim needs something that does not treat the model's delay. */
export function requireTreatsDelays({ model, claim, expand }: Scope): void {
  if (!hasFeature(model, "a delay")) return;
  const formulas = [claim.statement, ...(claim.given ?? [])].flatMap(formulasOf);
  const name = formulas.map((x) => blindToDelays(expand(x))).find(Boolean);
  if (name) throw new Undecided(`${name} does not treat a delay`);
}
