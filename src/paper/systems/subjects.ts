// Tells from its notation what a formula of a paper is about.
import { readPrintedName, wholeName } from "../../read/latex/name.ts";
import {
  closerOf,
  markOf,
  outline,
  splitTokens,
  trimTokens,
  type Token,
  type Tokens,
} from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import { derivativeOf } from "./equations.ts";
import type { Prose } from "./prose.ts";
import { startedState } from "../../model/symbol.ts";

/** `isGuess` marks a notation that has other uses too. */
export type FormulaSubject = { readonly isGuess?: boolean } &
  /** A reproduction number. It `isRadius` where it is set equal to the spectral radius, and `isPlain` in an ordinary R. */
  (
    | {
        readonly kind: "R0";
        readonly name: string;
        readonly isRadius?: boolean;
        readonly isSquared?: boolean;
        readonly isPlain?: boolean;
      }
    | { readonly kind: "F" | "V" | "Vinv" }
    | { readonly kind: "K"; readonly isReversed?: boolean }
    /** The Jacobian or its compound of some order, at the point of that name. */
    | { readonly kind: "J"; readonly point?: string; readonly order?: number }
    /** With `variable` it is the determinant of the matrix less that multiple of the identity, or the reverse. */
    | { readonly kind: "det" | "trace"; readonly of: FormulaSubject; readonly variable?: string }
    /** A tuple of values, with the tuple of names that it is set equal to. */
    | { readonly kind: "point"; readonly name?: string; readonly names?: readonly string[] }
    /** A name that may stand for a state at an equilibrium. */
    | { readonly kind: "name"; readonly name: string }
    /** The derivative of the sum of `of`, on the face `at` where there is one. */
    | { readonly kind: "rate"; readonly of: readonly Tokens[]; readonly at?: Tokens }
  );

/** A chain of equalities about one subject. Each link is a side that may be a formula for it. */
export interface Printed {
  readonly chain: Chain;
  readonly subject: FormulaSubject;
  readonly links: readonly Link[];
}

export interface Link {
  readonly tokens: Tokens;
  /** Whether it is said to be only about equal. */
  readonly isRough: boolean;
  /** The point that a bar after it names. */
  readonly point?: string;
}

/** A side as a short text: `FV^-1`, `J_E^0^[2]`. */
export const notation = (side: Tokens): string => outline(trimTokens(side)).replace(/[{} ]|\\cdot/g, "");

const hasTable = (side: Tokens): boolean => side.some((token) => token.kind === "table");
const isColumn = (side: Tokens): boolean =>
  side.every((token) => token.kind !== "table" || token.rows.every((row) => row.length === 1));
const SUB = String.raw`(?:_[a-zA-Z\d]{1,3})?`;
const AT = String.raw`(?:\([^()]*\)|\|_.*)?`;
const F = new RegExp(`^D?F${SUB}${AT}$`);
const V = new RegExp(`^D?V${SUB}${AT}$`);
const INVERSE = new RegExp(`^V${SUB}\\^-1?${AT}$`);
const PRODUCT = new RegExp(`^-?(?:F${SUB}\\*?V${SUB}\\^-1?|T\\\\Sigma\\^-1)$`);
const REVERSED = new RegExp(`^-?V${SUB}\\^-1?F${SUB}$`);

const SHIFT = /^(?:(?<left>[^-]+)-(?<z>\\?[a-z]+)I(?:d|_\w)?|\\?[a-z]+I(?:d|_\w)?-(?<right>[^-]+))$/;

