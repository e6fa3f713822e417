import { describe, expect, test } from "vitest";
import { sym } from "../../../../src/algebra/trees/expr.ts";
import { mapMatrix } from "../../../../src/algebra/matrices/matrix.ts";
import { eigenvalues, spectralAbscissa } from "../../../../src/floating/eigenvalues.ts";
import { assumptionsHold } from "../../../../src/analysis/workspace/assumptions.ts";
import { diseaseFree } from "../../../../src/analysis/threshold/disease-free.ts";
import { bifurcation } from "../../../../src/analysis/dynamics/bifurcation.ts";
import { liWangAtValues, liWangInequalities } from "../../../../src/analysis/dynamics/criteria/li-wang.ts";
import { jacobianAt, provisos } from "../../../../src/analysis/dynamics/linearised.ts";
import { lyapunov } from "../../../../src/analysis/dynamics/criteria/lyapunov.ts";
import { sensitivity, sensitivityAtValues } from "../../../../src/analysis/dynamics/sensitivity.ts";
import { diseaseFreeStability, endemicStability } from "../../../../src/analysis/dynamics/stability.ts";
import { evaluator, numeric } from "../../../../src/analysis/workspace/evaluation.ts";
import { exact } from "../../../../src/analysis/workspace/exact.ts";
import { nextGeneration } from "../../../../src/analysis/threshold/next-generation.ts";
import { numericR0 } from "../../../../src/analysis/threshold/numeric-r0.ts";
import { reproductionNumber } from "../../../../src/analysis/threshold/reproduction-number.ts";
import { derive, InputError } from "../../../../src/index.ts";
import { frac } from "../../../helpers/exact.ts";
import { seeded } from "../../../helpers/formulas.ts";
import { caseExpectation, caseModel, casesIn, modelOf } from "../../../helpers/models.ts";

const near = (got, want, tolerance = 1e-7) =>
  expect(Math.abs(got - want)).toBeLessThanOrEqual(tolerance * Math.abs(want) + 1e-13);
const r0At = (model, values) => numericR0(model)((name) => numeric(model, sym(name), values));
const withStates = (model, states, values) =>
  new Map([...values, ...Array.from(states, ([x, y]) => [x, numeric(model, y, values)])]);

/** Values within a factor of ten of the given ones that meet the assumptions. */
function samples(model, count) {
  const random = seeded(11);
  const draw = () =>
    new Map(model.parameters.map((name) => [name, numeric(model, sym(name)) * 10 ** (2 * random() - 1)]));
  const isAllowed = (values) =>
    assumptionsHold(model, values) && provisos(model).every((x) => numeric(model, x, values) > 0);
  return [new Map(), ...Array.from({ length: count }, draw).filter(isAllowed)];
}

/** The factors multiply out to the characteristic polynomial, and each standing is true at this point. */
function expectTrueAt(model, stability, point) {
  const [value, J] = [evaluator(model, point), jacobianAt(model, point)];
  const z = 0.3 + Math.max(0, spectralAbscissa(J));
  const factors = stability.factors.map(
    ({ coefficients }) => coefficients?.reduce((sum, a) => sum * z + value(a), 1) ?? NaN,
  );
  const product = [
    z ** stability.zeros,
    ...factors,
    ...stability.eigenvalues.map((x) => (z - value(x.value)) ** x.multiplicity),
  ].reduce((a, b) => a * b);
  if (!Number.isNaN(product))
    near(
      product,
      eigenvalues(J).reduce((all, { re, im }) => all * Math.hypot(z - re, im), 1),
      1e-6,
    );
  const conditions = stability.factors.flatMap((factor) => factor.conditions).filter(({ formula }) => formula);
  for (const { standing, below, formula } of conditions) {
    if (standing === "proved" || (standing === "implied" && r0At(model, point) < 1))
      expect(value(formula)).toBeGreaterThan(0);
    if (standing === "threshold") expect(value(formula) > 0).toBe(value(below) < 1);
  }
  const isStable = eigenvalues(J).filter(({ re }) => re >= 0).length <= stability.zeros;
  if (stability.verdict === "stable") expect(isStable).toBe(true);
  if (stability.verdict === "threshold") expect(isStable).toBe(r0At(model, point) < 1);
}

