import katex from "katex";
import { BoundedCache } from "../../algebra/bounded-cache.ts";
import { allBlocks, referencesIn } from "../contents.ts";
import { escapeHtml } from "../escape.ts";
import { layOut, type Fitted } from "../layout/block.ts";
import { sealFor } from "../seal.ts";
import type { Line } from "../layout/equations.ts";
import { citation, inlineLatex, textWidths, type Page } from "../layout/inline.ts";
import type { FittedTable } from "../layout/table.ts";
import { isList, type Block, type Document, type Reference, type Text } from "../tree.ts";
import { katexStyle } from "./fonts.ts";
import { STYLE } from "./style.ts";

interface HtmlPage extends Page {
  readonly elsewhere?: Text;
  /** Each figure's number and picture. */
  readonly figures: ReadonlyMap<Block, { number: number; svg: string }>;
}

const WIDTH = 42;

/** A formula up to this width is kept on one line, with the punctuation that follows it. */
const SHORT_FORMULA = 9;
const TAGS = { code: "code", emphasis: "em", strong: "strong", good: "span", bad: "span", open: "span" };

/** A document names its symbols again and again, so short formulas are set once. */
const [shortFormulas, MOST_REMEMBERED_LENGTH] = [new BoundedCache<string>(500), 100];
const setFormula = (latex: string): string => katex.renderToString(latex, { strict: "ignore", maxExpand: Infinity });

export const math = (latex: string): string =>
  latex.length <= MOST_REMEMBERED_LENGTH ? shortFormulas.get(latex, setFormula) : setFormula(latex);
const display = (latex: string): string => (latex ? math(`\\displaystyle ${latex}`) : "");
const anchor = ({ authors, year }: Reference): string => `${authors.replace(/[^A-Za-z]+/g, "-")}-${year}`;

function textToHtml(text: Text, page: Page): string {
  if (typeof text === "string") return escapeHtml(text);
  if (isList(text)) return text.map((part) => textToHtml(part, page)).join("");
  if (text.kind === "reference") return `<a href="#${anchor(text)}">${escapeHtml(citation(text))}</a>`;
  if ("content" in text) {
    const tag = TAGS[text.kind];
    return `<${tag}${tag === "span" ? ` class="${text.kind}"` : ""}>${textToHtml(text.content, page)}</${tag}>`;
  }
  const formula = math(inlineLatex(text, page));
  return textWidths(text, page).natural <= SHORT_FORMULA ? `<bdi>${formula}</bdi>` : formula;
}

/** Round plain fractions, brackets of a fixed size look the same as those that grow, and a line can break inside. */
function breakable(latex: string): string {
  const isPlain = !/\\(?:displaystyle|begin|sqrt)/.test(latex);
  return display(isPlain ? latex.replaceAll("\\left(", "\\biggl(").replaceAll("\\right)", "\\biggr)") : latex);
}

/** Each part of a line is a formula of its own, so that a narrow screen can break it further. */
function linesToHtml(lines: readonly Line[], page: Page): string {
  const cells = lines.map(({ left, right, remark }) => {
    const note = remark ? `<span class="remark">${textToHtml(remark, page)}</span>` : "";
    if (lines.length === 1) return `<span></span><span>${breakable(`${left} ${right}`)}</span>${note}`;
    return `<span class="left">${display(left)}</span><span>${breakable(right && `{} ${right}`)}</span>${note}`;
  });
  return `<div class="lines${lines.some(({ remark }) => remark) ? " remarked" : ""}">${cells.join("\n")}</div>`;
}

function tableToHtml({ header, rows, align = "", columns }: FittedTable, page: Page): string {
  const line = (cells: readonly Text[], tag: string): string => {
    const classes = (j: number): string => `${align[j] ?? "l"}${columns[j].wraps ? "" : " whole"}`;
    return `<tr>${cells.map((cell, j) => `<${tag} class="${classes(j)}">${textToHtml(cell, page)}</${tag}>`).join("")}</tr>`;
  };
  const head = header.length > 0 ? `<thead>${line(header, "th")}</thead>` : "";
  return `<div class="scroll"><table>${head}<tbody>\n${rows.map((row) => line(row, "td")).join("\n")}\n</tbody></table></div>`;
}

