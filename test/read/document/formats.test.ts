import { describe, expect, test } from "vitest";
import { position } from "../../../src/model/error.ts";
import * as around from "../../../src/read/document/around.ts";
import { readDocument } from "../../../src/read/document/document.ts";
import { lexemeText } from "../../../src/read/latex/stream.ts";

const r = String.raw;

function read(name, text, files = {}) {
  const sources = new Map(Object.entries(files).map(([path, content]) => [path, { name: path, text: content }]));
  return readDocument({ name, text }, (path) => sources.get(path));
}

const written = ({ lexemes }) => lexemeText(lexemes).replace(/\\(?:begin|end)\{(?:equation|align)\*?\}|\s/g, "");
const formulas = (name, text, files?) => read(name, text, files).formulas.map(written);
const grid = (table) =>
  table.children.map((row) => row.children.map((cell) => `${cell.column}:${around.wordsIn(cell).trim()}`));

describe("LaTeX", () => {
  const ARTICLE = r`\documentclass{article} \newtheorem{lem}{Lemma}[section] \numberwithin{equation}{section}
\renewcommand{\section}{\@startsection{section}{1}} \title{Modelizaci\'on}
\begin{document}
\section{Intro} \section{The model} \subsection{Rates}
See Eq. \eqref{a} first. Then\footnote{Or $z$.} we have

\begin{align} a &= 1 \nonumber \\ &= 2 \label{a} \\ b &= 3 \tag{*} \end{align}

where $c$ is small. Next.
\begin{lem}[Bounds] \begin{subequations}\label{s} \begin{equation} d = 4 \end{equation} \end{subequations} \end{lem}
\appendix \section{More} \begin{equation} e = 5 \end{equation}
\end{document} $f$`;
  const tree = read("a.tex", ARTICLE);
  const [z, a, c, d, e] = tree.formulas;

  test("a formula knows its sentence, which runs through a footnote and a display", () => {
    expect(tree.formulas).toHaveLength(5);
    expect(around.wordsBefore(a).trim()).toBe("Then we have");
    expect(around.wordsAfter(a).trim()).toBe(`where ${around.MATH} is small.`);
    expect(around.sentenceOf(c).formulas).toEqual([a, c]);
    expect(around.environmentsOf(z)[0].role).toBe("footnote");
    expect(around.textBefore(a, 500)).toMatch(/^Rates\nSee Eq. \(a\) first/);
  });

  test("sections, theorems and equations have the numbers that LaTeX gives them", () => {
    expect(tree.title).toBe("Modelización");
    expect(around.sectionsOf(a).map(({ number }) => number)).toEqual(["2.1", "2"]);
    expect(a.rows.map(({ number }) => number)).toEqual([undefined, "2.1", "*"]);
    expect(around.equationNumber(a, a.place)).toBe("2.1");
    expect(around.environmentsOf(d)).toMatchObject([{ role: "theorem", name: "Lemma", number: "2.1" }]);
    expect([d, e].map(({ rows }) => rows[0].number)).toEqual(["2.2a", "A.1"]);
    expect(tree.labels.get("s").number).toBe("2.2");
  });

  test("merged cells cover their places", () => {
    const [table] = read(
      "a.tex",
      r`\begin{tabular}{lll} \toprule \multicolumn{2}{c}{A} & B \\ \cmidrule(lr){1-2}
      \multirow{2}{*}{C} & \makecell{D \\ E} & F \\[2pt] & G & H \\ \bottomrule \end{tabular}`,
    ).tables;
    expect(grid(table)).toEqual([
      ["0:A", "2:B"],
      ["0:C", "1:D E", "2:F"],
      ["1:G", "2:H"],
    ]);
  });

  test.each([
    [
      r`\begin{frame}<1->[t]{Title} \begin{columns}\begin{column}{.5\textwidth} \only<2>{$a$} \pause \item<3-> $b$`,
      ["a", "b"],
    ],
    [r`$a = \only<1>{?}\only<2->{b} \pause + \alert<3>{c} \uncover<4>{+ d}$`, ["a=b+c+d"]],
    [r`$\alt<1>{a}{b} \visible<2>{c}$`, ["bc"]],
    [r`\newcommand{\R}{\ensuremath{R_0}} \R{} and $\R > 1$`, ["R_0", "R_0>1"]],
    [r`\NewDocumentCommand{\f}{O{a} m}{#1 + #2} $\f{b}$`, ["a+b"]],
    [r`\newif\iflong \longtrue \iflong $a$ \else $b$ \fi \longfalse \iflong $c$ \fi`, ["a"]],
    ["\\href{http://x.org/a%20b}{link}\n$a$ \\verb|$| $b$", ["a", "b"]],
    ["\\[ a = \n\n b \\]", [r`a=\parb`]],
  ])("%s", (text, expected) => {
    expect(formulas("a.tex", text)).toEqual(expected);
  });

  test.each([
    "It costs $5.\n\nThen",
    "\\[ x = 1\n\nThen we have",
    "\\begin{equation} x = 1\n\\section{Next}",
    "\\begin{equation} x = \\begin{pmatrix} 1 \\end{equation}\n\nThen we have",
    "\\cite{a\n\nThen",
    "\\num{1\n\nThen",
    "\\textbf{a\n\nThen } } \\end{itemize}",
  ])("a draft is read on after %j", (flaw) => {
    expect(formulas("a.tex", `${flaw} $y = 2$ \\[ z = 3 \\]`).slice(-2)).toEqual(["y=2", "z=3"]);
  });

  test("subfiles and imports are followed, and chunks of code are not read", () => {
    const files = {
      "parts/a.tex": r`\documentclass[../main]{subfiles} \begin{document} $b$ \input{c} \end{document} $x$`,
      "parts/c.tex": "$c$",
      "d.Rnw": "<<>>=\nx$y %in% z$w\n@\n$d$",
    };
    const main = "\\begin{document} $a$ \\subfile{parts/a}\n<<child='d.Rnw'>>=\n@\n$e$";
    expect(formulas("a.Rnw", main, files)).toEqual(["a", "b", "c", "d", "e"]);
  });
});

