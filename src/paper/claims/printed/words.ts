// The words round a formula, as the cues need them.
import {
  headingOf,
  sectionsOf,
  textBefore,
  wordsAfter,
  wordsBefore,
  wordsBetween,
  wordsIn,
} from "../../../read/document/around.ts";
import { firedCue, fires, plainWords, type Cue, type Surroundings } from "../../cues.ts";
import { DISEASE_FREE_CUES, ENDEMIC_CUES } from "../../cues/claims.ts";
import type { Chain } from "../../systems/chains.ts";

export type Words = Required<Pick<Surroundings, "before" | "after" | "sentence" | "paragraph" | "heading">>;

/** How many characters count as the sentence before and after a formula, and as its paragraph. */
const [BEFORE, AFTER, PARAGRAPH] = [400, 150, 600];

/** A display that is a paragraph of its own goes on from the last sentence before it. */
function leadIn({ piece }: Chain): string {
  const own = wordsBefore(piece);
  if (/^[^\p{L}]*\p{Lu}/u.test(own) || (!piece.isDisplay && own.trim() === "")) return own;
  const earlier = textBefore(piece, BEFORE).split(/(?:[.?!]\s+|\n\s*)(?=\p{Lu})/u);
  return earlier.findLast((part) => /\p{L}{2}/u.test(part)) ?? own;
}

export function wordsRound(chain: Chain): Words {
  const { piece } = chain;
  const before = `${leadIn(chain).slice(-BEFORE)} ${chain.words}`;
  const after = wordsAfter(piece).slice(0, AFTER);
  const [section] = sectionsOf(piece);
  const heading = section ? wordsIn(headingOf(section)) : "";
  const paragraph = `${textBefore(piece, PARAGRAPH)} ${chain.words} ${after}`;
  return { before, after, sentence: `${before} ${after}`, paragraph, heading };
}

/** The words between two formulas, or undefined where there are more than `most` characters of them. */
export const wordsFromTo = (first: Chain, second: Chain, most: number): string | undefined =>
  gapBetween(first, second) > most ? undefined : `${wordsBetween(first.piece, second.piece)} ${second.words}`;

/** How many characters of text the second formula stands after the first. */
export const gapBetween = (first: Chain, second: Chain): number => second.piece.offset - first.piece.offset;

/** Whether a cue stands anywhere near: in the paragraph or its heading. */
export const firesNear = (cues: readonly Cue[], { heading, paragraph }: Words): boolean =>
  fires(cues, `${heading} ${paragraph}`);

/** How far back a simplification that the text has made may still be in force. */
const IN_FORCE = 4000;

/** The text before a formula, over paragraphs and headings, back to the chain `since`. */
export function textSince(since: Chain, chain: Chain): string {
  return wordsBetween(since.piece, chain.piece).slice(-IN_FORCE);
}

/** The words that made a cue fire. */
export function firedWords(cues: readonly Cue[], words: Words): string | undefined {
  const cue = firedCue(cues, words);
  const text = cue && (words as Surroundings)[cue.within];
  return (
    text &&
    cue.pattern
      .exec(plainWords(text))?.[0]
      .replace(/[^ -~]+/g, "…")
      .trim()
  );
}

export type EquilibriumKind = "dfe" | "endemic";

function lastMention(cues: readonly Cue[], text: string): number {
  const matches = cues.flatMap(({ pattern }) => [...text.matchAll(new RegExp(pattern, "g"))]);
  return Math.max(-1, ...matches.map(({ index }) => index));
}

/** The equilibrium that a text mentions last. */
export function equilibriumIn(text: string): EquilibriumKind | undefined {
  const [free, endemic] = [DISEASE_FREE_CUES, ENDEMIC_CUES].map((cues) => lastMention(cues, plainWords(text)));
  if (free === endemic) return undefined;
  return free > endemic ? "dfe" : "endemic";
}

/** The equilibrium that a formula's own sentence is about. */
export const equilibriumNamed = ({ before, after }: Words): EquilibriumKind | undefined =>
  equilibriumIn(before) ?? equilibriumIn(after.slice(0, 60));

/** Why a formula that is right at one kind of equilibrium cannot be said to hold, if its sentence names only the other. */
export function misnamed(kind: EquilibriumKind, { before, sentence }: Words): string | undefined {
  const [own, other] = kind === "dfe" ? [DISEASE_FREE_CUES, ENDEMIC_CUES] : [ENDEMIC_CUES, DISEASE_FREE_CUES];
  if (fires(own, sentence) || !fires(other, before)) return undefined;
  return kind === "dfe"
    ? "it is right at the disease-free state, but not at the endemic one that the text names"
    : "it is right at an endemic state, but not at the disease-free one that the text names";
}
