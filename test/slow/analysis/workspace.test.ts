import { describe, expect, test } from "vitest";
import { numeric } from "../../../src/analysis/workspace/evaluation.ts";
import { sharingFormulas } from "../../../src/analysis/workspace/reuse.ts";
import { byValues, need, step } from "../../../src/analysis/workspace/step.ts";
import { check, derive, documents, withSettings } from "../../../src/index.ts";
import { caseModel, formulaOf, modelOf } from "../../helpers/models.ts";

const SIR = "S' = m - b*S*I - m*S\nI' = b*S*I - (g + m)*I\nb = 2, g = 1, m = 0.1";
const excess = (model) => numeric(model, formulaOf("b - g"));

/** How often a step has run after each of these values of b, and what the view saw of it. */
async function runsOf(compute, values) {
  let runs = 0;
  const counted = step("it", (model) => (runs++, compute(model)));
  const withFormulas = sharingFormulas(async (model) => void counted(model));
  const model = modelOf(SIR);
  const seen = [];
  for (const b of values) {
    seen.push([await withFormulas(withSettings(model, { set: { b } }), (ready) => need(counted(ready))), runs]);
  }
  return seen;
}

describe("models that differ only in values", () => {
  test("share a step while its questions get the same answers", async () => {
    const seen = await runsOf((model) => byValues(model, (valued) => excess(valued) > 0), [2, 3, 0.5, 4]);
    expect(seen).toEqual([[true, 1], [true, 1], [false, 2], [true, 2]]); // prettier-ignore
  });

  test("do not share a step that reads the values", async () => {
    expect(await runsOf(excess, [2, 3])).toEqual([[1, 1], [2, 2]]); // prettier-ignore
  });

  test("do not share a step whose question looks at the wrong model", async () => {
    const seen = await runsOf((model) => byValues(model, () => excess(model) > 0), [2, 0.5]);
    expect(seen).toEqual([[true, 1], [false, 2]]); // prettier-ignore
  });

  test.each(["models/sirs", "models/sis-vaccine", "models/two-strain", "models/sir-closed"])(
    "give the bytes of a derivation from nothing: %s",
    async (name) => {
      const model = caseModel(name);
      await derive(model);
      for (const [i, factor] of [1.01, 0.02, 0].entries()) {
        const parameter = model.parameters[i % model.parameters.length];
        const set = { [parameter]: factor * numeric(model, formulaOf(parameter)) };
        const [reused, alone] = [model, caseModel(name)].map((each) => withSettings(each, { set }));
        expect(JSON.stringify(await derive(reused))).toBe(JSON.stringify(await derive(alone)));
      }
    },
  );
});

test("results do not depend on the order of calls", async () => {
  const [a, b] = [caseModel("claims/svir"), caseModel("claims/svir")];
  const first = [await derive(a), await documents(a), await check(a)];
  const second = [await check(b), await documents(b), await derive(b)].reverse();
  expect(JSON.stringify(second)).toBe(JSON.stringify(first));
});

test("a caller who changes a result does not change the next", async () => {
  const model = modelOf(SIR);
  (await derive(model)).infected.push("S");
  expect((await derive(model)).infected).toEqual(["I"]);
});

test("an internal error costs one step and those that need it", () => {
  const broken = step("the broken step", () => undefined.length);
  const later = step("a later step", (model) => need(broken(model)));
  expect(later(modelOf(SIR)).failure.cause).toBe("internal");
});
