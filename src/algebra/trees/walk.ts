import { add, div, mul, neg, pow, type Condition, type Expr } from "./expr.ts";

/** The formulas that a condition compares, in order. */
export function comparedIn(condition: Condition): Expr[] {
  if (condition.kind === "comparison") return [condition.left, condition.right];
  return condition.kind === "not" ? comparedIn(condition.operand) : condition.parts.flatMap(comparedIn);
}

/** The condition with `change` applied to each formula that it compares. */
export function mapCondition(condition: Condition, change: (x: Expr) => Expr): Condition {
  if (condition.kind === "comparison") {
    return { ...condition, left: change(condition.left), right: change(condition.right) };
  }
  if (condition.kind === "not") return { ...condition, operand: mapCondition(condition.operand, change) };
  return { ...condition, parts: condition.parts.map((part) => mapCondition(part, change)) };
}

export function children(x: Expr): readonly Expr[] {
  switch (x.kind) {
    case "number":
    case "symbol":
      return [];
    case "sum":
      return x.terms;
    case "negation":
      return [x.operand];
    case "product":
      return x.factors;
    case "quotient":
      return [x.numerator, x.denominator];
    case "power":
      return [x.base, x.exponent];
    case "call":
      return x.args;
    case "if":
      return [...comparedIn(x.condition), x.then, x.otherwise];
    case "matrix":
      return x.rows.flat();
  }
}

/** The same node with `change` applied to each child, in the order of `children`. Nothing is folded. */
export function mapChildren(x: Expr, change: (child: Expr) => Expr): Expr {
  const all = (list: readonly Expr[]): Expr[] => list.map((child) => change(child));
  switch (x.kind) {
    case "number":
    case "symbol":
      return x;
    case "sum":
      return { ...x, terms: all(x.terms) };
    case "negation":
      return { ...x, operand: change(x.operand) };
    case "product":
      return { ...x, factors: all(x.factors) };
    case "quotient":
      return { ...x, numerator: change(x.numerator), denominator: change(x.denominator) };
    case "power":
      return { ...x, base: change(x.base), exponent: change(x.exponent) };
    case "call":
      return { ...x, args: all(x.args) };
    case "if":
      return {
        ...x,
        condition: mapCondition(x.condition, change),
        then: change(x.then),
        otherwise: change(x.otherwise),
      };
    case "matrix":
      return { ...x, rows: x.rows.map(all) };
  }
}

/** The terms of a sum. Any other formula is its own only term. */
export const termsOfSum = (x: Expr): readonly Expr[] => (x.kind === "sum" ? x.terms : [x]);

/** The factors of a term that stand above its bar, without its sign. */
export function factorsAbove(term: Expr): readonly Expr[] {
  const unsigned = term.kind === "negation" ? term.operand : term;
  const above = unsigned.kind === "quotient" ? unsigned.numerator : unsigned;
  return above.kind === "product" ? above.factors : [above];
}

/** Calls `action` on every node, parents first. */
export function visit(x: Expr, action: (node: Expr) => void): void {
  action(x);
  for (const child of children(x)) visit(child, action);
}

/** The names in the formulas, in order of first appearance. */
export function symbolsOf(...formulas: Expr[]): string[] {
  const names = new Set<string>();
  for (const x of formulas) visit(x, (node) => node.kind === "symbol" && names.add(node.name));
  return [...names];
}

/** The number of names and numbers that a reader must take in. */
export function sizeOf(x: Expr): number {
  if (x.kind === "number") return x.value.isInteger() || x.numeral ? 1 : 2;
  const ownNames = x.kind === "symbol" || x.kind === "call" ? 1 : 0;
  return children(x).reduce((total, child) => total + sizeOf(child), ownNames);
}

/** Puts formulas in place of symbols, all at once, and folds the zeros and ones that result. */
export function substitute(x: Expr, replacement: (name: string) => Expr | undefined): Expr {
  if (x.kind === "symbol") return replacement(x.name) ?? x;
  const y = mapChildren(x, (child) => substitute(child, replacement));
  if (y.kind === "sum") return add(...y.terms);
  if (y.kind === "negation") return neg(y.operand);
  if (y.kind === "product") return mul(...y.factors);
  if (y.kind === "quotient") return div(y.numerator, y.denominator);
  return y.kind === "power" ? pow(y.base, y.exponent) : y;
}
