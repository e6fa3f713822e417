import fc from "fast-check";
import { expect, test } from "vitest";
import { factor } from "../../../src/algebra/polynomials/factor.ts";
import { LARGEST_PRIME } from "../../../src/algebra/polynomials/modular.ts";
import { Poly } from "../../../src/algebra/polynomials/poly.ts";
import { holds, nonzeroPolys, parsePoly } from "../arbitraries.ts";

const listed = (p: Poly) => factor(p).factors.map(([q, e]) => (e === 1 ? `${q}` : `(${q})^${e}`));

/** Irreducible by Eisenstein's criterion at 2. The constant term 2 leaves no factor without a. */
function irreducibles(variables: number) {
  const lower = nonzeroPolys({ variables, terms: 6, degree: 2 });
  return fc.tuple(lower, lower, fc.integer({ min: 1, max: 2 })).map(([middle, top, extra]) => {
    const a = Poly.variable("a");
    const leading = top.without(["a"]).scaled(2n).plus(Poly.ONE);
    const head = leading.times(a.pow(middle.degree("a") + 1 + extra));
    return Poly.sum([head, middle.times(a).scaled(2n), Poly.constant(2n)]).primitive().rest;
  });
}

test.each([1, 2, 3, 12])("known irreducible factors come back in %i variables", (variables) =>
  holds(
    fc.property(fc.array(irreducibles(variables), { minLength: 1, maxLength: 3 }), fc.boolean(), (parts, repeat) => {
      if (repeat && parts.length < 3) parts.push(parts[0]);
      const { content, factors } = factor(Poly.product(parts).scaled(-6n));
      expect(content).toBe(-6n);
      expect(factors.flatMap(([p, e]) => new Array(e).fill(`${p}`)).sort()).toEqual(parts.map(String).sort());
    }),
    40,
  ),
);

test("the factors of a product are those of its parts", () => {
  const some = nonzeroPolys({ variables: 3, terms: 4, degree: 2, coefficients: fc.bigInt(-2n, 2n) });
  const flat = (p: Poly) => factor(p).factors.flatMap(([q, e]) => new Array(e).fill(`${q}`));
  holds(
    fc.property(some, some, (p, q) => {
      const { content, factors } = factor(p.times(q));
      expect(Poly.expand([{ coefficient: content, factors }]).equals(p.times(q))).toBe(true);
      expect(flat(p.times(q)).sort()).toEqual([...flat(p), ...flat(q)].sort());
    }),
    300,
  );
});

test("x^n - y^n has one factor for each divisor of n", () => {
  expect(listed(parsePoly("x^6 - y^6"))).toEqual(["x - y", "x + y", "x^2 - x*y + y^2", "x^2 + x*y + y^2"]);
  expect(listed(parsePoly("x^60 - 1"))).toHaveLength(12);
});

test("polynomials that split modulo every prime stay whole", () => {
  expect(listed(parsePoly("x^4 + y^4"))).toHaveLength(1);
  expect(listed(parsePoly("x^8 - 40*x^6 + 352*x^4 - 960*x^2 + 576"))).toHaveLength(1);
});

test("factors that coincide modulo one prime are still told apart", () =>
  expect(listed(parsePoly(`(x^2 + y^2 + 1)^2 - (${LARGEST_PRIME}*x*y)^2`))).toHaveLength(2));

test("Heron's formula has four factors, and a high power has one", () => {
  expect(listed(parsePoly("(a^2 + b^2 + c^2)^2 - 2*(a^4 + b^4 + c^4)"))).toHaveLength(4);
  expect(listed(parsePoly("x^2*(x + y + 1)^12"))).toEqual(["(x)^2", "(x + y + 1)^12"]);
});
