// LaTeX, Beamer and knitr as a tree.
import type { Place, Source } from "../../../model/error.ts";
import { ROW_ENVIRONMENTS } from "../../latex/prepare.ts";
import { lexemeText, lexText, placeBetween, type Lexeme, type Macro, type TexStream } from "../../latex/stream.ts";
import { TreeBuilder, wholeFile } from "../builder.ts";
import type { Include } from "../format.ts";
import { documentMacros, overlaid, OVERLAYS, plainNotation, QUANTITY_COMMANDS, takeOverlay } from "../notation.ts";
import { environmentName, roleOfName } from "../roles.ts";
import { displayRows } from "../rows.ts";
import type { ContainerNode, DocumentTree, EnvironmentRole, ParagraphNode } from "../tree.ts";
import * as known from "./commands.ts";
import { Counters, letter } from "./counters.ts";
import { isOfDocument, TexInput } from "./input.ts";
import { END_OF_ARGUMENT, readMath } from "./math.ts";
import { TexTable } from "./table.ts";

interface OpenEnvironment {
  readonly name: string;
  node?: ContainerNode;
  table?: TexTable;
}

const CLASS = String.raw`[A-Z][a-z]?(?:\(t\))?`;
/** N = S + I + R needs no command, so authors leave out its dollar signs. */
const TOTAL_IN_PROSE = new RegExp(
  String.raw`(?<![\w=+*/-])N[a-z]?(?:\(t\))? ?= ?${CLASS}(?: ?\+ ?${CLASS})+(?=[,.;)]| (?![-+*/=]))`,
);

class TexReader {
  private readonly input: TexInput;
  private readonly stream: TexStream;
  private readonly counters = new Counters();
  private readonly environments: OpenEnvironment[] = [];
  /** What `\newtheorem` has declared. */
  private readonly theorems = new Map<string, { title: string; counter?: string }>();
  /** What is to be done at the end of each argument that is being read. */
  private readonly endings = new Map<Lexeme, () => void>();
  private subequations: { number: string; count: number; labels: string[] } | undefined;
  private hasBegun = false;

  constructor(
    private readonly tree: TreeBuilder,
    place: Place,
    macros: Map<string, Macro>,
    include?: Include,
  ) {
    this.input = new TexInput(place, macros, include, (reason, at) => tree.warn(reason, at));
    this.stream = this.input.stream;
  }

  /** Reads `content` as text, and then calls `ending`. */
  private within(content: readonly Lexeme[], at: Lexeme, ending: () => void): void {
    const end = { ...at, text: END_OF_ARGUMENT };
    this.endings.set(end, ending);
    this.stream.putBack([...content, end]);
  }

  private paragraph(role: ParagraphNode["role"], content: readonly Lexeme[] | undefined, at: Lexeme): void {
    if (!content) return;
    this.tree.startParagraph(role, at);
    this.within(content, at, () => this.tree.endParagraph());
  }

  private skipArguments(count: number): void {
    this.stream.take("*");
    for (let left = count; ; left--) {
      const mayHaveOptions = left > 0 || count === 0;
      while (mayHaveOptions && this.stream.optionalArgument());
      if (left === 0) return;
      this.input.argument();
    }
  }

  private nextEquation(): string {
    if (!this.subequations) return this.counters.next("equation");
    this.subequations.count++;
    return this.subequations.number + letter(this.subequations.count);
  }

  private math(opener: Lexeme, closer: string, isDisplay: boolean, environment?: string): void {
    const read = readMath(this.input, closer);
    if (!read.closer) this.tree.warn("this formula is never closed", opener);
    if (!read.closer && !isDisplay) return this.stream.putBack(read.lexemes.filter((lexeme) => lexeme !== opener));
    const last = read.closer ?? read.lexemes.at(-1) ?? opener;
    const edge = (command: string, at: Lexeme): Lexeme[] =>
      environment ? lexText(`${command}{${environment}}`).map(({ text }) => ({ ...at, text })) : [];
    const lexemes = [...edge("\\begin", opener), ...plainNotation(read.lexemes), ...edge("\\end", last)];
    const rows = isDisplay ? displayRows(lexemes, () => this.nextEquation()) : [];
    const node = this.tree.math(lexemes, placeBetween(opener, last), rows);
    if (!node?.isDisplay || !this.subequations) return;
    for (const label of this.subequations.labels.splice(0)) this.tree.label(label, node, this.subequations.number);
  }

