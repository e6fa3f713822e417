import { expect, test } from "vitest";
import { firstNegative, rootBetween } from "../../src/floating/roots.ts";

test.each([
  ["a square root", (x) => x * x - 2, 0, 100, Math.SQRT2],
  ["ends in falling order", Math.cos, 3, 0, Math.PI / 2],
  ["a steep function", (x) => Math.exp(x) - 1e-9, -700, 700, Math.log(1e-9)],
  ["a tiny root", (x) => Math.log(x / 1e-12), 1e-13, 1, 1e-12],
  ["a triple root", (x) => (x - 1) ** 3, -4, 9, 1],
  ["a root at either end", (x) => x - 3, 3, 7, 3],
  ["a root at either end", (x) => x - 7, 3, 7, 7],
])("rootBetween finds %s", (_, f, a, b, root) => expect(rootBetween(f, a, b) / root).toBeCloseTo(1, 14));

test("firstNegative gives the very double at which a function jumps", () => {
  expect(firstNegative((x) => (x < 0.3 ? 5 : -1e-9), 0, 1000)).toBe(0.3);
});
