/** Builders for the decisions that exported solvers leave to generated code. */
import { neg, ONE, ZERO, type Condition, type Expr, type Relation } from "../../algebra/trees/expr.ts";

export const compared = (left: Expr, relation: Relation, right: Expr): Condition => ({
  kind: "comparison",
  relation,
  left,
  right,
});

export const allHold = (...parts: Condition[]): Condition => ({ kind: "and", parts });

export const chosen = (condition: Condition, then: Expr, otherwise: Expr): Expr => ({
  kind: "if",
  condition,
  then,
  otherwise,
});

/** 1, −1 or 0. */
export const signFormula = (x: Expr): Expr =>
  chosen(compared(x, ">", ZERO), ONE, chosen(compared(x, "<", ZERO), neg(ONE), ZERO));
