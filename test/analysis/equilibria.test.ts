import { array, assert, asyncProperty, integer, record } from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { derive } from "../../src/library/derivation/derive.ts";
import { derived, mathjsAt } from "../helpers/derivation.ts";
import { caseModel, casePath, modelOf, slopesAt } from "../helpers/models.ts";

test("a closed form is written through R0", async () => {
  const got = await derived("S' = mu - beta*S*I - mu*S; I' = beta*S*I - (gamma + mu)*I");
  expect(got.endemic).toEqual([{ S: "1/R_0", I: "mu*(R_0 - 1)/beta" }]);
  expect(got.endemicConditions).toEqual([["R_0 > 1"]]);
});

test("a closed population keeps its total", async () => {
  const got = await derived("S' = g*I - b*S*I; I' = b*S*I - g*I; S(0) = 99; I(0) = 1; b = 0.01; g = 0.25");
  expect(got.values.endemic).toEqual([{ state: { S: 25, I: 75 }, stable: true, eigenvalues: [{ re: -0.75, im: 0 }] }]);
});

test("two strains that share their hosts coexist only at equal reproduction numbers", async () => {
  const got = await derive(caseModel("paper-models/raza-case3"));
  expect(got.endemicConditions).toEqual([["R_0_1 > 1"], ["R_0_2 > 1"]]);
  expect(got.coexistence).toEqual(["R_0_1 = R_0_2"]);
});

test("under standard incidence too, a strain's equilibrium needs only its own threshold", async () => {
  // The denominator is the total, which is positive at the threshold and rises with the rate of transmission.
  const text = readFileSync(casePath("paper-models/raza-case3.model"), "utf8").replace(
    /^N = .*/m,
    "N = S_1 + A_1 + C_1 + Q_1 + R_1 + A_2 + C_2 + Q_2 + R_2",
  );
  expect((await derive(modelOf(text))).endemicConditions).toEqual([["R_0_1 > 1"], ["R_0_2 > 1"]]);
});

test("at equal reproduction numbers they form a continuum", async () => {
  const got = await derived("S' = 1 - 4*S*I - 2*S*J - S; I' = 4*S*I - 2*I; J' = 2*S*J - J");
  expect(got.values.remarks).toEqual(["There is a continuum of equilibria with infection."]);
});

test("the signs of the polynomial allow two roots below the threshold only where there can be two", async () => {
  const counts = async (name) =>
    (await derive(caseModel(name))).endemicPolynomials[0].positiveRoots.map(({ possible }) => possible);
  expect(await counts("models/sis-vaccine")).toEqual([[1], [0, 2]]);
  expect(await counts("models/svir")).toEqual([[1], [0]]);
});

test("a double root is listed once, and its stability is left open", async () => {
  // I*S = 1 and S = 2 − I meet only at (1, 1).
  const { values } = await derived("S' = 2 - S - S*I^2; I' = S*I^2 - I");
  expect(values.endemic).toMatchObject([{ state: { S: 1, I: 1 }, stable: null }]);
  expect(values.complete).toBe(true);
});

test("both roots of an incidence that is not rational are found, and shown to be all", async () => {
  const { values } = await derived("S' = 10 - S/10 - S*I^1.5/100; I' = S*I^1.5/100 - I/2");
  expect(values.endemic.map(({ stable }) => stable)).toEqual([false, true]);
  for (const { state } of values.endemic) expect((100 - 5 * state.I) * Math.sqrt(state.I)).toBeCloseTo(50, 8);
  expect(values.complete).toBe(true);
});

/** A model of up to four stages with any progression, relapse, waning and standard or mass-action incidence. */
const rate = integer({ min: 1, max: 30 }).map((n) => n / 10);
const models = record({
  stages: array(record({ transmits: rate, leaves: rate, to: integer({ min: 0, max: 5 }) }), {
    minLength: 1,
    maxLength: 4,
  }),
  standard: integer({ min: 0, max: 1 }),
  waning: rate,
}).map(({ stages, standard, waning }) => {
  const names = stages.map((_, i) => `I_${i}`);
  const target = (i) =>
    stages[i].to < names.length && stages[i].to !== i ? names[stages[i].to] : (names[i + 1] ?? "R");
  const gains = (name) => names.map((from, i) => (target(i) === name ? ` + g_${i}*${from}` : "")).join("");
  return [
    `S' = 0.5 - f*S - m*S + w*R`,
    ...names.map((name, i) => `${name}' = ${i === 0 ? "f*S" : "0"}${gains(name)} - (g_${i} + m + d)*${name}`),
    `R' = 0${gains("R")} - (m + w)*R`,
    `f = (${names.map((name, i) => `b_${i}*${name}`).join(" + ")})${standard ? `/(S + R + ${names.join(" + ")})` : ""}`,
    ...stages.flatMap(({ transmits, leaves }, i) => [`b_${i} = ${transmits}`, `g_${i} = ${leaves}`]),
    `m = 0.47\nd = 0.31\nw = ${waning}`,
  ].join("\n");
});

test("on random models R0 is the threshold of the Jacobian, and above it there is one endemic point", () =>
  assert(
    asyncProperty(models, async (text) => {
      const model = modelOf(text);
      const { values, endemic, abbreviations } = await derive(model);
      const step = 1e-7;
      const columns = model.states.map((state) => {
        const slopes = slopesAt(model, { ...values.dfe, [state]: values.dfe[state] + step });
        return Object.values(slopes).map((slope) => slope / step);
      });
      const growth = Math.max(...new EigenvalueDecomposition(new Matrix(columns)).realEigenvalues);
      expect(growth > 0).toBe(values.R0 > 1);
      expect(values.endemic).toHaveLength(+(values.R0 > 1));
      const value = mathjsAt(
        Object.fromEntries(Array.from(model.values, ([name, x]) => [name, x.value.toNumber()])),
        abbreviations,
      );
      for (const { state } of values.endemic) {
        expect(Math.hypot(...Object.values(slopesAt(model, state)))).toBeLessThan(1e-12);
        for (const name of model.states) expect(value(endemic[0][name])).toBeCloseTo(state[name], 9);
      }
    }),
    { seed: 7, numRuns: 25 },
  ));
