import { lgamma } from "mathjs";
import { describe, expect, test } from "vitest";
import { likelihoodCode } from "../../../src/codegen/fitting/likelihood-source.ts";
import { compile, exportCode, readModel } from "../../../src/index.ts";
import { predictor } from "../../../src/runtime/likelihood/predictions.ts";

const logChoose = (n, y) => lgamma(n + 1) - lgamma(y + 1) - lgamma(n - y + 1);

describe("a log-likelihood has all its constants", () => {
  const x = 20 * Math.exp(-0.6);
  const normal = (y, mean, sd) => -Math.log(sd * Math.sqrt(2 * Math.PI)) - (y - mean) ** 2 / (2 * sd * sd);
  test.each([
    ["poisson(x)", 7 * Math.log(x) - x - lgamma(8)],
    ["poisson(-increase(x))", 7 * Math.log(20 - x) - (20 - x) - lgamma(8)],
    ["normal(x, 2)", normal(7, x, 2)],
    ["normal(x)", normal(7, x, x - 7)],
    ["lognormal(x, 0.5)", normal(Math.log(7), Math.log(x), 0.5) - Math.log(7)],
    ["negative_binomial(x, 2.5)", logChoose(8.5, 7) + 2.5 * Math.log(2.5 / (2.5 + x)) + 7 * Math.log(x / (2.5 + x))],
    ["negative_binomial(x, 1e13)", 7 * Math.log(x) - x - lgamma(8)],
    ["binomial(30, x/40)", logChoose(30, 7) + 7 * Math.log(x / 40) + 23 * Math.log(1 - x / 40)],
  ])("%s", (distribution, expected) => {
    const { logLikelihood } = compile(readModel(`x' = -r*x; x(0) = 20; r = 0.3\nobserve y ~ ${distribution}\nfit: r`));
    expect(logLikelihood({ t: [2], values: { y: [7] } })).toBeCloseTo(expected, 7);
  });
});

const START = "S(0) = 990, I(0) = 10, b = 0.6, g = 0.2, c = 0.4, T = 6.3, h = 60";
const sir = (rate, more = "") => `S' = -(${rate})*S*I/1000; I' = (${rate})*S*I/1000 - g*I; ${START}\n${more}\n`;
const CASES = "observe y ~ poisson(-increase(S))\n";
const DATA = {
  t: [2, 3.5, 7, 8, 11, 15, 20],
  values: { y: [17, 25, 90, null, 120, 110, 61], z: [4, 9, 12, 20, 22, 17, 8] },
};

describe("the gradient agrees with differences", () => {
  test.each([
    ["initial values", `${sir("b")}${CASES}fit: b, g, I(0), S(0)`, true],
    ["several series", `${sir("b")}${CASES}observe z ~ lognormal(c*I)\nfit: b, g, c`, true],
    [
      "the spread",
      `${sir("b")}observe y ~ negative_binomial(I, T)\nobserve z ~ normal(c*I, h + sqrt(I))\nfit: b, T, h, c`,
      true,
    ],
    ["trials", `${sir("b")}observe z ~ binomial(h + I, c*I/(h + I))\nfit: b, h, c`, true],
    ["a table", `${sir("b*u", "u(t) = linear([0, 5, 12], [1, 0.7, 1.2])")}${CASES}fit: b, g`, true],
    ["a changed rate", `${sir("b", "at t = 5: b = c*b")}${CASES}fit: b, c`, true],
    ["a change in reporting", `${sir("b", "at t = 5: c = c*T/4")}observe y ~ poisson(c*I)\nfit: b, c, T`, true],
    [
      "the time of a pulse",
      `${sir("b", "at t = T: S = c*S, b = b + t/100")}${CASES.replace("-increase(S)", "I")}fit: b, c, T`,
      true,
    ],
    ["the period of pulses", `${sir("b", "every T from t = 1: I = c*I")}${CASES}fit: b, c, T`, true],
    ["a change on a condition", `${sir("b", "when I > h: b = c")}${CASES}fit: b, c, h`, true],
    ["the time of a switch", `${sir("if(t < T, b, c)")}${CASES}fit: b, c, T`, true],
    ["a switch on the state", `${sir("if(I > h, c, b)")}${CASES}fit: b, g, c, h`, true],
    ["a corner", `${sir("b*min(1, h/I)")}${CASES}fit: b, h`, true],
    ["a slide along a switch", `${sir("if(I > h, c/4, b)")}${CASES}fit: b, g, h`, false],
    ["a fitted staircase", `${sir("if(mod(t, T) < 4, b, c)")}${CASES}fit: b, T`, false],
    ["a delay", `S' = -b*S*I(t - c)/1000; I' = b*S*I(t - c)/1000 - g*I; ${START}\n${CASES}fit: b, c`, false],
  ])("for %s", (_, text, bySensitivities) => {
    const model = readModel(text);
    const { logLikelihood, defaults, fitted, parameters } = compile(model);
    const gradient = new Float64Array(fitted.length);
    expect(logLikelihood(DATA, defaults, gradient)).toBeCloseTo(logLikelihood(DATA), 3);
    fitted.forEach((name, j) => {
      const i = parameters.indexOf(name);
      const at = (share) => logLikelihood(DATA, defaults.with(i, defaults[i] * (1 + share)));
      const slope = (8 * (at(1e-3) - at(-1e-3)) - (at(2e-3) - at(-2e-3))) / (12e-3 * defaults[i]);
      expect(gradient[j] / slope, name).toBeCloseTo(1, 3);
    });
    expect(predictor(likelihoodCode(model))(defaults, DATA.t, true).byDifferences).toBe(!bySensitivities);
  });
});

test("the exported module has the library's log-likelihood", async () => {
  const model = readModel(`${sir("b", "when I > h: b = c")}${CASES}fit: b, c, h`);
  const text = exportCode(model, "m.mjs")["m.mjs"];
  const modules = [compile(model), await import(`data:text/javascript;base64,${Buffer.from(text).toString("base64")}`)];
  const [own, exported] = modules.map(({ logLikelihood, defaults, fitted }) => {
    const gradient = new Float64Array(3);
    return [logLikelihood(DATA, defaults, gradient), gradient, fitted];
  });
  expect(exported).toEqual(own);
});

test("a sampler gets −∞ where the solution blows up, and an error for bad data", () => {
  const { logLikelihood } = compile(readModel("x' = r*x^2; x(0) = 1; r = 1\nobserve y ~ poisson(x)"));
  expect(logLikelihood({ t: [2], values: { y: [3] } })).toBe(-Infinity);
  expect(() => logLikelihood({ t: [0.5], values: { y: [2.5] } })).toThrow("fractional count");
  expect(() => logLikelihood({ t: [0.5], values: {} })).toThrow("a value of y");
});
