import { quotientToText, readAtomKey, writeAtomKey, type Quotient } from "./atom-key.ts";
import { attempt, DEFAULT_BUDGET, spend, TooLarge, withOwnBudget } from "./budget.ts";
import { satisfies } from "./trees/evaluate.ts";
import type { Relation } from "./trees/expr.ts";
import { FUNCTION_NAMES, functionNamed, isFunctionName, type FunctionName } from "./trees/functions.ts";
import { atomOf, ATOMS, Frac, type Atom } from "./frac.ts";
import { MAX_EXPONENT } from "./polynomials/layout.ts";
import { Poly } from "./polynomials/poly.ts";
import { bitLength, integerPower, Rational } from "./rational.ts";

export { atomOf, type Atom };

const quotientOf = (f: Frac): Quotient => [f.numerator(), f.denominator()];

/** The variable that stands for a function of these arguments. Nothing is folded. */
function atomVariable(head: string, args: readonly Frac[]): Frac {
  const variable = writeAtomKey({ head, args: args.map(quotientOf) });
  spend(100 + 10 * variable.length);
  return Frac.variable(variable);
}

/** The atom that `f` is, if it is nothing else. */
function soleAtom(f: Frac): Atom | undefined {
  if (f.factors.length !== 1 || !f.coefficient.isOne()) return undefined;
  const [p, exponent] = f.factors[0];
  return exponent === 1 && p.termCount === 1 ? atomOf(p.variables[0]) : undefined;
}

/** `then` where `difference` has the relation to zero, and `otherwise` elsewhere. A branch is computed only if needed. */
export function choose(relation: Relation, difference: Frac, then: () => Frac, otherwise: () => Frac): Frac {
  const constant = difference.constant();
  if (constant) return satisfies(relation, constant.sign()) ? then() : otherwise();
  if (relation === "!=") return choose("==", difference, otherwise, then);
  if (relation === "<") return choose(">=", difference, otherwise, then);
  if (relation === "<=") return choose(">", difference, otherwise, then);
  if (difference.coefficient.sign() < 0) {
    const mirrored = relation === ">" ? "<" : "<=";
    return choose(relation === "==" ? "==" : mirrored, difference.negated(), then, otherwise);
  }
  const [a, b] = [then(), otherwise()];
  if (a.equals(b)) return a;
  return atomVariable(`if${relation}`, [difference.over(Frac.of(difference.coefficient)), a, b]);
}

function choiceAtom(relation: Relation, [test, a, b]: readonly Frac[]): Atom {
  const mapped = (where: Frac, change: (f: Frac) => Frac): Frac =>
    choose(
      relation,
      where,
      () => change(a),
      () => change(b),
    );
  return {
    name: "if",
    relation,
    args: [test, a, b],
    map: (change) => mapped(change(test), change),
    derivative: (name) => mapped(test, (f) => f.derivative(name)),
    toNumber(valueOf) {
      const value = test.toNumber(valueOf);
      return Number.isNaN(value) ? NaN : (satisfies(relation, value) ? a : b).toNumber(valueOf);
    },
  };
}

/** The derivative of a call. At a switch, it is that of the branch in force. */
function derivativeOfCall(name: string, args: readonly Frac[], symbol: string): Frac {
  if (name === "pi" || name === "floor") return Frac.ZERO;
  const [u, ...rest] = args;
  const slope = u.derivative(symbol);
  if (name === "exp") return slope.times(applyFunction("exp", [u]));
  if (name === "log") return slope.over(u);
  if (name === "sin") return slope.times(applyFunction("cos", [u]));
  if (name === "cos") return slope.times(applyFunction("sin", [u])).negated();
  const other = name === "abs" ? u.negated() : applyFunction(name, rest);
  return choose(
    name === "min" ? "<=" : ">=",
    u.minus(other),
    () => slope,
    () => other.derivative(symbol),
  );
}

