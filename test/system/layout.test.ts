import { expect, test } from "vitest";
import { sym, ZERO } from "../../src/algebra/trees/expr.ts";
import { preambleFor, renderFragment, renderLatex } from "../../src/report/latex/document.ts";
import { mark } from "../../src/report/math/formula.ts";
import {
  code,
  definitions,
  equation,
  equations,
  list,
  matrix,
  paragraph,
  row,
  section,
  table,
  tex,
} from "../../src/report/tree.ts";
import { scratch } from "../helpers/cli.ts";
import { randomFormula, seeded } from "../helpers/formulas.ts";
import { latexProblems } from "../helpers/typeset.ts";

const random = seeded(7);
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const formula = (size) => randomFormula(random, size);
const square = (n, size) => many(n, () => many(n, () => (random() < 0.5 ? ZERO : formula(size * random()))));

const blocks = [
  section(
    "Formulas",
    many(40, (i) => [paragraph("Then"), equation(sym("x"), formula(4 * i))]),
  ),
  section("Relations", equations(many(6, (i) => row(formula(9 * i), "<", mark(formula(20)), [">", ZERO])))),
  section("Definitions", definitions(many(20, (i) => [sym(`k_${i}`), formula(i)]))),
  section(
    "Matrices",
    many(12, (i) => [paragraph("Then"), matrix(tex`M`, square(i + 1, 9), { rowLabels: many(i + 1, () => sym("S")) })]),
  ),
  section("Text", list(many(10, (i) => ["A sentence with ", formula(6 * i), " in it."]))),
  section(
    "Tables",
    table(
      many(3, () => "Head"),
      many(70, () => ["a word", formula(25), "and some more words"]),
    ),
  ),
  section(
    "Wide tables",
    table(
      many(14, () => "Heading"),
      many(3, () => many(14, () => formula(2))),
    ),
  ),
];

test("random formulas, matrices and tables stay on the page", () => {
  const folder = scratch({ "a.tex": renderLatex({ title: "Layout", spellings: new Map(), blocks }) });
  expect(latexProblems(folder, "a.tex")).toEqual([]);
});

test("as a fragment, they stay on the narrower page of a standard article", () => {
  const shown = blocks.filter(({ title }) => title !== "Text");
  const folder = scratch({
    "part.tex": renderFragment(shown, { spellings: new Map() }),
    "a.tex": `\\documentclass{article}\n${preambleFor(shown)}\\begin{document}\\input{part}\\end{document}`,
  });
  expect(latexProblems(folder, "a.tex")).toEqual([]);
});

test("every character of the first Unicode blocks compiles as text", () => {
  const characters = many(0x2300, (i) => String.fromCodePoint(i))
    .join("")
    .match(/[^]{1,8}/gu)
    .join(" ");
  const text = [paragraph(characters), paragraph(code(characters.slice(0, 600))), paragraph("感染 😷 ^^5cinput ?` !`")];
  const title = String.raw`\end{document} $ % { # ^^M ñ`;
  const folder = scratch({ "a.tex": renderLatex({ title, spellings: new Map(), blocks: [section(title, text)] }) });
  expect(latexProblems(folder, "a.tex")).toEqual([]);
});
