// The left side of an equation of motion, in each notation that authors use.
import { differential, readPrintedName, wholeName } from "../../read/latex/name.ts";
import {
  closerOf,
  LAYOUT,
  markOf,
  outline,
  splitTokens,
  trimTokens,
  type Token,
  type Tokens,
} from "../../read/latex/tokens.ts";
import { parseSymbol } from "../../model/symbol.ts";

/** What kind of equations a system has. Only the first three have a model. */
export type SystemKind = "ordinary" | "fractional" | "delay" | "partial" | "stochastic" | "difference";

/** A first derivative by time: the tokens of what is differentiated, and the name of time. */
export interface Derivative {
  readonly of: Tokens;
  readonly by: string;
}

/** The state whose change a left side gives. */
export interface Head {
  readonly state: string;
  /** The state as it is written. */
  readonly written: Tokens;
  readonly time: string;
  readonly kind: SystemKind;
  /** What the derivative is multiplied by, as in εV′ or −λ′. */
  readonly factor?: Tokens;
}

const isTime = (name: string): boolean => /^(?:t|tau|T)$/.test(parseSymbol(name).stem);
const seen = (side: Tokens): Tokens => trimTokens(side).filter((token) => !LAYOUT.has(markOf(token)));
const unbracketed = (tokens: Tokens): Tokens =>
  closerOf(tokens, 0) === tokens.length - 1 ? tokens.slice(1, -1) : tokens;
const timeShownIn = (tokens: Tokens): string => (outline(tokens).includes("(\\tau )") ? "tau" : "t");

/** `\frac{dx}{dt}`, `\frac{dx}{dt}(t)`, `\frac{d}{dt} x` and `dx/dt`. */
function leibniz(tokens: Tokens): Derivative | undefined {
  const [first, ...rest] = tokens;
  const slash = tokens.findIndex((token) => markOf(token) === "/");
  if (first.kind !== "fraction") {
    if (slash < 1) return undefined;
    const operator = outline(tokens.slice(0, 4)) === "d/dt" && { of: tokens.slice(4), by: "t" };
    return operator || differential(tokens.slice(0, slash), tokens.slice(slash + 1));
  }
  const slope = differential(first.numerator, first.denominator);
  if (slope?.of.length === 0) return { ...slope, of: rest };
  return /^(?:\((?:[a-z],)?(?:t|\\tau )(?:,[a-z])?\))?$/.test(outline(rest)) && slope
    ? { ...slope, of: [...slope.of, ...(rest.length > 3 ? rest : [])] }
    : undefined;
}

/** `D_t x`, `d_t x` and `\partial_t x`. */
function subscripted([first, scripts, ...of]: Tokens): Derivative | undefined {
  const isOperator = ["D", "d", "\\partial"].includes(outline([first]));
  return isOperator && scripts && outline([scripts]) === "_{t}" ? { of, by: "t" } : undefined;
}

