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

/** The formula with stacked fractions, if it asks for them and leaves room for other columns. */
function stacked(x: Formula, page: Page): string | undefined {
  const latex = x.kind === "tex" && x.displayed ? toLatex(standIn(x), page) : "";
  return latex.includes("\\frac") && widthOf(latex) <= 0.62 * page.width ? `\\displaystyle ${latex}` : undefined;
}

/** A formula for running text, where the line may break inside it. */
export function inlineLatex(x: Formula, page: Page): string {
  return (
    stacked(x, page) ??
    piecesOf(standIn(x), { ...page, inline: true }, UNBROKEN)
      .map(({ latex, joined }, i) => (i === 0 || /[-+]/.test(joined) ? joined : `${joined}\\allowbreak `) + latex)
      .join("")
  );
}

/** The width of running text on one line, and that of its widest part that cannot be broken. */
export function textWidths(text: Text, page: Page): { natural: number; least: number } {
  let [natural, least] = [0, 0];
  for (const leaf of leavesOf(text)) {
    if (typeof leaf === "string" || leaf.kind === "reference") {
      const words = typeof leaf === "string" ? leaf : citation(leaf);
      natural += 1.04 * proseWidth(words);
      least = Math.max(least, ...words.split(" ").map((word) => Math.min(UNBROKEN, 1.1 * proseWidth(word))));
    } else {
      const whole = stacked(leaf, page);
      const width = widthOf(whole ?? toLatex(standIn(leaf), { ...page, inline: true }));
      natural += width;
      least = Math.max(least, whole ? width : Math.min(UNBROKEN + 2, width));
    }
  }
  return { natural, least };
}
