import { describe, expect, test } from "vitest";
import { simulator } from "../../src/codegen/solver/simulator.ts";
import { compare } from "../../src/library/studies/compare.ts";
import { parameterVector } from "../../src/model/values.ts";
import { brief, expectNear, run } from "../helpers/simulation.ts";

function warningsOf(text, until, options) {
  const model = brief(text);
  return simulator(model)(parameterVector(model), { until, ...options }).warnings;
}

describe.each([{}, { method: "radau" }, { step: 0.01 }])("with %j", (options) => {
  test.each([
    ["S' = -3; V' = 3; S(0) = 10", 10 / 3],
    ["S' = -1 - S; S(0) = 1", Math.LN2],
    ["S' = t - 2; S(0) = 1.99", 2 - Math.sqrt(0.02)],
    ["S' = -1; V' = 1", 0],
    ["S' = if(t > 4, -1, 0)", 4],
    ["S' = -1; N' = 0; S(0) = 2; N(0) = 1e9", 2],
  ])("a state that the equations make negative is named with its time: %s", (text, time) => {
    expect(warningsOf(text, 50, options)).toMatchObject([
      { kind: "negative", state: "S", time: expect.closeTo(time, 6) },
    ]);
  });

  test.each([
    "S' = -5*S; S(0) = 1",
    "S' = 1 - if(S > 0, 11, 0); S(0) = 100",
    "S' = -if(S > 0, 7, 0); S(0) = 100",
    "S' = -min(7, 50*S); S(0) = 100",
    "S' = t - 2; S(0) = 2",
    "x' = sin(t); x(0) = -1",
    "S' = -S*I; I' = S*I; z' = 1 - S - I; S(0) = 0.9; I(0) = 0.1",
  ])("one that only nears zero, or starts below it, is not: %s", (text) => {
    expect(warningsOf(text, 50, options)).toEqual([]);
  });
});

test("the first three states that turn negative are named, in order", () => {
  const text = [4, 2, 5, 1, 3].map((k) => `x${k}' = -1; x${k}(0) = ${k}`).join("; ");
  expect(run(text, 9).warnings).toEqual([1, 2, 3].map((k) => `the equations make x${k} negative at t = ${k}`));
});

test("a change that takes too much is blamed, and not the equations", () => {
  expect(warningsOf("S' = -S; S(0) = 1; at t = 2: S = S - 1", 5)).toMatchObject([
    { kind: "overdrawn", state: "S", time: 2 },
  ]);
});

test("a study keeps a run whose chatter is averaged", async () => {
  const text = `S' = -b*S*I; E' = b*S*I - 0.25*E; I' = 0.25*E - 0.2*I; b = if(I > 0.01, 0.1, 0.5); S(0) = 0.999; I(0) = 0.001`;
  expect(warningsOf(text, 300)).toMatchObject([{ kind: "averaged", state: "I" }]);
  const { scenarios } = await compare(brief(text), { scenarios: ["baseline"], until: 300, outputs: ["at(I, 250)"] });
  expectNear(Object.values(scenarios[0].values)[0], 0.01);
});

describe("R0 in a formula", () => {
  const SIR = "S' = -beta*S*I/N; I' = beta*S*I/N - gamma*I; R' = gamma*I; N = 100; gamma = 0.2; S(0) = 99; I(0) = 1";

  test.each(["R0", "R_0", "@R0"])("is written %s, and follows a change", (name) => {
    const { states } = run(`${SIR}; beta = 0.5; at t = 5: beta = 0.1`, 9, { times: [0, 9], formulas: [`${name}*S/N`] });
    [2.5, 0.5].forEach((R0, row) => expectNear(states[`${name}*S/N`][row], (R0 * states.S[row]) / 100));
  });

  test("is the model's own where it has that name", () => {
    const { final } = run(`${SIR}; beta = 2*R0*gamma; R0 = 3`, 1, { formulas: ["R0", "@R0"] });
    expectNear(final.R0, 3);
    expectNear(final["@R0"], 6);
  });

  test("is refused with the reason where there is none", () => {
    expect(() => run("x' = 1 - x", 1, { formulas: ["R0*x"] })).toThrow(/R0\*x has no value: /);
  });
});
