// A released file must open, and mean the same, in every later version.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { conditionToText, toText } from "../../src/algebra/trees/text.ts";
import { readModel, withSettings } from "../../src/index.ts";
import { initialState, parameterValues } from "../../src/model/values.ts";
import { textOf } from "../../src/read/places.ts";
import { slopesAt } from "../helpers/models.ts";

const texts = (formulas) => Object.fromEntries([...formulas].map(([name, x]) => [name, toText(x)]));

describe.each(["version-1.model", "version-1.xml"])("%s", (file) => {
  const model = readModel(readFileSync(new URL(file, import.meta.url)), { file });

  test("has these names and values", () => {
    expect([model.title, model.notes]).toEqual([
      "Frozen sample #1",
      ["A first note.", "A second, with $ and ( left open."],
    ]);
    expect([model.states, initialState(model), model.warnings]).toEqual([["S", "E", "I", "R"], [980, 0, 20, 0], []]);
    expect(Object.fromEntries(parameterValues(model))).toEqual({
      ...{ Lambda: 10, mu: 0.01, beta_0: 0.4, epsilon_1: 0.25, gamma: 0.125 },
      ...{ omega: 0.0625, nu: 0.5, N_0: 1000, I_0: 20 },
    });
    expect(model.spellings.get("epsilon_1")).toBe("\\varepsilon_{1}");
  });

  test.each([
    [0.25, 1],
    [1.5, 0.5],
    [5, 0.5],
  ])("has these slopes at t = %f", (t, switched) => {
    const [S, E, I, R] = [70, 15, 5, 10];
    const infections = (0.4 * (1 + 0.5 * Math.cos(2 * Math.PI * t)) * Math.exp(-t) * switched * S * I) / 100;
    const slopes = [10 - infections - 0.01 * S + R / 16, infections - 0.51 * E, E / 4 - 0.135 * I, I / 8 - 0.0725 * R];
    expect(slopesAt(model, { t, S, E, I, R })).toEqual(slopes.map((slope) => expect.closeTo(slope, 12)));
  });

  test("has these ranges and overrides", () => {
    const { low, high } = model.ranges.get("mu");
    expect([low, high].map((end) => evaluate(end, () => NaN))).toEqual([0.005, 0.02]);
    expect(model.assumptions.map(conditionToText)).toEqual(["nu < 1", "mu + omega < 1"]);
    expect([model.infected, texts(model.newInfections), texts(model.diseaseFree)]).toEqual([
      ["I", "E"],
      { E: "force*S" },
      { S: "Lambda/mu", R: "0" },
    ]);
  });

  test("has these changes, scenarios and directives", () => {
    const { changes } = withSettings(model, { scenario: "late start" });
    expect(changes.map(({ time, assignments }) => [toText(time), texts(assignments)])).toEqual([
      ["30", { beta_0: "0.1", S: "S/2" }],
      ["2*nu", { omega: "0" }],
    ]);
    const mild = withSettings(model, { scenario: "mild" });
    expect(Object.fromEntries(parameterValues(mild))).toMatchObject({ beta_0: 0.2, gamma: 0.5 });
    expect(initialState(mild)).toEqual([998, 0, 2, 0]);
    expect(model.directives.map(({ keyword, place }) => `${keyword} ${textOf(place)}`)).toEqual([
      "let k = gamma + mu",
      'check "exit rate": k =\n  mu + gamma',
      "plot S, I until 10",
    ]);
  });
});
