import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, readModel, simulate } from "../../src/index.ts";
import { initialState, parameterValues } from "../../src/model/values.ts";
import { writeModelFile } from "../../src/write/model-file.ts";
import { caseModel, casesIn, slopesAt } from "../helpers/models.ts";
import { list, parameters, rule, sbml } from "../helpers/sbml.ts";

const again = (model, to) => readModel(convert(model, { to }).text);
const frozen = readModel(readFileSync(new URL("../formats/version-1.model", import.meta.url)));

function meaning(model) {
  const point = Object.fromEntries([["t", 1.5], ...model.states.map((state, i) => [state, 1 + 1 / (i + 2)])]);
  const { title, notes, states, infected, spellings } = model;
  return {
    ...{ title, notes, states, infected, spellings, values: Object.fromEntries(parameterValues(model)) },
    names: [model.definitions, model.ranges, model.scenarios, model.diseaseFree].map((map) => new Set(map?.keys())),
    counts: [model.directives, model.changes, model.assumptions].map(({ length }) => length),
    initial: initialState(model),
    slopes: slopesAt(model, point).map((slope) => slope.toPrecision(11)),
  };
}

test.each(casesIn("models", "paper-models", "large"))("%s reads back the same from both formats", (name) => {
  const model = caseModel(name);
  for (const to of ["model", "sbml"]) expect(meaning(again(model, to))).toEqual(meaning(model));
});

test("every construct reads back the same, and a second writing changes nothing", () => {
  for (const to of ["model", "sbml"]) expect(meaning(again(frozen, to))).toEqual(meaning(frozen));
  expect(convert(again(frozen, "model")).text).toBe(convert(frozen).text);
});

test("changes at the start and at one time survive SBML", () => {
  const model = readModel("x' = a + b\na = 0, b = 0, T = 1\nat t = 0: a = 1\nat t = T: b = 2\nat t = T: x = 10*x");
  expect(simulate(again(model, "sbml"), { until: 2 }).states.x.at(-1)).toBeCloseTo(13, 9);
});

test("changes whose order SBML would leave open are refused", () => {
  const model = readModel("x' = a\na = 1\nat t = 1: a = 2\nat t = 1: x = a");
  expect(() => convert(model, { to: "sbml" })).toThrow("the second depends on the first");
});

test("the constant pi does not turn into a parameter", () => {
  const model = readModel(sbml(parameters({ x: 0 }), list("Rules", rule("rate", "x", "<pi/>"))));
  expect(slopesAt(again(model, "model"), {})).toEqual([Math.PI]);
});

test("a title or a note stays text", () => {
  const title = '</model><x a="1"> & ]]> "y"';
  const model = { ...readModel("x' = 1"), title, notes: [`${title}\ny' = 2 # z`] };
  for (const to of ["model", "sbml"]) {
    expect(again(model, to)).toMatchObject({ title, states: ["x"], notes: [`${title} y' = 2 ＃ z`] });
  }
});

test("extra lines come last", () => {
  expect(writeModelFile(readModel("x' = 1"), ['check "one": 1 = 1'])).toBe('x\' = 1\n\ncheck "one": 1 = 1\n');
});
