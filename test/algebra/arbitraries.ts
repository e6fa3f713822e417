import fc from "fast-check";
import { toFrac } from "../../src/algebra/convert.ts";
import { Frac } from "../../src/algebra/frac.ts";
import { Poly } from "../../src/algebra/polynomials/poly.ts";
import { Rational } from "../../src/algebra/rational.ts";
import { formulaOf } from "../helpers/models.ts";

export const NAMES = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"];

export const holds = <T>(property: fc.IProperty<T>, numRuns = 150) => fc.assert(property, { seed: 1927, numRuns });

const small = fc.bigInt(-9n, 9n);

/** Mostly small, and otherwise around the sizes at which doubles and their products stop being exact. */
export const integers = fc.oneof(
  { arbitrary: small, weight: 4 },
  fc
    .tuple(fc.constantFrom(26n, 31n, 51n, 52n, 53n, 90n), small, fc.constantFrom(1n, -1n))
    .map(([bits, offset, sign]) => sign * ((1n << bits) + offset)),
);

export function polys({ variables = 4, terms = 5, degree = 3, coefficients = integers } = {}) {
  const power = fc.tuple(fc.constantFrom(...NAMES.slice(0, variables)), fc.integer({ min: 1, max: degree }));
  const term = fc.record({ coefficient: coefficients, powers: fc.array(power, { maxLength: 3 }) });
  return fc.array(term, { maxLength: terms, size: "max" }).map((list) => Poly.fromTerms(list));
}

export const nonzeroPolys = (options = {}) => polys(options).filter((p) => !p.isZero());

const part = nonzeroPolys({ variables: 3, terms: 3, degree: 1, coefficients: fc.bigInt(-2n, 2n) });

/** Few variables and small coefficients, so that common factors are frequent. Products come multiplied out. */
export const fracs = fc
  .tuple(part, part, part, part, fc.integer({ min: 0, max: 2 }))
  .map(([a, b, c, d, e]) => Frac.fromPoly(a.times(b)).over(Frac.fromPoly(c.times(d)).pow(e)));

export const points = fc
  .array(fc.tuple(fc.integer({ min: -50, max: 50 }), fc.integer({ min: 1, max: 9 })), { minLength: 12, maxLength: 12 })
  .map((values) => (name: string) => Rational.of(...values[NAMES.indexOf(name)]));

export function matrices(largest = 5) {
  const entry = fc.oneof(
    fc.constant(Frac.ZERO),
    { arbitrary: part.map(Frac.fromPoly), weight: 3 },
    fc.constant(Frac.variable("a").plus(Frac.ONE).inverse()),
  );
  const exactly = <T>(item: fc.Arbitrary<T>, n: number) => fc.array(item, { minLength: n, maxLength: n });
  return fc.integer({ min: 1, max: largest }).chain((n) => exactly(exactly(entry, n), n));
}

export const parseFrac = (text: string) => toFrac(formulaOf(text));
export const parsePoly = (text: string) => parseFrac(text).numerator();
