import { describe, expect, test } from "vitest";
import { num } from "../../../src/algebra/trees/expr.ts";
import { antiderivative } from "../../../src/algebra/integrate.ts";
import { toText } from "../../../src/algebra/trees/text.ts";
import { boundInTime, outbreak, outbreakValues } from "../../../src/analysis/dynamics/integrals.ts";
import { balances } from "../../../src/analysis/dynamics/regions.ts";
import { imbalances } from "../../../src/analysis/dynamics/imbalances.ts";
import { positivity } from "../../../src/analysis/dynamics/well-posedness.ts";
import { numeric } from "../../../src/analysis/workspace/evaluation.ts";
import { exact } from "../../../src/analysis/workspace/exact.ts";
import { simulate } from "../../../src/index.ts";
import { frac } from "../../helpers/exact.ts";
import { caseModel, casesIn, modelOf } from "../../helpers/models.ts";

const same = (model, x, text) => expect(exact(model, x).equals(frac(text))).toBe(true);

describe("totals", () => {
  test.each(casesIn("models", "paper-models"))("%s: each sum is that of its equations", (name) => {
    const model = caseModel(name);
    const point = new Map(model.states.map((state, i) => [state, 3 + i]));
    for (const { states, rate } of balances(model).value) {
      const sum = states.reduce(
        (total, x) => total + numeric(model, model.equations[model.states.indexOf(x)], point),
        0,
      );
      expect(numeric(model, rate, point)).toBeCloseTo(sum, 8);
    }
    if (name !== "paper-models/legarreta-eq2") expect(imbalances(model).value).toEqual([]);
  });

  test.each([
    ["paper-models/pesantes-sli1i2ar", ["Lambda/mu"]],
    ["models/seir-counters", ["Lambda/mu"]],
    ["models/ross-macdonald", ["1", "1"]],
    ["models/nowak-may", ["lambda/min(a, d)", "k*lambda/(u*min(a, d))"]],
  ])("%s is bounded by %j", (name, ceilings) => {
    const model = caseModel(name);
    ceilings.forEach((text, i) => same(model, balances(model).value[i].ceiling, text));
  });

  test("strains that share eliminated susceptibles are one population, below its total", () => {
    const model = modelOf("A' = a*A*S - g*A\nB' = b*B*S + k*C*S - h*B\nC' = h*B - w*C\nS = N - (A + B + C)");
    const [{ states, ceiling }, ...others] = balances(model).value;
    expect([states, others]).toEqual([["A", "B", "C"], []]);
    same(model, ceiling, "N");
    expect(positivity(model).value.map(({ verdict }) => verdict)).toEqual(["holds", "holds", "holds"]);
  });

  test("the usual region is refuted where one compartment has no deaths", () => {
    const model = caseModel("paper-models/intissar-net-split");
    const [{ ceiling, escape }] = balances(model).value;
    expect(ceiling).toBeNull();
    same(model, escape.ceiling, "B/mu");
    same(model, escape.rate, "mu*D");
  });

  test("a flow that makes or loses people is flagged", () => {
    const model = caseModel("paper-models/legarreta-eq2");
    const [{ from, excess }] = imbalances(model).value;
    expect(from).toEqual(["Q"]);
    same(model, excess, "Q*(delta*(1 - p_3) - mu - (1 - p_2)*alpha)");
    const halved = modelOf("S' = L - b*S*I - m*S\nI' = b*S*I/2 - m*I");
    expect(imbalances(halved).value).toMatchObject([{ from: ["S"], to: ["I"], effect: "loses" }]);
  });

  test("the bound in time is attained where the comparison is exact, with seasonal births too", async () => {
    for (const births of ["b", "b*(1 + cos(w*t))"]) {
      const model = modelOf(
        `S' = ${births} - S*I - m*S\nI' = S*I - m*I\nb = 2\nm = 0.3\nS(0) = 1\nI(0) = 0.5${births.includes("w") ? "\nw = 3" : ""}`,
      );
      const bound = await boundInTime(model, balances(model).value[0].linear, num(1.5));
      const { states } = await simulate(model, { until: 4 });
      expect(numeric(model, bound, new Map([["t", 4]]))).toBeCloseTo(states.S.at(-1) + states.I.at(-1), 6);
    }
  });
});

describe("positivity", () => {
  test("a face that points outward is refuted with a point", () => {
    const model = caseModel("paper-models/legarreta-eq2");
    const [face, ...others] = positivity(model).value.filter(({ verdict }) => verdict !== "holds");
    expect([face.state, face.holdsAtValues, others]).toEqual(["R", true, []]);
    expect(
      exact(model, face.rate)
        .evaluate((name) => face.point.get(name))
        .sign(),
    ).toBe(-1);
  });

  test("a denominator that must stay positive is named", () => {
    const faces = positivity(caseModel("paper-models/romero-seaariqrd")).value;
    expect(faces.flatMap(({ provided }) => provided.map(toText))).toEqual(["N - Q"]);
  });
});

describe("a single outbreak", () => {
  const start = "\nb = 0.5\ng = 0.2\nS(0) = 0.97\nI(0) = 0.03";
  test.each([
    "S' = -b*S*I\nI' = b*S*I - g*I\nR' = g*I",
    "S' = -b*S*I/N\nE' = b*S*I/N - k*E\nI' = k*E - g*I\nR' = g*I\nN = S + E + I + R\nk = 0.4\nR(0) = 0.5",
    "S' = -b*S*I/(e + S)\nI' = b*S*I/(e + S) - g*I\ne = 0.8",
  ])("the peak and the final size agree with simulation: %j", async (text) => {
    const model = modelOf(text + start);
    const [{ load }, values] = [(await outbreak(model)).value, outbreakValues(model).value];
    const run = await simulate(model, { until: 2000, formulas: [toText(load)] });
    expect(values.finalSusceptible).toBeCloseTo(run.states.S.at(-1), 6);
    expect(values.peak).toBeCloseTo(run.peaks[toText(load)].value, 6);
  });

  test("the first integral of SIR is the known one, and births rule it out", async () => {
    const model = caseModel("models/sir-closed");
    same(model, (await outbreak(model)).value.integral, "S + I - gamma/beta*log(S)");
    expect((await outbreak(caseModel("models/sirs"))).value).toBeNull();
  });

  test("an integral is verified, whatever the names, or not given", async () => {
    expect((await antiderivative(frac("i*E/(e + E)"), "E")).derivative("E").equals(frac("i*E/(e + E)"))).toBe(true);
    expect(await antiderivative(frac("if(x > 1, a, b)"), "x")).toBeUndefined();
    expect(await antiderivative(frac("exp(x^2 + sin(x))"), "x")).toBeUndefined();
  });
});
