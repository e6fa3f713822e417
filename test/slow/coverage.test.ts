import { randomBinomial, randomGamma, randomPoisson } from "d3-random";
import { expect, test } from "vitest";
import { fit, readModel, simulate } from "../../src/index.ts";
import { scramble } from "../../src/floating/random.ts";
import { dailyCsv } from "../helpers/outbreaks.ts";

const SIR = "S' = -b*S*I/5000; I' = b*S*I/5000 - g*I; S(0) = 4990, I(0) = 10; b = 0.5, g = 0.2, k = 8\n";
const RUNS = 200;
let draws = 0;
const source = () => ((scramble(++draws) >>> 0) + 0.5) / 2 ** 32;
const [poisson, gamma, binomial] = [randomPoisson, randomGamma, randomBinomial].map((law) => law.source(source));
const { S, I } = simulate(readModel(SIR), { until: 50, every: 1 }).states;

test.each([
  ["poisson(-increase(S))", "b, g", (day) => poisson(S[day - 1] - S[day])()],
  ["negative_binomial(I, k)", "b, g, k", (day) => poisson(gamma(8, I[day] / 8)())()],
  ["binomial(100, I/5000)", "b, g", (day) => binomial(100, I[day] / 5000)()],
])("95%% intervals cover the truth about as often, for %s", (distribution, fitted, draw) => {
  const model = readModel(`${SIR}observe y ~ ${distribution}\nfit: ${fitted}`);
  const covers = ({ interval: [low, high] }, truth) => low <= truth && truth <= high;
  const results = Array.from({ length: RUNS }, () => {
    const y = Array.from({ length: 50 }, (_, row) => draw(row + 1));
    const { estimates, outputs } = fit(model, dailyCsv({ y }), { starts: 1, outputs: ["R0"] });
    return [covers(estimates.b, 0.5), covers(estimates.g, 0.2), covers(outputs.R0, 2.5)];
  });
  // The share has a standard deviation of 0.015.
  for (const k of [0, 1, 2]) expect(Math.abs(results.filter((row) => row[k]).length / RUNS - 0.95)).toBeLessThan(0.046);
});
