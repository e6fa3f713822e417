/** The markup of a paper, by the ending of its file's name. Undefined for any other kind of file. */
export function paperFormat(file: string): "latex" | "markdown" | undefined {
  return /\.(?:tex|ltx|latex)$/i.test(file)
    ? "latex"
    : /\.(?:md|markdown|[rq]md)$/i.test(file)
      ? "markdown"
      : undefined;
}
