import fc from "fast-check";
import { expect, test } from "vitest";
import {
  baseAndRole,
  letterOf,
  parseSymbol,
  startedState,
  symbolName,
  withIndices,
  withMarks,
  withoutMarks,
} from "../../src/model/symbol.ts";

test.each([
  ["beta_1_2", "beta", ["1", "2"], [], "value"],
  ["S_h_hat_star", "S", ["h"], ["hat", "star"], "value"],
  ["S_h_dot", "S", ["h"], [], "derivative"],
  ["S_dot_star", "S", [], ["dot", "star"], "value"],
  ["I_v(0)", "I", ["v"], [], "initial"],
  ["R_0_supv", "R", ["0"], [{ raised: "v" }], "value"],
  ["N_supply", "N", ["supply"], [], "value"],
  ["star", "star", [], [], "value"],
  ["_dot", "_dot", [], [], "value"],
  ["a__b_star", "a__b", [], ["star"], "value"],
])("%s has a stem, indices, marks and a role", (name, stem, indices, marks, role) => {
  expect(parseSymbol(name)).toEqual({ stem, indices, marks, role });
});

test("every name comes back from its structure", () => {
  const word = fc.constantFrom("S", "beta1", "", "2", "star", "dot", "hat", "sup0", "sup", "h(0)");
  const name = fc.array(word, { minLength: 1, maxLength: 5 }).map((words) => words.join("_"));
  fc.assert(
    fc.property(name, (text) => symbolName(parseSymbol(text)) === text),
    { seed: 1, numRuns: 2000 },
  );
});

test("names are made from names", () => {
  expect(withMarks("S_h(0)", "star")).toBe("S_h_star(0)");
  expect(withIndices("K_star", 1, "h")).toBe("K_1_h_star");
  expect(withoutMarks("S_h_hat_star_star", (mark) => mark === "star")).toBe("S_h_hat");
  expect(baseAndRole("S_star_dot")).toEqual({ base: "S_star", role: "derivative" });
  expect(["S_h(0)", "S_0"].map(startedState)).toEqual(["S_h", undefined]);
  expect(["beta1", "beta_h", "beta12_star", "I(0)"].map(letterOf)).toEqual(["beta", "beta", "beta", "I"]);
});
