import katex from "katex";
import { expect, test } from "vitest";
import { add, call, div, mul, neg, num, pow, sub, sym } from "../../src/algebra/trees/expr.ts";
import { mark, toLatex } from "../../src/report/math/formula.ts";
import { symbolToLatex } from "../../src/report/math/symbol.ts";
import { rounded, tex } from "../../src/report/tree.ts";

const [a, b, c] = ["a", "b", "c"].map(sym);

test.each([
  ["beta_1_2", String.raw`\beta_{1,2}`],
  ["beta_SA", String.raw`\beta_{SA}`],
  ["S_h_star", "S_{h}^{*}"],
  ["S_star_star", "S^{**}"],
  ["S_h_hat", String.raw`\hat{S}_{h}`],
  ["I_1(0)", "I_{1}(0)"],
  ["birth_rate", String.raw`\mathit{birth\_rate}`],
  ["S_sup0", "S^{0}"],
  ["force", String.raw`\mathit{force}`],
  ["__proto__", String.raw`\mathit{\_\_proto\_\_}`],
])("the name %s prints as %s", (name, latex) => {
  expect(symbolToLatex(name)).toBe(latex);
  expect(() => katex.renderToString(latex)).not.toThrow();
});

test("the author's spelling is kept under a decoration", () => {
  expect(symbolToLatex("epsilon_star", new Map([["epsilon", "\\varepsilon"]]))).toBe("\\varepsilon^{*}");
});

test.each([
  [sub(a, add(b, c)), "a - (b + c)"],
  [mul(a, num(2)), String.raw`a \cdot 2`],
  [pow(sym("S_star"), 2), "(S^{*})^{2}"],
  [pow(a, div(b, mul(a, c))), "a^{b/(a c)}"],
  [neg(div(a, add(b, c))), String.raw`-\frac{a}{b + c}`],
  [call("log", a), String.raw`\ln(a)`],
  [mul(a, mark(add(b, c))), String.raw`a (\textcolor{purple}{\underline{b + c}})`],
  [tex`\det${a}`, String.raw`\det a`],
  [rounded(0.1 + 0.2), "0.3"],
  [rounded(-1.23456789e-9), String.raw`-1.23457 \times 10^{-9}`],
])("formula %# prints with the brackets that it needs", (x, latex) => {
  expect(toLatex(x)).toBe(latex);
  expect(() => katex.renderToString(latex)).not.toThrow();
});
