import { applyFunction, atomOf, choose, power } from "./atoms.ts";
import { call, div, mul, num, pow, sym, ZERO, type Condition, type Expr } from "./trees/expr.ts";
import { Frac } from "./frac.ts";
import { Poly, type Power } from "./polynomials/poly.ts";

type Branch = () => Frac;

function chooseBy(condition: Condition, convert: (x: Expr) => Frac, then: Branch, otherwise: Branch): Frac {
  if (condition.kind === "comparison") {
    return choose(condition.relation, convert(condition.left).minus(convert(condition.right)), then, otherwise);
  }
  if (condition.kind === "not") return chooseBy(condition.operand, convert, otherwise, then);
  const [first, ...parts] = condition.parts;
  if (parts.length === 0) return chooseBy(first, convert, then, otherwise);
  const rest = (): Frac => chooseBy({ ...condition, parts }, convert, then, otherwise);
  return condition.kind === "and" ? chooseBy(first, convert, rest, otherwise) : chooseBy(first, convert, then, rest);
}

function remembered(branch: Branch): Branch {
  let value: Frac | undefined;
  return () => {
    value ??= branch();
    return value;
  };
}

/** The rational function of a formula. `lookUp` may give the value of a symbol. Throws DivisionByZero at a pole. */
export function toFrac(x: Expr, lookUp?: (name: string) => Frac | undefined): Frac {
  const convert = (y: Expr): Frac => toFrac(y, lookUp);
  switch (x.kind) {
    case "number":
      return Frac.of(x.value);
    case "symbol":
      return lookUp?.(x.name) ?? Frac.variable(x.name);
    case "sum":
      return Frac.sum(x.terms.map(convert));
    case "negation":
      return convert(x.operand).negated();
    case "product":
      return Frac.product(x.factors.map(convert));
    case "quotient":
      return convert(x.numerator).over(convert(x.denominator));
    case "power":
      return power(convert(x.base), convert(x.exponent));
    case "call":
      return applyFunction(x.name, x.args.map(convert));
    case "if":
      return chooseBy(
        x.condition,
        convert,
        remembered(() => convert(x.then)),
        remembered(() => convert(x.otherwise)),
      );
    case "matrix":
      throw new RangeError("a matrix is not a rational function");
  }
}

/** Two sides that compare as `difference` does with zero: for 2·t − 61 they are t and 61/2. */
function sidesOf(difference: Frac): [Expr, Expr] {
  if (!difference.denominator().isOne() || difference.factors.length > 1) return [toExpr(difference), ZERO];
  const p = difference.numerator();
  const side = (sign: bigint): Expr => {
    const terms = p.terms().filter(({ coefficient }) => coefficient * sign > 0n);
    return toExpr(Frac.fromPoly(Poly.fromTerms(terms)).over(Frac.of(sign * p.leadingCoefficient())));
  };
  return [side(1n), side(-1n)];
}

function variableToExpr(variable: string): Expr {
  const atom = atomOf(variable);
  if (!atom) return sym(variable);
  const args = atom.args.map(toExpr);
  if (atom.name === "power")
    return atom.root?.degree === 2 && atom.args[1].constant() ? call("sqrt", args[0]) : pow(args[0], args[1]);
  if (!atom.relation) return call(atom.name, ...args);
  const [left, right] = sidesOf(atom.args[0]);
  return {
    kind: "if",
    condition: { kind: "comparison", relation: atom.relation, left, right },
    then: args[1],
    otherwise: args[2],
  };
}

const isExponential = (variable: string): boolean => atomOf(variable)?.name === "exp";

/** The factors of a monomial, with its exponentials, which alone may have negative exponents, joined into one. */
function monomialToExprs(powers: readonly Power[]): Expr[] {
  const factors = powers.filter(([name]) => !isExponential(name)).map(([name, e]) => pow(variableToExpr(name), e));
  if (factors.length === powers.length) return factors;
  const parts = powers.map(([name, e]) => (isExponential(name) ? atomOf(name)?.args[0].times(Frac.of(e)) : undefined));
  const exponent = Frac.sum(parts.map((part) => part ?? Frac.ZERO));
  return exponent.isZero() ? factors : [...factors, call("exp", toExpr(exponent))];
}

/** A polynomial times a monomial, multiplied out, with a positive term first. */
function sumToExpr(p: Poly, multiplier: readonly Power[]): Expr {
  const terms = p
    .terms()
    .map(({ coefficient, powers }) => mul(num(coefficient), ...monomialToExprs([...powers, ...multiplier])));
  if (terms.length < 2) return terms[0] ?? ZERO;
  if (terms[0].kind !== "negation") return { kind: "sum", terms };
  const isNegative = (x: Expr): boolean => x.kind === "negation";
  return { kind: "sum", terms: terms.filter((x) => !isNegative(x)).concat(terms.filter(isNegative)) };
}

/** The formula of a rational function, with its factors as they stand. */
export function toExpr(f: Frac): Expr {
  let top = f.coefficient.numerator;
  const monomial = f.factors.filter(([p]) => p.termCount === 1).map(([p, e]): Power => [p.variables[0], e]);
  const sums = f.factors.filter(([p]) => p.termCount > 1).map(([p, exponent]) => ({ p, exponent }));
  const turn = (sum: { p: Poly; exponent: number }): void => {
    sum.p = sum.p.negated();
    if (sum.exponent % 2 !== 0) top = -top;
  };
  // 1 - p reads better than p - 1, and a difference can take in a minus sign.
  for (const sum of sums) if (sum.p.without(sum.p.variables).constant() === -1n) turn(sum);
  const absorbs = ({ p, exponent }: (typeof sums)[number]): boolean =>
    exponent % 2 !== 0 && new Set(p.terms().map((term) => term.coefficient > 0n)).size > 1;
  const absorbing = top < 0n && (sums.findLast((sum) => sum.exponent > 0 && absorbs(sum)) ?? sums.find(absorbs));
  if (absorbing) turn(absorbing);

  const above: Expr[] = [];
  const below: Expr[] = [];
  for (const { p, exponent } of sums) {
    // Dividing a sum by its highest exponentials gives 1 + exp(-x) in place of (exp(x) + 1)/exp(x), which overflows.
    const lowered = monomial.filter(([name, e]) => isExponential(name) && e * exponent < 0 && p.degree(name) > 0);
    const multiplier = lowered.map(([name]): Power => [name, -p.degree(name)]);
    for (const [name, e] of multiplier) monomial.push([name, -e * exponent]);
    (exponent > 0 ? above : below).push(pow(sumToExpr(p, multiplier), Math.abs(exponent)));
  }
  const isAbove = ([name, e]: Power): boolean => e > 0 || isExponential(name);
  const under = monomial.filter((x) => !isAbove(x)).map(([name, e]): Power => [name, -e]);
  return div(
    mul(num(top), ...monomialToExprs(monomial.filter(isAbove)), ...above),
    mul(num(f.coefficient.denominator), ...monomialToExprs(under), ...below),
  );
}
