import { AtomTable, type AtomOver } from "./atom-table.ts";
import { spend, TooLarge } from "./budget.ts";
import { factor } from "./polynomials/factor.ts";
import { mergeFactors, multiplyFactors, sortFactors } from "./factor-list.ts";
import { productToNumber } from "./polynomials/floating.ts";
import { MAX_EXPONENT } from "./polynomials/layout.ts";
import { Poly, type Factor } from "./polynomials/poly.ts";
import { integerGcd, integerPower, Rational } from "./rational.ts";

export class DivisionByZero extends Error {
  override readonly name = "DivisionByZero";

  constructor() {
    super("division by zero");
  }
}

export type Atom = AtomOver<Frac>;
export const ATOMS = new AtomTable<Frac>();
export const atomOf = (variable: string): Atom | undefined => ATOMS.get(variable);
const isAtom = (variable: string): boolean => ATOMS.has(variable);

const minus = (x: number, y: number): number => x - y;

/**
 * An immutable rational function in lowest terms: a rational number times powers of primitive polynomials. Each factor
 * is a single variable, or a sum with a positive first coefficient that no variable divides. Products are never
 * multiplied out, and sums only as far as their terms differ, so that most cancellation needs no gcd.
 */
export class Frac {
  static readonly ZERO = new Frac(Rational.ZERO, []);
  static readonly ONE = new Frac(Rational.ONE, []);

  private constructor(
    readonly coefficient: Rational,
    readonly factors: readonly Factor[],
  ) {}

  static of(value: Rational | bigint | number): Frac {
    return new Frac(value instanceof Rational ? value : Rational.of(value), []);
  }

  static variable(name: string): Frac {
    return new Frac(Rational.ONE, [[Poly.variable(name), 1]]);
  }

  static fromPoly(p: Poly): Frac {
    const overRoot = p.variables.find((name) => {
      const root = atomOf(name)?.root;
      return root && p.degree(name) >= root.degree;
    });
    if (overRoot !== undefined) return substituteIn(p, new Map([[overRoot, Frac.variable(overRoot)]]));
    const { content, powers, rest } = p.primitive();
    const factors = powers.map((power): Factor => [Poly.variable(power[0]), power[1]]);
    if (rest.termCount > 1) factors.push([rest, 1]);
    return new Frac(Rational.of(content), factors);
  }

  /** Brings the exponent of each n-th root into the range from 1 to n − 1. */
  private static reduced(coefficient: Rational, factors: readonly Factor[]): Frac {
    for (let i = 0; i < factors.length && factors[i][0].termCount === 1; i++) {
      const exponent = factors[i][1];
      const root = exponent === 1 ? undefined : atomOf(factors[i][0].variables[0])?.root;
      if (!root || (exponent > 0 && exponent < root.degree)) continue;
      const whole = Math.floor(exponent / root.degree);
      const rest = mergeFactors(factors, [[factors[i][0], whole * root.degree]], minus);
      return Frac.reduced(coefficient, rest).times(root.value.pow(whole));
    }
    return new Frac(coefficient, factors);
  }

  /** The greatest product that leaves each member of the list a polynomial with integer coefficients. */
  static commonPart(list: readonly Frac[]): Frac {
    const terms = list.filter((f) => !f.isZero());
    if (terms.length === 0) return Frac.ONE;
    let top = 0n;
    let bottom = 1n;
    let factors = terms[0].factors;
    for (const { coefficient, factors: others } of terms) {
      const { numerator, denominator } = coefficient;
      if (top !== 1n) top = integerGcd(top, numerator);
      if (denominator !== 1n) bottom *= denominator / integerGcd(bottom, denominator);
      if (factors !== others) factors = mergeFactors(factors, others, Math.min);
    }
    return new Frac(Rational.of(top, bottom), factors);
  }

  /** The sum of the terms over `common`, which is the `commonPart` of a list that has them. */
  static expandOver(terms: readonly Frac[], common: Frac): Poly {
    const products = terms.map((f) => ({
      coefficient: f.coefficient.over(common.coefficient).numerator,
      factors: f.isZero() ? [] : mergeFactors(f.factors, common.factors, minus),
    }));
    return Poly.expand(products);
  }

