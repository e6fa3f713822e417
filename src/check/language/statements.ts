import { isZero, type Expr, type Relation } from "../../algebra/trees/expr.ts";
import { visit } from "../../algebra/trees/walk.ts";
import type { Place } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { didYouMean, listNames } from "../../model/names.ts";
import { withoutMarks } from "../../model/symbol.ts";
import { readFormula } from "../../read/formula/formula.ts";
import type * as Latex from "../../read/latex/formula.ts";
import { refusal, textOf } from "../../read/places.ts";
import type { Statement } from "./claim.ts";
import { QUANTITIES } from "../functions/model.ts";
import { SIGNATURES } from "../functions/table.ts";
import { PROPERTIES, THEOREM_CLAIMS } from "../decide/statement.ts";
import { insideOf, outermostText, splitOutermost } from "./scan.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import type { Families } from "../../model/indices/notation.ts";

export type LatexReader = Pick<typeof Latex, "readLatex" | "readLatexChain">;

const RELATION = /<=|>=|==|!=|[=<>≤≥≠]/g;
const SPELLED: Readonly<Record<string, string>> = { "=": "==", ":=": "==", "~": "==", "≤": "<=", "≥": ">=", "≠": "!=" };
const asRelation = (written: string): Relation => (SPELLED[written] ?? written) as Relation;

/** A word between two formulas. After an operator it is a user's name. */
const word = (words: string): RegExp => new RegExp(String.raw`(?<=[^-+*/^=<>,\s])\s+(?:${words})\s+(?![*/^=<>+])`, "g");

const isDerived = (x: Expr): boolean =>
  x.kind === "symbol" ? x.name.startsWith("@") : x.kind === "call" && SIGNATURES.has(x.name) && !isFunctionName(x.name);

/** Reads the formulas and statements of one line. With `otherAt`, it takes the other reading of that ambiguity. */
export class LineReader {
  readonly ambiguities: Latex.Ambiguity[] = [];
  private readonly functions: ReadonlySet<string>;

  constructor(
    private readonly context: {
      readonly known: ReadonlySet<string>;
      readonly families?: Families;
      readonly states: ReadonlySet<string>;
      readonly spellings: Map<string, string>;
      readonly latex?: LatexReader;
    },
    private readonly otherAt?: number,
  ) {
    this.functions = new Set([...SIGNATURES.keys()].filter((name) => !context.known.has(name)));
  }

  private take({ expr, ambiguities, spellings }: Latex.LatexReading): Expr {
    for (const [name, spelling] of spellings)
      if (!this.context.spellings.has(name)) this.context.spellings.set(name, spelling);
    const other = this.otherAt === undefined ? undefined : ambiguities[this.otherAt - this.ambiguities.length]?.other;
    this.ambiguities.push(...ambiguities);
    return other ?? expr;
  }

  /** The sides of a place that is one LaTeX formula, and the relations between them. */
  chain(place: Place): { sides: Expr[]; relations: Relation[] } | undefined {
    const inside = insideOf(place, "$");
    const chain =
      inside && this.context.latex?.readLatexChain(inside, { known: this.context.known, functions: this.functions });
    return (
      chain && {
        sides: chain.sides.map((side) => this.checked(this.take(side), place)),
        relations: chain.relations.map(asRelation),
      }
    );
  }

  formula(place: Place): Expr {
    const { known, states, spellings, latex } = this.context;
    const { functions } = this;
    const read = latex && ((inside: Place): Expr => this.take(latex.readLatex(inside, { known, functions })));
    const options = {
      known,
      states,
      spellings,
      functions,
      latex: read,
      specials: true,
      strings: true,
      families: this.context.families,
      initialValues: true,
    };
    return this.checked(readFormula(place, options), place);
  }

  /** Refuses a quantity that does not exist, and a call with the wrong number of arguments. */
  private checked(formula: Expr, place: Place): Expr {
    visit(formula, (x) => {
      const at = { source: place.source, span: x.span ?? place.span };
      if (x.kind === "symbol" && x.name.startsWith("@") && !QUANTITIES.has(x.name)) {
        const hint = didYouMean(x.name, QUANTITIES.keys()) ?? `there are ${listNames([...QUANTITIES.keys()])}`;
        throw refusal(`there is no quantity ${x.name}`, at, hint);
      }
      const signature = x.kind === "call" ? SIGNATURES.get(x.name) : undefined;
      if (x.kind === "call" && signature && (x.args.length < signature.least || x.args.length > signature.most)) {
        throw refusal(`${x.name} has the wrong number of arguments`, at, `write ${signature.usage}`);
      }
    });
    return formula;
  }

