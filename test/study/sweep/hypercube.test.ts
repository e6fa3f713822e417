import { assert, integer, property } from "fast-check";
import { expect, test } from "vitest";
import { coordinate } from "../../../src/study/sweep/hypercube.ts";

const upTo = (n) => Array.from({ length: n }, (_, i) => i);

test("each stratum holds exactly one sample", () =>
  assert(
    property(integer({ min: 1, max: 1100 }), integer({ min: 0 }), (size, seed) => {
      const { position } = coordinate(size, seed, "beta");
      const strata = upTo(size).map((i) => Math.floor(position(i) * size));
      expect(strata.sort((a, b) => a - b)).toEqual(upTo(size));
    }),
    { seed: 1, numRuns: 40 },
  ));

test("all 24 orders of four strata are equally likely", () => {
  const counts = new Map();
  for (let seed = 0; seed < 12000; seed++) {
    const order = upTo(4)
      .map(coordinate(4, seed, "x").stratum)
      .join();
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  const chiSquare = [...counts.values()].reduce((total, count) => total + (count - 500) ** 2 / 500, 0);
  expect(counts.size).toBe(24);
  expect(chiSquare).toBeLessThan(49.7); // The 99.9% point for 23 degrees of freedom.
});

test.each([50, 1100])("the correlation of two coordinates of %i samples has variance 1/(n - 1)", (size) => {
  const runs = 400;
  let squares = 0;
  for (let seed = 0; seed < runs; seed++) {
    const [a, b] = ["p_1", "p_2"].map((name) => coordinate(size, seed, name).stratum);
    const distance = upTo(size).reduce((total, i) => total + (a(i) - b(i)) ** 2, 0);
    squares += (1 - (6 * distance) / (size ** 3 - size)) ** 2;
  }
  expect(Math.abs((squares / runs) * (size - 1) - 1)).toBeLessThan(3.3 * Math.sqrt(2 / runs));
});

test("samples are uniform within their strata", () => {
  const size = 20000;
  const { position } = coordinate(size, 3, "x");
  const offsets = upTo(size).map((i) => (position(i) * size) % 1);
  const gap = Math.max(...offsets.sort((a, b) => a - b).map((x, i) => Math.abs(x - (i + 0.5) / size)));
  expect(gap).toBeLessThan(1.95 / Math.sqrt(size)); // Kolmogorov's 99.9% point.
});