/** `place` is the number of the section that the block is, or is in: [3, 1] for 3.1. Without one, none is shown. */
function fittedToHtml(block: Fitted, page: HtmlPage, place: readonly number[] | undefined): string {
  switch (block.kind) {
    case "section": {
      const tag = `h${Math.min(4, (place?.length ?? 1) + 1)}`;
      const number = place && place.length < 3 ? `<span class="number">${place.join(".")}</span>` : "";
      const heading = `<${tag}>${number}${textToHtml(block.title, page)}</${tag}>`;
      const id = place ? ` id="section-${place.join("-")}"` : "";
      return `<section${id}>\n${heading}\n${blocksToHtml(block.blocks, page, place)}\n</section>`;
    }
    case "paragraph":
      return `<p>${textToHtml(block.text, page)}</p>`;
    case "verdict":
      return `<p class="verdict"><strong class="${block.tone}">${escapeHtml(block.label)}.</strong> ${textToHtml(block.text, page)}</p>`;
    case "list":
      return `<ul>\n${block.items.map((item) => `<li>${textToHtml(item, page)}</li>`).join("\n")}\n</ul>`;
    case "listing":
      return `<pre>${block.lines.map(escapeHtml).join("\n")}</pre>`;
    case "aligned":
      return `<div class="display">${block.columns.map((lines) => linesToHtml(lines, page)).join("\n")}</div>`;
    case "grid": {
      const matrices = block.matrices.map((latex) => `<span class="matrix ${block.size}">${display(latex)}</span>`);
      return `<div class="display">${matrices.join("\n")}</div>`;
    }
    case "table":
      return tableToHtml(block, page);
    case "figure": {
      const { number, svg } = page.figures.get(block) ?? {};
      const caption = `<figcaption><strong>Figure ${number}:</strong> ${textToHtml(block.caption, page)}</figcaption>`;
      return `<figure><div class="scroll">${svg}</div>\n${caption}</figure>`;
    }
  }
}

function blocksToHtml(blocks: readonly Block[], page: HtmlPage, place?: readonly number[]): string {
  let sections = 0;
  return layOut(blocks, page, page.elsewhere)
    .map((block) => {
      if (!place || block.kind !== "section") return fittedToHtml(block, page, place);
      sections++;
      return fittedToHtml(block, page, [...place, sections]);
    })
    .join("\n");
}

function contents(blocks: readonly Block[], page: Page): string {
  const items = blocks
    .filter((block) => block.kind === "section")
    .map(({ title }, i) => `<li><a href="#section-${i + 1}">${textToHtml(title, page)}</a></li>`);
  return items.length < 4 ? "" : `<nav><h2>Contents</h2><ol>\n${items.join("\n")}\n</ol></nav>`;
}

function references(blocks: readonly Block[]): string {
  const entries = referencesIn(blocks).map((work) => `<p id="${anchor(work)}">${escapeHtml(work.entry)}</p>`);
  return entries.length === 0
    ? ""
    : `<section class="references"><h2>References</h2>\n${entries.join("\n")}\n</section>`;
}

/** A whole page in one file. Formulas are rendered ahead and fonts embedded, so it runs no script and loads nothing. */
export async function renderHtml({
  title,
  subtitle,
  spellings,
  opening = [],
  blocks,
  elsewhere,
}: Document): Promise<string> {
  const figures = new Map<Block, { number: number; svg: string }>();
  for (const block of allBlocks([...opening, ...blocks])) {
    if (block.kind === "figure") figures.set(block, { number: figures.size + 1, svg: await block.svg() });
  }
  const page = { width: WIDTH, spellings, elsewhere, figures };
  const body = [
    `<header><h1>${escapeHtml(title)}</h1>${subtitle ? `<p>${textToHtml(subtitle, page)}</p>` : ""}</header>`,
    blocksToHtml(opening, page),
    contents(blocks, page),
    blocksToHtml(blocks, page, []),
    references([...opening, ...blocks]),
  ].join("\n");
  return wholePage(title, body);
}

/** Blocks without sections or figures, for a page that has a frame of its own. */
export function blocksAsHtml(blocks: readonly Block[], spellings: Document["spellings"]): string {
  return blocksToHtml(blocks, { width: WIDTH - 3, spellings, figures: new Map() });
}

/** The sealed page around a body. `style` comes after the usual one. */
export function wholePage(title: string, body: string, style = ""): string {
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="episym">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:">
<title>${escapeHtml(title)}</title>
<style>${katexStyle(body)}${STYLE}${style}</style>
</head>
<body>
${body.replace(/<\/bdi>([,.;:]+)/g, "$1</bdi>")}
</body>
</html>
`;
  return `${html}<!-- ${sealFor(html)} -->\n`;
}
