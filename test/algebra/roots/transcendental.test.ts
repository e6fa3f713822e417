import { expect, test } from "vitest";
import { positiveRoots } from "../../../src/algebra/roots/transcendental.ts";
import { equilibria } from "../../../src/analysis/equilibria/points.ts";
import { frac } from "../../helpers/exact.ts";
import { modelOf, slopesAt } from "../../helpers/models.ts";

const rootsOf = (text) => {
  const { roots, complete } = positiveRoots(frac(text), "x");
  return { roots: roots.map(([low, high]) => (low + high) / 2), complete };
};

test.each([
  ["exp(x) - 2", [Math.LN2]],
  ["exp(2*x) - 5*exp(x) + 6", [Math.LN2, Math.log(3)]],
  ["1 - exp(-x) - x", []],
  ["log(1 + x) - x*log(2)", [1]],
  ["log(x)^2 - 3*log(x) + 2", [Math.E, Math.E ** 2]],
  ["log(x) - 100", [Math.exp(100)]],
  ["x - 1001*sqrt(x) + 1000", [1, 1e6]],
  ["x^0.3 - 1/1000", [1e-10]],
  ["(log(x) - 1)^2 - 1/10^8", [Math.exp(0.9999), Math.exp(1.0001)]],
  ["exp(x^2) - exp(4) + x - 2", [2]],
  ["min(2*x, 3) - x", [3]],
  ["if(x > 2, 5, 1) - x", [1, 5]],
])("all positive roots of %s are isolated", (text, want) => {
  const { roots, complete } = rootsOf(text);
  expect(complete).toBe(true);
  expect(roots.map((x, i) => x / want[i])).toEqual(want.map(() => expect.closeTo(1, 8)));
});

test.each(["exp(x - 1) - x", "sin(x)"])("the roots of %s are not called complete", (text) =>
  expect(rootsOf(text).complete).toBe(false),
);

/** The counts are those of the sign changes of the one equation in I, on a fine grid. */
test.each([
  [
    "0.12*S*(1 - S/6000)",
    "0.004*exp(-0.012*I)*S*I",
    (I) => 0.12 * (1 - Math.exp(0.012 * I) / 96) - 0.004 * Math.exp(-0.012 * I) * I,
  ],
  ["10 - S/10", "S*(1 - exp(-I/50))", (I) => (100 - 2.5 * I) * (1 - Math.exp(-I / 50)) - I / 4],
  ["10 - S/10", "S*log(1 + I)/50", (I) => ((100 - 2.5 * I) * Math.log(1 + I)) / 50 - I / 4],
  ["10 - S/10", "S^0.9*I^1.3/200", (I) => (Math.max(0, 100 - 2.5 * I) ** 0.9 * I ** 1.3) / 200 - I / 4],
])("with births %s and incidence %s no equilibrium is lost", (births, incidence, excess) => {
  const model = modelOf(`S' = ${births} - ${incidence}\nI' = ${incidence} - I/4`);
  const grid = Array.from({ length: 20_000 }, (_, i) => excess(10 ** (i / 2500 - 5)));
  const { points, complete } = equilibria(model).value;
  expect(complete).toBe(true);
  expect(points.filter(({ infected }) => infected)).toHaveLength(grid.filter((y, i) => y * grid[i - 1] < 0).length);
  for (const { state } of points) expect(Math.hypot(...slopesAt(model, Object.fromEntries(state)))).toBeLessThan(1e-9);
});

test.each([
  "S' = -exp(-R/100)*S*I/2000\nI' = exp(-R/100)*S*I/2000 - I/5\nR' = I/5\nS(0) = 990, I(0) = 10",
  "S' = V/30 - S/40 - I*S^0.992/4000\nV' = S/40 - V/30 - I*V/5000\nI' = I*S^0.992/4000 + I*V/5000 - 0.3*I\nS(0) = 1000",
])("a single outbreak has no endemic point: %j", (text) =>
  expect(equilibria(modelOf(text)).value.points.filter(({ infected }) => infected)).toEqual([]),
);