/** An exponent with a longer numerator or denominator than this stays whole, and does not become a high power. */
const LARGEST_MULTIPLE = 24n;

/** Where an exponent is u/n, the power is an n-th root, of the value that `whole` gives for u. */
function rootFor(exponent: Frac, whole: (u: Frac) => Frac): Atom["root"] {
  const { numerator, denominator } = exponent.coefficient;
  if (numerator !== 1n || denominator === 1n || denominator > LARGEST_MULTIPLE) return undefined;
  return { degree: Number(denominator), value: whole(exponent.times(Frac.of(denominator))) };
}

function callAtom(name: string, args: readonly Frac[]): Atom {
  return {
    name,
    args,
    root: name === "exp" ? rootFor(args[0], exponential) : undefined,
    map: (change) => applyFunction(name, args.map(change)),
    derivative: (symbol) => derivativeOfCall(name, args, symbol),
    toNumber: (valueOf) => functionNamed(name)?.value(...args.map((f) => f.toNumber(valueOf))) ?? Math.PI,
  };
}

const powerVariable = (base: Frac, exponent: Frac): Frac => atomVariable("power", [base, exponent]);

function powerAtom([base, exponent]: readonly Frac[]): Atom {
  return {
    name: "power",
    args: [base, exponent],
    root: rootFor(exponent, (u) => (u.constant() ? base : powerVariable(base, u))),
    map: (change) => power(change(base), change(exponent)),
    derivative(name) {
      const self = powerVariable(base, exponent);
      const byBase = exponent.times(base.derivative(name)).over(base);
      if (!exponent.dependsOn(name)) return self.times(byBase);
      return self.times(byBase.plus(exponent.derivative(name).times(applyFunction("log", [base]))));
    },
    toNumber: (valueOf) => base.toNumber(valueOf) ** exponent.toNumber(valueOf),
  };
}

const FACTORING_BUDGET = 2_000_000;

function argumentOf([above, below]: Quotient): Frac {
  const f = Frac.fromPoly(above).over(Frac.fromPoly(below));
  return attempt(FACTORING_BUDGET, () => f.factored()) ?? f;
}

/** The atom of a key. It has a budget of its own, as a caller pays the same whether or not the atom is remembered. */
function buildAtom(key: string): Atom {
  return withOwnBudget(5 * DEFAULT_BUDGET, () => {
    const { head, args: quotients } = readAtomKey(key);
    const args = quotients.map(argumentOf);
    if (head === "power") return powerAtom(args);
    return head.startsWith("if") ? choiceAtom(head.slice("if".length) as Relation, args) : callAtom(head, args);
  });
}

ATOMS.define([...FUNCTION_NAMES, "pi", "power", "if>", "if>=", "if=="], buildAtom);

/**
 * b^exponent as a product with one atom for each term of the exponent, so that b^(u + v) = b^u·b^v and b^(−u) = 1/b^u
 * hold by construction. `atomFor` makes b^u, and `constantPower` makes the power for a constant term.
 */
function splitExponent(exponent: Frac, atomFor: (u: Frac) => Frac, constantPower?: (c: Rational) => Frac): Frac {
  const denominator = Frac.fromPoly(exponent.denominator());
  const parts = exponent
    .numerator()
    .terms()
    .map((term) => {
      const part = Frac.fromPoly(Poly.fromTerms([term])).over(denominator);
      const c = part.coefficient;
      if (constantPower && part.constant()) return constantPower(c);
      const unit = part.over(Frac.of(c));
      if (c.abs().numerator > LARGEST_MULTIPLE || c.denominator > LARGEST_MULTIPLE) {
        return atomFor(unit.times(Frac.of(c.abs()))).pow(c.sign());
      }
      return atomFor(unit.over(Frac.of(c.denominator))).pow(Number(c.numerator));
    });
  return Frac.product(parts);
}

