import { allBlocks, referencesIn } from "../contents.ts";
import { escapeLatex } from "../escape.ts";
import { sealFor } from "../seal.ts";
import type { Block, Document } from "../tree.ts";
import { blocksToLatex, textToLatex, type LatexPage } from "./blocks.ts";

/** Widths in ems, a little under those of our own page and of LaTeX's standard article. */
const WIDTH = { document: 42, fragment: 32 };
const FEWEST_SECTIONS_FOR_CONTENTS = 7;

/** The lines that the blocks need in a preamble. All packages are in TeX Live's base, recommended and pictures sets. */
export function preambleFor(blocks: readonly Block[]): string {
  const figures = allBlocks(blocks).filter((block) => block.kind === "figure");
  const lines = [
    "\\usepackage{amsmath,amssymb,array,booktabs,longtable,graphicx,xcolor}",
    "\\setcounter{MaxMatrixCols}{30}",
    "\\allowdisplaybreaks",
    "\\setlength{\\emergencystretch}{6em}",
    ...(figures.length > 0 ? ["\\usepackage{tikz}"] : []),
    ...(figures.some(({ tikz }) => tikz.includes("\\begin{axis}"))
      ? ["\\usepackage{pgfplots}", "\\pgfplotsset{compat=1.16}"]
      : []),
  ];
  return `${lines.join("\n")}\n`;
}

const STYLE = String.raw`\usepackage[T1]{fontenc}
\usepackage{lmodern,microtype}
\usepackage[margin=2.2cm]{geometry}
\usepackage[font=small,labelfont=bf,hypcap=false]{caption}
\usepackage[hidelinks,bookmarksnumbered]{hyperref}
\hypersetup{pdfcreator={episym}}
\pdfinfoomitdate=1 \pdftrailerid{}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em plus 0.1em}
\predisplaypenalty=10000 \clubpenalty=10000 \widowpenalty=10000 \binoppenalty=3000 \relpenalty=2000
\AtBeginDocument{\abovedisplayshortskip=6pt plus 2pt \belowdisplayshortskip=\belowdisplayskip}
\raggedbottom
\makeatletter
\def\@listi{\leftmargin\leftmargini \topsep 0pt \parsep 0pt \itemsep 0.25em}
\let\@listI\@listi
\makeatother`;

function references(blocks: readonly Block[], page: LatexPage): string[] {
  const entries = referencesIn(blocks).map(({ entry }) => `\\hangindent=1.5em ${textToLatex(entry, page)}\\par`);
  return entries.length === 0 ? [] : [["\\section*{References}", "{\\small", ...entries, "}"].join("\n")];
}

/** A long document's contents close its first page. They have no page numbers, which would take a second run. */
function contents(blocks: readonly Block[], page: LatexPage): string[] {
  const titles = blocks
    .filter((block) => block.kind === "section")
    .map(({ title }, i) => `${i + 1}.~${textToLatex(title, page)}`);
  if (titles.length < FEWEST_SECTIONS_FOR_CONTENTS) return [];
  const items = titles.map((title, i) => `\\mbox{\\hyperlink{section.${i + 1}}{${title}}}`);
  return [`\\subsection*{Contents}\n{\\raggedright ${items.join("\\quad\n")}\\par}\n\\clearpage`];
}

/** A whole document, which one run of pdflatex compiles. It is plain ASCII. */
export function renderLatex({ title, subtitle, spellings, opening = [], blocks, elsewhere }: Document): string {
  const page = { width: WIDTH.document, spellings, elsewhere };
  const parts = [
    `\\documentclass[11pt,a4paper]{article}\n${preambleFor([...opening, ...blocks])}${STYLE}`,
    `\\hypersetup{pdftitle={${escapeLatex(title.replace(/[^ -~]/g, "").replace(/[^\w ,.:()-]/g, " "))}}}`,
    "\\begin{document}",
    [
      "\\begin{center}",
      `{\\LARGE ${textToLatex(title, page)}\\par}`,
      ...(subtitle ? [`\\medskip ${textToLatex(subtitle, page)}`] : []),
      "\\end{center}",
    ].join("\n"),
    ...(opening.length > 0 ? [`\\setcounter{secnumdepth}{0}\n${blocksToLatex(opening, page)}`] : []),
    ...(opening.length > 0 ? ["\\setcounter{secnumdepth}{2}"] : []),
    ...contents(blocks, page),
    blocksToLatex(blocks, page),
    ...references([...opening, ...blocks], page),
    "\\end{document}",
  ];
  const latex = `${parts.join("\n\n")}\n`;
  return `${latex}% ${sealFor(latex)}\n`;
}

/** Blocks to `\input` into another paper, set for a narrower page. They need the lines of `preambleFor`. */
export function renderFragment(
  blocks: readonly Block[],
  { spellings, elsewhere }: Pick<Document, "spellings" | "elsewhere">,
): string {
  return `${blocksToLatex(blocks, { width: WIDTH.fragment, spellings, elsewhere }, 1)}\n`;
}
