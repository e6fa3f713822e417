import type { Place, Source } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";

/** One of TeX's tokens: a command such as `\beta`, or one character. A run of blanks is " ", an empty line `\par`. */
export interface Lexeme extends Place {
  readonly text: string;
}

export interface Macro {
  readonly arity: number;
  /** The default of an optional first argument. */
  readonly optional?: readonly Lexeme[];
  readonly body: readonly Lexeme[];
}

/** The tokens that macros may add for each one that is written out. */
const EXPANSION_RATIO = 10;

const LEXEME = /\\(?:[a-zA-Z]+|[^])?|%[^\n]*(?:\n[^\S\n]*(?=\S))?|\s+|[^]/uy;

/** The tokens of a stretch of text. Comments are left out. */
export function* lex({ source, span }: Place): Generator<Lexeme, undefined> {
  for (let start = span.start; start < span.end;) {
    LEXEME.lastIndex = start;
    const text = (LEXEME.exec(source.text) as RegExpExecArray)[0].slice(0, span.end - start);
    const at = { start, end: start + text.length };
    start = at.end;
    if (text[0] === "%") continue;
    const isBlank = text.trim() === "";
    const isParagraph = isBlank && text.indexOf("\n") < text.lastIndexOf("\n");
    const blank = isParagraph ? "\\par" : " ";
    yield { source, span: at, text: isBlank ? blank : text.replace(/\s/, " ") };
  }
}

/** The tokens of a text that is no part of any file. */
export function lexText(text: string): Lexeme[] {
  const source: Source = { name: "", text };
  return [...lex({ source, span: { start: 0, end: text.length } })];
}

export const isCommand = (text: string): boolean => /^\\[a-zA-Z]/.test(text);

/** The text of tokens, as TeX would read it again. */
export function lexemeText(lexemes: readonly Lexeme[]): string {
  const needsBlank = (i: number): boolean => isCommand(lexemes[i].text) && /^[a-zA-Z]/.test(lexemes[i + 1]?.text ?? "");
  return lexemes.map(({ text }, i) => (needsBlank(i) ? `${text} ` : text)).join("");
}

/** The place from one token to another, or of the first alone where they lie in two files. */
export function placeBetween(first: Place, last: Place): Place {
  const end = last.source === first.source ? Math.max(first.span.end, last.span.end) : first.span.end;
  return { source: first.source, span: { start: first.span.start, end } };
}

