import type { Constraint, Domain } from "../../algebra/signs/domain.ts";
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative } from "../../algebra/signs/sign.ts";
import { visit } from "../../algebra/trees/walk.ts";
import { sym, ZERO } from "../../algebra/trees/expr.ts";
import { citePremise } from "../../analysis/workspace/premises.ts";
import { say } from "../../model/message.ts";
import { comparisonOf, provedSignIn } from "../../analysis/workspace/assumptions.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { once } from "../../analysis/workspace/step.ts";
import { formulasOf } from "../language/claim.ts";
import { isDiseaseFree } from "../functions/model.ts";
import type { Scope } from "../scope.ts";

const nonnegativeAtRest = once((model): Constraint[] =>
  [...(diseaseFree(model).value?.state ?? [])].flatMap(([state, x]) => {
    const formula = exact(model, x);
    const isProved = isNeverNegative(provedSignIn(model, formula).sign);
    if (isProved) return [];
    const premise = say`${comparisonOf(sym(state), ">=", ZERO)} at the disease-free state`;
    return [{ formula, strict: false, uses: [citePremise(model, premise)] }];
  }),
);

/** A claim on the disease-free state is made only of parameters at which that state has no negative component. */
function diseaseFreeExists(scope: Scope): Constraint[] {
  let isAbout = false;
  for (const x of formulasOf(scope.claim.statement)) {
    visit(scope.expand(x), (node) => {
      if (isDiseaseFree(node) || (node.kind === "call" && node.name === "dfe")) isAbout = true;
    });
  }
  return isAbout ? nonnegativeAtRest(scope.model) : [];
}

/** The scope's domain in the claim's special cases. A special case may lie just outside it, as p = 1 does. */
export function domainOfCases(scope: Scope): Domain {
  const constraints = [...scope.domain.constraints, ...diseaseFreeExists(scope)].flatMap((constraint) => {
    const formula = scope.finish(constraint.formula);
    return formula.symbols().length > 0 ? [{ ...constraint, formula }] : [];
  });
  const lost = [...scope.specialCases].flatMap(([name, f]) => {
    const { low } = scope.domain.intervalOf(name);
    const formula = low && !scope.model.definitions.has(name) && scope.finish(f).minus(Frac.of(low.value));
    return formula && formula.symbols().length > 0 ? [{ formula, strict: false, uses: [] }] : [];
  });
  return { intervalOf: scope.domain.intervalOf, constraints: [...lost, ...constraints] };
}

/** A name with an upper bound is solved for last, since its solution may overstep the bound. */
export const costIn =
  ({ domain }: Scope) =>
  (name: string): number =>
    domain.intervalOf(name).high ? 1 : 0;
