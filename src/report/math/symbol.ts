import { GREEK_NAMES } from "../../model/names.ts";

/** The LaTeX of those names that do not print by default. */
export type Spellings = ReadonlyMap<string, string>;

const GREEK = new Set([...GREEK_NAMES, "ell", "varepsilon", "vartheta", "varphi", "varrho"]);

const ACCENTS = new Set(["hat", "bar", "tilde"]);
const RAISED = /^(?:star|sup[A-Za-z0-9]+)$/;

/** Whether a word prints as one letter. */
export const isLetter = (word: string): boolean => /^[A-Za-z]$/.test(word) || GREEK.has(word);

function word(letters: string): string {
  if (GREEK.has(letters)) return `\\${letters}`;
  if (/^(?:[A-Za-z]|\d+)$/.test(letters)) return letters;
  if (/^[A-Za-z0-9_]+$/.test(letters)) return `\\mathit{${letters.replaceAll("_", "\\_")}}`;
  return `\\textit{${letters.replace(/[^\p{L}\p{N}\p{M}@_]/gu, "?").replaceAll("_", "\\_")}}`;
}

function subscript(letters: string): string {
  if (GREEK.has(letters) || !/^[A-Za-z0-9]+$/.test(letters)) return word(letters);
  return /[a-z]{3}/.test(letters) ? `\\mathrm{${letters}}` : letters;
}

/**
 * A name as LaTeX: `beta_1_2` is β with the subscript 1,2, and `S_h_star` is S with a subscript and a star.
 * A name of several letters, or a phrase such as `birth_rate`, is set as one word, so that it is not taken for a product.
 */
export function symbolToLatex(name: string, spellings?: Spellings): string {
  const spelt = spellings?.get(name);
  if (spelt !== undefined) return spelt;
  if (/^.+\(0\)$/.test(name)) return `${symbolToLatex(name.slice(0, -"(0)".length), spellings)}(0)`;
  const parts = name.split("_");
  if (parts.includes("")) return word(name);

  const marks: string[] = [];
  const isMark = (part: string): boolean => ACCENTS.has(part) || RAISED.test(part);
  while (parts.length > 1 && isMark(parts[parts.length - 1])) marks.unshift(...parts.splice(-1));
  const raised = marks
    .filter((mark) => !ACCENTS.has(mark))
    .map((mark) => (mark === "star" ? "*" : subscript(mark.slice("sup".length))))
    .join("");

  const isWord = (part: string): boolean => /[a-z]{3}/i.test(part) && !GREEK.has(part);
  const isPhrase = parts.length > 1 && isWord(parts[0]) && parts.slice(1).some(isWord);
  const whole = spellings?.get(parts.join("_")) ?? (isPhrase ? word(parts.join("_")) : undefined);
  const [stem, ...indices] = parts;
  let base = whole ?? word(stem);
  for (const mark of marks) if (ACCENTS.has(mark)) base = `\\${mark}{${base}}`;
  if (whole === undefined && indices.length > 0) base += `_{${indices.map(subscript).join(",")}}`;
  if (!raised) return base;
  return base.includes("^") ? `{${base}}^{${raised}}` : `${base}^{${raised}}`;
}

/** Orders names alphabetically, with beta_2 before beta_10, in the same way in every locale. */
export function compareNames(a: string, b: string): number {
  const [x, y] = [a, b].map(
    (name) => `${name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(6, "0"))} ${name}`,
  );
  return x < y ? -1 : x > y ? 1 : 0;
}
