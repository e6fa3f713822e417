import type { Place } from "../../model/error.ts";
import { CLOSING, endOfQuoted, OPENING, placeIn, QUOTES, textOf, trimmed } from "../../read/places.ts";

/** The part of a place between two offsets into its text, trimmed. */
export function slice({ source, span }: Place, from: number, to = span.end - span.start): Place {
  return trimmed(placeIn(source, span.start + from, span.start + to));
}

/** Stands for a character inside brackets, strings or LaTeX, so that no separator is found there. */
const HIDDEN = "▒";

/** A place's text with all that is nested hidden. An outermost opening bracket or quote stays, and so does the length. */
export function outermostText(place: Place): string {
  const { source, span } = place;
  let [level, depth] = ["", 0];
  for (let i = span.start; i < span.end; i++) {
    const character = source.text[i];
    const end = endOfQuoted(source, i, span.end) ?? i + 1;
    const shown = QUOTES.includes(character) ? '"' : character;
    level += (depth > 0 ? HIDDEN : shown) + HIDDEN.repeat(end - i - 1);
    if (OPENING.includes(character)) depth++;
    if (CLOSING.includes(character)) depth--;
    i = end - 1;
  }
  return level;
}

/** The pieces between the outermost matches of a global pattern, and the matches themselves. */
export function splitOutermost(place: Place, separator: RegExp): { pieces: Place[]; between: string[] } {
  const matches = [...outermostText(place).matchAll(separator)];
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return {
    pieces: starts.map((start, i) => slice(place, start, matches[i]?.index)),
    between: matches.map((match) => match[0].trim()),
  };
}

/** The inside of a place that is all one LaTeX formula, one string or one pair of round brackets. */
export function insideOf(place: Place, opener: "$" | '"' | "("): Place | undefined {
  const level = outermostText(place);
  if (level.length < 2 || level !== opener + HIDDEN.repeat(level.length - 1)) return undefined;
  const width = textOf(place).startsWith("$$") ? 2 : 1;
  return slice(place, width, level.length - width);
}
