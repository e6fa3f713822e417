import { InputError, type Place, type Source } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { ROW_ENVIRONMENTS } from "../latex/prepare.ts";
import { standardMacros } from "../latex/standard.ts";
import { lex, lexText, TexStream, lexemeText, type Lexeme } from "../latex/stream.ts";
import { TextBuilder, type DocumentText } from "./text.ts";

/**
 * Gives the file that `\input` names, by its path from the paper's folder, or undefined where there is none. The same
 * file must come under the same name each time.
 */
export type Include = (path: string, place: Place) => Source | undefined;

const UNREAD_ENVIRONMENTS =
  /^(?:comment|[vV]erbatim|lstlisting|minted|alltt|filecontents|tikzpicture|thebibliography)\*?$/;
const HEADINGS = /^\\(?:part|chapter|(?:sub)*section|(?:sub)?paragraph)$/;
const UNREAD_ARGUMENT =
  /^\\(?:label|cite[a-z]*|url|href|includegraphics|bibliography\w*|documentclass|[hv]space|sout|todo|deleted)$/;
const CONDITIONALS = /^\\if(?!f$|thenelse$)/;

const whole = (source: Source): Place => ({ source, span: { start: 0, end: source.text.length } });

class TexReader {
  private readonly stream: TexStream;
  private readonly text = new TextBuilder();
  /** The files that are being read, outermost first. */
  private readonly open: string[] = [];
  private characters = 0;
  private files = 0;
  private title: string | undefined;
  readonly warnings: string[] = [];

  constructor(
    source: Source,
    private readonly include: Include | undefined,
  ) {
    this.stream = new TexStream(this.file(source), standardMacros());
  }

  private *file(source: Source): Generator<Lexeme, undefined> {
    this.open.push(source.name);
    for (const lexeme of lex(whole(source))) {
      if (lexeme.text === "\\endinput" || (this.open.length > 1 && isEndOfDocument(lexeme))) break;
      yield lexeme;
    }
    // The file still counts as open while its last command is carried out.
    yield { ...whole(source), text: " " };
    this.open.pop();
  }

  private argument(): string {
    return lexemeText(this.stream.argument()).trim();
  }

