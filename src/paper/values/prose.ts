// Values in running text and in displays: β = 0.3, (S, I) = (990, 10), "γ is set to 0.1".
import type { Place } from "../../model/error.ts";
import { paragraphOf } from "../../read/document/around.ts";
import type { InlineNode, MathNode } from "../../read/document/tree.ts";
import type { Lexeme } from "../../read/latex/stream.ts";
import { entriesOf, namesIn, type Entry } from "./names.ts";
import { numberAtStart } from "./number.ts";
import { endOfGroup, printedFrom, printedText, SPACE, UPRIGHT } from "./printed.ts";

const EQUALS = /^(?:[=≈]|\\(?:approx|simeq|equiv|coloneqq))$/;
const SEPARATOR = /^(?:[,;]|\\(?:\\|q?quad|(?:Longr|R)ightarrow|implies))$/;
const SET_TO = /^\s*(?:[=≈]|(?:is|was) (?:set (?:to|at)|fixed (?:to|at)|taken (?:as|to be)|equal to)|equals)/;
const STARTS_NUMBER = /^[\s(]*\.?\d/;

/** Each sign of equality in a formula, with the sides before it: a and b in a = b = 0.1. */
function equalities(lexemes: readonly Lexeme[]): { at: number; sides: Lexeme[][] }[] {
  const found: { at: number; sides: Lexeme[][] }[] = [];
  const outer: number[] = [];
  let [start, sides]: [number, Lexeme[][]] = [0, []];
  for (let i = 0; i < lexemes.length; i++) {
    const { text } = lexemes[i];
    const isWords = UPRIGHT.test(text) && lexemes.slice(i, endOfGroup(lexemes, i + 1)).some((x) => x.text === " ");
    const endsNumber = SPACE.test(text) && /\d/.test(lexemes[i - 1]?.text ?? "") && sides.length > 0;
    if (text === "(" || text === "{") {
      outer.push(start);
      start = i + 1;
    } else if (text === ")" || text === "}") start = outer.pop() ?? i + 1;
    else if (EQUALS.test(text)) {
      sides = [...sides.slice(-8), lexemes.slice(start, lexemes[i - 1]?.text === ":" ? i - 1 : i)];
      found.push({ at: i, sides });
      start = i + 1;
    } else if (SEPARATOR.test(text) || endsNumber || isWords || text === "\\begin" || text === "\\label") {
      if (isWords || text === "\\begin" || text === "\\label") i = endOfGroup(lexemes, i + 1) - 1;
      [start, sides] = [i + 1, []];
    }
  }
  return found;
}

function entriesIn(formula: MathNode, following: readonly InlineNode[]): Entry[] {
  const found = equalities(formula.lexemes);
  if (found.length === 0) {
    const text = printedText(
      following.slice(0, following[0]?.kind === "text" && SET_TO.test(following[0].text) ? undefined : 0),
    );
    return text ? entriesOf(namesIn(formula.lexemes), text.replace(SET_TO, ""), formula.offset) : [];
  }
  // In γ = 1/14 = 0.071 the first number is the value, and the second its rounding.
  const taken = new Set<Lexeme[]>();
  return found.flatMap(({ at, sides }) => {
    const text = printedFrom(formula, at + 1, following);
    if (!STARTS_NUMBER.test(text)) return [];
    const open = sides.filter((side) => !taken.has(side));
    const isWhole = !/^[^=≈,;]*\ue001[^=≈,;]*[=≈]/.test(text);
    if (isWhole) for (const side of open) taken.add(side);
    return open.flatMap((side) => entriesOf(namesIn(side), text, formula.offset));
  });
}

/** Every name that is set equal to something that starts like a number. */
export function proseEntries(formulas: readonly MathNode[]): Entry[] {
  return [...new Set(formulas.map(paragraphOf))].flatMap(({ children }) =>
    children.flatMap((node, i) => (node.kind === "math" ? entriesIn(node, children.slice(i + 1, i + 8)) : [])),
  );
}

/** Whether the side that starts at a place is a printed value, such as 0.6/day or 0.14 (0.1-0.2), and so defines nothing. */
export function isPrintedValue(
  formula: MathNode,
  { source, span }: Place,
  isName: (letter: string) => boolean,
): boolean {
  const at = formula.lexemes.findIndex((lexeme) => lexeme.source === source && lexeme.span.start >= span.start);
  const isAfterEquals = (lexeme: Lexeme, i: number): boolean => i < at && EQUALS.test(lexeme.text);
  const number =
    at < 0
      ? undefined
      : numberAtStart(printedFrom(formula, formula.lexemes.findLastIndex(isAfterEquals) + 1, []), undefined);
  return number !== undefined && (number.unitLetter === undefined || !isName(number.unitLetter));
}
