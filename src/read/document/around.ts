// What stands around a formula: its sentence, paragraph, sections, environments and table cell.
import type { Place } from "../../model/error.ts";
import type {
  CellNode,
  ContainerNode,
  DisplayRow,
  DocumentNode,
  EnvironmentNode,
  InlineNode,
  MathNode,
  ParagraphNode,
  SectionNode,
  TableNode,
} from "./tree.ts";

/** The character that stands for each formula where nodes are given as words. */
export const MATH = "\ufffc";

type OfKind<Kind> = Extract<ContainerNode, { kind: Kind }>;

/** The containers of a kind that hold a node, the innermost first. */
export function enclosing<Kind extends ContainerNode["kind"]>(node: DocumentNode, kind: Kind): OfKind<Kind>[] {
  const found: OfKind<Kind>[] = [];
  for (let parent = node.parent; parent; parent = parent.parent) {
    if (parent.kind === kind) found.push(parent as OfKind<Kind>);
  }
  return found;
}

export const paragraphOf = (node: InlineNode): ParagraphNode => node.parent as ParagraphNode;
export const sectionsOf = (node: DocumentNode): SectionNode[] => enclosing(node, "section");
export const environmentsOf = (node: DocumentNode): EnvironmentNode[] => enclosing(node, "environment");
export const cellOf = (node: DocumentNode): CellNode | undefined => enclosing(node, "cell")[0];

/** The heading of a section, or the title of an environment or frame. */
export function headingOf({ children }: SectionNode | EnvironmentNode): ParagraphNode | undefined {
  return children.find((child): child is ParagraphNode => child.kind === "paragraph" && child.role === "heading");
}

/** The caption of the float that holds a table. */
export function tableCaption(table: TableNode): ParagraphNode | undefined {
  const float = environmentsOf(table).find(({ role }) => role === "float");
  return float?.children.find(
    (child): child is ParagraphNode => child.kind === "paragraph" && child.role === "caption",
  );
}

/** The text, formulas, references and code within a node, in order. */
export function inlinesOf(node: DocumentNode): InlineNode[] {
  return "children" in node ? node.children.flatMap(inlinesOf) : [node];
}

export const formulasIn = (node: DocumentNode): MathNode[] => inlinesOf(node).filter((x) => x.kind === "math");

/** A node as words. A formula is `MATH`, a reference its label in round brackets, a citation "[cited]", and code nothing. */
export function wordsIn(node: DocumentNode | undefined): string {
  if (!node || node.kind === "code") return "";
  if (node.kind === "text") return node.text;
  if (node.kind === "math") return MATH;
  if (node.kind === "reference") return node.to === "citation" ? "[cited]" : `(${node.keys.join(", ")})`;
  return node.children.map(wordsIn).join(node.kind === "paragraph" ? "" : "\n");
}

