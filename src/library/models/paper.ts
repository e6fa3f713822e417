import type { Source } from "../../model/error.ts";
import { decodeSource } from "../../read/decode.ts";
import { readPaper, type Paper } from "../../paper/paper.ts";

export interface PaperOptions {
  /** In a paper with several systems of equations, the number of one, from 1. */
  readonly system?: number;
  /** Gives the content of a file that a LaTeX source includes, or undefined. Without it no other file is read. */
  readonly include?: (path: string) => string | Uint8Array | undefined;
}

export function paperOf(source: Source, { include }: PaperOptions): Paper {
  return readPaper(source, (path) => {
    const content = include?.(path);
    return content === undefined ? undefined : decodeSource(content, path);
  });
}
