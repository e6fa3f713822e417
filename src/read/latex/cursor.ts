// A position in the tokens of one formula, with what every part of the parser needs there.
import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import type { Vocabulary } from "./name.ts";
import { placeBetween } from "./stream.ts";
import { BRACKETS, closerOf, markOf, notDefined, outline, splitTokens, type Token, type Tokens } from "./tokens.ts";

/** A stretch that can be read in two ways. The message says which was taken. */
export interface ReadingDoubt {
  readonly message: string;
  readonly hint: string;
  readonly place: Place;
  /** Whether the parser can take the other reading. */
  readonly hasOther: boolean;
}

/** What all parts of one formula share. */
export interface LatexContext {
  readonly vocabulary: Vocabulary;
  /** Further functions that `\operatorname` may name. */
  readonly functions?: ReadonlySet<string>;
  /** The value of `name(args)`, where the name is a function of the author's. */
  readonly apply?: (name: string, args: () => Expr[], inside: Tokens) => Expr | undefined;
  readonly doubts: ReadingDoubt[];
  /** The number of the doubt at which to take the other reading. */
  readonly otherAt?: number;
  readonly spellings: Map<string, string>;
}

/** Reads tokens as a whole formula. `place` is blamed where there are none. */
type Parse = (tokens: Tokens, place: Place, context: LatexContext, depth: number) => Expr;

export class Cursor {
  /** The index of the next token. */
  at = 0;

  constructor(
    readonly tokens: Tokens,
    readonly place: Place,
    readonly context: LatexContext,
    /** The levels of nesting around this position. */
    public depth: number,
    private readonly parse: Parse,
  ) {}

  get token(): Token | undefined {
    return this.tokens[this.at];
  }

  /** The text of the next token if it is a mark, and otherwise "". */
  get mark(): string {
    return markOf(this.token);
  }

  /** A formula inside this one, such as a numerator. */
  readonly part = (tokens: Tokens, place: Place): Expr => this.parse(tokens, place, this.context, this.depth + 1);

  /** The place of the tokens that have been read from `start` on. */
  since(start: number): Place {
    return placeBetween(this.tokens[start].place, this.tokens[this.at - 1].place);
  }

  /** Notes a doubt, and tells whether to take the other reading. */
  doubt(place: Place, message: string, hint: string, hasOther = false): boolean {
    const { doubts, otherAt } = this.context;
    doubts.push({ place, message, hint, hasOther });
    return doubts.length - 1 === otherAt;
  }

  /** The refusal of the next token. */
  unexpected(): InputError {
    const { token } = this;
    if (!token) return new InputError("a formula is missing here", { place: this.tokens.at(-1)?.place ?? this.place });
    const { place } = token;
    const text = outline([token]).trim();
    if ([...BRACKETS.values()].includes(text)) return new InputError(`the bracket ${text} closes nothing`, { place });
    if (token.kind === "word") return new InputError(`"${text}" is no name and no known function`, { place });
    if (token.kind !== "mark") {
      return new InputError("this subscript, superscript or accent is not understood", { place });
    }
    if (token.isUndefined) return notDefined(text, place);
    const hint = text === "\\pm" ? "write the two signs as two formulas" : undefined;
    return new InputError(`${text} cannot stand here in a formula`, { place, hint });
  }

  /** Reads the formulas between the bracket that comes next and its partner. */
  list(): Expr[] {
    const { place } = this.tokens[this.at];
    const end = closerOf(this.tokens, this.at);
    if (end < 0) throw new InputError(`the bracket ${this.mark} is never closed`, { place });
    if (markOf(this.tokens[end]) !== BRACKETS.get(this.mark)) {
      throw new InputError(`the bracket ${this.mark} is closed by ${markOf(this.tokens[end])}`, { place });
    }
    const { parts } = splitTokens(this.tokens.slice(this.at + 1, end), (token) => [",", ";"].includes(markOf(token)));
    this.at = end + 1;
    // The factor that the brackets make has counted this level already.
    return parts.map((part) => this.parse(part, place, this.context, this.depth));
  }
}
