import { satisfies } from "../../algebra/trees/evaluate.ts";
import { neg, sub, type Condition, type Expr } from "../../algebra/trees/expr.ts";

/** The sign of a formula, where it is known. */
export type SignOf = (x: Expr) => number | undefined;

function decide(condition: Condition, signOf: SignOf): boolean | undefined {
  if (condition.kind === "comparison") {
    const sign = signOf(sub(condition.left, condition.right));
    return sign === undefined ? undefined : satisfies(condition.relation, sign);
  }
  if (condition.kind === "not") {
    const inner = decide(condition.operand, signOf);
    return inner === undefined ? undefined : !inner;
  }
  const parts = condition.parts.map((part) => decide(part, signOf));
  const settling = condition.kind === "or";
  if (parts.includes(settling)) return settling;
  return parts.includes(undefined) ? undefined : !settling;
}

/** The branch of an `if`, `min`, `max` or `abs` that is in force. Undefined for other formulas, and where signs do not tell. */
export function branchInForce(x: Expr, signOf: SignOf): Expr | undefined {
  if (x.kind === "if") {
    const holds = decide(x.condition, signOf);
    if (holds === undefined) return undefined;
    return holds ? x.then : x.otherwise;
  }
  if (x.kind !== "call") return undefined;
  if (x.name === "abs") {
    const sign = signOf(x.args[0]);
    if (sign === undefined) return undefined;
    return sign < 0 ? neg(x.args[0]) : x.args[0];
  }
  if (x.name !== "min" && x.name !== "max") return undefined;
  const direction = x.name === "max" ? 1 : -1;
  return x.args.find((a) => x.args.every((b) => a === b || direction * (signOf(sub(a, b)) ?? NaN) >= 0));
}
