// Parts a chain into the sides that name something and the sides that are formulas for it.
import { startedState } from "../../../model/symbol.ts";
import { wholeName } from "../../../read/latex/name.ts";
import { markOf, outline, trimTokens, type Tokens } from "../../../read/latex/tokens.ts";
import { fires } from "../../cues.ts";
import { EQUALS_CUES } from "../../cues/claims.ts";
import type { Paper } from "../../paper.ts";
import type { Chain } from "../../systems/chains.ts";
import { derivativeOf } from "../../systems/equations.ts";
import {
  hasTable,
  namesListed,
  nameWithBrackets,
  notationOf,
  subjectNamed,
  tupleOf,
  withoutBar,
  type PrintedSubject,
} from "./notation.ts";
import { wordsFromTo, wordsRound, type Words } from "./words.ts";

export interface PrintedSide {
  readonly tokens: Tokens;
  /** Whether it is said to be only about equal. */
  readonly isRough?: boolean;
  /** The point that a bar after it names. */
  readonly point?: string;
}

/** A chain of equalities, or a formula that stands alone. */
export interface Printed {
  readonly chain: Chain;
  readonly subject: PrintedSubject;
  /** The sides that are formulas. */
  readonly sides: readonly PrintedSide[];
  readonly words: Words;
}

/** A side that is working rather than a result: partial derivatives, limits, a spectral radius. */
const isWorking = (tokens: Tokens): boolean =>
  /\\partial|\\dots|\\int|^lim|^\\rho [([]?[([]?-?(?:\\table|F)/.test(outline(tokens)) ||
  tokens.some((token) => token.kind === "table" && token.rows.flat().some(isWorking));

const isEquality = (relation = ""): boolean => ["=", ":=", "=:", "~"].includes(relation);

/** The first run of sides that equalities join. */
function equalSides({ sides, relations }: Chain): PrintedSide[] {
  const run: PrintedSide[] = [];
  let isRough = false;
  for (let i = Math.max(0, relations.findIndex(isEquality)); i < sides.length; i++) {
    const side = trimTokens(sides[i]);
    const { tokens, below } = withoutBar(side);
    const isNamed = below && !below.some((token) => markOf(token) === "=") && !derivativeOf(tokens);
    const point = isNamed ? notationOf(below).replace(/^\((.*)\)$/, "$1") : undefined;
    run.push({ tokens: isNamed ? tokens : side, isRough, point });
    if (!isEquality(relations[i])) break;
    isRough ||= relations[i] === "~";
  }
  return run.filter(({ tokens }) => tokens.length > 0);
}

/** The name that words such as "is given by" join to a formula that stands alone. */
function nameBefore(paper: Paper, chain: Chain): PrintedSide[] {
  const before = paper.chains[chain.index - 1];
  if (chain.sides.length !== 1 || before?.sides.length !== 1 || before.piece === chain.piece) return [];
  return fires(EQUALS_CUES, wordsFromTo(before, chain, 80) ?? "") ? equalSides(before) : [];
}

/** `E_0(S, I)` and `E_0(1, 0)` are a name and a tuple. */
function withTupleApart(side: PrintedSide): PrintedSide[] {
  const applied = nameWithBrackets(side.tokens);
  const isPoint = applied && tupleOf(applied.brackets) && applied.head.length > 1 && !subjectNamed(side.tokens, true);
  return isPoint ? [applied.head, applied.brackets].map((tokens) => ({ ...side, tokens })) : [side];
}

function tupleParts(sides: readonly PrintedSide[]): Pick<Printed, "subject" | "sides"> {
  const tuples = sides.filter(({ tokens }) => tupleOf(tokens));
  const listed = tuples.map(({ tokens }) => namesListed(tokens));
  const [first] = sides;
  const named = subjectNamed(first.tokens, true);
  const name = tupleOf(first.tokens) ? undefined : notationOf(first.tokens);
  const isVector = named?.kind === "matrix" && ["F", "V", "flows"].includes(named.matrix);
  return {
    subject: isVector ? named : { kind: "point", name, names: listed.find(Boolean) },
    sides: tuples.filter((_, i) => !listed[i]),
  };
}

function partsOf(sides: readonly PrintedSide[]): Pick<Printed, "subject" | "sides"> {
  const hasMatrix = sides.some(({ tokens }) => hasTable(tokens));
  if (!hasMatrix && sides.some(({ tokens }) => tupleOf(tokens))) return tupleParts(sides);
  // In R_0 = FV⁻¹ = a, the number is what the chain is about.
  const subjects = sides.map(({ tokens }) => subjectNamed(tokens, hasMatrix));
  const numbers = subjects.filter((subject) => subject?.kind === "R0");
  const number = numbers.find(({ name }) => name !== "") ?? numbers[0];
  const named = number ? { ...number, isRadius: numbers.some(({ isRadius }) => isRadius) } : subjects.find(Boolean);
  const names = sides.map(({ tokens }) => wholeName(tokens)?.name);
  const name = names[0] ?? names.at(-1);
  const subject = named ?? (name && sides.length > 1 ? { kind: "name", name } : { kind: "none" });
  const isFormula = ({ tokens }: PrintedSide, i: number): boolean => {
    if (subjects[i] || isWorking(tokens)) return false;
    if (hasMatrix && subject.kind !== "R0" && !("of" in subject)) return hasTable(tokens);
    // In R_0 = R_1 = a, a bare name says nothing that could be checked.
    return names[i] === undefined || (sides.length <= 2 && (named !== undefined || i === sides.length - 1));
  };
  const isStart = names.some((other) => other && startedState(other));
  return { subject: subject as PrintedSubject, sides: isStart ? [] : sides.filter(isFormula) };
}

/** What a chain says, if any side of it could be looked up. */
export function printedIn(paper: Paper, chain: Chain): Printed | undefined {
  const all = [...nameBefore(paper, chain), ...equalSides(chain)].flatMap(withTupleApart);
  if (all.length === 0) return undefined;
  const { subject, sides } = partsOf(all);
  return sides.length > 0 ? { chain, subject, sides, words: wordsRound(chain) } : undefined;
}
