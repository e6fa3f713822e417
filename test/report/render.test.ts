import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { add, mul, num, sym } from "../../src/algebra/trees/expr.ts";
import { defineAbbreviations } from "../../src/report/abbreviations.ts";
import { escapeLatex } from "../../src/report/escape.ts";
import { renderHtml } from "../../src/report/html/document.ts";
import { renderLatex } from "../../src/report/latex/document.ts";
import { equation, matrix, paragraph, section, tex } from "../../src/report/tree.ts";

const documentOf = (...blocks) => ({ title: "Title", spellings: new Map(), blocks });
const terms = (count) => add(...Array.from({ length: count }, (_, i) => mul(sym(`a_${i}`), sym("b"))));

test.each([
  ["50% of $x_1 & y", String.raw`50\% of \$x\_1 \& y`],
  [String.raw`\input{x}`, String.raw`\textbackslash{}input\{x\}`],
  ["López", String.raw`L\'{o}pez`],
  ["R₀ ≥ β", String.raw`R\textsubscript{0} \ensuremath{\geq} \ensuremath{\beta}`],
  ["--json", "-{}-json"],
])("%s stays text in LaTeX", (plain, latex) => expect(escapeLatex(plain)).toBe(latex));

test("a page keeps markup in a title as text", async () => {
  const title = '</title><script>alert("x")</script>';
  const html = await renderHtml({ ...documentOf(paragraph(title, sym("beta"))), title });
  const { document } = parseHTML(html);
  expect(document.querySelector("script")).toBeNull();
  expect(document.querySelector("h1").textContent).toBe(title);
});

test("a formula of a thousand terms is not printed, and the text says where it is", () => {
  const latex = renderLatex({ ...documentOf(equation(sym("x"), terms(1000))), elsewhere: "See the JSON." });
  expect(latex).not.toContain("a_{999}");
  expect(latex).toContain("a formula of 2000 names and numbers");
  expect(latex).toContain("See the JSON.");
});

test("a large sparse matrix becomes a list of its nonzero entries", () => {
  const rows = Array.from({ length: 30 }, (_, i) =>
    Array.from({ length: 30 }, (_, j) => (i === j ? sym(`d_${i}`) : num(0))),
  );
  const latex = renderLatex(documentOf(matrix(tex`V`, rows)));
  expect(latex).not.toContain("pmatrix");
  expect(latex.match(/V_\{\d+,\d+\} &=/g)).toHaveLength(30);
  expect(latex).toContain("V_{30,30} &= d_{29}");
});

test("the wide entries of a matrix are named and given below it", () => {
  const latex = renderLatex(documentOf(matrix(tex`J`, [[terms(30), sym("c")]])));
  expect(latex).toContain("J_{1,1} & c");
  expect(latex).toContain("J_{1,1} &= a_{0} b + a_{1} b");
});

test("an abbreviation is defined once, after its first use, with those that it is built from", () => {
  const glossary = () =>
    new Map([
      ["k", add(sym("a"), sym("b"))],
      ["m", mul(sym("k"), sym("c"))],
      ["unused", sym("a")],
    ]);
  const blocks = [section("One", equation(sym("x"), sym("m"))), section("Two", equation(sym("y"), sym("k")))];
  const latex = renderLatex(documentOf(...defineAbbreviations(blocks, glossary)));
  expect(latex).toContain("x = m\n\\]\nwhere $k = a + b$ and $m = k c$.");
  expect(latex.match(/k = a/g)).toHaveLength(1);
  expect(latex).not.toContain("unused");
});
