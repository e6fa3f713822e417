// What starts with letters: a known function with its argument, a function of the author's, or a name.
import { call, div, type Expr } from "../../algebra/trees/expr.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";
import { InputError } from "../../model/error.ts";
import { withSuperscript, writtenProduct } from "./constructs.ts";
import type { Cursor } from "./cursor.ts";
import { LIST_FUNCTIONS, UNARY_FUNCTIONS } from "./functions.ts";
import { readPrintedName, runLength, wholeName, type PrintedName, type Vocabulary } from "./name.ts";
import { placeBetween } from "./stream.ts";
import { BRACKETS, closerOf, isComma, markOf, outline, splitTokens, type Token } from "./tokens.ts";

/** The name of a function, and the number of tokens that spell it. */
interface Callee {
  readonly text: string;
  readonly length: number;
}

/** The function whose name comes next, also where its backslash was left out. */
export function nextCallee({ token, tokens, at, context }: Cursor): Callee | undefined {
  if (token?.kind !== "word" && token?.kind !== "letter") return undefined;
  const length = token.kind === "word" ? 1 : runLength(tokens, at);
  const text = outline(tokens.slice(at, at + length));
  const { vocabulary, functions } = context;
  if (!UNARY_FUNCTIONS.has(text) && !LIST_FUNCTIONS.has(text) && !functions?.has(text)) return undefined;
  if (token.kind === "word") {
    return token.role === "operator" || !vocabulary.hasStem(text) ? { text, length } : undefined;
  }
  const isProduct = vocabulary.knows(text) || [...text].every((letter) => vocabulary.knows(letter));
  // Two letters such as "ln" are too few to go by, unless a bracket follows.
  const isEvident = length > 2 || BRACKETS.has(markOf(tokens[at + length]));
  return isEvident && !isProduct ? { text, length } : undefined;
}

/** A known function, as in `\log_2 x` or `\sin^2(x)`. `bareArgument` reads the factors of one that has no brackets. */
export function readCall(cursor: Cursor, { text, length }: Callee, bareArgument: () => Expr[]): Expr {
  const start = cursor.at;
  cursor.at += length;
  const scripts = cursor.token?.kind === "scripts" ? cursor.token : undefined;
  const hasStrayBase = scripts?.sub && text !== "log";
  const hasStrayPower = scripts?.sup && !/^\d+$/.test(outline(scripts.sup));
  if (hasStrayBase || hasStrayPower) throw cursor.unexpected();
  if (scripts) cursor.at++;

  function unbracketed(): Expr {
    const factors = bareArgument();
    // Everybody reads sin 2πt as sin(2πt).
    if (factors.length > 1 && !functionNamed(text)?.takesAngle) {
      const message = `${text} is read as applying to all the factors after it`;
      cursor.doubt(cursor.since(start), message, "put its argument in brackets");
    }
    return writtenProduct(factors);
  }
  const args = BRACKETS.has(cursor.mark) && cursor.mark !== "\\lvert" ? cursor.list() : [unbracketed()];
  const unary = UNARY_FUNCTIONS.get(text);
  if (unary && args.length > 1) throw new InputError(`${text} takes one argument`, { place: cursor.since(start) });
  const value = unary?.(args[0]) ?? LIST_FUNCTIONS.get(text)?.(args) ?? call(text, ...args);
  const x = scripts?.sub ? div(value, call("log", cursor.part(scripts.sub, scripts.place))) : value;
  return scripts?.sup ? withSuperscript(cursor, x, scripts.sup) : x;
}

/** Whether a word is an unknown operator or plain text, such as `\text{for}`, and so no name. */
function isProse(token: Token | undefined, name: string, vocabulary: Vocabulary): boolean {
  if (token?.kind !== "word" || token.role === "name" || vocabulary.knows(name)) return false;
  return token.role === "operator" || /^[a-z]+$/.test(name);
}

/** A name with its power, or the value of a function of the author's. */
export function readNamed(cursor: Cursor): Expr {
  const { at: start, token, context } = cursor;
  const printed = readPrintedName(cursor.tokens, start, context.vocabulary);
  if (!printed || isProse(token, printed.name, context.vocabulary)) {
    // A letter is a name, so the fault is in its scripts.
    if (token?.kind === "letter") cursor.at++;
    throw cursor.unexpected();
  }
  const { name, exponent, spelling } = printed;
  cursor.at = printed.next;
  const place = cursor.since(start);
  if (spelling) context.spellings.set(name, spelling);
  const isUprightE = name === "e" && token?.kind === "letter" && token.font === "mathrm";
  if (isUprightE && exponent) return call("exp", cursor.part(exponent, place));
  const x: Expr = { kind: "symbol", name, span: place.span };
  if (exponent) return withSuperscript(cursor, x, exponent);
  if (cursor.mark !== "(" || printed.isOfTime) return x;
  return readOwnCall(cursor, printed, start) ?? x;
}

/** `f(x)` where f is the author's function. Any other name before a bracket is a factor. */
function readOwnCall(cursor: Cursor, { name, symbol }: PrintedName, start: number): Expr | undefined {
  const { tokens, at: open, context } = cursor;
  const end = closerOf(tokens, open);
  if (end < 0) return undefined;
  const inside = tokens.slice(open + 1, end);
  const value = context.apply?.(name, () => cursor.list(), inside);
  cursor.at = value ? end + 1 : open;
  if (value) return value;
  const place = placeBetween(tokens[start].place, tokens[end].place);
  if (splitTokens(inside, isComma).at.length > 0) throw new InputError(`${name} is not a known function`, { place });
  const looksDelayed = /^[A-Z]/.test(symbol.stem) && /^t[-+]/.test(outline(inside.slice(0, 2)));
  if (looksDelayed || wholeName(inside, context.vocabulary)) {
    const message = `${name}(…) is read as a product, and not as the value of a function`;
    cursor.doubt(place, message, "write \\cdot for a product");
  }
  return undefined;
}
