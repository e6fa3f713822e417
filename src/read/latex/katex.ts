// The only file that knows KaTeX's parse tree, which KaTeX marks as unstable. Its version is pinned for that reason.
import katex from "katex";
import { InputError, type Place } from "../../model/error.ts";
import { tooDeep } from "../../model/limits.ts";
import { canonicalName, greekCommand, isName } from "../../model/names.ts";
import { STROKE, struckMark } from "./negation.ts";
import { prepare } from "./prepare.ts";
import { placeBetween, isCommand, type Lexeme } from "./stream.ts";
import { isRelation, markOf, notDefined, outline, placeOf, splitTokens, type Token } from "./tokens.ts";

interface Node {
  readonly type: string;
  readonly loc?: { readonly start: number; readonly end: number; readonly lexer: { readonly input: string } } | null;
  readonly text?: string;
  readonly name?: string;
  readonly font?: string;
  readonly label?: string;
  readonly left?: string;
  readonly right?: string;
  readonly delim?: string;
  readonly mclass?: string;
  readonly hasBarLine?: boolean;
  readonly dimension?: { readonly number: number; readonly unit: string };
  readonly body?: Node | Node[] | Node[][];
  readonly mathml?: Node[];
  readonly base?: Node | null;
  readonly sub?: Node | null;
  readonly sup?: Node | null;
  readonly index?: Node | null;
  readonly numer?: Node;
  readonly denom?: Node;
}

const { __parse: parse } = katex as unknown as { __parse: (text: string, options: object) => Node[] };

const NOT = "\\not";
/** What KaTeX is given for a command that is not defined. */
const UNDEFINED = "⍰";

/** Each mark under one spelling. */
const MARKS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    [NOT]: STROKE,
    "-": "−",
    "*": "\\ast \\star ∗ ⋆",
    "\\cdot": "\\times \\cdotp ⋅ ×",
    "/": "\\div ÷",
    "(": "\\lparen",
    ")": "\\rparen",
    "[": "\\lbrack",
    "]": "\\rbrack",
    "\\{": "\\lbrace",
    "\\}": "\\rbrace",
    "|": "\\vert \\mid ∣",
    "'": "\\prime",
    "&": "\\&",
    "<": "\\lt \\lneq \\lneqq",
    ">": "\\gt \\gneq \\gneqq",
    "<=": "\\le \\leq \\leqslant \\leqq ≤ ⩽",
    ">=": "\\ge \\geq \\geqslant \\geqq ≥ ⩾",
    ":=": "\\triangleq \\doteq \\equiv ≜ ≡",
    "~": "\\approx \\simeq \\cong \\approxeq ≈ ≃",
    "\\dots": "\\ldots \\@cdots \\vdots \\varvdots \\ddots \\mathellipsis … ⋯",
    "\\infty": "∞",
    "\\partial": "∂",
    "\\in": "∈",
    "\\nabla": "∇",
  }).flatMap(([mark, others]) => others.split(" ").map((other) => [other, mark] as const)),
);

const ACCENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "\\widehat": "hat", "\\widetilde": "tilde", "\\widecheck": "check" }),
);

const LETTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "\\Re": "R", "\\ell": "ell", "\\Upsilon": "Upsilon" }),
);

const UNITS_IN_A_QUAD: Readonly<Record<string, number>> = {
  mu: 18,
  em: 1,
  ex: 2.3,
  pt: 10,
  mm: 3.5,
  cm: 0.35,
  in: 0.14,
};
const UNSEEN = new Set(["spacing", "phantom", "hphantom", "vphantom", "internal", "rule"]);
const WRAPPERS = new Set([
  "styling",
  "sizing",
  "color",
  "mclass",
  "smash",
  "lap",
  "pmb",
  "hbox",
  "vcenter",
  "raisebox",
]);

/** The one mark that two in a row make, if they do: `:=`, or a relation with its stroke. */
function joinedMark(first: string, second: string): string | undefined {
  if (!first || !second) return undefined;
  if (first === NOT) return struckMark(second);
  return [":=", "=:"].includes(first + second) ? first + second : undefined;
}