function matrixSubject(text: string): FormulaSubject | undefined {
  if (F.test(text)) return { kind: "F" };
  if (V.test(text)) return { kind: "V" };
  if (INVERSE.test(text)) return { kind: "Vinv", isGuess: !text.includes("^-1") };
  if (PRODUCT.test(text) || REVERSED.test(text)) return { kind: "K", isReversed: REVERSED.test(text) };
  const order = /\^\[(\d)\]/.exec(text)?.[1];
  const rest = /^(?:J(?:ac)?|D[fg])((?:[_(|]|\^[*0]).*)?$/.exec(
    text.replace(/\^\[\d\]/, "").replace(/^\((.*)\)$/, "$1"),
  );
  if (!rest) return undefined;
  const point = rest[1]?.replace(/^\|?_/, "").replace(/^\((.*)\)$/, "$1");
  return { kind: "J", point, order: order ? Number(order) : undefined };
}

function thresholdSubject(side: Tokens): FormulaSubject | undefined {
  const letter = side.find((token) => token.kind === "letter");
  const isPlain = letter?.kind === "letter" && letter.font === undefined;
  const written = notation(side)
    .replace(/^\((R.*)\)(?=\^2$)/, "$1")
    .replace("_\\circ", "_0");
  const text = isPlain ? written : written.replace(/^R\^0/, "R_0");
  const [, radius] = /^(?:\\rho|\\varrho|\\sigma|r|spr)[([](.*)[)\]]$/.exec(text) ?? [];
  if (radius && (PRODUCT.test(radius) || REVERSED.test(radius) || /^K(?:_L)?$/.test(radius)))
    return { kind: "R0", name: "", isRadius: true };
  const [, label, square] = /^R(_?0|_[\w,]{1,8}(?:\^[a-zA-Z]{1,4})?|_0\^[a-zA-Z]{1,4}|)(\^2)?$/.exec(text) ?? [];
  if (label === undefined || (label === "" && isPlain)) return undefined;
  const name = /^_?[0o]$/.test(label) ? "R_0" : `R${label.replace("^", "_sup").replaceAll(",", "_")}`;
  return { kind: "R0", name, isSquared: square !== undefined, isPlain };
}

/** A side without a closing `|_{…}` that only names a point, and that name. */
function withoutBar(side: Tokens): { tokens: Tokens; below?: Tokens } {
  const last = side.at(-1);
  const hasBar = last?.kind === "scripts" && last.sub && markOf(side.at(-2)) === "|";
  return hasBar ? { tokens: side.slice(0, -2), below: last.sub } : { tokens: side };
}

function rateSubject(side: Tokens): FormulaSubject | undefined {
  const { tokens, below } = withoutBar(side);
  const slopes = splitTokens(tokens, (token) => markOf(token) === "+").parts.map(derivativeOf);
  return slopes.every((slope) => slope?.by === "t")
    ? { kind: "rate", of: slopes.map((slope) => slope?.of ?? []), at: below }
    : undefined;
}

/** What a side names, in a chain that does or does not have a matrix. */
function subjectOf(side: Tokens, hasMatrix: boolean): FormulaSubject | undefined {
  if (side.length > 60 || hasTable(side)) return undefined;
  const text = notation(side);
  const [, wrapper, inner] = /^(det|Det|[tT]r(?:ace)?)(.+)$/.exec(text) ?? [];
  const shifted = /^(?:[dD]et[([]|\||\\lvert)(.*)(?:[)\]|]|\\rvert)$/.exec(text)?.[1];
  const { z = "", left, right } = SHIFT.exec(shifted ?? "")?.groups ?? {};
  const jacobian = matrixSubject(left ?? right ?? "");
  if (jacobian?.kind === "J")
    return {
      kind: "det",
      of: jacobian,
      variable: (z || /^\\?[a-z]+(?=I)/.exec(shifted ?? "")?.[0] || "").replace("\\", ""),
    };
  if (/[-+]/.test(text.replaceAll("^-", "").slice(1))) return thresholdSubject(side) ?? rateSubject(side);
  const of = wrapper && (matrixSubject(inner) ?? matrixSubject(inner.replace(/^[([](.*)[)\]]$/, "$1")));
  if (of) return { kind: /^[dD]/.test(wrapper) ? "det" : "trace", of };
  const matrix = matrixSubject(text);
  if (matrix && (hasMatrix || /^[FV]$/.test(text))) return { ...matrix, isGuess: matrix.isGuess || !hasMatrix };
  return thresholdSubject(side) ?? rateSubject(side);
}

const OF_THE_MODEL = String.raw`(?: (?:of|for) (?:the |this |our )?(?:model|system)?\s*(?:\([^()]*\))?)?,?`;
const IS = String.raw`\s*(?:is|reads)(?: (?:then|thus|therefore))?(?: (?:given|defined) (?:by|as))?[\s:]*$`;
const NAMES_JACOBIAN = new RegExp(`jacobian(?: matrix)?${OF_THE_MODEL}(?: (?:evaluated )?at [^,]{1,50})?${IS}`, "i");
const NAMES_R0 = new RegExp(String.raw`basic reproducti\w+ (?:number|ratio)${OF_THE_MODEL}${IS}`, "i");

/** What the words before a matrix say that it is. */
function subjectInWords(sentence: string, text: string): FormulaSubject | undefined {
  const words = sentence.slice(-160);
  if (text === "T" && /transmission/i.test(sentence)) return { kind: "F" };
  if (text === "\\Sigma" && /transition/i.test(sentence)) return { kind: "V" };
  if (/^K(?:_L)?$/.test(text)) return { kind: "K", isGuess: !/next.generation|NGM/i.test(sentence) };
  if (/compound/i.test(words)) return { kind: "J", order: 2, isGuess: true };
  if (/next.generation (?:matrix|operator)/i.test(words)) return { kind: "K", isGuess: true };
  return /jacobian|variational|lineari[sz]/i.test(words)
    ? { kind: "J", isGuess: !NAMES_JACOBIAN.test(words) }
    : undefined;
}

const namesIn = (tuple: readonly Tokens[] | undefined): string[] | undefined => {
  const names = tuple?.flatMap((entry) => wholeName(entry)?.name ?? []);
  return names?.length === tuple?.length ? names : undefined;
};

/** The names of a tuple that only lists them, as in `(S^*, I^*)`. */
export const namesListed = (side: Tokens): string[] | undefined => namesIn(tupleOf(trimTokens(side)));

/** A side that is working rather than a result: partial derivatives, limits, a spectral radius. */
const isWorking = (tokens: Tokens): boolean =>
  /\\partial|\\dots|\\int|\\sum|^lim|^\\rho [([]?[([]?-?(?:\\table|F)/.test(outline(tokens)) ||
  tokens.some((token: Token) => token.kind === "table" && token.rows.flat().some(isWorking));

/** The longest run of sides that equalities join, from the first such side. */
function equalSides({ sides, relations }: Chain): Link[] {
  const start = Math.max(
    0,
    relations.findIndex((relation) => /^(?::?=:?|~)$/.test(relation)),
  );
  const links: Link[] = [];
  for (let i = start, isRough = false; i < sides.length; i++) {
    const { tokens, below } = withoutBar(trimTokens(sides[i]));
    const isNamed = below && !below.some((token) => markOf(token) === "=") && !derivativeOf(tokens);
    links.push(
      isNamed
        ? { tokens, isRough, point: notation(below).replace(/^\((.*)\)$/, "$1") }
        : { tokens: trimTokens(sides[i]), isRough },
    );
    if (!/^(?::?=:?|~)$/.test(relations[i] ?? "")) break;
    isRough ||= relations[i] === "~";
  }
  return links.filter(({ tokens }) => tokens.length > 0);
}

const IS_GIVEN_BY =
  /^[\s,]*(?:\w+ ){0,6}?(?:is|are|equals|becomes|reads)(?: (?:then|thus|now|therefore))?(?: (?:given|defined|expressed|computed|obtained|equal) (?:by|as|to))?[\s:]*$/;

/** What a chain says, if it may say anything that a model decides. `before` is the chain before it. */
export function printedIn(chain: Chain, before: Chain | undefined, prose: Prose): Printed | undefined {
  let sides = equalSides(chain);
  if (chain.sides.length === 1 && chain.piece.isDisplay && before?.sides.length === 1 && before.piece !== chain.piece) {
    if (IS_GIVEN_BY.test(prose.between(before, chain, 80) ?? "")) sides = [...equalSides(before), ...sides];
  }
  if (sides.length === 0) return undefined;
  // A point may stand right after its name, as in E_0(1, 0, 0).
  const head = sides.length === 1 ? readPrintedName(sides[0].tokens, 0) : undefined;
  const rest = head && sides[0].tokens.slice(head.next);
  if (head && rest && /^[EP]_/.test(head.name) && tupleOf(rest)) {
    sides = [sides[0].tokens.slice(0, head.next), rest].map((tokens) => ({ tokens, isRough: false }));
  }
  const hasMatrix = sides.some(({ tokens }) => hasTable(tokens));
  const subjects = sides.map(({ tokens }) => subjectOf(tokens, hasMatrix));
  const names = sides.map(({ tokens }) => wholeName(tokens)?.name);
  const links = sides.filter(({ tokens }, i) => !subjects[i] && !isWorking(tokens));
  const finish = (subject: FormulaSubject | undefined, kept: readonly Link[]): Printed | undefined =>
    subject && kept.length > 0 ? { chain, subject, links: kept } : undefined;

  const tuples = sides.filter(({ tokens }) => tupleOf(tokens));
  if (tuples.length > 0 && !hasMatrix) {
    const listed = tuples.map(({ tokens }) => namesListed(tokens));
    const name = tupleOf(sides[0].tokens) ? undefined : notation(sides[0].tokens);
    return finish(
      { kind: "point", name, names: listed.find(Boolean) },
      tuples.filter((_, i) => !listed[i]),
    );
  }
  const isRadius = subjects.some((found) => found?.kind === "R0" && found.isRadius);
  const threshold = subjects.find((found) => found?.kind === "R0");
  const subject =
    isRadius && threshold
      ? { ...threshold, isRadius }
      : (subjects.find((found) => found && !found.isGuess) ?? subjects.find(Boolean));
  const formulas = links.filter(
    ({ tokens }) => hasTable(tokens) || !hasMatrix || subject?.kind === "R0" || "of" in (subject ?? {}),
  );
  // In `R_0 = R_1 = a`, and in `\lambda_1 = R_0 = a`, a bare name says nothing that could be checked.
  // V^- is the outflow where it is not said to be the inverse.
  if (subject?.kind === "Vinv" && hasMatrix && /inverse/i.test(prose.sentence(chain)))
    return finish({ kind: "Vinv" }, formulas);
  if (names.some((name) => name && startedState(name))) return undefined;
  if (subject?.kind === "det" && subject.variable) {
    // An equation det(J − λI) = … = 0 may have been divided through.
    const isEquation = notation(sides[sides.length - 1].tokens) === "0";
    return finish({ ...subject, isGuess: isEquation }, isEquation ? formulas.slice(0, -1) : formulas);
  }
  if (subject)
    return finish(
      subject,
      formulas.filter(({ tokens }) => !wholeName(tokens) || sides.length === 2),
    );
  if (hasMatrix && /^(?:E|P|x|X|epsilon)_/.test(names[0] ?? "") && formulas.every(({ tokens }) => isColumn(tokens))) {
    return finish({ kind: "point", name: notation(sides[0].tokens) }, formulas);
  }
  if (hasMatrix)
    return finish(
      subjectInWords(prose.sentence(chain), hasTable(sides[0].tokens) ? "" : notation(sides[0].tokens)),
      formulas,
    );
  const isNamed = NAMES_R0.test(prose.sentence(chain)) && before?.piece !== chain.piece && links.length > 0;
  if (names[0] !== undefined) return finish({ kind: isNamed ? "R0" : "name", name: names[0] }, links.slice(1));
  const isAnnounced =
    sides.length === 1 &&
    chain.piece.isDisplay &&
    /reproducti\w+ (?:number|ratio)[^.]{0,40}$/i.test(prose.sentence(chain));
  return isAnnounced ? finish({ kind: "R0", name: "R", isGuess: !isNamed }, links) : undefined;
}

/** The entries of a side that is a tuple. */
function tupleOf(side: Tokens): Tokens[] | undefined {
  const end = closerOf(side, 0);
  const isComma = (token: Token): boolean => [",", ";"].includes(markOf(token));
  const parts = end > 0 && end >= side.length - 2 ? splitTokens(side.slice(1, end), isComma).parts : [];
  return parts.length > 1 ? parts : undefined;
}
