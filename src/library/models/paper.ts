import { InputError } from "../../model/error.ts";
import { decodeSource } from "../../read/decode.ts";
import { paperFormat, type Include } from "../../read/document/format.ts";
import { openProject, projectOfArchive, projectOfFiles, type OpenProject } from "../../read/document/project.ts";
import { readPaper, type Paper } from "../../paper/paper.ts";

/** A file's text or bytes, or the files of a document by their paths. */
export type Content = string | Uint8Array | Readonly<Record<string, string | Uint8Array>>;

export const isOneFile = (content: Content): content is string | Uint8Array =>
  typeof content === "string" || ArrayBuffer.isView(content);

export interface PaperOptions {
  /** What messages call the text. Its ending tells a document and its format. Among several files, the main one. */
  readonly file?: string;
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

function opened(content: Content, options: PaperOptions): OpenProject {
  const { file = "paper.tex" } = options;
  if (!isOneFile(content))
    return openProject(projectOfFiles(options.file ?? "the files", Object.entries(content)), options.file);
  if (paperFormat(file) !== "archive") {
    const warnings: string[] = [];
    return { source: decodeSource(content, file, warnings), include: includedSources(options), warnings };
  }
  if (typeof content === "string") throw new InputError("a .zip must be given as bytes", { file });
  return openProject(projectOfArchive(file, content));
}

export function paperOf(content: Content, options: PaperOptions): Paper {
  const { source, include, warnings } = opened(content, options);
  const paper = readPaper(source, include);
  return { ...paper, warnings: [...warnings, ...paper.warnings] };
}
