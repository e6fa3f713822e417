import { describe, expect, test } from "vitest";
import { derive } from "../../../src/library/derivation/derive.ts";
import { theorems } from "../../../src/analysis/theorems/theorems.ts";
import { ultimateBounds } from "../../../src/analysis/theorems/bounds.ts";
import { invasionNumbers, valueOfInvasion } from "../../../src/analysis/dynamics/criteria/invasion.ts";
import { numeric } from "../../../src/analysis/workspace/evaluation.ts";
import { conditionToText, toText } from "../../../src/algebra/trees/text.ts";
import { plainText } from "../../../src/model/message.ts";
import { tryTheorems } from "../../helpers/random/theorems.ts";
import { brief, run } from "../../helpers/simulation.ts";

const SIR = "S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R";
const BACKWARD = "S' = L - m*S - b*S*I*(1 + c*I); I' = b*S*I*(1 + c*I) - (m + g)*I";

/** The first letters of the verdicts on extinction, uniqueness, local and global stability. */
const verdictsOf = (text) =>
  Object.values(theorems(brief(text)))
    .map(({ verdict }) => verdict[0])
    .join("");

describe("verdicts known from the literature", () => {
  test.each([
    ["SIR", SIR, "pppp"],
    ["SIRS, in the plane", "S' = m - b*S*I - m*S + w*R; I' = b*S*I - (g + m)*I; R' = g*I - (m + w)*R", "pppp"],
    ["Ross–Macdonald", "x' = a*y*(1 - x) - r*x; y' = c*x*(1 - y) - m*y", "pppp"],
    ["saturation in both states", "S' = L - m*S - f; I' = f - g*I; f = b*S*I/(1 + p*S + q*I)", "pppp"],
    ["a logistic host", "S' = r*S*(1 - S/K) - b*S*I; I' = b*S*I - d*I", "pppp"],
    [
      "mosquitoes with an aquatic stage",
      "A' = f*(1 - A/K)*(M + V) - k*A; M' = e*A - c*M*I - n*M; V' = c*M*I - n*V; S' = m - b*S*V - m*S; I' = b*S*V - g*I",
      "pppp",
    ],
    ["SIRS with deaths", "S' = L - b*S*I - m*S + w*R; I' = b*S*I - (g + m + d)*I; R' = g*I - (m + w)*R", "pppp"],
    ["a closed population", "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I", "pror"],
    ["competitive exclusion", "S' = L - (a*I_1 + b*I_2 + m)*S; I_1' = a*S*I_1 - g*I_1; I_2' = b*S*I_2 - k*I_2", "pror"],
    ["antibodies, which may be absent", "x' = L - m*x - b*x*y; y' = b*x*y - a*y - p*y*z; z' = c*y*z - d*z", "prpr"],
  ])("%s", (_, text, verdicts) => {
    expect(verdictsOf(text)).toBe(verdicts);
  });

  test("a backward bifurcation refutes extinction, within the ranges and assumptions", async () => {
    const { dfeGlobal } = (await derive(brief(`${BACKWARD}; c in [2, 3]; assume: g > 2*m`))).theorems;
    const at = Object.entries(dfeGlobal.counterexample).map(([name, x]) => [name, x.split("/").map(Number)]);
    const { L, m, b, c, g, S, I } = Object.fromEntries(at.map(([name, [top, bottom = 1]]) => [name, top / bottom]));
    expect(dfeGlobal.verdict).toBe("refuted");
    expect(b * S * (1 + c * I)).toBeCloseTo(m + g, 9);
    expect(m * S + (m + g) * I).toBeCloseTo(L, 9);
    expect([(b * L) / (m * (m + g)) < 1, c >= 2 && c <= 3, g > 2 * m]).toEqual([true, true, true]);
  });

  test("an assumption that rules the backward bifurcation out leaves no counterexample", () => {
    expect(verdictsOf(`${BACKWARD}; assume: c*L < m`)[0]).not.toBe("r");
  });
});

describe("what a theorem rests on", () => {
  test.each([
    [`${SIR}; b = 1; at t = 5: b = 2`, "a change"],
    [SIR.replaceAll("b*S", "b*(2 + cos(t))*S"), "vary with time"],
    ["S' = L - b*S*I - m*S; I' = b*S(t - 2)*I(t - 2) - g*I", "a delay"],
  ])("none is given for %s", (text, words) => {
    for (const theorem of Object.values(theorems(brief(text)))) expect(plainText(theorem.reason)).toContain(words);
  });

  test("a rate that is 0 in the file, and a region, are named as conditions", () => {
    const conditionsOf = (text) => theorems(brief(text)).dfeGlobal.conditions.map(conditionToText);
    expect(conditionsOf(`${SIR}; m = 0.1, g = 0`)).toEqual(["g > 0"]);
    expect(conditionsOf("E' = b*(1 - E - I)*I - s*E; I' = s*E - g*I")).toEqual(["E + I <= 1"]);
  });

  test("solutions that may grow for ever get no endemic theorem", () => {
    const text = "S' = L - m*S - b*S*I; E' = b*S*I + p*E - (s + m)*E; I' = s*E - g*I; new infections: E = b*S*I + p*E";
    expect(theorems(brief(text)).endemicGlobal.verdict).not.toBe("proved");
  });
});

test("the theorems of some random models agree with their eigenvalues and solutions", () => {
  const trials = [4, 8, 12, 14, 21, 27].map((seed) => tryTheorems(seed));
  expect(trials.flatMap(({ faults }) => faults)).toEqual([]);
  expect(trials.flatMap(({ compared }) => [...compared])).toEqual(
    expect.arrayContaining(["extinction", "eigenvalues", "attraction", "counterexample"]),
  );
});

test.each([
  "E' = f*A*(1 - E/K) - s*E; L' = s*E - g*L - c*L^2; A' = g*L - m*A; f = 9, K = 50, s = 0.5, g = 0.2, c = 0.01, m = 0.1; A(0) = 900",
  "X' = r*X*(1 - X/K) - a*X*Y; Y' = c*X*Y - m*Y; r = 2, K = 30, a = 0.5, c = 0.2, m = 0.4; X(0) = 90, Y(0) = 1",
])("a solution ends below the bounds of %s", (text) => {
  const [model, { final }] = [brief(text), run(text, 400)];
  const { bounds } = ultimateBounds(model).value;
  for (const state of model.states) expect(bounds.some(({ sum }) => toText(sum).includes(state))).toBe(true);
  for (const { sum, limit } of bounds)
    expect(numeric(model, sum, new Map(Object.entries(final)))).toBeLessThanOrEqual(numeric(model, limit));
});

test("the invasion numbers of two strains with superinfection are those of their equations", () => {
  const model = brief(
    "I_1' = a*I_1*S - g*I_1 + n*I_1*I_2; I_2' = b*I_2*S - k*I_2 - n*I_1*I_2; S' = 1 - S - (a*I_1 + b*I_2)*S; a = 3, b = 8, g = 2, k = 2, n = 1",
  );
  const values = Object.fromEntries(invasionNumbers(model).value.map((x) => [x.strain[0], valueOfInvasion(model, x)]));
  // Alone, strain 2 has S = 1/4 and I_2 = 3/8, and strain 1 has S = 2/3 and I_1 = 1/6.
  expect(values.I_1).toBeCloseTo((3 / 4 + 3 / 8) / 2, 10);
  expect(values.I_2).toBeCloseTo((8 * 2) / 3 / (2 + 1 / 6), 10);
});
