import { describe, expect, test } from "vitest";
import { compile, exportCode } from "../../src/library/simulation/compile.ts";
import { instantiate } from "../../src/codegen/javascript.ts";
import { brief, expectNear, run } from "../helpers/simulation.ts";
import { TIME_CASES } from "../helpers/time-cases.ts";

const expectAll = (got, want, tolerance = 1e-6) => want.forEach((x, k) => expectNear(got[k], x, tolerance));

/** The `solve` of an exported module. */
function exportedSolve(text) {
  const source = exportCode(brief(text), "model.mjs")["model.mjs"].replaceAll(/^export const/gm, "const");
  return instantiate(`(() => {\n${source}\nreturn solve; })()`);
}

describe.each(Object.entries(TIME_CASES))("%s", (_, { text, times, last }) => {
  test.each(["auto", "radau"])("meets its closed form with the method %s", (method) => {
    expectAll(Object.values(run(text, times.at(-1), { times, method }).final), last);
  });
});

test.each(["spikes", "cascade", "dates"])("exported JavaScript solves %s", (name) => {
  const { text, times, last } = TIME_CASES[name];
  const { states } = exportedSolve(text)({ until: times.at(-1) });
  expectAll(
    Object.values(states).map((column) => column.at(-1)),
    last,
  );
});

describe("a start", () => {
  test("gives the rows, the peaks and the failures their times", () => {
    const { t, peaks } = run("start: 1980; x' = 1982.5 - t", 1985, { every: 0.1 });
    expect([t[0], t[3], t.length]).toEqual([1980, 1980.3, 51]);
    expectNear(peaks.x.t, 1982.5, 1e-9);
    expect(() => run("start: 1980; x' = x^2; x(0) = 1", 1990)).toThrow(/without bound at t = 1981/);
    expect(() => run("start: 1980; x' = 1", 40)).toThrow(/before the start, 1980/);
    expect(run("start: 1980; x' = -1; x(0) = 1.25", 1990).warnings).toEqual([expect.stringContaining("1981.25")]);
  });

  test("on a date gives the rows their dates", () => {
    const { dates } = run("start: 2020-02-28; x' = 1", 2, { times: [0, 1, 1.5, 2] });
    expect(dates).toEqual(["2020-02-28", "2020-02-29", "2020-02-29T12:00:00", "2020-03-01"]);
  });
});

describe("staircases", () => {
  test("of a formula that is not linear in time are followed", () => {
    const sum = Array.from({ length: 99 }, (_, k) => 10 - Math.sqrt(k + 1)).reduce((a, b) => a + b);
    expectNear(run("x' = floor(t^2)", 10).final.x, sum);
    expectNear(run("x' = floor(1.0001*sin(t)^2)", 10 * Math.PI).final.x, 20 * Math.acos(Math.sqrt(1 / 1.0001)));
  });

  test("of a state are located, rest on a step, and slide along an edge", () => {
    expectNear(run("x' = floor(x); x(0) = 1", 1 + 1 / 2 + 1 / 3 + 0.1).final.x, 4.4);
    expectNear(run("x' = -ceil(x); x(0) = 3", 1 / 3 + 1 / 2 + 0.5).final.x, 0.5);
    expectAll(Object.values(run("x' = 0; z' = floor(x) + 10*ceil(x); x(0) = 3", 1).final), [3, 33]);
    expectNear(run("x' = 1.5 - floor(x)", 50).final.x, 2);
    expectNear(run("x' = 1; z' = if(mod(x, 10) < 0.01, 1, 0)", 995).final.z, 1);
  });

  test("and tables reach the compiled equations", () => {
    const { rhs, defaults } = compile(brief("x' = u + mod(t, 2) + tanh(x); u(t) = linear([0, 4], [0, 8])"));
    const out = new Float64Array(1);
    rhs(3, Float64Array.of(1), defaults, out);
    expectNear(out[0], 7 + Math.tanh(1), 1e-15);
  });
});