  private skipEnvironment(name: string, begin: Lexeme): void {
    for (let next = this.stream.raw(); next; next = this.stream.raw()) {
      const { source, span } = next;
      if (next.text !== "\\end" || !this.stream.take("{") || lexemeText(this.stream.until("}")) !== name) continue;
      if (!known.CODE_ENVIRONMENTS.test(name) || source !== begin.source) return;
      return this.tree.code(
        source.text
          .slice(begin.span.end, span.start)
          .replace(/^.*\n?/, "")
          .trimEnd(),
        true,
        begin,
      );
    }
    this.tree.warn(`this ${name} is never closed, and the rest is left out`, begin);
  }

  private begin(place: Lexeme): void {
    const name = this.input.argument();
    const plain = name.replace(/\*$/, "");
    if (known.UNREAD_ENVIRONMENTS.test(name)) return this.skipEnvironment(name, place);
    if (plain !== "subequations" && ROW_ENVIRONMENTS.has(plain)) {
      return this.math(place, "\\end", plain !== "math", name);
    }
    const open: OpenEnvironment = { name };
    this.environments.push(open);
    takeOverlay(this.stream);
    if (name === "document") {
      if (!this.hasBegun) this.tree.restart();
      this.hasBegun = true;
    } else if (name === "subequations") {
      this.subequations = { number: this.counters.next("equation"), count: 0, labels: [] };
    } else if (known.TABLE_ENVIRONMENTS.test(name)) {
      open.table = new TexTable(this.tree, this.stream, name, place);
      open.node = open.table.node;
    } else if (/^(?:itemize|enumerate|description|compact(?:item|enum)|list|questions|parts)$/.test(plain)) {
      this.skipArguments(known.LAYOUT_ENVIRONMENTS.get(plain) ?? 0);
      open.node = this.tree.open({ kind: "list", isOrdered: /enum|questions|parts/.test(plain), place });
    } else if (known.LAYOUT_ENVIRONMENTS.has(plain)) this.skipArguments(known.LAYOUT_ENVIRONMENTS.get(plain)!);
    else if (/^appendi(?:x|ces)$/.test(name)) this.counters.startAppendix();
    else open.node = this.titled(name, place);
  }

  /** Opens a float, a frame, a block, or a theorem or the like. */
  private titled(written: string, place: Lexeme): ContainerNode | undefined {
    const open = (role: EnvironmentRole, name: string, number?: string): ContainerNode | undefined =>
      this.tree.open({ kind: "environment", role, name, number, place });
    const plain = written.replace(/\*$/, "");
    const float = /^(?:sideways)?(table|figure)$/.exec(plain)?.[1];
    if (float) {
      this.skipArguments(0);
      return open("float", environmentName(float), this.counters.next(float));
    }
    if (/^(?:frame|(?:alert|example)?block)$/.test(plain)) {
      this.skipArguments(0);
      const node = open(plain === "frame" ? "frame" : "other", "");
      this.paragraph("heading", this.stream.take("{") ? this.stream.until("}") : undefined, place);
      return node;
    }
    const theorem = this.theorems.get(written);
    const role = roleOfName(theorem?.title ?? "") ?? roleOfName(plain) ?? (theorem && "other");
    if (!role) return undefined;
    const name = role === "quote" ? "" : (theorem?.title ?? environmentName(plain));
    const node = open(role, name, theorem?.counter && this.counters.next(theorem.counter));
    this.paragraph("heading", this.stream.optionalArgument(), place);
    return node;
  }

  private end(): void {
    const name = this.input.argument();
    const at = this.environments.slice(-50).findLastIndex((open) => open.name === name);
    if (at < 0) return;
    const closed = this.environments.splice(Math.max(0, this.environments.length - 50) + at);
    if (name === "subequations") this.subequations = undefined;
    this.tree.close(closed.find(({ node }) => node)?.node);
  }

