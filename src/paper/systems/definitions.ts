import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { raisedLabel } from "../../model/symbol.ts";
import { readTokens, type LatexReading } from "../../read/latex/formula.ts";
import { readPrintedName, wholeName } from "../../read/latex/name.ts";
import { closerOf, markOf, outline, splitTokens, trimTokens, type Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";

/** A formula of the form `name = …`. It may define the name, give its value, or set up a special case. */
export interface Definition {
  readonly name: string;
  /** The arguments, as in `f(I) = …`. */
  readonly parameters?: readonly string[];
  readonly body: Tokens;
  readonly chain: Chain;
  /** Whether the body has no name in it. */
  readonly isNumber: boolean;
}

function headOf(side: Tokens): Pick<Definition, "name" | "parameters"> | undefined {
  const tokens = trimTokens(side);
  const head = readPrintedName(tokens, 0);
  // Letters side by side are a product here, and a number above them is a power.
  const isPower = head?.symbol.marks.some((mark) => /^[1-9]/.test(raisedLabel(mark) ?? ""));
  if (!head || head.exponent || isPower || tokens[1]?.kind === "letter") return undefined;
  if (head.next === tokens.length) return { name: head.name };
  if (markOf(tokens[head.next]) !== "(" || closerOf(tokens, head.next) !== tokens.length - 1) return undefined;
  const { parts } = splitTokens(tokens.slice(head.next + 1, -1), (token) => markOf(token) === ",");
  const parameters = parts.flatMap((part) => wholeName(part)?.name ?? []);
  return parameters.length === parts.length ? { name: head.name, parameters } : undefined;
}

const hasNoName = (tokens: Tokens): boolean =>
  !/[A-Za-z]/.test(outline(tokens).replace(/\\(?:cdot|sqrt)|(?<=\d)[eE](?=[-+]?\d)/g, ""));

function definitionsIn(chain: Chain): Definition[] {
  const end = chain.relations.findIndex((relation) => !["=", ":=", "=:"].includes(relation));
  const sides = chain.sides.slice(0, end < 0 ? undefined : end + 1).map(trimTokens);
  if (sides.length < 2 || sides.some((side) => side.length === 0)) return [];
  const heads = sides.map(headOf);
  const formula = heads.findIndex((head) => !head || (head.parameters && head !== heads[0]));
  const at = formula < 0 ? sides.length - 1 : formula;
  const body = sides[at];
  // A name on the right is being defined only where the left is no derivative, no sum of states and no number.
  const isTurned = (i: number): boolean => i === sides.length - 1 && (at > 0 || !hasNoName(body));
  return heads.flatMap((head, i) =>
    head && (i < at || (i > at && isTurned(i) && !head.parameters))
      ? [{ ...head, body, chain, isNumber: hasNoName(body) }]
      : [],
  );
}

/** The chains from `start` up to `end`, which is not among them. */
export interface ChainRange {
  readonly start: number;
  readonly end: number;
}

const firstFrom = (list: readonly Definition[], index: number): number => {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle].chain.index < index) low = middle + 1;
    else high = middle;
  }
  return low;
};

/** So many definitions of one name are looked at on each side of its use. */
const MOST_CANDIDATES = 12;

/** Every `name = …` of a text. */
export class Definitions {
  readonly all: readonly Definition[];
  /** The defined names with a label above, such as `R_0^h`, which would otherwise be read as powers. */
  readonly labelled: readonly string[];
  private readonly byName = new Map<string, Definition[]>();

  constructor(chains: readonly Chain[]) {
    this.all = chains.flatMap(definitionsIn);
    for (const definition of this.all) {
      const list = this.byName.get(definition.name) ?? [];
      this.byName.set(definition.name, list);
      list.push(definition);
    }
    this.labelled = [...this.byName.keys()].filter((name) => /_sup[A-Za-z]/.test(name) && !name.startsWith("e_sup"));
  }

  /** The nearest definitions of a name within a stretch, before and after a chain, each list the nearest first. */
  around(name: string, index: number, { start, end }: ChainRange): { before: Definition[]; after: Definition[] } {
    const list = this.byName.get(name) ?? [];
    const at = firstFrom(list, index);
    const inStretch = ({ chain }: Definition): boolean => chain.index >= start && chain.index < end;
    return {
      before: list
        .slice(Math.max(0, at - MOST_CANDIDATES), at)
        .filter(inStretch)
        .reverse(),
      after: list.slice(at, at + MOST_CANDIDATES).filter(inStretch),
    };
  }

  /** The same in one list, by distance in the prose. */
  near(name: string, chain: Chain, stretch: ChainRange): Definition[] {
    const { before, after } = this.around(name, chain.index, stretch);
    const distance = (other: Definition): number => Math.abs(other.chain.piece.offset - chain.piece.offset);
    return [...after, ...before].sort((a, b) => distance(a) - distance(b));
  }

  within({ start, end }: ChainRange): readonly Definition[] {
    return this.all.slice(firstFrom(this.all, start), firstFrom(this.all, end));
  }

  /** Reads a side of a chain, with the functions that the stretch defines. A refusal is returned, not thrown. */
  read(
    tokens: Tokens,
    chain: Chain,
    known: ReadonlySet<string>,
    stretch: ChainRange,
    outer = { depth: 0, work: { left: LIMITS.macroTokens as number } },
  ): LatexReading | InputError {
    const { depth, work } = outer;
    const apply = (name: string, args: () => Expr[]): Expr | undefined => {
      const definition = this.near(name, chain, stretch).find(({ parameters }) => parameters);
      if (!definition?.parameters || depth > 2 || /^[JFV]$/.test(name)) return undefined;
      const values = new Map(args().map((x, i) => [definition.parameters?.[i], x]));
      if ([...values].every(([parameter, x]) => x.kind === "symbol" && x.name === parameter)) return sym(name);
      const body = this.read(definition.body, definition.chain, known, stretch, { depth: depth + 1, work });
      if (body instanceof InputError) throw body;
      const value = substitute(body.expr, (parameter) => values.get(parameter));
      work.left -= sizeOf(value) + definition.body.length;
      if (work.left < 0)
        throw pastLimit("its functions expand too far", LIMITS.macroTokens, "tokens", { place: chain.place });
      return value;
    };
    try {
      return readTokens(tokens, chain.place, { known, apply });
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}
