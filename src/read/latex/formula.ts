import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import { constantsIn } from "../formula/constants.ts";
import type { LatexContext } from "./cursor.ts";
import { tokenize } from "./katex.ts";
import { Vocabulary } from "./name.ts";
import { parseFormula } from "./parser.ts";
import { standardMacros } from "./standard.ts";
import { lex, lexText, TexStream, type Lexeme } from "./stream.ts";
import { isRelation, markOf, splitTokens, trimTokens, type RelationMark, type Tokens } from "./tokens.ts";

export interface LatexOptions {
  /** The names in use. `Ar` is one name only where it is among them, and `e` and `pi` are constants only where not. */
  readonly known: ReadonlySet<string>;
  /** Further functions that `\operatorname` may name. */
  readonly functions?: ReadonlySet<string>;
  /** False leaves `e` and `pi` as symbols, for a caller that decides on them from a whole file. */
  readonly constants?: boolean;
  /** The author's definitions as they stand in a preamble: `\newcommand{\Rz}{\mathcal{R}_0}`. */
  readonly macros?: string;
  readonly apply?: LatexContext["apply"];
}

/** A stretch that can be read in two ways. The message says which was taken. */
export interface Ambiguity {
  readonly message: string;
  readonly hint: string;
  readonly place: Place;
  /** The whole formula under the other reading, where that can be written down. */
  readonly other?: Expr;
}

export interface LatexReading {
  readonly expr: Expr;
  readonly ambiguities: readonly Ambiguity[];
  /** The LaTeX of those names that were written otherwise than they print by default. */
  readonly spellings: ReadonlyMap<string, string>;
}

/** Each other reading costs one more pass over the formula. */
const MOST_OTHER_READINGS = 8;

const vocabularies = new WeakMap<ReadonlySet<string>, { size: number; vocabulary: Vocabulary }>();

function vocabularyOf(known: ReadonlySet<string>): Vocabulary {
  const kept = vocabularies.get(known);
  const vocabulary = kept?.size === known.size ? kept.vocabulary : new Vocabulary(known);
  vocabularies.set(known, { size: known.size, vocabulary });
  return vocabulary;
}

/** The formula that the tokens are. `place` is blamed where there are none. */
export function readTokens(tokens: Tokens, place: Place, options: LatexOptions): LatexReading {
  const { known, functions, apply, constants = true } = options;
  const read = (otherAt?: number): LatexContext & { expr: Expr } => {
    const context: LatexContext = {
      vocabulary: vocabularyOf(known),
      functions,
      apply,
      doubts: [],
      spellings: new Map(),
      otherAt,
    };
    const expr = parseFormula(trimTokens(tokens), place, context);
    if (!constants) return { ...context, expr };
    const withConstants = constantsIn([expr], (name) => known.has(name), { piMayBeBoth: true });
    return { ...context, expr: withConstants(expr) };
  };
  const { expr, doubts, spellings } = read();
  const ambiguities = doubts.map(({ hasOther, ...doubt }, i) =>
    hasOther && i < MOST_OTHER_READINGS ? { ...doubt, other: read(i).expr } : doubt,
  );
  return { expr, ambiguities, spellings };
}

function tokensAt(place: Place, macros = ""): Tokens {
  const stream = new TexStream(lexText(macros).values(), standardMacros());
  while (stream.next());
  stream.include(lex(place));
  const lexemes: Lexeme[] = [];
  for (let next = stream.next(); next; next = stream.next()) lexemes.push(next);
  return trimTokens(tokenize(lexemes));
}

/**
 * Reads one LaTeX formula, given without its dollar signs. A tuple is a matrix of one row. `S(t)` is the symbol `S`,
 * `S(0)` the symbol `S(0)`, and a derivative by time the symbol `S_dot`.
 */
export function readLatex(place: Place, options: LatexOptions): LatexReading {
  const tokens = tokensAt(place, options.macros);
  const [relation] = splitTokens(tokens, isRelation).at;
  if (relation) {
    const hint = "put each side between dollar signs of its own";
    throw new InputError(`one formula is expected here, without ${markOf(relation)}`, { place: relation.place, hint });
  }
  return readTokens(tokens, place, options);
}

/** Reads a chain such as `a = b \approx c < d`. There is one relation fewer than there are sides. */
export function readLatexChain(
  place: Place,
  options: LatexOptions,
): { sides: LatexReading[]; relations: RelationMark[] } {
  const { parts, at } = splitTokens(tokensAt(place, options.macros), isRelation);
  return {
    sides: parts.map((part, i) => readTokens(part, (at[i] ?? at[i - 1])?.place ?? place, options)),
    relations: at.map((token) => markOf(token) as RelationMark),
  };
}
