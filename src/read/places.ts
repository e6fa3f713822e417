// Cutting a text into stretches, with due regard to brackets, "strings" and $…$.
import { textOf, InputError, type Place, type Source } from "../model/error.ts";

export { textOf };

export const placeIn = (source: Source, start: number, end: number): Place => ({ source, span: { start, end } });

/** A whole text as a place. */
export const wholeText = (text: string, name: string): Place => placeIn({ name, text }, 0, text.length);

export const refusal = (reason: string, place: Place, hint?: string): InputError =>
  new InputError(reason, { place, hint });

/** The place without the white space around it. */
export function trimmed({ source, span: { start, end } }: Place): Place {
  while (start < end && /\s/.test(source.text[start])) start++;
  while (start < end && /\s/.test(source.text[end - 1])) end--;
  return placeIn(source, start, end);
}

/** What follows the first `length` characters, trimmed. */
export const after = ({ source, span }: Place, length: number): Place =>
  trimmed(placeIn(source, span.start + length, span.end));

export const OPENING = "([{";
export const CLOSING = ")]}";
export const QUOTES = '"“”„';

/** The end of the string or the `$…$` that starts at `at`, or undefined where none starts there. */
export function endOfQuoted(source: Source, at: number, limit: number): number | undefined {
  const { text } = source;
  if (QUOTES.includes(text[at])) {
    const closers = text[at] === '"' ? '"' : QUOTES;
    for (let i = at + 1; i < limit && text[i] !== "\n"; i++) if (closers.includes(text[i])) return i + 1;
    throw refusal("this quotation mark is never closed", placeIn(source, at, at + 1));
  }
  if (text[at] !== "$") return undefined;
  const mark = text[at + 1] === "$" ? "$$" : "$";
  for (let i = at + mark.length; i + mark.length <= limit; i++) {
    if (text[i] === "\\") i++;
    else if (text.startsWith(mark, i)) return i + mark.length;
  }
  throw refusal(`this ${mark} is never closed`, placeIn(source, at, at + mark.length));
}

/** The trimmed stretches between those `separators` (single characters) that stand outside brackets and quotes. */
export function splitAt(place: Place, separators: string): Place[] {
  const { source, span } = place;
  const parts: Place[] = [];
  let [start, depth] = [span.start, 0];
  for (let i = start; i < span.end; i++) {
    const character = source.text[i];
    if (OPENING.includes(character)) depth++;
    else if (CLOSING.includes(character)) depth--;
    else if (depth <= 0 && separators.includes(character)) {
      parts.push(trimmed(placeIn(source, start, i)));
      start = i + 1;
    } else i = (endOfQuoted(source, i, span.end) ?? i + 1) - 1;
  }
  return [...parts, trimmed(placeIn(source, start, span.end))];
}
