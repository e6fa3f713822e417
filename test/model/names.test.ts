import { expect, test } from "vitest";
import { canonicalName, editDistance, listNames, suggestName, variantSpelling } from "../../src/model/names.ts";

test.each([
  ["beta_1", ["β₁", "β_1", "\\beta_{1}", "beta_{1}", "𝛽₁", "beta₁"]],
  ["epsilon", ["ε", "ϵ", "\\varepsilon", "\\epsilon"]],
  ["mu_h", ["μ_h", "µₕ", "\\mu_h"]],
  ["beta_1_2", ["\\beta_{1, 2}"]],
  ["Sigma", ["Σ"]],
  ["upsilon", ["υ", "\\upsilon"]],
  ["omega", ["ω"]],
  ["B", ["Β"]],
  ["varepsilon", ["varepsilon"]],
])("%s has these spellings", (name, spellings) => {
  for (const written of spellings) expect(canonicalName(written)).toBe(name);
});

test("a variant letter keeps its LaTeX", () => {
  expect(["ε₁", "\\varphi", "ϵ", "ϕ", "beta"].map(variantSpelling)).toEqual([
    "\\varepsilon_{1}",
    "\\varphi",
    undefined,
    undefined,
    undefined,
  ]);
});

test("a slip gets the nearest name, and a stranger none", () => {
  const names = ["beta", "gamma", "Lambda", "mu_h", "S"];
  const suggested = ["gama", "lamda", "muh", "s", "x", "rho"].map((name) => suggestName(name, names));
  expect(suggested).toEqual(["gamma", "Lambda", "mu_h", "S", undefined, undefined]);
  expect([editDistance("kitten", "sitting"), editDistance("beta", "btea")]).toEqual([3, 1]);
});

test("names read as a list", () => {
  expect([listNames(["S"]), listNames(["S", "E", "I"]), listNames(["a", "b", "c"], 2)]).toEqual([
    "S",
    "S, E and I",
    "a, b and 1 more",
  ]);
});
