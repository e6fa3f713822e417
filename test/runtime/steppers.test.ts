import { describe, expect, test } from "vitest";
import { instantiate } from "../../src/codegen/javascript.ts";
import { systemSource } from "../../src/codegen/system.ts";
import { interpolant } from "../../src/runtime/interpolant.ts";
import { createRun } from "../../src/runtime/run.ts";
import { dormandPrince } from "../../src/runtime/steppers/dormand-prince.ts";
import { radau } from "../../src/runtime/steppers/radau.ts";
import { rungeKutta } from "../../src/runtime/steppers/runge-kutta.ts";
import { sparseLu } from "../../src/runtime/steppers/sparse-lu.ts";
import { seeded } from "../helpers/formulas.ts";
import { brief } from "../helpers/simulation.ts";

// Nonlinear, coupled and forced, with the solution x = exp(sin t), z = 1/(1 + t).
const model = brief("x' = x*cos(t) + z*(1 + t) - 1; z' = -z^2*x*exp(-sin(t))");
const exact = (t) => [Math.exp(Math.sin(t)), 1 / (1 + t)];

/** A stepper without its driver, so that the steps can be chosen. */
function bare(make, { inline = true } = {}) {
  const source = systemSource(model, []);
  const system = { ...instantiate(source.system), jacobian: () => instantiate(source.jacobian()) };
  if (!inline) system.inlineStep = undefined;
  const run = Object.assign(createRun(system), { t: 0, rtol: 1e-9 });
  const { y, p } = run;

  y.set(exact(0));
  run.stepper = make(run);
  run.stepper.restart();
  const step = (h) => {
    system.rhs(run.t, y, p, run.slope);
    Object.assign(run, { h, end: run.t + h, interpolated: false });
    run.stepper.attempt();
  };
  return { run, step };
}

const distance = (got, t) => Math.hypot(...exact(t).map((x, i) => got[i] - x));

function globalError(make, count) {
  const { run, step } = bare(make);
  // Newton's iteration then goes on until its own error is far below the method's.
  run.rtol = 1e-13;
  run.stepper.restart();
  for (let k = 0; k < count; k++) {
    step(2 / count);
    run.y.set(run.next);
    run.t = run.end;
  }
  return distance(run.y, 2);
}

function errorInsideStep(make, h) {
  const { run, step } = bare(make);
  step(h);
  const inside = interpolant(run);
  inside.moveTo(0.7 * h);
  return distance(inside.point, 0.7 * h);
}

describe.each([
  ["Dormand–Prince", dormandPrince, 5, 5],
  ["Radau IIA", radau, 5, 4],
  ["classical Runge–Kutta", rungeKutta, 4, 4],
])("%s", (_, make, order, denseOrder) => {
  test(`converges with order ${order}`, () => {
    expect(Math.log2(globalError(make, 24) / globalError(make, 48))).toBeCloseTo(order, 0);
  });

  test(`interpolates with a local error of order ${denseOrder}`, () => {
    expect(Math.log2(errorInsideStep(make, 0.02) / errorInsideStep(make, 0.01))).toBeCloseTo(denseOrder, 0);
  });
});

test("the generated step and the step over arrays agree", () => {
  const [inlined, looped] = [true, false].map((inline) => bare(dormandPrince, { inline }));
  for (const { step } of [inlined, looped]) step(0.3);
  expect(inlined.run.system.inlineStep).toBeDefined();
  inlined.run.work.forEach((x, k) => expect(x).toBeCloseTo(looped.run.work[k], 14));
  expect(inlined.run.error / looped.run.error).toBeCloseTo(1, 8);
});

test("the sparse factors solve (zI − J)x = b", () => {
  const random = seeded(5);
  for (let round = 0; round < 60; round++) {
    const n = 1 + Math.floor(random() * 14);
    const density = random();
    const cells = Array.from({ length: n * n }, (_, k) => k).filter(() => random() < density);
    const [rows, columns] = [cells.map((k) => Math.floor(k / n)), cells.map((k) => k % n)];
    const draw = (length) => Float64Array.from({ length }, () => random() - 0.5);
    const [entries, re, im] = [draw(cells.length), draw(n), draw(n)];
    const [x, y] = [re.map((a, i) => 4 * a - 3 * im[i]), im.map((b, i) => 4 * b + 3 * re[i])];
    entries.forEach((entry, k) => {
      x[rows[k]] -= entry * re[columns[k]];
      y[rows[k]] -= entry * im[columns[k]];
    });
    const lu = sparseLu(n, { rows, columns })();
    lu.factor(entries, 4, 3);
    lu.solve(x, y);
    re.forEach((a, i) => expect(Math.hypot(x[i] - a, y[i] - im[i])).toBeLessThan(1e-13));
  }
});
