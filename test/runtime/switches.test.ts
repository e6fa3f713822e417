import { describe, expect, test } from "vitest";
import { bisect, expectNear, run } from "../helpers/simulation.ts";

describe.each(["auto", "radau"])("with the method %s", (method) => {
  test.each([
    ["if(t >= 99 and t < 99.001, 1, 0)", 0.001],
    ["if(7 < t/3 < 7.1, 1, 0)", 0.3],
    ["if(t < 5 or not(t < 195), 1, 0)", 10],
    ["if(t == 5, 1, 2)", 400],
    ["if(abs(t - 70) < 0.25, 1, 0)", 0.5],
    ["if(t^2 - 200*t + 9999.99 < 0, 1, 0)", 0.2],
    ["if(sin(t) > 0.9999, 1, 0)", 64 * Math.acos(0.9999)],
    ["if(exp(t/50) > 2 and exp(t/50) < 2.001, 1, 0)", 50 * Math.log(1.0005)],
    ["max(0, 1 - 10*abs(t - 50))", 0.1],
    ["min(t, 1, 200 - t)", 199],
    ["exp(-((t - 100)/0.01)^2)", 0.01 * Math.sqrt(Math.PI)],
    ["exp(-1e4*(t^2 - 200*t + 10000))", 0.01 * Math.sqrt(Math.PI)],
    ["exp(-(log(t/30 + 1e-30)/0.001)^2)", 0.03 * Math.sqrt(Math.PI) * Math.exp(2.5e-7)],
    ["1/(1 + exp(-200*(t - 60))) - 1/(1 + exp(-200*(t - 60.5)))", 0.5],
    ["exp(-1e4*sin(pi*(t - 3)/50)^2)", ((4 * 50) / Math.sqrt(1e4 * Math.PI)) * (1 + 1 / 4e4)],
  ])("the integral of %s is not stepped over", (rate, integral) => {
    expectNear(run(`V' = ${rate}`, 200, { method }).final.V, integral);
  });

  test("a pulse that is the product of a rise and a fall is not stepped over", () => {
    // The integral of t^k exp(-t) is k!, here by Stirling's series.
    const { final } = run("V' = ((t/50)*exp(1 - t/50))^2000; V(0) = 1", 400, { method });
    expectNear(final.V, 1 + 50 * Math.sqrt((2 * Math.PI) / 2000) * (1 + 1 / 24000));
  });

  test("changes apply at their times, each from the values just before", () => {
    const text = "x' = -a*x; x(0) = 1; a = 1; T = 2; at t = T: a = a/2, x = x + a; at t = 4: a = 0";
    const { states, peaks } = run(text, 9, { method, times: [1, 2, 9] });
    const after = Math.exp(-2) + 1;
    [Math.exp(-1), after, after / Math.E].forEach((want, row) => expectNear(states.x[row], want));
    expect(peaks.x).toEqual({ t: 2, value: states.x[1] });
  });

  test("a switch on the state is located", () => {
    const { final, peaks } = run("x' = if(c < 3, x, -2*x); c' = x; x(0) = 1", 2, { method });
    expectNear(peaks.x.t, Math.log(4), 1e-8);
    expectNear(peaks.x.value, 4, 1e-8);
    expectNear(final.x, 64 * Math.exp(-4), 1e-8);
  });

  test("a threshold that is passed only briefly is seen", () => {
    const { final } = run("x' = v; v' = -1; above' = if(x > 0.499999, 1, 0); v(0) = 1", 50, { method });
    expectNear(final.above, 2 * Math.sqrt(2e-6));
  });

  test("a switch follows the switches inside it", () => {
    const either = "if(if(x > 4, 1, 0) != if(x < 1, 1, 0), 1, 0)";
    expectNear(run(`x' = 5 - x; z' = ${either}`, 3, { method }).final.z, 3 - Math.log(4));
    expectNear(run("x' = -1; z' = if(max(x, 0) == 0, 1, 0); x(0) = 1", 3, { method }).final.z, 2);
    expectNear(run("x' = 1; z' = if(if(t < 1, x, 0) > 0, 1, 0)", 3, { method }).final.z, 1);
  });

  test("a relay oscillator keeps its period", () => {
    expectNear(run("x' = v; v' = if(x > 0, -1, 1); x(0) = 1", 40 * Math.SQRT2, { method }).final.x, 1);
  });

  test("a capacity written with min", () => {
    expectNear(run("I' = -min(I, 2); I(0) = 10", 6, { method }).final.I, 2 * Math.exp(-2), 1e-8);
  });

  test("a policy that would chatter holds prevalence at its threshold, and lets go at herd immunity", () => {
    const text = "S' = -b*S*I; I' = b*S*I - 0.1*I; b = if(I > 0.1, 0.05, 0.4); S(0) = 0.99; I(0) = 0.01";
    const { states, final } = run(text, 600, { method, times: [20, 30, 600], formulas: ["b*S"] });
    expectNear(states["b*S"][0], 0.1);
    expectNear(states.I[0], 0.1);
    expectNear(states.S[0] - states.S[1], 10 * 0.1 * 0.1);
    expectNear(
      final.S,
      bisect((S) => S - 0.25 * Math.log(S / 0.25) - 0.35, 0.01, 0.25),
    );
  });

  test("vaccination stops when no one is left, and then keeps up with births", () => {
    const { final, states } = run("S' = 1 - v; V' = v; v = if(S > 0, 11, 0); S(0) = 100", 30, { method });
    expectNear(final.V, 130);
    expect(Math.min(...states.S)).toBe(0);
  });

  test("a branch need have no value beyond its switch", () => {
    expectNear(run("x' = -1; z' = if(x > 0, sqrt(x), 0); x(0) = 1", 3, { method }).final.z, 2 / 3);
    expectNear(run("z' = if(t/7 > 1, sqrt(t/7 - 1), 0)", 14, { method }).final.z, 14 / 3);
  });

  test("a state that rests on its switch stays there", () => {
    expect(run("I' = if(I > 0, 1, 0); x' = if(I == 0, 1, 5)", 3, { method }).final).toEqual({
      I: 0,
      x: expect.closeTo(3, 9),
    });
  });
});

