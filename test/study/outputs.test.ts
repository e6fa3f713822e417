import { describe, expect, test } from "vitest";
import { compare, convert, derive, readModel, scan, simulate, withSettings } from "../../src/index.ts";

const SIR = `S' = -beta*(1 - p)*S*I/N
I' = beta*(1 - p)*S*I/N - gamma*I
C' = beta*(1 - p)*S*I/N
N = 1000, beta = 0.5, gamma = 0.2, p = 0
S(0) = 999, I(0) = 1
`;

/** Three groups that mix alike, so that all is as in one SIR model with beta = 3q, though R0 need have no formula. */
const GROUPS = `index a, b: 1..3
S[a]' = -q*S[a]*sum(b, c[a, b]*I[b])/1000
I[a]' = q*S[a]*sum(b, c[a, b]*I[b])/1000 - gamma*I[a]
c[a, b] = [[2, 0.25, 0.75], [0.5, 1, 1.5], [1, 1.75, 0.25]]
q = 1/6, gamma = 0.2
S[a](0) = 999, I[a](0) = 1
`;

function run(text: string, outputs: string[], until?: number) {
  const { scenarios, warnings } = compare(readModel(text), { scenarios: ["baseline"], outputs, until });
  return { values: Object.values(scenarios[0].values), warnings };
}

describe("Rt", () => {
  test.each([
    [SIR, "S", "I"],
    [GROUPS, "S[1]", "I[1]"],
  ])("is beta S/(gamma N), and passes 1 at the peak", (text, S, I) => {
    const { values } = run(text, ["at(Rt, 20)", `at(${S}, 20)/400`, "first_time(Rt < 1)", `peak_time(${I})`], 60);
    expect(values[0]).toBeCloseTo(values[1]!, 9);
    expect(values[2]).toBeCloseTo(values[3]!, 5);
  });

  test("follows changes and tables, and its peak is located", () => {
    const text = "I' = b*u*(2 + sin(t))*I - I\nb = 0.1\nu(t) = steps([0, 4], [1, 3])\nI(0) = 1\nat t = 6: b = 0.2";
    const { values } = run(text, ["at(Rt, 5)", "peak(Rt)", "peak_time(Rt)"], 10);
    [0.3 * (2 + Math.sin(5)), 1.8, 2.5 * Math.PI].forEach((x, k) => expect(values[k]).toBeCloseTo(x, 7));
  });

  test("takes a mark where the model has that name", () => {
    const { states } = simulate(readModel(`${SIR}Rt = 7`), { until: 1, formulas: ["Rt", "@Rt"] });
    expect(states.Rt[0]).toBe(7);
    expect(states["@Rt"][0]).toBeCloseTo(2.4975, 12);
  });
});

test("an increase is since the row before, or since the start", () => {
  const { states, peaks } = simulate(readModel("start: 10\nx' = 2*t\nx(10) = 5"), {
    until: 14,
    times: [11, 13, 14],
    formulas: ["increase(x)/increase(t)"],
  });
  [21, 24, 27].forEach((x, k) => expect(states["increase(x)/increase(t)"][k]).toBeCloseTo(x, 9));
  expect(peaks["increase(x)/increase(t)"].t).toBe(14);
});

describe("first_time", () => {
  test("finds a brief excursion, the start, and never", () => {
    const outputs = ["first_time(x > 0.999999)", "first_time(x <= 0)", "first_time(x > 1.001)"];
    const { values, warnings } = run("x' = cos(t)", outputs, 20);
    expect(values[0]).toBeCloseTo(Math.asin(0.999999), 4);
    expect(values.slice(1)).toEqual([0, null]);
    expect(warnings[0]).toContain("first_time(x > 1.001) has no value: the condition is never met up to t = 20");
  });

  test.each(["x' = if(x > 2, -1, 1)", "x' = 1\nwhen x > 2: x = 0"])(
    "sees a level that is only touched in %j",
    (text) => {
      expect(run(text, ["first_time(x >= 2)"], 5).values[0]).toBeCloseTo(2, 8);
    },
  );
});

