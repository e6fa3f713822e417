import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { convert, fit, readModel } from "../../../src/index.ts";
import { episym, scratch } from "../../helpers/cli.ts";
import { dailyCsv, SCHOOL, SCHOOL_SIR } from "../../helpers/outbreaks.ts";

const IN_BED = dailyCsv({ in_bed: SCHOOL });
const POISSON = `${SCHOOL_SIR}observe in_bed ~ poisson(I)\nfit: beta, gamma\n`;
const fitOf = (text, data, options = {}) => fit(readModel(text), data, { starts: 2, ...options });
const near = (x, digits = 4) => expect.closeTo(x, digits);

test("the school's outbreak has the optimum and the intervals that SciPy finds", () => {
  const { logLikelihood, AIC, estimates, outputs } = fitOf(POISSON, IN_BED, { outputs: ["R0"] });
  expect([logLikelihood, AIC]).toEqual([near(-76.289077), near(156.578154)]);
  expect(estimates.beta).toMatchObject({
    value: near(1.689435),
    standardError: near(0.015277),
    interval: [near(1.659748), near(1.719654)],
  });
  expect(outputs.R0).toMatchObject({
    value: near(3.548364),
    standardError: near(0.079041),
    interval: [near(3.398205), near(3.708266)],
  });
});

test("a straight line has the estimate, the error and the interval of least squares", () => {
  const y = [2.3, 3.6, 6.4, 7.7, 10.4];
  const result = fitOf("x' = a; a = 100\nobserve y ~ normal(x)\nfit: a", dailyCsv({ y }));
  const slope = y.reduce((sum, value, i) => sum + value * (i + 1), 0) / 55;
  const squares = y.reduce((sum, value, i) => sum + (value - slope * (i + 1)) ** 2, 0);
  const reach = Math.sqrt((squares / 55) * (Math.exp(1.959964 ** 2 / 5) - 1));
  expect(result.estimates.a).toMatchObject({
    value: near(slope),
    standardError: near(Math.sqrt(squares / 5 / 55)),
    interval: [near(slope - reach), near(slope + reach)],
  });
  expect(result.series.y.sd).toBeCloseTo(Math.sqrt(squares / 5), 6);
});

test("data without noise give their parameters back", () => {
  const y = [1, 2, 3, 4, 5].map((t) => 40 * Math.exp(-0.7 * t));
  const { converged, estimates } = fitOf(
    "x' = -r*x; x(0) = 1; r = 0.1\nobserve y ~ normal(x)\nfit: r, x(0)",
    dailyCsv({ y }),
  );
  expect([converged, estimates.r.value, estimates.x_0.value]).toEqual([true, near(0.7, 6), near(40)]);
});

test("an increase is taken since the row before, even where that row has no value", () => {
  const text = 'start: 2020-03-01\nC\' = a; a = 1\nobserve "new cases" ~ poisson(increase(C))\nfit: a';
  const data = "date;New cases\n2020-03-03;7\n2020-03-04;NA\n2020-03-08;11\n";
  expect(fitOf(text, data).estimates.a).toMatchObject({ value: near(3), standardError: near(Math.sqrt(18) / 6) });
});

test("the elements of a family are fitted one by one", () => {
  const text =
    "index a: u, v\nC[a]' = r[a]; r[a] = 1\nobserve p ~ poisson(increase(C[u]))\nobserve q ~ poisson(increase(sum(C)))\nfit: r";
  const data = dailyCsv({ p: [3, 5], q: [9, 11] });
  for (const model of [text, convert(readModel(text)).text]) {
    expect(fitOf(model, data).estimates).toMatchObject({ r_u: { value: near(4, 3) }, r_v: { value: near(6, 3) } });
  }
});

test("further starts leave a local optimum", () => {
  const y = Array.from({ length: 12 }, (_, i) => Math.sin(0.9 * (i + 1)) + 0.05 * (-1) ** i);
  const text = "x' = w*cos(w*t); w = 2.4; w in [0.2, 3]\nobserve y ~ normal(x)\nfit: w";
  expect(fitOf(text, dailyCsv({ y }), { starts: 1, intervals: false }).estimates.w.value).toBeGreaterThan(1.5);
  expect(fitOf(text, dailyCsv({ y }), { starts: 12 }).estimates.w.value).toBeCloseTo(0.9, 2);
});

