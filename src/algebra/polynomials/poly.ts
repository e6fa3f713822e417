import { BoundedCache } from "../bounded-cache.ts";
import { spend } from "../budget.ts";
import { groupTerms, selectTerms, termsClearOf } from "./collect.ts";
import { divideTerms } from "./divide.ts";
import { expandProducts, type Product } from "./expand.ts";
import { bitsFor, Layout } from "./layout.ts";
import { bitLength, integerCost, integerGcd, integerPower, Rational } from "../rational.ts";
import { SMALL, Terms } from "./terms.ts";

export type Power = readonly [name: string, exponent: number];

/** A polynomial and its exponent. */
export type Factor = readonly [Poly, number];

export interface PolyTerm {
  readonly coefficient: bigint;
  readonly powers: readonly Power[];
}

const NO_VARIABLES = new Layout([], []);
const REMEMBERED_VARIABLES = 1024;
const variables = new BoundedCache<Poly>(REMEMBERED_VARIABLES);

/**
 * An immutable sparse polynomial over the integers. Terms are in descending lexicographic order of the sorted names.
 * The layout is always the tightest, so equal polynomials have equal arrays.
 */
export class Poly {
  static readonly ZERO = new Poly(NO_VARIABLES, Terms.empty(NO_VARIABLES.width, 0));
  static readonly ONE = new Poly(NO_VARIABLES, Terms.single(NO_VARIABLES.width, 1n));

  /** The names that occur, sorted. */
  readonly variables: readonly string[];
  readonly termCount: number;
  private knownDegrees: readonly number[] | undefined = undefined;

  private constructor(
    readonly layout: Layout,
    readonly packed: Terms,
  ) {
    this.variables = layout.names;
    this.termCount = packed.count;
  }

  static constant(value: bigint): Poly {
    if (value === 0n) return Poly.ZERO;
    if (value === 1n) return Poly.ONE;
    return new Poly(NO_VARIABLES, Terms.single(NO_VARIABLES.width, value));
  }

  static variable(name: string): Poly {
    return variables.get(name, Poly.newVariable);
  }

  private static newVariable(name: string): Poly {
    const layout = new Layout([name], [1]);
    return new Poly(layout, new Terms(2, 1, Int32Array.of(1 << layout.shifts[0], 0), Poly.ONE.packed.small));
  }

  /** The sum of the terms, which may come in any order and repeat. */
  static fromTerms(terms: readonly PolyTerm[]): Poly {
    const asFactor = (power: Power): Factor => [Poly.variable(power[0]), power[1]];
    return Poly.expand(
      terms.map(({ coefficient, powers }) => ({ coefficient, factors: powers.filter((x) => x[1] > 0).map(asFactor) })),
    );
  }

  /** The polynomial with these sorted terms, which it takes over. */
  static fromPacked(layout: Layout, terms: Terms): Poly {
    if (terms.count === 0) return Poly.ZERO;
    const tight = layout.tightened(terms.monomials, terms.count);
    return new Poly(tight, tight === layout ? terms : repacked(terms, layout, tight));
  }

  /** A sum of products, multiplied out in one pass. */
  static expand(products: readonly Product<Poly>[]): Poly {
    if (products.length === 1) {
      const { coefficient, factors } = products[0];
      if (factors.length === 0) return Poly.constant(coefficient);
      if (factors.length === 1 && factors[0][1] === 1) return factors[0][0].scaled(coefficient);
    }
    const { layout, terms } = expandProducts(products);
    return Poly.fromPacked(layout, terms);
  }

  static sum(list: readonly Poly[]): Poly {
    return Poly.expand(list.map((p) => ({ coefficient: 1n, factors: [[p, 1]] })));
  }

  static product(list: readonly Poly[]): Poly {
    return Poly.expand([{ coefficient: 1n, factors: list.filter((p) => !p.isOne()).map((p) => [p, 1]) }]);
  }

  /** The terms in another layout, which must hold them. */
  packedIn(layout: Layout): Terms {
    return repacked(this.packed, this.layout, layout);
  }

  /** The degree in each of `variables`. */
  get degrees(): readonly number[] {
    this.knownDegrees ??= this.layout.degrees(this.packed.monomials, this.termCount);
    return this.knownDegrees;
  }

  /** The exponent of `variables[v]` in term `i`. */
  exponent(i: number, v: number): number {
    return this.layout.exponent(this.packed.monomials, i, v);
  }

  terms(): { coefficient: bigint; powers: [name: string, exponent: number][] }[] {
    const indices: number[] = [];
    const exponents: number[] = [];
    const terms = [];
    for (let i = 0; i < this.termCount; i++) {
      const length = this.layout.unpack(this.packed.monomials, i, indices, exponents);
      spend(60 + 50 * length);
      const powers = new Array<[string, number]>(length);
      for (let k = 0; k < length; k++) powers[k] = [this.variables[indices[k]], exponents[k]];
      terms.push({ coefficient: this.packed.coefficient(i), powers });
    }
    return terms;
  }

