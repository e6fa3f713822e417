import { add, div, mul, neg, num, ONE, pow, type Expr } from "./expr.ts";
import { Rational } from "../rational.ts";
import { toText } from "./text.ts";
import { mapChildren } from "./walk.ts";

/** A number times powers of other formulas, which are keyed by their text. */
interface Monomial {
  coefficient: Rational;
  decimal: boolean;
  readonly powers: Map<string, { readonly base: Expr; exponent: number }>;
}

/** Where a factor stands in a product: lower ranks first, and equal ranks as they were written. */
export type Rank = (factor: Expr) => number;

function gather(x: Expr, exponent: number, into: Monomial, rank: Rank): void {
  if (x.kind === "number" && (exponent > 0 || !x.value.isZero()) && Math.abs(exponent) <= 4) {
    into.coefficient = into.coefficient.times(x.value.pow(exponent));
    into.decimal ||= !x.value.isInteger() && x.numeral !== undefined;
  } else if (x.kind === "negation") {
    if (exponent % 2 !== 0) into.coefficient = into.coefficient.negated();
    gather(x.operand, exponent, into, rank);
  } else if (x.kind === "product") {
    for (const factor of x.factors) gather(factor, exponent, into, rank);
  } else if (x.kind === "quotient") {
    gather(x.numerator, exponent, into, rank);
    gather(x.denominator, -exponent, into, rank);
  } else if (x.kind === "power" && x.exponent.kind === "number" && x.exponent.value.isInteger()) {
    gather(x.base, exponent * x.exponent.value.toNumber(), into, rank);
  } else {
    const base = x.kind === "sum" ? tidy(x, rank) : mapChildren(x, (child) => tidy(child, rank));
    if (x.kind === "sum" && base.kind !== "sum") return gather(base, exponent, into, rank);
    const key = toText(base);
    const known = into.powers.get(key);
    if (known) known.exponent += exponent;
    else into.powers.set(key, { base, exponent });
  }
}

/** A positive number as the decimal that it equals, where that is short. */
export function asDecimal(value: Rational): Expr | undefined {
  const nearest = value.toNumber();
  const isShort = Number.isFinite(nearest) && Rational.parse(nearest.toPrecision(10)).equals(value);
  return isShort ? num(nearest) : undefined;
}

function build({ coefficient, decimal, powers }: Monomial, rank: Rank): Expr {
  const size = coefficient.abs();
  const whole = decimal ? asDecimal(size) : undefined;
  const factors = [...powers.values()].sort((a, b) => rank(a.base) - rank(b.base));
  const side = (sign: number): Expr[] =>
    factors.filter(({ exponent }) => exponent * sign > 0).map(({ base, exponent }) => pow(base, exponent * sign));
  const term = div(
    mul(whole ?? num(size.numerator), ...side(1)),
    mul(whole ? ONE : num(size.denominator), ...side(-1)),
  );
  return coefficient.sign() < 0 ? neg(term) : term;
}

/**
 * A formula as a person would copy it out: one fraction bar a term, numbers multiplied out, equal factors joined
 * and equal terms collected. Brackets inside products stay, and so does the order of the terms.
 */
export function tidy(x: Expr, rank: Rank = () => 0): Expr {
  if (x.kind === "symbol" || x.kind === "number") return x;
  const terms = new Map<string, Monomial>();
  const collect = (y: Expr, sign: Rational): void => {
    if (y.kind === "sum") return y.terms.forEach((term) => collect(term, sign));
    if (y.kind === "negation") return collect(y.operand, sign.negated());
    const term: Monomial = { coefficient: sign, decimal: false, powers: new Map() };
    gather(y, 1, term, rank);
    const key = Array.from(term.powers, ([text, { exponent }]) => (exponent ? `[${text}]${exponent}` : ""))
      .sort()
      .join("");
    const known = terms.get(key);
    if (!known) return void terms.set(key, term);
    known.coefficient = known.coefficient.plus(term.coefficient);
    known.decimal ||= term.decimal;
  };
  collect(x, Rational.ONE);
  return add(...Array.from(terms.values(), (term) => build(term, rank)));
}