  private declareTheorem(): void {
    const isNumbered = !this.stream.take("*");
    const name = this.input.argument();
    const counter = lexemeText(this.stream.optionalArgument() ?? []) || name;
    const title = plainWords(this.input.argument());
    const outer = this.stream.optionalArgument();
    if (outer) this.counters.numberWithin(counter, lexemeText(outer));
    this.theorems.set(name, { title, counter: isNumbered ? counter : undefined });
  }

  private heading(place: Lexeme, level: number): void {
    const isNumbered = !this.stream.take("*") && level >= 0 && level <= 3;
    this.stream.optionalArgument();
    const number = isNumbered ? this.counters.next(place.text.slice(1)) : undefined;
    this.tree.open({ kind: "section", level, number, place });
    this.paragraph("heading", this.stream.argument(), place);
  }

  /** Carries out a command that gives the document its structure, and says whether it was one. */
  private structure(place: Lexeme): boolean {
    const { text } = place;
    const level = known.HEADING_LEVELS.get(text);
    if (text === "\\begin") this.begin(place);
    else if (text === "\\end") this.end();
    else if (level !== undefined) this.heading(place, level);
    else if (text === "\\par") this.tree.endParagraph();
    else if (text === "\\item" || text === "\\question") {
      takeOverlay(this.stream);
      this.tree.open({ kind: "item", place });
      this.stream.putBack([...(this.stream.optionalArgument() ?? []), { ...place, text: " " }]);
    } else if (/^\\(?:caption|captionof|frametitle)$/.test(text)) {
      this.skipArguments(text === "\\captionof" ? 1 : 0);
      this.paragraph(text === "\\frametitle" ? "heading" : "caption", this.stream.argument(), place);
    } else if (text === "\\footnote" || text === "\\footnotetext") {
      this.stream.optionalArgument();
      this.within(this.stream.argument(), place, this.tree.footnote(place));
    } else if (text === "\\frame") {
      this.skipArguments(0);
      const frame = this.tree.open({ kind: "environment", role: "frame", name: "", place });
      this.within(this.stream.argument(), place, () => this.tree.close(frame));
    } else if (text === "\\title") {
      this.stream.optionalArgument();
      this.tree.title = plainWords(this.input.argument());
    } else if (text === "\\label") {
      const label = this.input.argument();
      if (this.subequations) this.subequations.labels.push(label);
      this.tree.label(label);
    } else if (text === "\\newtheorem") this.declareTheorem();
    else if (text === "\\appendix") this.counters.startAppendix();
    else if (text === "\\setcounter") this.counters.set(this.input.argument(), Number(this.input.argument()));
    else if (/^\\(?:number|counter)within$/.test(text))
      this.counters.numberWithin(this.input.argument(), this.input.argument());
    else if (text === "\\documentclass") this.skipArguments(1);
    else return false;
    return true;
  }

  private quantity(place: Lexeme): void {
    this.stream.optionalArgument();
    const mark = (text: string): Lexeme => ({ ...place, text });
    const groups = Array.from({ length: QUANTITY_COMMANDS.get(place.text)! }, () => this.stream.argument());
    this.stream.putBack([place, ...groups.flatMap((group) => [mark("{"), ...group, mark("}")]), mark("\\)")]);
    this.math(place, "\\)", false);
  }

  private verbatim(place: Lexeme): void {
    this.stream.take("*");
    const fence = this.stream.raw()?.text.replace("{", "}");
    let [code, end] = ["", 0];
    for (let next = this.stream.raw(); next && next.text !== fence && next.text !== "\\par"; next = this.stream.raw()) {
      // A % within it was taken for a comment, which has swallowed the fence.
      if (end > 0 && next.span.start > end) return this.stream.putBack([next]);
      code += next.text;
      end = next.span.end;
    }
    if (place.text !== "\\href") this.tree.code(code, false, place);
  }