  static sum(list: readonly Frac[]): Frac {
    const terms = list.filter((f) => !f.isZero());
    if (terms.length < 2) return terms[0] ?? Frac.ZERO;
    if (terms.every((f) => f.factors.length === 0)) {
      spend(50 * terms.length);
      return Frac.of(terms.reduce((sum, f) => sum.plus(f.coefficient), Rational.ZERO));
    }
    const groups = terms.length > 2 ? groupByDenominator(terms) : [terms];
    if (groups.length > 1) return sumInHalves(groups.map((group) => Frac.sum(group)));
    const common = Frac.commonPart(terms);
    return Frac.fromPoly(Frac.expandOver(terms, common)).times(common);
  }

  static product(list: readonly Frac[]): Frac {
    if (list.length <= 8) return list.reduce((product, f) => product.times(f), Frac.ONE);
    return Frac.product(list.slice(0, list.length >> 1)).times(Frac.product(list.slice(list.length >> 1)));
  }

  plus(other: Frac): Frac {
    return Frac.sum([this, other]);
  }

  minus(other: Frac): Frac {
    return Frac.sum([this, other.negated()]);
  }

  times(other: Frac): Frac {
    if (this === Frac.ONE) return other;
    if (this.isZero() || other.isZero()) return Frac.ZERO;
    spend(20);
    const a = this.coefficient;
    const b = other.coefficient;
    const factors = multiplyFactors(this.factors, other.factors);
    if (a.isOne()) return Frac.reduced(b, factors);
    return Frac.reduced(b.isOne() ? a : a.times(b), factors);
  }

  over(other: Frac): Frac {
    return this.times(other.inverse());
  }

  negated(): Frac {
    return new Frac(this.coefficient.negated(), this.factors);
  }

  inverse(): Frac {
    return this.pow(-1);
  }

  pow(exponent: number): Frac {
    if (exponent === 1) return this;
    if (exponent === 0) return Frac.ONE;
    if (Math.abs(exponent) > MAX_EXPONENT) throw new TooLarge("an exponent is too large");
    if (!Number.isInteger(exponent)) throw new RangeError(`${exponent} is not an integer`);
    if (exponent < 0 && this.isZero()) throw new DivisionByZero();
    spend(20 + 3 * this.factors.length);
    const factors = this.factors.map((factor): Factor => [factor[0], factor[1] * exponent]);
    if (factors.some((factor) => Math.abs(factor[1]) > MAX_EXPONENT)) throw new TooLarge("an exponent is too large");
    return Frac.reduced(this.coefficient.isOne() ? this.coefficient : this.coefficient.pow(exponent), factors);
  }

  /** True is a proof. False is a proof only where there are no atoms. */
  isZero(): boolean {
    return this.coefficient.numerator === 0n;
  }

  equals(other: Frac): boolean {
    // A product of primitive factors is primitive (Gauss's lemma), so equal functions have equal coefficients.
    if (!this.coefficient.equals(other.coefficient) && !this.hasAtoms() && !other.hasAtoms()) return false;
    if (this.coefficient.equals(other.coefficient) && mergeFactors(this.factors, other.factors, minus).length === 0) {
      return true;
    }
    if (this.hasAtoms() || other.hasAtoms()) return this.minus(other).isZero();
    return this.over(other).factors.length === 0;
  }

  constant(): Rational | undefined {
    return this.factors.length === 0 ? this.coefficient : undefined;
  }

  /** The numerator, multiplied out. It carries the sign. */
  numerator(): Poly {
    const factors = this.factors.filter((factor) => factor[1] > 0);
    return Poly.expand([{ coefficient: this.coefficient.numerator, factors }]);
  }

  denominator(): Poly {
    const factors = this.factors.filter((factor) => factor[1] < 0).map((factor): Factor => [factor[0], -factor[1]]);
    return Poly.expand([{ coefficient: this.coefficient.denominator, factors }]);
  }

  /** The same function with irreducible factors. */
  factored(): Frac {
    const parts = this.factors.flatMap(([p, exponent]): Factor[] =>
      p.termCount === 1 ? [[p, exponent]] : factor(p).factors.map(([q, times]) => [q, times * exponent]),
    );
    return new Frac(this.coefficient, sortFactors(parts));
  }

