import type { Condition, Expr, Relation } from "./expr.ts";
import { functionNamed } from "./functions.ts";

/** Whether `a relation b` holds, given the sign of a − b. */
export function satisfies(relation: Relation, sign: number): boolean {
  if (relation === "<") return sign < 0;
  if (relation === "<=") return sign <= 0;
  if (relation === ">") return sign > 0;
  if (relation === ">=") return sign >= 0;
  return relation === "==" ? sign === 0 : sign !== 0;
}

export function evaluateCondition(condition: Condition, valueOf: (name: string) => number): boolean {
  if (condition.kind === "comparison") {
    return satisfies(condition.relation, evaluate(condition.left, valueOf) - evaluate(condition.right, valueOf));
  }
  if (condition.kind === "not") return !evaluateCondition(condition.operand, valueOf);
  const holds = (part: Condition): boolean => evaluateCondition(part, valueOf);
  return condition.kind === "and" ? condition.parts.every(holds) : condition.parts.some(holds);
}

/** The value of a formula in floating point. NaN where it has none, as for a matrix. */
export function evaluate(x: Expr, valueOf: (name: string) => number): number {
  const value = (y: Expr): number => evaluate(y, valueOf);
  switch (x.kind) {
    case "number":
      return x.value.toNumber();
    case "symbol":
      return valueOf(x.name);
    case "sum":
      return x.terms.reduce((total, term) => total + value(term), 0);
    case "negation":
      return -value(x.operand);
    case "product":
      return x.factors.reduce((total, factor) => total * value(factor), 1);
    case "quotient":
      return value(x.numerator) / value(x.denominator);
    case "power":
      return value(x.base) ** value(x.exponent);
    case "call":
      return x.name === "pi" ? Math.PI : (functionNamed(x.name)?.value(...x.args.map(value)) ?? NaN);
    case "if":
      return value(evaluateCondition(x.condition, valueOf) ? x.then : x.otherwise);
    case "matrix":
      return NaN;
  }
}
