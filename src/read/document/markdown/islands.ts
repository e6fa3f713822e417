// Finds what Markdown's own parser must not see: mathematics, code, comments, and the additions of Pandoc and its kin.
// That parser would take the _ and | of a formula for markup, and knows neither \[ … \] nor bare environments.
import type { Span } from "../../../algebra/trees/expr.ts";
import { ROW_ENVIRONMENTS } from "../../latex/prepare.ts";
import { drawnTableAt, type DrawnTable } from "../text-tables.ts";
import type { PlainAtom } from "./atoms.ts";

export type Island = Span &
  (
    | { readonly kind: "inline" | "macros" | "latex" | "code"; readonly content: Span }
    | { readonly kind: "display"; readonly content: Span; readonly label?: string; readonly tag?: string }
    | { readonly kind: "listing"; readonly content: Span; readonly language: string }
    | { readonly kind: "reference"; readonly to: "label" | "citation"; readonly keys: readonly string[] }
    | { readonly kind: "division"; readonly attributes: string }
    | {
        readonly kind: "plain";
        readonly atoms: readonly PlainAtom[];
        readonly isDisplay: boolean;
        readonly tag?: string;
      }
    | { readonly kind: "table"; readonly table: DrawnTable }
    | { readonly kind: "include"; readonly path: string }
    | { readonly kind: "comment" }
  );

const OPENER = new RegExp(
  [
    /^[ \t>]*(?<fence>`{3,}(?=[^`\n]*$)|~{3,}|:{3,})(?<info>.*)/,
    /(?<rule>^ *(?:\+[-=:]{2}|-{2,} +-{2}))/,
    /\{\{< *include +["']?(?<included>[^\s"'>]+)["']? *>\}\}/,
    /(?<macros>\\(?:(?:re)?newcommand|providecommand|def|DeclareMathOperator)\b)/,
    /(?<label>\\@ref\([\w:.-]+\)|\\(?:eq)?ref\{[^{}\n]+\}|\{(?:eq|ref|numref)\}`[^`\n]+`|(?<![\w[])@(?:eq|sec|tbl|fig|thm|lem)[-:][\w:-]*\w)/,
    /(?<citation>\[-?@[^\]\n]{1,300}\]|\\cite[a-z]*\{[^{}\n]+\})/,
    /\\begin\{(?<environment>[a-zA-Z]+)\*?\}/,
    /\{math\}`|\$`(?!r )|`+|<!--|<(?:style|script)\b|\$\$?|\\\\[[(](?=.*\\\\[\])]|\s*$)|\\[^\n]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gm",
);

const CLOSERS: Record<string, string> = {
  "\\[": "\\]",
  "\\(": "\\)",
  "\\\\[": "\\\\]",
  "\\\\(": "\\\\)",
  "<!--": "-->",
  "<style": "</style>",
  "<script": "</script>",
  "$`": "`$",
  "{math}`": "`",
};

/** Environments of LaTeX's text, which Pandoc hands on to it. */
const LATEX_BLOCKS =
  /^(?:table|tabularx?|longtable|figure|itemize|enumerate|theorem|lemma|proposition|proof|subequations)$/;