  /** The variables, sorted, with atoms as such. */
  variables(): string[] {
    if (this.factors.length === 1) return this.factors[0][0].variables.slice();
    const names = new Set<string>();
    for (const factor of this.factors) for (const name of factor[0].variables) names.add(name);
    return Array.from(names).sort();
  }

  /** The symbols, sorted, with those inside atoms. */
  symbols(): string[] {
    const variables = this.variables();
    if (!variables.some(isAtom)) return variables;
    const inside = (name: string): string[] => atomOf(name)?.args.flatMap((f) => f.symbols()) ?? [name];
    return [...new Set(variables.flatMap(inside))].sort();
  }

  dependsOn(name: string): boolean {
    return this.factors.some((factor) => factor[0].layout.indexOf(name) >= 0 || atomsWith(factor[0], name).length > 0);
  }

  hasAtoms(): boolean {
    return this.factors.some((factor) => factor[0].variables.some(isAtom));
  }

  /** The number of terms in all the factors, as a measure of size. */
  get termCount(): number {
    if (this.factors.length === 0) return this.isZero() ? 0 : 1;
    return this.factors.reduce((sum, factor) => sum + factor[0].termCount, 0);
  }

  derivative(name: string): Frac {
    const terms: Frac[] = [];
    spend(5 * this.factors.length);
    for (const factor of this.factors) {
      const p = factor[0];
      const slopes = atomsWith(p, name).map((variable) =>
        Frac.fromPoly(p.derivative(variable)).times(atomOf(variable)?.derivative(name) ?? Frac.ZERO),
      );
      if (p.layout.indexOf(name) >= 0) slopes.push(p.termCount === 1 ? Frac.ONE : Frac.fromPoly(p.derivative(name)));
      if (slopes.length === 0) continue;
      const coefficient = factor[1] === 1 ? this.coefficient : this.coefficient.times(Rational.of(factor[1]));
      terms.push(Frac.reduced(coefficient, mergeFactors(this.factors, [[p, 1]], minus)).times(Frac.sum(slopes)));
    }
    return Frac.sum(terms);
  }

  /** Puts values in place of variables, all at once, also inside atoms. Throws DivisionByZero at a pole. */
  substitute(values: ReadonlyMap<string, Frac>): Frac {
    const kept: Factor[] = [];
    const changed: Frac[] = [];
    let vanishes = false;
    // Denominators come first: once none of them is zero, one factor that is zero settles the result.
    for (const sign of [-1, 1]) {
      for (const factor of this.factors) {
        if (factor[1] * sign < 0 || vanishes) continue;
        const replacements = replacementsIn(factor[0], values);
        if (replacements.size === 0) kept.push(factor);
        else changed.push(substituteIn(factor[0], replacements).pow(factor[1]));
        vanishes = changed.at(-1)?.isZero() ?? false;
      }
    }
    if (changed.length === 0) return this;
    return vanishes ? Frac.ZERO : Frac.product([new Frac(this.coefficient, sortFactors(kept)), ...changed]);
  }

  /** The coefficients as a polynomial in `name`, lowest first, or undefined where this is no such polynomial. */
  coefficientsIn(name: string): Frac[] | undefined {
    const inside = this.factors.filter((factor) => factor[0].degree(name) > 0);
    if (inside.some((factor) => factor[1] < 0)) return undefined;
    if (this.factors.some((factor) => atomsWith(factor[0], name).length > 0)) return undefined;
    const outside = new Frac(this.coefficient, mergeFactors(this.factors, inside, minus));
    const expanded = Poly.expand([{ coefficient: 1n, factors: inside }]);
    return expanded.coefficientsIn(name).map((p) => Frac.fromPoly(p).times(outside));
  }