  plus(other: Poly): Poly {
    if (this.isZero()) return other;
    return other.isZero() ? this : Poly.sum([this, other]);
  }

  minus(other: Poly): Poly {
    return this.plus(other.negated());
  }

  times(other: Poly): Poly {
    return Poly.product([this, other]);
  }

  pow(exponent: number): Poly {
    if (!Number.isInteger(exponent) || exponent < 0) throw new RangeError(`${exponent} is not a natural number`);
    return exponent === 0 ? Poly.ONE : Poly.expand([{ coefficient: 1n, factors: [[this, exponent]] }]);
  }

  negated(): Poly {
    return this.scaled(-1n);
  }

  /** This times `multiplier` and over `divisor`, which must divide every coefficient. */
  scaled(multiplier: bigint, divisor = 1n): Poly {
    if (multiplier === divisor) return this;
    if (multiplier === 0n || this.isZero()) return Poly.ZERO;
    const { width, count, monomials, small } = this.packed;
    spend(30 + 4 * count);
    const terms = new Terms(width, count, monomials, new Float64Array(count));
    const top = Number(multiplier);
    const bottom = Number(divisor);
    for (let i = 0; i < count; i++) {
      const value = (small[i] / bottom) * top;
      if (Math.abs(value) <= SMALL) terms.small[i] = value;
      else terms.setCoefficient(i, (this.packed.coefficient(i) / divisor) * multiplier);
    }
    return new Poly(this.layout, terms);
  }

  /** The exact quotient over the integers, or undefined where there is none. */
  dividedBy(divisor: Poly): Poly | undefined {
    if (divisor.isZero()) return undefined;
    if (this.isZero() || divisor.isOne()) return this;
    if (divisor.variables.some((name, v) => this.degree(name) < divisor.degrees[v])) return undefined;
    const guarded = new Layout(
      this.variables,
      this.degrees.map((degree) => bitsFor(degree) + 1),
    );
    const degrees = this.variables.map((name, v) => this.degrees[v] - divisor.degree(name));
    const quotient = divideTerms(this.packedIn(guarded), divisor.packedIn(guarded), guarded, degrees);
    return quotient && Poly.fromPacked(guarded, quotient);
  }

  /** A total order that depends only on names and values: shorter polynomials first, then by their variables. */
  compare(other: Poly): number {
    if (this === other) return 0;
    if (this.termCount !== other.termCount) return this.termCount - other.termCount;
    const names = this.variables;
    if (names.length !== other.variables.length) return names.length - other.variables.length;
    for (let v = 0; v < names.length; v++) {
      if (names[v] !== other.variables[v]) return names[v] < other.variables[v] ? -1 : 1;
      if (this.layout.bits[v] !== other.layout.bits[v]) return this.layout.bits[v] - other.layout.bits[v];
    }
    const a = this.packed;
    const b = other.packed;
    for (let at = 0; at < a.count * a.width; at++) {
      if (a.monomials[at] !== b.monomials[at]) return b.monomials[at] - a.monomials[at];
    }
    for (let i = 0; i < a.count; i++) {
      if (a.small[i] === b.small[i] || a.coefficient(i) === b.coefficient(i)) continue;
      return a.coefficient(i) < b.coefficient(i) ? -1 : 1;
    }
    return 0;
  }

  equals(other: Poly): boolean {
    return this.compare(other) === 0;
  }

  isZero(): boolean {
    return this.termCount === 0;
  }

  isOne(): boolean {
    return this.variables.length === 0 && this.termCount === 1 && this.packed.small[0] === 1;
  }

  constant(): bigint | undefined {
    return this.variables.length === 0 ? this.leadingCoefficient() : undefined;
  }

  /** The coefficient of the first term. */
  leadingCoefficient(): bigint {
    return this.isZero() ? 0n : this.packed.coefficient(0);
  }

  /** 0 where the name does not occur. */
  degree(name: string): number {
    const v = this.layout.indexOf(name);
    return v < 0 ? 0 : this.degrees[v];
  }

  totalDegree(): number {
    const indices: number[] = [];
    const exponents: number[] = [];
    let most = 0;
    spend(5 * this.termCount * this.packed.width);
    for (let i = 0; i < this.termCount; i++) {
      let degree = 0;
      for (let k = this.layout.unpack(this.packed.monomials, i, indices, exponents); k > 0; k--)
        degree += exponents[k - 1];
      most = Math.max(most, degree);
    }
    return most;
  }

  /** The polynomial with the named variables at zero. */
  without(names: readonly string[]): Poly {
    if (names.length === 0) return this;
    return Poly.fromPacked(this.layout, selectTerms(this, termsClearOf(this, this.layout.masksOf(names))));
  }

