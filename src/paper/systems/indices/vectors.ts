// The right side of an equation between vectors, such as x′ = Ax + b with A and b spelt out.
import { add, mul, neg, ONE, type Expr } from "../../../algebra/trees/expr.ts";

/** A formula of matrices as one matrix, or undefined where the shapes do not fit. A scalar stays as it is. */
export function multiplied(x: Expr): Expr | undefined {
  if (x.kind === "negation") {
    const operand = multiplied(x.operand);
    return operand && matrixProduct(neg(ONE), operand);
  }
  if (x.kind === "sum") return x.terms.map(multiplied).reduce((a, b) => a && b && matrixSum(a, b));
  if (x.kind === "product") return x.factors.map(multiplied).reduce((a, b) => a && b && matrixProduct(a, b));
  return x;
}

function matrixSum(a: Expr, b: Expr): Expr | undefined {
  if (a.kind !== "matrix" || b.kind !== "matrix") return [a.kind, b.kind].includes("matrix") ? undefined : add(a, b);
  if (a.rows.length !== b.rows.length || a.rows[0].length !== b.rows[0].length) return undefined;
  return { kind: "matrix", rows: a.rows.map((row, i) => row.map((entry, j) => add(entry, b.rows[i][j]))) };
}

function matrixProduct(a: Expr, b: Expr): Expr | undefined {
  if (a.kind !== "matrix") {
    return b.kind === "matrix" ? { kind: "matrix", rows: b.rows.map((row) => row.map((x) => mul(a, x))) } : mul(a, b);
  }
  if (b.kind !== "matrix") return matrixProduct(b, a);
  if (a.rows[0].length !== b.rows.length) return undefined;
  const entry = (row: readonly Expr[], j: number): Expr => add(...row.map((x, k) => mul(x, b.rows[k][j])));
  return { kind: "matrix", rows: a.rows.map((row) => b.rows[0].map((_, j) => entry(row, j))) };
}
