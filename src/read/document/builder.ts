// Builds the tree from what a reader meets, in reading order. Markup that is never closed, or never opened, does no harm.
import { InputError, type Place, type Source } from "../../model/error.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Lexeme } from "../latex/stream.ts";
import { MATH, wordsIn } from "./around.ts";
import type {
  CellNode,
  ContainerNode,
  DisplayRow,
  DocumentNode,
  DocumentTree,
  InlineNode,
  MathNode,
  ParagraphNode,
  RootNode,
  TableNode,
  TextStyle,
} from "./tree.ts";

/** What a reader says of a node. The builder adds the rest. */
type Stated<Node> = Node extends DocumentNode ? Omit<Node, "parent" | "offset" | "children" | "column"> : never;
type Writable<Node> = { -readonly [Key in keyof Node]: Node[Key] };

const childrenOf = (node: ContainerNode): DocumentNode[] => node.children as unknown as DocumentNode[];
const isBlank = (node: DocumentNode): boolean => node.kind === "text" && node.text.trim() === "";
const MOST_WARNINGS = 50;

export const wholeFile = (source: Source): Place => ({ source, span: { start: 0, end: source.text.length } });

export class TreeBuilder {
  title: string | undefined;
  style: TextStyle | undefined;
  private readonly root: RootNode;
  /** The open containers, outermost first. A paragraph is among them only while a footnote interrupts it. */
  private readonly stack: ContainerNode[];
  private paragraph: ParagraphNode | undefined;
  private isParagraphEnded = false;
  private offset = 0;
  private readonly formulas: MathNode[] = [];
  private readonly tables: TableNode[] = [];
  private readonly labels = new Map<string, { node: DocumentNode; number?: string }>();
  private readonly warnings = new Set<string>();

  constructor(source: Source) {
    this.root = { kind: "root", place: wholeFile(source), parent: undefined, offset: 0, children: [] };
    this.stack = [this.root];
  }

  /** The innermost open container. */
  get current(): ContainerNode {
    return this.stack[this.stack.length - 1];
  }

  /** The innermost open container of a kind. */
  innermost<Kind extends ContainerNode["kind"]>(kind: Kind): Extract<ContainerNode, { kind: Kind }> | undefined {
    return this.stack.findLast((node): node is Extract<ContainerNode, { kind: Kind }> => node.kind === kind);
  }

  warn(reason: string, place: Place): void {
    if (this.warnings.size < MOST_WARNINGS) this.warnings.add(new InputError(reason, { place }).message.split("\n")[0]);
  }

  /** Forgets all that was read so far, as a preamble prints nothing. */
  restart(): void {
    for (const list of [childrenOf(this.root), this.formulas, this.tables]) list.length = 0;
    this.stack.length = 1;
    this.paragraph = undefined;
  }

  private attach<Node extends DocumentNode>(stated: object, parent: ContainerNode): Node {
    const node = { ...stated, parent, offset: this.offset } as Node;
    childrenOf(parent).push(node);
    return node;
  }

  /** Opens the item, row or cell that the markup left out, so that the current container can hold a block. */
  private makeRoom(place: Place): void {
    if (this.current.kind === "list") this.open({ kind: "item", place });
    if (this.current.kind === "table") this.open({ kind: "row", place });
    if (this.current.kind === "row") this.open({ kind: "cell", place, columnSpan: 1, rowSpan: 1 });
  }

  /** Opens a container. An item, row or cell ends the last one, and a section all that it cannot be a part of. */
  open(stated: Stated<Exclude<ContainerNode, RootNode | ParagraphNode>>): ContainerNode | undefined {
    this.paragraph = undefined;
    if (stated.kind === "section") {
      const outer = this.stack.findLastIndex((node) => node.kind === "section" && node.level < stated.level);
      this.stack.length = Math.max(outer, 0) + 1;
    } else if (stated.kind === "item" || stated.kind === "row" || stated.kind === "cell") {
      const holder = this.innermost(stated.kind === "item" ? "list" : "table");
      if (!holder) return undefined;
      const at = this.stack.lastIndexOf(holder);
      this.stack.length = Math.min(this.stack.length, at + (stated.kind === "cell" ? 2 : 1));
      if (stated.kind === "cell" && this.current === holder) this.open({ kind: "row", place: stated.place });
    } else if (this.stack.length > LIMITS.nesting) return undefined;
    else this.makeRoom(stated.place);
    const node = this.attach<ContainerNode>({ ...stated, children: [] }, this.current);
    if (node.kind === "table") this.tables.push(node);
    this.stack.push(node);
    return node;
  }

  /** Closes a container with all that is open within it. */
  close(node: ContainerNode | undefined): void {
    const at = node ? this.stack.lastIndexOf(node) : -1;
    if (at <= 0) return;
    this.stack.length = at;
    this.paragraph = undefined;
  }

  /** Opens a footnote. The function that is returned closes it, and the paragraph goes on. */
  footnote(place: Place): () => void {
    const { paragraph } = this;
    const note = this.open({ kind: "environment", role: "footnote", name: "", place });
    return () => {
      this.close(note);
      this.paragraph = paragraph;
      this.isParagraphEnded = false;
    };
  }

