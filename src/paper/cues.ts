/**
 * Guesses from a document's words. Each guess is one row of a table in `cues/`, with phrases that it must match and
 * phrases that it must spare, and a test runs those. Words are only evidence: mathematics identifies a formula.
 */

/** Where a cue's words must stand, seen from the formula in question. */
export type Reach = "before" | "after" | "sentence" | "paragraph" | "heading" | "section" | "document";

export interface Cue {
  id: string;
  /** `before` and `after` are the words of the sentence on either side of the formula. */
  within: Reach;
  /** Is tried on `plainWords` of the text, so it is written in lower case, without accents, and with single spaces. */
  pattern: RegExp;
  matches: readonly string[];
  spares: readonly string[];
}

/** The words round a formula. A cue whose reach is missing does not fire. */
export type Surroundings = Partial<Record<Reach, string>>;

/** A text in lower case, without accents and with single spaces: "Número  Básico" gives "numero basico". */
export const plainWords = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[\s~]+/g, " ")
    .trim()
    .toLowerCase();

/** The first cue of a group that fires. A plain text stands for every reach. */
export function firedCue<C extends Cue>(cues: readonly C[], words: Surroundings | string): C | undefined {
  const plain = new Map<string, string>();
  return cues.find(({ within, pattern }) => {
    const text = typeof words === "string" ? words : words[within];
    if (text === undefined) return false;
    if (!plain.has(text)) plain.set(text, plainWords(text));
    return pattern.test(plain.get(text)!);
  });
}

export const fires = (cues: readonly Cue[], words: Surroundings | string): boolean =>
  firedCue(cues, words) !== undefined;
