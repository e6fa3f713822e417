import type { Expr } from "../algebra/trees/expr.ts";
import { isList, type Block, type Formula, type Reference, type Text } from "./tree.ts";

export type Leaf = string | Formula | Reference;

/** What running text is made of, without its styles. */
export function leavesOf(text: Text): Leaf[] {
  if (typeof text === "string") return [text];
  if (isList(text)) return text.flatMap(leavesOf);
  return "content" in text ? leavesOf(text.content) : [text];
}

/** All that a block says, in reading order. For a section, that is only its title. */
export function wordingOf(block: Block): Text {
  switch (block.kind) {
    case "section":
      return block.title;
    case "paragraph":
    case "verdict":
      return block.text;
    case "listing":
      return block.lines;
    case "list":
      return block.items;
    case "equations":
      return block.rows.map(({ left, steps, remark = "" }) => [left, steps.map(([, right]) => right), remark]);
    case "matrix":
      return [block.name ?? "", block.rows, block.rowLabels ?? ""];
    case "table":
      return [block.header, block.rows];
    case "figure":
      return [block.caption, block.formulas ?? ""];
  }
}

/** The blocks with all those inside their sections, in reading order. */
export function allBlocks(blocks: readonly Block[]): Block[] {
  return blocks.flatMap((block) => (block.kind === "section" ? [block, ...allBlocks(block.blocks)] : block));
}

export function expressionsIn(text: Text): Expr[] {
  return leavesOf(text).flatMap((leaf) => {
    if (typeof leaf === "string" || leaf.kind === "reference") return [];
    return leaf.kind === "tex" ? leaf.parts.filter((part) => typeof part !== "string") : [leaf];
  });
}

/** The works that the blocks cite, in alphabetical order. */
export function referencesIn(blocks: readonly Block[]): Reference[] {
  const cited = leavesOf(allBlocks(blocks).map(wordingOf)).flatMap((leaf) =>
    typeof leaf !== "string" && leaf.kind === "reference" ? [leaf] : [],
  );
  const byName = new Map(cited.map((work) => [`${work.authors.toLowerCase()} ${work.year}`, work]));
  return [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, work]) => work);
}

/** The words of a paragraph, with a capital for each formula. Any other block has none. */
export function wordsOf(block?: { readonly kind: string; readonly text?: Text }): string {
  const leaves = block?.kind === "paragraph" ? leavesOf(block.text ?? "") : [];
  return leaves
    .map((leaf) => (typeof leaf === "string" ? leaf : "X"))
    .join("")
    .trim();
}

/** Whether a block carries on the sentence before it, as "where …" does. */
export const carriesOn = (block: Parameters<typeof wordsOf>[0]): boolean => /^[a-z]/.test(wordsOf(block));