  /** The next token, with other files, conditionals and the author's environments resolved. */
  private next(): Lexeme | undefined {
    for (;;) {
      const lexeme = this.stream.next();
      if (lexeme?.text[0] !== "\\") return lexeme;
      const { text } = lexeme;
      if (/^\\(?:input|include|subfile)$/.test(text)) this.input(lexeme, this.path());
      else if (/^\\(?:sub)?import$/.test(text)) this.input(lexeme, `${this.argument()}/${this.path()}`);
      else if (text === "\\usepackage") this.packages(lexeme);
      else if (text === "\\iffalse") this.skipBranch();
      else if (/^\\(?:re)?newenvironment$/.test(text)) this.defineEnvironment();
      else if (text === "\\begin" || text === "\\end") {
        const name = this.stream.argument();
        const macro = this.stream.macros.get(`${text} ${lexemeText(name)}`);
        if (macro) this.stream.expand(lexeme, macro);
        else {
          this.stream.putBack([{ ...lexeme, text: "{" }, ...name, { ...lexeme, text: "}" }]);
          return lexeme;
        }
      } else if (text !== "\\fi" && text !== "\\iftrue") return lexeme;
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

  private input(place: Place, path: string): void {
    const source = this.include?.(path.endsWith(".tex") ? path : `${path}.tex`, place) ?? this.include?.(path, place);
    if (source) this.enter(source, place);
    else this.warnings.push(new InputError(`${path} was not found, and is left out`, { place }).message.split("\n")[0]);
  }

  /** A package in the paper's own folder holds the author's macros. */
  private packages(place: Place): void {
    this.stream.optionalArgument();
    for (const name of this.argument().split(",").reverse()) {
      const source = /^\s*[\w-]+\s*$/.test(name) && this.include?.(`${name.trim()}.sty`, place);
      if (source && !this.open.includes(source.name)) this.enter(source, place);
    }
  }

  private enter(source: Source, place: Place): void {
    if (this.open.includes(source.name)) {
      throw new InputError(`${source.name} includes itself: ${[...this.open, source.name].join(" → ")}`, { place });
    }
    if (++this.files > LIMITS.includedFiles)
      throw pastLimit("too many files are included", LIMITS.includedFiles, "", { place });
    this.characters += source.text.length;
    if (this.characters > LIMITS.fileBytes)
      throw pastLimit("the included files are too large", LIMITS.fileBytes, "characters", { place });
    this.stream.include(this.file(source));
  }

  private skipBranch(): void {
    for (let depth = 1, next = this.stream.raw(); next; next = this.stream.raw()) {
      depth += +CONDITIONALS.test(next.text) - +(next.text === "\\fi");
      if (depth === 0 || (depth === 1 && next.text === "\\else")) return;
    }
  }

  private defineEnvironment(): void {
    this.stream.take("*");
    const name = this.argument();
    const [opening, body] = [this.stream.readMacro(), this.stream.argument()];
    if (name === "document" || UNREAD_ENVIRONMENTS.test(name) || ROW_ENVIRONMENTS.has(name)) return;
    this.stream.macros.set(`\\begin ${name}`, opening).set(`\\end ${name}`, { arity: 0, body });
  }

  /** Reads mathematics up to its closer. A paragraph's end closes it too, so that a stray `$` spoils only that. */
  private math(opener: Lexeme, closer: string, isDisplay: boolean, lexemes: Lexeme[] = []): void {
    let [braces, environments] = [0, 0];
    for (let next = this.next(); next; next = this.next()) {
      const { text } = next;
      if (text === "\\par" && closer !== "\\end") return this.text.write("\n\n");
      if (text === closer && (text === "\\end" ? environments === 0 : text !== "$" || braces <= 0)) {
        if (closer === "\\end") this.stream.argument();
        if (closer === "$" && isDisplay) this.stream.take("$");
        return this.text.math(lexemes, isDisplay, opener);
      }
      braces += +(text === "{") - +(text === "}");
      environments += +(text === "\\begin") - +(text === "\\end");
      lexemes.push(next);
    }
    throw new InputError("this formula is never closed", { place: opener });
  }

  private begin(lexeme: Lexeme): void {
    const name = this.argument();
    const plain = name.replace(/\*$/, "");
    if (UNREAD_ENVIRONMENTS.test(name)) {
      for (let next = this.stream.raw(); next; next = this.stream.raw()) {
        if (next.text === "\\end" && this.stream.take("{") && lexemeText(this.stream.until("}")) === name) return;
      }
    } else if (plain !== "subequations" && ROW_ENVIRONMENTS.has(plain)) {
      this.math(
        lexeme,
        "\\end",
        plain !== "math",
        lexText(`\\begin{${name}}`).map(({ text }) => ({ ...lexeme, text })),
      );
    } else if (/^(?:tabular[xy]?|longtable|tblr)$/.test(plain)) {
      if (/^tabular[xy*]$/.test(name)) this.stream.argument();
      this.stream.optionalArgument();
      this.stream.argument();
      this.text.write("\n\n");
    }
  }

  private command(lexeme: Lexeme): void {
    const { text } = lexeme;
    if (text === "\\begin") this.begin(lexeme);
    else if (text === "\\[" || text === "\\(") this.math(lexeme, text === "\\[" ? "\\]" : "\\)", text === "\\[");
    else if (text === "\\par" || text === "\\item") this.text.write("\n\n");
    else if (text === "\\\\" || text === "\\tabularnewline") this.text.write("\n");
    else if (text === "\\verb") {
      this.stream.take("*");
      const fence = this.stream.raw()?.text;
      for (let next = this.stream.raw(); next && next.text !== fence && next.text !== "\\par";)
        next = this.stream.raw();
    } else if (HEADINGS.test(text)) {
      this.stream.take("*");
      this.text.write("\n\n# ");
    } else if (text === "\\title") {
      this.stream.optionalArgument();
      this.title = this.argument()
        .replace(/\\(?:thanks|footnote)\b.*|\\[a-zA-Z]+|\\\\|[{}$\\]/g, " ")
        .replace(/\s+/g, " ")
        .trim();
    } else if (/^\\(?:eq|auto|[cC])?ref$/.test(text)) this.text.write(`(${this.argument()})`);
    else if (UNREAD_ARGUMENT.test(text)) {
      this.stream.take("*");
      while (this.stream.optionalArgument());
      const argument = this.argument();
      this.text.write(text === "\\label" ? `{${argument}}` : text.startsWith("\\cite") ? "[cited]" : "");
    } else if (text === "\\end") this.stream.argument();
    else this.text.write(text.length === 2 && /[%$_#]/.test(text[1]) ? text[1] : " ");
  }

  read(): DocumentText {
    for (let lexeme = this.next(); lexeme && !isEndOfDocument(lexeme); lexeme = this.next()) {
      const { text } = lexeme;
      if (text[0] === "\\") this.command(lexeme);
      else if (text === "$") {
        const second = this.stream.raw();
        if (second && second.text !== "$") this.stream.putBack([second]);
        this.math(lexeme, "$", second?.text === "$");
      } else if (text !== "{" && text !== "}") this.text.write(text === "&" ? "\t" : text === "~" ? " " : text);
    }
    return this.text.finish(this.title);
  }
}

const isEndOfDocument = ({ text, source, span }: Lexeme): boolean =>
  text === "\\end" && source.text.startsWith("{document}", span.end);

/** The prose and mathematics of a LaTeX source, and a warning for each file that it names and that is not there. */
export function readTex(source: Source, include?: Include): DocumentText & { warnings: string[] } {
  const reader = new TexReader(source, include);
  return { ...reader.read(), warnings: reader.warnings };
}
