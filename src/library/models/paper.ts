import type { Source } from "../../model/error.ts";
import { decodeSource } from "../../read/decode.ts";
import type { Include } from "../../read/document/format.ts";
import { readPaper, type Paper } from "../../paper/paper.ts";

export interface PaperOptions {
  /** In a paper with several systems of equations, the number of one, from 1. */
  readonly system?: number;
  /** Gives the content of a model's data file, or of a file that LaTeX includes. Without it no other file is read. */
  readonly include?: (path: string) => string | Uint8Array | undefined;
}

/** The caller's `include`, with each file decoded. */
export function includedSources({ include }: PaperOptions): Include {
  return (path) => {
    const content = include?.(path);
    return content === undefined ? undefined : decodeSource(content, path);
  };
}

export const paperOf = (source: Source, options: PaperOptions): Paper => readPaper(source, includedSources(options));
