// A document's own text as HTML, with each formula marked.
import { headingOf } from "../../../read/document/around.ts";
import type {
  DocumentNode,
  DocumentTree,
  InlineNode,
  MathNode,
  ParagraphNode,
  TextStyle,
} from "../../../read/document/tree.ts";
import { escapeHtml } from "../../escape.ts";
import { formulaHtml } from "./typeset.ts";

/** What is known of a formula. */
export interface Marking {
  /** The class that styles it. */
  readonly tone: string;
  /** HTML that stands beside it. */
  readonly badge: string;
  /** HTML that goes below it, or below its run of text. */
  readonly notes: string;
}

const TAGS: Record<TextStyle, string> = { emphasis: "em", strong: "strong", subscript: "sub", superscript: "sup" };
const LONGEST_LISTING = 20_000;

export const formulaId = ({ offset }: MathNode): string => `formula-${offset}`;

export class TextPage {
  /** The level of the outermost sections. */
  private readonly top: number;

  constructor(
    private readonly document: DocumentTree,
    private readonly markingOf: (formula: MathNode) => Marking | undefined,
  ) {
    const levels = document.root.children.flatMap((node) => (node.kind === "section" ? node.level : []));
    this.top = levels.reduce((a, b) => Math.min(a, b), 9);
  }

  private reference(keys: readonly string[], isBracketed: boolean): string {
    const links = keys.map((key) => {
      const { node, number = key } = this.document.labels.get(key) ?? {};
      const words = escapeHtml(node?.kind === "math" && !isBracketed ? `(${number})` : number);
      return node?.kind === "math" ? `<a href="#${formulaId(node)}">${words}</a>` : words;
    });
    return links.join(", ");
  }

  private inline(node: InlineNode, before: InlineNode | undefined): string {
    if (node.kind === "text")
      return node.style ? `<${TAGS[node.style]}>${escapeHtml(node.text)}</${TAGS[node.style]}>` : escapeHtml(node.text);
    if (node.kind === "code") return `<code>${escapeHtml(node.text)}</code>`;
    if (node.kind === "reference" && node.to === "citation")
      return `<span class="citation">[${escapeHtml(node.keys.join(", "))}]</span>`;
    if (node.kind === "reference")
      return this.reference(node.keys, before?.kind === "text" && before.text.endsWith("("));
    const marking = this.markingOf(node);
    if (!marking) return formulaHtml(node);
    return `<span class="inline ${marking.tone}" id="${formulaId(node)}">${formulaHtml(node)}${marking.badge}</span>`;
  }

  private display(node: MathNode): string {
    const { tone = "", badge = "", notes = "" } = this.markingOf(node) ?? {};
    const numbers = node.rows.flatMap(({ number }) => (number === undefined ? [] : `(${escapeHtml(number)})`));
    const number = numbers.length > 1 ? `${numbers[0]}–${numbers.at(-1)}` : numbers.join("");
    const margin = `<div class="margin">${number && `<span>${number}</span>`}${notes ? "" : badge}</div>`;
    return `<div class="shown ${tone}" id="${formulaId(node)}"><div class="row"><div class="formula">${formulaHtml(node)}</div>${margin}</div>${notes}</div>`;
  }

  /** Each run of text is followed by the notes on its formulas. `lead` goes before the first. */
  private paragraph({ children }: ParagraphNode, tag = "p", lead = ""): string {
    const parts: string[] = [];
    let [run, notes] = [lead, ""];
    const endRun = (): void => {
      if (/[^\s.,;]/.test(run)) parts.push(`<${tag}>${run}</${tag.split(" ")[0]}>${notes}`);
      [run, notes] = ["", ""];
    };
    children.forEach((node, i) => {
      if (node.kind === "math" && node.isDisplay) {
        endRun();
        parts.push(this.display(node));
      } else if (node.kind === "code" && node.isDisplay) {
        const code = escapeHtml(node.text.slice(0, LONGEST_LISTING));
        parts.push(`<details class="listing"><summary>Code</summary><pre>${code}</pre></details>`);
      } else {
        run += this.inline(node, children[i - 1]);
        if (node.kind === "math") notes += this.markingOf(node)?.notes ?? "";
      }
    });
    endRun();
    return parts.join("\n");
  }

  private all(nodes: readonly DocumentNode[], except?: DocumentNode): string {
    return nodes.map((node) => (node === except ? "" : this.block(node))).join("\n");
  }

  block(node: DocumentNode): string {
    switch (node.kind) {
      case "root":
        return this.all(node.children);
      case "paragraph":
        return this.paragraph(node, node.role === "text" ? "p" : `p class="${node.role}"`);
      case "section": {
        const heading = headingOf(node);
        const number = node.number ? `<span class="number">${escapeHtml(node.number)}</span>` : "";
        const title =
          heading && this.paragraph(heading, `h${Math.max(3, Math.min(6, node.level - this.top + 3))}`, number);
        return `<section>${title ?? ""}\n${this.all(node.children, heading)}</section>`;
      }
      case "environment": {
        const name = [node.name, node.number].filter(Boolean).join(" ");
        const heading = headingOf(node);
        const lead = name && escapeHtml(heading ? `${name}: ` : name);
        const title = heading
          ? this.paragraph(heading, 'p class="heading"', lead)
          : lead && `<p class="heading">${lead}</p>`;
        return node.children.length > 0
          ? `<div class="environment ${node.role}">${title}${this.all(node.children, heading)}</div>`
          : "";
      }
      case "list":
        return node.isOrdered ? `<ol>${this.all(node.children)}</ol>` : `<ul>${this.all(node.children)}</ul>`;
      case "item":
        return `<li>${this.all(node.children)}</li>`;
      case "table":
        return `<div class="scroll"><table>${this.all(node.children)}</table></div>`;
      case "row":
        return `<tr>${this.all(node.children)}</tr>`;
      case "cell":
        return `<td colspan="${node.columnSpan}" rowspan="${node.rowSpan}">${this.all(node.children)}</td>`;
      default:
        return this.inline(node, undefined);
    }
  }
}