/** The number of items at the start of a sorted list of which `isBefore` holds. */
function countBefore<T>(items: readonly T[], isBefore: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Sentence {
  readonly paragraph: ParagraphNode;
  /** All of it, as `wordsIn` gives it. */
  readonly words: string;
  /** One for each `MATH` in the words. */
  readonly formulas: readonly MathNode[];
}

/** A stop before a capital, unless it ends an abbreviation such as "Eq." or "et al.". */
const STOP =
  /(?<!\b(?:[Ee]qs?|[Ee]qn|[Ff]igs?|[Ss]ec|[Rr]efs?|al|cf|vs|resp|e\.g|i\.e|\p{Lu}))[.?!]["”')]*\s+(?=[\p{Lu}¿¡\ufffc])/gu;
const CAPITALISED = /^\s*[¿¡]?\p{Lu}[\p{Ll} ]/u;

/** Where the sentences of a paragraph's words end. A display ends one if a capital follows it. */
function sentenceEnds(words: string, formulas: readonly MathNode[]): number[] {
  const ends = Array.from(words.matchAll(STOP), (match) => match.index + match[0].length);
  let at = -1;
  for (const formula of formulas) {
    at = words.indexOf(MATH, at + 1);
    if (formula.isDisplay && CAPITALISED.test(words.slice(at + 1, at + 6))) ends.push(at + 1);
  }
  return [...ends, words.length].sort((a, b) => a - b);
}

const sentences = new WeakMap<ParagraphNode, Sentence[]>();
const standings = new WeakMap<MathNode, { sentence: Sentence; at: number }>();

export function sentencesOf(paragraph: ParagraphNode): readonly Sentence[] {
  const known = sentences.get(paragraph);
  if (known) return known;
  const [all, formulas] = [wordsIn(paragraph), formulasIn(paragraph)];
  const found: Sentence[] = [];
  let [start, count] = [0, 0];
  for (const end of sentenceEnds(all, formulas)) {
    const words = all.slice(start, end);
    const marks = Array.from(words.matchAll(/\ufffc/g), (match) => match.index);
    const sentence = { paragraph, words, formulas: formulas.slice(count, count + marks.length) };
    sentence.formulas.forEach((formula, i) => standings.set(formula, { sentence, at: marks[i] }));
    if (words.trim() !== "") found.push(sentence);
    start = end;
    count += marks.length;
  }
  sentences.set(paragraph, found);
  return found;
}

function standingOf(formula: MathNode): { sentence: Sentence; at: number } {
  sentencesOf(paragraphOf(formula));
  return standings.get(formula)!;
}

export const sentenceOf = (formula: MathNode): Sentence => standingOf(formula).sentence;

/** The words of a formula's sentence before it. */
export function wordsBefore(formula: MathNode): string {
  const { sentence, at } = standingOf(formula);
  return sentence.words.slice(0, at);
}

/** The words of a formula's sentence after it. */
export function wordsAfter(formula: MathNode): string {
  const { sentence, at } = standingOf(formula);
  return sentence.words.slice(at + 1);
}

/** The words of a node from one offset up to another. Paragraphs are parted by a line break. */
export function wordsWithin(node: DocumentNode, from: number, to: number): string {
  if (!("children" in node)) return wordsIn(node).slice(Math.max(0, from - node.offset), Math.max(0, to - node.offset));
  const children: readonly DocumentNode[] = node.children;
  // A footnote stands after its paragraph, which may go on past it.
  const first = Math.max(0, countBefore(children, ({ offset }) => offset <= from) - 2);
  const end = countBefore(children, ({ offset }) => offset < to);
  const parts = children.slice(first, end).map((child) => wordsWithin(child, from, to));
  return parts.filter((part) => part !== "").join(node.kind === "paragraph" ? "" : "\n");
}

const rootOf = (node: DocumentNode): DocumentNode => (node.parent ? rootOf(node.parent) : node);

/** Up to `length` characters before a formula, over sentences and paragraphs but within its section. */
export function textBefore(formula: MathNode, length: number): string {
  return wordsWithin(sectionsOf(formula)[0] ?? rootOf(formula), formula.offset - length, formula.offset);
}

/** Up to `length` characters after a formula, over sentences and paragraphs but within its section. */
export function textAfter(formula: MathNode, length: number): string {
  return wordsWithin(sectionsOf(formula)[0] ?? rootOf(formula), formula.offset + 1, formula.offset + 1 + length);
}

/** All words between two formulas. Their number is about `second.offset - first.offset`. */
export function wordsBetween(first: MathNode, second: MathNode): string {
  return wordsWithin(rootOf(first), first.offset + 1, second.offset);
}

/** The row of a display in which a place starts. */
export function rowAt({ rows, lexemes }: MathNode, { source, span }: Place): DisplayRow | undefined {
  const startsBefore = ({ start }: DisplayRow): boolean =>
    lexemes[start]?.source === source && lexemes[start].span.start <= span.start;
  return rows.findLast(startsBefore) ?? rows[0];
}

/** The printed number of the equation in which a place starts. An equation of several rows bears it on a later one. */
export function equationNumber(formula: MathNode, place: Place): string | undefined {
  const row = rowAt(formula, place);
  return row && formula.rows.find(({ start, number }) => start >= row.start && number !== undefined)?.number;
}
