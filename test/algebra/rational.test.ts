import { assert, bigInt, double, integer, property } from "fast-check";
import { expect, test } from "vitest";
import { bitLength, integerGcd, Rational } from "../../src/algebra/rational.ts";

test("decimals are exact", () => {
  expect(Rational.parse("0.1").plus(Rational.parse(".2")).toString()).toBe("3/10");
  expect(Rational.parse("-2.5e-3").toString()).toBe("-1/400");
});

test("a double comes back from its fraction", () =>
  assert(
    property(double({ min: 1e-300, max: 1e300, noNaN: true }), (x) => Rational.fromNumber(x).toNumber() === x),
    { seed: 1 },
  ));

test("Lehmer's gcd agrees with Euclid's", () => {
  const euclid = (a: bigint, b: bigint): bigint => (b === 0n ? (a < 0n ? -a : a) : euclid(b, a % b));
  const long = integer({ min: 1, max: 700 }).chain((bits) => bigInt(-(1n << BigInt(bits)), 1n << BigInt(bits)));
  assert(
    property(long, long, long, (a, b, c) => integerGcd(a * c, b * c) === euclid(a * c, b * c)),
    { seed: 1938, numRuns: 1000 },
  );
});

test("bit lengths are right on both sides of each power of two", () => {
  for (let bits = 1; bits < 1100; bits++) {
    const power = 1n << BigInt(bits);
    expect([power - 1n, power, -power - 1n].map(bitLength)).toEqual([bits, bits + 1, bits + 1]);
  }
});
