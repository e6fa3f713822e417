import { expect, test } from "vitest";
import { toText } from "../../src/algebra/trees/text.ts";
import { withSettings } from "../../src/library/models/settings.ts";
import { initialState, isTimeVarying, parameterValues, requireValues } from "../../src/model/values.ts";
import { modelOf } from "../helpers/models.ts";

const model = modelOf(`
S' = -beta*S*I
I' = beta*S*I - gamma_1*I
beta(t) = b*exp(-t)
b = 0.5, gamma_1 = 1/4, N = 100
S(0) = N - I(0), I(0) = 1
scenario late: b = 0.25, I(0) = 10
scenario late at t = 5: gamma_1 = 1`);
const values = (changed) => Object.fromEntries(parameterValues(changed));

test("a setting follows the scenario, and leaves the model as it is", () => {
  const changed = withSettings(model, { scenario: "late", set: { "γ₁": "1/8", N: 50 } });
  expect(values(changed)).toEqual({ b: 0.25, gamma_1: 0.125, N: 50, I_0: 10 });
  expect([initialState(changed), changed.changes.length, changed.parameters]).toEqual([[40, 10], 1, model.parameters]);
  expect([values(model).b, model.changes]).toEqual([0.5, []]);
});

test("setting an initial value carries over to what uses it", () => {
  expect(initialState(withSettings(model, { set: { "I(0)": 7 } }))).toEqual([93, 7]);
});

test("a definition can become a parameter, and a parameter a definition", () => {
  expect([isTimeVarying(model), isTimeVarying(withSettings(model, { set: { beta: 1 } }))]).toEqual([true, false]);
  const tied = withSettings(model, { set: { b: "2*gamma_1" } });
  expect([toText(tied.definitions.get("b")), [...tied.definitions.keys()]]).toEqual(["2*gamma_1", ["b", "beta"]]);
});

test.each([
  [{ set: { gama_1: 1 } }, "did you mean gamma_1?"],
  [{ set: { S: 1 } }, "set S(0)"],
  [{ set: { b: NaN } }, "finite number"],
  [{ set: { b: "0,5" } }, "decimal comma"],
  [{ set: { b: "high" } }, "neither a number nor a name"],
  [{ set: { b: "2*b" } }, "defined by itself"],
  [{ scenario: "lat" }, "did you mean late?"],
])("%j is refused", (settings, message) => expect(() => withSettings(model, settings)).toThrow(message));

test("a simulation needs values only for what it uses", () => {
  expect(() => requireValues(modelOf("S' = -S\ndisease-free: S = N"))).not.toThrow();
  expect(() => requireValues(modelOf("S' = -a*f\nf = b*S"))).toThrow("a and b have no value");
  expect(() => requireValues(modelOf("S' = -alfa*S\nalpha = 1"))).toThrow("did you mean alpha?");
});

test.each([
  [{ set: { b: 2, gamma_1: "1/3" } }, ["values"]],
  [{ set: { "I(0)": 2 } }, ["values"]],
  [{ set: { "S(0)": 2 } }, ["initial", "places"]],
  [{ set: { "S(0)": "2*b" } }, ["initial", "places"]],
  [{ set: { beta: "b*N" } }, ["definitions"]],
  [{ set: { beta: 1 } }, ["definitions", "parameters", "values"]],
  [{ scenario: "late" }, ["changes", "values"]],
])("%j replaces only %j", (settings, fields) => {
  const changed = withSettings(model, settings);
  expect(
    Object.keys(changed)
      .filter((key) => changed[key] !== model[key])
      .sort(),
  ).toEqual(fields);
});
