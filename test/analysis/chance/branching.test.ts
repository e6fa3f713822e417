import { expect, test } from "vitest";
import { extinctionFormulas, extinctionValues } from "../../../src/analysis/chance/branching.ts";
import { numeric } from "../../../src/analysis/workspace/evaluation.ts";
import { simulateStochastic } from "../../../src/library/simulation/stochastic.ts";
import { modelOf } from "../../helpers/models.ts";

const SIR = "S' = -b*S*I/N\nI' = b*S*I/N - g*I\nR' = g*I\ng = 0.2, N = 1e6, S(0) = N\n";
const VECTORS = `S' = -b*S*J/N\nI' = b*S*J/N - g*I\nU' = m*M - c*U*I/M - m*U\nJ' = c*U*I/M - m*J
  b = 0.3, c = 0.4, g = 0.1, m = 0.2, N = 1e6, M = 1e6, S(0) = N, U(0) = M\n`;
const SHEDDING = `S -> I: b*S*B/(K + B) + d*S*I/N\nI -> R: g*I\nI -> I + B: x*I\nB ->: e*B
  b = 0.02, K = 1e5, d = 0.2, g = 0.4, x = 2, e = 1, N = 1e6, S(0) = N\n`;

test.each<[string, string, Record<string, number>]>([
  ["SIR", `${SIR}b = 0.5`, { I: 0.4 }],
  // Bartlett's formulas: g(b + m)/(b(c + g)) and m(c + g)/(c(b + m)).
  ["a host and a vector", VECTORS, { I: 1 / 3, J: 0.5 }],
  [
    "a latent stage that may die",
    "S -> E: S*I/100\nE -> I: 3*E\nE ->: E\nI ->: I/2\nS(0) = 100",
    { E: 0.75, I: 2 / 3 },
  ],
  [
    "cells and virions",
    "T' = -k*T*V\nI' = k*T*V - I/2\nV' = 10*I - 3*V - k*T*V\nk = 0.001, T(0) = 1000",
    { I: 0.2, V: 0.8 },
  ],
])("%s: the formulas and the numbers are the closed form", (_, text, expected) => {
  const model = modelOf(text);
  for (const [state, chance] of Object.entries(expected)) {
    expect(extinctionValues(model).value!.get(state)).toBeCloseTo(chance, 12);
    expect(numeric(model, extinctionFormulas(model).value!.get(state)!)).toBeCloseTo(chance, 12);
  }
});

test.each([
  [0.1, 1],
  [0.2, 1],
  [0.2000002, 1 / 1.000001],
])("near the threshold, at b = %d", (b, chance) => {
  expect(extinctionValues(modelOf(`${SIR}b = ${b}`)).value!.get("I")).toBeCloseTo(chance, 12);
});

test("with two stages of infection, the chance solves q = (1 + R0(1 − q)/2)⁻²", () => {
  const model = modelOf("S -> A: S*(A + B)/100\nA -> B: A\nB ->: B\nS(0) = 100");
  expect(extinctionValues(model).value!.get("A")).toBeCloseTo((3 - Math.sqrt(5)) / 2, 12);
});

test("a root in the incidence that vanishes without infection does not matter", () => {
  const model = modelOf("S' = 1 - (1 + sqrt(I))*4*S*I - S\nI' = (1 + sqrt(I))*4*S*I - 2*I");
  expect(extinctionValues(model).value!.get("I")).toBeCloseTo(0.5, 12);
});

test("two strains each have their own chance", () => {
  const model = modelOf("S' = 1 - 4*S*I - S*J - S\nI' = 4*S*I - 2*I\nJ' = S*J - 2*J");
  expect([...extinctionValues(model).value!.values()].map((q) => Number(q.toFixed(10)))).toEqual([0.5, 1]);
});

test("with shedding beside contact, the runs die out as often", () => {
  const chance = extinctionValues(modelOf(SHEDDING)).value!.get("I")!;
  // A run that reaches 40 cases is a major outbreak, and is frozen to save time.
  const model = modelOf(`${SHEDDING}I(0) = 1\nwhen I >= 40: b = 0, d = 0, g = 0, x = 0, e = 0`);
  const { extinction } = simulateStochastic(model, { until: 500, times: [500], runs: 2000 });
  expect(Math.abs(extinction!.share[0] - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / 2000));
});

test.each([
  ["b = 0.5*(1 + cos(t))", "vary in time"],
  ["b = 0.5\nat t = 3: b = 0.1", "a change"],
])("%j has no chance, and a reason", (lines, reason) => {
  expect(extinctionValues(modelOf(SIR + lines)).reason).toContain(reason);
});