describe.each(casesIn("models", "paper-models"))("%s", (name) => {
  const model = caseModel(name);

  test("stability verdicts and polynomials agree with the eigenvalues, at many values", () => {
    for (const values of samples(model, 25)) {
      const free = withStates(model, diseaseFree(model).value.state, values);
      if (model.states.every((x) => free.get(x) >= 0)) expectTrueAt(model, diseaseFreeStability(model).value, free);
      for (const { form, stability } of endemicStability(model).value ?? []) {
        const point = form && withStates(model, form.state, values);
        if (point && stability.value && [...point.values()].every((x) => x >= 0))
          expectTrueAt(model, stability.value, point);
      }
    }
  });

  test("elasticities agree with differences, and critical values give R0 = 1", () => {
    for (const { parameter, elasticity, sign, value, critical, criticalValue } of sensitivityAtValues(model).value) {
      const at = (x) => r0At(model, new Map([[parameter, x]]));
      const x = numeric(model, sym(parameter));
      expect(value).toBeCloseTo(Math.log(at(x * 1.00001) / at(x / 1.00001)) / (2 * Math.log(1.00001)), 6);
      if (elasticity) expect(sign * value).toBeGreaterThanOrEqual(0);
      if (criticalValue !== null) near(at(criticalValue), 1);
      if (critical && criticalValue !== null) near(numeric(model, critical), criticalValue);
    }
  });

  test("the formulas for a and b agree with the numbers, and the direction with the expected one", () => {
    const { bifurcation: expected, bifurcationParameter } = caseExpectation(name).equilibria ?? {};
    const { parameter, values, formulas } = bifurcation(model, bifurcationParameter).value;
    if (expected) expect(values.value.direction).toBe(expected);
    if (!values.value || !formulas().value) return expect(values.reason ?? formulas().reason).toMatch(/\w/);
    const at = new Map([[parameter, values.value.critical]]);
    near(numeric(model, formulas().value.a, at), values.value.a, 1e-6);
    near(numeric(model, formulas().value.b, at), values.value.b, 1e-5);
    expect([values.value.direction, "either", "undecided"]).toContain(formulas().value.direction);
  });

  if (lyapunov(model).value?.function)
    test("the Lyapunov function's derivative is as stated", () => {
      const { function: L, shortfall } = lyapunov(model).value;
      const { infected, V } = nextGeneration(model).value;
      const point = new Map(model.states.map((state, i) => [state, 0.05 + 0.01 * i]));
      const value = evaluator(model, point);
      const weighted = (entry) => numeric(model, L, new Map(infected.map((state, i) => [state, entry(state, i)])));
      const slope = weighted((state) => value(model.equations[model.states.indexOf(state)]));
      const leaving = weighted((_, i) =>
        mapMatrix(V, (x, __, j) => value(x) * point.get(infected[j]))[i].reduce((a, b) => a + b),
      );
      const bound =
        (r0At(model, new Map()) - 1) * leaving -
        weighted((state) => (shortfall.has(state) ? value(shortfall.get(state)) : 0));
      if (reproductionNumber(model).value.blocks.length === 1) near(slope, bound, 1e-6);
      else expect(slope).toBeLessThanOrEqual(bound);
    });
});

test("SEIR is settled for all values: the threshold, the endemic state, the bifurcation and global stability", () => {
  const model = caseModel("paper-models/romero-seir");
  const [{ stability }] = endemicStability(model).value;
  const verdicts = [
    diseaseFreeStability(model).value.verdict,
    stability.value.verdict,
    bifurcation(model).value.formulas().value.direction,
  ];
  expect([...verdicts, lyapunov(model).value.verdict]).toEqual(["threshold", "stable", "forward", "globally stable"]);
  expect(
    exact(model, stability.value.factors[0].coefficients[2]).equals(
      frac("beta*B*gamma - mu*(mu + gamma)*(mu + alpha)"),
    ),
  ).toBe(true);
});

