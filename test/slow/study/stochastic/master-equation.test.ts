// The runs against the master equation, which is written out and solved here with no code of episym's.
import { expect, test } from "vitest";
import { simulateStochastic } from "../../../../src/library/simulation/stochastic.ts";
import { modelOf } from "../../../helpers/models.ts";

const SIZE = 12;
const RUNS = 20_000;
const place = (s: number, i: number) => s * (SIZE + 1) + i;

/** The chance of each (S, I) of an SIR model at time 3, by RK4. `beta` is also told the middle of the step. */
function masterEquation(beta: (t: number, middle: number) => number): number[] {
  function slope(t: number, middle: number, chances: number[]): number[] {
    const out = chances.map(() => 0);
    for (let s = 0; s <= SIZE; s++) {
      for (let i = 1; s + i <= SIZE; i++) {
        const [infection, recovery] = [(beta(t, middle) * s * i) / SIZE, 0.5 * i].map((x) => x * chances[place(s, i)]);
        out[place(s, i)] -= infection + recovery;
        out[place(s, i - 1)] += recovery;
        if (s > 0) out[place(s - 1, i + 1)] += infection;
      }
    }
    return out;
  }
  let chances = Array.from({ length: (SIZE + 1) ** 2 }, (_, k): number => (k === place(SIZE - 2, 2) ? 1 : 0));
  const h = 0.005;
  for (let step = 0; step < 600; step++) {
    const stages: number[][] = [];
    for (const share of [0, 0.5, 0.5, 1]) {
      const moved = chances.map((x, k) => x + share * h * (stages.at(-1)?.[k] ?? 0));
      stages.push(slope((step + share) * h, (step + 0.5) * h, moved));
    }
    chances = chances.map((x, k) => x + (h / 6) * (stages[0][k] + 2 * stages[1][k] + 2 * stages[2][k] + stages[3][k]));
  }
  return chances;
}

/** Pearson's statistic over the joint distribution, in standard deviations from its mean. Rare states are pooled. */
function misfit(lines: string, chances: number[], method: "exact" | "leap" = "exact"): number {
  const model = modelOf(`S -> I: beta*S*I/${SIZE}\nI -> R: I/2\nS(0) = ${SIZE - 2}, I(0) = 2\n${lines}`);
  const options = { until: 3, times: [3], runs: RUNS, method, finalSize: `S*${SIZE + 1} + I` };
  const { sizes, counts } = simulateStochastic(model, options).finalSize!;
  const cells = chances.map((chance, k) => [chance * RUNS, counts[sizes.indexOf(k)] ?? 0]);
  const rare = cells.filter(([expected]) => expected < 5).reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
  const pooled = [...cells.filter(([expected]) => expected >= 5), ...(rare[0] > 0 ? [rare] : [])];
  const statistic = pooled.reduce((sum, [expected, seen]) => sum + (seen - expected) ** 2 / expected, 0);
  return (statistic - (pooled.length - 1)) / Math.sqrt(2 * (pooled.length - 1));
}

const switched = (_: number, middle: number) => (middle < 1 ? 0.2 : 3);

test.each<[string, (t: number, middle: number) => number]>([
  ["beta = 1.5", () => 1.5],
  ["beta = 1.5*(1 - cos(4*t))", (t) => 1.5 * (1 - Math.cos(4 * t))],
  ["beta = 20*exp(-((t - 1)/0.05)^2)", (t) => 20 * Math.exp(-(((t - 1) / 0.05) ** 2))],
  ["beta(t) = linear([0, 1, 2], [0, 4, 0])", (t) => Math.max(0, 4 - 4 * Math.abs(t - 1))],
  ["beta(t) = steps([0, 1], [0.2, 3])", switched],
  ["beta = if(t < 1, 0.2, 3)", switched],
  ["beta = 0.2\nat t = 1: beta = 3", switched],
  ["beta = 0.2\nwhen t^2 > 1: beta = 3", switched],
])("the runs follow the master equation with %s", (lines, beta) => {
  expect(misfit(lines, masterEquation(beta))).toBeLessThan(3.5);
});

test("leaping is exact where all counts are small, and the comparison sees a rate that is 7% off", () => {
  const chances = masterEquation(() => 1.5);
  expect(misfit("beta = 1.5", chances, "leap")).toBeLessThan(3.5);
  expect(misfit("beta = 1.6", chances)).toBeGreaterThan(6);
});
