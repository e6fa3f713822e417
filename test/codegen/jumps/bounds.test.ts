import { expect, test } from "vitest";
import { Graph } from "../../../src/codegen/graph.ts";
import { functionSource, instantiate } from "../../../src/codegen/javascript.ts";
import { boundsOver } from "../../../src/codegen/jumps/bounds.ts";
import { randomNumbers } from "../../../src/floating/random.ts";
import type { Formulas } from "../../../src/runtime/system.ts";
import { formulaOf } from "../../helpers/models.ts";

test.each([
  "x*(1 - cos(3*t)) - sin(t*x)",
  "(t - 2)^6 + (t - 2)^5 + 2^(-t) + t^x",
  "x/(1 + t^2) - 1/(t - 2)",
  "abs(t - 2)*tanh(1 - t) + sqrt(t)*log(1 + t)",
  "1 - exp(-x*t)",
  "min(t, 2, x)*max(1 - t, -1) + mod(t, 0.7) - ceil(t)",
  "if(t > 1 and not (t >= 3 or x < t), t, -t) + if(floor(t) == 2, 5, 0)",
])("the bounds of %s hold it, and close in on it", (text) => {
  const graph = new Graph({ states: ["x"], parameters: ["from", "to"], definitions: new Map() });
  const value = graph.add(formulaOf(text));
  const [ends] = boundsOver(graph, [value], graph.input("p", 0), graph.input("p", 1));
  const compute = instantiate<Formulas>(functionSource(graph, [...ends, value]));
  const [random, out] = [randomNumbers(), new Float64Array(3)];
  for (let trial = 0; trial < 2000; trial++) {
    const [from, width] = [4 * random(), trial % 2 ? 3 * random() : 1e-10];
    compute(from + width * random(), Float64Array.of(3 * random()), Float64Array.of(from, from + width), out);
    const [low, high, x] = out;
    expect(low - 1e-12 <= x && x <= high + 1e-12).toBe(true);
    if (width < 1e-9) expect(high - low).toBeLessThan(1e-3);
  }
});
