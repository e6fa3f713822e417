// Writes out a formula with indices and sums for given values of the indices. It works on tokens, so that β_{ij} at
// i = 1 and j = 2 is the very name that the author prints as β_{12}.
import type { Place } from "../../../model/error.ts";
import {
  mapInside,
  markOf,
  nesting,
  outline,
  runsIn,
  splitTokens,
  type Token,
  type Tokens,
} from "../../../read/latex/tokens.ts";

/** The index letters of a passage, and what they run over. */
export interface IndexSets {
  /** The values of each letter: "1" and "2", or labels such as "h" and "v". */
  readonly values: ReadonlyMap<string, readonly string[]>;
  /** The letters that stand for the last value, such as n. */
  readonly sizes: ReadonlyMap<string, string>;
}

/** The value that each letter has at present. */
export type Bindings = ReadonlyMap<string, string>;

const MOST_TERMS = 12;

export const letterIn = (token: Token | undefined): string => (token?.kind === "letter" ? token.text : "");
const mark = (text: string, place: Place): Token => ({ kind: "mark", text, place });

function spelt(value: string, place: Place): Token[] {
  if (/^\d+$/.test(value)) return [...value].map((digit) => mark(digit, place));
  return [...value].map((text) => ({ kind: "letter", text, latex: text, place }));
}

/** Square brackets, since round ones after a name could be its argument. */
const bracketed = (tokens: Tokens, place: Place): Token[] => [mark("[", place), ...tokens, mark("]", place)];

/** The letters of a subscript that may be indices. In a word such as "vir" none is. */
export function lettersIn(script: Tokens | undefined, isIndex: (letter: string) => boolean): string[] {
  return splitTokens(script ?? [], (token) => [",", "{,}"].includes(markOf(token))).parts.flatMap((part) => {
    const letters = part.map(letterIn).filter((letter) => letter !== "");
    const indices = letters.filter(isIndex);
    return letters.length - indices.length > 1 ? [] : indices;
  });
}

/** A sum or a product with its limits and its body, which runs to the end of the term. */
export interface BigOperator {
  readonly joiner: "+" | "\\cdot";
  readonly letters: readonly string[];
  readonly from?: Tokens;
  readonly to?: Tokens;
  /** The letter after ≠ or ∖. */
  readonly except?: string;
  readonly body: Tokens;
  readonly end: number;
}

export function bigOperatorAt(tokens: Tokens, at: number): BigOperator | undefined {
  const [sign, scripts] = [outline([tokens[at]]), tokens[at + 1]];
  if (!/^(?:sum|prod|\\Sigma |∑)$/.test(sign) || scripts?.kind !== "scripts" || !scripts.sub) return undefined;
  const sub = scripts.sub.flatMap((x) =>
    x.kind === "table" ? x.rows.flatMap(([y]) => [...y, mark(",", x.place)]) : x,
  );
  const limit = sub.findIndex((token) => token.kind === "mark" && markOf(token) !== ",");
  const letters = (limit < 0 ? sub : sub.slice(0, limit)).map(letterIn).filter((letter) => letter !== "");
  let end = at + 2;
  for (let depth = 0; end < tokens.length; end++) {
    depth += nesting(tokens[end]);
    if (depth < 0 || (depth === 0 && end > at + 2 && /^[-+,]$/.test(markOf(tokens[end])))) break;
  }
  const body = tokens.slice(at + 2, end);
  const isUsed = (letter: string): boolean => runsIn(body).some((run) => run.some((x) => letterIn(x) === letter));
  if (letters.length === 0 || body.length === 0 || (sign === "\\Sigma " && !letters.every(isUsed))) return undefined;
  const start = markOf(sub[limit]) === "=" ? sub.slice(limit + 1) : undefined;
  const exception = sub.findIndex((token) => ["!=", "\\setminus", "\\backslash"].includes(markOf(token)));
  const excepted = exception < 0 ? [] : sub.slice(Math.max(0, exception - 1)).map(letterIn);
  if (/[<>]/.test(outline(sub))) return undefined;
  return {
    joiner: sign === "prod" ? "\\cdot" : "+",
    letters,
    from: start && splitTokens(start, (token) => [",", "{,}"].includes(markOf(token))).parts[0],
    to: scripts.sup,
    except: excepted.findLast((letter) => letter !== "" && !letters.includes(letter)),
    body,
    end,
  };
}

/** The letters of `sets` that stand in scripts and that no sum binds. */
export function freeLetters(tokens: Tokens, sets: IndexSets): string[] {
  const free: string[] = [];
  const isIndex = (letter: string): boolean => sets.values.has(letter);
  for (let at = 0; at < tokens.length; at++) {
    const [token, operator] = [tokens[at], bigOperatorAt(tokens, at)];
    if (operator) {
      free.push(...freeLetters(operator.body, sets).filter((letter) => !operator.letters.includes(letter)));
      at = operator.end - 1;
    } else if (token.kind === "scripts") {
      free.push(...lettersIn(token.sub, isIndex), ...freeLetters(token.sup ?? [], sets));
      if (isIndex(raisedLetter(token))) free.push(raisedLetter(token));
    } else {
      mapInside(token, (run) => {
        free.push(...freeLetters(run, sets));
        return run;
      });
    }
  }
  return [...new Set(free)];
}