  private command(place: Lexeme): void {
    const { text } = place;
    const { tree, stream } = this;
    if (text === END_OF_ARGUMENT) this.endings.get(place)?.();
    else if (text === "\\[" || text === "\\(") this.math(place, text === "\\[" ? "\\]" : "\\)", text === "\\[");
    else if (QUANTITY_COMMANDS.has(text)) this.quantity(place);
    else if (OVERLAYS.test(text)) stream.putBack(overlaid(stream, text));
    else if (/^\\(?:verb|lstinline|url|href)$/.test(text)) this.verbatim(place);
    else if (/^\\(?:(?:eq|auto|name|page|[cCv])?ref|[a-z]{0,5}[cC]ite[a-z]*)$/.test(text)) {
      this.skipArguments(0);
      tree.reference(text.endsWith("ref") ? "label" : "citation", this.input.argument().split(/\s*,\s*/), place);
    } else if (known.STYLES.has(text)) {
      takeOverlay(stream);
      const outer = tree.style;
      tree.style = known.STYLES.get(text);
      this.within(stream.argument(), place, () => {
        tree.style = outer;
      });
    } else if (known.ACCENTS.has(text)) {
      tree.text((this.input.argument().replace("\\", "") + known.ACCENTS.get(text)).normalize(), place);
    } else if (known.UNPRINTED_ARGUMENTS.has(text)) this.skipArguments(known.UNPRINTED_ARGUMENTS.get(text)!);
    else if (text === "\\\\") {
      this.skipArguments(0);
      tree.text(" ", place);
    } else {
      if (text === "\\Sexpr") stream.argument();
      tree.text(known.SYMBOLS.get(text) ?? " ", place);
    }
  }

  /** Adds the run of plain characters that starts with `first`. */
  private words(first: Lexeme): void {
    const run = [first];
    for (let next = this.stream.raw(); next; next = this.stream.raw()) {
      if (/^[\\${}&]/.test(next.text)) {
        this.stream.putBack([next]);
        break;
      }
      run.push(next);
    }
    const total = TOTAL_IN_PROSE.exec(run.map(({ text }) => (text.length === 1 ? text : "?")).join(""));
    const [start, end] = total ? [total.index, total.index + total[0].length] : [0, 0];
    [run.slice(0, start), run.slice(start, end), run.slice(end)].forEach((part, i) => {
      if (part.length === 0) return;
      const place = placeBetween(part[0], part[part.length - 1]);
      if (i === 1) this.tree.math(part, place);
      else this.tree.text(known.withLigatures(part.map(({ text }) => text).join("")), place);
    });
  }

  read(): void {
    for (let next = this.input.next(); next; next = this.input.next()) {
      const { text } = next;
      if (text === "\\end" && isOfDocument(next)) break;
      if (this.environments.at(-1)?.table?.carryOut(next)) continue;
      if (text[0] === "\\") {
        if (!this.structure(next)) this.command(next);
      } else if (text === "$") {
        const second = this.stream.raw();
        const isDisplay = second?.text === "$";
        if (second && !isDisplay) this.stream.putBack([second]);
        this.math(next, isDisplay ? "$$" : "$", isDisplay);
      } else if (text !== "{" && text !== "}") this.words(next);
    }
  }
}

/** A title without its markup. */
function plainWords(latex: string): string {
  const accented = latex.replace(
    /(\\['`^~"])\{?\\?([a-zA-Z])\}?/g,
    (_, accent, base) => base + known.ACCENTS.get(accent),
  );
  const words = accented
    .replace(/\\(?:thanks|footnote|tnoteref)\b.*|\\[a-zA-Z]+|\\\\(?:\[.*?\])?|\\/g, " ")
    .replace(/[{}$]/g, "");
  return known.withLigatures(words).replace(/\s+/g, " ").trim().normalize();
}

export function readTex(source: Source, include?: Include): DocumentTree {
  const tree = new TreeBuilder(source);
  new TexReader(tree, wholeFile(source), documentMacros(), include).read();
  return tree.finish();
}

/** Adds LaTeX that stands within a document of another format. */
export function readTexWithin(tree: TreeBuilder, place: Place, macros: Map<string, Macro>): void {
  const outer = tree.current;
  new TexReader(tree, place, macros).read();
  if (tree.current !== outer) tree.close(outer.children.at(-1) as ContainerNode);
}
