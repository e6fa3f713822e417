import { expect, test } from "vitest";
import { parameterValues } from "../../src/model/values.ts";
import { caseExpectation, caseModel, casesIn, loadCase, slopesAt } from "../helpers/models.ts";

const withSlopes = casesIn("models", "paper-models", "large").filter((name) => caseExpectation(name).derive?.rhs);

test.each(withSlopes)("%s has the expected values and slopes", (name) => {
  const { model, expected } = loadCase(name);
  const { parameters, point, rhs } = expected.derive;
  for (const [parameter, value] of parameterValues(model)) {
    const wanted = parameters[parameter];
    expect(Math.abs(value - wanted), parameter).toBeLessThanOrEqual(1e-12 * Math.abs(wanted));
  }
  const slopes = slopesAt(model, point);
  slopes.forEach((slope, i) => expect(Math.abs(slope - rhs[i])).toBeLessThan(1e-9 * (1 + Math.abs(rhs[i]))));
  expect(model.warnings).toEqual([]);
});

test.each(casesIn("claims"))("%s keeps a line for each claim", (name) => {
  const { model, expected } = loadCase(name);
  expect(model.directives.length).toBe(Object.keys(expected.check).length);
});

test.each(casesIn("habits"))("%s is read, or refused as expected", (name) => {
  const { refuse } = caseExpectation(name);
  if (refuse?.command[0] !== "derive") return expect(caseModel(name).warnings).toEqual([]);
  for (const pattern of refuse.mentions) expect(() => caseModel(name)).toThrow(new RegExp(pattern, "i"));
});
