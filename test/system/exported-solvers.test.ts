import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exportCode } from "../../src/library/simulation/compile.ts";
import { simulate } from "../../src/library/simulation/simulate.ts";
import { scratch } from "../helpers/cli.ts";
import { brief } from "../helpers/simulation.ts";
import { TIME_CASES } from "../helpers/time-cases.ts";

const SIR = "S' = -b*S*I; I' = b*S*I - I/5; S(0) = 0.999; I(0) = 0.001";
/** The share of a year in which sin(2 pi t/365) > 0.999. */
const PEAK_SHARE = Math.acos(0.999) / Math.PI;

/** `last` is the closed form of the last row. A model without one is held against `simulate` alone. */
const CASES = {
  trough: { text: "x' = (t - 12)*x; x(0) = 1", times: [0, 12, 24], last: [1] },
  secondWave: {
    text: "S' = m - 3*S*I - m*S; E' = 3*S*I - 2*E; I' = 2*E - I; m = 0.002; S(0) = 1; I(0) = 1e-6",
    times: [0, 150, 300, 400, 420],
  },
  campaign: { text: "V' = if(sin(2*pi*t/365) > 0.999, 1, 0)", times: [100, 1095], last: [1095 * PEAK_SHARE] },
  nested: {
    text: "V' = if(day > 100 and day < 100.5, 2, 0); day = t - if(t >= 730, 730, if(t >= 365, 365, 0))",
    times: [0, 400, 400, 1000],
    last: [3],
  },
  weeklyInSecondYear: {
    text: "V' = if(t > 365 and cos(2*pi*day/7) > 0.999, 1, 0); day = t - if(t >= 365, 362, 0)",
    times: [365 + 70],
    last: [70 * PEAK_SHARE],
  },
  quickening: {
    text: "V' = if(sin(t^2) > 0.99, 2*t, 0)",
    times: [Math.sqrt(12 * Math.PI)],
    last: [12 * Math.acos(0.99)],
  },
  pulse: { text: "x' = exp(-((t - 500)/0.1)^2)", times: [1000], last: [0.1 * Math.sqrt(Math.PI)] },
  slide: { text: "x' = if(x > 1, -1, 2); z' = if(x > 1, 3, 0)", times: [0.25, 5], last: [1, 9] },
  slideEnds: { text: "x' = if(x > 1, t - 3, 1)", times: [2, 5], last: [3] },
  slideOnACurve: { text: "x' = if(x > t^2/8 + 1, -1, 2)", times: [4, 10], last: [13] },
  doses: { text: "S' = 1 - v; V' = v; v = if(S > 0, 11, 0); S(0) = 100", times: [5, 30], last: [0, 130] },
  policy: { text: `${SIR}; b = if(I > 0.05, 0.1, 0.5)`, times: [20, 40, 60, 120] },
  briefCrossing: {
    text: "x' = 1 - t; z' = if(x > 0.4999, 1, 0)",
    times: [3],
    last: [-1.5, 2 * Math.sqrt(0.0002)],
  },
  capacity: { text: "x' = 2 - min(x, 1); z' = max(0, x - 1)", times: [3 + Math.LN2], last: [4, 4.5] },
  changes: {
    text: "x' = -k*x; k = 1; x(0) = 1; at t = 0: x = 2; at t = 1: k = 2, x = x + 1; at t = 2: x = 3*x",
    times: [0, 1, 2],
    last: [3 * (2 / Math.E + 1) * Math.exp(-2)],
  },
};

