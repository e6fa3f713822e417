// What the notation of a side suggests that it is. This is evidence for a failure: a match needs none.
import { readPrintedName, wholeName } from "../../../read/latex/name.ts";
import { closerOf, markOf, outline, splitTokens, trimTokens, type Tokens } from "../../../read/latex/tokens.ts";
import { derivativeOf } from "../../systems/equations.ts";

export interface MatrixSubject {
  readonly kind: "matrix";
  /** `flows` is the V⁻ or V⁺ of the transitions. */
  readonly matrix: "F" | "V" | "Vinv" | "K" | "J" | "flows";
  /** Whether it is V⁻¹F for FV⁻¹. */
  readonly isReversed?: boolean;
  /** The name of the point at which it is taken. */
  readonly point?: string;
  /** The order of a compound matrix. */
  readonly order?: number;
}

export interface NumberSubject {
  readonly kind: "R0";
  readonly name: string;
  /** Whether it is set equal to the spectral radius. */
  readonly isRadius?: boolean;
  readonly isSquared?: boolean;
  /** Whether its R is an ordinary letter, as that of a state is. */
  readonly isPlain?: boolean;
}

export type PrintedSubject =
  | MatrixSubject
  | NumberSubject
  /** With `variable` it is the determinant of the matrix less that multiple of the identity, or the reverse. */
  | { readonly kind: "det" | "trace"; readonly of: MatrixSubject; readonly variable?: string }
  /** A point's name, and the names of its entries. */
  | { readonly kind: "point"; readonly name?: string; readonly names?: readonly string[] }
  | { readonly kind: "name"; readonly name: string }
  /** The derivative of the sum of `of`, on the face `at` where there is one. */
  | { readonly kind: "rate"; readonly of: readonly Tokens[]; readonly at?: Tokens }
  | { readonly kind: "none" };

/** A side as a short text: `FV^-1`, `J_E^0^[2]`. */
export const notationOf = (side: Tokens): string => outline(trimTokens(side)).replace(/[{} ]|\\cdot/g, "");

export const hasTable = (side: Tokens): boolean => side.some((token) => token.kind === "table");

const INDEX = String.raw`(?:_[a-zA-Z\d]{1,3})?`;
const AT = String.raw`(?:\([^()]*\)|\|_.*)?`;
const [F, V] = ["F", "V"].map((letter) => `(?:D?${letter}${INDEX}|J_${letter})${AT}`);
const INVERSE = String.raw`(?:${V}\^-1${AT}|\(${V}\)\^-1)`;
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

const MATRICES: readonly [RegExp, Omit<MatrixSubject, "kind">][] = [
  [whole(F), { matrix: "F" }],
  [whole(V), { matrix: "V" }],
  [whole(INVERSE), { matrix: "Vinv" }],
  [whole(String.raw`V${INDEX}\^[-+]${AT}`), { matrix: "flows" }],
  [whole(String.raw`-?(?:${F}\*?${INVERSE}|T\\Sigma\^-1)|NGM`), { matrix: "K" }],
  [whole(`-?${INVERSE}${F}`), { matrix: "K", isReversed: true }],
];

const unwrapped = (text: string): string => text.replace(/^[([](.*)[)\]]$/, "$1");

