import type { Place } from "../../model/error.ts";
import type { Lexeme } from "../latex/stream.ts";

/** One stretch of mathematics, with its macros expanded. */
export interface DocumentPiece {
  readonly lexemes: readonly Lexeme[];
  readonly isDisplay: boolean;
  readonly place: Place;
  /** Where it stands in the prose. */
  readonly offset: number;
}

/** The character that stands in the prose for each piece of mathematics. */
export const MATH = "\ufffc";

/**
 * A text without its markup. In the prose a heading is a line that starts with "#", a row of a table is a line with
 * tabs between its cells, and a reference to an equation is its label in round brackets.
 */
export interface DocumentText {
  readonly title?: string;
  readonly prose: string;
  readonly pieces: readonly DocumentPiece[];
}

/** Gathers a text in reading order. */
export class TextBuilder {
  private readonly parts: string[] = [];
  private readonly pieces: DocumentPiece[] = [];
  private length = 0;

  write(prose: string): void {
    this.parts.push(prose.replaceAll(MATH, " "));
    this.length += prose.length;
  }

  math(lexemes: readonly Lexeme[], isDisplay: boolean, place: Place): void {
    if (lexemes.every(({ text }) => text === " " || text === "\\par")) return;
    this.pieces.push({ lexemes, isDisplay, place, offset: this.length++ });
    this.parts.push(MATH);
  }

  finish(title?: string): DocumentText {
    return { title: title || undefined, prose: this.parts.join(""), pieces: this.pieces };
  }
}