/** Chunks of bookdown and directives of MyST that hold text, and so are divisions. */
const TEXT_CHUNK =
  /^\{(?:theorem|lemma|corollary|proposition|definition|example|exercise|proof|remark|solution|block2?|note|tip|warning|important|admonition|prf:\w+)\b/;
/** Quarto's label, or the number that a converter found in the margin. */
const AFTER_DISPLAY =
  /[ \t]*\{#([\w:.-]+)[^}\n]*\}|[ \t]*\n{0,2}[ \t]*\(([A-Z]?\.?\d[\d.]{0,5}[a-z]?)\)[ \t]*(?=\n|$)/y;

class Scanner {
  readonly islands: Island[] = [];
  /** The last answer of `find` for each text, so that all searches together are linear. */
  private readonly found = new Map<string, number>();
  /** The fences of the open chunks that hold text. */
  private readonly chunks: string[] = [];

  constructor(private readonly text: string) {}

  private find(wanted: string, from: number): number {
    const { text } = this;
    let at = this.found.get(wanted) ?? -1;
    if (at >= from) return at;
    at = text.indexOf(wanted, from);
    while (at > 0 && wanted[0] === "$" && text[at - 1] === "\\" && text[at - 2] !== "\\")
      at = text.indexOf(wanted, at + 1);
    this.found.set(wanted, at < 0 ? Infinity : at);
    return at < 0 ? Infinity : at;
  }

  private fenced(fence: string, info: string, start: number, inside: number): Island {
    if (info === "" && this.chunks.at(-1) === fence) {
      this.chunks.pop();
      return { kind: "division", attributes: "", start, end: inside };
    }
    const isMath = /^(?:math|\{math\}.*|\{=(?:la)?tex\})$/.test(info);
    if (!isMath && (fence[0] === ":" || TEXT_CHUNK.test(info))) {
      if (fence[0] !== ":") this.chunks.push(fence);
      return { kind: "division", attributes: info, start, end: inside };
    }
    const closer = new RegExp(`^[ \\t>]*${fence}${fence[0]}*[ \\t]*$`, "gm");
    closer.lastIndex = inside;
    const closing = closer.exec(this.text);
    const end = closing ? closer.lastIndex : this.text.length;
    const content = { start: inside, end: closing?.index ?? end };
    const child = /^\{r\b.*\bchild\s*=\s*["']([^"']+)/.exec(info)?.[1];
    if (child) return { kind: "include", path: child, start, end };
    if (!isMath) return { kind: "listing", language: info, content, start, end };
    if (info.startsWith("{=")) return { kind: "latex", content, start, end };
    const options = /^(?:\n:\w+:.*)*/.exec(this.text.slice(content.start, content.end))![0];
    const label = /:label: *(\S+)/.exec(options)?.[1];
    return { kind: "display", content: { ...content, start: inside + options.length }, label, start, end };
  }

  /** A definition runs to the first line end outside its braces. */
  private macros(start: number): Island {
    let [end, depth] = [start, 0];
    for (
      ;
      end < this.text.length && (depth > 0 || this.text[end] !== "\n") && !this.text.startsWith("\n\n", end);
      end++
    ) {
      if (this.text[end] === "{") depth++;
      if (this.text[end] === "}") depth--;
      if (this.text[end] === "\\") end++;
    }
    return { kind: "macros", content: { start, end }, start, end };
  }

  private display(content: Span, start: number, end: number): Island {
    AFTER_DISPLAY.lastIndex = end;
    const [after = "", label, tag] = AFTER_DISPLAY.exec(this.text) ?? [];
    return { kind: "display", content, label, tag, start, end: end + after.length };
  }

  private environment(name: string, opener: string, start: number): Island | undefined {
    const isLatex = LATEX_BLOCKS.test(name);
    if (!isLatex && !ROW_ENVIRONMENTS.has(name) && !/^(?:array|cases|[pbv]?matrix)$/.test(name)) return undefined;
    const end = this.find(opener.replace("begin", "end"), start) + opener.length - 2;
    if (end === Infinity) return undefined;
    return isLatex ? { kind: "latex", content: { start, end }, start, end } : this.display({ start, end }, start, end);
  }

  private delimited(opener: string, start: number): Island | undefined {
    if (opener[0] === "\\" && !CLOSERS[opener]) return undefined;
    const closer = CLOSERS[opener] ?? opener;
    const content = { start: start + opener.length, end: this.find(closer, start + opener.length) };
    const end = content.end + closer.length;
    if (end === Infinity) return undefined;
    if (opener[0] === "<") return { kind: "comment", start, end };
    const written = this.text.slice(content.start, Math.min(content.end, content.start + 5000));
    if (opener === "$$" || opener.endsWith("[")) {
      const runsIntoProse = /\n\s*\n(?:#+ |\p{L}{2,},? \p{L}+,? \p{Ll}{2})/u.test(written);
      // Converters escape the brackets of a citation or a remark, as in \[12\].
      const isEscapedBracket =
        opener !== "$$" && /^(?:[\d\s,–-]+|[\p{L}\d\s,.;&]*\p{L}{4}[\p{L}\d\s,.;&]*)$/u.test(written);
      return runsIntoProse || isEscapedBracket ? undefined : this.display(content, start, end);
    }
    if (this.find("\n\n", content.start) < content.end) return undefined;
    const isPrice =
      opener === "$" &&
      /^\d/.test(written) &&
      (/\d/.test(this.text[end] ?? "") || /^[^\\]* \p{L}{2,} [^\\]*[ (]$/u.test(written));
    if (isPrice) return undefined;
    return { kind: opener[0] === "`" ? "code" : "inline", content, start, end };
  }

  private table(rule: number): Island | undefined {
    const table = drawnTableAt(this.text, rule);
    if (!table || table.rows.length < 2) return undefined;
    while (this.islands.length > 0 && this.islands[this.islands.length - 1].start >= table.start) this.islands.pop();
    const start = Math.max(table.start, this.islands.at(-1)?.end ?? 0);
    return { kind: "table", table, start, end: table.end };
  }

  private islandAt(match: RegExpExecArray): Island | undefined {
    const { rule, included, fence, info, macros, label, citation, environment } = match.groups!;
    const [start, end] = [match.index, match.index + match[0].length];
    if (fence) return this.fenced(fence, info.replace(/:+\s*$/, "").trim(), start + match[0].indexOf(fence), end);
    if (included) return { kind: "include", path: included, start, end };
    if (rule) return this.table(start);
    if (macros) return this.macros(start);
    if (environment) return this.environment(environment, match[0], start);
    if (!label && !citation) return this.delimited(match[0], start);
    const keys = match[0].replace(/^(?:\\@?\w+|\{\w+\})|[[\](){}`@]/g, "").split(/\s*[;,]\s*/);
    return { kind: "reference", to: label ? "label" : "citation", keys, start, end };
  }

  scan(from: number): Island[] {
    const openers = new RegExp(OPENER);
    openers.lastIndex = from;
    for (let match = openers.exec(this.text); match; match = openers.exec(this.text)) {
      const island = this.islandAt(match);
      if (!island) continue;
      this.islands.push(island);
      openers.lastIndex = island.end;
    }
    return this.islands;
  }
}

/** The islands of a text from an offset on, in order. */
export const findIslands = (text: string, from: number): Island[] => new Scanner(text).scan(from);
