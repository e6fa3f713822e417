// TeX's tokens with all that decides which of them are read: other files, conditionals and the author's environments.
import { InputError, type Place, type Source } from "../../../model/error.ts";
import { LIMITS, pastLimit } from "../../../model/limits.ts";
import { ROW_ENVIRONMENTS } from "../../latex/prepare.ts";
import { lex, lexemeText, lexText, TexStream, type Lexeme, type Macro } from "../../latex/stream.ts";
import { wholeFile } from "../builder.ts";
import type { Include } from "../format.ts";
import { roleOfName } from "../roles.ts";
import { UNREAD_ENVIRONMENTS } from "./commands.ts";

const CONDITIONAL = /^\\if(?!f$|thenelse$|toggle$|bool$|(?:str|def|cs|num|dim)[a-z]+$|blank$)/;
/** A chunk of knitr or Sweave, from `<<options>>=` to `@` or to the next chunk. */
const CHUNK = /^[ \t]*<<(.*)>>=.*(?:\n(?![ \t]*(?:@[ \t]*(?:%.*)?$|<<.*>>=)).*)*(?:\n[ \t]*@.*)?/gm;

export const isOfDocument = ({ source, span }: Lexeme): boolean =>
  /^\s*\{document\}/.test(source.text.slice(span.end, span.end + 14));

export class TexInput {
  readonly stream: TexStream;
  /** The files that are being read, outermost first. */
  private readonly open: string[] = [];
  /** The folders that `\import` has entered, innermost last. */
  private readonly folders: string[] = [];
  private readonly switches = new Map([
    ["\\iftrue", true],
    ["\\iffalse", false],
  ]);
  /** For each open conditional, whether it is known to hold. Both branches of any other are read. */
  private readonly conditionals: boolean[] = [];
  private characters = 0;
  private files = 0;

  constructor(
    place: Place,
    macros: Map<string, Macro>,
    private readonly include: Include | undefined,
    private readonly warn: (reason: string, place: Place) => void,
  ) {
    this.stream = new TexStream(this.file(place, ""), macros);
  }