describe("the growth rate", () => {
  test("of SEIR has a formula that solves its quadratic", async () => {
    const text = "S' = -b*S*I\nE' = b*S*I - s*E\nI' = s*E - g*I\nb = 0.5, s = 0.25, g = 0.2\nS(0) = 1";
    const { growthRate, values } = await derive(readModel(text));
    const r = values.growthRate!;
    expect((r + 0.25) * (r + 0.2)).toBeCloseTo(0.125, 12);
    expect(values.doublingTime).toBeCloseTo(Math.LN2 / r, 12);
    expect(run(text, [growthRate!.replace("N_0", "1")]).values[0]).toBeCloseTo(r, 12);
  });

  test("is that of new cases, and gives no doubling time where they fall", () => {
    const text = "I' = 0.1*I - g*I\nH' = g*I - 0.01*H\ng = 0.3\ninfected: I, H\nnew infections: I = 0.1*I";
    const { values, warnings } = run(text, ["growth_rate", "doubling_time"]);
    expect(values[0]).toBeCloseTo(-0.2, 12);
    expect(values[1]).toBeNull();
    expect(warnings[0]).toContain("do not grow");
  });
});

test("periodic_R0 is named only where there is a period", () => {
  const names = (rate: string): boolean =>
    run(SIR.replace("beta = 0.5", `beta = ${rate}`), ["R0"])
      .warnings.join()
      .includes("periodic_R0");
  expect([names("2 + sin(t)"), names("exp(-t)")]).toEqual([true, false]);
});

describe("a rate that R0 sets", () => {
  const model = readModel(`${SIR}beta such that R0 = R\nR = 3\nscenario masks: p = 0.5\nscenario worse: R = 4`);
  const rounded = (values: (number | null)[]): number[] => values.map((x) => Number(x?.toFixed(9)));

  test("follows settings, and an intervention lowers R0", () => {
    const { scenarios } = compare(model, { outputs: ["beta", "R0"], set: { gamma: 0.1 } });
    expect(scenarios.map(({ values }) => rounded(Object.values(values)))).toEqual([
      [0.3, 3],
      [0.3, 1.5],
      [0.4, 4],
    ]);
  });

  test("is solved again at each point of a scan, in the baseline", () => {
    const { outputs } = scan(model, { vary: ["gamma = 0.1, 0.4"], outputs: ["beta", "R0"], scenario: "masks" });
    expect(outputs.map(({ values }) => rounded(values))).toEqual([
      [0.3, 1.2],
      [1.5, 1.5],
    ]);
  });

  test("gives way to a number, and survives conversion", () => {
    const at = (one: typeof model) => rounded(scan(one, { vary: ["gamma = 0.1, 0.5"] }).outputs[0].values);
    expect(at(withSettings(model, { set: { beta: 1 } }))).toEqual([10, 2]);
    expect(at(readModel(convert(model).text))).toEqual([3, 3]);
  });

  test.each([
    [SIR, "gamma", 0.25],
    [SIR, "p", 0.2],
    [GROUPS, "q", 0.4 / 3 / 0.999],
  ])("need not be a factor, or have a formula", (text, name, value) => {
    const { scenarios } = compare(readModel(text), {
      scenarios: ["baseline"],
      outputs: ["R0", name],
      set: { [`${name} such that R0`]: 2 },
    });
    expect(scenarios[0].values.R0).toBeCloseTo(2, 10);
    expect(scenarios[0].values[name]).toBeCloseTo(value, 3);
  });

  test.each([
    ["p such that R0 = 3", /at most 2.5/],
    ["beta such that R0 = 3\nbeta in [0, 0.4]", /in its range/],
    ["beta such that R0 = 3\nassume: beta < 0.55", /keeps the assumptions/],
    ["k such that R0 = 3\nk = 1", /whatever the value of k/],
    ["beta such that R0 = 0", /positive/],
    ["beta such that R0 = S", /depends on S/],
    ["beta such that R0 = 2\ngamma such that R0 = 2", /only one/],
    ["bet such that R0 = 2", /no parameter bet/],
  ])("%j is refused", (lines, message) => {
    expect(() => readModel(SIR + lines)).toThrow(message);
  });
});
