import { expect, test } from "vitest";
import { assumptionsHold, assumptionsOf, signIn } from "../../src/analysis/workspace/assumptions.ts";
import { nonnegativeStates } from "../../src/analysis/structure/positivity.ts";
import { frac } from "../helpers/exact.ts";
import { modelOf } from "../helpers/models.ts";

const SPLIT = "L' = b - k*L\nI' = p*k*L - g*I\nJ' = q*k*L - g*J\nA' = (1 - p - q)*k*L - (1 - u)*g*A\n";
const sign = (lines, formula) => signIn(modelOf(SPLIT + lines), frac(formula)).sign;

test("proportions are inferred, and a proof names them", () => {
  expect(assumptionsOf(modelOf(SPLIT)).conditions.map(({ text }) => text)).toEqual(["p + q < 1", "u < 1"]);
  expect(signIn(modelOf(SPLIT), frac("k*(1 - p)"))).toEqual({ sign: "positive", uses: ["p + q < 1"] });
});

test.each([
  ["", "L", "nonnegative"],
  ["g = 0", "g", "nonnegative"],
  ["g = -1", "g", "mixed"],
  ["u = 1", "1 - u", "nonnegative"],
  ["u = 1.5", "1 - u", "mixed"],
  ["p = 0.7\nq = 0.3", "1 - p - q", "nonnegative"],
  ["p = 0.7\nq = 0.4", "1 - p - q", "mixed"],
  ["u in [0.5, 2]", "1 - u", "mixed"],
  ["p in [0.1, 0.3]\nq in [0, 0.2]", "0.6 - p - q", "positive"],
  ["k in [1, 2]\nk = 3", "2.5 - k", "mixed"],
  ["g = 1\nat t = 5: g = g - 2", "g", "mixed"],
  ["assume: k > g", "k - g", "positive"],
  ["assume: k > g\nk = 1\ng = 2", "k - g", "mixed"],
  ["assume: b < 0", "b", "negative"],
])("with %j, %s is %s", (lines, formula, expected) => expect(sign(lines, formula)).toBe(expected));

test("other values are tested against the assumptions", () => {
  const holds = (values) => assumptionsHold(modelOf(SPLIT), new Map(Object.entries(values)));
  expect([{ p: 0.2, q: 0.3 }, { p: 0.8, q: 0.3 }, { g: -1 }].map(holds)).toEqual([true, false, false]);
});

test.each([
  [SPLIT, "L I J A"],
  ["S' = b - f*S\nI' = f*S - I\nf = 1 - exp(-a*I)", "S I"],
  ["S' = b - h\nI' = S - I\nR' = -R*S", "R"],
  ["S' = b - v*S\nV' = 1\nv = doses/S", "V"],
  ["S' = b - h*S/(N - R)\nR' = 1\nN = S + R", "R"],
  ["x' = y*(1 - x) - x\ny' = x*(1 - y) - y", "x y"],
  ["x' = -sqrt(x) + max(0, y)\ny' = -1", "x"],
  ["x' = if(t < 1, -a, a)", ""],
  ["x' = r*x*(1 - x/K) + a*(1 + cos(t))", "x"],
])("in %j, these stay nonnegative: %s", (text, states) => {
  expect([...nonnegativeStates(modelOf(text))].join(" ")).toBe(states);
});

test("a thousand compartments are settled without exact algebra on the whole", () => {
  const groups = Array.from({ length: 500 }, (_, i) => i);
  const text = [
    ...groups.flatMap((i) => [`S${i}' = m*N - f*S${i}`, `I${i}' = (1 - p)*f*S${i} - g*I${i}`]),
    `N = ${groups.map((i) => `S${i} + I${i}`).join(" + ")}`,
    `f = b*(${groups.map((i) => `I${i}`).join(" + ")})/N`,
  ];
  expect(nonnegativeStates(modelOf(text.join("\n"))).size).toBe(1000);
});
