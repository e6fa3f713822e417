import { assert, double, property } from "fast-check";
import { expect, test } from "vitest";
import { Rational } from "../../src/algebra/rational.ts";

test("decimals are exact", () => {
  expect(Rational.parse("0.1").plus(Rational.parse(".2")).toString()).toBe("3/10");
  expect(Rational.parse("-2.5e-3").toString()).toBe("-1/400");
});

test("a double comes back from its fraction", () =>
  assert(
    property(double({ min: 1e-300, max: 1e300, noNaN: true }), (x) => Rational.fromNumber(x).toNumber() === x),
    { seed: 1 },
  ));
