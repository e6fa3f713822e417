// The expected values of test/cases were computed with SymPy and SciPy.
import { multiply, subtract } from "mathjs";
import { describe, expect, test } from "vitest";
import { derive } from "../../../src/library/derivation/derive.ts";
import { mathjsAt } from "../../helpers/derivation.ts";
import { casesIn, loadCase } from "../../helpers/models.ts";

function expectClose(got, want, tolerance = 1e-7) {
  const [a, b] = [[got].flat(2), [want].flat(2)];
  const floor = 1e-3 * Math.max(...b.map(Math.abs));
  expect(a).toHaveLength(b.length);
  b.forEach((x, i) => expect(Math.abs(a[i] - x)).toBeLessThanOrEqual(tolerance * (Math.abs(x) + floor)));
}

const cases = casesIn("models", "paper-models", "large")
  .map((name) => ({ name, ...loadCase(name) }))
  .filter(({ expected }) => expected.derive);

describe.each(cases)("$name", ({ model, expected: { derive: want, equilibria } }) => {
  test("R0, the disease-free state and the matrices", async () => {
    const got = await derive(model);
    const value = mathjsAt({ ...want.parameters, ...want.point }, got.abbreviations);
    expectClose(got.values.R0, want.R0);
    if (want.R0formula) {
      const moved = Object.fromEntries(
        Object.entries(want.parameters).map(([name, x], i) => [name, x * (1 - 0.002 * i)]),
      );
      expectClose(mathjsAt(moved, got.abbreviations)(got.R0), mathjsAt(moved)(want.R0formula));
    }
    if (!want.dfe) return;
    expect(got.infected).toEqual(expect.arrayContaining(want.infected));
    expect([...want.infected, ...want.infectedOptional]).toEqual(expect.arrayContaining(got.infected));
    expectClose(value(Object.keys(want.dfe).map((state) => got.dfe[state])), Object.values(want.dfe));
    expectClose(value(got.jacobian), want.jacobian);
    const [F, V, Vinv, K] = value([got.F, got.V, got.Vinv, got.K]);
    const rows = got.infected.map((state) => got.states.indexOf(state));
    expectClose(
      subtract(F, V),
      rows.map((i) => rows.map((j) => want.jacobianAtDfe[i][j])),
    );
    expectClose(multiply(K, V), F);
    expectClose(multiply(F, Vinv), K);
    const vectors = rows.map((_, k) => value(got.newInfections[k]) - value(got.transitions[k]));
    expectClose(
      vectors,
      rows.map((i) => want.rhs[i]),
    );
    const net = (state) =>
      got.flows.reduce((sum, flow) => sum + ((flow.to === state) - (flow.from === state)) * value(flow.rate), 0);
    expectClose(got.states.map(net), want.rhs);
    if (got.charpolyK) {
      const at = (z) =>
        mathjsAt({ ...want.parameters, [got.charpolyK.variable]: z }, got.abbreviations)(got.charpolyK.formula);
      expect(Math.abs(at(want.R0) / at(2 * want.R0))).toBeLessThan(1e-7);
    }
  });

  if (!equilibria) return;
  test("the endemic equilibria", async () => {
    const got = await derive(model);
    expect(got.values.endemic).toHaveLength(equilibria.endemic.length);
    const value = mathjsAt(want.parameters, got.abbreviations);
    for (const { state, stable } of equilibria.endemic) {
      const distance = (point) =>
        Math.hypot(...got.states.map((name) => point[name] - state[name])) / Math.hypot(...Object.values(state));
      expect(got.values.endemic.find((point) => distance(point.state) < 1e-6)?.stable).toBe(stable);
      const forms = (got.endemic ?? []).map((form) =>
        Object.fromEntries(got.states.map((name) => [name, value(form[name])])),
      );
      const roots = (got.endemicPolynomials ?? []).map(({ meaning, coefficients }) => {
        const x = mathjsAt({ ...want.parameters, ...state }, got.abbreviations)(meaning);
        const terms = value(coefficients).map((c, i) => c * x ** (coefficients.length - 1 - i));
        return Math.abs(terms.reduce((a, b) => a + b)) / Math.hypot(...terms);
      });
      const isDescribed = forms.some((form) => distance(form) < 1e-6) || roots.some((residual) => residual < 1e-6);
      expect(isDescribed).toBe(got.endemicGaps?.length === 0);
    }
  });
});
