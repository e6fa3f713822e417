import { escapeLatex } from "../escape.ts";
import { layOut, type Fitted } from "../layout/block.ts";
import type { Aligned } from "../layout/equations.ts";
import { citation, inlineLatex, type Page } from "../layout/inline.ts";
import { SIZES } from "../layout/matrix.ts";
import type { FittedTable } from "../layout/table.ts";
import { isTall } from "../math/formula.ts";
import { isList, strong, toned, type Block, type Figure, type Text } from "../tree.ts";

export interface LatexPage extends Page {
  readonly elsewhere?: Text;
}

const HEADINGS = ["section", "subsection", "subsubsection"];
const STYLES = {
  emphasis: "\\emph",
  strong: "\\textbf",
  good: "\\textcolor{teal!80!black}",
  bad: "\\textcolor{purple}",
  open: "\\textcolor{orange!65!black}",
};
const LONGEST_WORD = 24;

/** A name may hold letters outside ASCII, which KaTeX takes as they are and pdflatex does not. */
const asciiMath = (latex: string): string => latex.replace(/[^\0-~]+/gu, (run) => `\\text{${escapeLatex(run)}}`);

/** Plain text, in which a very long word may break. */
function words(plain: string, breakAfter = /[-/_*+.,=]/): string {
  return plain
    .split(new RegExp(`(\\S{${LONGEST_WORD},})`, "u"))
    .map((part, i) => {
      if (i % 2 === 0) return escapeLatex(part);
      const chunks = part
        .split(new RegExp(`(?<=${breakAfter.source})`))
        .flatMap((chunk) => chunk.match(/(?:\P{M}\p{M}*){1,12}/gu) ?? []);
      return chunks.map(escapeLatex).join("\\allowbreak{}");
    })
    .join("");
}

