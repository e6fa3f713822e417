// A Jupyter notebook as a tree. Lines and columns are those of the .ipynb file.
import { derivedSource, InputError, type Source } from "../../model/error.ts";
import { TreeBuilder, wholeFile } from "./builder.ts";
import { MarkdownReader } from "./markdown/reader.ts";
import type { DocumentTree } from "./tree.ts";

interface Cell {
  type: string;
  text: string;
  /** For each character of the text, where it is written in the file. */
  readonly offsets: number[];
}

const CHARACTER = /\\u[\da-fA-F]{4}|\\.|[^]/g;

/** The end of the JSON string that opens at an offset. */
function endOfString(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  return end;
}

function addString(cell: Cell, written: string, start: number): void {
  for (const { 0: escape, index } of written.matchAll(CHARACTER)) {
    const character: string = escape.length === 1 ? escape : JSON.parse(`"${escape}"`);
    if ("\r\0\u200b\ufeff\xad".includes(character)) continue;
    cell.text += character;
    cell.offsets.push(start + index);
  }
}

/** The cells of valid JSON, in formats 3 and 4. `JSON.parse` would not tell where they stand. */
function cellsIn(text: string): Cell[] {
  const cells: Cell[] = [];
  /** For each open object the key that is being read, and for each array "[". */
  const path: string[] = [];
  const marks = /["[\]{}]/g;
  const colon = /\s*:/y;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const within = path.length < 9 ? path.join("/").replace(/^worksheets\/\[\//, "") : "";
    if (match[0] === "{" && within === "cells/[") cells.push({ type: "", text: "", offsets: [] });
    if (match[0] === "{" || match[0] === "[") path.push(match[0]);
    else if (match[0] !== '"') path.pop();
    else {
      const end = endOfString(text, match.index);
      const written = text.slice(match.index + 1, end);
      marks.lastIndex = end + 1;
      colon.lastIndex = end + 1;
      if (colon.test(text)) path[path.length - 1] = written;
      else if (within === "cells/[/cell_type") cells[cells.length - 1].type = written;
      else if (/^cells\/\[\/(?:source|input)(?:\/\[)?$/.test(within))
        addString(cells[cells.length - 1], written, match.index + 1);
    }
  }
  return cells;
}

export function readNotebook(source: Source): DocumentTree {
  try {
    JSON.parse(source.text);
  } catch {
    const hint = "open it in Jupyter, and save it again";
    throw new InputError("this notebook is not valid JSON", { file: source.name, hint });
  }
  const tree = new TreeBuilder(source);
  const markdown = new MarkdownReader(tree);
  for (const { type, text, offsets } of cellsIn(source.text)) {
    const cell = derivedSource(source, text, offsets);
    if (type !== "code") markdown.read(cell);
    else if (/^%%(?:latex|markdown)\n/.test(text)) markdown.read(cell);
    else tree.code(text, true, wholeFile(cell));
    tree.endParagraph();
  }
  return tree.finish();
}
