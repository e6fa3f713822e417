import { spend } from "../budget.ts";
import { add, mul, neg, num, pow, type Expr } from "./expr.ts";
import type { Poly } from "../polynomials/poly.ts";
import { integerGcd } from "../rational.ts";
import { sizeOf } from "./walk.ts";

/** How to write a polynomial's parts. */
export interface NestingNotation {
  readonly show: (variable: string) => Expr;
  /** Lower ranks come first, in products and in sums. */
  readonly rank: (variable: string) => number;
  /** Sums that the reader knows already, and that are worth pulling out. */
  readonly brackets: readonly { readonly poly: Poly; readonly shown: Expr }[];
}

interface Term {
  readonly coefficient: bigint;
  readonly exponents: readonly number[];
}

/** Below this many terms, several ways to nest are compared. Above it, the most promising one is taken. */
const SEARCH_TERMS = 10;

const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);
const labelOf = (exponents: readonly number[]): string =>
  exponents.every((e) => e < 0x10000) ? String.fromCharCode(...exponents) : `${exponents}:`;
const keyOf = (terms: readonly Term[]): string =>
  terms
    .map((term) => labelOf(term.exponents) + term.coefficient)
    .sort()
    .join(" ");
const flatSize = (terms: readonly Term[]): number =>
  terms.reduce((sum, term) => sum + Math.max(1, term.exponents.filter(Boolean).length), 0);

/** The size of a sum, with a little more for each term that it subtracts. */
const weigh = (x: Expr): number =>
  sizeOf(x) + (x.kind === "sum" ? x.terms.filter((term) => term.kind === "negation").length / 100 : 0);

/** The monomial that divides every term, negative where all of them are, and the terms without it. */
function withoutCommon(terms: readonly Term[]): [Term, Term[]] {
  const size = terms.reduce((common, term) => integerGcd(common, term.coefficient), 0n);
  const coefficient = terms.every((term) => term.coefficient < 0n) ? -size : size;
  const exponents = terms[0].exponents.map((_, i) =>
    terms.reduce((e, term) => Math.min(e, term.exponents[i]), Infinity),
  );
  const rest = terms.map((term) => ({
    coefficient: term.coefficient / coefficient,
    exponents: term.exponents.map((e, i) => e - exponents[i]),
  }));
  return [{ coefficient, exponents }, rest];
}

/** The terms that have the i-th variable, with one less of it, and the others. */
function divideByVariable(terms: readonly Term[], i: number): [Term[], Term[]] {
  const holders = terms.filter((term) => term.exponents[i] > 0);
  return [
    holders.map(({ coefficient, exponents }) => ({ coefficient, exponents: exponents.with(i, exponents[i] - 1) })),
    terms.filter((term) => term.exponents[i] === 0),
  ];
}

/** The largest q whose product with `divisor` is made of terms that are there, and the terms left (weak division). */
function divideWeakly(terms: readonly Term[], divisor: readonly Term[]): [Term[], Term[]] {
  spend(terms.length * (10 + terms[0].exponents.length));
  if (divisor.length === 1) return divideByVariable(terms, divisor[0].exponents.indexOf(1));
  const left = new Map(terms.map((term) => [labelOf(term.exponents), { ...term }]));
  const quotient: Term[] = [];
  for (const candidate of left.values()) {
    if (candidate.exponents.some((e, i) => e < divisor[0].exponents[i])) continue;
    const exponents = candidate.exponents.map((e, i) => e - divisor[0].exponents[i]);
    const parts = divisor.map((term) => left.get(labelOf(term.exponents.map((e, i) => e + exponents[i]))));
    const ratios = parts.map((part, j) => (part ? part.coefficient / divisor[j].coefficient : 0n));
    if (ratios.some((ratio) => ratio * ratios[0] <= 0n)) continue;
    const coefficient = ratios.reduce((a, b) => (magnitude(b) < magnitude(a) ? b : a));
    parts.forEach((part, j) => {
      part!.coefficient -= coefficient * divisor[j].coefficient;
    });
    quotient.push({ coefficient, exponents });
  }
  return [quotient, [...left.values()].filter((term) => term.coefficient !== 0n)];
}

/** A product with its brackets last. */
export function productOf(...parts: Expr[]): Expr {
  const product = mul(...parts);
  const unsigned = product.kind === "negation" ? product.operand : product;
  if (unsigned.kind !== "product") return product;
  const place = (x: Expr): number => {
    if (x.kind === "number") return 0;
    const base = x.kind === "power" ? x.base : x;
    return base.kind === "sum" ? 2 : 1;
  };
  const sorted = mul(...unsigned.factors.toSorted((a, b) => place(a) - place(b)));
  return product.kind === "negation" ? neg(sorted) : sorted;
}

