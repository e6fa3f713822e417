import { describe, expect, test } from "vitest";
import { compare } from "../../src/library/studies/compare.ts";
import { merge } from "../../src/library/studies/merge.ts";
import { scan } from "../../src/library/studies/scan.ts";
import { sweep, sweepRows } from "../../src/library/studies/sweep.ts";
import { parameterValues } from "../../src/model/values.ts";
import { loadCase, modelOf } from "../helpers/models.ts";
import { BACKWARD, EXPLOSIVE, SIR, sirEscaping, sirPeak } from "../helpers/studies.ts";

const sir = modelOf(SIR);
const valuesOf = (result) => result.outputs.map(({ values }) => values);
const close = (x, digits = 6) => expect.closeTo(x, digits);

describe("compare", () => {
  test("gives R0, the peak and the final state of the baseline and of each scenario", () => {
    const { scenarios } = compare(sir, { until: 600 });
    expect(scenarios.map(({ name }) => name)).toEqual(["baseline", "masks", "no contact"]);
    [0.5, 0.3].forEach((beta, i) => {
      const want = { R0: close(beta / 0.2), "peak(I)": close(sirPeak(beta, 0.2)) };
      expect(scenarios[i].values).toMatchObject({ ...want, "final(S)": close(sirEscaping(beta, 0.2)) });
    });
    expect(scenarios[2].values["peak_time(I)"]).toBeCloseTo(5, 8);
  });

  test("settings apply after each scenario", () => {
    const { scenarios } = compare(sir, { scenarios: ["masks"], set: { beta: 0.8 }, outputs: ["R0"] });
    expect(scenarios).toEqual([{ name: "masks", values: { R0: close(4) } }]);
  });

  test("leaves out a baseline that lacks a value or that a scenario repeats", () => {
    const names = (text) => compare(modelOf(text), { outputs: ["R0"] }).scenarios.map(({ name }) => name);
    expect(names(`${SIR}scenario same: beta = 0.5`)).not.toContain("baseline");
    expect(names(SIR.replace("beta = 0.5", "").replace(/scenario "no.*/, ""))).toEqual(["masks"]);
  });

  test("a scenario that fails says why, and the others still come out", () => {
    const model = modelOf(`${EXPLOSIVE}a = 0.5\nscenario fast: a = 2`);
    const [slow, fast] = compare(model, { until: 1, outputs: ["final(x)", "2*a"] }).scenarios;
    expect(slow.values["final(x)"]).toBeCloseTo(2, 6);
    expect(fast).toMatchObject({
      values: { "final(x)": null, "2*a": 4 },
      failure: expect.stringMatching(/t = 0\.[45]/),
    });
  });
});

describe("scan", () => {
  test("runs the last parameter fastest, and varies initial values", () => {
    const result = scan(sir, { vary: ["beta", "I(0) = 0.01, 1/10"], points: 3, outputs: ["peak(I)"], until: 100 });
    expect(result.axes[0].values).toEqual([0.3, 0.6, 0.9]);
    const want = [0.3, 0.6, 0.9].flatMap((beta) => [0.01, 0.1].map((i) => close(sirPeak(beta, 0.2, i))));
    expect(valuesOf(result)).toEqual([want]);
  });

  test("takes values at times, and formulas of measures", () => {
    const decay = modelOf("x' = -k*x\nx(0) = 3\nhalf = log(2)/k");
    const outputs = ["at(x, 2)", "at(x, half)/x(0)", "at(x^2, 1)"];
    const result = scan(decay, { vary: ["k in [0.01, 1]"], points: 3, log: true, outputs });
    const want = [(k) => 3 * Math.exp(-2 * k), () => 0.5, (k) => 9 * Math.exp(-2 * k)];
    expect(valuesOf(result)).toEqual(want.map((f) => [0.01, 0.1, 1].map((k) => close(f(k)))));
  });

  test("endemic(x) is the stable equilibrium, and says where there is none", () => {
    const result = scan(modelOf(BACKWARD), { vary: ["beta = 0.5, 0.8, 2"], outputs: ["endemic(I)", "dfe(S)"] });
    const upper = (beta) => close((3 + Math.sqrt(25 - 16 / beta)) / 8);
    expect(valuesOf(result)).toEqual([
      [null, upper(0.8), upper(2)],
      [1, 1, 1],
    ]);
    expect(result.failed).toEqual([{ point: 0, reason: "there is no endemic equilibrium" }]);
  });

  test("R0 without a formula is the spectral radius in numbers", () => {
    const { model, expected } = loadCase("large/16-age-groups");
    const result = scan(model, { vary: [`mu = ${parameterValues(model).get("mu")}`] });
    expect(valuesOf(result)).toEqual([[close(expected.derive.R0)]]);
  });

  test("R0 comes with a caveat where the disease-free state is found numerically", () => {
    const result = scan(modelOf("S' = exp(-S) - b*S*I - S\nI' = b*S*I - 2*I"), { vary: ["b = 2, 6"] });
    const omega = 0.5671432904097838;
    expect(valuesOf(result)).toEqual([[close(omega), close(3 * omega)]]);
    expect(result.warnings.join()).toMatch(/numerically/);
  });

  test("R0 has no value where the disease-free state is negative", () => {
    const logistic = modelOf("S' = (b - 1)*S - S^2 - S*I\nI' = S*I - I\nb = 4");
    const result = scan(logistic, { vary: ["b = 0.5, 3"] });
    expect(valuesOf(result)).toEqual([[null, 2]]);
  });

  test("a failed measure cannot hide in a condition", () => {
    const result = scan(modelOf(EXPLOSIVE), { vary: ["a = 0.5, 2"], outputs: ["if(final(x) > 9, 1, 0)"], until: 1 });
    expect(valuesOf(result)).toEqual([[0, null]]);
  });

  test("a model's own R0 is its own", () => {
    const result = scan(modelOf(`${SIR}R0 = 7`), { vary: ["beta = 1"], outputs: ["R0", "@R0"] });
    expect(result.outputs).toEqual([
      { output: "R0", values: [7] },
      { output: "@R0", values: [close(5)] },
    ]);
  });

  test.each([
    [{ vary: ["betta"] }, /no parameter betta[^]*did you mean beta/],
    [{ vary: ["S"] }, /S is a state[^]*S\(0\)/],
    [{ vary: ["I(0)"] }, /has no range/],
    [{ vary: ["beta in [2, 1]"] }, /must rise/],
    [{ vary: ["beta", "beta"] }, /varied twice/],
    [{ vary: [] }, /one or two/],
    [{ vary: "beta" }, /list of texts/],
    [{ vary: ["beta", "gamma"], points: 2000 }, /limit is 1,000,000/],
    [{ vary: ["beta in [0, 1]"], log: true }, /logarithmic/],
    [{ vary: ["beta"], outputs: ["I"] }, /varies with time[^]*peak\(I\)/],
    [{ vary: ["beta"], outputs: ["peak(I)"] }, /needs an end time/],
    [{ vary: ["beta"], outputs: ["peek(I)"] }, /did you mean peak/],
    [{ vary: ["beta"], outputs: ["at(I)"] }, /cannot take these/],
    [{ vary: ["beta"], outputs: ["at(I, 9)"], until: 5 }, /after the end/],
    [{ vary: ["beta"], outputs: ["peak(final(I))"] }, /cannot stand inside/],
  ])("refuses %j", (options, message) => expect(() => scan(sir, options)).toThrow(message));
});

describe("sweep", () => {
  const { model: pesantes } = loadCase("paper-models/pesantes-prcc");

  test("gives the three strongest PRCC of Pesantes (2021) within sampling error", () => {
    const { prcc } = sweep(pesantes, { samples: 50000 });
    const printed = { kappa: -0.876, Lambda: 0.846, gamma: -0.753 };
    for (const [name, value] of Object.entries(printed)) expect(Math.abs(prcc[name] - value)).toBeLessThan(0.008);
  });

  test("counts the samples in which a remainder is negative", () => {
    const { broken, warnings } = sweep(pesantes, { samples: 50000 });
    const expected = (50000 * (0.03 ** 2 / 2)) / (0.73 * 0.2);
    expect(broken.map(({ assumption }) => assumption)).toEqual(["1 - p_1 - p_2 >= 0"]);
    expect(Math.abs(broken[0].count - expected)).toBeLessThan(4 * Math.sqrt(expected));
    expect(warnings[0]).toMatch(/p_1 = 0.83 and p_2 = 0.2/);
  });

  test.each([
    ["p + q <= 1", ["p + q <= 1"]],
    ["1 - q > p", ["1 - q > p"]],
    ["p + q >= 1", ["1 - p - q >= 0", "p + q >= 1"]],
  ])("counts a remainder apart from “assume: %s” only where they differ", (line, wanted) => {
    const model = modelOf(`x' = -(1 - p - q)*x\np in [0, 1], q in [0, 1]\nassume: ${line}`);
    const { broken } = sweep(model, { samples: 100, outputs: ["p*q"] });
    expect(broken.map(({ assumption }) => assumption)).toEqual(wanted);
  });

  test("warns of a stated assumption even where no sample breaks it, and not of a mere boundary", () => {
    const warnings = (line) => sweep(modelOf(SIR + line), { samples: 10 }).warnings;
    expect(warnings("assume: beta + gamma < 1.149")).toEqual([expect.stringMatching(/beta \+ gamma < 1.149/)]);
    expect(warnings("assume: beta < 0.9")).toEqual([]);
  });

  test("counts failed samples, and keeps their other outputs", () => {
    const result = sweep(modelOf(EXPLOSIVE), { samples: 40, outputs: ["final(x)", "a"], until: 1 });
    expect(result.failed.count).toBe(20);
    expect(result.outputs.map(({ used }) => used)).toEqual([20, 40]);
    expect(result.prcc).toEqual({ a: 1 });
    expect(result.outputs[1].mean).toBeCloseTo(1, 1);
    expect(result.warnings.join()).toMatch(/20 of 40 samples failed/);
  });

  test("a parameter that is set keeps its value", () => {
    expect(Object.keys(sweep(sir, { set: { γ: 0.1 } }).ranges)).toEqual(["beta"]);
    expect(Object.keys(sweep(sir, { scenario: "masks" }).ranges)).toEqual(["gamma"]);
  });

  test("an output that varies only by rounding has no PRCC", () => {
    const result = sweep(sir, { outputs: ["(beta + gamma - gamma)/beta"] });
    expect(result.prcc).toEqual({ beta: null, gamma: null });
  });

  test("each row holds the output at that row's values", () => {
    const text = [...sweepRows(sir, { samples: 20, outputs: ["peak(I)"], until: 200 })].join("");
    const rows = text.split("\n").filter((line) => /^\d/.test(line));
    expect(rows).toHaveLength(20);
    for (const [, beta, gamma, peak] of rows.map((row) => row.split(",").map(Number))) {
      expect(peak).toBeCloseTo(sirPeak(beta, gamma), 6);
    }
  });

  test.each([
    [{ samples: 4 }, /at least 5/],
    [{ samples: 10.5 }, /whole number/],
    [{ samples: 1e8 }, /limit is 10,000,000/],
    [{ seed: -1 }, /seed/],
    [{ set: { beta: 1, gamma: 1 } }, /nothing to sample/],
  ])("refuses %j", (options, message) => expect(() => sweep(sir, options)).toThrow(message));
});

describe("merge", () => {
  const model = modelOf(`${EXPLOSIVE}b in [0, 1]\nassume: min(a, b) > 0.1`);
  const options = { samples: 31, outputs: ["at(x, 1)", "-a*b"] };
  const shard = (name, more = {}, of = model) => ({
    name,
    text: [...sweepRows(of, { ...options, shard: name, ...more })].join(""),
  });
  const [first, second, third] = ["1/3", "2/3", "3/3"].map((name) => shard(name));
  const edited = (change) => ({ ...second, text: change(second.text) });

  test("shards in any order give the undivided sweep", () => {
    const whole = sweep(model, options);
    expect(whole.failed.count).toBeGreaterThan(0);
    expect(whole.broken).toHaveLength(1);
    expect(merge([third, first, edited((text) => text.replaceAll("\n", "\r\n"))])).toEqual(whole);
  });

  test("no cell starts a formula", () => expect(first.text).toContain(",'-a*b,"));

  test.each([
    ["missing", [], /shard 2\/3 is missing/],
    ["repeated", [second, second], /given twice/],
    ["cut short", [edited((text) => text.slice(0, -3))], /unfinished: it has 9 of its 10/],
    ["without a row", [edited((text) => text.replace(/^13,.*\n/m, ""))], /sample 13 should be here/],
    ["with a changed row", [edited((text) => text.replace(/^13,/m, "13,1"))], /not the values of sample 13/],
    ["doubled", [edited((text) => text + text)], /goes on after/],
    ["of another seed", [shard("2/3", { seed: 2 })], /another seed/],
    ["of another size", [shard("2/3", { samples: 32 })], /another number of samples/],
    ["of another division", [shard("2/4")], /another number of shards/],
    ["of other values", [shard("2/3", { set: { "x(0)": 2 } })], /another model/],
    ["that is no shard", [{ name: "x.csv", text: "a,b\n1,2\n" }], /does not hold the rows/],
  ])("refuses a shard %s", (_, middle, message) => expect(() => merge([first, ...middle, third])).toThrow(message));
});
