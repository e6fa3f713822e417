import { describe, expect, test } from "vitest";
import { simulate } from "../../src/library/simulation/simulate.ts";
import { SimulationError, simulator } from "../../src/codegen/solver/simulator.ts";
import { caseExpectation, caseModel, casesIn } from "../helpers/models.ts";
import { bisect, brief, expectNear, run } from "../helpers/simulation.ts";

const SIR = "S' = -beta*S*I/N; I' = beta*S*I/N - gamma*I; R' = gamma*I; S(0) = N - I0; I(0) = I0";
const sirPeak = (N, I0, R0) => N - (N / R0) * (1 + Math.log((R0 * (N - I0)) / N));

const cases = casesIn("models", "paper-models", "large", "habits").filter((name) => caseExpectation(name).simulate);
test.each(cases)("%s ends where its reference does", (name) => {
  const { until, final, peaks = {} } = caseExpectation(name).simulate;
  const result = simulate(caseModel(name), { until });
  const floor = 1e-3 * Math.max(...Object.values(final));
  for (const [state, want] of Object.entries(final)) expectNear(result.states[state].at(-1) + floor, want + floor);
  for (const [state, want] of Object.entries(peaks)) expectNear(result.peaks[state].value, want.value);
  expect(result.warnings).toEqual([]);
});

describe.each(["auto", "dopri", "radau"])("the method %s", (method) => {
  test("gives six digits in every row", () => {
    const { t, states } = run("x' = x*(1 - x); x(0) = 1e-4", 25, { method, every: 0.037 });
    t.forEach((time, k) => expectNear(states.x[k], 1 / (1 + 9999 * Math.exp(-time))));
  });

  test("finds a peak between the steps", () => {
    const { peaks } = run("x' = -x; z' = x - 2*z; x(0) = 1", 10, { method, times: [] });
    expectNear(peaks.z.t, Math.LN2);
    expectNear(peaks.z.value, 0.25, 1e-8);
    expect(peaks.x).toEqual({ t: 0, value: 1 });
  });

  test("finds the peak of a formula", () => {
    const { peaks, states, t } = run("x' = -x; x(0) = 1", 10, { method, formulas: ["t^2*x"] });
    expectNear(peaks["t^2*x"].t, 2);
    expectNear(peaks["t^2*x"].value, 4 / Math.E ** 2);
    t.forEach((time, k) => expectNear(states["t^2*x"][k], time ** 2 * Math.exp(-time)));
  });
});

describe("accuracy without settings", () => {
  test.each([1e-20, 1e-6, 1, 8e9, 1e30])("does not depend on the scale %s", (N) => {
    const { peaks, final } = run(`${SIR}; N = ${N}; I0 = ${N * 1e-10}; beta = 0.5; gamma = 0.2`, 600);
    expectNear(peaks.I.value, sirPeak(N, N * 1e-10, 2.5));
    expectNear(
      final.S / N,
      bisect((s) => Math.log(s) + 2.5 * (1 - s), 0.01, 0.4),
    );
  });

  test("holds through a trough of 1e-130", () => {
    const { final, states } = run("x' = (t - 10)*6*x; big' = 0; x(0) = 1; big(0) = 1e6", 20);
    expectNear(Math.min(...states.x), Math.exp(-300));
    expectNear(final.x, 1);
  });

  test("holds for a tiny exponent in 1 - exp(-x)", () => {
    expectNear(run("I' = 1 - exp(-I); I(0) = 1e-18", 10).final.I, 1e-18 * Math.exp(10));
  });

  test("holds over a thousand oscillations, by tightening the tolerance", () => {
    expectNear(run("x' = v; v' = -x; x(0) = 1", 6283).final.x, Math.cos(6283));
  });

  test("is doubted for a chaotic solution", () => {
    const { warnings } = run("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3; x(0) = 1", 60);
    expect(warnings.at(-1)).toMatch(/from t = \d+.* fewer than six/);
  });

  test("is doubted after a trough too deep for floating point", () => {
    expect(run("x' = (t - 10)*14*x; x(0) = 1", 20).warnings.join()).toMatch(/x falls below/);
    const flu = "S' = m*(1 - S) - 2*g*S*I; E' = 2*g*S*I - E; I' = E - g*I; g = 0.5; m = 1/25000; S(0) = 1; I(0) = 1e-4";
    expect(run(flu, 10_000, { rtol: 1e-7 }).warnings).toEqual([]);
    expect(run(flu, 40_000, { rtol: 1e-7 }).warnings.join()).toMatch(/I falls below/);
  });

  test("does not stall on a state that is only rounding error", () => {
    const { final, steps } = run(`${SIR}; z' = N - S - I - R; N = 1; I0 = 0.01; beta = 1; gamma = 0.1`, 300);
    expect(Math.abs(final.z)).toBeLessThan(1e-11);
    expect(steps.explicit).toBeLessThan(2000);
  });

  test("holds along a chain of 1,000 stages", () => {
    const chain = Array.from({ length: 999 }, (_, i) => `x${i + 1}' = k*(x${i} - x${i + 1})`);
    const { final } = run(`x0' = -k*x0; ${chain.join("; ")}; x0(0) = 1; k = 2`, 450, { times: [450], rtol: 1e-8 });
    let logPoisson = -900;
    for (let i = 1; i < 1000; i++) {
      logPoisson += Math.log(900 / i);
      if (i > 800) expectNear(final[`x${i}`], Math.exp(logPoisson));
    }
  });
});