describe("Markdown", () => {
  test.each([
    ["$a_1 * b_2 * c$ and \\(d\\), for $5 or $6", ["a_1*b_2*c", "d"]],
    ["\\[ a \\] as in \\[12\\], `x$y` and `z$w`", ["a"]],
    ["\\begin{align}\na &= b\n\\end{align}", ["a&=b"]],
    ["> $$\n> a\n> $$", ["a"]],
    ["```{r}\nx$y + z$w\n```\n```math\na\n```\n<!-- $b$ -->", ["a"]],
    ["\\newcommand{\\R}{\n R_0}\n\n$\\R$", ["R_0"]],
    ["| a | b |\n|---|---|\n| $|x|$ | $y\\_1$ |", ["|x|", "y_1"]],
    ["dS/dt = Λ − βSI − μS", ["dS/dt=Λ−βSI−μS"]],
    ["Ṡ = −𝛽𝑆𝐼 + α₁e⁻ᵗ,   (2.1)", [r`\dot{S}=−βSI+α_{1}e^{-t}`]],
    ["so *R*<sub>0</sub> = β/(γ + μ) is the number.", ["R_{0}=β/(γ+μ)"]],
    ["S* = N/R0 and I* = 0", ["S^{*}=N/R_{0}", "I^{*}=0"]],
    ["x' = a - bxy - mu*x", [r`x'=a-bxy-\mu*x`]],
    ["R0 = sqrt(a{b + c})", [r`R_{0}=\sqrt{a(b+c)}`]],
    ["I' = βSI\n+ γR", ["I'=βSI+γR"]],
    ["- β = 0.3 a day\n- γ = 0.1", ["β=0.3", "γ=0.1"]],
    ["J(N, 0) = $\\begin{bmatrix}0\\end{bmatrix}$.", [r`J(N,0)=\begin{bmatrix}0\end{bmatrix}`]],
    ["```\ndS/dt = -βSI\n```", ["dS/dt=-βSI"]],
    ["R₀ = β × duration", []],
    ["R₀ = βN\n---------\nγ + m", []],
    ["R₀ = βe^αM", []],
  ])("%j", (text, expected) => {
    expect(formulas("a.md", text)).toEqual(expected);
  });

  test("Quarto's title, divisions, labels and includes", () => {
    const text =
      '---\ntitle: "A model"\n---\n\n## 2.1 Rates {#sec-a}\n\n::: {#thm-a}\n$$a$$ {#eq-a}\n:::\n\n{{< include b.qmd >}}';
    const tree = read("a.qmd", text, { "b.qmd": "2.2. Other rates\nSee @eq-a and $b$." });
    const [a, b] = tree.formulas;
    expect(tree.title).toBe("A model");
    expect([a, b].map((formula) => around.sectionsOf(formula)[0].number)).toEqual(["2.1", "2.2"]);
    expect([a, b].map((formula) => around.environmentsOf(formula)[0]?.role)).toEqual(["theorem", undefined]);
    expect(tree.labels.get("eq-a")).toMatchObject({ node: a, number: "1" });
  });
});

test("a notebook's lines and columns are those of its file", () => {
  const cells = [
    { source: ["x = '$a$'"], cell_type: "code", outputs: [{ text: ["$b$"] }] },
    { cell_type: "markdown", source: ['"\\alpha"\n', "so $\\beta$"] },
  ];
  const text = JSON.stringify({ cells }, null, 1);
  const [beta, ...others] = read("a.ipynb", text).formulas;
  const { line, column } = position(beta.place);
  expect([written(beta), others]).toEqual([r`\beta`, []]);
  expect(text.split("\n")[line - 1].slice(column - 1)).toBe(r`$\\beta$"`);
  expect(() => read("a.ipynb", "{")).toThrow(/not valid JSON/);
});

describe("reStructuredText", () => {
  test("sections, directives, roles and literal blocks", () => {
    const text =
      "Title\n=====\n\nPart\n----\n\n.. math::\n   :label: a\n\n   a = 1\n\n   b = 2\n\n.. note:: See :math:`c`::\n\n.. :math:`x`\n\nCode::\n\n   :math:`y`\n";
    const tree = read("a.rst", text);
    expect(tree.formulas.map(written)).toEqual(["a=1", "b=2", "c"]);
    expect(around.sectionsOf(tree.formulas[0]).map((x) => around.wordsIn(around.headingOf(x)))).toEqual([
      "Part",
      "Title",
    ]);
    expect(position(tree.formulas[1].place).line).toBe(12);
  });

  test.each([
    "+---+---+\n| a | b |\n+===+===+\n| c | d |\n+---+---+",
    "=== ===\na   b\n=== ===\nc   d\n=== ===",
    ".. list-table::\n   :header-rows: 1\n\n   * - a\n     - b\n   * - c\n     - d",
    '.. csv-table:: T\n   :header: "a", "b"\n\n   c, d',
  ])("%j", (text) => {
    expect(grid(read("a.rst", text).tables[0])).toEqual([
      ["0:a", "1:b"],
      ["0:c", "1:d"],
    ]);
  });
});
