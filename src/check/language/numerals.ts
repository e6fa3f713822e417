import type { Expr } from "../../algebra/trees/expr.ts";

/** The numeral that a formula is, apart from its sign. Zero has none, since it has no digits to compare. */
export function numeralOf(x: Expr | undefined): string | undefined {
  if (x?.kind === "negation") return numeralOf(x.operand);
  if (x?.kind !== "number" || x.value.isZero()) return undefined;
  return x.numeral ?? (x.value.isInteger() ? `${x.value}` : undefined);
}

export const isWhole = (numeral: string): boolean => /^\d+$/.test(numeral);