/** Each prints a line for each case: its name, then its rows. */
const DRIVERS = {
  py: {
    command: [existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3", "-W", "error"],
    line: (name, times) => `import ${name}; print("${name}", *${name}.solve([${times}]).ravel(), flush=True)`,
  },
  R: {
    command: ["Rscript"],
    line: (name, times) =>
      `options(warn = 2); source("${name}.R"); cat("${name}", sprintf("%.17g", t(solve_model(c(${times}))[-1])), "\\n")`,
  },
  m: {
    command: ["octave", "--no-gui", "--quiet", "--norc"],
    line: (name, times) => `m = ${name}(); fprintf('${name}%s\\n', sprintf(' %.17g', m.solve([${times}])'));`,
  },
};

/** Runs lines of a language beside the exported code of some models. */
function runBeside(extension, models, lines) {
  const files = Object.entries(models).map(([name, text]) => exportCode(brief(text), `${name}.${extension}`));
  const cwd = scratch(Object.assign({ [`driver.${extension}`]: `${lines.join("\n")}\n` }, ...files));
  const [program, ...args] = DRIVERS[extension].command;
  return spawnSync(program, [...args, `driver.${extension}`], { cwd, encoding: "utf8", timeout: 230_000 });
}

function expectRows(got, want, name) {
  expect(got, name).toHaveLength(want.length);
  want.forEach((x, k) =>
    expect(Math.abs(got[k] - x), `${name}: ${got}`).toBeLessThan(x === 0 ? 1e-8 : 1e-4 * Math.abs(x)),
  );
}

describe.each(Object.keys(DRIVERS))("the solver of a .%s file", (extension) => {
  const groups = Object.entries({ switches: CASES, "tables and changes": TIME_CASES });
  test.each(groups)("agrees with closed forms and with simulate on %s", { timeout: 240_000 }, (_, cases) => {
    const names = Object.keys(cases);
    const models = Object.fromEntries(names.map((name) => [name, cases[name].text]));
    const lines = names.map((name) => DRIVERS[extension].line(name, cases[name].times));
    const { stdout, stderr } = runBeside(extension, models, lines);
    const printed = stdout.split("\n").map((line) => line.trim().split(/ +/));
    for (const [name, { text, times, last }] of Object.entries(cases)) {
      const got = printed
        .find(([first]) => first === name)
        ?.slice(1)
        .map(Number);
      expect(got, `${name}: ${stderr}`).toBeDefined();
      if (last) expectRows(got.slice(-last.length), last, name);
      const columns = Object.values(simulate(brief(text), { until: times.at(-1), times: [...new Set(times)] }).states);
      const rows = times.flatMap((time) => columns.map((column) => column[[...new Set(times)].indexOf(time)]));
      expectRows(
        got,
        rows.map((x) => (name === "doses" && Math.abs(x) < 1e-8 ? 0 : x)),
        name,
      );
    }
    expect(stderr).not.toMatch(/warning/i);
  });
});

test.each(["py", "R"])("two slides at once end in an error in a .%s file", { timeout: 120_000 }, (extension) => {
  const both = "x' = if(x > 1, -1, 2); z' = if(z > 1, -1, 3)";
  expect(runBeside(extension, { both }, [DRIVERS[extension].line("both", [5])]).stderr).toMatch(/flips back and forth/);
});

test("R reads parameters and states by their names", () => {
  const { stdout, stderr } = runBeside("R", { decay: "x' = -a*x; z' = -b*z; a = 1; b = 2; x(0) = 1; z(0) = 5" }, [
    'source("decay.R")',
    "show <- function(x) cat(round(unlist(x), 6), '\\n')",
    "show(rhs(0, c(1, 1), c(b = 7, a = 3)))",
    "show(rhs(0, c(z = 10, x = 1), list(b = 7)))",
    "show(jacobian(0, c(z = 10, x = 1), defaults))",
    "show(solve_model(log(2), c(b = 1), c(x = 8))[-1])",
    "show(deSolve::ode(c(z = 4, x = 8), c(0, log(2)), rhs, c(b = 2, a = 1), rtol = 1e-10, atol = 1e-10)[2, -1])",
    "solve_model(1, c(alpha = 1))",
  ]);
  expect(stdout.trim().split(" \n")).toEqual(["-3 -7", "-70 -1", "-2 0 0 -1", "4 2.5", "1 4"]);
  expect(stderr).toMatch(/unknown name alpha/);
});
