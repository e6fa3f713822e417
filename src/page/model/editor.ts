import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { actionButton, byId, htmlElement } from "../dom.ts";
import type { InputProblem } from "../worker/messages.ts";

/** A word that opens a line, unless the line gives it a value or an equation. */
const KEYWORD =
  /^(?:title|note|format|fit|start|history|infected|new infections?|disease-free|assume|m(?:in|ax)imi[sz]e|check|let|plot|scenario|at|every|when|control|observe|index)\b(?!\s*(?:[=']|:=|->))/;

/** Only colours: what the text means is for the library to say. */
const language = StreamLanguage.define({
  startState: () => ({ isProse: false }),
  token(stream, state) {
    if (stream.sol()) state.isProse = false;
    if (state.isProse && stream.match(/^.+/)) return "string";
    if (stream.sol() && stream.match(KEYWORD)) {
      state.isProse = ["title", "note"].includes(stream.current());
      return "keyword";
    }
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^(?:"[^"]*"|\$[^$]*\$)/)) return "string";
    if (stream.match(/^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i)) return "number";
    if (stream.match(/^(?:d\w+\/dt|[\p{L}_][\p{L}\d_]*(?:\[[^\]]*\])?')/u)) return "heading";
    if (!stream.match(/^[\p{L}_][\p{L}\d_]*/u)) stream.next();
    return null;
  },
  languageData: { commentTokens: { line: "#" } },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "#14508c", fontWeight: "bold" },
  { tag: tags.heading, fontWeight: "bold" },
  { tag: tags.comment, color: "#666", fontStyle: "italic" },
  { tag: tags.string, color: "#854700" },
  { tag: tags.number, color: "#006666" },
]);

export interface EditorMark extends InputProblem {
  readonly severity: "error" | "warning";
}

const SIGNS = { error: "✗ Error", warning: "! Warning" };

/** The text of the model, with each problem underlined at its place and listed below. */
export class ModelEditor {
  private readonly view: EditorView;
  private isReplacing = false;

  constructor(onEdit: () => void) {
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      language,
      syntaxHighlighting(colours),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The model file" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && !this.isReplacing && onEdit()),
    ];
    this.view = new EditorView({ extensions, parent: byId("editor") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  replace(text: string): void {
    this.isReplacing = true;
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
    this.isReplacing = false;
  }

  append(lines: string): void {
    const { length } = this.view.state.doc;
    this.view.dispatch({ changes: { from: length, insert: `\n${lines}\n` } });
    this.goTo(length + 1);
  }

  mark(marks: readonly EditorMark[]): void {
    const diagnostics = marks.flatMap((mark): Diagnostic[] =>
      mark.line === undefined ? [] : [{ ...this.rangeOf(mark), severity: mark.severity, message: mark.text }],
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    byId("problems").replaceChildren(...marks.map((mark) => this.listed(mark)));
  }

  /** The word or the sign that starts at a problem's place. */
  private rangeOf({ line = 1, column = 1 }: InputProblem): { from: number; to: number } {
    const { doc } = this.view.state;
    const { from: start, to: end } = doc.line(Math.min(line, doc.lines));
    const from = Math.min(start + column - 1, end);
    return { from, to: from + /^(?:[\p{L}\d_.]+|.?)/u.exec(doc.sliceString(from, end))![0].length };
  }

  private goTo(anchor: number): void {
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }

  private listed(mark: EditorMark): HTMLElement {
    const { severity, line, text } = mark;
    const place =
      line === undefined ? [] : [" in ", actionButton(`line ${line}`, () => this.goTo(this.rangeOf(mark).from))];
    return htmlElement(
      "li",
      { className: severity },
      htmlElement("strong", {}, SIGNS[severity]),
      ...place,
      `: ${text}`,
    );
  }
}
