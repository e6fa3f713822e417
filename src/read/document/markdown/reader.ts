// Markdown, R Markdown, Quarto, MyST and Marp as a tree.
import type { Heading, Nodes, Paragraph } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmTableFromMarkdown } from "mdast-util-gfm-table";
import { gfmTable } from "micromark-extension-gfm-table";
import type { Span } from "../../../algebra/trees/expr.ts";
import type { Place, Source } from "../../../model/error.ts";
import { LIMITS } from "../../../model/limits.ts";
import { lexText } from "../../latex/stream.ts";
import { MATH, wordsIn } from "../around.ts";
import { TreeBuilder } from "../builder.ts";
import type { Include } from "../format.ts";
import { HostedFormulas } from "../formulas.ts";
import { environmentName, roleOfName } from "../roles.ts";
import { readTexWithin } from "../tex/reader.ts";
import { addDrawnTable } from "../text-tables.ts";
import type { ContainerNode, DocumentTree, TextStyle } from "../tree.ts";
import { HtmlTags } from "./html.ts";
import { findIslands, type Island } from "./islands.ts";
import { plainFormulas } from "./plain.ts";
import { withRaisedAlpha } from "./raised-alpha.ts";

/** An island is hidden from the parser as `MATH` and this, at its own length, so that all offsets stay true. */
const FILLER = "\ue000";
const FRONT_MATTER = /^\s*---[ \t]*\n(?=[\w#-].*:|#)[^]*?\n(?:---|\.\.\.)[ \t]*(?=\n|$)/;
const UNMARKED_HEADING = /^([1-9]\d?(?:\.\d\d?)+)\.? +(\p{Lu}\p{Ll}[^.,:\n]{2,70})(?:\n|$)/u;
/** Converters indent text freely, so indentation makes no code. */
const SYNTAX = {
  extensions: [gfmTable(), { disable: { null: ["codeIndented"] } }],
  mdastExtensions: [gfmTableFromMarkdown()],
};

function masked(text: string, from: number, islands: readonly Island[]): string {
  const blank = (part: string): string => part.replace(/[^\n]/g, " ");
  const plain = (start: number, end?: number): string => text.slice(start, end).replace(/[\ufffc\ue000]/g, " ");
  const parts = [blank(text.slice(0, from))];
  let done = from;
  for (const { kind, start, end } of islands) {
    const endsBlock =
      /^(?:listing|division|table|include)$/.test(kind) || /^[ \t]*\n[-=]{3}/.test(text.slice(end, end + 20));
    const mask = MATH.padEnd(end - start - 1, FILLER) + (endsBlock ? "\n" : FILLER);
    parts.push(plain(done, start), kind === "comment" ? blank(text.slice(start, end)) : mask.slice(0, end - start));
    done = end;
  }
  return parts.join("") + plain(done);
}

/** The formulas of a listing without a language, if it has nothing else and is plainly not a program. */
function listedFormulas(text: string, island: Island): Island[] | undefined {
  if (island.kind !== "listing" || !/^(?:te?xt|plain(?:text)?)?$/.test(island.language)) return undefined;
  const written = text.slice(island.content.start, island.content.end);
  if (!/\P{ASCII}|\/ ?dt\b|\w' ?=/u.test(written)) return undefined;
  const formulas = plainFormulas(text, island.content, []);
  const displays = formulas.filter((formula) => formula.kind === "plain" && formula.isDisplay);
  if (displays.length === 0 || displays.length < written.split("\n").filter((line) => line.trim()).length)
    return undefined;
  const fence = (start: number, end: number): Island => ({ kind: "comment", start, end });
  return [fence(island.start, island.content.start), ...displays, fence(island.content.end, island.end)];
}

function withPlainFormulas(text: string, from: number): Island[] {
  const marked = findIslands(text, from);
  const plain = withRaisedAlpha(plainFormulas(text, { start: from, end: text.length }, marked));
  const all = [...plain, ...marked.flatMap((island) => listedFormulas(text, island) ?? island)].sort(
    (a, b) => a.start - b.start,
  );
  const outermost: Island[] = [];
  for (const island of all) if (island.start >= (outermost.at(-1)?.end ?? 0)) outermost.push(island);
  return outermost;
}

/** Reads texts into one tree, such as the cells of a notebook. */
export class MarkdownReader {
  private readonly html: HtmlTags;
  private readonly divisions: (ContainerNode | undefined)[] = [];
  private source!: Source;
  /** The islands that have not been added yet, the next one last. */
  private islands: Island[] = [];

  constructor(
    private readonly tree: TreeBuilder,
    private readonly include?: Include,
    private readonly formulas = new HostedFormulas(tree),
    /** The files that have been included. None is included twice. */
    private readonly included = new Set<Source>(),
  ) {
    this.html = new HtmlTags(tree);
  }

  private place({ start, end }: Span): Place {
    return { source: this.source, span: { start, end } };
  }

  private placeOf({ position }: Nodes): Place {
    return this.place({ start: position?.start.offset ?? 0, end: position?.end.offset ?? 0 });
  }

  private division(attributes: string, place: Place): void {
    if (attributes === "") return this.tree.close(this.divisions.pop());
    const name = attributes
      .replace(/"[^"]*"/g, "")
      .match(/[a-zA-Z]+/g)
      ?.find(roleOfName);
    const role = name === undefined ? undefined : roleOfName(name);
    const title = name !== undefined && name.length > 3 ? name : role;
    this.divisions.push(role && this.tree.open({ kind: "environment", role, name: environmentName(title!), place }));
  }

  private readWithin(source: Source): void {
    new MarkdownReader(this.tree, this.include, this.formulas, this.included).read(source);
  }

  private includeFile(path: string, place: Place): void {
    const source = this.include?.(path, place);
    const isNew = source !== undefined && !this.included.has(source) && this.included.size < LIMITS.nesting;
    if (!isNew) return this.tree.warn(`${path} was not found or is included again, and is left out`, place);
    this.included.add(this.source).add(source);
    this.readWithin(source);
  }

  private island(island: Island): void {
    const place = this.place(island);
    if (island.kind === "reference") this.tree.reference(island.to, island.keys, place);
    else if (island.kind === "division") this.division(island.attributes, place);
    else if (island.kind === "include") this.includeFile(island.path, place);
    else if (island.kind === "table")
      addDrawnTable(this.tree, this.source, island.table, (cell) => this.readWithin(cell));
    else if (island.kind === "plain") this.plain(island, place);
    if (!("content" in island)) return;
    const content = this.place(island.content);
    const written = this.source.text.slice(island.content.start, island.content.end);
    if (island.kind === "inline") this.formulas.inline(content, place);
    else if (island.kind === "display") this.formulas.display(content, place, island.label, island.tag);
    else if (island.kind === "macros") this.formulas.expand(content);
    else if (island.kind === "latex") readTexWithin(this.tree, content, this.formulas.macros);
    else this.tree.code(written.replace(/^\n|\n$/g, ""), island.kind === "listing", place);
  }

  private plain({ atoms, isDisplay, tag }: Island & { kind: "plain" }, place: Place): void {
    const lexemes = atoms.flatMap((atom, i) => {
      const at = this.place(atom);
      const own = atom.content
        ? this.formulas.expand(this.place(atom.content))
        : lexText(atom.latex).map(({ text }) => ({ ...at, text }));
      return i > 0 && atoms[i - 1].end < atom.start ? [{ ...at, text: " " }, ...own] : own;
    });
    this.tree.math(lexemes, place, isDisplay ? [{ start: 0, number: tag, labels: [] }] : [], true);
  }

  /** Adds text in which each `MATH` stands for the next island. */
  private text(value: string, { span }: Place): void {
    while (this.islands.length > 0 && this.islands.at(-1)!.start < span.start) this.islands.pop();
    let { start } = span;
    value.split(MATH).forEach((part, i) => {
      const island = i > 0 ? this.islands.pop() : undefined;
      if (island) this.island(island);
      start = island?.end ?? start;
      const end = Math.min(span.end, this.islands.at(-1)?.start ?? Infinity);
      this.tree.text(part.replaceAll(FILLER, "").normalize(), this.place({ start, end: Math.max(start, end) }));
    });
  }

  private heading(node: Heading, depth: number): void {
    const place = this.placeOf(node);
    const [first, last] = [node.children[0], node.children.at(-1)];
    const attributes = last?.type === "text" ? /\s*\{[#.-][^{}]*\}\s*$/.exec(last.value)?.[0] : undefined;
    if (last?.type === "text" && attributes) last.value = last.value.slice(0, -attributes.length);
    const numbered = first?.type === "text" ? /^((?:[A-Z]\.)?\d\d?(?:\.\d+)*)\.?\s+/.exec(first.value) : null;
    if (first?.type === "text" && numbered) first.value = first.value.slice(numbered[0].length);
    const isTitle = this.tree.current.kind === "environment" && this.tree.current.children.length === 0;
    if (!isTitle) this.tree.open({ kind: "section", level: node.depth, number: numbered?.[1], place });
    const label = /#([\w:.-]+)/.exec(attributes ?? "")?.[1];
    if (label) this.tree.label(label);
    const isFirst = node.depth === 1 && this.tree.current.offset === 0;
    const heading = this.tree.startParagraph("heading", place);
    this.children(node, depth);
    this.tree.endParagraph();
    if (isFirst) this.tree.title ??= wordsIn(heading).replaceAll(MATH, "").trim();
  }

  /** Reads a paragraph whose first line is a heading that a converter did not mark, and says whether it was one. */
  private opensSection(node: Paragraph): boolean {
    const [first, ...rest] = node.children;
    const words = first?.type === "strong" && first.children.length === 1 ? first.children[0] : first;
    const match =
      words?.type === "text" && this.tree.current.kind !== "item" ? UNMARKED_HEADING.exec(words.value) : null;
    if (words?.type !== "text" || !match) return false;
    const endsLine =
      match[0].endsWith("\n") || rest.length === 0 || (rest[0].type === "text" && rest[0].value[0] === "\n");
    if (!endsLine) return false;
    const place = this.placeOf(node);
    this.tree.open({ kind: "section", level: match[1].split(".").length + 1, number: match[1], place });
    this.tree.startParagraph("heading", place);
    this.text(match[2], place);
    this.tree.endParagraph();
    words.value = words.value.slice(match[0].length);
    this.children(node, 1);
    return true;
  }

  private children(node: Nodes, depth: number): void {
    if ("children" in node && depth < LIMITS.nesting) for (const child of node.children) this.node(child, depth + 1);
  }

  private styled(style: TextStyle, node: Nodes, depth: number): void {
    const outer = this.tree.style;
    this.tree.style = style;
    this.children(node, depth);
    this.tree.style = outer;
  }

  private container(node: Nodes, place: Place): ContainerNode | undefined {
    const { tree } = this;
    if (node.type === "blockquote") return tree.open({ kind: "environment", role: "quote", name: "", place });
    if (node.type === "list") return tree.open({ kind: "list", isOrdered: node.ordered === true, place });
    if (node.type === "listItem") return tree.open({ kind: "item", place });
    if (node.type === "table") return tree.open({ kind: "table", place });
    if (node.type === "tableRow") return tree.open({ kind: "row", place });
    return node.type === "tableCell" ? tree.open({ kind: "cell", columnSpan: 1, rowSpan: 1, place }) : undefined;
  }

  private node(node: Nodes, depth: number): void {
    const place = this.placeOf(node);
    if (node.type === "text" || node.type === "inlineCode" || node.type === "code") this.text(node.value, place);
    else if (node.type === "html") this.html.read(node.value, place, (text, at) => this.text(text, at));
    else if (node.type === "paragraph" && this.opensSection(node)) this.tree.endParagraph();
    else if (node.type === "heading") this.heading(node, depth);
    else if (node.type === "emphasis" || node.type === "strong") this.styled(node.type, node, depth);
    else if (node.type === "break") this.tree.text(" ", place);
    else {
      const container = this.container(node, place);
      this.children(node, depth);
      this.tree.close(container);
      if (node.type === "paragraph") this.tree.endParagraph();
    }
  }

  read(source: Source): void {
    this.source = source;
    const front = FRONT_MATTER.exec(source.text)?.[0] ?? "";
    this.tree.title ??= /^title: *["']?([^|>\n].*?)["']? *$/m.exec(front)?.[1];
    for (const island of findIslands(front, 0)) if (island.kind === "macros") this.island(island);
    const islands = withPlainFormulas(source.text, front.length);
    this.islands = islands.filter(({ kind }) => kind !== "comment").reverse();
    this.node(fromMarkdown(masked(source.text, front.length, islands), SYNTAX), 0);
  }
}

export function readMarkdown(source: Source, include?: Include): DocumentTree {
  const tree = new TreeBuilder(source);
  new MarkdownReader(tree, include).read(source);
  return tree.finish();
}
