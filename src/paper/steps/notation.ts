// Reads the notation of a derivation, which no equation of a system has: derivatives, ±, evaluation bars and S(∞).
import { call, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { replaceOutermost } from "../../check/language/claim.ts";
import { InputError } from "../../model/error.ts";
import { baseAndRole } from "../../model/symbol.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { readPrintedName, wholeName } from "../../read/latex/name.ts";
import {
  closerOf,
  isComma,
  LAYOUT,
  markOf,
  outline,
  splitTokens,
  trimTokens,
  type Token,
  type Tokens,
} from "../../read/latex/tokens.ts";
import { derivativeOf } from "../systems/equations.ts";

/** One side of a chain. Its formulas may call `diff(x, y)` and `subs(x, name, value)`, which `Meanings` works out. */
export interface Side {
  readonly tokens: Tokens;
  /** Its notation as a short text: `det(J-\lambdaI)`. */
  readonly text: string;
  /** The name that it is, with or without a list of arguments. */
  readonly name?: string;
  /** None where it cannot be read, and two where it has ±. */
  readonly formulas: readonly Expr[];
  /** What else it may mean, as a/bc may be (a/b)c. */
  readonly otherReadings: readonly Expr[];
  /** Whether it may mean something that is not among those. */
  readonly isAmbiguous: boolean;
}

type Read = (tokens: Tokens) => LatexReading | InputError;

class Unreadable extends Error {}

const textOf = (tokens: Tokens): string => outline(tokens).replace(/[{} ]|\\cdot/g, "");
const isDifferential = (token: Token | undefined): boolean => !!token && ["d", "\\partial"].includes(outline([token]));
const isSquare = (token: Token | undefined): boolean => !!token && outline([token]) === "^{2}";

/** The names in the brackets that open at `at`, where there is nothing else in them. */
function argumentsAt(tokens: Tokens, at: number): { count: number; next: number } | undefined {
  const end = markOf(tokens[at]) === "(" ? closerOf(tokens, at) : -1;
  const parts = end < 0 ? [] : splitTokens(tokens.slice(at + 1, end), isComma).parts;
  return end > 0 && parts.every((part) => wholeName(part)) ? { count: parts.length, next: end + 1 } : undefined;
}

function nameOf(tokens: Tokens): string | undefined {
  const head = tokens[1]?.kind === "letter" ? undefined : readPrintedName(tokens, 0);
  if (!head || head.exponent || /\^\{[1-9]\}$/.test(outline(tokens.slice(0, head.next)))) return undefined;
  return (argumentsAt(tokens, head.next)?.next ?? head.next) === tokens.length ? head.name : undefined;
}

/** For ∂²f/∂x∂y: the tokens of f, which are none in ∂/∂x, and the names x and y. */
function derivativeIn(numerator: Tokens, denominator: Tokens): { of: Tokens; by: string[] } | undefined {
  if (!isDifferential(numerator[0]) || !isDifferential(denominator[0])) return undefined;
  const order = isSquare(numerator[1]) ? 2 : 1;
  const by = splitTokens(denominator, isDifferential)
    .parts.slice(1)
    .flatMap((part) => {
      const last = part.at(-1);
      if (last?.kind !== "scripts" || outline(last.sup ?? []) !== "2") return [wholeName(part)?.name];
      const name = wholeName([...part.slice(0, -1), ...(last.sub ? [{ ...last, sup: undefined }] : [])])?.name;
      return [name, name];
    });
  const names = by.filter((name) => name !== undefined);
  return names.length === order && by.length === order ? { of: numerator.slice(order), by: names } : undefined;
}

/** Reads a side under one choice for its ± signs. A derivative stands in the tokens as a name, and is put back after. */
class Reader {
  isAmbiguous = false;
  otherReadings: Expr[] = [];
  private readonly slots = new Map<string, Expr>();

  constructor(
    private readonly plainly: Read,
    private readonly signs: ReadonlyMap<string, string>,
  ) {}

  side(tokens: Tokens): Expr {
    const last = tokens.at(-1);
    if (last?.kind !== "scripts" || !last.sub || !/^(?:\||\\rvert)$/.test(markOf(tokens.at(-2))))
      return this.formula(tokens, true);
    // A bar that only names a point says nothing more than the worlds in which a step is tried.
    let x = this.formula(tokens.slice(0, -2));
    for (const setting of splitTokens(last.sub, isComma).parts) {
      const [left, right] = splitTokens(setting, (token) => markOf(token) === "=").parts;
      if (right) x = call("subs", x, this.formula(left), this.formula(right));
      else this.isAmbiguous = true;
    }
    return x;
  }

  private formula(tokens: Tokens, isWhole = false): Expr {
    const [numerator, denominator, ...more] = splitTokens(tokens, (token) => markOf(token) === "/").parts;
    const isSlashed = denominator && more.length === 0 && derivativeIn(numerator, denominator);
    const whole: Tokens = isSlashed ? [{ kind: "fraction", numerator, denominator, place: tokens[0].place }] : tokens;
    const reading = whole.length > 0 ? this.plainly(this.prepared(whole)) : undefined;
    if (!reading || reading instanceof InputError) throw new Unreadable();
    const filled = (x: Expr): Expr =>
      replaceOutermost(x, (node) => (node.kind === "symbol" ? this.slots.get(node.name) : undefined));
    const others = isWhole ? reading.ambiguities.flatMap(({ other }) => (other ? [filled(other)] : [])) : [];
    if (reading.ambiguities.length > Math.min(others.length, 1)) this.isAmbiguous = true;
    this.otherReadings.push(...others);
    return filled(reading.expr);
  }

  private slot(x: Expr, { place }: Token): Token {
    const text = `slot${this.slots.size}`;
    this.slots.set(text, x);
    return { kind: "word", text, role: "name", place };
  }

  /** The derivative that the fraction at `at` starts, and the index of the token after it. */
  private derivative(tokens: Tokens, at: number): { token: Token; next: number } | undefined {
    const token = tokens[at];
    const slope = token.kind === "fraction" ? derivativeIn(token.numerator, token.denominator) : undefined;
    if (!slope) return undefined;
    let [operand, next] = [slope.of, at + 1];
    if (operand.length === 0) {
      const end = closerOf(tokens, next);
      next = end > 0 ? end + 1 : (readPrintedName(tokens, next)?.next ?? next);
      operand = tokens.slice(at + 1, next);
    }
    const listed = argumentsAt(tokens, next);
    if (listed && listed.count > 1) next = listed.next;
    const name = nameOf(operand);
    const of = name === undefined ? this.formula(operand) : sym(name);
    const x = slope.by.reduce((y, by) => call("diff", y, sym(by)), of);
    return { token: this.slot(x, token), next };
  }

  private prepared(tokens: Tokens): Token[] {
    const result: Token[] = [];
    for (let at = 0; at < tokens.length;) {
      const token = tokens[at];
      const end = markOf(token) === "(" && at > 0 ? closerOf(tokens, at) : -1;
      const inside = end > 0 ? textOf(tokens.slice(at + 1, end)) : "";
      const slope = this.derivative(tokens, at) ?? this.dotted(tokens, at);
      if (slope) {
        result.push(slope.token);
        at = slope.next;
      } else if (/^(?:t(?:\\to|\\rightarrow|=))?\+?\\infty$/.test(inside)) {
        result.push({ kind: "scripts", sub: [tokens[end - 1]], place: token.place });
        at = end + 1;
      } else if (/^t[_=]0$/.test(inside)) {
        result.push(token, { kind: "mark", text: "0", place: token.place }, tokens[end]);
        at = end + 1;
      } else {
        result.push(this.within(token));
        at++;
      }
    }
    return result;
  }

  /** A derivative with arguments, as in `\dot L(S, I)`. */
  private dotted(tokens: Tokens, at: number): { token: Token; next: number } | undefined {
    const head = readPrintedName(tokens, at);
    const listed = head && argumentsAt(tokens, head.next);
    if (!listed || head.symbol.role !== "derivative") return undefined;
    const { base } = baseAndRole(head.name);
    return { token: this.slot(call("diff", sym(base), sym(TIME)), tokens[at]), next: listed.next };
  }

  private within(token: Token): Token {
    switch (token.kind) {
      case "mark":
        return { ...token, text: this.signs.get(token.text) ?? token.text };
      case "fraction":
        return { ...token, numerator: this.prepared(token.numerator), denominator: this.prepared(token.denominator) };
      case "root":
        return { ...token, body: this.prepared(token.body) };
      case "scripts":
        return { ...token, sup: token.sup && this.prepared(token.sup) };
      case "table":
        return { ...token, rows: token.rows.map((row) => row.map((cell) => this.prepared(cell))) };
      default:
        return token;
    }
  }
}

/** One piece five times in a row, as a converter from PDF leaves it when it has lost its place. */
const STUTTER = /(.{6,40}?)\1{4}/;

const signsAs = (plus: string, minus: string): ReadonlyMap<string, string> =>
  new Map(Object.entries({ "\\pm": plus, "±": plus, "\\mp": minus, "∓": minus }));

/** Reads a side. `plainly` reads a formula that has none of this notation. */
export function readSide(printed: Tokens, plainly: Read): Side {
  const tokens = trimTokens(printed);
  const seen = tokens.filter((token) => !LAYOUT.has(markOf(token)));
  const [text, name] = [textOf(tokens), nameOf(seen)];
  const choices = /\\pm|\\mp|[±∓]/.test(text) ? [signsAs("+", "-"), signsAs("-", "+")] : [new Map()];
  const readers = choices.map((signs) => new Reader(plainly, signs));
  try {
    const formulas = readers.map((reader) => reader.side(tokens));
    const [{ otherReadings }] = readers;
    const isAmbiguous = readers[0].isAmbiguous || STUTTER.test(text);
    if (readers.length === 1) return { tokens, text, name, formulas, otherReadings, isAmbiguous };
    return { tokens, text, name, formulas, otherReadings: [], isAmbiguous: isAmbiguous || otherReadings.length > 0 };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { tokens, text, name, formulas: [], otherReadings: [], isAmbiguous: false };
  }
}

/** The name whose derivative by time a side is. */
export function differentiatedIn({ tokens, text, formulas: [x] }: Side): string | undefined {
  const [of, by] = x?.kind === "call" && x.name === "diff" ? x.args : [];
  if (of?.kind === "symbol" && by.kind === "symbol" && by.name === TIME) return of.name;
  // A partial derivative by τ is one by a parameter.
  const slope = derivativeOf(tokens);
  return slope?.by !== TIME && text.includes("\\partial") ? undefined : wholeName(slope?.of ?? [])?.name;
}
