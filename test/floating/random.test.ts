import { expect, test } from "vitest";
import { randomForName, randomIntegers, randomNumbers, scramble } from "../../src/floating/random.ts";

test("the sequence is the minimal standard one", () => {
  // The C++ standard gives this as the 10,000th value of minstd_rand.
  const draw = randomIntegers(0);
  expect(Array.from({ length: 10_000 }, () => draw(2 ** 31)).at(-1)).toBe(399268537);
});

test("scramble is the last step of MurmurHash3", () => {
  // MurmurHash3 of no bytes is that step applied to the seed.
  expect([1, 0xffffffff].map((seed) => scramble(seed) >>> 0)).toEqual([0x514e28b7, 0x81f16f39]);
});

test.each([
  ["a sequence", randomNumbers(7)],
  ["names that count up", (i) => randomForName(`beta_${i}`)],
  ["seeds that count up", (i) => randomForName("beta", i)],
])("the numbers of %s are uniform", (_, draw) => {
  const size = 5000;
  const sorted = Array.from({ length: size }, (_, i) => draw(i)).sort((a, b) => a - b);
  const gap = Math.max(...sorted.map((x, i) => Math.abs(x - (i + 0.5) / size)));
  expect(gap).toBeLessThan(1.95 / Math.sqrt(size)); // Kolmogorov's 99.9% point.
});
