// Cuts a model file into statements, and tells what kind each is. Formulas are read later.
import type { Place, Source } from "../../model/error.ts";
import { CLOSING, endOfQuoted, OPENING, placeIn, refusal, trimmed } from "../places.ts";
import { MINUSES, NAME, PRIMES, TIMES } from "../formula/tokens.ts";

/** A keyword, or "assignment" for an equation, a value, a definition or a range. */
export type LineKind =
  | "assignment"
  | "flow"
  | "index"
  | "title"
  | "note"
  | "format"
  | "infected"
  | "new infections"
  | "disease-free"
  | "assume"
  | "start"
  | "history"
  | "at"
  | "control"
  | "observe"
  | "draw"
  | "calibration"
  | "fit"
  | "objective"
  | "every"
  | "when"
  | "scenario"
  | "check"
  | "let"
  | "plot";

/** One statement, with the lines that continue it. */
export interface ModelLine {
  readonly kind: LineKind;
  readonly keyword: Place;
  /** What follows the keyword and its colon. */
  readonly body: Place;
}

const BLANK = String.raw`[^\S\n]`;
const KEYWORD = new RegExp(
  String.raw`(title|note|format|fit|start|history|infected|new[-_ \xa0]+infections?|disease[-_ \xa0${MINUSES}]+free|assume)${BLANK}*:(?!=)`,
  "iy",
);
const WORD = new RegExp(
  String.raw`(?:check|let|plot|scenario)(?=[\s"“$@(\[:]|$)|at(?=${BLANK}+(?:t${BLANK}*=|\d{4}-\d))|(?:every|when)(?=[\s(](?:[^\n#]*[-+*/,(]${BLANK}*\n){0,200}[^\n#]*:(?!=))`,
  "y",
);
/** The start of an equation, a value, a definition or a range. */
const ASSIGNMENT = new RegExp(
  String.raw`${NAME}(?:${BLANK}*(?:[${PRIMES}]|\([t0]\)|/${BLANK}*dt)){0,3}(?:${BLANK}*:?=(?!=)|${BLANK}+in${BLANK}*\[|${BLANK}*∈)`,
  "uy",
);
const CONTROLLED = String.raw`(?:${NAME}(?:\[[^\]\n]*\])?|\$[^$\n]+\$)(?:\(t\))?`;
/** `control u, v(t) in [`, up to the first name. */
const CONTROL = new RegExp(
  String.raw`control(?:${BLANK}*:|(?=${BLANK}))(?=(?:${BLANK}*${CONTROLLED}${BLANK}*,){0,99}${BLANK}*${CONTROLLED}(?:${BLANK}+in|${BLANK}*∈)${BLANK}*[[(])`,
  "uy",
);
const OBJECTIVE = new RegExp(String.raw`m(?:in|ax)imi[sz]e${BLANK}*:(?!=)`, "iy");
const OBSERVE = new RegExp(String.raw`observe(?:${BLANK}*:|(?=${BLANK}))(?=[^\n#]*[~∼])`, "y");
const DRAW = new RegExp(String.raw`${CONTROLLED}(?:\(0\))?${BLANK}*[~∼]`, "uy");
const CALIBRATION = new RegExp(String.raw`${CONTROLLED}${BLANK}+such${BLANK}+that${BLANK}`, "uy");
const INDEX = new RegExp(
  String.raw`index(?=${BLANK}+${NAME}(?:${BLANK}*,${BLANK}*${NAME}){0,99}${BLANK}*:(?!=))`,
  "uy",
);
/** The arrow of a flow. One with two heads is found too, so that it can be refused. */
export const ARROW = String.raw`<?[-${MINUSES}]{1,2}>|[→⟶↔⇌⇄]`;
/** What may stand before the arrow: states, with their indices and coefficients. */
const FLOW = new RegExp(
  String.raw`(?:[^\n#:="“\[\]$]|\[[^\[\]\n]{0,300}\]|\$[^$\n]{1,300}\$){0,1000}?(?:${ARROW})`,
  "uy",
);
const GOES_ON = `+-*/^=<>≤≥:${MINUSES}${TIMES}`;

export const isDirective = (kind: LineKind): boolean => kind === "check" || kind === "let" || kind === "plot";

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The kind of the statement that starts at `at`, and the length of its keyword. */
function kindAt(text: string, at: number): [kind: LineKind, length: number] | undefined {
  const keyword = matchAt(KEYWORD, text, at);
  if (keyword) {
    const word = keyword[1].toLowerCase();
    const { length } = keyword[0];
    if (word.startsWith("new")) return ["new infections", length];
    return [word.startsWith("disease") ? "disease-free" : (word as LineKind), length];
  }
  if (matchAt(ASSIGNMENT, text, at)) return ["assignment", 0];
  const [control, objective] = [matchAt(CONTROL, text, at), matchAt(OBJECTIVE, text, at)];
  if (control) return ["control", control[0].length];
  if (objective) return ["objective", objective[0].length];
  const observe = matchAt(OBSERVE, text, at);
  if (observe) return ["observe", observe[0].length];
  const word = matchAt(WORD, text, at);
  if (word) return [word[0] as LineKind, word[0].length];
  if (matchAt(DRAW, text, at)) return ["draw", 0];
  if (matchAt(CALIBRATION, text, at)) return ["calibration", 0];
  if (matchAt(INDEX, text, at)) return ["index", "index".length];
  return matchAt(FLOW, text, at) ? ["flow", 0] : undefined;
}