test("a fixed step ends at a switch, and then returns to its grid", () => {
  const { final, steps } = run("x' = if(t < 0.25, t^3, 0)", 1, { step: 0.1 });
  expectNear(final.x, 0.25 ** 4 / 4, 1e-13);
  expect(steps.explicit).toBe(11);
});

describe.each(["auto", "radau"])("sliding with the method %s", (method) => {
  test.each(["I >= K", "I/1000 > 0.1", "not(10 - I/10 > 0)", "I^2 > 10000"])(
    "%s is the same threshold as I > 100",
    (twin) => {
      // From t = 10 the policy is on for a quarter of the time, until the inflow ends at t = 30.
      const text = `I' = if(t < 30, 10, -1) - if(I > 100, 40, 0); days' = if(${twin}, 1, 0); z' = K; K = 100`;
      expectNear(run(text, 50, { method }).final.days, 5);
    },
  );

  test("two policies at one threshold hold it only together", () => {
    const { final } = run("I' = 10 - a - b; A' = a; a = if(I > 100, 8, 0); b = if(I/4 > 25, 8, 0)", 20, { method });
    expectNear(final.I, 100);
    expectNear(final.A, 50);
  });

  test.each([
    [100, 200, 50],
    [100, 100, 100],
  ])("each group's vaccination keeps up with its inflow, from %d, %d and %d", (...starts) => {
    const groups = starts.map(
      (start, g) => `v${g} = if(S${g} > 0, 11, 0); V${g}' = v${g}; S${g}' = 1 - v${g}; S${g}(0) = ${start}`,
    );
    const { final, warnings } = run(groups.join("; "), 30, { method, formulas: ["v0 + v1 + v2"] });
    starts.forEach((start, g) => expectNear(final[`V${g}`], start + 30));
    expectNear(final["v0 + v1 + v2"], 3);
    expect(warnings).toEqual([]);
  });

  test("coupled slides share the load, and each ends in its own time", () => {
    // On both, a = (4 t - 2)/3 and b = (4 - 2 t)/3. So from t = 2 on b is off, and z' = 1 - t/2.
    const text = "x' = t - a - b/2; z' = 1 - b - a/2; a = if(x > 0, 9, 0); b = if(z > 0, 9, 0); N' = 0; N(0) = 1";
    const { states, warnings } = run(text, 4, { method, times: [1.5, 4], formulas: ["a", "b"] });
    expectNear(states.a[0], 4 / 3);
    expectNear(states.b[0], 1 / 3);
    expectNear(states.a[1], 4);
    expectNear(states.z[1], -1);
    expect(warnings).toContain("the equations make z negative at t = 2");
  });
});

test("two switches that chatter at once are refused where their effects do not add up", () => {
  const text = "x' = a; z' = b; w' = a*b; a = if(x > 0, -1, 1); b = if(z > 0, -1, 1); x(0) = 1; z(0) = 2";
  expect(() => run(text, 5)).toThrow(/depends on z flips back and forth without end at t = 2\n/);
});

test("a threshold that acts through a latent stage is averaged once its cycles are tiny, and says so", () => {
  const text = `S' = -b*S*I; E' = b*S*I - 0.25*E; I' = 0.25*E - 0.2*I; b = if(I > 0.01, 0.1, 0.5); S(0) = 0.999; I(0) = 0.001`;
  const { states, final, warnings } = run(text, 3000, { times: [150, 250, 3000] });
  expect(warnings).toEqual([expect.stringMatching(/depends on I flips ever faster: from t = /)]);
  expectNear(states.I[1], 0.01);
  expectNear(states.E[1], 0.008);
  expectNear(states.S[0] - states.S[1], 100 * 0.2 * 0.01);
  expectNear(
    final.S,
    bisect((S) => S - 0.4 * Math.log(S / 0.4) - 0.418, 0.01, 0.4),
  );
});
