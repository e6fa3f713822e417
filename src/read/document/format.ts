// The kinds of document, by their endings. This file is loaded for every input, so it imports no reader.
import type { Place, Source } from "../../model/error.ts";

/**
 * Gives the file that a document includes, by its path from the document's folder, or undefined where there is none.
 * The same file must come under the same name each time.
 */
export type Include = (path: string, place: Place) => Source | undefined;

/** The markup of a paper, by the ending of its file's name. Undefined for any other kind of file. */
export function paperFormat(file: string): "latex" | "markdown" | undefined {
  if (/\.(?:tex|ltx|latex|[rs]nw)$/i.test(file)) return "latex";
  return /\.(?:md|markdown|[rq]md)$/i.test(file) ? "markdown" : undefined;
}
