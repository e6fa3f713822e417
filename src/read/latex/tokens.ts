import { InputError, type Place } from "../../model/error.ts";
import { placeBetween } from "./stream.ts";

/** A piece of a formula as it is seen on the page. Braces are gone, brackets come flat, and scripts follow their base. */
export type Token = { readonly place: Place } & (
  | { readonly kind: "letter"; readonly text: string; readonly latex: string; readonly font?: string }
  /** Several letters set as one: `\mathit{eff}`, `\text{ and }`, `\exp`. */
  | { readonly kind: "word"; readonly text: string; readonly role: "name" | "text" | "operator" }
  /** A digit, an operator, a bracket or a relation; also `\\`, `&`, and `\quad` for any wide space. */
  | { readonly kind: "mark"; readonly text: string; readonly isUndefined?: boolean }
  | { readonly kind: "accent"; readonly accent: string; readonly body: Tokens }
  | { readonly kind: "scripts"; readonly sub?: Tokens; readonly sup?: Tokens }
  | { readonly kind: "fraction"; readonly numerator: Tokens; readonly denominator: Tokens }
  | { readonly kind: "root"; readonly body: Tokens; readonly index?: Tokens }
  /** An array. It is `braced` where a brace stands on one side only, as in `cases`. */
  | { readonly kind: "table"; readonly rows: readonly (readonly Tokens[])[]; readonly braced?: boolean }
);

export type Tokens = readonly Token[];

/** Opening brackets, each with the one that closes it. */
export const BRACKETS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "(": ")", "[": "]", "\\{": "\\}", "\\lvert": "\\rvert" }),
);
const CLOSERS = new Set(BRACKETS.values());

/** The marks that join the sides of a chain. `~` is "about equal". */
export const RELATIONS = ["=", ":=", "=:", "~", "<", "<=", ">", ">=", "!="] as const;
export type RelationMark = (typeof RELATIONS)[number];
export const isRelation = (token: Token): boolean => (RELATIONS as readonly string[]).includes(markOf(token));

/** Marks that only lay a formula out. */
export const LAYOUT: ReadonlySet<string> = new Set(["\\\\", "&", "\\quad"]);

/** The text of a mark, and "" for any other token. */
export const markOf = (token: Token | undefined): string => (token?.kind === "mark" ? token.text : "");

export const placeOf = (tokens: Tokens): Place => placeBetween(tokens[0].place, tokens[tokens.length - 1].place);

export const notDefined = (command: string, place: Place): InputError =>
  new InputError(`the LaTeX command ${command} is not defined`, { place });

/** The token with each run of tokens inside it changed. */
export function mapInside(token: Token, change: (tokens: Tokens) => Tokens): Token {
  switch (token.kind) {
    case "accent":
      return { ...token, body: change(token.body) };
    case "scripts":
      return { ...token, sub: token.sub && change(token.sub), sup: token.sup && change(token.sup) };
    case "fraction":
      return { ...token, numerator: change(token.numerator), denominator: change(token.denominator) };
    case "root":
      return { ...token, body: change(token.body), index: token.index && change(token.index) };
    case "table":
      return { ...token, rows: token.rows.map((row) => row.map(change)) };
    default:
      return token;
  }
}

/** The tokens themselves, and every run of tokens inside them. */
export function runsIn(tokens: Tokens): Tokens[] {
  const runs: Tokens[] = [];
  const gather = (run: Tokens): Tokens => {
    runs.push(run);
    for (const token of run) mapInside(token, gather);
    return run;
  };
  gather(tokens);
  return runs;
}

/** By how much a token changes the number of open brackets. */
export function nesting(token: Token): number {
  if (BRACKETS.has(markOf(token))) return 1;
  return CLOSERS.has(markOf(token)) ? -1 : 0;
}

export const isComma = (token: Token): boolean => [",", ";", "{,}"].includes(markOf(token));

/** The runs between those tokens outside brackets that `isSeparator` picks, and the separators. */
export function splitTokens(tokens: Tokens, isSeparator: (token: Token) => boolean): { parts: Token[][]; at: Token[] } {
  const parts: Token[][] = [[]];
  const at: Token[] = [];
  let depth = 0;
  for (const token of tokens) {
    depth = Math.max(0, depth + nesting(token));
    if (depth === 0 && isSeparator(token)) {
      parts.push([]);
      at.push(token);
    } else parts[parts.length - 1].push(token);
  }
  return { parts, at };
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function closerOf(tokens: Tokens, open: number): number {
  for (let i = open, depth = 0; i < tokens.length; i++) {
    depth += nesting(tokens[i]);
    if (depth === 0) return i > open ? i : -1;
  }
  return -1;
}

/**
 * Tokens as a short text without fonts or spacing, to recognise a notation by: `\mathcal{R}_0` gives `R_{0}`, and
 * `\frac{\mathrm{d}S}{\mathrm{d}t}` gives `{dS}/{dt}`. Greek letters keep their backslash and end in a blank.
 */
export function outline(tokens: Tokens): string {
  return tokens.map(outlineOf).join("");
}

function outlineOf(token: Token): string {
  switch (token.kind) {
    case "letter":
      return token.text.length > 1 ? `\\${token.text} ` : token.text;
    case "word":
      return token.text;
    case "mark":
      return LAYOUT.has(token.text) ? "" : token.text;
    case "accent":
      return `\\${token.accent}{${outline(token.body)}}`;
    case "scripts":
      return (token.sub ? `_{${outline(token.sub)}}` : "") + (token.sup ? `^{${outline(token.sup)}}` : "");
    case "fraction":
      return `{${outline(token.numerator)}}/{${outline(token.denominator)}}`;
    case "root":
      return `\\sqrt{${outline(token.body)}}`;
    case "table":
      return "\\table";
  }
}

const PUNCTUATION = new Set([",", ".", ";", ":", "?"]);

/** The tokens without the layout at either end, and without the punctuation and equation number that follow. */
export function trimTokens(tokens: Tokens): Tokens {
  let [start, end] = [0, tokens.length];
  while (start < end && LAYOUT.has(markOf(tokens[start]))) start++;
  while (start < end) {
    const last = markOf(tokens[end - 1]);
    if (LAYOUT.has(last) || PUNCTUATION.has(last)) end--;
    else {
      const open = last === ")" ? tokens.findLastIndex((token, i) => i < end && markOf(token) === "(") : -1;
      const isSetApart = open > start && ["\\quad", "&", ",", "."].includes(markOf(tokens[open - 1]));
      if (!isSetApart || !/^\((?:[A-Z]\.?|\*)?\d[\d.]*[a-z]?\)$/.test(outline(tokens.slice(open, end)))) break;
      end = open;
    }
  }
  return tokens.slice(start, end);
}
