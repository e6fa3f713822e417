import { GREEK_NAMES } from "../../model/names.ts";
import { baseAndRole, markWord, parseSymbol, raisedLabel, symbolName, type SymbolMark } from "../../model/symbol.ts";

/** The LaTeX of those names that do not print by default. */
export type Spellings = ReadonlyMap<string, string>;

const GREEK = new Set([...GREEK_NAMES, "ell", "varepsilon", "vartheta", "varphi", "varrho"]);

const isSetOver = (mark: SymbolMark): boolean => mark === "hat" || mark === "bar" || mark === "tilde";
const isSetRaised = (mark: SymbolMark): boolean => mark === "star" || raisedLabel(mark) !== undefined;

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

/** A symbol as it is set. A mark whose word may well be an index is set as one: `mu_vec` is the vectors' μ. */
function asSet(name: string): { stem: string; indices: string[]; marks: SymbolMark[] } {
  const { stem, indices, marks, role } = parseSymbol(name);
  const all: SymbolMark[] = role === "derivative" ? [...marks, "dot"] : [...marks];
  const firstSet = all.findLastIndex((mark) => !isSetOver(mark) && !isSetRaised(mark)) + 1;
  return { stem, indices: [...indices, ...all.slice(0, firstSet).map(markWord)], marks: all.slice(firstSet) };
}

const isWord = (part: string): boolean => /[a-z]{3}/i.test(part) && !GREEK.has(part);

function superscript(mark: SymbolMark): string {
  const label = raisedLabel(mark);
  return label === undefined ? "*" : subscript(label);
}

/**
 * A name as LaTeX: `beta_1_2` is β with the subscript 1,2, and `S_h_star` is S with a subscript and a star.
 * A name of several letters, or a phrase such as `birth_rate`, is set as one word, so that it is not taken for a product.
 */
export function symbolToLatex(name: string, spellings?: Spellings): string {
  const spelt = spellings?.get(name);
  if (spelt !== undefined) return spelt;
  const { base: started, role } = baseAndRole(name);
  if (role === "initial") return `${symbolToLatex(started, spellings)}(0)`;
  const { stem, indices, marks } = asSet(name);
  // Only a stem such as `_x` or `a__b` holds an underscore, and then none is a separator.
  if (stem.includes("_")) return word(name);

  const unmarked = symbolName({ stem, indices });
  const isPhrase = isWord(stem) && indices.some(isWord);
  const whole = spellings?.get(unmarked) ?? (isPhrase ? word(unmarked) : undefined);
  const raised = marks.filter(isSetRaised).map(superscript).join("");
  let base = whole ?? word(stem);
  for (const accent of marks.filter(isSetOver)) base = `\\${markWord(accent)}{${base}}`;
  if (whole === undefined && indices.length > 0) base += `_{${indices.map(subscript).join(",")}}`;
  if (!raised) return base;
  return base.includes("^") ? `{${base}}^{${raised}}` : `${base}^{${raised}}`;
}

/** Orders names alphabetically, with beta_2 before beta_10, in the same way in every locale. */
export function compareNames(a: string, b: string): number {
  const [x, y] = [a, b].map(
    (name) => `${name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(6, "0"))} ${name}`,
  );
  if (x === y) return 0;
  return x < y ? -1 : 1;
}