/** Whether a full stop multiplies, as in `β.S.I`. One that ends a sentence has a blank on one side only. */
function isDotOfProduct(tokens: readonly Token[], at: number): boolean {
  const [before, dot, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (markOf(dot) !== "." || !before || !after) return false;
  const isFactor = (token: Token, marks: RegExp): boolean =>
    token.kind === "mark" ? marks.test(token.text) : token.kind !== "word" && token.kind !== "table";
  const { source, span } = dot.place;
  const [left, right] = [source.text[span.start - 1] ?? "", source.text[span.end] ?? ""].map((x) => /\s/.test(x));
  const isSpaced = /^\\(?:[ ,;:]|q?quad|hspace)/.test(source.text.slice(span.end, span.end + 7));
  return (
    isFactor(before, /^[\d)\]]$/) &&
    isFactor(after, /^[([]$/) &&
    left === right &&
    !isSpaced &&
    !/^\(\d+\)/.test(outline(tokens.slice(at + 1, at + 5)))
  );
}

/** A script that is raised twice, as in `S^{'}`, is raised once. */
function asScript(tokens: Token[]): Token[] | undefined {
  const flat = tokens.flatMap((token, i) => (i === 0 && token.kind === "scripts" && !token.sub ? token.sup! : token));
  return flat.length > 0 ? flat : undefined;
}

/** Turns KaTeX's nodes into tokens. A node without a place of its own takes that of the token before it. */
class Converter {
  private last: Place;
  /** Where in the input that place starts. */
  private offset = 0;

  constructor(
    private readonly input: string,
    private readonly origins: readonly Lexeme[],
  ) {
    this.last = origins[0];
  }

  all(nodes: Node["body"] | null, font?: string): Token[] {
    const tokens: Token[] = [];
    for (const token of [nodes ?? []].flat(2).flatMap((node) => this.one(node, font))) {
      const joined = joinedMark(markOf(tokens.at(-1)), markOf(token));
      if (joined) tokens[tokens.length - 1] = { kind: "mark", text: joined, place: token.place };
      else tokens.push(token);
    }
    return tokens.map((token, i) => (isDotOfProduct(tokens, i) ? { ...token, kind: "mark", text: "\\cdot" } : token));
  }

  private mark(text: string): Token {
    return { kind: "mark", text: MARKS.get(text) ?? text, place: this.last };
  }

  private delimiter(text: string, side: "l" | "r"): Token[] {
    return text === "." ? [] : [this.mark(markOf(this.mark(text)) === "|" ? `\\${side}vert` : text)];
  }

  private symbol(latex: string, font?: string): Token {
    const isLetter = /^\p{L}$/u.test(latex);
    const text = isLetter ? canonicalName(latex) : (LETTERS.get(latex) ?? greekCommand(latex));
    if (text === undefined || !isName(text)) return this.mark(latex);
    return { kind: "letter", text, latex, font: latex === "\\Re" ? "mathfrak" : font, place: this.last };
  }

  /** The characters of text, where a formula inside the text comes out as tokens. */
  private text(node: Node, role: "name" | "text" | "operator"): Token[] {
    const tokens: Token[] = [];
    const walk = (part: Node): void => {
      if (part.type === "styling" && role === "text") tokens.push(...this.all(part.body));
      else if (part.text === undefined) [part.body ?? []].flat(2).forEach(walk);
      else {
        this.locate(part);
        const unescaped = part.text === "\\_" ? "_" : part.text;
        const text = part.type === "spacing" ? " " : unescaped;
        const before = tokens.at(-1);
        if (before?.kind !== "word") tokens.push({ kind: "word", role, text, place: this.last });
        else
          tokens[tokens.length - 1] = {
            ...before,
            text: before.text + text,
            place: placeBetween(before.place, this.last),
          };
      }
    };
    walk(node);
    return tokens.flatMap((token) => {
      if (token.kind !== "word") return [token];
      const text = token.text.trim();
      if (text.length === 1 && (text === token.text || !/[a-z]/i.test(text))) return [this.symbol(text, "mathrm")];
      if (/^\([\w.]{1,5}\)$/.test(text)) return [this.mark("\\quad"), ...[...text].map((x) => this.symbol(x))];
      return text === "" ? [] : [{ ...token, text }];
    });
  }

  /** KaTeX gives `\det` and its like no place. */
  private operator(command: string): Token {
    const at = this.input.indexOf(command, this.offset);
    if (at >= 0) [this.offset, this.last] = [at + 1, this.origins[at]];
    return { kind: "word", role: "operator", text: command.slice(1), place: this.last };
  }

  private locate({ loc }: Node): void {
    if (loc?.lexer.input !== this.input) return;
    this.offset = loc.start;
    this.last = placeBetween(this.origins[loc.start] ?? this.last, this.origins[loc.end - 1] ?? this.last);
  }

  private one(node: Node, font?: string): Token[] {
    this.locate(node);
    const start = this.last;
    const around = (...parts: Token[][]): Place => (parts.flat().length > 0 ? placeOf(parts.flat()) : start);
    if (node.text === UNDEFINED) {
      const text = this.origins[node.loc?.start ?? -1]?.text ?? UNDEFINED;
      return [{ kind: "mark", text, isUndefined: true, place: start }];
    }
    if (UNSEEN.has(node.type)) return [];
    if (WRAPPERS.has(node.type)) return this.all(node.body, font);
    switch (node.type) {
      case "mathord":
      case "textord":
      case "atom":
        return [this.symbol(node.text ?? "", font)];
      case "ordgroup": {
        const body = this.all(node.body, font);
        return body.length === 1 && markOf(body[0]) === "," ? [this.mark("{,}")] : body;
      }
      case "font": {
        const body = this.all(node.body as Node, node.font);
        const isWord = body.length > 1 && /^math(?:rm|it|sf|tt)$/.test(node.font ?? "");
        const text = outline(body).replaceAll("\\_", "_");
        return isWord && /^[a-zA-Z_]\w*$/.test(text)
          ? [{ kind: "word", role: "name", text, place: around(body) }]
          : body;
      }
      case "text":
        return this.text(node, "text");
      case "operatorname":
        return this.text(node, "operator");
      case "op":
        if (node.name === undefined) return this.all(node.body, font);
        return [this.operator(node.name)];
      case "supsub": {
        if (node.base?.type === "horizBrace") return this.all(node.base.base, font);
        const isEvaluation = node.base?.type === "delimsizing" && node.sub;
        const base = this.all(isEvaluation ? { ...node.base, type: "middle", mclass: undefined } : node.base, font);
        const [sub, sup] = [node.sub, node.sup].map((x) => asScript(this.all(x)));
        // `{a + b}^2` shows as a + b², which its author can hardly mean.
        if (
          splitTokens(base, (token) => /^[-+]$/.test(markOf(token))).at.length > 0 &&
          node.base?.type === "ordgroup"
        ) {
          base.push(this.mark("{…}^"));
        }
        return sub || sup ? [...base, { kind: "scripts", sub, sup, place: around(sub ?? [], sup ?? []) }] : base;
      }
      case "horizBrace":
        return this.all(node.base, font);
      case "accent":
      case "overline": {
        const body = this.all((node.base ?? node.body) as Node, font);
        const accent = ACCENTS.get(node.label ?? "") ?? node.label?.slice(1).replace(/\W+/, "accent") ?? "bar";
        return [{ kind: "accent", accent, body, place: around(body) }];
      }
      case "genfrac": {
        const [numerator, denominator] = [this.all(node.numer, font), this.all(node.denom, font)];
        const place = around(numerator, denominator);
        if (node.hasBarLine) return [{ kind: "fraction", numerator, denominator, place }];
        return [this.mark("("), { kind: "table", rows: [[numerator], [denominator]], place }, this.mark(")")];
      }
      case "sqrt": {
        const index = node.index ? this.all(node.index) : undefined;
        const body = this.all(node.body as Node, font);
        return [{ kind: "root", body, index, place: around(body) }];
      }
      case "leftright":
        return this.fenced(node, this.all(node.body, font));
      case "delimsizing":
      case "middle":
        if (node.mclass === "mopen" || node.mclass === "mclose")
          return this.delimiter(node.delim ?? ".", node.mclass === "mopen" ? "l" : "r");
        return node.delim === "." ? [] : [this.mark(node.delim ?? "")];
      case "array": {
        const rows = (node.body as Node[][]).map((row) => row.map((cell) => this.all(cell, font)));
        const filled = rows.filter((row) => row.some((cell) => cell.length > 0));
        return [{ kind: "table", rows: filled, place: around(filled.flat(2)) }];
      }
      case "htmlmathml":
        return this.all(node.mathml, font);
      case "cr":
        return [this.mark("\\\\")];
      case "kern":
        return (node.dimension?.number ?? 0) >= UNITS_IN_A_QUAD[node.dimension?.unit ?? ""]
          ? [this.mark("\\quad")]
          : [];
      default:
        return [this.mark(node.label ?? `\\${node.type}`)];
    }
  }

  /** A lone brace beside rows gathers them, and a lone bar on the right means "evaluated at". Neither is a bracket. */
  private fenced({ left = ".", right = "." }: Node, body: Token[]): Token[] {
    const [open, close] = [this.delimiter(left, "l"), this.delimiter(right, "r")];
    const lone = open.length + close.length === 1 ? markOf(open[0] ?? close[0]) : "";
    if (lone === "\\rvert") return [...body, this.mark("|")];
    if ((lone === "\\{" || lone === "\\}") && body.some((token) => token.kind === "table" || isRelation(token))) {
      return body.map((token) => (token.kind === "table" && body.length === 1 ? { ...token, braced: true } : token));
    }
    return [...open.map((token) => ({ ...token, place: (body[0] ?? token).place })), ...body, ...close];
  }
}

/** The tokens of prepared lexemes, or the command that is not defined. */
function converted(lexemes: readonly Lexeme[], undefinedCommands: ReadonlySet<string>): Token[] | string {
  const origins: Lexeme[] = [];
  let input = "";
  for (const lexeme of lexemes) {
    if (undefinedCommands.has(lexeme.text)) input += UNDEFINED;
    else input += isCommand(lexeme.text) ? `${lexeme.text} ` : lexeme.text;
    while (origins.length < input.length) origins.push(lexeme);
  }
  if (input === "") return [];
  try {
    return new Converter(input, origins).all(
      parse(input, { displayMode: true, strict: "ignore", maxExpand: Infinity }),
    );
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(origins[0]);
    const { position, rawMessage = "its syntax is not understood" } = error as {
      position?: number;
      rawMessage?: string;
    };
    const place = origins[Math.min(position ?? 0, origins.length - 1)];
    const command = /^Undefined control sequence: (.*)/.exec(rawMessage)?.[1];
    if (command === undefined) {
      throw new InputError(`this LaTeX cannot be read: ${rawMessage.replace("'EOF'", "the end")}`, { place });
    }
    if (undefinedCommands.has(command) || undefinedCommands.size >= MOST_UNDEFINED) throw notDefined(command, place);
    return command;
  }
}

/** Each costs one more pass over the formula. */
const MOST_UNDEFINED = 8;

function withUndefinedAsMarks(lexemes: readonly Lexeme[]): Token[] {
  const undefinedCommands = new Set<string>();
  for (;;) {
    const result = converted(lexemes, undefinedCommands);
    if (typeof result !== "string") return result;
    undefinedCommands.add(result);
  }
}

const isSizer = (lexeme: Lexeme | undefined): boolean => lexeme?.text === "\\left" || lexeme?.text === "\\right";

/**
 * The tokens of a formula whose macros are expanded. A command that is not defined becomes a mark, so that it spoils
 * only its own equation of a display. Where `\left` and `\right` do not pair, the brackets are read without them.
 */
export function tokenize(lexemes: readonly Lexeme[]): Token[] {
  const prepared = prepare(lexemes);
  try {
    return withUndefinedAsMarks(prepared);
  } catch (error) {
    if (!(error instanceof InputError) || !prepared.some(isSizer)) throw error;
    return withUndefinedAsMarks(
      prepared.filter((lexeme, i) => !isSizer(lexeme) && !(lexeme.text === "." && isSizer(prepared[i - 1]))),
    );
  }
}
