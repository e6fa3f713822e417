// The two sides of `dS/dt = …`, `S(0) = …`, `beta = …` and `mu in […]`.
import { TIME } from "../../algebra/trees/expr.ts";
import type { InputError, Place } from "../../model/error.ts";
import { didYouMean } from "../../model/names.ts";
import { isBuiltIn } from "../formula/formula.ts";
import { decimalComma } from "../formula/grammar.ts";
import { after, placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { NAME, PRIMES, asciiName } from "../formula/tokens.ts";

export interface WrittenAssignment {
  readonly kind: "equation" | "initial" | "value" | "range";
  readonly name: string;
  /** Where the name stands. */
  readonly place: Place;
  readonly right: Place;
  /** The time of an initial value. */
  readonly at?: Place;
  /** Whether the right side is LaTeX without dollar signs of its own, as in `$\dot S = -\beta S I$`. */
  readonly isLatex?: boolean;
}

/** Reads a name that needs LaTeX's reader, such as `\hat S`, or gives the key of one with indices, such as `S[a]`. */
export type NameReader = (place: Place) => string;

const OF_TIME = String.raw`(?:\s?(?:\\left)?\(\s?t\s?(?:\\right)?\))?`;
const D = String.raw`(?:d|\\mathrm\s?\{d\}|\{\\rm d\}|\\text\{d\})(?:\s|\\,)?`;

/** The forms of a left side, each with the name as its group. */
const FORMS: readonly [WrittenAssignment["kind"], RegExp][] = (
  [
    ["equation", String.raw`d\s?/\s?dt\s?\(?(.+?)${OF_TIME}\)?`],
    ["equation", String.raw`${D}(.+?)${OF_TIME}\s*/\s*${D}t`],
    ["equation", String.raw`\\[dt]?frac\s?\{\s?${D}\}\s?\{\s?${D}t\s?\}(.+?)${OF_TIME}`],
    ["equation", String.raw`\\[dt]?frac\s?\{\s?${D}(.+?)${OF_TIME}\s?\}\s?\{\s?${D}t\s?\}${OF_TIME}`],
    ["equation", String.raw`\\dot\b(.+?)${OF_TIME}`],
    ["equation", String.raw`(.+?)${OF_TIME}\s?(?:[${PRIMES}]|\^\{?\\prime\}?)${OF_TIME}`],
    ["initial", String.raw`(.+?)(?:\\left)?\(\s?(-?\d[-\d.]*)\s?(?:\\right)?\)`],
    ["value", String.raw`(.+?)${OF_TIME}`],
  ] as const
).map(([kind, pattern]) => [kind, new RegExp(`^${pattern}$`, "dsu")]);

const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const INDEXED_NAME = new RegExp(String.raw`^${NAME}\[.*\]$`, "su");
export const hasIndices = (name: Place): boolean => INDEXED_NAME.test(textOf(name));
const LONGEST_LEFT_SIDE = 300;
const KEYWORDS = ["title", "note", "infected", "new infections", "disease-free", "assume", "check", "scenario", "plot"];
const HINTS: readonly [RegExp, string][] = [
  [/^ind(ex|ices)\b/i, "write it like this: index a, b: young, old"],
  [/^observe\b/i, "write observe cases ~ poisson(increase(C))"],
  [/^fit\b/i, "write it with a colon: fit: beta, gamma"],
  [/^controls?\b/, "a control has bounds: control u in [0, 1], or control u in [-inf, inf]"],
  [/^m(in|ax)imi[sz]e\b/i, "write it with a colon: minimise: I + u^2 until 20"],
  [/^(%|\/\/)/, "a comment starts with #"],
  [new RegExp(`^\\w+([${PRIMES}]{2}|″)|^d\\^?[2²]\\w+/`), "write a higher derivative as two equations: x' = v, v' = …"],
  [/^at\s/i, "write a change like this: at t = 30: beta = 0.1"],
  [/^(Every|When)\s/, "this word starts with a small letter"],
  [/^(every|when)\s/, "a colon follows the times or the condition: when I > 100: beta = 0.1"],
  [/^\w+\(.*\)$/, "a definition takes no arguments but t: write f = …, and use f"],
];

/** What stands between the dollar signs, where the place is one stretch of LaTeX. */
function insideLatex(place: Place): Place | undefined {
  const mark = /^(\$\$?)[^$]+\1$/.exec(textOf(place))?.[1].length;
  return mark ? trimmed(placeIn(place.source, place.span.start + mark, place.span.end - mark)) : undefined;
}

function notAStatement(place: Place): InputError {
  const text = textOf(place).slice(0, LONGEST_LEFT_SIDE);
  const word = /^([\w -]+):|^\w+/.exec(text);
  const hint =
    HINTS.find(([pattern]) => pattern.test(text))?.[1] ??
    (word && didYouMean(word[1] ?? word[0], KEYWORDS)) ??
    "a line is an equation (S' = … or dS/dt = …), a value (beta = 0.3), or a range (beta in [0, 1])";
  return refusal("this line cannot be read", place, hint);
}

function unreserved(name: string, place: Place): string {
  if (name !== TIME && !isBuiltIn(name)) return name;
  const reason = `${name} is ${name === TIME ? "time" : "a function"}, and cannot be given another meaning`;
  throw refusal(reason, place, "choose another name");
}

/** A name that is being given a meaning. */
export function declaredName(place: Place, latexName: NameReader): string {
  const [latex, written] = [insideLatex(place), textOf(place)];
  if (hasIndices(place)) return latexName(place);
  if (!latex && !WHOLE_NAME.test(written)) throw refusal(written ? "this is not a name" : "a name is missing", place);
  return unreserved(latex ? latexName(latex) : asciiName(written, place), place);
}

function leftSide(left: Place, isLatex: boolean, latexName: NameReader): Omit<WrittenAssignment, "right"> {
  const latex = isLatex ? left : insideLatex(left);
  const { source, span } = latex ?? left;
  if (span.end - span.start > LONGEST_LEFT_SIDE) throw notAStatement(left);
  const dotted = /^(\p{L})\u0307(.*?)(?:\(t\))?$/u.exec(textOf(left).normalize("NFD"));
  if (dotted) return { kind: "equation", place: left, name: unreserved(asciiName(dotted[1] + dotted[2], left), left) };
  for (const [kind, pattern] of FORMS) {
    const [, group, time] = pattern.exec(source.text.slice(span.start, span.end))?.indices ?? [];
    if (!group) continue;
    const place = trimmed(placeIn(source, span.start + group[0], span.start + group[1]));
    const at = time && placeIn(source, span.start + time[0], span.start + time[1]);
    if (latex) return { kind, place, at, name: unreserved(latexName(place), place) };
    if (!WHOLE_NAME.test(textOf(place)) && !insideLatex(place) && !hasIndices(place)) break;
    return { kind, place, at, name: declaredName(place, latexName) };
  }
  throw notAStatement(left);
}

const RANGE = /^([^=]{1,300}?)(?:\sin|∈)\s*(?=[[(])/;

function readAssignment(whole: Place, latexName: NameReader): WrittenAssignment {
  const latex = insideLatex(whole);
  const place = latex ?? whole;
  const { source, span } = place;
  const range = !latex && RANGE.exec(textOf(place));
  if (range) {
    const name = trimmed(placeIn(source, span.start, span.start + range[1].length));
    return { kind: "range", name: declaredName(name, latexName), place: name, right: after(place, range[0].length) };
  }
  const [left, rest] = splitAt(place, "=");
  if (!rest) throw notAStatement(whole);
  const named = /[:&]$/.test(textOf(left)) ? trimmed(placeIn(source, left.span.start, left.span.end - 1)) : left;
  const right = after(place, source.text.indexOf("=", left.span.end) + 1 - span.start);
  return { ...leftSide(named, !!latex, latexName), right, isLatex: !!latex };
}

/** The assignments that stand at `place`, apart by commas or semicolons. A last comma or full stop is passed over. */
export function readAssignments(place: Place, latexName: NameReader): WrittenAssignment[] {
  const end = /[,;.]$/.test(textOf(place)) ? place.span.end - 1 : place.span.end;
  const parts = splitAt(placeIn(place.source, place.span.start, end), ",;");
  return parts.map((part, i) => {
    const followsDigits = i > 0 && /^\d/.test(textOf(part));
    const comma = followsDigits && decimalComma(placeIn(place.source, parts[i - 1].span.start, part.span.end));
    if (comma) throw comma;
    if (!textOf(part)) throw refusal("something like name = value is missing", part);
    return readAssignment(part, latexName);
  });
}
