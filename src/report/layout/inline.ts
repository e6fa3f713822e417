import { leavesOf } from "../contents.ts";
import { toLatex } from "../math/formula.ts";
import { piecesOf } from "../math/pieces.ts";
import type { Spellings } from "../math/symbol.ts";
import { proseWidth, widthOf } from "../math/width.ts";
import type { Formula, Reference, Text } from "../tree.ts";
import { standIn } from "./omit.ts";

/** What blocks are set on. The width is in ems. */
export interface Page {
  readonly width: number;
  readonly spellings: Spellings;
}

/** The widest stretch of a formula in running text that has no place to break. */
const UNBROKEN = 12;

export const citation = ({ authors, year }: Reference): string => `${authors} (${year})`;

/** A formula for running text, where the line may break inside it. */
export function inlineLatex(x: Formula, { spellings }: Page): string {
  return piecesOf(standIn(x), { spellings, inline: true }, UNBROKEN)
    .map(({ latex, joined }, i) => (i === 0 || /[-+]/.test(joined) ? joined : `${joined}\\allowbreak `) + latex)
    .join("");
}

/** The width of running text on one line, and that of its widest part that cannot be broken. */
export function measure(text: Text, { spellings }: Page): { natural: number; least: number } {
  let [natural, least] = [0, 0];
  for (const leaf of leavesOf(text)) {
    if (typeof leaf === "string" || leaf.kind === "reference") {
      const words = typeof leaf === "string" ? leaf : citation(leaf);
      natural += 1.04 * proseWidth(words);
      least = Math.max(least, ...words.split(" ").map((word) => Math.min(UNBROKEN, 1.1 * proseWidth(word))));
    } else {
      const width = widthOf(toLatex(standIn(leaf), { spellings, inline: true }));
      natural += width;
      least = Math.max(least, Math.min(UNBROKEN + 2, width));
    }
  }
  return { natural, least };
}