describe("stiffness", () => {
  test("Robertson's reactions match Hairer and Wanner's values", () => {
    const equations = "a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - 3e7*b^2; c' = 3e7*b^2; a(0) = 1";
    const { final, steps } = run(equations, 1e11);
    expectNear(final.a, 0.2083340149701255e-7);
    expectNear(final.b, 0.8333360770334713e-13);
    expect(steps.explicit + steps.implicit).toBeLessThan(3000);
  });

  test("the rows of a fast state that follows a slow one are right between the steps", () => {
    const { t, states } = run("x' = -1e8*(x - 2 - sin(t)) + cos(t); x(0) = 2", 30);
    t.forEach((time, k) => expectNear(states.x[k], 2 + Math.sin(time)));
  });

  test("the solver returns to the explicit method when stiffness is over", () => {
    const text = "x' = -if(t < 5, 1e7, 1)*(x - sin(t)) + cos(t)";
    const [short, long] = [20, 200].map((until) => run(text, until, { rtol: 1e-9 }));
    expect(short.steps.implicit).toBeGreaterThan(0);
    expect(long.steps.implicit).toBeLessThan(short.steps.implicit + 100);
    expectNear(long.final.x, Math.sin(200));
  });

  test("a root of an empty state does not hide the stiff terms beside it", () => {
    const { final, steps } = run("x' = -sqrt(x)*x - 2e7*x; z' = sqrt(x)*x + 2e7*x; x(0) = 1", 100, { method: "radau" });
    expectNear(final.z, 1);
    expect(steps.implicit).toBeLessThan(20_000);
  });

  test("no epidemic starts from no infection", () => {
    const text = "S' = 1e6*(1 - S) - 5*S*I - sqrt(I); E' = 5*S*I - E; I' = E - I; S(0) = 0.5";
    const { final, steps } = run(text, 1000);
    expect([final.E, final.I, steps.implicit > 0]).toEqual([0, 0, true]);
  });

  test("a stiff model of 400 states is solved", () => {
    const pairs = Array.from(
      { length: 200 },
      (_, i) => `a${i}' = 1e7*(b${i} - a${i}); b${i}' = 1e7*(a${i} - b${i}) - b${i}*N`,
    );
    const starts = pairs.map((_, i) => `a${i}(0) = 1/400; b${i}(0) = 1/400`);
    const total = pairs.map((_, i) => `a${i} + b${i}`).join(" + ");
    const { final } = run([...pairs, ...starts, `N = ${total}`].join("; "), 10, { rtol: 1e-7 });
    expectNear(400 * final.a7, 1 / (1 + 10 / 2));
  });
});

