import { Rational } from "../rational.ts";

/** Offsets into the text that a formula was read from. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A formula as it is written. `Frac` is the form that decides equality. */
export type Expr = (
  | { readonly kind: "number"; readonly value: Rational; readonly numeral?: string }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "sum"; readonly terms: readonly Expr[] }
  | { readonly kind: "negation"; readonly operand: Expr }
  | { readonly kind: "product"; readonly factors: readonly Expr[] }
  | { readonly kind: "quotient"; readonly numerator: Expr; readonly denominator: Expr }
  | { readonly kind: "power"; readonly base: Expr; readonly exponent: Expr }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expr[] }
  | { readonly kind: "if"; readonly condition: Condition; readonly then: Expr; readonly otherwise: Expr }
  | { readonly kind: "matrix"; readonly rows: readonly (readonly Expr[])[] }
) & {
  readonly span?: Span;
  /** What a user wrote, where this whole formula is that with its indices and sums written out. It serves as its name. */
  readonly indexed?: Expr;
};

export type Relation = "<" | "<=" | ">" | ">=" | "==" | "!=";

export type Condition =
  | { readonly kind: "comparison"; readonly relation: Relation; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly operand: Condition };

/** The symbol for time. */
export const TIME = "t";

// The builders fold zeros, ones and signs, and flatten. They never reorder or collect.

/** A number. A negative one becomes a negation, so that a number node is never negative. */
export function num(value: Rational | bigint | number): Expr {
  if (typeof value === "bigint") return num(Rational.of(value));
  if (typeof value === "number") {
    const positive: Expr = { kind: "number", value: Rational.fromNumber(value).abs(), numeral: `${Math.abs(value)}` };
    return value < 0 ? neg(positive) : positive;
  }
  return value.sign() < 0 ? neg({ kind: "number", value: value.negated() }) : { kind: "number", value };
}

export const ZERO: Expr = { kind: "number", value: Rational.ZERO };
export const ONE: Expr = { kind: "number", value: Rational.ONE };

/** The circle's constant is a call without arguments, so that `pi` stays free as a name. */
export const PI: Expr = { kind: "call", name: "pi", args: [] };

export const sym = (name: string): Expr => ({ kind: "symbol", name });
export const call = (name: string, ...args: Expr[]): Expr => ({ kind: "call", name, args });
export const isZero = (x: Expr): boolean => x.kind === "number" && x.value.isZero();
export const isOne = (x: Expr): boolean => x.kind === "number" && x.value.isOne();

export function neg(x: Expr): Expr {
  if (isZero(x)) return x;
  return x.kind === "negation" ? x.operand : { kind: "negation", operand: x };
}

export function add(...parts: Expr[]): Expr {
  const terms = parts.filter((x) => !isZero(x)).flatMap((x) => (x.kind === "sum" ? x.terms : [x]));
  return terms.length > 1 ? { kind: "sum", terms } : (terms[0] ?? ZERO);
}

export const sub = (a: Expr, b: Expr): Expr => add(a, neg(b));

export function mul(...parts: Expr[]): Expr {
  let negative = false;
  const factors: Expr[] = [];
  for (let x of parts) {
    if (x.kind === "negation") [x, negative] = [x.operand, !negative];
    if (isZero(x)) return ZERO;
    if (x.kind === "product") factors.push(...x.factors);
    else if (!isOne(x)) factors.push(x);
  }
  const product: Expr = factors.length > 1 ? { kind: "product", factors } : (factors[0] ?? ONE);
  return negative ? neg(product) : product;
}

export function div(numerator: Expr, denominator: Expr): Expr {
  if (numerator.kind === "negation") return neg(div(numerator.operand, denominator));
  if (denominator.kind === "negation") return neg(div(numerator, denominator.operand));
  if (isOne(denominator) || (isZero(numerator) && !isZero(denominator))) return numerator;
  return { kind: "quotient", numerator, denominator };
}

export function pow(base: Expr, exponent: Expr | number): Expr {
  if (typeof exponent === "number") return pow(base, num(exponent));
  if (isZero(exponent)) return ONE;
  return isOne(exponent) ? base : { kind: "power", base, exponent };
}
