import type { Chain } from "./chains.ts";
import { MATH } from "../../read/document/around.ts";
import type { DocumentText } from "../../read/document/text.ts";

/** A full stop, or a capital that follows a formula or starts a paragraph. */
const SENTENCE_END = new RegExp(String.raw`\.\s+(?=[A-Z#])|(?<=${MATH})\s+(?=[A-Z][a-z ]|#)|\n\n(?=[A-Z#•*-])`);

/** The words around the formulas of a text, which tell what a formula is meant to be. */
export class Prose {
  private readonly headings: number[];

  constructor(private readonly text: DocumentText) {
    this.headings = Array.from(text.prose.matchAll(/^#/gm), (match) => match.index);
  }

  private offset({ piece }: Chain): number {
    return this.text.offsets.get(piece)!;
  }

  /** The number of headings before a formula. */
  section(chain: Chain): number {
    let [low, high] = [0, this.headings.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.headings[middle] < this.offset(chain)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The start of the formula's section, which holds its heading. */
  heading(chain: Chain): string {
    const start = this.headings[this.section(chain) - 1];
    return start === undefined ? "" : this.text.prose.slice(start, Math.min(start + 80, this.offset(chain)));
  }

  /** Up to `length` characters before a formula, within its section, and the words before it in its display. */
  before(chain: Chain, length = 400): string {
    const offset = this.offset(chain);
    const start = Math.max(offset - length, this.headings[this.section(chain) - 1] ?? 0);
    return `${this.text.prose.slice(start, offset)} ${chain.words}`;
  }

  /** The sentence that leads up to a formula. */
  sentence(chain: Chain): string {
    const words = this.before(chain).trimEnd().replace(/\.$/, "");
    return words.split(SENTENCE_END).findLast((part) => /[a-z]{2}/.test(part)) ?? "";
  }

  /** The rest of the sentence after a formula. */
  after(chain: Chain): string {
    return this.text.prose
      .slice(this.offset(chain), this.offset(chain) + 150)
      .split(SENTENCE_END)[0]
      .slice(1);
  }

  /** Whether a formula stands in a heading. */
  isInHeading(chain: Chain): boolean {
    return /^#[^\n.]*$/.test(this.before(chain, 100));
  }

  /** The prose between two formulas, or undefined where it is longer than `most`. */
  between(first: Chain, second: Chain, most: number): string | undefined {
    const [start, end] = [this.offset(first) + 1, this.offset(second)];
    return end - start > most ? undefined : `${this.text.prose.slice(start, Math.max(start, end))} ${second.words}`;
  }
}
