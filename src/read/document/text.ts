// The tree as one flat text, for the readers that do not ask `around.ts` yet.
import { MATH, wordsIn } from "./around.ts";
import type { DocumentNode, DocumentTree, MathNode } from "./tree.ts";

/** In the prose a heading is a line that starts with "#", and a row of a table is a line with tabs between its cells. */
export interface DocumentText {
  readonly prose: string;
  /** Where each formula stands in the prose. */
  readonly offsets: ReadonlyMap<MathNode, number>;
}

export function flatText({ root }: DocumentTree): DocumentText {
  const offsets = new Map<MathNode, number>();
  let prose = "";
  const write = (node: DocumentNode, isInCell: boolean): void => {
    if (node.kind === "math") offsets.set(node, prose.length);
    if (node.kind === "section") prose += "\n\n# ";
    if (node.kind === "cell" && node.column > 0) prose += "\t";
    if ("children" in node) node.children.forEach((child) => write(child, isInCell || node.kind === "cell"));
    else prose += node.kind === "math" ? MATH : wordsIn(node);
    if (node.kind === "row") prose += "\n";
    if (node.kind === "paragraph" && !isInCell) prose += "\n\n";
  };
  write(root, false);
  return { prose, offsets };
}
