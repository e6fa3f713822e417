import { call, div, num, ONE, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import { InputError, type Place } from "../../model/error.ts";
import { LIMITS, tooDeep } from "../../model/limits.ts";
import { casesOf, isExhaustive, readCases } from "./cases.ts";
import { LIST_FUNCTIONS, UNARY_FUNCTIONS } from "./functions.ts";
import { differential, readName, runLength, wholeName, type Name, type Vocabulary } from "./name.ts";
import { readNumber, startsNumber } from "./number.ts";
import { between } from "./stream.ts";
import {
  BRACKETS,
  closerOf,
  LAYOUT,
  markOf,
  outline,
  placeOf,
  split,
  trimmed,
  type Token,
  type Tokens,
} from "./tokens.ts";

/** A stretch that can be read in two ways. The message says which was taken. */
export interface Doubt {
  readonly message: string;
  readonly hint: string;
  readonly place: Place;
  /** Whether the parser can take the other reading. */
  readonly hasOther: boolean;
}

/** What all parts of one formula share. */
export interface Context {
  readonly vocabulary: Vocabulary;
  /** Further functions that `\operatorname` may name. */
  readonly functions?: ReadonlySet<string>;
  /** The value of `name(args)`, where the name is a function of the author's. */
  readonly apply?: (name: string, args: () => Expr[]) => Expr | undefined;
  readonly doubts: Doubt[];
  /** The number of the doubt at which to take the other reading. */
  readonly otherAt?: number;
  readonly spellings: Map<string, string>;
}

const isComma = (token: Token): boolean => [",", ";", "{,}"].includes(markOf(token));
const productOf = (factors: Expr[]): Expr =>
  factors.length > 1 ? { kind: "product", factors, span: spanOf(factors) } : factors[0];

function spanOf(parts: readonly Expr[]): Expr["span"] {
  const [first, last] = [parts[0].span, parts[parts.length - 1].span];
  return first && last && { start: first.start, end: Math.max(first.end, last.end) };
}

/** Drops the marks of layout. An operator that is repeated after a line break counts once. */
function withoutLayout(tokens: Tokens): Tokens {
  const kept: Token[] = [];
  let isNewLine = false;
  for (const token of tokens) {
    const mark = markOf(token);
    const isRepeat = isNewLine && ["+", "-", "\\cdot"].includes(mark) && mark === markOf(kept.at(-1));
    if (!LAYOUT.has(mark) && !isRepeat) kept.push(token);
    isNewLine = mark === "\\\\" || (isNewLine && LAYOUT.has(mark));
  }
  return kept;
}

/** The formula that the tokens are. `place` is blamed where there are none. */
export function parseFormula(tokens: Tokens, place: Place, context: Context, depth = 0): Expr {
  if (depth > LIMITS.nesting) throw tooDeep(place);
  return new Parser(withoutLayout(tokens), place, context, depth).whole();
}

/** Recursive descent. Factors that stand side by side bind more tightly than `\cdot` and `/`. */
class Parser {
  private at = 0;
  private openBars = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly place: Place,
    private readonly context: Context,
    private depth: number,
  ) {}

  whole(): Expr {
    const x = this.sum();
    if (this.at < this.tokens.length) throw this.unexpected();
    return x;
  }

  private get mark(): string {
    return markOf(this.tokens[this.at]);
  }

  private readonly part = (tokens: Tokens, place: Place): Expr =>
    parseFormula(tokens, place, this.context, this.depth + 1);

  private since(start: number): Place {
    return between(this.tokens[start].place, this.tokens[this.at - 1].place);
  }

  /** Notes a doubt, and tells whether to take the other reading. */
  private doubt(place: Place, message: string, hint: string, hasOther = false): boolean {
    return this.context.doubts.push({ place, message, hint, hasOther }) - 1 === this.context.otherAt;
  }

  private unexpected(): InputError {
    const token: Token | undefined = this.tokens[this.at];
    if (!token) return new InputError("a formula is missing here", { place: this.tokens.at(-1)?.place ?? this.place });
    const { place } = token;
    const text = outline([token]).trim();
    if (/^(?:[)\]]|\\\}|\\rvert)$/.test(text)) return new InputError(`the bracket ${text} closes nothing`, { place });
    if (token.kind === "word") return new InputError(`"${text}" is no name and no known function`, { place });
    if (token.kind !== "mark")
      return new InputError("this subscript, superscript or accent is not understood", { place });
    const hint = text === "\\pm" ? "write the two signs as two formulas" : undefined;
    return new InputError(`${text} cannot stand here in a formula`, { place, hint });
  }

  private sum(): Expr {
    const terms = [this.signed(() => this.term())];
    while (this.mark === "+" || this.mark === "-") terms.push(this.signed(() => this.term()));
    const x: Expr = terms.length > 1 ? { kind: "sum", terms, span: spanOf(terms) } : terms[0];
    return this.isEvaluationBar() ? this.evaluated(x) : x;
  }

  private isEvaluationBar(): boolean {
    const next = this.tokens[this.at + 1];
    return this.mark === "|" && next?.kind === "scripts" && next.sub !== undefined;
  }

  /** `x|_{a = 1, b = 2}`. */
  private evaluated(x: Expr): Expr {
    const { sub = [], place } = this.tokens[this.at + 1] as Token & { kind: "scripts" };
    const values = new Map<string, Expr>();
    for (const setting of split(sub, isComma).parts) {
      const sides = split(setting, (token) => markOf(token) === "=").parts;
      const names = sides.slice(0, -1).map((side) => wholeName(side, this.context.vocabulary)?.name);
      if (names.length === 0 || names.includes(undefined)) {
        throw new InputError("the point at this bar is not spelt out", { place, hint: "write it as in |_{S = 1}" });
      }
      for (const name of names) values.set(name as string, this.part(sides[sides.length - 1], place));
    }
    this.at += 2;
    return substitute(x, (name) => values.get(name));
  }

  private signed(operand: () => Expr): Expr {
    const start = this.at;
    let isNegative = false;
    for (; this.mark === "+" || this.mark === "-"; this.at++) isNegative = isNegative !== (this.mark === "-");
    const x = operand();
    return isNegative ? { kind: "negation", operand: x, span: this.since(start).span } : x;
  }

  private term(): Expr {
    const start = this.at;
    let factors = this.run();
    for (let steps = 0; ["\\cdot", "*", "/"].includes(this.mark);) {
      const isDivision = markOf(this.tokens[this.at++]) === "/";
      const isSigned = this.mark === "-" || this.mark === "+";
      const run = isSigned ? [this.signed(() => productOf(this.run()))] : this.run(isDivision);
      if (!isDivision) {
        for (const x of run) factors.push(x);
        continue;
      }
      if (++steps > LIMITS.nesting) throw tooDeep(this.since(start));
      let isTight = !(factors.length === 1 && factors[0].kind === "number" && run[0].kind === "number");
      if (run.length > 1) {
        const message = `a/bc is ambiguous, and is read here as ${isTight ? "a/(bc)" : "(a/b)c"}`;
        isTight = isTight !== this.doubt(this.since(start), message, "use \\frac or brackets", true);
      }
      const [numerator, denominator] = [productOf(factors), isTight ? productOf(run) : run[0]];
      factors = [{ kind: "quotient", numerator, denominator, span: spanOf([numerator, denominator]) }];
      if (!isTight) factors.push(...run.slice(1));
    }
    return productOf(factors);
  }

  /** Factors that stand side by side. */
  private run(isDivisor = false, stopsAtFunction = false): Expr[] {
    const factors = [this.factor(isDivisor)];
    while (this.startsFactor() && !(stopsAtFunction && this.functionName())) {
      if (startsNumber(this.tokens, this.at) && factors[factors.length - 1].kind === "symbol") {
        this.doubt(this.tokens[this.at].place, "this number is read as a factor", "put a long subscript in braces");
      }
      factors.push(this.factor(isDivisor));
    }
    return factors;
  }

  private startsFactor(): boolean {
    if (this.tokens[this.at]?.kind !== "mark") return this.at < this.tokens.length;
    if (this.mark === "|") return this.openBars === 0 && !this.isEvaluationBar();
    return BRACKETS.has(this.mark) || startsNumber(this.tokens, this.at);
  }

  private factor(isDivisor: boolean): Expr {
    const start = this.at;
    if (++this.depth > LIMITS.nesting) throw tooDeep(this.tokens[start]?.place ?? this.place);
    let x = this.atom(isDivisor);
    for (let token = this.tokens[this.at], n = 0; token?.kind === "scripts"; token = this.tokens[++this.at]) {
      if (token.sub || !token.sup) throw this.unexpected();
      if (++n > LIMITS.nesting) throw tooDeep(token.place);
      x = this.raised(x, token.sup);
    }
    this.depth--;
    return { ...x, span: this.since(start).span };
  }

  private raised(base: Expr, sup: Tokens): Expr {
    const text = outline(sup);
    if (base.kind === "matrix" && /^(?:[Tt']|\\top|\\intercal)$/.test(text)) {
      return { kind: "matrix", rows: base.rows[0].map((_, j) => base.rows.map((row) => row[j])) };
    }
    if (base.kind === "matrix" && text === "-1") return call("inv", base);
    if (/^\[\d\]$/.test(text)) return call("compound", base, num(Number(text[1])));
    return { kind: "power", base, exponent: this.part(sup, placeOf(sup)) };
  }

  private atom(isDivisor: boolean): Expr {
    const token: Token | undefined = this.tokens[this.at];
    if (startsNumber(this.tokens, this.at)) {
      const style = { timesTen: !isDivisor, letterE: !this.context.vocabulary.knows("e") };
      const { expr, next } = readNumber(this.tokens, this.at, style);
      this.at = next;
      return expr;
    }
    if (BRACKETS.has(this.mark)) return this.bracketed();
    if (this.mark === "|") {
      [this.at, this.openBars] = [this.at + 1, this.openBars + 1];
      const x = this.sum();
      if (this.mark !== "|") throw new InputError("this bar is never closed", { place: token.place });
      [this.at, this.openBars] = [this.at + 1, this.openBars - 1];
      return call(x.kind === "matrix" ? "det" : "abs", x);
    }
    if (token?.kind === "fraction") return this.fraction(token);
    if (token?.kind === "root") {
      this.at++;
      const base = this.part(token.body, token.place);
      return token.index
        ? { kind: "power", base, exponent: div(ONE, this.part(token.index, token.place)) }
        : call("sqrt", base);
    }
    if (token?.kind === "table") return this.table(token);
    const name = this.functionName();
    return name ? this.application(name) : this.symbol();
  }

  private fraction({ numerator, denominator, place }: Token & { kind: "fraction" }): Expr {
    this.at++;
    const slope = differential(numerator, denominator);
    if (slope?.by === "t" && slope.of.length === 0) {
      const x = this.startsFactor() && this.factor(false);
      if (x && x.kind === "symbol") return { kind: "symbol", name: `${x.name}_dot` };
    }
    if (slope?.by === "t") {
      const name = wholeName(slope.of)?.name;
      if (name === undefined) throw new InputError("only the derivative of a single name can be read", { place });
      return { kind: "symbol", name: `${name}_dot` };
    }
    return { kind: "quotient", numerator: this.part(numerator, place), denominator: this.part(denominator, place) };
  }

  private table({ rows, braced, place }: Token & { kind: "table" }): Expr {
    this.at++;
    if (braced) {
      const cases = casesOf(rows);
      const x = readCases(cases, place, this.part);
      if (!isExhaustive(cases))
        this.doubt(place, "the last case is read as holding wherever no other does", "write \\text{otherwise}");
      return x;
    }
    const short = rows.find((row) => row.length !== rows[0].length || row.some((cell) => trimmed(cell).length === 0));
    if (short || rows.length === 0) {
      throw new InputError("this matrix has an empty entry, or rows of unequal length", {
        place: short?.flat()[0].place ?? place,
      });
    }
    return { kind: "matrix", rows: rows.map((row) => row.map((cell) => this.part(trimmed(cell), place))) };
  }

  /** The formulas between the bracket that comes next and its partner. */
  private list(): Expr[] {
    const { place } = this.tokens[this.at];
    const end = closerOf(this.tokens, this.at);
    if (end < 0) throw new InputError(`the bracket ${this.mark} is never closed`, { place });
    if (markOf(this.tokens[end]) !== BRACKETS.get(this.mark)) {
      throw new InputError(`the bracket ${this.mark} is closed by ${markOf(this.tokens[end])}`, { place });
    }
    const inside = this.tokens.slice(this.at + 1, end);
    this.at = end + 1;
    this.depth--;
    const items = split(inside, (token) => [",", ";"].includes(markOf(token))).parts.map((part) =>
      this.part(part, place),
    );
    this.depth++;
    return items;
  }

  private bracketed(): Expr {
    const isBars = this.mark === "\\lvert";
    const items = this.list();
    const x: Expr = items.length > 1 ? { kind: "matrix", rows: [items] } : items[0];
    return isBars ? call(x.kind === "matrix" ? "det" : "abs", x) : x;
  }

  /** The function whose name comes next, also where its backslash was left out, and its number of tokens. */
  private functionName(): { text: string; length: number } | undefined {
    const token = this.tokens[this.at];
    if (token?.kind !== "word" && token?.kind !== "letter") return undefined;
    const length = token.kind === "word" ? 1 : runLength(this.tokens, this.at);
    const text = outline(this.tokens.slice(this.at, this.at + length));
    const { vocabulary, functions } = this.context;
    if (!UNARY_FUNCTIONS.has(text) && !LIST_FUNCTIONS.has(text) && !functions?.has(text)) return undefined;
    if (token.kind === "word")
      return token.role === "operator" || !vocabulary.hasStem(text) ? { text, length } : undefined;
    const isProduct = vocabulary.knows(text) || [...text].every((letter) => vocabulary.knows(letter));
    return !isProduct && (length > 2 || BRACKETS.has(markOf(this.tokens[this.at + length])))
      ? { text, length }
      : undefined;
  }

  private application({ text, length }: { text: string; length: number }): Expr {
    const start = this.at;
    this.at += length;
    const next = this.tokens[this.at];
    const { sub, sup } = next?.kind === "scripts" ? next : { sub: undefined, sup: undefined };
    if ((sub && text !== "log") || (sup && !/^\d+$/.test(outline(sup)))) throw this.unexpected();
    if (sub || sup) this.at++;
    let args: Expr[];
    if (BRACKETS.has(this.mark) && this.mark !== "\\lvert") args = this.list();
    else {
      const factors = this.run(false, true);
      if (factors.length > 1 && !/^(?:sin|cos)$/.test(text)) {
        this.doubt(
          this.since(start),
          `${text} is read as applying to all the factors after it`,
          "put its argument in brackets",
        );
      }
      args = [productOf(factors)];
    }
    const unary = UNARY_FUNCTIONS.get(text);
    if (unary && args.length > 1) throw new InputError(`${text} takes one argument`, { place: this.since(start) });
    let x = unary?.(args[0]) ?? LIST_FUNCTIONS.get(text)?.(args) ?? call(text, ...args);
    if (sub) x = div(x, call("log", this.part(sub, next.place)));
    return sup ? this.raised(x, sup) : x;
  }

  private symbol(): Expr {
    const [start, token] = [this.at, this.tokens[this.at]];
    const { vocabulary, spellings } = this.context;
    const name = readName(this.tokens, start, vocabulary);
    const isProse = token?.kind === "word" && token.role !== "name" && !vocabulary.knows(name?.name ?? "");
    if (!name || (isProse && (token.role === "operator" || /^[a-z]+$/.test(name.name)))) {
      if (token?.kind === "letter") this.at++;
      throw this.unexpected();
    }
    this.at = name.next;
    const place = this.since(start);
    if (name.spelling) spellings.set(name.name, name.spelling);
    if (name.name === "e" && token.kind === "letter" && token.font === "mathrm" && name.exponent) {
      return call("exp", this.part(name.exponent, place));
    }
    const x: Expr = { kind: "symbol", name: name.name, span: place.span };
    if (name.exponent) return this.raised(x, name.exponent);
    return (this.mark === "(" && !name.isOfTime && this.applied(name, start)) || x;
  }

  /** `f(x)` where f is the author's function. Any other name before a bracket is a factor. */
  private applied({ name }: Name, start: number): Expr | undefined {
    const [open, end] = [this.at, closerOf(this.tokens, this.at)];
    if (end < 0) return undefined;
    const value = this.context.apply?.(name, () => this.list());
    this.at = value ? end + 1 : open;
    if (value) return value;
    const inside = this.tokens.slice(open + 1, end);
    const place = between(this.tokens[start].place, this.tokens[end].place);
    if (split(inside, isComma).at.length > 0) throw new InputError(`${name} is not a known function`, { place });
    if (
      wholeName(inside, this.context.vocabulary) ||
      (/^[A-Z]/.test(name) && /^t[-+]/.test(outline(inside.slice(0, 2))))
    ) {
      this.doubt(
        place,
        `${name}(…) is read as a product, and not as the value of a function`,
        "write \\cdot for a product",
      );
    }
    return undefined;
  }
}
