import type { Expr, Span } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import type { InputError, Place } from "../../model/error.ts";
import { LIMITS, pastLimit, tooDeep, tooLong } from "../../model/limits.ts";
import { canonicalName, isName, SUBSCRIPT } from "../../model/names.ts";
import { CLOSING, endOfQuoted, OPENING, placeIn, refusal } from "../places.ts";
import { isoDay } from "../table/dates.ts";

export interface PlainToken {
  readonly kind: "number" | "name" | "special" | "string" | "latex" | "operator" | "open" | "close" | "comma";
  /** In its ASCII spelling. */
  readonly text: string;
  readonly span: Span;
}

/** A pattern for a name as it may be typed: `beta_1`, `β₁`, `\beta_{1}`. What is far too long is cut short. */
export const NAME = String.raw`(?:\\[A-Za-z]+|[\p{L}_])(?:_\{[^{}\n]{1,200}\}|_\\[A-Za-z]+(?![A-Za-z])|(?![ʹʼˆ])[\p{L}\d_₀-₉]){0,1000}`;
export const PRIMES = "'’‘′ʹʼ´`";
export const MINUSES = "−–—‐‑‒﹣－";
export const TIMES = "·⋅×∙•∗";

const OPERATORS = new Map<string, string>([
  ...[..."+-*/^<>", "<=", ">=", "==", "!="].map((sign) => [sign, sign] as const),
  ...[...MINUSES].map((sign) => [sign, "-"] as const),
  ...[...TIMES].map((sign) => [sign, "*"] as const),
  ...[..."÷∕⁄"].map((sign) => [sign, "/"] as const),
  ...Object.entries({ "**": "^", ˆ: "^", "=": "==", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=" }),
  ...Object.entries({ "&&": "and", "||": "or" }),
]);

const SPACE = /[\s\p{Cf}]+/uy;
const NUMERAL = new RegExp(String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+${MINUSES}]?\d+)?`, "y");
const DATE = /\d{4}-\d\d?-\d\d?(?![\d.])/y;
const SUPERSCRIPT = /[⁺⁻]?[⁰¹²³⁴-⁹]+/y;
const WORD = new RegExp(NAME, "uy");
const GREEK = String.raw`[\p{Script=Greek}µ\u{1D6A8}-\u{1D7CB}]`;
/** Names that touch, as in βS or S₁I₁, part at a Greek letter and after a subscript. */
const NAME_BREAK = new RegExp(
  `(?!${SUBSCRIPT})(?:(?<=[^_])(?=${GREEK})|(?<=${GREEK}|${SUBSCRIPT}|\\})(?=\\p{L}))(?![^{]*\\})`,
  "u",
);

/** A numeral as an exact number. Refused where floating point could not hold it. */
export function readNumeral(numeral: string, place: Place): Expr {
  if (numeral.length > LIMITS.digits) throw pastLimit("this number is too long", LIMITS.digits, "digits", { place });
  const zero = /^[0.]*(e|$)/i.test(numeral);
  if (!zero && (Number(numeral) === 0 || Number(numeral) === Infinity)) {
    throw refusal("this number is out of range: the limits are 1e-323 and 1e308", place);
  }
  const value = zero ? Rational.ZERO : Rational.parse(numeral);
  return { kind: "number", value, numeral: numeral.replace(/\.(?!\d)/, ""), span: place.span };
}

/** The ASCII spelling of a name that stands at `place`. */
export function asciiName(written: string, place: Place): string {
  if (written.length > LIMITS.nameLength) {
    throw pastLimit("this name is too long", LIMITS.nameLength, "characters", { place });
  }
  const name = canonicalName(written);
  if (isName(name)) return name;
  if (written.includes("\\")) throw refusal(`${written} is LaTeX`, place, "put the formula between $ and $");
  throw refusal(`${written} cannot be a name`, place, "a name has unaccented Latin or Greek letters, digits and _");
}

function strayCharacter(character: string, place: Place): InputError {
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  const withCode = /\p{C}/u.test(character) ? code : `${character} (${code})`;
  const shown = /[!-~]/.test(character) ? character : withCode;
  const hints: [string, string][] = [
    [PRIMES, "a derivative stands only at the start of its own equation"],
    ["%", "write 5% as 0.05; a comment starts with #"],
    ["|", "write |x| as abs(x)"],
    ["√", "write sqrt(x)"],
    ["\ufffd", "the file was damaged by a change of encoding"],
  ];
  const hint = hints.find(([characters]) => characters.includes(character))?.[1];
  return refusal(`${shown} cannot stand here in a formula`, place, hint);
}

/** The tokens of a plain formula. A known name is never parted. With `startDay`, an ISO date is the days since then. */
export function tokenizePlain(
  { source, span }: Place,
  isKnown: (name: string) => boolean,
  startDay?: number,
): PlainToken[] {
  const text = source.text.slice(span.start, span.end);
  const tokens: PlainToken[] = [];
  let [at, operands, sinceOperand] = [0, 0, 0];
  const match = (pattern: RegExp, from = at): string | undefined => {
    pattern.lastIndex = from;
    return pattern.exec(text)?.[0];
  };
  const here = (length: number): Place => placeIn(source, span.start + at, span.start + at + length);
  const take = (kind: PlainToken["kind"], spelling: string, length: number): void => {
    const isOperand = !["operator", "open", "close", "comma"].includes(kind);
    sinceOperand = isOperand ? 0 : sinceOperand + 1;
    if (sinceOperand > 3 * LIMITS.nesting) throw tooDeep(here(length));
    if (isOperand) operands++;
    if (operands > LIMITS.formulaSize) throw tooLong({ source, span });
    tokens.push({ kind, text: spelling, span: here(length).span });
    at += length;
  };
  /** S² is S^2. */
  function takeSuperscript(written: string): void {
    take("operator", "^", 0);
    if (written.startsWith("⁻")) take("operator", "-", 1);
    const digits = written.replace("⁻", "");
    take("number", digits.normalize("NFKC").replace("+", ""), digits.length);
  }
  function takeDate(written: string, origin: number): void {
    const day = isoDay(written);
    if (day === undefined) throw refusal(`the calendar has no day ${written}`, here(written.length));
    if (day >= origin) return take("number", `${day - origin}`, written.length);
    take("open", "(", 0);
    take("operator", "-", 0);
    take("number", `${origin - day}`, written.length);
    take("close", ")", 0);
  }
  function takeNames(word: string): void {
    const isWhole = isName(word) || word.length > LIMITS.nameLength || isKnown(canonicalName(word));
    for (const part of isWhole ? [word] : word.split(NAME_BREAK)) {
      take("name", asciiName(part, here(part.length)), part.length);
    }
  }
  function takeNext(): void {
    const character = text[at];
    const sign = [text.slice(at, at + 2), character].find((candidate) => OPERATORS.has(candidate));
    if (sign) return take("operator", OPERATORS.get(sign) ?? sign, sign.length);
    if (OPENING.includes(character)) return take("open", character, 1);
    if (CLOSING.includes(character)) return take("close", character, 1);
    if (character === ",") return take("comma", character, 1);
    const quotedEnd = endOfQuoted(source, span.start + at, span.end);
    if (quotedEnd) {
      const inside = text.slice(at + 1, quotedEnd - span.start - 1);
      return take(character === "$" ? "latex" : "string", `"${inside}"`, inside.length + 2);
    }
    const date = startDay !== undefined && match(DATE);
    if (date) return takeDate(date, startDay);
    const numeral = match(NUMERAL);
    if (numeral) return take("number", numeral.replace(/[^\d.eE+]/, "-"), numeral.length);
    const superscript = match(SUPERSCRIPT);
    if (superscript) return takeSuperscript(superscript);
    const special = character === "@" ? match(WORD, at + 1) : undefined;
    if (special) return take("special", `@${asciiName(special, here(special.length + 1))}`, special.length + 1);
    const word = PRIMES.includes(character) ? undefined : match(WORD);
    if (word) return takeNames(word);
    throw strayCharacter(String.fromCodePoint(text.codePointAt(at) ?? 0), here(1));
  }
  while (at < text.length) {
    const space = match(SPACE);
    if (space) at += space.length;
    else takeNext();
  }
  return tokens;
}