test("where the bifurcation can be backward, global stability is not claimed, and the point shows it", () => {
  const model = caseModel("models/sis-vaccine");
  const { direction, backwardAt, a, critical } = bifurcation(model, "beta").value.formulas().value;
  const values = new Map(Array.from(backwardAt, ([name, x]) => [name, x.toNumber()]));
  expect([direction, lyapunov(model).value.verdict]).toEqual(["either", "not proved"]);
  expect(numeric(model, a, values.set("beta", numeric(model, critical, values)))).toBeGreaterThan(0);
});

test("a closed population with waning immunity bifurcates, and one without has no branch", () => {
  const { values } = bifurcation(caseModel("models/sirs-closed"), "β").value;
  expect(values.value).toMatchObject({ direction: "forward", critical: expect.closeTo(0.2, 12) });
  near(values.value.a, (-2 * 0.2 * (1 + 0.2 / 0.02)) / 1000);
  expect(bifurcation(caseModel("models/sir-closed")).value.values.reason).toMatch(/repeated eigenvalue/);
});

test("a parameter that the model lacks is refused, and one that R0 lacks is explained", async () => {
  await expect(derive(caseModel("models/sirs"), { bifurcation: "betta" })).rejects.toThrow(InputError);
  const { values, reasons } = await derive(caseModel("models/sirs"), { bifurcation: "omega" });
  expect([values.bifurcation, reasons["values.bifurcation"]]).toEqual([null, "R0 does not depend on omega"]);
});

test("nothing is proved that a rate of zero makes false", () => {
  const text = "S' = m*N - b*S*I/N - m*S\nI' = b*S*I/N - (g + m)*I\nR' = g*I - m*R\nN = S + I + R\nS(0) = 100\n";
  const verdicts = (model) => [
    diseaseFreeStability(model).value.verdict,
    bifurcation(model).value.formulas().value.direction,
  ];
  expect(verdicts(modelOf(text))).toEqual(["threshold", "forward"]);
  expect(verdicts(modelOf(`${text}m = 0`))).toEqual(["conditional", "undecided"]);
});

test("a strain alone is stable against a rival exactly where its reproduction number is the larger", () => {
  const model = modelOf("S' = L - b*S*I - c*S*J - m*S\nI' = b*S*I - g*I\nJ' = c*S*J - h*J");
  const [invasion] = endemicStability(model).value[0].stability.value.eigenvalues;
  expect([invasion.standing, exact(model, invasion.below).equals(frac("c*g/(b*h)"))]).toEqual(["threshold", true]);
});

test("Intissar's endemic state is stable though all three measures are positive", () => {
  const model = caseModel("paper-models/intissar-net-split");
  const { measures, verdict, equilibrium } = liWangAtValues(model).value.find((x) => x.equilibrium.infected);
  expect([measures[1], measures[2], measures.infinity].map((x) => x.toFixed(3))).toEqual(["6.811", "1.074", "7.025"]);
  expect([equilibrium.stable, verdict]).toEqual([true, "stable"]);
  const { rows, columns } = liWangInequalities(model).value[1];
  const largest = (lines) => Math.max(...lines.map(({ formula }) => numeric(model, formula, equilibrium.state)));
  near(largest(rows), measures.infinity);
  near(largest(columns), measures[1]);
});

test("a long elasticity has a sign where its parts have, and none where it takes both", () => {
  const { parameters } = sensitivity(caseModel("paper-models/pesantes-sli1i2ar")).value;
  const signs = Object.fromEntries(parameters.map(({ parameter, sign }) => [parameter, sign]));
  // Deaths shorten an infection. Moving between the two stages helps or harms as omega_1 or omega_2 is the larger.
  expect(signs).toMatchObject({ xi: 1, omega_1: -1, omega_2: -1, delta: 0, epsilon: 0, p_1: 0, p_2: 0 });
});
