import { describe, expect, test } from "vitest";
import { bisect, expectNear, run } from "../helpers/simulation.ts";

/** The time in [0, until] for which sin(t²) > 1/2. */
function chirpAboveHalf(until) {
  const timeAt = (angle) => Math.min(until, Math.sqrt(angle));
  let total = 0;
  for (let turn = 0; turn < until ** 2; turn += 2 * Math.PI)
    total += timeAt(turn + (5 * Math.PI) / 6) - timeAt(turn + Math.PI / 6);
  return total;
}

describe.each(["auto", "radau"])("with the method %s", (method) => {
  test.each([
    ["x' = if(day < 90, 1, 0); day = t - if(t >= 365, 365, 0)", 730, 180],
    ["x' = if(day < 1, 1, 0); day = t - if(t >= 730, 730, if(t >= 365, 365, 0))", 1000, 3],
    [
      "x' = if(c < 1, 1, 0); c = b - if(b >= 25, 25, 0); b = a - if(a >= 50, 50, 0); a = t - if(t >= 100, 100, 0)",
      200,
      8,
    ],
    ["x' = if(t > T and t < T + 0.01, 1, 0); T = if(t < 50, 20, 70)", 100, 0.02],
    ["x' = if(abs(abs(abs(t - 100) - 50) - 25) < 0.1, 1, 0)", 200, 0.8],
    ["x' = if(min(abs(t - 30), abs(t - 170)) < 0.1, 1, 0)", 200, 0.4],
    ["x' = if(max(0, t - 100)*3 > 30 and min(t, 110.5) < 110.5, 1, 0)", 200, 0.5],
    ["x' = if(on == 1, 1, 0); on = if(7 < t < 7.5, 1, 0) + if(7.25 < t < 9, 1, 0)", 200, 1.75],
    ["x' = if(sin(2*pi*t/P) > 0.5, 1, 0); P = if(t < 100, 50, 0.5)", 200, 200 / 3],
    ["x' = if(sin(t - if(t > 4*pi, pi, 0)) > 0.9999, 1, 0)", 8 * Math.PI, 8 * Math.acos(0.9999)],
    ["x' = exp(-((day - 100)/0.01)^2); day = t - if(t >= 365, 365, 0)", 730, 0.02 * Math.sqrt(Math.PI)],
    ["x' = if(sin(t^2) > 0.5, 1, 0)", 40, chirpAboveHalf(40)],
    ["x' = if(t^3 - 303*t^2 + 30602*t - 1030200 > 0, 1, 0)", 5000, 4899],
    ["x' = if(day < 2, 1, 0); day = t - T; T = 0; at t = 50: T = 70", 100, 24],
  ])("a switch in time is met: %s", (text, until, want) => {
    expectNear(run(text, until, { method }).final.x, want);
  });

  test.each([
    ["c' = 1; x' = if(sin(c) > 0.9999, 1, 0)", 200, 64 * Math.acos(0.9999)],
    ["c' = 2; x' = exp(-((c - 100)/0.01)^2)", 200, 0.005 * Math.sqrt(Math.PI)],
    ["c' = 1; x' = exp(-((c - 40)/0.01)^2); at t = 60: c = 0", 200, 0.02 * Math.sqrt(Math.PI)],
    ["c' = 1; x' = if(day < 90, 1, 0); day = c - if(c >= 365, 365, 0)", 730, 180],
    ["c' = 2*t; x' = if(sin(c) > 0.5, 1, 0)", 40, chirpAboveHalf(40)],
    ["c' = 3*t^2 - 606*t + 30602; c(0) = -1030200; x' = if(c > 0, 1, 0)", 5000, 4899],
    ["c' = -c; c(0) = 1; T = if(c < 0.5, 150, 300); x' = exp(-((t - T)/0.01)^2)", 200, 0.01 * Math.sqrt(Math.PI)],
    ["c' = -c; c(0) = 1; P = if(c < 0.5, 1, 1e9); x' = if(t > 1 and sin(2*pi*t/P) > 0.5, 1, 0)", 100, 33],
    [
      "w' = 0; w(0) = 1; x' = if(sin(w*t) > 0.5, 1, 0); at t = 6.283185307179586: w = 50",
      4 * Math.PI,
      (4 * Math.PI) / 3,
    ],
  ])("a switch or pulse that a state drives is met: %s", (text, until, want) => {
    expectNear(run(text, until, { method }).final.x, want);
  });

  test.each([
    "b = if(lockdown > 0.5, 0.05, 0.4); lockdown = if(I > 0.1, 1, 0)",
    "b = max(0.05, if(I > 0.1, 0, 0.4))",
    "b = max(0.05*S, if(I > 0.1, 0, 0.4*S))/S",
    "b = if(I > limit, 0.05, 0.4); limit = if(t < 1, 0.5, 0.1)",
  ])("a policy holds prevalence at its threshold through another switch: %s", (policy) => {
    const text = `S' = -b*S*I; I' = b*S*I - 0.1*I; ${policy}; S(0) = 0.99; I(0) = 0.01`;
    const { states, final } = run(text, 600, { method, times: [20, 600] });
    expectNear(states.I[0], 0.1);
    expectNear(
      final.S,
      bisect((S) => S - 0.25 * Math.log(S / 0.25) - 0.35, 0.01, 0.25),
    );
  });
});

test("a fixed step meets a switch that is defined through another", () => {
  expectNear(run("x' = if(day < 90.5, 1, 0); day = t - if(t >= 365, 365, 0)", 730, { step: 7 }).final.x, 181);
});

test("changes at one time come in the model's order, however that time is rounded", () => {
  const text = "x' = 0; x(0) = 1; a = 0.1; b = 0.2; at t = a + b: x = x + 1; at t = 0.3: x = 10*x";
  expect(run(text, 1, { times: [0.3, 1] }).states.x).toEqual([20, 20]);
  expect(run("x' = 0; a = 0.1; b = 0.2; at t = a + b: x = 1", 0.3).final.x).toBe(1);
});
