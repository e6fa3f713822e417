import { add, mul, pow, sym, type Expr } from "../../algebra/trees/expr.ts";

/** The polynomial with the given coefficients, lowest first, written from its highest power down. */
export function polynomialIn(variable: string, coefficients: readonly Expr[]): Expr {
  return add(...coefficients.map((coefficient, power) => mul(coefficient, pow(sym(variable), power))).reverse());
}
