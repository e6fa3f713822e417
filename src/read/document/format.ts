// The kinds of document, by their endings. This file is loaded for every input, so it imports no reader.
import { InputError, type Place, type Source } from "../../model/error.ts";

/**
 * Gives the file that a document includes, by its path from the document's folder, or undefined where there is none.
 * The same file must come under the same name each time.
 */
export type Include = (path: string, place: Place) => Source | undefined;

const ENDINGS = {
  latex: /\.(?:tex|ltx|latex|[rs]nw)$/i,
  markdown: /\.(?:md|markdown|mdown|mmd|mdx|[rqj]md)$/i,
  notebook: /\.ipynb$/i,
  rst: /\.re?st$/i,
  archive: /\.zip$/i,
};

export type PaperFormat = keyof typeof ENDINGS;

/** The markup of a paper, by the ending of its file's name. Undefined for any other kind of file. */
export function paperFormat(file: string): PaperFormat | undefined {
  return (Object.keys(ENDINGS) as PaperFormat[]).find((format) => ENDINGS[format].test(file));
}

export const READABLE_FILES =
  "episym reads model files (.model), SBML (.xml, .sbml), LaTeX (.tex, .Rnw), Markdown (.md, .Rmd, .qmd), " +
  "Jupyter notebooks (.ipynb), reStructuredText (.rst), and a folder or .zip that holds a document";

const FOREIGN = /\.(?:pdf|ps|dvi|docx?|odt|rtf|pages|epub|pptx?|odp|html?|typ|lyx|org|adoc|nb|mlx|gz|tgz|tar|7z|rar)$/i;

/**
 * The refusal of a file that is no document. A model file may have any ending, but where one with an unknown ending cannot be
 * read, the refusal lists what can.
 */
export function explainEnding(error: unknown, file: string): unknown {
  const ending = /\.[^./\\]+$/.exec(file)?.[0];
  if (!(error instanceof InputError) || error.file !== file || !ending || /^\.(?:model|xml|sbml)$/i.test(ending))
    return error;
  if (FOREIGN.test(file)) {
    const hint = `${READABLE_FILES}; give this document's source, or convert it to Markdown`;
    return new InputError(`a ${ending} file cannot be read`, { file, hint });
  }
  error.message += `\nnote: the ending ${ending} is unknown, so this was read as a model file; ${READABLE_FILES}`;
  return error;
}