/** The n-th root of a positive integer, rounded down, by Newton's method. */
function integerRoot(x: bigint, n: number): bigint {
  if (bitLength(x) <= n) return 1n;
  for (let root = 1n << BigInt(Math.ceil(bitLength(x) / n)); ;) {
    const next = (BigInt(n - 1) * root + x / integerPower(root, n - 1)) / BigInt(n);
    if (next >= root) return root;
    root = next;
  }
}

const rootAtom = (value: Frac, degree: number): Frac => powerVariable(value, Frac.of(Rational.of(1, degree)));

/** The n-th root of a positive integer, with the n-th powers that are easy to find taken out. */
function rootOfInteger(x: bigint, n: number): Frac {
  let outside = 1n;
  for (let d = 2n; d < 100n && n < bitLength(x); d++) {
    for (const step = integerPower(d, n); x % step === 0n; x /= step) outside *= d;
  }
  const root = integerRoot(x, n);
  return Frac.of(outside).times(integerPower(root, n) === x ? Frac.of(root) : rootAtom(Frac.of(x), n));
}

function rationalPower(base: Frac, exponent: Rational): Frac {
  if (exponent.isInteger()) return base.pow(Number(exponent.numerator));
  if (base.isZero()) return base.pow(exponent.sign());
  if (exponent.denominator > LARGEST_MULTIPLE) {
    const whole = exponent.numerator / exponent.denominator;
    const rest = powerVariable(base, Frac.of(exponent.minus(Rational.of(whole)).abs()));
    return base.pow(Number(whole)).times(rest.pow(exponent.sign()));
  }
  if (exponent.abs().numerator > MAX_EXPONENT) throw new TooLarge("an exponent is too large");
  const n = Number(exponent.denominator);
  const size = base.coefficient.abs();
  const ofSize = rootOfInteger(size.numerator, n).over(rootOfInteger(size.denominator, n));
  const unit = base.over(Frac.of(size));
  // A number leaves the root only where it comes out whole, so that sqrt(2*x) stays as it is written.
  if (unit.constant()?.isOne()) return ofSize.pow(Number(exponent.numerator));
  const root = ofSize.constant() ? ofSize.times(rootAtom(unit, n)) : rootAtom(base, n);
  return root.pow(Number(exponent.numerator));
}

/** Any power. Zero to a symbolic power is zero, as it is wherever that power is positive. */
export function power(base: Frac, exponent: Frac): Frac {
  if (base.constant()?.isOne()) return base;
  const constant = exponent.constant();
  if (constant?.isInteger()) return rationalPower(base, constant);
  const inner = soleAtom(base);
  if (inner?.name === "exp") return applyFunction("exp", [inner.args[0].times(exponent)]);
  if (constant) return rationalPower(base, constant);
  if (base.isZero()) {
    const terms = exponent.numerator().terms();
    const mayBeNegative = terms.some((term) => term.coefficient < 0n);
    return base.pow(mayBeNegative ? -1 : 1);
  }
  return splitExponent(
    exponent,
    (u) => powerVariable(base, u),
    (c) => rationalPower(base, c),
  );
}

function exponential(u: Frac): Frac {
  return splitExponent(u, (part) => {
    const inner = soleAtom(part);
    return inner?.name === "log" ? inner.args[0] : atomVariable("exp", [part]);
  });
}

function logarithm(u: Frac): Frac {
  const atoms = u.factors.map(([p]) => (p.termCount === 1 ? atomOf(p.variables[0]) : undefined));
  if (!u.coefficient.isOne() || atoms.some((atom) => atom?.name !== "exp")) return atomVariable("log", [u]);
  return Frac.sum(atoms.map((atom, i) => (atom?.args[0] ?? Frac.ZERO).times(Frac.of(u.factors[i][1]))));
}