class Scanner {
  readonly comments: [start: number, end: number][] = [];
  at = 0;

  constructor(private readonly source: Source) {}

  private endOfLine(from: number): number {
    const end = this.source.text.indexOf("\n", from);
    return end < 0 ? this.source.text.length : end;
  }

  private skipComment(): void {
    const end = this.endOfLine(this.at);
    this.comments.push([this.at, end]);
    this.at = end;
  }

  /** Moves over white space and comments. False at the end of the text. */
  skipBlanks(): boolean {
    const { text } = this.source;
    while (this.at < text.length) {
      if (text[this.at] === "#") this.skipComment();
      else if (/[\s\p{Cf}]/u.test(text[this.at])) this.at++;
      else return true;
    }
    return false;
  }

  /** The end of a line of plain text. There a comment is a # with a space on each side, so that "Model #2" stays. */
  endOfText(): number {
    const [start, end] = [this.at, this.endOfLine(this.at)];
    const comment = this.source.text.slice(start, end).search(/\s#(\s|$)/);
    this.at = end;
    return comment < 0 ? end : start + comment;
  }

  /** Moves to the end of the line, or further while a bracket or `$` is open. Gives the end of what is no comment. */
  private endOfLogicalLine(): number {
    const { source } = this;
    const open: number[] = [];
    let end = this.at;
    while (this.at < source.text.length && (open.length || source.text[this.at] !== "\n")) {
      const character = source.text[this.at];
      if (character === "#") this.skipComment();
      else {
        if (OPENING.includes(character)) open.push(this.at);
        else if (CLOSING.includes(character)) open.pop();
        this.at = endOfQuoted(source, this.at, source.text.length) ?? this.at + 1;
        if (!/[\s\p{Cf}]/u.test(character)) end = this.at;
      }
    }
    if (open.length) throw refusal("this bracket is never closed", placeIn(source, open[0], open[0] + 1));
    return end;
  }

  private indent(at: number): number {
    return at - this.source.text.lastIndexOf("\n", at) - 1;
  }

  /** The end of the statement that began at `start`, with every line that continues it. */
  endOfStatement(kind: LineKind, start: number): number {
    const { text } = this.source;
    const indent = this.indent(start);
    for (;;) {
      const end = this.endOfLogicalLine();
      if (!this.skipBlanks()) return end;
      const [last, first] = [text[end - 1], text[this.at]];
      const next = kindAt(text, this.at)?.[0];
      const isIndented = this.indent(this.at) > indent;
      const holdsAssignments = !["assignment", "infected", "flow", "index", "draw", "calibration"].includes(kind);
      const mayFollow = next === undefined || (next === "assignment" && holdsAssignments);
      const opensBlock = last === ":" && isIndented;
      const listGoesOn = last === "," && kind !== "assignment";
      const isOpen = opensBlock || listGoesOn || (last !== ":" && GOES_ON.includes(last));
      const goesOn =
        (GOES_ON.includes(first) && !text.startsWith("//", this.at) && next !== "flow") ||
        (isOpen && mayFollow) ||
        (isDirective(kind) && isIndented && next === undefined);
      if (!goesOn && isIndented && next === "assignment" && holdsAssignments && !isDirective(kind)) {
        const hint = "to make it a part, end the line before with a comma; otherwise do not indent it";
        throw refusal(
          "this line is indented, but is no part of the line before",
          placeIn(this.source, this.at, this.at + 1),
          hint,
        );
      }
      if (!goesOn) return end;
    }
  }
}

/** The statements of a model file. Their places lie in a copy of the source whose comments are blank. */
export function statementsOf(source: Source): ModelLine[] {
  const scanner = new Scanner(source);
  const found: [kind: LineKind, start: number, body: number, end: number][] = [];
  while (scanner.skipBlanks()) {
    const start = scanner.at;
    const [kind, length] = kindAt(source.text, start) ?? ["assignment", 0];
    scanner.at += length;
    const isText = kind === "title" || kind === "note";
    found.push([kind, start, start + length, isText ? scanner.endOfText() : scanner.endOfStatement(kind, start)]);
  }
  const pieces = scanner.comments.map(
    ([start, end], i) => source.text.slice(scanner.comments[i - 1]?.[1] ?? 0, start) + " ".repeat(end - start),
  );
  const blanked = { name: source.name, text: pieces.join("") + source.text.slice(scanner.comments.at(-1)?.[1] ?? 0) };
  return found.map(([kind, start, body, end]) => ({
    kind,
    keyword: placeIn(blanked, start, body),
    body: trimmed(placeIn(blanked, body, end)),
  }));
}
