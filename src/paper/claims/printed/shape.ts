import type { Expr } from "../../../algebra/trees/expr.ts";

/** The rows and columns of a formula, as far as its tree shows them. */
export function shapeOfFormula(x: Expr): [rows: number, columns: number] {
  if (x.kind === "matrix") return [x.rows.length, x.rows[0].length];
  if (x.kind === "negation") return shapeOfFormula(x.operand);
  if (x.kind === "quotient") return shapeOfFormula(x.numerator);
  if (x.kind === "sum") return shapeOfFormula(x.terms[0]);
  if (x.kind === "call" && x.name === "inv") return shapeOfFormula(x.args[0]);
  const shapes = x.kind === "product" ? x.factors.map(shapeOfFormula).filter(([m, n]) => m * n > 1) : [];
  return shapes.length > 0 ? [shapes[0][0], shapes[shapes.length - 1][1]] : [1, 1];
}

export const isScalarFormula = (x: Expr): boolean => shapeOfFormula(x).every((size) => size === 1);
