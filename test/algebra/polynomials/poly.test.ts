import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_BUDGET, TooLarge, withBudget } from "../../../src/algebra/budget.ts";
import { Poly } from "../../../src/algebra/polynomials/poly.ts";
import { Rational } from "../../../src/algebra/rational.ts";
import { holds, nonzeroPolys, points, polys } from "../arbitraries.ts";

const [x, y] = ["x", "y"].map(Poly.variable);
const wide = { variables: 12, terms: 12, degree: 40 };

test.each([{}, wide])("arithmetic agrees with evaluation at rational points: %o", (shape) =>
  holds(
    fc.property(polys(shape), polys(shape), points, (p, q, at) => {
      const [u, v] = [p.evaluate(at), q.evaluate(at)];
      expect(p.plus(q).evaluate(at)).toEqual(u.plus(v));
      expect(p.minus(q).evaluate(at)).toEqual(u.minus(v));
      expect(p.times(q).evaluate(at)).toEqual(u.times(v));
      expect(p.pow(2).evaluate(at)).toEqual(u.times(u));
    }),
  ),
);

test.each([{}, wide])("division undoes multiplication and refuses a remainder: %o", (shape) =>
  holds(
    fc.property(polys(shape), nonzeroPolys(shape), polys(shape), (p, q, other) => {
      expect(p.times(q).dividedBy(q)?.equals(p)).toBe(true);
      if (q.variables.length > 0) expect(p.times(q).plus(Poly.ONE).dividedBy(q)).toBeUndefined();
      expect(other.dividedBy(q)?.times(q).equals(other)).not.toBe(false);
    }),
  ),
);

test("terms, coefficients and the primitive part rebuild the polynomial", () =>
  holds(
    fc.property(polys(wide), (p) => {
      expect(Poly.fromTerms(p.terms().reverse()).equals(p)).toBe(true);
      const parts = p.coefficientsIn("b").map((c, e) => c.times(Poly.variable("b").pow(e)));
      expect(Poly.sum(parts).equals(p)).toBe(true);
      const { content, powers, rest } = p.primitive();
      expect(
        Poly.fromTerms([{ coefficient: content, powers }])
          .times(rest)
          .equals(p),
      ).toBe(true);
    }),
  ));

test("the derivative obeys the product rule", () =>
  holds(
    fc.property(polys(), polys(), (p, q) =>
      p
        .times(q)
        .derivative("a")
        .equals(p.derivative("a").times(q).plus(q.derivative("a").times(p))),
    ),
  ));

test("coefficients stay exact across the limits of doubles", () => {
  for (const bits of [26n, 27n, 52n, 53n, 54n, 1100n]) {
    for (const c of [-1n, 0n, 1n].map((offset) => (1n << bits) + offset)) {
      const square = x
        .scaled(c)
        .plus(Poly.constant(c - 2n))
        .pow(2);
      expect(square.terms().map((term) => term.coefficient)).toEqual([c * c, 2n * c * (c - 2n), (c - 2n) ** 2n]);
      expect(
        x
          .scaled(c)
          .plus(x.scaled(1n - c))
          .equals(x),
      ).toBe(true);
    }
  }
});

test("exponents stay exact across the limits of fields and words", () => {
  for (const e of [1, 2, 255, 256, 2 ** 15, 2 ** 29 - 1]) {
    const product = x.pow(e).plus(y).times(x.pow(e).minus(y));
    expect(`${product}`).toBe(`x^${2 * e} - y^2`);
    expect(`${product.dividedBy(x.pow(e).plus(y))?.plus(y)}`).toBe(`${x.pow(e)}`);
  }
});

test("there is no cap on the number of variables", () => {
  const sum = Poly.sum(Array.from({ length: 3000 }, (_, i) => Poly.variable(`p_${i}`)));
  expect(sum.times(x.plus(y)).evaluate(() => Rational.ONE)).toEqual(Rational.of(6000));
});

test("huge powers and integers run out of budget", () => {
  const tasks = [() => x.pow(2 ** 31), () => x.plus(y).pow(1e6), () => Poly.constant(3n).pow(1e9)];
  for (const task of tasks) expect(() => withBudget(DEFAULT_BUDGET / 20, task)).toThrow(TooLarge);
});

test("the total degree of a product is the sum of its factors'", () => {
  expect(x.pow(3).times(y).plus(y.pow(2)).totalDegree()).toBe(4);
  holds(
    fc.property(
      nonzeroPolys(wide),
      nonzeroPolys(wide),
      (p, q) => p.times(q).totalDegree() === p.totalDegree() + q.totalDegree(),
    ),
  );
});