const DEFINERS = /^\\(?:(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator|[gex]?def|let)$/;

/** Tokens with the author's macros defined and expanded. What a macro adds stands at the place of its use. */
export class TexStream {
  private readonly inputs: Iterator<Lexeme, undefined>[];
  /** Tokens that come before the rest of the input, the next one last. */
  private readonly pending: Lexeme[] = [];
  private grown = 0;
  private allowance: number = LIMITS.allMacroTokens;

  constructor(
    input: Iterator<Lexeme, undefined>,
    readonly macros = new Map<string, Macro>(),
  ) {
    this.inputs = [input];
  }

  /** Makes `input` come next. */
  include(input: Iterator<Lexeme, undefined>): void {
    this.inputs.push(this.pending.splice(0).reverse().values(), input);
  }

  /** The next token as it is written. */
  raw(): Lexeme | undefined {
    if (this.pending.length > 0) return this.pending.pop();
    for (; this.inputs.length > 0; this.inputs.pop()) {
      const { value } = this.inputs[this.inputs.length - 1].next();
      this.allowance += EXPANSION_RATIO;
      if (value) return value;
    }
    return undefined;
  }

  putBack(lexemes: readonly Lexeme[]): void {
    for (let i = lexemes.length - 1; i >= 0; i--) this.pending.push(lexemes[i]);
  }

  /** Takes the next token that is not blank if it is `text`. */
  take(text: string): boolean {
    const skipped: Lexeme[] = [];
    for (let next = this.raw(); next; next = this.raw()) {
      if (next.text === text) return true;
      skipped.push(next);
      if (next.text !== " ") break;
    }
    this.putBack(skipped);
    return false;
  }

  /** The tokens up to `closer` outside braces, which is taken too. */
  until(closer: string): Lexeme[] {
    const taken: Lexeme[] = [];
    let depth = 0;
    for (let next = this.raw(); next && (depth > 0 || next.text !== closer); next = this.raw()) {
      if (next.text === "{") depth++;
      if (next.text === "}") depth--;
      taken.push(next);
    }
    return taken;
  }

  /** One argument, unexpanded: a group without its braces, or one token. */
  argument(): Lexeme[] {
    let next = this.raw();
    while (next?.text === " ") next = this.raw();
    if (!next) return [];
    return next.text === "{" ? this.until("}") : [next];
  }

  optionalArgument(): Lexeme[] | undefined {
    return this.take("[") ? this.until("]") : undefined;
  }

  /** The next token that is neither a macro nor the definition of one. */
  next(): Lexeme | undefined {
    for (;;) {
      if (this.pending.length === 0) this.grown = 0;
      const lexeme = this.raw();
      if (lexeme?.text[0] !== "\\") return lexeme;
      const macro = this.macros.get(lexeme.text);
      if (macro) this.expand(lexeme, macro);
      else if (DEFINERS.test(lexeme.text)) this.define(lexeme.text);
      else return lexeme;
    }
  }

  /** Reads the macro's arguments and makes its body come next. */
  expand(use: Lexeme, { arity, optional, body }: Macro): void {
    const atUse = ({ text }: Lexeme): Lexeme => ({ source: use.source, span: use.span, text });
    const args = Array.from({ length: arity }, (_, i) =>
      i === 0 && optional ? (this.optionalArgument() ?? optional.map(atUse)) : this.argument(),
    );
    const result: Lexeme[] = [];
    this.charge(use, 1);
    for (let i = 0; i < body.length; i++) {
      const isParameter = body[i].text === "#" && i + 1 < body.length;
      const lexemes = isParameter ? (args[Number(body[++i].text) - 1] ?? [atUse(body[i])]) : [atUse(body[i])];
      this.charge(use, lexemes.length);
      for (const lexeme of lexemes) result.push(lexeme);
    }
    this.putBack(result);
  }

  private charge(use: Lexeme, tokens: number): void {
    this.grown += tokens;
    this.allowance -= tokens;
    if (this.grown <= LIMITS.macroTokens && this.allowance >= 0) return;
    const where = { place: use, hint: "look for a macro that uses itself" };
    if (this.allowance < 0) throw pastLimit("the macros expand too far", LIMITS.allMacroTokens, "tokens in all", where);
    throw pastLimit("this macro expands too far", LIMITS.macroTokens, "tokens", where);
  }

  /** What follows the name in `\newcommand` or `\newenvironment`. */
  readMacro(): Macro {
    const arity = Number(lexemeText(this.optionalArgument() ?? []));
    return { arity: arity >= 0 && arity <= 9 ? arity : 0, optional: this.optionalArgument(), body: this.argument() };
  }

  private define(definer: string): void {
    this.take("*");
    const name = lexemeText(this.argument()).trim();
    let macro: Macro | undefined;
    if (definer === "\\let") {
      this.take("=");
      const body = this.argument();
      // A copy of a built-in command must keep its meaning when the original is redefined, as `{\let\a\b \def\b{\a}}` does.
      macro = this.macros.get(lexemeText(body)) ?? {
        arity: 0,
        body: body.map((x) => ({ ...x, text: frozen(x.text) })),
      };
    } else if (definer === "\\DeclareMathOperator") {
      macro = { arity: 0, body: [...lexText("\\operatorname{"), ...this.argument(), ...lexText("}")] };
    } else if (definer.endsWith("def")) {
      const parameters = lexemeText(this.until("{")).replaceAll(" ", "");
      const body = this.until("}");
      // A macro with delimited parameters stays undefined, so that a formula that uses it is not misread.
      if (/^(#\d){0,9}$/.test(parameters)) macro = { arity: parameters.length / 2, body };
    } else {
      macro = this.readMacro();
      if (definer === "\\providecommand") macro = this.macros.get(name) ?? macro;
    }
    if (macro && name.startsWith("\\")) this.macros.set(name, { ...macro, body: inMathMode(macro.body) });
  }
}

/** Of `\ifmmode a \else b \fi` only a is kept, since macros matter only in formulas. */
function inMathMode(body: readonly Lexeme[]): readonly Lexeme[] {
  const find = (text: string, from: number): number => body.findIndex((x, i) => i >= from && x.text === text);
  const start = find("\\ifmmode", 0);
  const end = start < 0 ? -1 : find("\\fi", start);
  if (end < 0) return body;
  const otherwise = find("\\else", start);
  const branch = body.slice(start + 1, otherwise > 0 && otherwise < end ? otherwise : end);
  const before = body.slice(0, start).filter(({ text }) => text !== "\\relax");
  return [...before, ...branch.filter(({ text }) => text !== "\\expandafter"), ...body.slice(end + 1)];
}

/** A command with a trailing blank is no macro's name, and reads as the command itself. */
const frozen = (text: string): string => (isCommand(text) ? `${text} ` : text);
