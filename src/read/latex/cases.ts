import type { Condition, Expr, Relation } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import { struckMark } from "./negation.ts";
import { closerOf, isRelation, markOf, outline, splitTokens, trimTokens, type Token, type Tokens } from "./tokens.ts";

type Read = (tokens: Tokens, place: Place) => Expr;

const SIGNS: Readonly<Record<string, string>> = {
  "\\neg": "not",
  "\\lnot": "not",
  ",": "and",
  "\\land": "and",
  "\\wedge": "and",
  "\\lor": "or",
  "\\vee": "or",
};
const wordOf = (token: Token | undefined): string =>
  token?.kind === "word" ? token.text : (SIGNS[markOf(token)] ?? "");

function conditionOf(tokens: Tokens, place: Place, read: Read): Condition {
  for (const kind of ["or", "and"] as const) {
    const { parts } = splitTokens(tokens, (token) => wordOf(token) === kind);
    if (parts.length > 1) return { kind, parts: parts.map((part) => conditionOf(trimTokens(part), place, read)) };
  }
  if (wordOf(tokens[0]) === "not") return { kind: "not", operand: conditionOf(tokens.slice(1), place, read) };
  if (tokens.length > 0 && closerOf(tokens, 0) === tokens.length - 1)
    return conditionOf(tokens.slice(1, -1), place, read);
  const { parts, at } = splitTokens(tokens, isRelation);
  if (at.length === 0 || at.some((token) => /[:~]/.test(markOf(token)))) {
    throw new InputError("each case needs a comparison, or the word otherwise", { place: tokens[0]?.place ?? place });
  }
  const sides = parts.map((part) => read(part, place));
  const comparisons = at.map((token, i): Condition => {
    const relation = markOf(token).replace(/^=$/, "==") as Relation;
    return { kind: "comparison", relation, left: sides[i], right: sides[i + 1] };
  });
  return comparisons.length > 1 ? { kind: "and", parts: comparisons } : comparisons[0];
}

/** Text such as "if not" as its single words. */
const inWords = (tokens: Tokens): Tokens =>
  tokens.flatMap((token): Token[] =>
    token.kind === "word" && token.role === "text"
      ? (token.text.match(/[A-Za-z_]\w*/g) ?? []).map((text) => ({ ...token, text }))
      : [token],
  );

/** Each case as its value and its condition. In a narrow layout the condition has a row of its own, after the value's. */
export function caseRows(rows: readonly (readonly Tokens[])[]): Tokens[][] {
  const cases: Token[][][] = [];
  for (const [first, ...rest] of rows) {
    const word = rest.length === 0 ? wordOf(inWords(trimTokens(first))[0]) : "";
    const last = cases.at(-1);
    if (last && /^(?:if|for|when|otherwise|else|and|or)$/.test(word)) last[1].push(...first);
    else if (last && last[1].length === 0 && rest.length === 0) last[0].push(...first);
    else cases.push([[...first], rest.flat()]);
  }
  return cases;
}

/** `cases` as nested `if`s. The last case stands for all that the others leave, whatever condition it names. */
export function readCases(rows: readonly (readonly Tokens[])[], place: Place, read: Read): Expr {
  if (rows.length < 2) throw new InputError("cases need two rows or more", { place });
  return rows.slice(0, -1).reduceRight<Expr>(
    (otherwise, [value, ...rest]) => {
      const tokens = trimTokens(inWords(rest.flat()));
      const condition = conditionOf(
        /^(?:if|for|when)$/.test(wordOf(tokens[0])) ? tokens.slice(1) : tokens,
        place,
        read,
      );
      return { kind: "if", condition, then: read(trimTokens(value), place), otherwise, span: place.span };
    },
    read(trimTokens(rows[rows.length - 1][0]), place),
  );
}

/** Whether the last case is "otherwise", or the plain opposite of the only other one. */
export function isExhaustive(rows: readonly (readonly Tokens[])[]): boolean {
  const conditions = rows.map((row) => outline(trimTokens(row.slice(1).flat())).replace(/^(?:if|for|when)/, ""));
  if (/^(?:otherwise|else)/i.test(conditions[rows.length - 1])) return true;
  return rows.length === 2 && conditions[0].replace(/[<>!]=|[<>=]/, struckMark) === conditions[1];
}
