import { add, call, div, isZero, mul, neg, num, ONE, pow, sub, ZERO, type Expr, type Relation } from "./expr.ts";
import { Rational } from "../rational.ts";
import { mapChildren } from "./walk.ts";

function choose(left: Expr, relation: Relation, right: Expr, then: Expr, otherwise: Expr): Expr {
  if (isZero(then) && isZero(otherwise)) return ZERO;
  return { kind: "if", condition: { kind: "comparison", relation, left, right }, then, otherwise };
}

function differentiateCall(name: string, args: readonly Expr[], slope: (x: Expr) => Expr): Expr {
  if (name === "pi") return ZERO;
  const [u, ...rest] = args;
  if (name === "min" || name === "max") {
    if (rest.length === 0) return slope(u);
    const others = rest.length === 1 ? rest[0] : call(name, ...rest);
    return choose(u, name === "min" ? "<=" : ">=", others, slope(u), slope(others));
  }
  const du = slope(u);
  if (isZero(du)) return ZERO;
  if (name === "exp") return mul(du, call("exp", u));
  if (name === "log") return div(du, u);
  if (name === "sqrt") return div(du, mul(num(2), call("sqrt", u)));
  if (name === "sin") return mul(du, call("cos", u));
  if (name === "cos") return neg(mul(du, call("sin", u)));
  if (name === "abs") return choose(u, ">=", ZERO, du, neg(du));
  throw new RangeError(`no derivative is known for ${name}`);
}

/**
 * The derivative of a tree, in the tree's own shape. `slopeOf` gives the derivative of each symbol, which lets a
 * caller apply the chain rule through definitions. At a switch, the derivative is that of the branch in force.
 */
export function differentiate(x: Expr, slopeOf: (name: string) => Expr): Expr {
  const slope = (y: Expr): Expr => differentiate(y, slopeOf);
  switch (x.kind) {
    case "number":
      return ZERO;
    case "symbol":
      return slopeOf(x.name);
    case "sum":
      return add(...x.terms.map(slope));
    case "negation":
      return neg(slope(x.operand));
    case "product":
      return add(...x.factors.map((factor, i) => mul(...x.factors.with(i, slope(factor)))));
    case "quotient":
      return sub(
        div(slope(x.numerator), x.denominator),
        div(mul(x.numerator, slope(x.denominator)), pow(x.denominator, 2)),
      );
    case "power": {
      const { base, exponent } = x;
      const lowered = exponent.kind === "number" ? num(exponent.value.minus(Rational.ONE)) : sub(exponent, ONE);
      return add(mul(exponent, pow(base, lowered), slope(base)), mul(x, call("log", base), slope(exponent)));
    }
    case "call":
      return differentiateCall(x.name, x.args, slope);
    case "if": {
      const [then, otherwise] = [slope(x.then), slope(x.otherwise)];
      return isZero(then) && isZero(otherwise) ? ZERO : { ...x, then, otherwise };
    }
    case "matrix":
      return mapChildren(x, slope);
  }
}
