import fc from "fast-check";
import { expect, test } from "vitest";
import { toExpr, toFrac } from "../../src/algebra/convert.ts";
import { DivisionByZero, Frac } from "../../src/algebra/frac.ts";
import { gcd } from "../../src/algebra/polynomials/gcd.ts";
import { Rational } from "../../src/algebra/rational.ts";
import { fracs, holds, parseFrac, points } from "./arbitraries.ts";

const [a, b] = ["a", "b"].map(Frac.variable);

test("arithmetic agrees with evaluation, and stays in lowest terms", () =>
  holds(
    fc.property(fracs, fracs, fracs, points, (f, g, h, at) => {
      const [u, v, w] = [f, g, h].map((x) => x.evaluate(at));
      fc.pre(u !== undefined && v !== undefined && w !== undefined && !v.isZero());
      const cases: [Frac, Rational][] = [
        [Frac.sum([f, g, h]), u.plus(v).plus(w)],
        [f.plus(g).minus(f), v],
        [f.times(h).over(g), u.times(w).over(v)],
        [f.over(g.pow(2)).times(g).factored(), u.over(v)],
      ];
      for (const [result, value] of cases) {
        expect(result.evaluate(at)).toEqual(value);
        expect(gcd(result.numerator(), result.denominator()).isOne()).toBe(true);
      }
    }),
    300,
  ));

test("equality does not depend on how a function is factored", () =>
  holds(
    fc.property(fracs, fracs, (f, g) => {
      expect(f.plus(g).minus(g).equals(f)).toBe(true);
      expect(f.factored().equals(f)).toBe(true);
      expect(f.equals(g)).toBe(f.minus(g).isZero());
      expect(toFrac(toExpr(f)).equals(f)).toBe(true);
    }),
  ));

test("the derivative obeys the quotient rule", () =>
  holds(
    fc.property(fracs, (f) => {
      const [p, q] = [f.numerator(), f.denominator()];
      const top = p.derivative("a").times(q).minus(q.derivative("a").times(p));
      return f.derivative("a").equals(Frac.fromPoly(top).over(Frac.fromPoly(q).pow(2)));
    }),
  ));

test("substitution is simultaneous and commutes with evaluation", () =>
  holds(
    fc.property(fracs, fracs, points, (f, g, at) => {
      const inner = g.evaluate(at);
      const value =
        inner &&
        f.evaluate((name) => (name === "a" ? inner : name === "b" ? at("a") : name === "c" ? Rational.ZERO : at(name)));
      fc.pre(value !== undefined);
      expect(f.substitute(new Map(Object.entries({ a: g, b: a, c: Frac.ZERO }))).evaluate(at)).toEqual(value);
    }),
  ));

test("a pole is refused, also where the numerator vanishes", () => {
  expect(() => a.over(Frac.ZERO)).toThrow(DivisionByZero);
  expect(() => a.over(b).substitute(new Map(Object.entries({ a: Frac.ZERO, b: Frac.ZERO })))).toThrow(DivisionByZero);
});

test("coefficients exist only for a polynomial in the name", () => {
  expect(a.plus(b).pow(2).over(b).coefficientsIn("a")?.map(String)).toEqual(["b", "2", "b^-1"]);
  expect(a.over(b).coefficientsIn("b")).toBeUndefined();
});

test("a value in range survives factors that are not", () => {
  expect(
    a
      .over(b)
      .pow(400)
      .toNumber((name) => (name === "a" ? 1001 : 1000)),
  ).toBeCloseTo(1.001 ** 400, 9);
  const huge = Frac.of(10n ** 400n);
  expect(
    a
      .times(huge)
      .plus(Frac.ONE)
      .over(huge)
      .toNumber(() => 3),
  ).toBeCloseTo(3, 9);
});

test("a value survives the cancellation in a sum that was multiplied out", () =>
  expect(parseFrac("(1 - a)^60 + 2").toNumber(() => 1.27)).toBe(2));