  /** The exact value, or undefined at a pole or where it is not seen to be rational. */
  evaluate(valueOf: (name: string) => Rational): Rational | undefined {
    if (this.hasAtoms()) {
      try {
        return this.substitute(new Map(this.symbols().map((name) => [name, Frac.of(valueOf(name))]))).constant();
      } catch (error) {
        if (error instanceof DivisionByZero) return undefined;
        throw error;
      }
    }
    let { numerator, denominator } = this.coefficient;
    for (const [p, exponent] of this.factors) {
      const value = p.termCount === 1 ? valueOf(p.variables[0]) : p.evaluate(valueOf);
      numerator *= integerPower(exponent > 0 ? value.numerator : value.denominator, Math.abs(exponent));
      denominator *= integerPower(exponent > 0 ? value.denominator : value.numerator, Math.abs(exponent));
    }
    return denominator === 0n ? undefined : Rational.of(numerator, denominator);
  }

  toNumber(valueOf: (name: string) => number): number {
    return productToNumber(this.coefficient, this.factors, {
      valueOf: (name) => atomOf(name)?.toNumber(valueOf) ?? valueOf(name),
      logarithmOf: (name) => (atomOf(name)?.name === "exp" ? atomOf(name)?.args[0].toNumber(valueOf) : undefined),
    });
  }

  toString(): string {
    const parts = this.factors.map(([p, e]) => (p.termCount > 1 ? `(${p})` : `${p}`) + (e === 1 ? "" : `^${e}`));
    return (this.coefficient.isOne() && parts.length > 0 ? parts : [this.coefficient, ...parts]).join("*");
  }
}

/** The atoms of `p` that have the symbol inside. */
function atomsWith(p: Poly, name: string): string[] {
  return p.variables.filter((variable) => isAtom(variable) && atomOf(variable)?.args.some((f) => f.dependsOn(name)));
}

/** Groups the terms by the sums in their denominators. */
function groupByDenominator(terms: readonly Frac[]): Frac[][] {
  const groups: { sums: Factor[]; members: Frac[] }[] = [];
  for (const f of terms) {
    const sums = f.factors.filter((factor) => factor[1] < 0 && factor[0].termCount > 1);
    spend(5 + groups.length);
    const group = groups.find(
      (other) => other.sums.length === sums.length && sums.every((x, i) => x[0].equals(other.sums[i][0])),
    );
    if (group) group.members.push(f);
    else groups.push({ sums, members: [f] });
  }
  return groups.map((group) => group.members);
}

function sumInHalves(terms: readonly Frac[]): Frac {
  if (terms.length === 1) return terms[0];
  return sumInHalves(terms.slice(0, terms.length >> 1)).plus(sumInHalves(terms.slice(terms.length >> 1)));
}

/** The new value of each variable of `p` that changes. */
function replacementsIn(p: Poly, values: ReadonlyMap<string, Frac>): Map<string, Frac> {
  const replacements = new Map<string, Frac>();
  spend(10 + 3 * p.variables.length);
  for (const name of p.variables) {
    const atom = atomOf(name);
    const touched = atom?.args.some((f) => f.symbols().some((symbol) => values.has(symbol)));
    const value = values.get(name) ?? (touched ? atom?.map((f) => f.substitute(values)) : undefined);
    if (value) replacements.set(name, value);
  }
  return replacements;
}

function substituteIn(p: Poly, values: ReadonlyMap<string, Frac>): Frac {
  const valueOf = (name: string): Frac => values.get(name) ?? Frac.variable(name);
  if (p.termCount === 1 && p.variables.length === 1 && p.degrees[0] === 1 && p.leadingCoefficient() === 1n) {
    return valueOf(p.variables[0]);
  }
  const names = p.variables.filter((name) => values.has(name));
  const left = p.without(names.filter((name) => valueOf(name).isZero()));
  // Where many terms have powers of several sums, one sum at a time is multiplied out, as in Horner's rule.
  const sums = names.filter((name) => valueOf(name).factors.some((factor) => factor[0].termCount > 1));
  const nested = sums.length > 1 && sums.length < 100 && left.termCount > 4 * sums.length;
  const terms = left.collect(nested ? sums.slice(0, 1) : names).map(({ powers, coefficient }) => {
    const rest = nested ? substituteIn(coefficient, values) : Frac.fromPoly(coefficient);
    return Frac.product([rest, ...powers.map((power) => valueOf(power[0]).pow(power[1]))]);
  });
  return Frac.sum(terms);
}
