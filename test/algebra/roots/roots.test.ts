import fc from "fast-check";
import { expect, test } from "vitest";
import { Frac } from "../../../src/algebra/frac.ts";
import { Rational } from "../../../src/algebra/rational.ts";
import { realRoots } from "../../../src/algebra/roots/roots.ts";
import { frac } from "../../helpers/exact.ts";
import { holds } from "../arbitraries.ts";

const poly = (text) => frac(text).numerator();

test("rational roots are found exactly, in order and with their multiplicities", () => {
  const rationals = fc.tuple(fc.integer({ min: -12, max: 12 }), fc.integer({ min: 1, max: 8 }));
  holds(
    fc.property(fc.array(rationals, { maxLength: 7 }), (pairs) => {
      const roots = pairs.map(([a, b]) => Rational.of(a, b)).sort((a, b) => a.compare(b));
      const p = Frac.product([frac("x^2 + x + 1"), ...roots.map((r) => frac("x").minus(Frac.of(r)))]).numerator();
      expect(realRoots(p).flatMap((root) => Array(root.multiplicity).fill(root.exact))).toEqual(roots);
    }),
  );
});

test("an irrational root is refined to any relative precision, however small it is", () => {
  const [negative, zero, tiny, root] = realRoots(poly("x*(x^2 - 2)*(1e60*x^3 - 3)"));
  expect([negative.exact, zero.exact, tiny.exact]).toEqual([undefined, Rational.ZERO, undefined]);
  expect(negative.refine(60).toNumber()).toBe(-Math.SQRT2);
  expect(tiny.refine(60).toNumber() / 1e-20).toBeCloseTo(Math.cbrt(3), 14);
  expect(root.refine(900).pow(2).minus(Rational.of(2)).abs().toNumber()).toBeLessThan(2 ** -897);
});

test("roots closer than doubles can tell are told apart", () => {
  expect(realRoots(poly("x^20 - 2*(100*x - 1)^2"))).toHaveLength(4);
  expect(realRoots(poly("(x - 1)^2 + 1e-80"))).toEqual([]);
});

test("the sign of another polynomial at a root is exact", () => {
  const roots = realRoots(poly("(x^2 - 2)*(x - 1)"));
  expect(roots.map((root) => root.signOf(poly("x^4 - 4")))).toEqual([0, -1, 0]);
  expect(roots.map((root) => root.signOf(poly("x^2 - 2 - 1e-50")))).toEqual([-1, -1, -1]);
  expect(roots.map((root) => root.signOf(poly("x - 1")))).toEqual([-1, 0, 1]);
});