  /** A file's tokens, without its chunks of code. A chunk that names a child document includes it. */
  private *withoutChunks({ source, span }: Place): Generator<Lexeme, undefined> {
    let { start } = span;
    for (const chunk of /\.[rs]nw$/i.test(source.name) ? source.text.matchAll(CHUNK) : []) {
      yield* lex({ source, span: { start, end: chunk.index } });
      start = chunk.index + chunk[0].length;
      const child = /\bchild\s*=\s*["']([^"']+)/.exec(chunk[1])?.[1];
      const place = { source, span: { start: chunk.index, end: start } };
      if (child) yield* ["\\input", "{", ...child, "}"].map((text) => ({ ...place, text }));
    }
    yield* lex({ source, span: { start, end: span.end } });
  }

  private *file(place: Place, folder: string): Generator<Lexeme, undefined> {
    const { source, span } = place;
    this.open.push(source.name);
    this.folders.push(folder);
    for (const lexeme of this.withoutChunks(place)) {
      const endsSubfile = this.open.length > 1 && lexeme.text === "\\end" && isOfDocument(lexeme);
      if (lexeme.text === "\\endinput" || endsSubfile) break;
      yield lexeme;
    }
    // The file still counts as open while its last command is carried out.
    yield { source, span: { start: span.end, end: span.end }, text: " " };
    this.open.pop();
    this.folders.pop();
  }

  /** The next argument as it is written. One that is never closed ends with its paragraph. */
  argument(): string {
    const lexemes = this.stream.argument();
    const paragraphEnd = lexemes.findIndex(({ text }) => text === "\\par");
    const next = paragraphEnd < 0 ? undefined : this.stream.raw();
    if (next) this.stream.putBack([next]);
    else if (paragraphEnd >= 0) {
      this.warn("the brace before this is never closed", lexemes[0]);
      this.stream.putBack(lexemes.splice(paragraphEnd));
    }
    return lexemeText(lexemes).trim();
  }

  next(): Lexeme | undefined {
    for (;;) {
      const lexeme = this.stream.next();
      if (lexeme?.text[0] !== "\\" || !this.carryOut(lexeme)) return lexeme;
    }
  }

  /** Carries out a command that decides what is read, and says whether it was one. */
  private carryOut(lexeme: Lexeme): boolean {
    const { text } = lexeme;
    if (/^\\(?:input|include|subfile|subfileinclude|SweaveInput)$/.test(text)) this.input(lexeme, this.path());
    else if (/^\\(?:sub)?(?:import|inputfrom|includefrom)$/.test(text)) {
      this.stream.take("*");
      this.input(lexeme, `${this.path()}/${this.path()}`.replace("//", "/"));
    } else if (text === "\\usepackage" || text === "\\RequirePackage") this.packages(lexeme);
    else if (/^\\(?:re)?newenvironment$/.test(text)) this.defineEnvironment();
    else if (text === "\\begin" || text === "\\end") return this.expandEnvironment(lexeme);
    else if (/^\\(?:New|Renew|Declare|Provide)DocumentCommand$/.test(text)) this.defineDocumentCommand();
    else return this.branch(lexeme);
    return true;
  }

  private expandEnvironment(lexeme: Lexeme): boolean {
    const name = this.stream.argument();
    const macro = this.stream.macros.get(`${lexeme.text} ${lexemeText(name)}`);
    if (macro) this.stream.expand(lexeme, macro);
    else this.stream.putBack([{ ...lexeme, text: "{" }, ...name, { ...(name.at(-1) ?? lexeme), text: "}" }]);
    return macro !== undefined;
  }

  private branch({ text: command, source }: Lexeme): boolean {
    const [, name, value] = /^\\(\w+)(true|false)$/.exec(command) ?? [];
    if (command === "\\newif") this.switches.set(this.argument(), false);
    else if (this.switches.has(`\\if${name}`)) this.switches.set(`\\if${name}`, value === "true");
    else if (command === "\\fi") this.conditionals.pop();
    else if (command === "\\else") {
      if (this.conditionals.at(-1)) this.skipBranch(source);
    } else if (CONDITIONAL.test(command)) {
      const holds = this.switches.get(command);
      this.conditionals.push(holds === true);
      if (holds === false) this.skipBranch(source);
    } else return false;
    return true;
  }

  /** Skips to `\else` or `\fi`, but not past the end of the file. */
  private skipBranch(source: Source): void {
    let depth = 1;
    for (let next = this.stream.raw(); next; next = this.stream.raw()) {
      if (next.source !== source) return this.stream.putBack([next]);
      if (CONDITIONAL.test(next.text)) depth++;
      if (next.text === "\\fi") depth--;
      if (depth === 0) this.conditionals.pop();
      if (depth === 0 || (depth === 1 && next.text === "\\else")) return;
    }
  }

  /** A file's name, in braces or up to the next blank. */
  private path(): string {
    const isBraced = this.stream.take("{");
    let path = "";
    for (let next = this.stream.next(); next && next.text !== "}" && next.text !== "\\par"; next = this.stream.next()) {
      if (next.text === " " && !isBraced && path !== "") break;
      path += next.text;
    }
    return path.trim().replaceAll('"', "");
  }

  /** TeX looks from the main file's folder. `\import` and `\subfile` look from that of the including file too. */
  private input(place: Place, path: string): void {
    const folder = this.folders.at(-1) ?? "";
    const paths = new Set(path.startsWith("../") ? [folder + path] : [path, folder + path]);
    for (const stem of paths) {
      for (const name of stem.endsWith(".tex") ? [stem] : [`${stem}.tex`, stem, `${stem}.Rnw`]) {
        const source = this.include?.(name, place);
        if (source) return this.enter(source, place, name.replace(/[^/]*$/, ""));
      }
    }
    this.warn(`${path} was not found, and is left out`, place);
  }

  /** A package in the paper's own folder holds the author's macros. */
  private packages(place: Place): void {
    this.stream.optionalArgument();
    for (const name of this.argument().split(",").reverse()) {
      const source = /^\s*[\w-][\w/-]*\s*$/.test(name) && this.include?.(`${name.trim()}.sty`, place);
      if (source && !this.open.includes(source.name)) this.enter(source, place, "");
    }
  }

  private enter(source: Source, place: Place, folder: string): void {
    if (this.open.includes(source.name)) {
      throw new InputError(`${source.name} includes itself: ${[...this.open, source.name].join(" → ")}`, { place });
    }
    this.files++;
    this.characters += source.text.length;
    if (this.files > LIMITS.includedFiles)
      throw pastLimit("too many files are included", LIMITS.includedFiles, "", { place });
    if (this.characters > LIMITS.fileBytes)
      throw pastLimit("the included files are too large", LIMITS.fileBytes, "characters", { place });
    this.stream.include(this.file(wholeFile(source), folder));
  }

  /** Only plain arguments, of which the first may be optional. Any other command stays undefined, and is not misread. */
  private defineDocumentCommand(): void {
    const [name, specification, body] = [this.argument(), this.argument().replaceAll(" ", ""), this.stream.argument()];
    const [, optional, mandatory] = /^(?:O\{([^{}]*)\})?(m*)$/.exec(specification) ?? [];
    if (mandatory === undefined) return;
    const arity = mandatory.length + (optional === undefined ? 0 : 1);
    this.stream.macros.set(name, { arity, body, optional: optional === undefined ? undefined : lexText(optional) });
  }

  private defineEnvironment(): void {
    this.stream.take("*");
    const name = this.argument();
    const [opening, body] = [this.stream.readMacro(), this.stream.argument()];
    const isKnown = name === "document" || UNREAD_ENVIRONMENTS.test(name) || ROW_ENVIRONMENTS.has(name);
    if (isKnown || roleOfName(name)) return;
    this.stream.macros.set(`\\begin ${name}`, opening).set(`\\end ${name}`, { arity: 0, body });
  }
}
