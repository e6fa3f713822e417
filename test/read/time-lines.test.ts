import { describe, expect, test } from "vitest";
import { compare, readModel, scan, simulate } from "../../src/index.ts";
import { expectNear } from "../helpers/simulation.ts";

const FILES = {
  "dated.csv": "Births\ndate;B;C\n01.03.2020;1,5;NA\n15.03.2020;2,5;3\n",
  "backwards.csv": "t,u\n10,0\n5,2\n5,2\n0,1\n",
  "twice.csv": "t,u\n0,1\n0,2\n",
  "spaced.csv": "Day,Birth rate,Other\n0,1,0\n5,2,0\n",
};
const read = (text, options) => readModel(text.replaceAll("; ", "\n"), { include: (name) => FILES[name], ...options });
const lastOfX = (text, until, options) => simulate(read(text, options), { until }).states.x.at(-1);

test.each([
  [`start: 2020-03-01; x' = B; B(t) = steps("dated.csv", B)`, 20, 36],
  [`x' = u; u = linear("backwards.csv")`, 10, 12.5],
  [`x' = u(t); u(t) = steps("spaced.csv", "Birth rate")`, 10, 15],
  [
    "start: 2020-03-01; x' = if(t < 2020-03-05, 1, 0); x(2020-03-01) = 1; every 2 from 2020-03-02 until 2020-03-06: x = x + 10",
    10,
    35,
  ],
  ["x' = 1; when x > 1 +\n    2: x = 0", 10, 1],
  ["x' = 1; at t = 1,2,3: x = 0", 10, 7],
  ["x' = 1; every 3 until t = 5: x = 0", 10, 7],
  ["x' = 1; when 3 < x < 4:\n  x = 0", 10, 1],
  ["x' = -x(t − 1)^2; x(0) = 2", 0.25, 1],
  ["x' = -x(t - 1); history: x = x(0)/2; x(0) = 2", 1, 1],
  [String.raw`format: 2; $\dot x = -x(t-\tau)^2 + x \cdot (t - 1) \cdot 0$; tau = 1; x(0) = 2`, 0.25, 1],
  ["index a: 1..2; z[a]' = a; f[a] = 2*z[a]; x' = sum(a, f[a](t - a))", 3, 6],
  ["x' = floor(t) + every + when + start; floor = 2; every = 1; when = 1; start = 1", 1, 5],
])("%s", (text, until, expected) => expectNear(lastOfX(text, until), expected));

test.each([
  ["x' = u; u = 1; scenario a: u = steps([0, 5], [1, 2])", 15],
  ["x' = u; u = steps([0, 5], [1, 2]); scenario a: u = 4", 40],
  [`x' = 1; scenario "a" when x > 3: x = 0`, 1],
  ["format: 2; x' = 1; scenario a every 4 from t = 1: x = 0", 1],
  ["x' = 1; scenario a at t = 1, 8: x = 0", 2],
])("under its scenario: %s", (text, expected) => expectNear(lastOfX(text, 10, { scenario: "a" }), expected));

describe("a file of format 1 keeps its meaning, with a warning", () => {
  test.each([
    ["x' = -f(t - 1); f(t) = 2*x; x(0) = 1", Math.E, "read as a product"],
    [String.raw`$\dot x = -2x(t-1)$; x(0) = 1`, Math.E, "read as a product"],
    ["x' = -2*x (t - 1); x(0) = 1", Math.E, "read as a product"],
    ["x' = 1; at t = 2020-03-02: x = 0", 1, "read as a subtraction"],
    ["x' = k; k = 1; scenario lock when x > 3: k = 0", 1, "acts from the start"],
  ])("%s", (text, expected, warning) => {
    expectNear(lastOfX(text, 1), expected);
    expect(read(text).warnings).toEqual([expect.stringContaining(warning)]);
  });
});

test.each([
  ["start: 1980; x' = 1; at t = 5: x = 0", "before the start"],
  ["x' = 1; every 3 from t = 5 until 2: x = 0", "never made"],
  ["x' = 1; history: x = 1", "not used"],
])("%s is read with a warning", (text, warning) =>
  expect(read(text).warnings).toEqual([expect.stringContaining(warning)]),
);

test.each([
  [`start: 2020-03-01; x' = C; C(t) = steps("dated.csv", C)`, "dated.csv", 3, "missing"],
  [`x' = B; B(t) = steps("dated.csv", B)`, "dated.csv", 3, "the model has none"],
  [`x' = u; u = linear("twice.csv")`, "twice.csv", 3, "comes twice"],
  [`x' = u; u = 2*steps("twice.csv", u)`, "m", 2, "stands alone"],
  ["x' = linear([0, 1], [1, 2])", "m", 1, "stands alone"],
  ["x' = u; u = steps([0, 5, 3], [1, 2, 3])", "m", 2, "must ascend"],
  ["x' = u; u = steps([0, 5], [1, 2, 3])", "m", 2, "2 times and 3 values"],
  ["x' = u; u = steps([0, 5], [1, 2]); at t = 1: u = 3", "m", 3, "comes from a table"],
  ["start: 2021-02-30; x' = 1", "m", 1, "day of the calendar"],
  ["start: 1980; x' = 1; x(1981) = 1", "m", 3, "initial values are at"],
  ["x' = 1; at t = 1,5: x = 0", "m", 2, "decimal comma"],
  ["x' = 1; every 3 days from t = 1: x = 0", "m", 2, "no unit"],
  ["x' = 1; every 0: x = 0", "m", 2, "must be positive"],
  ["x' = 1; when x == 3: x = 0", "m", 2, "equality in x"],
  ["x' = x(t - x)", "m", 1, "must be fixed"],
  ["x' = x(t - tau); tau = 1; at t = 2: tau = 3", "m", 1, "must be fixed"],
  ["x' = x(t - 1); history: x = x", "m", 2, "cannot depend on x"],
  ["x' = mod(t, 0)", "m", 1, "divides by zero"],
])("%s is refused in %s at line %i", (text, file, line, reason) => {
  expect(() => read(text, { file: "m" })).toThrow(
    expect.objectContaining({ file, line, reason: expect.stringContaining(reason) }),
  );
});

test("studies count from the start, and vary delays, thresholds and what a table gave", () => {
  const model = read(
    "start: 2000; x' = u; z' = x(t - tau); u = steps([0, 2001], [0, 1]); tau = 1; n' = 0; when x > h: n = t; h = 1",
  );
  const outputs = ["at(x, 2003)", "final(z)", "final(n)", "peak_time(x)", "x(0)"];
  const { values } = compare(model, { until: 2004, outputs, scenarios: ["baseline"] }).scenarios[0];
  [2, 2, 2002, 2004, 0].forEach((x, k) => expect(Object.values(values)[k]).toBeCloseTo(x, 7));
  const along = (vary, output) =>
    scan(model, { vary: [vary], points: 3, until: 2004, outputs: [output] }).outputs[0].values;
  const expected = {
    "tau in [0, 2]": ["final(z)", 4.5, 2, 0.5],
    "h in [1, 2]": ["final(n)", 2002, 2002.5, 2003],
    "u in [1, 3]": ["final(x)", 4, 8, 12],
  };
  for (const [vary, [output, ...want]] of Object.entries(expected))
    along(vary, output).forEach((x, k) => expectNear(x, want[k]));
});
