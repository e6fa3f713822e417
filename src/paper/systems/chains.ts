import { InputError, type Place } from "../../model/error.ts";
import { tokenize } from "../../read/latex/katex.ts";
import { readPrintedName, wholeName } from "../../read/latex/name.ts";
import { lexemeText } from "../../read/latex/stream.ts";
import {
  closerOf,
  isRelation,
  LAYOUT,
  markOf,
  nesting,
  notDefined,
  outline,
  placeOf,
  splitTokens,
  type RelationMark,
  type Token,
  type Tokens,
} from "../../read/latex/tokens.ts";
import { cellOf, sectionsOf, wordsBetween } from "../../read/document/around.ts";
import type { DocumentTree, MathNode } from "../../read/document/tree.ts";
import { headIn, startOfNextHead } from "./derivatives.ts";

/** One formula of a text: sides joined by relations, as in `a = b < c`, or a single side. */
export interface Chain {
  /** Its number among the text's chains. */
  readonly index: number;
  readonly piece: MathNode;
  readonly sides: readonly Tokens[];
  readonly relations: readonly RelationMark[];
  readonly place: Place;
  /** The words that stand before it inside its display. */
  readonly words: string;
  /** Its number or label, as the text refers to it. */
  readonly labels: readonly string[];
  /** Why the LaTeX could not be read. There are no sides then. */
  readonly error?: InputError;
  /** Where it is one case of a formula with indices or sums. */
  readonly instance?: {
    /** The number of groups, and whether the text states it. */
    readonly size: number;
    readonly isStated: boolean;
    readonly indices: ReadonlyMap<string, string>;
    /** The formula as it is printed, which is the same object at every size. */
    readonly origin: Chain;
  };
}

export const inOneSection = (a: Chain, b: Chain): boolean => sectionsOf(a.piece)[0] === sectionsOf(b.piece)[0];

/** Marks that end one formula and start another. */
const CONNECTIVES =
  /^(?:[,;.:]|\\(?:forall|exists|bullet|vee|wedge|therefore|(?:[lL]ong)?(?:[lL]eft|Right|Leftright)arrow|Longrightarrow))$/;
const FOREIGN = /^\\(?:in|notin|to|rightarrow|mapsto|subset(?:eq)?)$/;
const LINKING_WORDS =
  /^(?:and|where|with|for|if|or|when|then|so|let|thus|hence|whence|here|i\.e\.|donde|onde|con|com|para|dan|dengan|dimana|untuk)[,:]?$/i;
const NUMBER_OF_EQUATION = /^[([]((?:[A-Z]\.?|\*)?\d[\d.]*[a-z]?)[)\]]$/;

const isOperator = (token: Token | undefined): boolean => ["+", "-", "\\cdot", "*", "/"].includes(markOf(token));
const isDigit = (token: Token | undefined): boolean => /^\d$/.test(markOf(token));

/** Sets the rows of an array of equations in line with the rest. The cases of a definition stay as they are. */
function flatten(tokens: Tokens): Token[] {
  const result: Token[] = [];
  tokens.forEach((token, i) => {
    const before = result.findLast((other) => !LAYOUT.has(markOf(other)));
    const holdsEquations = token.kind === "table" && token.rows.some((row) => row.flat().some(isRelation));
    if (markOf(token) === "\\}" && tokens[i - 1]?.kind === "table" && markOf(result.at(-1)) === "\\\\") return;
    if (!holdsEquations || (token.braced && before && (isRelation(before) || isOperator(before))))
      return result.push(token);
    if (markOf(result.at(-1)) === "\\{") result.pop();
    const mark = (text: string): Token => ({ kind: "mark", text, place: token.place });
    result.push(mark(";"));
    for (const row of token.rows) {
      row.forEach((cell, j) =>
        [...flatten(cell), mark(j + 1 < row.length ? "&" : "\\\\")].forEach((x) => result.push(x)),
      );
    }
  });
  return result;
}

const LONGEST_NUMBER = 9;

/** The dots that lead to an equation's number are layout. */
function withoutLeaders(tokens: Tokens): Token[] {
  const result = [...tokens];
  tokens.forEach((token, i) => {
    const number = markOf(token) === "(" && /^\(\d[\d.]*[a-z]?\)/.test(outline(tokens.slice(i, i + LONGEST_NUMBER)));
    for (let j = i - 1; number && [".", "\\dots", "\\quad"].includes(markOf(tokens[j])); j--) {
      result[j] = { kind: "mark", text: "\\quad", place: tokens[j].place };
    }
  });
  return result;
}

