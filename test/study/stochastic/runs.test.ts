import { describe, expect, test } from "vitest";
import { plotStochastic, simulateStochastic } from "../../../src/library/simulation/stochastic.ts";
import { modelOf } from "../../helpers/models.ts";

const SIR = "S -> I: b*S*I/N\nI -> R: g*I\nb = 0.5, g = 0.2, N = 200, S(0) = N - 5, I(0) = 5\n";
const run = (text: string, options = {}) =>
  simulateStochastic(modelOf(text), { until: 10, every: 10, runs: 200, keep: 200, ...options });

/** Checks the last mean to four standard errors, and the last standard deviation to 8%. */
function expectMoments({ mean, sd, runs }, name: string, expected: number, variance: number) {
  expect(Math.abs(mean[name].at(-1) - expected)).toBeLessThan(4 * Math.sqrt(variance / runs));
  expect(Math.abs(sd[name].at(-1) / Math.sqrt(variance) - 1)).toBeLessThan(0.08);
}

describe("the events of equations", () => {
  test("a count of cases moves with the event that it counts, and a share of them splits that event", () => {
    const { paths, flows } = run(`S' = -b*S*I\nI' = b*S*I - I\nR' = I\nC' = b*S*I\nD' = p*b*S*I
      b = 0.02, p = 0.3, S(0) = 100, I(0) = 3`);
    expect(flows).toHaveLength(3);
    for (const { S, C, D } of paths) expect([S[1]! + C[1]!, D[1]! <= C[1]!]).toEqual([100, true]);
  });

  test("a count of two routes moves with both", () => {
    const { paths } = run(`S' = -S\nA' = p*S - A\nB' = (1 - p)*S - 2*B\nC' = S\np = 0.4, S(0) = 30`, { until: 1 });
    for (const { S, C } of paths) expect(S[1]! + C[1]!).toBe(30);
  });

  test("the virion that infects a cell is lost in the same event", () => {
    const text = "T' = -k*T*V\nI' = k*T*V - I\nV' = 3*I - 2*V - k*T*V\nk = 0.1, T(0) = 10, V(0) = 2";
    expect(run(text).flows).toContain("T + V -> I: k*T*V");
  });

  test("many groups, whose rates are computed only where they change", () => {
    const text = "index j: 1..50\nX[j]' = 20*(X[j - 1] - X[j])\nX[1]' = -20*X[1]\nY' = 20*X[50]\nX[1](0) = 4";
    // The chance that a gamma variable of shape 50 is below 50.
    const chance = 0.5188083;
    expectMoments(run(text, { until: 2.5, runs: 1500 }), "Y", 4 * chance, 4 * chance * (1 - chance));
  });
});

describe("time and changes", () => {
  test("a spike of a table is not stepped over, with a start other than 0", () => {
    const text = "start: 1980.1\nu(t) = steps([1980, 1985.3, 1985.301], [0, 10000, 0])\n-> X: u";
    expectMoments(run(text, { until: 1990, runs: 2000 }), "X", 10, 10);
  });

  test("rounding keeps the mean and each group's total, and is reported", () => {
    const { paths, mean, warnings } = run(
      "A' = 0\nB' = 0\nU' = 0\nV' = 0\nA(0) = 3, B(0) = 7\nat t = 1: A = 0.9*A, B = 0.65*B, U = 0.1*A, V = 0.35*B",
      { runs: 4000 },
    );
    for (const { A, B, U, V } of paths) expect([A[1]! + U[1]!, B[1]! + V[1]!]).toEqual([3, 7]);
    expect(mean.U[1]).toBeCloseTo(0.3, 1);
    expect(mean.V[1]).toBeCloseTo(2.45, 1);
    expect(warnings.join()).toContain("rounded up or down");
  });

  test("a condition is looked at after every event", () => {
    const { quantiles } = run("-> X: b\nb = 100\nwhen X >= 17: b = 0");
    expect([quantiles["0.025"].X[1], quantiles["0.975"].X[1]]).toEqual([17, 17]);
  });

  test("a repeating change is made before the row of its time", () => {
    expect(run("X' = 0\nevery 2.5 from t = 0: X = X + 1").mean.X).toEqual([1, 5]);
  });

  test("0/0 in an empty population is no event", () => {
    for (const factor of ["3", "(2 + sin(t))"]) {
      const text = `S -> I: ${factor}*S*I/(S + I)\nI ->: 3*I\nS ->: 3*S\nS(0) = 3, I(0) = 1`;
      expect(run(text).extinction!.share).toEqual([0, 1]);
    }
  });
});

