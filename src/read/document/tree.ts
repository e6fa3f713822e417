// A document of any format as a typed tree. `around.ts` answers what stands around a formula.
import type { Place } from "../../model/error.ts";
import type { Lexeme } from "../latex/stream.ts";

interface NodeBase {
  /** Where it stands in its file. That of a container is where it opens. */
  readonly place: Place;
  readonly parent: ContainerNode | undefined;
  /** How many characters of text come before it. A formula counts as one, so no two formulas share an offset. */
  readonly offset: number;
}

export type TextStyle = "emphasis" | "strong" | "subscript" | "superscript";

/** Words without markup. Accents are composed, and a run of blanks is one. */
export interface TextNode extends NodeBase {
  readonly kind: "text";
  readonly text: string;
  readonly style?: TextStyle;
}

/** A row of a display. */
export interface DisplayRow {
  /** The index of its first lexeme. */
  readonly start: number;
  /** Its tag, or the number that LaTeX gives it: "12", "2.3a". */
  readonly number?: string;
  readonly labels: readonly string[];
}

/** Mathematics, inline or displayed, with its macros expanded. A display is a part of its sentence and paragraph. */
export interface MathNode extends NodeBase {
  readonly kind: "math";
  readonly lexemes: readonly Lexeme[];
  readonly isDisplay: boolean;
  /** Empty for inline mathematics. */
  readonly rows: readonly DisplayRow[];
  /** Whether it was written as plain text, such as dS/dt = −βSI, so that its start and end are a guess. */
  readonly isPlain: boolean;
}

/** `\eqref{a}`, `\cite{a,b}`, `@eq-a`. `DocumentTree.labels` resolves the keys of labels. */
export interface ReferenceNode extends NodeBase {
  readonly kind: "reference";
  readonly to: "label" | "citation";
  readonly keys: readonly string[];
}

export interface CodeNode extends NodeBase {
  readonly kind: "code";
  readonly text: string;
  readonly isDisplay: boolean;
}

export type InlineNode = TextNode | MathNode | ReferenceNode | CodeNode;

/** Running text. A heading is the first child of its section, or the title of an environment. */
export interface ParagraphNode extends NodeBase {
  readonly kind: "paragraph";
  readonly role: "text" | "heading" | "caption";
  readonly children: readonly InlineNode[];
}

export interface SectionNode extends NodeBase {
  readonly kind: "section";
  /** A part is -1, a chapter 0, a section and Markdown's # 1, and so on. */
  readonly level: number;
  /** "2.1", "A". */
  readonly number?: string;
  readonly children: readonly BlockNode[];
}

/** What an environment is for. A lemma is a "theorem", and a "float" holds a figure or a table with its caption. */
export type EnvironmentRole =
  | "theorem"
  | "proof"
  | "definition"
  | "remark"
  | "example"
  | "exercise"
  | "solution"
  | "abstract"
  | "frame"
  | "float"
  | "quote"
  | "footnote"
  | "other";

export interface EnvironmentNode extends NodeBase {
  readonly kind: "environment";
  readonly role: EnvironmentRole;
  /** What a reader sees it called: "Lemma", "Proof". Empty where it has no such name. */
  readonly name: string;
  readonly number?: string;
  readonly children: readonly BlockNode[];
}

export interface ListNode extends NodeBase {
  readonly kind: "list";
  readonly isOrdered: boolean;
  readonly children: readonly ItemNode[];
}

export interface ItemNode extends NodeBase {
  readonly kind: "item";
  readonly children: readonly BlockNode[];
}

export interface TableNode extends NodeBase {
  readonly kind: "table";
  readonly children: readonly RowNode[];
}

export interface RowNode extends NodeBase {
  readonly kind: "row";
  readonly children: readonly CellNode[];
}

/** As in HTML, a place that a merged cell covers has no cell of its own. */
export interface CellNode extends NodeBase {
  readonly kind: "cell";
  /** Its first column, from 0. */
  readonly column: number;
  readonly columnSpan: number;
  readonly rowSpan: number;
  readonly children: readonly BlockNode[];
}

export type BlockNode = ParagraphNode | SectionNode | EnvironmentNode | ListNode | TableNode;

export interface RootNode extends NodeBase {
  readonly kind: "root";
  readonly children: readonly BlockNode[];
}

export type ContainerNode = RootNode | BlockNode | ItemNode | RowNode | CellNode;
export type DocumentNode = ContainerNode | InlineNode;

export interface DocumentTree {
  readonly title?: string;
  readonly root: RootNode;
  /** All mathematics, in reading order. */
  readonly formulas: readonly MathNode[];
  readonly tables: readonly TableNode[];
  /** What each label names, and the number that a reference to it prints. That of `subequations` names its first display. */
  readonly labels: ReadonlyMap<string, { readonly node: DocumentNode; readonly number?: string }>;
  /** What was left out or mended, each a whole message with its file and line. */
  readonly warnings: readonly string[];
}
