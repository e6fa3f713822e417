// The precedence of a LaTeX formula: sums, terms and factors. constructs.ts and calls.ts read what a factor is made of.
import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import { LIMITS, tooDeep } from "../../model/limits.ts";
import { nextCallee, readCall, readNamed } from "./calls.ts";
import {
  atEvaluationBar,
  betweenBars,
  readBracketed,
  readEvaluated,
  readFraction,
  readRoot,
  readTexArray,
  spanOver,
  withSuperscript,
  writtenProduct,
} from "./constructs.ts";
import { Cursor, type LatexContext } from "./cursor.ts";
import { readLatexNumber, startsNumber } from "./number.ts";
import { BRACKETS, LAYOUT, markOf, type Token, type Tokens } from "./tokens.ts";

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
export function parseFormula(tokens: Tokens, place: Place, context: LatexContext, depth = 0): Expr {
  if (depth > LIMITS.nesting) throw tooDeep(place);
  return new Parser(new Cursor(withoutLayout(tokens), place, context, depth, parseFormula)).whole();
}

/** Recursive descent. Factors that stand side by side bind more tightly than `\cdot` and `/`. */
class Parser {
  private openBars = 0;

  constructor(private readonly cursor: Cursor) {}

  whole(): Expr {
    const x = this.sum();
    if (this.cursor.token) throw this.cursor.unexpected();
    return x;
  }

  private atSign(): boolean {
    return this.cursor.mark === "+" || this.cursor.mark === "-";
  }

  private sum(): Expr {
    const terms = [this.signed(() => this.term())];
    while (this.atSign()) terms.push(this.signed(() => this.term()));
    const x: Expr = terms.length > 1 ? { kind: "sum", terms, span: spanOver(terms) } : terms[0];
    return atEvaluationBar(this.cursor) ? readEvaluated(this.cursor, x) : x;
  }

  private signed(operand: () => Expr): Expr {
    const { cursor } = this;
    const start = cursor.at;
    let isNegative = false;
    for (; this.atSign(); cursor.at++) if (cursor.mark === "-") isNegative = !isNegative;
    const x = operand();
    return isNegative ? { kind: "negation", operand: x, span: cursor.since(start).span } : x;
  }

  private term(): Expr {
    const { cursor } = this;
    const start = cursor.at;
    let factors = this.run();
    let divisions = 0;
    while (["\\cdot", "*", "/"].includes(cursor.mark)) {
      const isDivision = cursor.mark === "/";
      cursor.at++;
      const run = this.atSign() ? [this.signed(() => writtenProduct(this.run()))] : this.run({ isDivisor: isDivision });
      if (isDivision) {
        divisions++;
        if (divisions > LIMITS.nesting) throw tooDeep(cursor.since(start));
        factors = this.divided(factors, run, cursor.since(start));
      } else for (const x of run) factors.push(x);
    }
    return writtenProduct(factors);
  }

  /** The factors of a/bc. It is read as a/(bc), except that 1/2x is half of x. */
  private divided(above: Expr[], run: Expr[], place: Place): Expr[] {
    const isOfNumbers = above.length === 1 && above[0].kind === "number" && run[0].kind === "number";
    let dividesAll = !isOfNumbers;
    if (run.length > 1) {
      const message = `a/bc is ambiguous, and is read here as ${dividesAll ? "a/(bc)" : "(a/b)c"}`;
      const takesOther = this.cursor.doubt(place, message, "use \\frac or brackets", true);
      if (takesOther) dividesAll = !dividesAll;
    }
    const [below, after] = dividesAll ? [run, []] : [run.slice(0, 1), run.slice(1)];
    const [numerator, denominator] = [writtenProduct(above), writtenProduct(below)];
    return [{ kind: "quotient", numerator, denominator, span: spanOver([numerator, denominator]) }, ...after];
  }

  /** Factors that stand side by side. */
  private run({ isDivisor = false, stopsAtFunction = false } = {}): Expr[] {
    const { cursor } = this;
    const factors = [this.factor(isDivisor)];
    while (this.atFactor() && !(stopsAtFunction && nextCallee(cursor))) {
      if (startsNumber(cursor.tokens, cursor.at) && factors[factors.length - 1].kind === "symbol") {
        cursor.doubt(
          cursor.tokens[cursor.at].place,
          "this number is read as a factor",
          "put a long subscript in braces",
        );
      }
      factors.push(this.factor(isDivisor));
    }
    return factors;
  }

  private atFactor(): boolean {
    const { token, mark, tokens, at } = this.cursor;
    if (token?.kind !== "mark") return token !== undefined;
    if (mark === "|") return this.openBars === 0 && !atEvaluationBar(this.cursor);
    return BRACKETS.has(mark) || startsNumber(tokens, at);
  }

  private factor(isDivisor: boolean): Expr {
    const { cursor } = this;
    const start = cursor.at;
    cursor.depth++;
    if (cursor.depth > LIMITS.nesting) throw tooDeep(cursor.token?.place ?? cursor.place);
    let x = this.atom(isDivisor);
    for (let powers = 1; cursor.token?.kind === "scripts"; powers++) {
      const { sub, sup, place } = cursor.token;
      if (sub || !sup) throw cursor.unexpected();
      if (powers > LIMITS.nesting) throw tooDeep(place);
      x = withSuperscript(cursor, x, sup);
      cursor.at++;
    }
    cursor.depth--;
    return { ...x, span: cursor.since(start).span };
  }

  private atom(isDivisor: boolean): Expr {
    const { cursor } = this;
    const { token, mark } = cursor;
    if (startsNumber(cursor.tokens, cursor.at)) {
      const style = { timesTen: !isDivisor, letterE: !cursor.context.vocabulary.knows("e") };
      const { expr, next } = readLatexNumber(cursor.tokens, cursor.at, style);
      cursor.at = next;
      return expr;
    }
    if (BRACKETS.has(mark)) return readBracketed(cursor);
    if (token && mark === "|") return this.barred(token.place);
    if (token?.kind === "fraction") {
      return readFraction(cursor, token, () => (this.atFactor() ? this.factor(false) : undefined));
    }
    if (token?.kind === "root") return readRoot(cursor, token);
    if (token?.kind === "table") return readTexArray(cursor, token);
    const callee = nextCallee(cursor);
    return callee ? readCall(cursor, callee, () => this.run({ stopsAtFunction: true })) : readNamed(cursor);
  }

  /** Plain bars do not show which opens and which closes, so inside a pair a bar after a factor closes it. */
  private barred(opening: Place): Expr {
    const { cursor } = this;
    cursor.at++;
    this.openBars++;
    const x = this.sum();
    if (cursor.mark !== "|") throw new InputError("this bar is never closed", { place: opening });
    cursor.at++;
    this.openBars--;
    return betweenBars(x);
  }
}
