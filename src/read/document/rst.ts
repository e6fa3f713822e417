// reStructuredText, with the mathematics of Sphinx, as a tree.
import type { Span } from "../../algebra/trees/expr.ts";
import type { Place, Source } from "../../model/error.ts";
import { LIMITS } from "../../model/limits.ts";
import { wordsIn } from "./around.ts";
import { TreeBuilder } from "./builder.ts";
import type { Include } from "./format.ts";
import { HostedFormulas } from "./formulas.ts";
import { environmentName, roleOfName } from "./roles.ts";
import { addDrawnTable, drawnTableAt } from "./text-tables.ts";
import type { DocumentTree } from "./tree.ts";

/** A line without its indentation. */
interface Line extends Span {
  readonly source: Source;
  readonly indent: number;
  readonly text: string;
}

const ADORNMENT = /^([-=~^"'`#*+_:.])\1{2,}$/;
const BULLET = /^(?:[-*+•]|(?:\d+|#)[.)])(?: +|$)/;
const OPTION = /^:([\w-]+):(?: +(.*))?$/;
const INLINE =
  /``(?<code>[^`]+)``|(?::(?<role>[\w:]+):)?`(?<content>[^`]+)`(?::(?<suffix>\w+):|(?<link>__?))?|(?<!\w)(?<stars>\*\*?)(?<styled>[^\s*][^*`]*)\*\*?|\[(?<cited>[\w#.-]+)\]_|\$(?<dollars>[^\s$][^$]*)\$(?!\d)/dg;
const UNREAD =
  /^(?:image|toctree|index|raw|role|contents|meta|highlight|bibliography|auto\w+|literalinclude|replace|todo)$/;
const CODE =
  /^(?:code(?:-block)?|sourcecode|ipython|plot|doctest|test\w+|jupyter-execute|parsed-literal|graphviz|tikz)$/;

function linesOf(source: Source): Line[] {
  return Array.from(source.text.matchAll(/^([ \t]*)(.*)$/gm), ({ 1: blank, 2: rest, index }) => {
    const [start, text] = [index + blank.length, rest.trimEnd()];
    return { source, text, start, end: start + text.length, indent: blank.replaceAll("\t", "        ").length };
  });
}

const placeOf = (lines: readonly Line[]): Place => ({
  source: lines[0].source,
  span: { start: lines[0].start, end: lines[lines.length - 1].end },
});

const without = (line: Line, count: number): Line => ({
  ...line,
  start: line.start + count,
  indent: line.indent + count,
  text: line.text.slice(count),
});

/** The index after the lines from `from` on of which `belongs` holds. */
function endOfRun(lines: readonly Line[], from: number, belongs: (line: Line) => boolean): number {
  let end = from;
  while (end < lines.length && belongs(lines[end])) end++;
  return end;
}

const endOfIndented = (lines: readonly Line[], at: number): number =>
  endOfRun(lines, at + 1, ({ text, indent }) => text === "" || indent > lines[at].indent);

class RstReader {
  private readonly formulas: HostedFormulas;
  /** The styles of heading, in the order of their first use. */
  private readonly adornments: string[] = [];
  private readonly included = new Set<string>();
  private defaultRole = "";
  private depth = 0;

  constructor(
    private readonly tree: TreeBuilder,
    private readonly include: Include | undefined,
  ) {
    this.formulas = new HostedFormulas(tree);
  }

  private inline({ source, span }: Place): void {
    const place = (start: number, end: number): Place => ({
      source,
      span: { start: span.start + start, end: span.start + end },
    });
    const text = source.text.slice(span.start, span.end);
    const words = (from: number, to: number): void =>
      this.tree.text(text.slice(from, to).replace(/\\ ?|:(?=:$)/g, ""), place(from, to));
    let done = 0;
    for (const match of text.matchAll(INLINE)) {
      words(done, match.index);
      done = match.index + match[0].length;
      const { code, content, suffix, link, stars, styled, cited, dollars } = match.groups!;
      const role = match.groups!.role ?? suffix ?? (link ? "" : this.defaultRole);
      const whole = place(match.index, done);
      if (code) this.tree.code(code, false, whole);
      else if (cited) this.tree.reference("citation", [cited], whole);
      else if (styled) {
        this.tree.style = stars === "*" ? "emphasis" : "strong";
        this.tree.text(styled, whole);
        this.tree.style = undefined;
      } else if (dollars || role === "math")
        this.formulas.inline(place(...match.indices!.groups![dollars ? "dollars" : "content"]!), whole);
      else if (/^(?:eq|ref|numref|math:numref)$/.test(role)) this.tree.reference("label", [content], whole);
      else this.tree.text(content.replace(/\s*<[^<>]*>$/, ""), whole);
    }
    words(done, text.length);
    this.tree.endParagraph();
  }

  private heading(title: Line, style: string): void {
    if (!this.adornments.includes(style)) this.adornments.push(style);
    const place = placeOf([title]);
    this.tree.open({ kind: "section", level: this.adornments.indexOf(style) + 1, place });
    const heading = this.tree.startParagraph("heading", place);
    this.inline(place);
    this.tree.title ??= wordsIn(heading);
  }

  /** Empty lines part the equations of one directive. Options may stand anywhere among them. */
  private math(body: readonly Line[]): void {
    const options = body.flatMap(({ text }) => [OPTION.exec(text) ?? []]);
    let label = options.find(([, name]) => name === "label" || name === "name")?.[2];
    const isWhole =
      options.some(([, name]) => name === "nowrap") || body.some(({ text }) => text.startsWith("\\begin"));
    const isMath = ({ text }: Line): boolean => !OPTION.test(text) && (isWhole || text !== "");
    for (let at = 0; at < body.length; at++) {
      const lines = body.slice(at, endOfRun(body, at, isMath));
      at += lines.length;
      const written = lines.filter(({ text }) => text !== "");
      if (written.length === 0) continue;
      this.formulas.display(placeOf(written), placeOf(written), label);
      label = undefined;
    }
    this.tree.endParagraph();
  }

  /** The items of a list, each as its lines, and the index after them. */
  private items(lines: readonly Line[], from: number): { items: Line[][]; end: number } {
    const items: Line[][] = [];
    let end = from;
    while (end < lines.length && lines[end].indent === lines[from].indent && BULLET.test(lines[end].text)) {
      const next = endOfIndented(lines, end);
      items.push([without(lines[end], BULLET.exec(lines[end].text)![0].length), ...lines.slice(end + 1, next)]);
      end = next;
    }
    return { items, end };
  }

  private table(name: string, content: readonly Line[], place: Place): void {
    const { tree } = this;
    const first = content.findIndex(({ text }) => text !== "");
    if (name === "table" || first < 0) return this.blocks(content);
    const commaCells = (line: Line): Line[][] =>
      Array.from(line.text.matchAll(/(?<=^|,)\s*(?:"([^"]*)"|([^,]*))/dg), ({ indices }) => {
        const [start, end] = (indices![1] ?? indices![2])!;
        return [{ ...without(line, start), text: line.text.slice(start, end), end: line.start + end }];
      });
    const rows =
      name === "csv-table"
        ? content.filter(({ text }) => text !== "").map(commaCells)
        : this.items(content, first).items.map(
            (row) =>
              this.items(
                row,
                Math.max(
                  0,
                  row.findIndex(({ text }) => text !== ""),
                ),
              ).items,
          );
    const table = tree.open({ kind: "table", place });
    for (const row of table ? rows : []) {
      tree.open({ kind: "row", place });
      for (const cell of row) {
        tree.open({ kind: "cell", columnSpan: 1, rowSpan: 1, place: placeOf(cell) });
        this.blocks(cell);
      }
    }
    tree.close(table);
  }

  private directive(name: string, argument: Line, body: readonly Line[]): void {
    const { tree } = this;
    const place = placeOf([argument]);
    const content = body.slice(endOfRun(body, 0, ({ text }) => OPTION.test(text)));
    if (name === "math") this.math([argument, ...body]);
    else if (name === "default-role") this.defaultRole = argument.text;
    else if (name === "include") {
      const source = this.included.has(argument.text) ? undefined : this.include?.(argument.text, place);
      this.included.add(argument.text);
      if (source) this.blocks(linesOf(source));
      else tree.warn(`${argument.text} was not found or is included again, and is left out`, place);
    } else if (CODE.test(name)) this.code(content);
    else if (!UNREAD.test(name)) {
      const isFloat = /^(?:figure|(?:list-|csv-)?table)$/.test(name);
      const role = isFloat ? "float" : (roleOfName(name) ?? "other");
      const node = tree.open({ kind: "environment", role, name: environmentName(name.replace(/.*-/, "")), place });
      if (name !== "figure") this.inline(tree.startParagraph(isFloat ? "caption" : "text", place).place);
      const header = body.find(({ text }) => text.startsWith(":header:"));
      if (name.endsWith("table")) this.table(name, header ? [without(header, 8), ...content] : content, place);
      else this.blocks(content);
      tree.close(node);
    }
  }

  private code(lines: readonly Line[]): void {
    const written = lines.filter(({ text }) => text !== "");
    const indented = lines.map(
      ({ text, indent }) => " ".repeat(Math.max(0, indent - (written[0]?.indent ?? 0))) + text,
    );
    if (written.length > 0) this.tree.code(indented.join("\n").trim(), true, placeOf(written));
  }

  /** Reads the block that starts at a line, and gives the index after it. */
  private block(lines: readonly Line[], at: number): number {
    const [line, second, third] = lines.slice(at, at + 3);
    const { source, text } = line;
    const table = /^[+=]/.test(text)
      ? drawnTableAt(source.text, source.text.lastIndexOf("\n", line.start) + 1)
      : undefined;
    if (table) {
      addDrawnTable(this.tree, source, table, (cell) => this.blocks(linesOf(cell)));
      return endOfRun(lines, at + 1, ({ start }) => start < table.end);
    }
    if (ADORNMENT.test(text)) {
      const isOverline = second?.text && third?.text === text;
      if (isOverline) this.heading(second, `over ${text[0]}`);
      return isOverline ? at + 3 : at + 1;
    }
    if (second && ADORNMENT.test(second.text)) {
      this.heading(line, second.text[0]);
      return at + 2;
    }
    if (/^\.\.(?: |$)/.test(text)) {
      const end = endOfIndented(lines, at);
      const directive = /^\.\. +(?:\w+:)?([\w-]+) ?:: */.exec(text);
      if (directive) this.directive(directive[1], without(line, directive[0].length), lines.slice(at + 1, end));
      return end;
    }
    if (BULLET.test(text)) {
      const { items, end } = this.items(lines, at);
      const list = this.tree.open({ kind: "list", isOrdered: /^[\d#]/.test(text), place: placeOf([line]) });
      for (const item of items) {
        this.tree.open({ kind: "item", place: placeOf(item) });
        this.blocks(item);
      }
      this.tree.close(list);
      return end;
    }
    const end = endOfRun(lines, at + 1, (next) => next.text !== "" && !next.text.startsWith(".. "));
    this.inline(placeOf(lines.slice(at, end)));
    if (!lines[end - 1].text.endsWith("::")) return end;
    const literalEnd = endOfIndented(lines, end - 1);
    this.code(lines.slice(end, literalEnd));
    return literalEnd;
  }

  blocks(lines: readonly Line[]): void {
    this.depth++;
    for (let at = 0; at < lines.length && this.depth < LIMITS.nesting;)
      at = lines[at].text === "" ? at + 1 : this.block(lines, at);
    this.depth--;
  }
}

export function readRst(source: Source, include?: Include): DocumentTree {
  const tree = new TreeBuilder(source);
  new RstReader(tree, include).blocks(linesOf(source));
  return tree.finish();
}