  statement(place: Place, depth = 0): Statement {
    if (depth > LIMITS.nesting) throw pastLimit("this claim is nested too deeply", LIMITS.nesting, "levels", { place });
    for (const words of ["iff|implies", "or", "and"]) {
      const { pieces, between } = splitOutermost(place, word(words));
      if (pieces.length > 2 && words.includes("iff")) {
        throw refusal(`${between[1]} follows ${between[0]}`, pieces[2], "put brackets around one of the two");
      }
      const kind = between[0] as "iff" | "implies" | "or" | "and";
      if (pieces.length > 1) return { kind, parts: pieces.map((piece) => this.statement(piece, depth + 1)) };
    }
    const [before, denied] = splitOutermost(place, /^not\b/g).pieces;
    if (denied && !textOf(before)) return { kind: "not", operand: this.statement(denied, depth + 1) };
    const inside = insideOf(place, "(");
    return inside ? this.statement(inside, depth + 1) : this.simple(place);
  }

  private simple(place: Place): Statement {
    const { pieces, between } = splitOutermost(place, RELATION);
    if (pieces.length > 1) {
      const sides = pieces.map((piece) => this.formula(piece));
      const isTurned =
        pieces.length === 2 && !outermostText(pieces[1]).startsWith("$") && this.isTurned(sides[0], sides[1]);
      return chained(isTurned && asRelation(between[0]) === "==" ? sides.reverse() : sides, between.map(asRelation));
    }
    const [subject, property] = splitOutermost(place, word("is")).pieces;
    if (property) return this.property(subject, property);
    const [element, set, ...rest] = splitOutermost(place, word("in")).pieces;
    if (set && rest.length === 0) return { kind: "member", element: this.formula(element), set: this.formula(set) };
    const chain = this.chain(place);
    if (chain?.relations.length) {
      const [left, right, ...more] = chain.sides;
      const isTurned = more.length === 0 && chain.relations[0] === "==" && this.isTurned(left, right, true);
      return chained(isTurned ? [right, left] : chain.sides, chain.relations);
    }
    throw refusal("a claim needs a relation", place, "write left = right, or use <, >, in or is");
  }

  /** Whether the printed side was written first: `beta/gamma = @R0`, `a*S - b*I = 0`, or in LaTeX `(a + b) S = \Lambda`. */
  private isTurned(left: Expr, right: Expr, isLatex = false): boolean {
    let isPlain =
      left.kind !== "symbol" || !this.context.states.has(withoutMarks(left.name, (mark) => mark === "star"));
    visit(left, (x) => {
      isPlain &&= !isDerived(x);
    });
    if (left.kind !== "symbol" && (isZero(right) || (isLatex && right.kind === "symbol"))) return isPlain;
    return isPlain && !isLatex && isDerived(right);
  }

  private property(subject: Place, place: Place): Statement {
    const [, denied, property] = /^(not )?(.*)$/.exec(textOf(place).replace(/\s+/g, " "))!;
    const name = textOf(subject).trim();
    const theorems = [...THEOREM_CLAIMS.keys()].filter((claim) => claim.startsWith(`${name} is `));
    if (theorems.includes(`${name} is ${property}`)) {
      const theorem: Statement = { kind: "property", subject: { kind: "symbol", name }, property };
      return denied ? { kind: "not", operand: theorem } : theorem;
    }
    if (theorems.length > 0 && !QUANTITIES.has(name))
      throw refusal(`"${property}" is no property of ${name}`, place, `write ${theorems.join(", or ")}`);
    if (!PROPERTIES.has(property)) {
      throw refusal(`"${property}" is no property`, place, `a thing may be ${[...PROPERTIES.keys()].join(", ")}`);
    }
    const statement: Statement = { kind: "property", subject: this.formula(subject), property };
    return denied ? { kind: "not", operand: statement } : statement;
  }
}

function chained(sides: readonly Expr[], relations: readonly Relation[]): Statement {
  const parts = relations.map((relation, i): Statement => ({
    kind: "comparison",
    relation,
    left: sides[i],
    right: sides[i + 1],
  }));
  return parts.length > 1 ? { kind: "and", parts } : parts[0];
}
