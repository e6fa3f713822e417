import { allBlocks, leavesOf } from "../contents.ts";
import { sealFor } from "../seal.ts";
import type { Block, Document } from "../tree.ts";
import { preambleFor, renderFragment } from "./document.ts";

/** The characters that LaTeX's default font encoding lacks. */
const NEEDS_T1 = /\\(?:textquotedbl|k|d[hj]|th)\{/i;

function slug({ title }: Extract<Block, { kind: "section" }>): string {
  const words = leavesOf(title).filter((leaf) => typeof leaf === "string");
  return (
    words
      .join(" ")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  )
    .filter((word) => word !== "the")
    .join("-");
}

/**
 * LaTeX to `\input` into another paper, by name: each marked result, each section without its heading, and the
 * `preamble` that they need. `complete` adds to each what it must define in order to stand alone.
 */
export function renderFragments(
  sections: readonly Block[],
  document: Document,
  complete: (blocks: readonly Block[]) => Block[],
): Record<string, string> {
  const parts = new Map<string, readonly Block[]>();
  for (const block of allBlocks(sections)) {
    if (block.fragment) parts.set(block.fragment, [...(parts.get(block.fragment) ?? []), block]);
  }
  for (const block of sections) if (block.kind === "section") parts.set(`section-${slug(block)}`, block.blocks);
  const texts = Array.from(parts, ([name, blocks]) => [name, renderFragment(complete(blocks), document)]);
  const encoding = texts.some(([, latex]) => NEEDS_T1.test(latex)) ? "\\usepackage[T1]{fontenc}\n" : "";
  const all = [["preamble", encoding + preambleFor(sections)], ...texts];
  return Object.fromEntries(all.map(([name, latex]) => [name, `% ${sealFor(latex, name)}\n${latex}`]));
}
