import { expect, test } from "vitest";
import { instantiate } from "../../src/codegen/javascript.ts";
import { systemSource } from "../../src/codegen/system.ts";
import { parameterValues } from "../../src/model/values.ts";
import { readModelFile } from "../../src/read/model-file/model-file.ts";
import { integrator } from "../../src/runtime/integrator.ts";
import type { OdeSystem } from "../../src/runtime/system.ts";

// With 67 groups each row's sum comes in two parts, and three rows are left over when four are added up at a time.
test.each([30, 67])(
  "the step with loops gives the bits of the solver's own, and the closed form, on %i groups",
  (n) => {
    const text = `index a, b: 1..${n}
    C[a, b] = ${JSON.stringify(matrix(n))}
    x[a]' = sum(b, C[a, b]*z[b])
    z[a]' = -z[a]
    z[a](0) = a`;
    const model = readModelFile({ name: "groups.model", text });
    const system = instantiate<OdeSystem>(systemSource(model, []).system);
    expect(system.loopStep).toBeDefined();
    const p = [...parameterValues(model).values()];
    const solve = (chosen: OdeSystem) => integrator(chosen)(p, { until: 1, times: [1], method: "dopri" }).final;
    const final = solve(system);
    expect(final).toEqual(solve({ ...system, loopStep: undefined }));
    matrix(n).forEach((row, a) => {
      const expected = (1 - Math.exp(-1)) * row.reduce((sum, c, b) => sum + c * (b + 1), 0);
      expect(final[model.states.indexOf(`x_${a + 1}`)]).toBeCloseTo(expected, 6);
    });
  },
);

function matrix(n: number): number[][] {
  return Array.from({ length: n }, (_, a) => Array.from({ length: n }, (_, b) => (1 + a + 2 * b) / 10000));
}