/** The sine or cosine, which folds at the multiples of π/2. */
function circular(name: "sin" | "cos", u: Frac): Frac {
  const quarters = u.times(Frac.of(2)).over(atomVariable("pi", [])).constant();
  const atQuarters = name === "sin" ? [0, 1, 0, -1] : [1, 0, -1, 0];
  if (quarters?.isInteger()) return Frac.of(atQuarters[Number(quarters.numerator & 3n)]);
  if (u.coefficient.sign() > 0) return atomVariable(name, [u]);
  return name === "sin" ? atomVariable(name, [u.negated()]).negated() : atomVariable(name, [u.negated()]);
}

/** The least or greatest, without the arguments that differ from a better one by a constant. */
function extreme(name: "min" | "max", args: readonly Frac[]): Frac {
  const kept: Frac[] = [];
  for (const f of args.flatMap((f) => (soleAtom(f)?.name === name ? (soleAtom(f)?.args ?? []) : [f]))) {
    const variables = f.variables().join();
    const i = kept.findIndex((other) => other.variables().join() === variables && f.minus(other).constant());
    if (i < 0) kept.push(f);
    else if (f.minus(kept[i]).coefficient.sign() === (name === "max" ? 1 : -1)) kept[i] = f;
  }
  if (kept.length === 1) return kept[0];
  const texts = new Map(kept.map((f) => [quotientToText(quotientOf(f)), f]));
  return atomVariable(
    name,
    [...texts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, f]) => f),
  );
}

function modulus(u: Frac): Frac {
  const size = Frac.of(u.coefficient.abs());
  return u.constant() ? size : size.times(atomVariable("abs", [u.over(Frac.of(u.coefficient))]));
}

function roundedDown({ numerator, denominator }: Rational): bigint {
  const towardsZero = numerator / denominator;
  return towardsZero * denominator > numerator ? towardsZero - 1n : towardsZero;
}

/** The floor, with the whole numbers taken out of it: floor(x + 5/2) is 2 + floor(x + 1/2). */
function floor(u: Frac): Frac {
  const denominator = Frac.fromPoly(u.denominator());
  const terms = denominator.constant() ? u.numerator().terms() : [];
  const wholeParts = terms.map(({ coefficient, powers }) => {
    const isWhole = powers.every(([variable]) => atomOf(variable)?.name === "floor");
    const multiple = isWhole ? roundedDown(Frac.of(coefficient).over(denominator).coefficient) : 0n;
    return multiple === 0n ? Frac.ZERO : Frac.fromPoly(Poly.fromTerms([{ coefficient: multiple, powers }]));
  });
  const whole = Frac.sum(wholeParts);
  const rest = u.minus(whole);
  return rest.constant() ? whole : whole.plus(atomVariable("floor", [rest]));
}

function hyperbolicTangent(u: Frac): Frac {
  const square = exponential(u.times(Frac.of(2)));
  return square.minus(Frac.ONE).over(square.plus(Frac.ONE));
}

/** Each function in the kernel's form. Those that are written through others need no rules of their own. */
const EXACT_FORMS: Readonly<Record<FunctionName, (args: readonly Frac[]) => Frac>> = {
  exp: ([u]) => exponential(u),
  log: ([u]) => logarithm(u),
  sqrt: ([u]) => power(u, Frac.of(Rational.of(1, 2))),
  sin: ([u]) => circular("sin", u),
  cos: ([u]) => circular("cos", u),
  abs: ([u]) => modulus(u),
  min: (args) => extreme("min", args),
  max: (args) => extreme("max", args),
  tanh: ([u]) => hyperbolicTangent(u),
  floor: ([u]) => floor(u),
  ceil: ([u]) => floor(u.negated()).negated(),
  mod: ([a, b]) => a.minus(b.times(floor(a.over(b)))),
};

/** One of the functions that a formula may call, or `pi` without arguments. It folds where its value is rational. */
export function applyFunction(name: string, args: readonly Frac[]): Frac {
  if (name === "pi") return atomVariable(name, []);
  if (!isFunctionName(name)) throw new RangeError(`${name} is not a function`);
  return EXACT_FORMS[name](args);
}