  /** The terms grouped by their powers of the named variables, each group with those powers taken out. */
  collect(names: readonly string[]): { powers: Power[]; coefficient: Poly }[] {
    const { layout, packed } = this;
    const masks = layout.masksOf(names);
    return groupTerms(this, masks).map((members) => {
      const indices: number[] = [];
      const exponents: number[] = [];
      const monomial = masks.map((mask, w) => packed.monomials[members[0] * packed.width + w] & mask);
      layout.unpack(monomial, 0, indices, exponents);
      const powers = indices.map((v, k): Power => [this.variables[v], exponents[k]]);
      return { powers, coefficient: Poly.fromPacked(layout, selectTerms(this, members, masks)) };
    });
  }

  /** The coefficients as a polynomial in `name`, lowest first. */
  coefficientsIn(name: string): Poly[] {
    const degree = this.degree(name);
    if (degree === 0) return [this];
    spend(10 * degree);
    const coefficients = new Array<Poly>(degree + 1).fill(Poly.ZERO);
    for (const { powers, coefficient } of this.collect([name])) coefficients[powers[0]?.[1] ?? 0] = coefficient;
    return coefficients;
  }

  derivative(name: string): Poly {
    const v = this.layout.indexOf(name);
    if (v < 0) return Poly.ZERO;
    const members: number[] = [];
    for (let i = 0; i < this.termCount; i++) if (this.exponent(i, v) > 0) members.push(i);
    spend(this.termCount);
    const terms = selectTerms(this, members);
    members.forEach((i, k) => {
      const exponent = this.exponent(i, v);
      this.layout.raise(terms.monomials, k, v, -1);
      if (exponent > 1) terms.setCoefficient(k, terms.coefficient(k) * BigInt(exponent));
    });
    return Poly.fromPacked(this.layout, terms);
  }

  /** The greatest common divisor of the coefficients, never negative. */
  content(): bigint {
    let content = 0n;
    for (let i = 0; i < this.termCount && content !== 1n; i++) {
      spend(10);
      content = integerGcd(this.packed.coefficient(i), content);
    }
    return content;
  }

  /** Splits this into a signed integer, a monomial, and a rest with neither whose first coefficient is positive. */
  primitive(): { content: bigint; powers: Power[]; rest: Poly } {
    if (this.isZero()) return { content: 0n, powers: [], rest: Poly.ONE };
    const content = this.leadingCoefficient() < 0n ? -this.content() : this.content();
    const powers: Power[] = [];
    let terms: Terms | undefined;
    for (let v = 0; v < this.variables.length; v++) {
      let least = Infinity;
      for (let i = this.termCount - 1; i >= 0 && least > 0; i--) least = Math.min(least, this.exponent(i, v));
      if (least === 0) continue;
      powers.push([this.variables[v], least]);
      terms ??= this.packed.copy();
      for (let i = 0; i < this.termCount; i++) this.layout.raise(terms.monomials, i, v, -least);
    }
    return { content, powers, rest: (terms ? Poly.fromPacked(this.layout, terms) : this).scaled(1n, content) };
  }

  evaluate(valueOf: (name: string) => Rational): Rational {
    // Every term is put over the common denominator, so that only the last step needs a gcd.
    const values = this.variables.map((name) => valueOf(name));
    const denominator = values.reduce((d, x, v) => d * integerPower(x.denominator, this.degrees[v]), 1n);
    const powers = values.map((x) => [Rational.ONE, x]);
    const indices: number[] = [];
    const exponents: number[] = [];
    const cost = integerCost(bitLength(denominator));
    let sum = 0n;
    for (let i = 0; i < this.termCount; i++) {
      const length = this.layout.unpack(this.packed.monomials, i, indices, exponents);
      spend(cost + 10 * length);
      let top = this.packed.coefficient(i);
      let bottom = 1n;
      for (let k = 0; k < length; k++) {
        const known = powers[indices[k]];
        known[exponents[k]] ??= values[indices[k]].pow(exponents[k]);
        const power = known[exponents[k]];
        top *= power.numerator;
        if (denominator !== 1n) bottom *= power.denominator;
      }
      sum += denominator === 1n ? top : top * (denominator / bottom);
    }
    return Rational.of(sum, denominator);
  }

  toString(): string {
    const parts = this.terms().map(({ coefficient, powers }, i) => {
      const size = coefficient < 0n ? -coefficient : coefficient;
      const factors = powers.map(([name, exponent]) => (exponent === 1 ? name : `${name}^${exponent}`));
      if (size !== 1n || factors.length === 0) factors.unshift(`${size}`);
      const [plus, minus] = i > 0 ? [" + ", " - "] : ["", "-"];
      return (coefficient < 0n ? minus : plus) + factors.join("*");
    });
    return parts.join("") || "0";
  }
}

function repacked(terms: Terms, from: Layout, to: Layout): Terms {
  return new Terms(to.width, terms.count, from.repack(terms.monomials, terms.count, to), terms.small, terms.large);
}
