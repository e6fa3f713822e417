import { add, call, div, isZero, mul, neg, num, ONE, pow, sub, ZERO, type Expr } from "./expr.ts";
import { Rational } from "../rational.ts";
import { mapChildren } from "./walk.ts";
import { functionNamed } from "./functions.ts";

function differentiateCall(name: string, args: readonly Expr[], slope: (x: Expr) => Expr): Expr {
  if (name === "pi") return ZERO;
  const known = functionNamed(name);
  if (!known) throw new RangeError(`no derivative is known for ${name}`);
  return known.derivative(args, slope);
}

/**
 * The derivative of a tree, in the tree's own shape. `slopeOf` gives the derivative of each symbol, which lets a
 * caller apply the chain rule through definitions. At a switch, the derivative is that of the branch in force.
 * `varying` may leave out those terms of a sum whose derivative is known to be zero.
 */
export function differentiate(
  x: Expr,
  slopeOf: (name: string) => Expr,
  varying = (terms: readonly Expr[]) => terms,
): Expr {
  const slope = (y: Expr): Expr => differentiate(y, slopeOf, varying);
  switch (x.kind) {
    case "number":
      return ZERO;
    case "symbol":
      return slopeOf(x.name);
    case "sum":
      return add(...varying(x.terms).map(slope));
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