describe("what the data cannot tell", () => {
  const unidentifiable = { value: expect.any(Number), identifiable: false };

  test("a scaling symmetry is named, with the products that it leaves alone", () => {
    const text = `S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I + 1; S(0) = N - I_0, I(0) = I_0
      b = 1.5, g = 0.5, rho = 0.5, N = 1500, I_0 = 2; rho in [0, 1]
      observe in_bed ~ poisson(rho*I)\nfit: b, g, rho, N, I_0`;
    const { estimates, combinations, outputs, AIC, logLikelihood } = fitOf(text, IN_BED, { outputs: ["R0", "N*b"] });
    expect([estimates.rho, estimates.N, estimates.I_0, outputs["N*b"]]).toEqual(Array(4).fill(unidentifiable));
    expect(AIC).toBeCloseTo(8 - 2 * logLikelihood);
    const reduced = fitOf(text.replace("rho, N", "N").replace("rho = 0.5", "rho = 1"), IN_BED, { outputs: ["R0"] });
    for (const [got, want] of [
      [combinations["rho*N"], reduced.estimates.N],
      [combinations["rho*I_0"], reduced.estimates.I_0],
      [outputs.R0, reduced.outputs.R0],
    ]) {
      const ratios = [
        got.value / want.value,
        got.standardError / want.standardError,
        got.interval[0] / want.interval[0],
      ];
      expect(ratios).toEqual(Array(3).fill(near(1, 2)));
    }
  });

  test("a sum of rates is found from the information", () => {
    const text = POISSON.replace("gamma*I", "(gamma + mu)*I").replace("fit:", "mu = 0.1\nfit: mu,");
    const { estimates, outputs, warnings } = fitOf(text, IN_BED, { outputs: ["gamma + mu"] });
    expect([estimates.gamma, estimates.mu]).toEqual([unidentifiable, unidentifiable]);
    expect(outputs["gamma + mu"]).toMatchObject({ value: near(0.476116), standardError: near(0.010957) });
    expect(warnings.join()).toContain("do not determine mu and gamma");
  });

  test("a rate that starts after the data end", () => {
    const { estimates } = fitOf(`${POISSON}at t = 30: beta = later\nlater = 1\nfit: later`, IN_BED);
    expect([estimates.later, estimates.beta.value]).toEqual([unidentifiable, near(1.689435)]);
  });

  test("a dispersion with no finite optimum", () => {
    const text = "C' = a; a = 3, k = 5\nobserve y ~ negative_binomial(increase(C), k)\nfit: a, k";
    const { estimates } = fitOf(text, dailyCsv({ y: [9, 10, 11, 10, 9, 11] }));
    expect(estimates.k).toMatchObject({ limit: "infinity", interval: [expect.any(Number), null] });
    expect(estimates.k.standardError).toBeUndefined();
    expect(estimates.a).toMatchObject({ value: near(10, 3), standardError: near(Math.sqrt(10 / 6), 3) });
  });

  test("an optimum at the end of a range, or at 0", () => {
    const { gamma } = fitOf(`${POISSON}gamma in [0.1, 0.4]`, IN_BED).estimates;
    expect(gamma).toMatchObject({ value: 0.4, limit: "bound", interval: [expect.any(Number), 0.4] });
    const { r } = fitOf(
      "x' = -r*x; x(0) = 10; r = 0.1\nobserve y ~ poisson(x)\nfit: r",
      dailyCsv({ y: [11, 12, 10] }),
    ).estimates;
    expect(r).toMatchObject({ value: 0, limit: "bound", interval: [0, expect.any(Number)] });
    expect([gamma.standardError, r.standardError]).toEqual([undefined, undefined]);
  });

  test("two parameters that run off together", () => {
    const text = "x' = a - b*x; a = 5, b = 1\nobserve y ~ poisson(x)\nfit: a, b";
    const { estimates } = fitOf(text, dailyCsv({ y: [24, 19, 20, 18, 19] }));
    expect([estimates.a.standardError, estimates.b.standardError]).toEqual([undefined, undefined]);
  });
});

test.each([
  ["t,in_bed\n1,3\n2,-8\n", /data.csv:3:3: .*negative count/],
  ["t,in_bed\n1,3.5\n", /data.csv:2:3: .*fractional count/],
  ["t,in_bed\n2,3\n1,8\n", /data.csv:3:1: .*earlier than the one before/],
  ["t,in_bed\n-1,3\n", /data.csv:2:1: .*before the model's start/],
  ["t,inbed\n1,3\n", /in_bed/],
  ["t,in_bed\n1,NA\n", /has no value/],
  ["day,in_bed\n1978-01-22,3\n", /dates.*start: /s],
])("bad data are refused: %j", (data, message) => expect(() => fitOf(POISSON, data)).toThrow(message));

test.each([
  ["observe in_bed ~ poison(I)\nfit: beta", /did you mean poisson/],
  ["observe in_bed ~ negative_binomial(I)\nfit: beta", /negative_binomial\(mean, k\)/],
  ["observe in_bed ~ poisson(I)\nfit: I", /I\(0\)/],
  ["observe in_bed ~ poisson(I)\nfit: betta", /did you mean beta/],
  ["observe in_bed ~ poisson(I)", /fit: /],
  ["observe in_bed ~ poisson(increase(S))\nfit: beta", /data.csv:2:3: .*cannot come from the model/],
  ["fit: beta", /observes nothing/],
])("a bad model is refused: %j", (lines, message) => expect(() => fitOf(SCHOOL_SIR + lines, IN_BED)).toThrow(message));

test("observe, fit and increase stay free as names", () => {
  expect(readModel("fit' = observe*increase\nobserve = 2\nincrease := 3").parameters).toEqual(["observe", "increase"]);
});

test("the command writes the plots, the fitted model and the derivation, and never over its inputs", () => {
  const cwd = scratch({ "flu.model": POISSON, "school.csv": IN_BED });
  const outs = ["fit.svg", "fit.csv", "fitted.model", "report"].flatMap((name) => ["--out", name]);
  expect(episym(["fit", "flu.model", "school.csv", "--output", "R0", ...outs], cwd).stdout).toMatch(/R0 +3.548/);
  expect(readFileSync(join(cwd, "fitted.model"), "utf8")).toMatch(/beta = 1.6894/);
  expect(readFileSync(join(cwd, "report/flu.tex"), "utf8")).toContain("The fit to data");
  expect(existsSync(join(cwd, "fit.svg"))).toBe(true);
  for (const input of ["flu.model", "school.csv"])
    expect(episym(["fit", "flu.model", "school.csv", "--out", input], cwd).status).toBe(2);
});
