import type { Chain } from "./chains.ts";
import type { Text } from "./text.ts";

/** The words around the formulas of a text, which tell what a formula is meant to be. */
export class Prose {
  private readonly headings: number[];

  constructor(private readonly text: Text) {
    this.headings = Array.from(text.prose.matchAll(/^#/gm), (match) => match.index);
  }

  /** The number of headings before a formula. */
  section({ piece }: Chain): number {
    let [low, high] = [0, this.headings.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.headings[middle] < piece.offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The start of the formula's section, which holds its heading. */
  heading(chain: Chain): string {
    const start = this.headings[this.section(chain) - 1];
    return start === undefined ? "" : this.text.prose.slice(start, Math.min(start + 80, chain.piece.offset));
  }

  /** Up to `length` characters before a formula, within its section, and the words before it in its display. */
  before(chain: Chain, length = 400): string {
    const { offset } = chain.piece;
    const start = Math.max(offset - length, this.headings[this.section(chain) - 1] ?? 0);
    return `${this.text.prose.slice(start, offset)} ${chain.words}`;
  }

  /** The sentence that leads up to a formula. */
  sentence(chain: Chain): string {
    return (
      this.before(chain)
        .trimEnd()
        .replace(/\.$/, "")
        .split(/\.\s+(?=[A-Z])/)
        .at(-1) ?? ""
    );
  }

  /** The rest of the sentence after a formula. */
  after({ piece }: Chain): string {
    return this.text.prose.slice(piece.offset + 1, piece.offset + 120).split(/\.\s|^\s*[A-Z#]/)[0];
  }

  /** The prose between two formulas, or undefined where it is longer than `most`. */
  between(first: Chain, second: Chain, most: number): string | undefined {
    const [start, end] = [first.piece.offset + 1, second.piece.offset];
    return end - start > most ? undefined : `${this.text.prose.slice(start, Math.max(start, end))} ${second.words}`;
  }
}