describe("leaping", () => {
  const leap = (text: string, options = {}) => run(text, { method: "leap", runs: 1500, ...options });

  test("growth from one case has the moments of the birth and death process, and is called approximate", () => {
    const result = leap("X -> 2 X: 2*X\nX ->: X\nX(0) = 300", { until: 3 });
    expectMoments(result, "X", 300 * Math.exp(3), 900 * Math.exp(3) * Math.expm1(3));
    expect(result.warnings.join()).toContain("approximate");
  });

  test("a large steady state keeps its Poisson variance", () => {
    expectMoments(leap("-> X: 1e8\nX ->: X\nX(0) = 1e8", { until: 3 }), "X", 1e8, 1e8 * (1 - Math.exp(-6)));
  });

  test("a pulse in time is followed", () => {
    const total = 1e5 * Math.sqrt(Math.PI) * 0.1;
    expectMoments(leap("-> X: 1e5*exp(-((t - 5)/0.1)^2)", { runs: 400 }), "X", total, total);
  });

  test("no count is negative, and none is lost", () => {
    const { paths } = leap(SIR.replace("200", "1e9").replace("b = 0.5", "b = 30"), { until: 200, every: 5, runs: 5 });
    for (const { S, I, R } of paths) {
      expect(Math.min(...(S as number[]), ...(I as number[]))).toBe(0);
      expect(S.map((s, k) => s! + I[k]! + R[k]!)).toEqual(S.map(() => 1e9));
    }
  });
});

test("the final size counts infections, and a run depends only on the seed and its number", () => {
  const result = run(SIR);
  expect(result.finalSize!.mean).toBeCloseTo(195 - result.mean.S[1]!, 9);
  expect(run(SIR, { runs: 3 }).paths).toEqual(result.paths.slice(0, 3));
  expect(run(SIR, { seed: 2 }).mean).not.toEqual(result.mean);
});

test("the plot has a panel for each state, the final size and dying out", async () => {
  const svg = await plotStochastic(modelOf(SIR), run(SIR, { every: 1 }));
  expect(svg.match(/<svg/g)).toHaveLength(6);
});

test.each([
  [SIR.replace("I(0) = 5", "I(0) = 0.5"), /test.model:3:\d+: I\(0\) is 0.5/],
  ["S' = -S*I - k\nI' = S*I\nk = 1, S(0) = 5", /the term k of S' is no flow/],
  ["S -> V: 3\nS(0) = 5", /S -> V: 3 cannot be run: its rate does not vanish when S is empty/],
  ["2 P -> Q: P^2\nP(0) = 5", /2 P -> Q: P\^2 takes more than there is.*P = 1/],
  ["X -> 2 X: (1 - t)*X\nX(0) = 5", /the rate of -> X: \(1 - t\)\*X is negative/],
  ["X -> 0.5 Y: X\nX(0) = 4", /changes Y by 0.5/],
  ["I' = I(t - 1) - I\nI(0) = 1", /does not treat a delay/],
  ["X -> 2 X: X^2\nX(0) = 5", /stopped after 10000 steps.*\n[^]*explode/],
  [`${SIR}at t = 1: S = S - 5000`, /a change makes S -\d+, which is no count/],
  ["S' = 1 - S*I/N - S\nI' = S*I/N - 2*I\nN' = 1 - N - I\nS(0) = 1, N(0) = 1", /N is a total/],
])("%j is refused by name", (text, message) => {
  expect(() => run(text, { maxSteps: 10_000 })).toThrow(message);
});

test("a leaping run that explodes is stopped", () => {
  expect(() => run("X -> 2 X: 10*X\nX(0) = 5", { method: "leap" })).toThrow(/the run explodes/);
});