function matrixNamed(text: string): MatrixSubject | undefined {
  const found = MATRICES.find(([pattern]) => pattern.test(text))?.[1];
  if (found) return { kind: "matrix", ...found };
  const order = /\^\[(\d)\]/.exec(text)?.[1];
  const jacobian = /^(?:J(?:ac)?|D[fg])((?:[_(|]|\^[*0]).*)?$/.exec(unwrapped(text.replace(/\^\[\d\]/, "")));
  if (!jacobian) return undefined;
  const point = jacobian[1] && unwrapped(jacobian[1].replace(/^\|?_/, ""));
  return { kind: "matrix", matrix: "J", point, order: order ? Number(order) : undefined };
}

/** The entries of a side that is a tuple. A mark of transposition may follow it. */
export function tupleOf(side: Tokens): Tokens[] | undefined {
  const end = closerOf(side, 0);
  const isWhole = end > 0 && end >= side.length - 2;
  const parts = isWhole ? splitTokens(side.slice(1, end), (token) => [",", ";"].includes(markOf(token))).parts : [];
  return parts.length > 1 ? parts : undefined;
}

/** Whether a side is a tuple of derivatives, as in the condition (S′, I′) = (0, 0) for an equilibrium. */
export const listsRates = (side: Tokens): boolean =>
  tupleOf(trimTokens(side))?.every((entry) => derivativeOf(entry)?.by === "t") ?? false;

/** The names of a tuple that only lists them, as in `(S^*, I^*)`. */
export function namesListed(side: Tokens): string[] | undefined {
  const tuple = tupleOf(trimTokens(side));
  const names = tuple?.flatMap((entry) => wholeName(entry)?.name ?? []);
  return names?.length === tuple?.length ? names : undefined;
}

/** A name and the brackets that follow it to the end of the side, as in `R_0(k, g)` and `E_0(1, 0)`. */
export function nameWithBrackets(side: Tokens): { head: Tokens; brackets: Tokens } | undefined {
  const next = readPrintedName(side, 0)?.next;
  const isWhole = next !== undefined && markOf(side[next]) === "(" && closerOf(side, next) === side.length - 1;
  return isWhole ? { head: side.slice(0, next), brackets: side.slice(next) } : undefined;
}

function numberNamed(side: Tokens): NumberSubject | undefined {
  const applied = nameWithBrackets(side);
  const hasArguments = applied && (namesListed(applied.brackets) ?? wholeName(applied.brackets.slice(1, -1)));
  const letter = side.find((token) => token.kind === "letter");
  const isPlain = letter?.kind === "letter" && letter.font === undefined;
  const written = notationOf(hasArguments ? applied.head : side)
    .replace(/^\((R.*)\)(?=\^2$)/, "$1")
    .replace("_\\circ", "_0");
  const text = isPlain ? written : written.replace(/^R\^0/, "R_0");
  const inside = /^(?:\\rho|\\varrho|\\sigma|r|spr)([([].*[)\]])$/.exec(notationOf(side))?.[1];
  if (inside && (matrixNamed(unwrapped(inside))?.matrix === "K" || /^.[KG](?:_L)?.$/.test(inside)))
    return { kind: "R0", name: "", isRadius: true };
  const [, label, square] = /^R(_?0|_[\w,]{1,8}(?:\^[a-zA-Z]{1,4})?|)(\^2)?$/.exec(text) ?? [];
  if (label === undefined || (label === "" && isPlain)) return undefined;
  const name = /^_?[0o]$/.test(label) ? "R_0" : `R${label.replace("^", "_sup").replaceAll(",", "_")}`;
  return { kind: "R0", name, isSquared: square !== undefined, isPlain };
}

/** A side without a closing `|_{…}`, and what stands below that bar. */
export function withoutBar(side: Tokens): { tokens: Tokens; below?: Tokens } {
  const last = side.at(-1);
  const hasBar = last?.kind === "scripts" && last.sub && markOf(side.at(-2)) === "|";
  return hasBar ? { tokens: side.slice(0, -2), below: last.sub } : { tokens: side };
}

function rateNamed(side: Tokens): PrintedSubject | undefined {
  const { tokens, below } = withoutBar(side);
  const slopes = splitTokens(tokens, (token) => markOf(token) === "+").parts.map(derivativeOf);
  const areByTime = slopes.every((slope) => slope?.by === "t");
  return areByTime ? { kind: "rate", of: slopes.map((slope) => slope?.of ?? []), at: below } : undefined;
}

const SHIFTED = /^(?:(?<left>[^-]+)-\\?(?<z>[a-z]+)I(?:d|_\w)?|\\?(?<first>[a-z]+)I(?:d|_\w)?-(?<right>[^-]+))$/;

function functionNamedBy(text: string): PrintedSubject | undefined {
  const shifted = /^(?:[dD]et[([]|\||\\lvert)(.*)(?:[)\]|]|\\rvert)$/.exec(text)?.[1];
  const { z, first, left, right } = SHIFTED.exec(shifted ?? "")?.groups ?? {};
  const jacobian = matrixNamed(left ?? right ?? "");
  if (jacobian?.matrix === "J") return { kind: "det", of: jacobian, variable: z ?? first };
  const [, wrapper, inner] = /^(det|Det|[tT]r(?:ace)?)([^-+]+)$/.exec(text) ?? [];
  const of = wrapper && (matrixNamed(inner) ?? matrixNamed(unwrapped(inner)));
  return of ? { kind: /^[dD]/.test(wrapper) ? "det" : "trace", of } : undefined;
}

const LONGEST_NAME = 60;

/** What a side names, in a chain that does or does not have a matrix. Undefined for a formula or an ordinary name. */
export function subjectNamed(side: Tokens, hasMatrix: boolean): PrintedSubject | undefined {
  if (side.length > LONGEST_NAME || hasTable(side)) return undefined;
  const text = notationOf(side);
  const isSum = /[-+]/.test(text.replace(/\^[-+]/g, "").slice(1));
  const matrix = isSum ? undefined : matrixNamed(text);
  // Without a matrix beside it, V_1 is more likely a state and J a cost.
  const isMatrix = matrix && (hasMatrix || /^-?[FV](?:V?\^-1|\^[-+])?$/.test(text));
  return functionNamedBy(text) ?? (isMatrix ? matrix : undefined) ?? numberNamed(side) ?? rateNamed(side);
}