describe("nonnegative compartments", () => {
  test.each([{}, { rtol: 1e-3, atol: 1e-3 }, { rtol: 1e-3, atol: 1e-3, method: "radau" }])(
    "stay so with %j",
    (options) => {
      const { states } = run(`${SIR}; N = 1; I0 = 0.001; beta = 20; gamma = 9`, 500, { ...options, every: 0.1 });
      expect(Math.min(...states.I)).toBeGreaterThanOrEqual(0);
    },
  );

  test("one that empties in finite time stays empty", () => {
    const { states } = run("x' = -sqrt(x); x(0) = 1", 5, { times: [1, 3, 5] });
    expectNear(states.x[0], 0.25);
    expect(states.x.slice(1)).toEqual([0, 0]);
  });

  test("a fractional power of one that has died out does not hold the steps back", () => {
    const text = "S' = 1 - S*(I/N)^1.5 - S/10; I' = S*(I/N)^1.5 - 3e4*I; N = 10; I(0) = 1";
    expectNear(run(text, 300, { maxSteps: 50_000 }).final.S, 10);
  });

  test("a state that truly turns negative is left alone", () => {
    expectNear(run("x' = -1 - x; x(0) = 1", 3).final.x, 2 * Math.exp(-3) - 1);
    expectNear(run("x' = a - x; a = -1; x(0) = 1", 3, { step: 0.01 }).final.x, 2 * Math.exp(-3) - 1);
  });

  test("a fixed step that would make one negative is refused", () => {
    expect(() => run("x' = -x; z' = x; x(0) = 1", 30, { step: 3 })).toThrow(/makes z negative at t = 0/);
  });
});

describe("failures name the state and the time", () => {
  test.each([
    ["z' = 1; x' = x^2; x(0) = 1", "x", 1, /x grows without bound/],
    ["x' = 1/(1.5 - t); z' = 1", "x", 1.5, /x grows without bound/],
    ["x' = -1/x; x(0) = 1", "x", 0.5, /derivative of x/],
    ["x' = -1; z' = sqrt(x); x(0) = 1", "z", 1, /derivative of z is not a finite number/],
    ["z' = 1; S' = -S*I/(S + I); I' = S*I/(S + I)", "S", 0, /derivative of S is not a finite number at t = 0\n/],
    ["x' = 1; at t = 1: x = log(x - 2)", "x", 1, /x is not a finite number/],
  ])("%s", (text, state, time, message) => {
    const error = (() => {
      try {
        return run(text, 2);
      } catch (thrown) {
        return thrown;
      }
    })();
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.message).toMatch(message);
    expect(error.state).toBe(state);
    expect(error.time).toBeCloseTo(time, 6);
  });

  test("the step limit is stated", () => {
    const stiff = () => run("x' = 1e9*(1 - x)", 1, { method: "dopri", maxSteps: 500 });
    expect(stiff).toThrow(/limit of 500 steps.* x .* at t = [^]*choose its method/);
  });
});

describe("rows", () => {
  test("fall on round times and end at the last", () => {
    expect(run("x' = 1", 0.35, { every: 0.1 }).t).toEqual([0, 0.1, 0.2, 0.3, 0.35]);
    expect(run("x' = 1", 365).t.slice(-3)).toEqual([362, 364, 365]);
    expect(run("x' = 1; x(0) = 4", 0).states.x).toEqual([4]);
  });

  test("a value that levels off peaks at the end", () => {
    expect(run("x' = 1 - x", 300).peaks.x.t).toBe(300);
  });

  test.each([
    [{ until: -1 }, /until/],
    [{ until: NaN }, /until/],
    [{ times: [1, 0.5] }, /ascend/],
    [{ times: [3] }, /ascend/],
    [{ every: 1e-9 }, /10 million rows/],
    [{ rtol: 0 }, /rtol/],
    [{ method: "euler" }, /auto, dopri/],
    [{ method: "rk4" }, /needs a positive step/],
    [{ initial: [1, 2] }, /1 value/],
  ])("%j is refused", (options, message) => expect(() => run("x' = 1", 2, options)).toThrow(message));
});

test("a simulator gives the same bits whatever it ran before", () => {
  const model = brief("x' = -a*(x - if(z > 0.5, z, 0)); z' = b*z^2 + if(t < 1, 1, -z); x(0) = b; at t = 2: a = 2*a");
  const parameters = (a, b) => model.parameters.map((name) => ({ a, b })[name]);
  const used = simulator(model);
  used(parameters(1e7, 0.1), { until: 9 });
  expect(() => used(parameters(1, 50), { until: 9 })).toThrow(/z grows/);
  for (const a of [3, 1e6]) {
    expect(used(parameters(a, 0.2), { until: 5 })).toEqual(simulator(model)(parameters(a, 0.2), { until: 5 }));
  }
});
