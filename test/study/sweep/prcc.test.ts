import { expect, test } from "vitest";
import { coordinate } from "../../../src/study/sweep/hypercube.ts";
import { partialCorrelations, ranksOf, ranksOfDistinct } from "../../../src/study/sweep/prcc.ts";
import { correlationPValue } from "../../../src/study/sweep/significance.ts";

const column = (n, value) => Float64Array.from({ length: n }, (_, i) => value(i));
const prcc = (inputs, output) =>
  partialCorrelations(
    inputs.map((x) => ranksOf(x)),
    ranksOf(column(inputs[0].length, output)),
  );
const design = (n, seed, ...names) => names.map((name) => column(n, coordinate(n, seed, name).position));

test("ties share their mean rank", () => {
  expect([...ranksOf(Float64Array.of(5, 1, 5, 0, -0, 9))]).toEqual([1, -0.5, 1, -2, -2, 2.5]);
});

test("ranking by counting agrees with ranking by sorting", () => {
  const values = [7, 2, 9, 0, 4];
  expect(ranksOfDistinct(Uint32Array.from(values), 10)).toEqual(ranksOf(Float64Array.from(values)));
});

test("PRCC, p-values and intervals agree with SciPy's correlation of the residuals of ranks", () => {
  const [a, b, c] = [(i) => (i * 7) % 41, (i) => (i * i * 3 + i) % 43, (i) => (i * 11 + 5) % 13].map((f) =>
    column(40, f),
  );
  const got = prcc([a, b, c], (i) => Math.round(a[i] ** 2 / 40 - 2 * b[i] + ((i * 17) % 29) + c[i]));
  const want = [
    [0.8769954386829347, 5.191902697564505e-13, 0.7744326849442456, 0.9346418231718396],
    [-0.9293197887961973, 3.7623383909490526e-17, -0.96292855872215, -0.8673013018834996],
    [0.39013724720736387, 0.015458589887183556, 0.08049301140735868, 0.6311085068975236],
  ];
  got.forEach(({ prcc, pValue, interval }, j) =>
    [prcc, pValue, ...interval].forEach((x, k) => expect(x / want[j][k]).toBeCloseTo(1, 10)),
  );
});

test.each([
  [0.001, 999986, 0.31731389547840433],
  [0.004, 999986, 6.334596336422862e-5],
  [0.0005, 9999986, 0.1138465374641346],
  [0.3, 5, 0.5133096913600137],
  [0.9, 200, 4.6935009257779964e-74],
  [0.02, 30, 0.9134828792051812],
  [0.5, 2, 0.5],
  [0, 9, 1],
])("the p-value of r = %f on %i degrees of freedom is SciPy's", (r, freedom, want) => {
  expect(correlationPValue(-r, freedom) / want).toBeCloseTo(1, 6);
});

// For y = a + b, the rank correlation of y with either is 7/10, so the partial one is 0.7/sqrt(1 − 0.49).
test("a sum of two uniform inputs has its closed-form PRCC", () => {
  const [a, b] = design(50000, 1, "a", "b");
  for (const got of prcc([a, b], (i) => a[i] + b[i])) expect(got.prcc).toBeCloseTo(0.7 / Math.sqrt(0.51), 3);
});

test("an input without effect is significant at 5% in about 5% of sweeps", () => {
  let rejected = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const [a, b, idle] = design(60, seed, "a", "b", "idle");
    rejected += prcc([a, b, idle], (i) => a[i] / b[i])[2].pValue < 0.05;
  }
  expect(Math.abs(rejected - 50)).toBeLessThan(23);
});

test("what is not defined is null", () => {
  const [a, b] = design(100, 1, "a", "b");
  expect(prcc([a, b], (i) => -a[i])).toEqual([{ prcc: -1, interval: [-1, -1], pValue: 0 }, null]);
  expect(prcc([a, b], () => 3)).toEqual([null, null]);
  expect(prcc([a, a], (i) => b[i])).toEqual([null, null]);
  expect(prcc(design(4, 1, "a", "b"), (i) => i)).toEqual([null, null]);
});
