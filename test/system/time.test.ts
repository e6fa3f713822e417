import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { exportCode } from "../../src/library/simulation/compile.ts";
import { scratch } from "../helpers/cli.ts";
import { brief, expectNear, run } from "../helpers/simulation.ts";
import { TIME_CASES } from "../helpers/time-cases.ts";

const numbersFrom = (program, args, cwd) =>
  execFileSync(program, args, { cwd, encoding: "utf8" }).trim().split(/\s+/).map(Number);

/** Each has the body of deSolve's function, in which `past(lag)` gives the states then. */
const DELAYED = {
  "waning after a fixed time, with cycles": {
    text: "S' = g*I(t - 40) - b*S*I; I' = b*S*I - g*I; b = 0.5; g = 0.2; S(0) = 0.99; I(0) = 0.01; history: I = 0",
    r: "c(0.2 * past(40, c(0.99, 0))[2] - 0.5 * y[1] * y[2], 0.5 * y[1] * y[2] - 0.2 * y[2])",
    start: [0.99, 0.01],
    until: 200,
  },
  "two delays, one of them short, and a stiff state": {
    text: "x' = 2*x(t - 2)/(1 + x(t - 2)^6) - x(t - 0.05); z' = 1e4*(x - z); x(0) = 0.5; z(0) = 0.5",
    r: "c(2 * past(2)[1] / (1 + past(2)[1]^6) - past(0.05)[1], 1e4 * (y[1] - y[2]))",
    start: [0.5, 0.5],
    until: 30,
  },
};

test.each(Object.entries(DELAYED))("%s agrees with dede", (_, { text, r, start, until }) => {
  const script = `
    f <- function(t, y, p) {
      past <- function(lag, before = c(${start})) if (t < lag) before else deSolve::lagvalue(t - lag)
      list(${r})
    }
    rows <- deSolve::dede(c(${start}), seq(0, ${until}, 0.02), f, NULL, rtol = 1e-12, atol = 1e-16, control = list(mxhist = 1e6))
    cat(sprintf("%.12g", rows[nrow(rows), -1]))`;
  const theirs = numbersFrom("Rscript", ["check.R"], scratch({ "check.R": script }));
  Object.values(run(text, until).final).forEach((x, k) => expectNear(x, theirs[k], 1e-5));
});

/** A solver of the user's own: the midpoint rule in short steps between the stops. */
const driver = (start, until, changes) => `#include <stdio.h>
#include "m.c"
int main(void) {
  enum { n = m_state_count };
  double y[n + m_parameter_count + 1], *p = y + n, half[n], k[n], t = ${start};
  for (int i = 0; i < m_parameter_count; i++) p[i] = m_defaults[i];
  m_initial_state(p, y);
  while (t < ${until}) {
    const double stop = fmin(m_next_stop(t, y, p), ${until}), h = (stop - t) / 2000;
    for (int step = 0; step < 2000; step++) {
      m_rhs(t + (step + 0.5) * h, y, p, k);
      for (int i = 0; i < n; i++) half[i] = y[i] + h / 2 * k[i];
      m_rhs(t + (step + 0.5) * h, half, p, k);
      for (int i = 0; i < n; i++) y[i] += h * k[i];
    }
    t = stop;
    ${changes ? "double after[n + m_parameter_count + 1];\n    m_after_stop(t, y, p, after);\n    for (int i = 0; i < n + m_parameter_count; i++) y[i] = after[i];" : ""}
  }
  for (int i = 0; i < n; i++) printf("%.17g ", y[i]);
}
`;

test.each(["stepsTable", "spikes", "weekends", "staircase", "yearly", "dates", "tenths", "rounds"])(
  "C gives a solver every stop of %s",
  (name) => {
    const { text, times, last } = TIME_CASES[name];
    const model = brief(text);
    const cwd = scratch({
      ...exportCode(model, "m.c"),
      "main.c": driver(model.start ?? 0, times.at(-1), model.changes.length > 0),
    });
    execFileSync("gcc", ["-std=c99", "-Wall", "-Wextra", "-Werror", "-o", "main", "main.c", "-lm"], { cwd });
    numbersFrom("./main", [], cwd).forEach((x, k) => expectNear(x, last[k], 1e-5));
  },
);

test.each([
  ["x' = floor(x)", "m.py", "There is no solver: it could step over the jumps of floor, ceil or mod of a state"],
  ["x' = floor(t^2)", "m.R", "of a formula that is not linear in time"],
  ["x' = 1; when x > 1 after 2: x = 0", "m.m", "that has a wait"],
  ["x' = 1; when x > 1: x = 0", "m.c", "No function here makes the changes on a condition"],
])("%s: %s says what it cannot do", (text, file, note) => {
  expect(exportCode(brief(text), file)[file]).toContain(note);
});