describe("changes on a condition", () => {
  test("wait, and may lapse or keep the values of the turn", () => {
    const ramp = "x' = 1; z' = 0; when x > 1 and x < 2";
    expectNear(run(`${ramp} after 3: z = x`, 5).final.z, 4);
    expectNear(run(`${ramp}, after 3, with the values of that moment: z = x`, 5).final.z, 1);
    expect(run(`${ramp}, after 3, if still true: z = x`, 5).final.z).toBe(0);
  });

  test("go by their priority, and then by their order", () => {
    const both = (second) => run(`x' = 1; z' = 0; when x > 1: z = z + 1; when x > 1${second}: z = 10*z`, 2).final.z;
    expect([both(""), both(", priority 1")]).toEqual([10, 1]);
  });

  test("warn where a condition holds from the start and so never turns", () => {
    const { final, warnings } = run("x' = k; k = 1; x(0) = 5; when x > 1: k = 0", 1);
    expectNear(final.x, 6);
    expect(warnings).toEqual([expect.stringContaining("the change of k is never made")]);
    expect(run("x' = k; k = 1; when x < 1: k = 1", 2).warnings).toEqual([]);
  });

  test("warn where a switch holds the state at the edge of a condition", () => {
    const { warnings } = run("x' = if(x > 1, -1, 2); n' = 0; when x > 1: n = n + 1", 5);
    expect(warnings).toContainEqual(expect.stringContaining("from t = 0.5 a switch holds the state"));
  });

  test("warn where they crowd towards a time", () => {
    const { warnings } = run("x' = v; v' = -9.8; x(0) = 1; when x < 0: v = -v/2", 5);
    expect(warnings).toContainEqual(expect.stringContaining("ever faster up to t = 1.35526"));
  });

  test("are refused where they never end", () => {
    expect(() => run("x' = v; v = 1; when x > 1: v = -1; when x < 1: v = 1", 5)).toThrow(/ever faster at t = 1\b/);
    const circle = "x' = 0; at t = 1: x = 1; when x > 0: x = -1; when x < 0: x = 1";
    expect(() => run(circle, 5)).toThrow(/set each other off without end at t = 1\b/);
    expect(() => run("x' = 0; every 1e-9: x = 1", 5)).toThrow(/over a million times/);
  });
});

/** The solution of x' = a x(t − tau) with x = 1 before 0, by the method of steps. */
function byMethodOfSteps(a, tau, t) {
  let [total, factorial] = [1, 1];
  for (let k = 1; t > (k - 1) * tau && k < 120; k++) {
    factorial *= k;
    total += (a * (t - (k - 1) * tau)) ** k / factorial;
  }
  return total;
}

describe("delays", () => {
  test.each([1, 0.3, 0.01, 1e-5, 0])("of length %d meet the method of steps", (tau) => {
    const { final, steps } = run(`x' = -x(t - tau); x(0) = 1; tau = ${tau}`, 6);
    expectNear(final.x, byMethodOfSteps(-1, tau, 6));
    expect(steps.explicit).toBeLessThan(700);
  });

  test.each([{ method: "radau" }, { step: 0.01 }, { step: 0.07 }])("are solved with %o", (options) => {
    expectNear(run("x' = -x(t - 0.05); x(0) = 1", 3, options).final.x, byMethodOfSteps(-1, 0.05, 3), 1e-5);
  });

  test("bring back a history that jumps, and one with a pulse", () => {
    expectNear(run("x' = x(t - 1); x(0) = 1; history: x = 0", 3.5).final.x, byMethodOfSteps(1, 1, 2.5), 1e-12);
    expectNear(run("x' = x(t - 100); history: x = if(t > -50 and t < -49.99, 100, 0)", 120).final.x, 1, 1e-9);
    expectNear(run("x' = -x(t - pi2); pi2 = 1.5707963267948966; history: x = sin(t)", 20).final.x, Math.sin(20));
  });

  test("bring back a change of a state, and of a parameter in a definition", () => {
    expectNear(run("x' = 0; z' = x(t - 50); at t = 1: x = 100; at t = 1.01: x = 0", 99).final.z, 1, 1e-9);
    const lockdown = "format: 2; z' = f(t - 3); x' = 0; f = b*x; x(0) = 2; b = 1; at t = 1: b = 0";
    expectNear(run(lockdown, 10).final.z, 8, 1e-12);
    expectNear(run("start: 2000; z' = u(t - 2); u(t) = steps([0, 2001, 2001.5], [0, 4, 0])", 2003.25).final.z, 1, 1e-9);
  });

  test("may be several, nested, and in conditions", () => {
    const { final } = run("x' = 1; z' = x(t - 1) + w(t - a); w = x(t - 2*a); a = 0.7; v' = if(x(t - 1) > 2, 1, 0)", 5);
    expectAll(Object.values(final), [5, 8 + 2.9 ** 2 / 2, 2], 1e-9);
    expectNear(run("x' = 1; z' = 0; when x(t - 2) > 1: z = t", 5).final.z, 3, 1e-9);
  });

  test("empty a compartment of fixed stay", () => {
    const { final } = run("S' = -S; E' = S - S(t - 2); R' = S(t - 2); S(0) = 1; history: S = 0", 12);
    expectAll(Object.values(final), [Math.exp(-12), Math.exp(-10) - Math.exp(-12), 1 - Math.exp(-10)], 1e-4);
  });

  test("are solved by exported JavaScript, and refused by name elsewhere", () => {
    const text = "x' = -x(t - 1); x(0) = 1";
    expectNear(exportedSolve(text)({ until: 4 }).states.x.at(-1), byMethodOfSteps(-1, 1, 4));
    for (const file of ["m.c", "m.py", "m.R", "m.m"]) expect(() => exportCode(brief(text), file)).toThrow(/a delay/);
    expect(() => compile(brief(text)).rhs(0, [1], [], [0])).toThrow(/does not treat a delay/);
  });
});
