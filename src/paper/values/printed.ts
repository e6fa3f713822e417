// Text and formulas as the one line of characters that a reader sees, as a value may run from one into the other.
import { wordsIn } from "../../read/document/around.ts";
import type { InlineNode, MathNode } from "../../read/document/tree.ts";
import type { Lexeme } from "../../read/latex/stream.ts";

/** Goes before each letter and command that is set as mathematics, and so may be a symbol. */
export const SYMBOL = "\ue001";
/** A space that the author asked for within a formula. */
export const GAP = "\u2009";

export const UPRIGHT = /^\\(?:text(?:rm|it|bf|normal)?|mathrm|mathit|mbox|operatorname)$/;
export const SPACE = /^(?:~|\\[,;: ]|\\q?quad|\\enspace|\\thinspace)$/;
const UNSEEN = /^(?:[{}&$]|\\(?:left|right|[bB]igg?[lr]?|!|nonumber|notag|mathbf|boldsymbol|bm|rm))$/;
const SPELLINGS = new Map(
  Object.entries({
    "\\times": "×",
    "\\cdot": "×",
    "*": "×",
    "\\ast": "×",
    "\\%": "%",
    "\\pm": "±",
    "\\\\": ";",
    "\\sim": "~",
    "\\approx": "≈",
    "\\div": "/",
    "\\par": " ",
  }),
);

/** The index after the group or single lexeme that starts at `at`. */
export function endOfGroup(lexemes: readonly Lexeme[], at: number): number {
  let [end, depth] = [at, 0];
  while (lexemes[end]?.text === " ") end++;
  do {
    if (lexemes[end]?.text === "{") depth++;
    if (lexemes[end]?.text === "}") depth--;
    end++;
  } while (depth > 0 && end < lexemes.length);
  return end;
}

/** `2.5 \times 10^{-3}\ \text{day}^{-1}` gives "2.5 × 10^-3 day^-1", and `\frac{1}{14}` gives "(1)/(14)". */
export function printedMath(lexemes: readonly Lexeme[], isUpright = false): string {
  let printed = "";
  for (let i = 0; i < lexemes.length; i++) {
    const text = lexemes[i].text.trim() === "\\" ? "\\ " : lexemes[i].text;
    const argument = (upright = isUpright): string => {
      const start = i + 1;
      i = endOfGroup(lexemes, start) - 1;
      return printedMath(lexemes.slice(start, i + 1), upright);
    };
    if (UPRIGHT.test(text)) printed += argument(true);
    else if (/^\\[dt]?frac$/.test(text)) printed += `(${argument()})/(${argument()})`;
    else if (/^\\(?:end|begin|label|tag)$/.test(text)) printed += argument() && ";";
    else if (SPACE.test(text)) printed += GAP;
    else if (SPELLINGS.has(text)) printed += SPELLINGS.get(text);
    else if (!UNSEEN.test(text)) printed += /^\\|\p{L}/u.test(text) && !isUpright ? SYMBOL + text : text;
  }
  return printed;
}

/** No value with its unit and its interval is longer. */
export const LONGEST_VALUE = 120;

function printedNode(node: InlineNode): string {
  if (node.kind === "math") return printedMath(node.lexemes.slice(0, LONGEST_VALUE));
  const words = wordsIn(node).slice(0, LONGEST_VALUE);
  return node.kind === "text" && node.style === "superscript" ? `^${words}` : words;
}

export function printedText(nodes: readonly InlineNode[]): string {
  const raised = (run: string): string => `^${run.normalize("NFKC")}`;
  const text = nodes.slice(0, 8).map(printedNode).join("");
  return text
    .replace(/[⁻⁺]?[⁰¹²³⁴-⁹]+/g, raised)
    .replace(/[−–—‐]/g, "-")
    .replace(/[·⋅∙]/g, "×")
    .replace(/[\xa0\u202f]/g, GAP);
}

/** What is printed from a lexeme of a formula on, with the words that follow the formula. */
export function printedFrom(formula: MathNode, at: number, following: readonly InlineNode[]): string {
  const rest = { ...formula, lexemes: formula.lexemes.slice(at, at + LONGEST_VALUE) };
  const isWhole = at + LONGEST_VALUE >= formula.lexemes.length && !formula.isDisplay;
  const display = following.findIndex((node) => node.kind === "math" && node.isDisplay);
  return printedText([rest, ...(isWhole ? following.slice(0, display < 0 ? undefined : display) : [])]);
}