/** A run of tokens, and the separators before it. */
interface Clause {
  tokens: Token[];
  gap: Token[];
}

function isSeparator(tokens: Tokens, i: number): boolean {
  const [before, token, after] = [tokens[i - 1], tokens[i], tokens[i + 1]];
  if (token.kind === "word") {
    const isSetApart = i === 0 || isDigit(before) || LAYOUT.has(markOf(before)) || CONNECTIVES.test(markOf(before));
    const isName = after !== undefined && (after.kind === "scripts" || isRelation(after)) && !isDigit(before);
    return (
      token.role === "text" && (/[ (]/.test(token.text) || LINKING_WORDS.test(token.text) || (isSetApart && !isName))
    );
  }
  if (markOf(token) === ".") return !isDigit(after);
  if (markOf(token) === ",")
    return !(isDigit(before) && isDigit(after) && after.place.span.start <= token.place.span.end);
  return LAYOUT.has(markOf(token)) || CONNECTIVES.test(markOf(token));
}

function clausesOf(tokens: Tokens): Clause[] {
  const clauses: Clause[] = [{ tokens: [], gap: [] }];
  let depth = 0;
  tokens.forEach((token, i) => {
    if (markOf(token) === "\\\\" && depth > 0) {
      // A bracket that is left open does not swallow the next equation.
      let j = i + 1;
      while (j < tokens.length && markOf(tokens[j]) !== "\\\\" && !isRelation(tokens[j])) j++;
      if (j < tokens.length && isRelation(tokens[j])) depth = 0;
    }
    depth = Math.max(0, depth + nesting(token));
    const last = clauses[clauses.length - 1];
    if (depth > 0 || !isSeparator(tokens, i))
      last.tokens.push(depth === 0 && markOf(token) === "," ? { ...token, kind: "mark", text: "{,}" } : token);
    else if (last.tokens.length > 0) clauses.push({ tokens: [], gap: [token] });
    else last.gap.push(token);
  });
  return clauses.filter((clause) => clause.tokens.length > 0);
}

/** Joins each clause for which `continues` holds to the one before it. */
function joined(
  clauses: readonly Clause[],
  continues: (clause: Clause, before: Clause, next?: Clause) => boolean,
): Clause[] {
  const result: Clause[] = [];
  for (const [i, clause] of clauses.entries()) {
    const before = result.at(-1);
    if (!before || !continues(clause, before, clauses[i + 1])) result.push({ ...clause, tokens: [...clause.tokens] });
    else
      for (const token of [...clause.gap.filter((x) => LAYOUT.has(markOf(x))), ...clause.tokens])
        before.tokens.push(token);
  }
  return result;
}

const hasRelation = ({ tokens }: Clause): boolean =>
  tokens.some((token) => isRelation(token) || FOREIGN.test(markOf(token)));

/** The formulas of a display. A row goes on from the last where an operator or a relation joins them. */
function formulasOf(tokens: Tokens): (Clause & { number?: string })[] {
  const isLayout = ({ gap }: Clause): boolean => gap.every((token) => LAYOUT.has(markOf(token)));
  const numbers = new Map<Token, string>();
  const clauses = clausesOf(withoutLeaders(flatten(tokens))).filter((clause, i, all) => {
    const number = clause.tokens.length < LONGEST_NUMBER && NUMBER_OF_EQUATION.exec(outline(clause.tokens))?.[1];
    const last = all[i - 1]?.tokens.at(-1);
    if (!number || !last || isRelation(last) || isOperator(last)) return true;
    numbers.set(last, number);
    return false;
  });
  const rows = joined(clauses, (clause, before, next) => {
    const [last, first] = [before.tokens[before.tokens.length - 1], clause.tokens[0]];
    const isNewRow = clause.gap.some((token) => markOf(token) === "\\\\");
    // In `A &= \\ B &= 0` the first value is left blank.
    const startsEquation =
      isNewRow && isRelation(last) && wholeName(clause.tokens) && isRelation(next?.tokens[0] ?? first);
    if (isRelation(last) || isOperator(last)) return isLayout(clause) && !startsEquation;
    return isRelation(first) && !isNewRow && isLayout(clause);
  });
  return joined(rows, (clause) => {
    if (isRelation(clause.tokens[0])) return true;
    if (!isLayout(clause)) return markOf(clause.tokens[0]) === "+";
    if (!hasRelation(clause)) return true;
    return isOperator(clause.tokens[0]) && (markOf(clause.tokens[0]) !== "-" || clause.gap.length > 1);
  }).map((clause) => ({ ...clause, number: numbers.get(clause.tokens[clause.tokens.length - 1]) }));
}

/** The equations of a set such as `\{S = N, E = I = 0\}`. */
function outOfBraces<C extends Clause>(clause: C): C[] {
  const { tokens } = clause;
  if (markOf(tokens[0]) !== "\\{" || closerOf(tokens, 0) !== tokens.length - 1) return [clause];
  const { parts } = splitTokens(tokens.slice(1, -1), (token) => markOf(token) === ",");
  const isEquation = (part: Tokens): boolean => /^[^:|<>]+=[^:|<>]+$/.test(outline(part));
  return parts.every(isEquation) ? parts.map((part) => ({ ...clause, tokens: part })) : [clause];
}

/** `(N = S + I)` and `N (S + I = N)` are asides that hold a formula. */
function outOfBrackets<C extends Clause>(clause: C): C {
  const { tokens } = clause;
  const open = readPrintedName(tokens, 0)?.next ?? 0;
  if (markOf(tokens[open]) !== "(" || closerOf(tokens, open) !== tokens.length - 1) return clause;
  const inside = tokens.slice(open + 1, -1);
  const marks = splitTokens(inside, (token) => isRelation(token) || [",", "+"].includes(markOf(token))).at.map(markOf);
  const isFormula = marks.includes("=") && marks.includes("+") && !marks.includes(",");
  return isFormula ? { ...clause, tokens: inside } : clause;
}

/** The equations of a formula in which no line break or comma parts them. */
function runningTogether<C extends Clause>(clause: C): C[] {
  const { parts, at } = splitTokens(clause.tokens, isRelation);
  if (parts.length < 3 || !headIn(parts[0])) return [clause];
  const starts = parts.slice(1, -1).flatMap((side, i) => {
    const start = markOf(at[i + 1]) === "=" ? startOfNextHead(side) : undefined;
    return start === undefined ? [] : clause.tokens.indexOf(side[start]);
  });
  return [0, ...starts].map((start, i) => ({ ...clause, tokens: clause.tokens.slice(start, starts[i]) }));
}

function chainsOf(piece: MathNode): Omit<Chain, "index">[] {
  const written = lexemeText(piece.lexemes);
  const labels = [...written.matchAll(/\\(?:label|tag)\*? ?\{([^{}]{1,80})\}/g)].map((match) => match[1].trim());
  try {
    const formulas = formulasOf(tokenize(piece.lexemes))
      .flatMap(outOfBraces)
      .map(outOfBrackets)
      .flatMap(runningTogether);
    const number = formulas.at(-1)?.number;
    return formulas.map(({ tokens, gap, number: own = number }) => {
      const { parts, at } = splitTokens(tokens, isRelation);
      const words = gap.map((token) => (token.kind === "word" ? token.text : "")).join(" ");
      const relations = at.map((token) => markOf(token) as RelationMark);
      const chain = { piece, place: placeOf(tokens), words, labels: own ? [own, ...labels] : labels };
      // A command that is not defined may be an arrow between two formulas.
      const unknown = parts
        .slice(1, -1)
        .flat()
        .find((token) => token.kind === "mark" && token.isUndefined);
      if (unknown) return { ...chain, sides: [], relations: [], error: notDefined(markOf(unknown), unknown.place) };
      return { ...chain, sides: parts, relations };
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ piece, sides: [], relations: [], place: piece.place, words: "", labels, error }];
  }
}

/** Every formula of a text, in order. A display that ends in a relation, or starts with one, joins its neighbour. */
export function findChains({ formulas }: DocumentTree): Chain[] {
  const chains: Chain[] = [];
  for (const chain of formulas.flatMap(chainsOf)) {
    const last = chains.at(-1);
    const isOpen =
      last &&
      !last.error &&
      !chain.error &&
      (last.sides[last.sides.length - 1].length === 0 || chain.sides[0].length === 0);
    if (
      isOpen &&
      chain.piece.offset - last.piece.offset < 2000 &&
      cellOf(last.piece)?.parent === cellOf(chain.piece)?.parent &&
      !/[a-zA-Z]/.test(wordsBetween(last.piece, chain.piece))
    ) {
      const sides = [...last.sides, ...chain.sides].filter((side) => side.length > 0);
      const relations = [...last.relations, ...chain.relations].slice(0, Math.max(0, sides.length - 1));
      if (sides.length > 0) chains[chains.length - 1] = { ...last, sides, relations };
    } else chains.push({ ...chain, index: chains.length });
  }
  return chains;
}