  /** Starts a paragraph that nothing before it is a part of. */
  startParagraph(role: ParagraphNode["role"], place: Place): ParagraphNode {
    this.makeRoom(place);
    this.paragraph = this.attach<ParagraphNode>({ kind: "paragraph", role, place, children: [] }, this.current);
    this.isParagraphEnded = false;
    return this.paragraph;
  }

  /** An empty line. Authors put them around displays, so a sentence may still run on. */
  endParagraph(): void {
    if (this.paragraph?.role === "text") this.isParagraphEnded = true;
    else this.paragraph = undefined;
  }

  private runsOn(next: Stated<InlineNode>): boolean {
    const last = this.paragraph?.children.findLast((node) => !isBlank(node));
    if (next.kind === "math" && next.isDisplay) return last?.kind !== "code";
    return last?.kind === "math" && last.isDisplay && next.kind === "text" && /^[\p{Ll},.;]/u.test(next.text);
  }

  private inline<Node extends InlineNode>(stated: Stated<InlineNode>): Node {
    if (this.isParagraphEnded && !this.runsOn(stated)) this.paragraph = undefined;
    this.isParagraphEnded = false;
    const node = this.attach<Node>(stated, this.paragraph ?? this.startParagraph("text", stated.place));
    this.offset += wordsIn(node).length;
    return node;
  }

  private endsInBlank = false;

  text(written: string, place: Place): void {
    const last = this.isParagraphEnded ? undefined : this.paragraph?.children.at(-1);
    let text = written.replaceAll(MATH, " ").replace(/[ \t\r\n]+/g, " ");
    if (!last || (last.kind === "text" && this.endsInBlank)) text = text.trimStart();
    if (text === "") return;
    this.endsInBlank = text.endsWith(" ");
    const isAdjacent = last?.kind === "text" && last.offset + last.text.length === this.offset;
    if (!isAdjacent || last.style !== this.style) {
      this.inline({ kind: "text", text, place, style: this.style });
      return;
    }
    const grown: Writable<typeof last> = last;
    const { source, span } = last.place;
    grown.text += text;
    if (source === place.source) grown.place = { source, span: { ...span, end: Math.max(span.end, place.span.end) } };
    this.offset += text.length;
  }

  /** Adds mathematics, which is a display if it has rows. */
  math(
    lexemes: readonly Lexeme[],
    place: Place,
    rows: readonly DisplayRow[] = [],
    isPlain = false,
  ): MathNode | undefined {
    if (lexemes.every(({ text }) => text === " " || text === "\\par")) return undefined;
    const node = this.inline<MathNode>({ kind: "math", lexemes, place, rows, isDisplay: rows.length > 0, isPlain });
    this.formulas.push(node);
    for (const { labels, number } of rows) labels.forEach((label) => this.label(label, node, number));
    return node;
  }

  reference(to: "label" | "citation", keys: readonly string[], place: Place): void {
    this.inline({ kind: "reference", to, keys, place });
  }

  code(text: string, isDisplay: boolean, place: Place): void {
    if (text.trim() === "") return;
    if (isDisplay) this.paragraph = undefined;
    this.inline({ kind: "code", text, isDisplay, place });
    if (isDisplay) this.paragraph = undefined;
  }

  /** Gives a label to a node, by default the innermost one that has a number. */
  label(key: string, node?: DocumentNode, number?: string): void {
    const numbered = this.stack.findLast((open) => "number" in open && open.number !== undefined);
    const inherited = numbered && "number" in numbered ? numbered.number : undefined;
    this.labels.set(key, node ? { node, number } : { node: numbered ?? this.current, number: inherited });
  }

  finish(): DocumentTree {
    this.tables.forEach(placeCells);
    const { root, formulas, tables, labels } = this;
    return { title: this.title || undefined, root, formulas, tables, labels, warnings: [...this.warnings] };
  }
}

/** Gives each cell its column. LaTeX has an empty cell under a merged one, which is dropped. Empty rows go too. */
function placeCells(table: TableNode): void {
  /** For each column, the first row that no cell above covers. */
  const freeFrom: number[] = [];
  const width = Math.max(0, ...table.children.slice(0, 50).map(spanOfRow));
  table.children.forEach((row, r) => {
    const hasFillers = spanOfRow(row) >= width;
    let column = 0;
    (row as Writable<typeof row>).children = row.children.filter((cell: Writable<CellNode>) => {
      const isFiller = hasFillers && freeFrom[column] > r && cell.children.length === 0;
      while (!hasFillers && freeFrom[column] > r) column++;
      cell.column = column;
      column += cell.columnSpan;
      for (let c = cell.column; c < column && !isFiller; c++) freeFrom[c] = r + cell.rowSpan;
      return !isFiller;
    });
  });
  const rows = childrenOf(table);
  while (rows.length > 0 && wordsIn(rows[rows.length - 1]).trim() === "") rows.pop();
}

function spanOfRow(row: TableNode["children"][number]): number {
  return row.children.reduce((sum, cell) => sum + cell.columnSpan, 0);
}
