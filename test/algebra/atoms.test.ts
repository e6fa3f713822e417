import { expect, test } from "vitest";
import { toExpr } from "../../src/algebra/convert.ts";
import { differentiate } from "../../src/algebra/trees/differentiate.ts";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { ONE, ZERO } from "../../src/algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../src/algebra/frac.ts";
import { Rational } from "../../src/algebra/rational.ts";
import { toText } from "../../src/algebra/trees/text.ts";
import { formulaOf } from "../helpers/models.ts";
import { parseFrac } from "./arbitraries.ts";

test.each([
  ["sqrt(x)^2", "x"],
  ["(sqrt(x) + 1)*(sqrt(x) - 1)", "x - 1"],
  ["1/(sqrt(2) - 1)", "sqrt(2) + 1"],
  ["((x + y)^(1/3))^4", "(x + y)*(x + y)^(1/3)"],
  ["sqrt(x/y)^2", "x/y"],
  ["sqrt(8)", "2*sqrt(2)"],
  ["sqrt(9*x/4)", "3*sqrt(x)/2"],
  ["(8/27)^(2/3)", "4/9"],
  ["sqrt(-1)^2", "-1"],
  ["sqrt(x^2 - y^2)", "sqrt((x - y)*(x + y))"],
  ["exp(a)*exp(b)", "exp(a + b)"],
  ["exp(-a)", "1/exp(a)"],
  ["exp(a/2)^2", "exp(a)"],
  ["exp(a)^b", "exp(a*b)"],
  ["exp(log(x) - log(y))", "x/y"],
  ["log(exp(a - b))", "a - b"],
  ["x^(p - 1)", "x^p/x"],
  ["x^p*x^q", "x^(p + q)"],
  ["exp(0) + log(1) + 0^p + 1^p", "2"],
  ["sin(-x) + cos(-x)", "cos(x) - sin(x)"],
  ["sin(pi/2) + cos(3*pi) + sin(-pi/2)", "-1"],
  ["abs(-3*x)", "3*abs(x)"],
  ["max(x, y, x + 1)", "max(y, 1 + x)"],
  ["if(1 < 2 and not(2 < 1), x, 1/0)", "x"],
  ["if(x < y, a, b)", "if(2*y <= 2*x, b, a)"],
])("%s equals %s", (left, right) => expect(parseFrac(left).equals(parseFrac(right))).toBe(true));

test.each([
  ["sqrt(x^2)", "x"],
  ["sqrt(x*y)", "sqrt(x)*sqrt(y)"],
  ["(x^2)^p", "x^(2*p)"],
  ["if(x < y, a, b)", "if(x <= y, a, b)"],
])("%s is not taken for %s", (left, right) => expect(parseFrac(left).equals(parseFrac(right))).toBe(false));

const FORMULAS = [
  "x*exp(-a*x/(1 + y))",
  "1/(1 + exp(-a*(x - 30)))",
  "exp(-(x - 3)^2/50)",
  "log(1 + x^2)/sqrt(x + y)",
  "x^a*y^x/(1 + x^(a - 0.5))",
  "x^1.37 + x^(-2/3) + x^(-0.01)",
  "sin(2*pi*x)*cos(x*y)",
  "abs(y - x) + min(x, y, a) + max(x^2, 1)",
  "if(x > y or x < 1, x^2, -x) + if(x != y, x, 0)",
  "sqrt(1 + sqrt(x))^3",
];

test.each(FORMULAS)("%s keeps its value, its derivative and its value after substitution", (text) => {
  const [tree, f] = [formulaOf(text), parseFrac(text)];
  const slope = differentiate(tree, (name) => (name === "x" ? ONE : ZERO));
  for (const x of [0.3, 1.4, 2.9]) {
    const at = (name: string) => ({ x, y: 1.7, a: 0.6 })[name]!;
    expect(f.toNumber(at)).toBeCloseTo(evaluate(tree, at), 10);
    expect(evaluate(formulaOf(toText(toExpr(f))), at)).toBeCloseTo(evaluate(tree, at), 10);
    expect(f.derivative("x").toNumber(at)).toBeCloseTo(evaluate(slope, at), 10);
    const substituted = f.substitute(new Map([["x", Frac.of(Rational.fromNumber(x))]]));
    expect(substituted.dependsOn("x")).toBe(false);
    expect(substituted.toNumber(at)).toBeCloseTo(evaluate(tree, at), 10);
  }
});

test("a steep switch does not overflow", () => {
  const f = parseFrac("1/(1 + exp(-a*(x - 300)))");
  const at = (name: string) => (name === "a" ? 10 : 300.1);
  expect(f.toNumber(at)).toBeCloseTo(1 / (1 + Math.exp(-1)), 9);
  expect(evaluate(toExpr(f), at)).toBeCloseTo(1 / (1 + Math.exp(-1)), 9);
});

test("substitution takes only the branch in force, and finds poles", () => {
  const atZero = (text: string) => parseFrac(text).substitute(new Map([["x", Frac.ZERO]]));
  expect(`${atZero("if(x > 0, 1/x, y)")}`).toBe("y");
  expect(`${atZero("x^p + x^(3/2) + exp(x)")}`).toBe("1");
  expect(() => atZero("x^(-1/2)")).toThrow(DivisionByZero);
});

test("a value is exact or absent", () => {
  expect(parseFrac("sqrt(x)").evaluate(() => Rational.of(9, 4))).toEqual(Rational.of(3, 2));
  expect(parseFrac("sqrt(x)").evaluate(() => Rational.of(2))).toBeUndefined();
});

test.each(["b*(1 - p)/(g + m)", "exp(-a*x)", "(b - a)/c", "sqrt(a + b)/2", "if(x >= 61/2, a, b)", "1 - exp(-a*x)"])(
  "%s is written back as it was",
  (text) => expect(toText(toExpr(parseFrac(text)))).toBe(text),
);

test("an atom is the same function after many others have been used", () => {
  const formula = "exp(-x/2)*sqrt((x + y)^2/(1 + x*y) - 3*x) + if(x > 2*y, log(x - y)^2, min(x, y^(x/3)))*sin(pi*x)";
  const f = parseFrac(formula);
  const before = toText(toExpr(f.derivative("x")));
  for (let i = 2; i < 1500; i++) toExpr(parseFrac(`log(z + ${i})`));
  expect(toText(toExpr(f.derivative("x")))).toBe(before);
  const at = (name) => (name === "x" ? 0.01 : 0.7);
  expect(f.toNumber(at)).toBeCloseTo(evaluate(formulaOf(formula), at), 12);
});

test("an atom does not keep the spelling in which it was first met", () => {
  parseFrac("sqrt(a*c + a*d + b*c + b*d)");
  expect(toText(toExpr(parseFrac("sqrt((a + b)*(c + d))")))).toBe("sqrt((a + b)*(c + d))");
});