/** `x'`, `x_h'(t)` and `x'_h`. */
function primed(tokens: Tokens): Derivative | undefined {
  const isPrime = (token: Token): boolean => outline(token.kind === "scripts" ? (token.sup ?? []) : [token]) === "'";
  const at = tokens.findIndex(isPrime);
  const rest = tokens.slice(at + 1);
  if (at < 1 || !/^(?:[_^]\{[^()']*\})?(?:\((?:t|\\tau )\))?$/.test(outline(rest))) return undefined;
  const prime = tokens[at];
  const below = prime.kind === "scripts" && prime.sub ? [{ ...prime, sup: undefined }] : [];
  return { of: [...tokens.slice(0, at), ...below, ...rest], by: timeShownIn(tokens) };
}

/** The first derivative by time that a side is, if it is one. */
export function derivativeIn(side: Tokens): Derivative | undefined {
  const tokens = seen(side);
  const [first] = tokens;
  if (!first) return undefined;
  const isDotted = first.kind === "accent" && first.accent === "dot";
  const dotted = isDotted ? { of: [...first.body, ...tokens.slice(1)], by: timeShownIn(tokens) } : undefined;
  const slope = leibniz(tokens) ?? dotted ?? subscripted(tokens) ?? primed(tokens);
  return slope && isTime(slope.by) && slope.of.length > 0 ? { ...slope, of: unbracketed(slope.of) } : undefined;
}

/** An order that is a symbol or a decimal, and so no whole number. */
const isFractionalOrder = (token: Token | undefined): boolean =>
  token?.kind === "scripts" && /^[a-z]$|^\\[a-z]+ |^0\.|,\\[a-z]+ /.test(outline(token.sup ?? []));

/** What `{}^C_0 D_t^\alpha x` or `\frac{d^\alpha x}{dt^\alpha}` is a derivative of. */
function fractional(tokens: Tokens): Tokens | undefined {
  const [first, ...rest] = tokens;
  if (first.kind === "fraction") {
    const [d, order, ...of] = first.numerator;
    const isOne = d && /^(?:d|\\partial)$/.test(outline([d])) && isFractionalOrder(order);
    return isOne && /^(?:d|\\partial)t/.test(outline(first.denominator)) ? [...of, ...rest] : undefined;
  }
  const at = tokens.findIndex((token) => token.kind !== "scripts");
  if (at < 0 || !/^(?:D|\\partial)$/.test(outline([tokens[at]]))) return undefined;
  const end = tokens.findIndex((token, i) => i > at && token.kind !== "scripts");
  return end > 0 && tokens.slice(at + 1, end).some(isFractionalOrder) ? tokens.slice(end) : undefined;
}

/** The head of the state that the tokens name. A state with a second argument, as in `S(x, t)`, has a PDE. */
function named(written: Tokens, time: string, kind: SystemKind): Head | undefined {
  const tokens = unbracketed(written);
  const name = readPrintedName(tokens, 0);
  if (
    !name ||
    name.name === time ||
    name.exponent ||
    name.symbol.role !== "value" ||
    name.symbol.marks.includes("prime")
  )
    return undefined;
  const head = { state: name.name, written: tokens.slice(0, name.next), time, kind };
  const argument = tokens.slice(name.next);
  if (argument.length === 0) return head;
  if (closerOf(argument, 0) !== argument.length - 1) return undefined;
  if (wholeName(argument.slice(1, -1))?.name === time) return head;
  return /^\((?:t,[^()]+|[^()]+,t)\)$/.test(outline(argument)) ? { ...head, kind: "partial" } : undefined;
}

const NEXT_STEP = /^(?:[tnk]\+(?:1|h|\\[Dd]elta t|dt))$/;

/** `S_{t+1}`, `S_{h,t+1}`, `S^{n+1}`, `S(t + 1)` and `\Delta S`. */
function stepped(tokens: Tokens): Head | undefined {
  if (outline(tokens.slice(0, 1)) === "\\Delta ") return named(tokens.slice(1), "t", "difference");
  const last = tokens[tokens.length - 1];
  const open = tokens.findLastIndex((token) => markOf(token) === "(");
  if (markOf(last) === ")" && open > 0 && NEXT_STEP.test(outline(tokens.slice(open + 1, -1)))) {
    return named(tokens.slice(0, open), "t", "difference");
  }
  if (last.kind !== "scripts") return undefined;
  const before = tokens.slice(0, -1);
  if (NEXT_STEP.test(outline(unbracketed(last.sup ?? [])))) {
    return named([...before, { ...last, sup: undefined }], "t", "difference");
  }
  if (!last.sub || !NEXT_STEP.test(outline(last.sub.slice(-3)))) return undefined;
  const sub = trimTokens(last.sub.slice(0, -3));
  return named([...before, { ...last, sub: sub.length > 0 ? sub : undefined }], "t", "difference");
}

function plainHead(tokens: Tokens): Head | undefined {
  if (tokens.length === 0) return undefined;
  const operand = fractional(tokens);
  if (operand) return named(operand, timeShownIn(operand), "fractional");
  const slope = derivativeIn(tokens);
  return slope && named(slope.of, slope.by, "ordinary");
}

const isSign = (token: Token): boolean => ["+", "-"].includes(markOf(token));
const LONGEST_FACTOR = 4;

/** A derivative after a sign or a short factor. */
function scaledHead(tokens: Tokens): Head | undefined {
  for (let length = 1; length <= LONGEST_FACTOR && length < tokens.length; length++) {
    const factor = tokens.slice(0, length);
    if (factor.slice(1).some(isSign) || /\\partial|\{d|\\dot|'|^d|[/(|]$/.test(outline(factor))) return undefined;
    const head = plainHead(tokens.slice(length));
    if (head) return { ...head, factor };
  }
  return undefined;
}

/** ∂u/∂t + ∂u/∂a, ∂u/∂t − dΔu and (∂/∂t + ∂/∂a)u. */
function transported(tokens: Tokens): Head | undefined {
  const sign = tokens.findIndex(isSign);
  if (sign < 1 || !/\\partial|\\Delta |\\nabla/.test(outline(tokens.slice(sign)))) return undefined;
  const close = closerOf(tokens, 0);
  const head = plainHead(close > sign ? [...tokens.slice(1, sign), ...tokens.slice(close + 1)] : tokens.slice(0, sign));
  return head && { ...head, kind: "partial" };
}

/** The head that a left side is. `right` is needed to tell the differential dS from a product. */
export function headIn(side: Tokens, right: Tokens = []): Head | undefined {
  const tokens = seen(side);
  if (tokens.length === 0) return undefined;
  const isDifferential = outline(tokens.slice(0, 1)) === "d" && right.some((_, i) => isDifferentialOfTime(right, i));
  const head = plainHead(tokens) ?? stepped(tokens) ?? transported(tokens) ?? scaledHead(tokens);
  if (head || !isDifferential) return head;
  const ofTime = outline(tokens.slice(-1)) === "_{t}";
  return named(tokens.slice(1, ofTime ? -1 : undefined), "t", "stochastic");
}

const LONGEST_HEAD = 8;

/**
 * Where the next equation starts in the middle side of `S' = -βSI I' = …`, in which a line break is missing. A factor
 * before a derivative, as in `L' = c I' = …`, has no sign of its own.
 */
export function startOfNextHead(side: Tokens): number | undefined {
  for (let start = side.length - 1; start > 0 && start >= side.length - LONGEST_HEAD; start--) {
    if (!plainHead(seen(side.slice(start)))) continue;
    const before = trimTokens(side.slice(0, start));
    const isWhole = splitTokens(before, isSign).at.length > 0 && !/[-+*/]$|\\cdot$|'|\\dot|\{d/.test(outline(before));
    return isWhole ? start : undefined;
  }
  return undefined;
}

const isDifferentialOfTime = (tokens: Tokens, at: number): boolean =>
  outline(tokens.slice(at, at + 2)) === "dt" || outline([tokens[at]]) === "dt";
