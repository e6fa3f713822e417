import { expect, test } from "vitest";
import { roundTicks } from "../../src/page/model/chart.ts";
import { sliderScale } from "../../src/page/model/sliders.ts";

test.each([
  [0, 999, [0, 200, 400, 600, 800, 1000]],
  [-1e-12, 1000, [0, 200, 400, 600, 800, 1000]],
  [-3, 4, [-4, -2, 0, 2, 4]],
  [0, 0, [0, 0.2]],
])("the ticks from %d to %d are round", (low, high, ticks) => {
  expect(roundTicks(low, high)).toEqual(ticks);
});

test.each([
  [0.5, [0.1, 0.6], { min: 0.1, max: 0.6, step: 0.001 }],
  [0.7, null, { min: 0, max: 1, step: 0.01 }],
  [2e-7, null, { min: 0, max: 6e-7, step: 1e-9 }],
  [-2, null, { min: -6, max: 0, step: 0.01 }],
  [null, null, { min: 0, max: 1, step: 0.01 }],
])("a slider for %s in %s", (value, range, scale) => {
  expect(sliderScale({ name: "b", value, range })).toEqual(scale);
});
