// Mathematics in the formats that are not TeX, but hand their formulas to it.
import type { Place } from "../../model/error.ts";
import { lex, lexText, TexStream, type Lexeme } from "../latex/stream.ts";
import type { TreeBuilder } from "./builder.ts";
import { documentMacros, plainNotation } from "./notation.ts";
import { displayRows } from "./rows.ts";

/** What the host format leaves in a formula, and the LaTeX that it stands for. */
const HOSTED =
  /\(\\#(?<label>[\w:.-]+)\)|(?<code>`\{?(?:r|python)\}? [^`\n]*`)|&(?<entity>amp|lt|gt|nbsp);|\\(?<escaped>[_*])|(?<quoted>\n[ \t]*>[ >]*)|<br ?\/?>/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", nbsp: " " };

function replacement({ groups = {}, 0: written }: RegExpMatchArray, isQuoted: boolean): string {
  if (groups.label) return `\\label{${groups.label}}`;
  // The value of inline code is not known, so the formula must stay unreadable.
  if (groups.code) return "\\Sexpr{}";
  if (groups.entity) return ENTITIES[groups.entity];
  if (groups.quoted) return isQuoted ? " " : written;
  return groups.escaped ?? " ";
}

function* hostedLexemes({ source, span }: Place): Generator<Lexeme, undefined> {
  const before = source.text.slice(Math.max(0, span.start - 400), span.start);
  const isQuoted = /^[ \t]*>/.test(before.slice(before.lastIndexOf("\n") + 1));
  let start = span.start;
  for (const match of source.text.slice(span.start, span.end).matchAll(HOSTED)) {
    const at = { start: span.start + match.index, end: span.start + match.index + match[0].length };
    const followsBackslash = match[0][0] === "\\" && source.text[at.start - 1] === "\\";
    if (followsBackslash) continue;
    yield* lex({ source, span: { start, end: at.start } });
    yield* lexText(replacement(match, isQuoted)).map(({ text }) => ({ source, span: at, text }));
    start = at.end;
  }
  yield* lex({ source, span: { start, end: span.end } });
}

/** Adds formulas to a tree. The macros that one of them defines hold in all later ones. */
export class HostedFormulas {
  readonly macros = documentMacros();
  private readonly stream = new TexStream([].values(), this.macros);
  private count = 0;

  constructor(private readonly tree: TreeBuilder) {}

  expand(content: Place): readonly Lexeme[] {
    this.stream.include(hostedLexemes(content));
    const lexemes: Lexeme[] = [];
    for (let next = this.stream.next(); next; next = this.stream.next()) lexemes.push(next);
    return plainNotation(lexemes);
  }

  inline(content: Place, place: Place): void {
    this.tree.math(this.expand(content), place);
  }

  /** Quarto and Sphinx number the displays that have a label. Otherwise only a tag tells the number. */
  display(content: Place, place: Place, label?: string, tag?: string): void {
    const lexemes = this.expand(content);
    const rows = displayRows(lexemes);
    const last = rows[rows.length - 1];
    if (label !== undefined) this.count++;
    const number = last.number ?? tag ?? (label === undefined ? undefined : String(this.count));
    const labels = label === undefined ? last.labels : [...last.labels, label];
    this.tree.math(lexemes, place, rows.with(-1, { ...last, number, labels }));
  }
}
