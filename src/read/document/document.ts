import type { Source } from "../../model/error.ts";
import { paperFormat, type Include } from "./format.ts";
import { readMarkdown } from "./markdown/reader.ts";
import { readNotebook } from "./notebook.ts";
import { readRst } from "./rst.ts";
import { readTex } from "./tex/reader.ts";
import type { DocumentTree } from "./tree.ts";

/** Reads a document in the markup that its name shows, or else as LaTeX. */
export function readDocument(source: Source, include?: Include): DocumentTree {
  const format = paperFormat(source.name);
  if (format === "markdown") return readMarkdown(source, include);
  if (format === "notebook") return readNotebook(source);
  return format === "rst" ? readRst(source, include) : readTex(source, include);
}
