import type { Span } from "../algebra/trees/expr.ts";

/** A text that was read, under the name that messages call it by. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** A stretch of a source. */
export interface Place {
  readonly source: Source;
  readonly span: Span;
}

export const textOf = ({ source, span }: Place): string => source.text.slice(span.start, span.end);

const origins = new WeakMap<Source, { source: Source; offsets: readonly number[] }>();

/** A text that was taken out of a file, as a notebook's cell is. `offsets` tells where each character is written there. */
export function derivedSource(source: Source, text: string, offsets: readonly number[]): Source {
  const derived = { name: source.name, text };
  origins.set(derived, { source, offsets });
  return derived;
}

function inFile(place: Place): Place {
  const origin = origins.get(place.source);
  if (!origin) return place;
  const at = (offset: number): number => origin.offsets[offset] ?? (origin.offsets.at(-1) ?? -1) + 1;
  return inFile({ source: origin.source, span: { start: at(place.span.start), end: at(place.span.end) } });
}

const lineStarts = new WeakMap<Source, number[]>();

/** The 1-based line and column at which a place starts. */
export function position(place: Place): { line: number; column: number } {
  const { source, span } = inFile(place);
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0, ...Array.from(source.text.matchAll(/\n/g), (match) => match.index + 1)];
    lineStarts.set(source, starts);
  }
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle] <= span.start) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: span.start - starts[low] + 1 };
}

const EXCERPT_WIDTH = 100;

/** The place's line with carets under it. A long line is cut to the part around the place. */
function excerpt(place: Place): string {
  const { line, column } = position(place);
  const skipped = Math.max(0, column - 1 - (EXCERPT_WIDTH - 30));
  const from = place.span.start - (column - 1) + skipped;
  const text = place.source.text.slice(from, from + EXCERPT_WIDTH).split("\n")[0];
  const indent = column - 1 - skipped;
  const carets = "^".repeat(Math.max(1, Math.min(place.span.end - place.span.start, text.length - indent)));
  const gutter = `  ${line} | `;
  return `${gutter}${text.replace(/\p{Cc}/gu, " ")}\n${"| ".padStart(gutter.length)}${" ".repeat(indent)}${carets}`;
}

/** A refusal of the input or of a call. Its message names the file, the line and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  readonly hint: string | undefined;

  constructor(
    readonly reason: string,
    { place, file, hint }: { place?: Place; file?: string; hint?: string } = {},
  ) {
    const at = place && position(place);
    const where = at ? `${place.source.name}:${at.line}:${at.column}` : file;
    super(
      [where ? `${where}: ${reason}` : reason, place && excerpt(inFile(place)), hint && `hint: ${hint}`]
        .filter(Boolean)
        .join("\n"),
    );
    this.file = place?.source.name ?? file;
    this.line = at?.line;
    this.column = at?.column;
    this.hint = hint;
  }
}