/** The i of `S^i` and `S^{(i)}`. */
export const raisedLetter = ({ sup = [] }: Token & { kind: "scripts" }): string =>
  /^\(?([a-z])\)?$/.exec(outline(sup))?.[1] ?? "";

/** Raised where a formula has no instance, such as a sum without end. */
class NoInstance extends Error {}

class Instance {
  constructor(
    private readonly sets: IndexSets,
    private readonly bound: Bindings,
  ) {}

  private valueOf(letter: string): string | undefined {
    return this.bound.get(letter) ?? this.sets.sizes.get(letter);
  }

  /** The value of `3`, `n` or `i-1`. */
  private count(tokens: Tokens): number {
    const text = outline(
      tokens.flatMap((token) => spelt(this.valueOf(letterIn(token)) ?? outline([token]), token.place)),
    );
    const [, first, shift = "0"] = /^(\d+)([-+]\d+)?$/.exec(text) ?? [];
    return Number(first) + Number(shift);
  }

  private range({ letters: [letter], from, to }: BigOperator): readonly string[] {
    const values = this.sets.values.get(letter);
    const [first, last] = [from ? this.count(from) : NaN, to ? this.count(to) : NaN];
    const hasEnds = !Number.isNaN(first + last);
    if (hasEnds && last - first < MOST_TERMS && (!values || last <= Number(values.at(-1)))) {
      return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => String(first + i));
    }
    if (!values) throw new NoInstance();
    return values.filter((value) => !(Number(value) < first));
  }

  private expanded(operator: BigOperator, place: Place): Token[] {
    const [letter, ...others] = operator.letters;
    const values = this.range(operator).filter((value) => value !== this.bound.get(operator.except ?? ""));
    const terms = values.map((value) => {
      const inner = new Instance(this.sets, new Map([...this.bound, [letter, value]]));
      return others.length > 0 ? inner.expanded({ ...operator, letters: others }, place) : inner.of(operator.body);
    });
    const joined = terms.flatMap((term, i) => (i > 0 ? [mark(operator.joiner, place), ...term] : term));
    if (joined.length > MOST_TERMS ** 3) throw new NoInstance();
    return bracketed(terms.length > 0 ? joined : spelt(operator.joiner === "+" ? "0" : "1", place), place);
  }

  /** A subscript with its values. Undefined where it lies outside the range, as i − 1 does for the first class. */
  private subscript(sub: Tokens): Tokens | undefined {
    const indices = lettersIn(sub, (letter) => this.valueOf(letter) !== undefined);
    const result: Token[] = [];
    for (let at = 0; at < sub.length; at++) {
      const { place } = sub[at];
      const letter = letterIn(sub[at]);
      if (!indices.includes(letter)) result.push(mapInside(sub[at], (run) => this.subscript(run) ?? run));
      else if (/^[-+]\d$/.test(outline(sub.slice(at + 1, at + 3)))) {
        const value = String(this.count(sub.slice(at, at + 3)));
        const values = this.sets.values.get(letter) ?? [...this.sets.values.values()][0];
        if (values && !values.includes(value)) return undefined;
        result.push(...spelt(value, place));
        at += 2;
      } else result.push(...spelt(this.valueOf(letter)!, place));
    }
    return result;
  }

  of(tokens: Tokens): Token[] {
    const result: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const [token, operator] = [tokens[at], bigOperatorAt(tokens, at)];
      const { place } = token;
      const letter = tokens[at + 1]?.kind === "scripts" && outline([tokens[at + 1]])[0] === "_" ? "" : letterIn(token);
      // A capital N may count the groups in a limit, and be the population elsewhere.
      const value = /^[a-z]/.test(letter) ? this.valueOf(letter) : undefined;
      if (operator) {
        for (const part of this.expanded(operator, place)) result.push(part);
        at = operator.end - 1;
      } else if (token.kind === "scripts") {
        const sub = token.sub && this.subscript(token.sub);
        const label = this.bound.get(raisedLetter(token));
        const sup = label
          ? [mark("(", place), ...spelt(label, place), mark(")", place)]
          : token.sup && this.of(token.sup);
        if (token.sub && !sub) {
          result.splice(-1, 1, ...bracketed(spelt("0", place), place));
          if (outline(tokens.slice(at + 1, at + 4)) === "(t)") at += 3;
        } else result.push({ ...token, sub, sup });
      } else if (value === undefined) result.push(mapInside(token, (run) => this.of(run)));
      else if (
        at > 1 &&
        tokens[at - 2].kind === "letter" &&
        outline([tokens[at - 1], tokens[at + 1] ?? token]) === "()"
      ) {
        // P(k) is one name for each k.
        result.splice(-1, 1, { kind: "scripts", sub: spelt(value, place), place });
        at++;
      } else if (tokens.length === 1) result.push(...spelt(value, place));
      else result.push(...bracketed(spelt(value, place), place));
    }
    return result;
  }
}

/** The tokens with the bound letters replaced and the sums written out, or as they are where a sum has no known end. */
export function instantiate(tokens: Tokens, sets: IndexSets, bound: Bindings): Tokens {
  try {
    return new Instance(sets, bound).of(tokens);
  } catch (error) {
    if (error instanceof NoInstance) return tokens;
    throw error;
  }
}
