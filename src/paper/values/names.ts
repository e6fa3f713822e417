// The name that a value is given to.
import { InputError, type Place } from "../../model/error.ts";
import { tokenize } from "../../read/latex/katex.ts";
import { wholeName } from "../../read/latex/name.ts";
import type { Lexeme } from "../../read/latex/stream.ts";
import { isComma, markOf, outline, splitTokens, trimTokens, type Tokens } from "../../read/latex/tokens.ts";

export interface ValueName {
  readonly name: string;
  /** Whether the value is that of 1/γ or γ⁻¹. */
  readonly isInverse: boolean;
  readonly place: Place;
}

/** A value before its number is read, as that needs the decimal mark of the whole document. */
export interface Entry extends ValueName {
  /** What is printed from the number on. */
  readonly text: string;
  readonly offset: number;
  readonly doubt?: string;
}

const LONGEST_NAMES = 200;

/** What is inverted in 1/γ, \frac{1}{γ} or γ⁻¹. */
function inverted(tokens: Tokens): Tokens | undefined {
  const [first, last] = [tokens[0], tokens[tokens.length - 1]];
  if (markOf(first) === "1" && markOf(tokens[1]) === "/") return tokens.slice(2);
  if (tokens.length === 1 && first.kind === "fraction")
    return outline(first.numerator) === "1" ? first.denominator : undefined;
  if (last.kind !== "scripts" || outline(last.sup ?? []) !== "-1") return undefined;
  return last.sub ? tokens.with(-1, { ...last, sup: undefined }) : tokens.slice(0, -1);
}

function nameOf(tokens: Tokens): ValueName | undefined {
  const [first] = tokens;
  if (!first) return undefined;
  const base = inverted(tokens);
  const name = base?.length === 0 ? undefined : wholeName(base ?? tokens)?.name;
  // An ornate R₀ is the reproduction number, and not the start of R.
  const isOrnate = name === "R_0" && first.kind === "letter" && /cal|scr|frak/.test(first.font ?? "");
  return name === undefined || isOrnate ? undefined : { name, isInverse: base !== undefined, place: first.place };
}

/** The name that a piece of mathematics is, or the names of its list or tuple. None if any part is no name. */
export function namesIn(lexemes: readonly Lexeme[]): ValueName[] {
  if (lexemes.length > LONGEST_NAMES) return [];
  try {
    const tokens = trimTokens(tokenize(lexemes));
    const isTuple = markOf(tokens[0]) === "(" && markOf(tokens.at(-1)) === ")";
    const names = splitTokens(isTuple ? tokens.slice(1, -1) : tokens, isComma).parts.map(nameOf);
    return names.every((name) => name !== undefined) ? names : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Pairs names with a printed text. Several names take the entries of a tuple or list. */
export function entriesOf(names: readonly ValueName[], text: string, offset: number): Entry[] {
  if (names.length === 1) return [{ ...names[0], text, offset }];
  const list = /^\s*\((.*?)\)(?![/)])/.exec(text)?.[1] ?? text;
  const parts = [/;/, /,\s/, /,/]
    .map((separator) => list.split(separator))
    .find(({ length }) => length === names.length);
  return parts ? names.map((name, i) => ({ ...name, text: parts[i], offset })) : [];
}
