import fc from "fast-check";
import { expect, test } from "vitest";
import { contentIn, exactQuotient, gcd, leadingIn } from "../../../src/algebra/polynomials/gcd.ts";
import { LARGEST_PRIME } from "../../../src/algebra/polynomials/modular.ts";
import { Poly } from "../../../src/algebra/polynomials/poly.ts";
import { holds, nonzeroPolys } from "../arbitraries.ts";

const positive = (p: Poly) => (p.leadingCoefficient() < 0n ? p.negated() : p);

/** Euclid's algorithm on primitive pseudo-remainders, in the variable a. */
function euclid(p: Poly, q: Poly) {
  const primitive = (r: Poly) => (r.isZero() ? r : exactQuotient(r, contentIn(r, "a")));
  const content = gcd(contentIn(p, "a"), contentIn(q, "a"));
  for ([p, q] = [primitive(p), primitive(q)]; !q.isZero(); [p, q] = [q, primitive(p)]) {
    while (!p.isZero() && p.degree("a") >= q.degree("a")) {
      const shift = Poly.variable("a").pow(p.degree("a") - q.degree("a"));
      p = p.times(leadingIn(q, "a")).minus(Poly.product([q, shift, leadingIn(p, "a")]));
    }
  }
  return positive(p.times(content));
}

test.each([1, 2, 4, 12])("a planted factor is found in %i variables", (variables) => {
  const some = nonzeroPolys({ variables, terms: 8 });
  holds(
    fc.property(some, some, some, (common, p, q) => {
      // p and p·q + 1 have no common factor.
      const other = p.times(q).plus(Poly.ONE);
      expect(`${gcd(common.times(p), common.times(other))}`).toBe(`${positive(common)}`);
    }),
    80,
  );
});

test("the modular gcd agrees with Euclid's algorithm", () => {
  const some = nonzeroPolys({ variables: 2, terms: 3, degree: 2, coefficients: fc.bigInt(-3n, 3n) });
  holds(fc.property(some, some, some, (c, p, q) => gcd(c.times(p), c.times(q)).equals(euclid(c.times(p), c.times(q)))));
});

test("a prime that divides a leading coefficient or a resultant does no harm", () => {
  const [x, prime] = [Poly.variable("x"), BigInt(LARGEST_PRIME)];
  const line = (a: bigint, b: bigint) => x.scaled(a).plus(Poly.constant(b));
  expect(gcd(line(1n, 1n), line(1n, 1n + prime)).isOne()).toBe(true);
  const common = line(prime, 1n);
  expect(gcd(common.times(line(1n, 2n)), common.times(line(1n, 2n + prime))).equals(common)).toBe(true);
});
