// A printed R0 that is not the spectral radius may be another number that authors call R0.
import { toExpr } from "../../algebra/convert.ts";
import { num, pow, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { processesOf } from "../../analysis/structure/processes.ts";
import { notableInitialRt } from "../../analysis/threshold/effective-number.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { relatedNumbers } from "../../analysis/threshold/related-numbers.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { R0, say, type Message } from "../../model/message.ts";
import { ifPossible } from "../attempt.ts";
import { holds } from "../decide/decide.ts";
import type { Scope } from "../scope.ts";
import { asScalar } from "../value.ts";

/** A formula for the start often takes the few who are infected for susceptible, which changes it by up to this share. */
const START_TOLERANCE = 0.02;

function isNumberAtStart(scope: Scope, printed: Expr): boolean {
  // Recruitment fixes the disease-free state whatever the start is, which leaves no doubt about where R0 is taken.
  if (processesOf(scope.model).some(({ gain, shape }) => gain && shape === "")) return false;
  const [start, threshold] = [notableInitialRt(scope.model), valueOfR0(scope.model)];
  if (start === undefined || threshold === null || scope.specialCases.size > 0) return false;
  const value = scope.atValues(asScalar(scope.result(printed))).toNumber(() => NaN);
  const gap = Math.abs(value - start);
  return gap <= START_TOLERANCE * start && gap < Math.abs(value - threshold);
}

/** Which other number the printed side of `R0 = …` is, if any. */
export function otherNumberMeant(scope: Scope): Message | undefined {
  const { base, claim, model } = scope;
  const { statement } = claim;
  if (statement.kind !== "comparison" || statement.relation !== "==") return undefined;
  if (toText(scope.expand(statement.left)) !== "@R0") return undefined;
  const isPrinted = (left: Expr): boolean => holds(base, { ...claim, statement: { ...statement, left } });
  for (const { formula, meaning } of relatedNumbers(model)) {
    const tree = formula && ifPossible(() => toExpr(exact(model, formula)));
    if (tree && (isPrinted(tree) || isPrinted(pow(tree, num(2)))))
      return say`it is not ${R0} as episym takes it, but the number ${meaning}, which is also called ${R0}`;
  }
  if (!ifPossible(() => isNumberAtStart(scope, statement.right))) return undefined;
  return say`it is not ${R0} at the disease-free state, but its value is near the reproduction number at the initial values: if that is meant, add a line “disease-free: …”`;
}
