import { expect } from "vitest";
import { simulate } from "../../src/library/simulation/simulate.ts";
import { modelOf } from "./models.ts";

/** The model whose lines are parted by semicolons. */
export const brief = (text) => modelOf(text.replaceAll("; ", "\n"));

/** Simulates such a model. `final` holds the last row. */
export function run(text, until, options = {}) {
  const result = simulate(brief(text), { until, ...options });
  const final = Object.fromEntries(Object.entries(result.states).map(([name, column]) => [name, column.at(-1)]));
  return { ...result, final };
}

export function expectNear(got, want, tolerance = 1e-6) {
  expect(Math.abs(got - want), `${got} against ${want}`).toBeLessThanOrEqual(tolerance * Math.abs(want));
}

/** The root of a function that changes sign once between the ends. */
export function bisect(f, low, high) {
  for (let round = 0; round < 200; round++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0 === f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}