export function textToLatex(text: Text, page: Page): string {
  if (typeof text === "string") return words(text);
  if (isList(text)) return text.map((part) => textToLatex(part, page)).join("");
  if (text.kind === "reference") return words(citation(text));
  if ("content" in text) {
    const inside = textToLatex(text.content, page);
    if (text.kind !== "code") return `${STYLES[text.kind]}{${inside}}`;
    const straight = inside
      .replace(/\\textquotedbl(?:left|right)/g, "\\textquotedbl")
      .replace(/(?<!\\)'(?!\})/g, "\\textquotesingle{}");
    return `\\texttt{\\frenchspacing ${straight}}`;
  }
  const latex = asciiMath(inlineLatex(text, page));
  return latex.trim() === "" ? "" : `$${latex}$`;
}

function alignedToLatex({ columns }: Aligned, page: Page): string {
  const [first] = columns;
  if (columns.length === 1 && first.length === 1 && !first[0].remark) {
    return `\\[\n${asciiMath(`${first[0].left} ${first[0].right}`.trim())}\n\\]`;
  }
  const rows = first.map((_, i) => {
    const cells = columns.flatMap((column) => column[i] ?? []);
    const remark = first[i].remark ? ` && \\text{${textToLatex(first[i].remark, page)}}` : "";
    return cells.map(({ left, right }) => asciiMath(`${left} &${right}`.trim())).join(" & ") + remark;
  });
  const ends = rows.map((row, i) => {
    if (i === rows.length - 1) return row;
    const holds = i === 0 || i === rows.length - 2 || (first[i + 1].continues && !first[i].continues);
    const ended = `${row} \\\\${holds ? "*" : ""}`;
    if (isTall(row) || isTall(rows[i + 1])) return `${ended}[2pt]`;
    // LaTeX would read a bracket that opens the next row as the size of the gap.
    return rows[i + 1].startsWith("[") ? `${ended}[0pt]` : ended;
  });
  return `\\begin{align*}\n${ends.join("\n")}\n\\end{align*}`;
}

/** A long table's columns all have set widths, because longtable would need a second run to measure them. */
function tableToLatex({ header, rows, align = "", long, ...table }: FittedTable, page: Page): string {
  const columns = table.columns.map(({ width, wraps }, j) => {
    if (wraps) return `>{\\raggedright\\arraybackslash}p{${width.toFixed(2)}em}`;
    return long ? `w{${align[j] ?? "l"}}{${width.toFixed(2)}em}` : (align[j] ?? "l");
  });
  const line = (cells: readonly Text[]): string => `${cells.map((cell) => textToLatex(cell, page)).join(" & ")} \\\\`;
  const head = ["\\toprule", ...(header.length > 0 ? [line(header), "\\midrule"] : [])];
  const body = rows
    .map(line)
    .map((row) => (row.includes("\\displaystyle") ? `\\addlinespace[3pt] ${row} \\addlinespace[3pt]` : row));
  const shape = `{@{}${columns.join("")}@{}}`;
  const stretch = "\\renewcommand{\\arraystretch}{1.2}";
  if (!long) {
    return [`\\[${stretch}\\begin{tabular}${shape}`, ...head, ...body, "\\bottomrule", "\\end{tabular}\\]"].join("\n");
  }
  const frame = [...head, "\\endhead", "\\bottomrule", "\\endfoot"];
  return [`{${stretch}`, `\\begin{longtable}${shape}`, ...frame, ...body, "\\end{longtable}}"].join("\n");
}

/** A figure stays where the text speaks of it, and does not float. It is made smaller only if it is wider than the text. */
function figureToLatex({ tikz, caption }: Figure, page: Page): string {
  return [
    "\\par\\medskip\\noindent\\begin{minipage}{\\linewidth}",
    "\\centering\\expandafter\\def\\csname @captype\\endcsname{figure}",
    "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
    `${asciiMath(tikz.trim())}}`,
    `\\caption[]{${textToLatex(caption, page)}}`,
    "\\end{minipage}\\par\\medskip",
  ].join("\n");
}

function fittedToLatex(block: Fitted, page: LatexPage, depth: number): string {
  switch (block.kind) {
    case "section": {
      const heading = `\\${HEADINGS[Math.min(depth, 2)]}{${textToLatex(block.title, page)}}`;
      return `${heading}\n${blocksToLatex(block.blocks, page, depth + 1)}`;
    }
    case "paragraph":
      return textToLatex(block.text, page).trim();
    case "verdict":
      return `\\smallskip\\noindent${textToLatex([toned(block.tone, strong(`${block.label}.`)), " ", block.text], page).trim()}`;
    case "list":
      return [
        "\\begin{itemize}",
        ...block.items.map((item) => `\\item ${textToLatex(item, page)}`),
        "\\end{itemize}",
      ].join("\n");
    case "listing": {
      const lines = block.lines.map((line) => `${textToLatex({ kind: "code", content: line }, page)}\\par`);
      return ["\\begin{quote}\\small\\raggedright\\setlength{\\parskip}{0pt}", ...lines, "\\end{quote}"].join("\n");
    }
    case "aligned":
      return alignedToLatex(block, page);
    case "grid": {
      const latex = asciiMath(block.matrices.join("\n\\qquad\n"));
      if (block.size === "normalsize") return `\\[\n${latex}\n\\]`;
      const smaller = `\\${block.size}\\setlength{\\arraycolsep}{${SIZES[block.size].gap / 2}em}`;
      return `\\[\\mbox{${smaller}$\\displaystyle\n${latex}\n$}\\]`;
    }
    case "table":
      return tableToLatex(block, page);
    case "figure":
      return figureToLatex(block, page);
  }
}

const isDisplay = (block: Fitted): boolean =>
  block.kind === "aligned" || block.kind === "grid" || (block.kind === "table" && !block.long);

/** Blocks as LaTeX. A display belongs to the paragraph before it, and a lower-case word after it carries that on. */
export function blocksToLatex(blocks: readonly Block[], page: LatexPage, depth = 0): string {
  const fitted = layOut(blocks, page, page.elsewhere);
  return fitted
    .map((block, i) => {
      const latex = fittedToLatex(block, page, depth);
      if (i === 0) return latex;
      const runsOn = isDisplay(block) || (isDisplay(fitted[i - 1]) && /^[a-z(]/.test(latex));
      return (runsOn ? "\n" : "\n\n") + latex;
    })
    .join("");
}
