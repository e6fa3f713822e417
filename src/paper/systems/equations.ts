// The equations of motion among a text's formulas.
import { letterOf } from "../../model/symbol.ts";
import { lexemeText } from "../../read/latex/stream.ts";
import { closerOf, markOf, outline, runsIn, trimTokens, type Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import { derivativeIn, headIn, type Derivative, type Head, type SystemKind } from "./derivatives.ts";

/** The tokens of x in `\frac{dx}{dt}`, `\frac{d}{dt} x`, `dx/dt`, `\dot x`, `x'` and `x'(t)`, and the name of time. */
export const derivativeOf = (side: Tokens): Derivative | undefined => derivativeIn(side);

export interface Equation extends Partial<Pick<Head, "written" | "factor">> {
  /** Undefined where the LaTeX could not be read. */
  readonly state: string | undefined;
  readonly time: string;
  readonly kind: SystemKind;
  readonly chain: Chain;
  /** The sides that are said to equal the derivative. */
  readonly sides: readonly Tokens[];
  /** Its row, where the chain is an equation between vectors. */
  readonly row?: number;
  /** Why its state is not the printed one. */
  readonly mending?: string;
}

/** Whether a name is one that authors give to a total population. */
export const isTotalName = (name: string): boolean => /^N(?:_|[a-z]?$)/.test(name);

export const statesOf = (equations: readonly Equation[]): string[] => equations.flatMap(({ state }) => state ?? []);

/** The outline of tokens, with the entries of their tables. */
export const fullOutline = (tokens: Tokens): string => runsIn(tokens).map(outline).join(" ");

const LOOKS_DIFFERENTIAL =
  /\\[dt]?frac ?\{(?:\\\w+ ?\{?)?d[^]{0,60}?d\}? ?t\}[^=]{0,20}=|\\dot[^s][^=]{0,20}=|'[^=]{0,12}=/;
const TIME_DERIVATIVE = /\{d[^/]*\}\/\{dt\}|\/dt|'\}\(t\)|\\dot\{/;
const SPACE_DERIVATIVE = /\\nabla|\\partial\^\{2\}|\\partial(?:_\{)?[xyza]|_\{xx\}|\\Delta [A-Za-z]/;

/** The heads of a column of derivatives, or of the derivative of a column. */
function vectorHeads(side: Tokens): Head[] | undefined {
  const tokens = trimTokens(side);
  const slope = derivativeIn(tokens);
  const inner = slope?.of ?? (closerOf(tokens, 0) === tokens.length - 1 ? tokens.slice(1, -1) : tokens);
  const [table] = inner;
  if (inner.length !== 1 || table.kind !== "table" || table.rows.some((row) => row.length > 1)) return undefined;
  const heads = table.rows.map(([cell]) =>
    headIn(slope ? [{ kind: "accent", accent: "dot", body: cell, place: table.place }] : cell),
  );
  return heads.every((head) => head !== undefined) ? heads : undefined;
}

function kindOf({ kind }: Head, left: Tokens, [right]: readonly Tokens[]): SystemKind {
  const isPartial = outline(left).includes("\\partial") && SPACE_DERIVATIVE.test(outline(right));
  return isPartial ? "partial" : kind;
}

/** The equations that a chain states. In `0 = S' = …` and `S' = dS/dt = …` the derivative stands second. */
function equationsIn(chain: Chain): Equation[] {
  if (chain.error) {
    const isEquation = chain.piece.isDisplay && LOOKS_DIFFERENTIAL.test(lexemeText(chain.piece.lexemes));
    return isEquation ? [{ state: undefined, time: "t", kind: "ordinary", chain, sides: [] }] : [];
  }
  const end = chain.relations.findIndex((relation) => !/^:?=$/.test(relation));
  const equal = chain.sides.slice(0, end < 0 ? undefined : end + 1);
  const headAt = (i: number): Head | undefined => (i + 1 < equal.length ? headIn(equal[i], equal[i + 1]) : undefined);
  const [first, second] = [headAt(0), headAt(1)];
  const isSecond = second && !second.factor && (first ? first.state === second.state : equal[0].length <= 2);
  const [head, at] = isSecond ? [second, 1] : [first, 0];
  const sides = equal.slice(at + 1);
  if (sides.length === 0 || sides[0].length === 0) return [];
  if (head) return [{ ...head, kind: kindOf(head, equal[at], sides), chain, sides }];
  return (vectorHeads(equal[0]) ?? []).map((entry, row) => ({ ...entry, chain, sides, row }));
}

/** Whether a derivative is given by others alone, as in the chain rule or in `N' = S' + I'`. */
function isDerived({ sides }: Equation): boolean {
  return sides.length === 1 && TIME_DERIVATIVE.test(outline(sides[0]));
}

const isSumOfDerivatives = ({ sides: [side = []] }: Equation): boolean =>
  side.some((token) => markOf(token) === "+") &&
  outline(side)
    .split("+")
    .every((term) => /^(?:\{d[^/]*\}\/\{dt\}|\\dot\{[^-]*|[^-]*'[^-]*)$/.test(term));

/** `u_t = …, v_t = …`, where the right sides have u and v without the subscript. */
function subscriptedByTime(chains: readonly Chain[]): Equation[] {
  const equations = chains.flatMap((chain): Equation[] => {
    const [left, right] = chain.sides;
    const at = left?.findIndex((token) => outline([token]) === "_{t}") ?? -1;
    if (at < 1 || chain.relations.join() !== "=" || /_\{t[-+}]/.test(outline(right))) return [];
    const body = trimTokens(left.filter((_, i) => i !== at));
    const head = headIn([{ kind: "accent", accent: "dot", body, place: chain.place }]);
    if (!head) return [];
    return [{ ...head, kind: SPACE_DERIVATIVE.test(outline(right)) ? "partial" : head.kind, chain, sides: [right] }];
  });
  const rights = equations.map(({ sides }) => outline(sides[0])).join(" ");
  const used = equations.filter(({ written = [] }) => rights.includes(outline(written)));
  return used.length > 1 ? equations : [];
}

/** Whether an equation that stands alone is a partial derivative by a rate called τ, as that of R0 is. */
const isByParameter = ({ chain, time, kind }: Equation): boolean =>
  kind === "ordinary" && time !== "t" && outline(chain.sides[0]).includes("\\partial");

/** The equations of one display or inline formula. Some forms count only beside a plain one, or beside their like. */
function equationsOfPiece(chains: readonly Chain[]): Equation[] {
  const found = chains.flatMap(equationsIn).filter((x) => x.sides.length > 1 || !isSumOfDerivatives(x));
  if (found.length === 0) return subscriptedByTime(chains);
  const plain = found.filter((equation) => !isDerived(equation));
  if (plain.length === 0) return [];
  if (found.length === 1 && isByParameter(found[0])) return [];
  const [{ factor, chain }] = found;
  return found.length === 1 && factor && !chain.piece.isDisplay ? [] : found;
}

/** Whether equations are for the numbered copies of a letter that authors keep for costates. */
export function areCostates(equations: readonly Equation[]): boolean {
  const letters = new Set(statesOf(equations).map(letterOf));
  return equations.length > 1 && letters.size === 1 && /^(?:lambda|p|q|psi|xi|phi)$/.test([...letters][0]);
}

/** The systems of a display: the states and their costates, or as many as each state has equations. */
function parted(equations: readonly Equation[]): Equation[][] {
  const [states, costates] = [equations.slice(0, equations.length / 2), equations.slice(equations.length / 2)];
  if (areCostates(costates) && !areCostates(equations)) return [states, costates];
  const byState = new Map<string | undefined, Equation[]>();
  for (const equation of equations) byState.set(equation.state, [...(byState.get(equation.state) ?? []), equation]);
  const lists = [...byState.values()];
  if (lists.some((list) => list.length !== lists[0].length)) return [[...equations]];
  return lists[0].map((_, i) => lists.map((list) => list[i]));
}

/** The equations of a text, display by display. */
export function equationsByDisplay(chains: readonly Chain[]): Equation[][] {
  const pieces = new Map<Chain["piece"], Chain[]>();
  for (const chain of chains) {
    if (!pieces.has(chain.piece)) pieces.set(chain.piece, []);
    pieces.get(chain.piece)!.push(chain);
  }
  return [...pieces.values()].map(equationsOfPiece).flatMap((found) => (found.length > 0 ? parted(found) : []));
}

const CALL = String.raw`(?:\\?[a-zA-Z]+ ?)(?:_\{\w+\})?(?:\^\{[-+]\})?\([^-+()]*\)`;
const ONLY_CALLS = new RegExp(String.raw`^${CALL}(?:[-+]${CALL})*$`);

/** `x' = f(t, x)`, `x' = F(x) - V(x)` and rows of dots describe systems in general. */
export function isGeneric({ sides, row }: Equation): boolean {
  const isGeneral = (side: Tokens): boolean => {
    const text = outline(trimTokens(side)).replaceAll("(t)", "");
    return ONLY_CALLS.test(text) || text.includes("\\dots") || (row === undefined && text.includes("\\table"));
  };
  return sides.length > 0 && sides.every(isGeneral);
}
