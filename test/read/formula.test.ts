import { assert, constantFrom, letrec, oneof, property, tuple } from "fast-check";
import { evaluate as mathjs } from "mathjs/number";
import { expect, test } from "vitest";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { conditionToText, toText } from "../../src/algebra/trees/text.ts";
import { visit } from "../../src/algebra/trees/walk.ts";
import { readCondition } from "../../src/read/formula/formula.ts";
import { wholeText } from "../../src/read/places.ts";
import { formulaOf } from "../helpers/models.ts";

test.each([
  ["beta S I/N", "beta*S*I/N"],
  ["beta(1 - u)(a + b)", "beta*(1 - u)*(a + b)"],
  ["2S + 2e + 2e-3 + .5", "2*S + 2*e + 2e-3 + 0.5"],
  ["a/b c", "a/b*c"],
  ["-a^2 + a**-b^c", "-a^2 + a^(-b^c)"],
  ["[a + b]{c}", "(a + b)*c"],
  ["in*to + end mod + E I N", "in*to + end*mod + E*I*N"],
  ["and + or*not", "and + or*not"],
  ["ln(S(t))", "log(S)"],
  ["β₁S₁I₁ − μ·S² ÷ \\gamma_{h}", "beta_1*S_1*I_1 - mu*S^2/gamma_h"],
  ["3×10⁻⁵ + 1e−5 + k_α", "3*10^(-5) + 1e-5 + k_alpha"],
  ["e^(-k t)", "exp(-k*t)"],
  ["e^x + e", "e^x + e"],
  ["if(1 < t ≤ 2, a, b)", "if(1 < t and t <= 2, a, b)"],
  ["[[a, b], [c, d]]", "[[a, b], [c, d]]"],
  ["[a, b]", "[[a], [b]]"],
])("%s reads as %s", (text, explicit) => expect(toText(formulaOf(text))).toBe(explicit));

test("decimals are exact", () => expect(formulaOf("0.1").value.toString()).toBe("1/10"));

test("pi is a number only inside sin or cos, and only if it is no name", () => {
  const value = (text, options) => evaluate(formulaOf(text, options), () => 0);
  expect([value("cos(pi)"), value("cos(pi) + pi"), value("cos(pi)", { known: new Set(["pi"]) })]).toEqual([-1, 1, 1]);
});

test("and binds tighter than or", () => {
  const condition = readCondition(wholeText("a < 1 or b = 2 and not(c != 3)", "condition"));
  expect(conditionToText(condition)).toBe("a < 1 or (b == 2 and (not (c != 3)))");
});

test("each node spans its own text", () => {
  const [text, spans] = ["a - b (c + 1)^2", []];
  visit(formulaOf(text), ({ span }) => spans.push(text.slice(span.start, span.end)));
  expect(spans).toEqual([text, "a", "- b (c + 1)^2", "b (c + 1)^2", "b", "(c + 1)^2", "(c + 1)", "c", "1", "2"]);
});

test("further functions, @ names and strings appear only where they are allowed", () => {
  const options = { functions: new Set(["det", "inv"]), specials: true, strings: true };
  expect(toText(formulaOf('det(@J, "a (b") inv', options))).toBe('det(@J, "a (b")*inv');
  expect(() => formulaOf("@J")).toThrow("@J cannot stand");
});

test.each([
  ["a + * b", 5, "missing before *"],
  ["a -", 3, "missing after -"],
  ["(a + b]", 7, "closed by ]"],
  ["a + b)", 6, "never opened"],
  ["a*(b", 3, "never closed"],
  ["0,5*a", 1, "decimal comma"],
  ["exp(1,500)", 5, "thousands"],
  ["1 000", 3, "operator is missing"],
  ["sin t", 1, "needs brackets"],
  ["2 sinh(x)", 3, "no function sinh"],
  ["f(a, b)", 1, "f is not a function"],
  ["min(a)", 1, "two or more"],
  ["t > 1", 3, "cannot stand here"],
  ["if(t, 1, 2)", 4, "condition is missing"],
  ["if(t < 1, t < 2, 3)", 11, "a condition stands"],
  ["[[a, b], [c]]", 10, "this row has 1"],
  ["\\frac{a}{b}", 1, "is LaTeX"],
  ["a ☃", 3, "U+2603"],
  ["1e999", 1, "out of range"],
])("%s is refused at column %i", (text, column, reason) => {
  expect(() => formulaOf(text)).toThrow(expect.objectContaining({ column, reason: expect.stringContaining(reason) }));
});

const { formula } = letrec((tie) => ({
  formula: oneof(
    { maxDepth: 5, depthSize: "large" },
    constantFrom("x", "y", "2", "0.5", "3e-1"),
    tuple(tie("formula"), constantFrom("+", " - ", "*", "/", "*-", "^"), tie("formula")).map((parts) => parts.join("")),
    tuple(constantFrom("", "-", "sin", "abs"), tie("formula")).map(([before, inside]) => `(${before}(${inside}))`),
  ),
}));

test("a formula has the value that mathjs's own evaluator gives it, and so has its printed form", () => {
  const point = { x: 1.25, y: 0.75 };
  const agrees = (text) => {
    const expected = mathjs(text, { ...point });
    if (!(Math.abs(expected) < 1e6)) return;
    for (const tree of [formulaOf(text), formulaOf(toText(formulaOf(text)))]) {
      expect(evaluate(tree, (name) => point[name])).toBeCloseTo(expected, 6);
    }
  };
  assert(property(formula, agrees), { seed: 1, numRuns: 500 });
});