/** A sum with its subtracted terms last. */
export function sumOf(parts: readonly Expr[]): Expr {
  return add(...parts.filter((x) => x.kind !== "negation"), ...parts.filter((x) => x.kind === "negation"));
}

/**
 * A polynomial in few symbols: known sums and shared factors are pulled out, greedily, by the algebraic division of
 * logic synthesis (Brayton and McMullen 1982).
 */
export function nest(poly: Poly, notation: NestingNotation): Expr {
  const variables = poly.variables.toSorted((a, b) => notation.rank(a) - notation.rank(b));
  const place = new Map(variables.map((name, i) => [name, i]));
  const shown = variables.map((name) => notation.show(name));
  const read = (p: Poly): Term[] =>
    p.terms().map(({ coefficient, powers }) => {
      const exponents = variables.map(() => 0);
      for (const [name, exponent] of powers) exponents[place.get(name)!] = exponent;
      return { coefficient, exponents };
    });
  const brackets = notation.brackets
    .filter((bracket) => bracket.poly.termCount > 1 && bracket.poly.variables.every((name) => place.has(name)))
    .map((bracket) => ({ terms: read(bracket.poly), shown: bracket.shown }));
  const written = new Map(brackets.map((bracket) => [keyOf(bracket.terms), bracket.shown]));

  const monomial = ({ coefficient, exponents }: Term): Expr =>
    productOf(num(coefficient), ...exponents.flatMap((e, i) => (e > 0 ? [e > 1 ? pow(shown[i], e) : shown[i]] : [])));

  function divisorsOf(terms: readonly Term[]): { terms: Term[]; cost: number }[] {
    const singles = variables
      .map((_, i) => ({ i, holders: terms.filter((term) => term.exponents[i] > 0) }))
      .filter(({ holders }) => holders.length > 1)
      .sort((a, b) => b.holders.length - a.holders.length)
      .slice(0, 3);
    const cofactors = singles.map(({ holders }) => withoutCommon(holders)[1]);
    return [
      ...brackets.map((bracket) => ({ terms: bracket.terms, cost: sizeOf(bracket.shown) })),
      ...singles.map(({ i }) => ({
        terms: [{ coefficient: 1n, exponents: variables.map((_, j) => (i === j ? 1 : 0)) }],
        cost: sizeOf(shown[i]),
      })),
      ...cofactors
        .filter((rest) => 2 * rest.length <= terms.length)
        .map((rest) => ({ terms: rest, cost: flatSize(rest) })),
    ];
  }

  function search(terms: readonly Term[]): Expr {
    const [common, rest] = withoutCommon(terms);
    if (common.coefficient !== 1n || common.exponents.some(Boolean)) return productOf(monomial(common), write(rest));
    const before = flatSize(terms);
    const splits = divisorsOf(terms)
      .map((divisor) => {
        const [quotient, remainder] = divideWeakly(terms, divisor.terms);
        return {
          divisor,
          quotient,
          remainder,
          saved: before - divisor.cost - flatSize(quotient) - flatSize(remainder),
        };
      })
      .filter(({ quotient, saved }) => quotient.length > 0 && (terms.length > SEARCH_TERMS ? saved >= 1 : saved >= 0))
      .sort((a, b) => b.saved - a.saved)
      .slice(0, terms.length <= SEARCH_TERMS ? 3 : 1);
    const nested = splits.map(({ divisor, quotient, remainder }) =>
      sumOf([productOf(write(divisor.terms), write(quotient)), write(remainder)]),
    );
    return [sumOf(terms.map(monomial)), ...nested].reduce((best, x) => (weigh(x) < weigh(best) ? x : best));
  }

  function write(terms: readonly Term[]): Expr {
    if (terms.length <= 1) return add(...terms.map(monomial));
    const key = keyOf(terms);
    if (!written.has(key)) written.set(key, search(terms));
    return written.get(key)!;
  }

  const inOrder = (a: Term, b: Term): number => {
    const i = a.exponents.findIndex((e, j) => e !== b.exponents[j]);
    const isConstant = (term: Term): boolean => term.exponents.every((e) => e === 0);
    if (isConstant(a) !== isConstant(b)) return isConstant(a) ? -1 : 1;
    return b.exponents[i] - a.exponents[i];
  };
  spend(poly.termCount * (50 + 5 * variables.length));
  return write(read(poly).sort(inOrder));
}
