import { sym, TIME } from "../../algebra/trees/expr.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { parseSymbol, raisedLabel, withIndices } from "../../model/symbol.ts";
import { sentenceOf, wordsBefore } from "../../read/document/around.ts";
import type { LatexContext } from "../../read/latex/cursor.ts";
import { readTokens, type LatexReading } from "../../read/latex/formula.ts";
import { readPrintedName, Vocabulary, wholeName } from "../../read/latex/name.ts";
import {
  closerOf,
  isComma,
  markOf,
  outline,
  runsIn,
  splitTokens,
  trimTokens,
  type Tokens,
} from "../../read/latex/tokens.ts";
import { fires } from "../cues.ts";
import { AT_REST, DEFINING, SUPPOSING } from "../cues/definitions.ts";
import { inOneSection, type Chain } from "./chains.ts";
import { instantiate } from "./indices/instances.ts";

/** The name of a rate that is printed as t, which is the name of time. */
export const RATE_T = "t_rate";

/** A function with its arguments, as one text. Among the known names, it stands for the symbol `name`. */
export const printedCall = (name: string, inside: Tokens): string =>
  `${name}(${outline(inside).replace(/\(t\)|\W/g, (text) => (text === "," || text === "-" ? text : ""))})`;

/** A formula of the form `name = …`. It may define the name, give its value, or set up a special case. */
export interface Definition {
  readonly name: string;
  /** The arguments, as in `f(I) = …`. */
  readonly parameters?: readonly string[];
  readonly body: Tokens;
  readonly chain: Chain;
  /** Whether the body has no name in it. */
  readonly isNumber: boolean;
  /** What its sentence makes of it. A supposition holds for one argument, and a "steady" relation at rest. */
  readonly role: "definition" | "supposition" | "steady";
}

function roleOf({ piece, words }: Chain): Definition["role"] {
  const before = `${wordsBefore(piece).slice(-300)} ${words}`;
  if (fires(DEFINING, before)) return "definition";
  if (fires(SUPPOSING, before)) return "supposition";
  return fires(AT_REST, before) ? "steady" : "definition";
}

function headOf(side: Tokens): Pick<Definition, "name" | "parameters"> | undefined {
  const tokens = trimTokens(side);
  const head = readPrintedName(tokens, 0);
  // Letters side by side are a product here, except for Nh and CFR, and a number above them is a power.
  const isPower = head?.symbol.marks.some((mark) => /^[1-9]/.test(raisedLabel(mark) ?? ""));
  const isProduct = tokens[1]?.kind === "letter" && !/^(?:N[a-z]|[A-Z]{3,})$/.test(head?.name ?? "");
  if (!head || head.exponent || isPower || isProduct) return undefined;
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
  const last = sides[sides.length - 1];
  return heads.flatMap((head, i): Definition[] => {
    if (!head || i === at || (i > at && head.parameters)) return [];
    if (i < at || isTurned(i)) return [{ ...head, body, chain, isNumber: hasNoName(body), role: roleOf(chain) }];
    // In a + b = c = 0 the name in the middle has the value at the end.
    return hasNoName(last) ? [{ ...head, body: last, chain, isNumber: true, role: roleOf(chain) }] : [];
  });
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

/** The letters that stand for any index in a definition such as `N_i = S_i + I_i`. */
const PLACEHOLDERS = ["i", "j", "k", "x", "X", "Z"];

/** `name(inside)`, where a side is that and no more. */
function callIn(side: Tokens): string | undefined {
  const tokens = trimTokens(side);
  const head = readPrintedName(tokens, 0);
  const isCall = head && markOf(tokens[head.next]) === "(" && closerOf(tokens, head.next) === tokens.length - 1;
  return isCall ? printedCall(head.name, tokens.slice(head.next + 1, -1)) : undefined;
}

interface ReadOptions {
  /** Decides on a name before a bracket, unless that is a defined function at new arguments. */
  readonly apply?: LatexContext["apply"];
  readonly depth?: number;
  readonly work?: { left: number };
}

/** Every `name = …` of a text. */
export class Definitions {
  readonly all: readonly Definition[];
  /** The defined names with a label above, such as `R_0^h`, which would otherwise be read as powers. */
  readonly labelled: readonly string[];
  /** Runs of three capitals or more that stand alone or on the left of a formula. */
  readonly acronyms: readonly string[];
  readonly everywhere: ChainRange;
  private readonly mentioned: ReadonlySet<string>;
  private readonly byName = new Map<string, Definition[]>();

  constructor(chains: readonly Chain[]) {
    this.all = chains.flatMap(definitionsIn);
    this.everywhere = { start: 0, end: chains.length };
    const lefts = chains.map(({ sides }) => wholeName(trimTokens(sides[0] ?? []))?.name ?? "");
    this.acronyms = [...new Set(lefts.filter((name) => /^[A-Z]{3,}(?:_|$)/.test(name)))];
    this.mentioned = new Set(chains.flatMap(({ sides }) => callIn(sides[0] ?? []) ?? []));
    for (const definition of this.all) {
      const list = this.byName.get(definition.name) ?? [];
      this.byName.set(definition.name, list);
      list.push(definition);
    }
    this.labelled = [...this.byName.keys()].filter((name) => /_sup[A-Za-z]/.test(name) && !name.startsWith("e_sup"));
  }

  defines(name: string): boolean {
    return this.byName.get(name)?.some(({ isNumber }) => !isNumber) ?? false;
  }

  /** The symbol of a function's value. Where its letter is a constant too, as in `g(N) = g N`, it is `g_N`. */
  nameOfValue(name: string): string {
    const usesItsLetter = ({ parameters, body }: Definition): boolean =>
      parameters?.length === 1 &&
      runsIn(body).some((run) =>
        run.some((_, i) => {
          const printed = readPrintedName(run, i, new Vocabulary(new Set()));
          return printed?.name === name && !printed.isOfTime && markOf(run[printed.next]) !== "(";
        }),
      );
    const argument = this.byName.get(name)?.slice(0, MOST_CANDIDATES).find(usesItsLetter)?.parameters?.[0];
    return argument === undefined ? name : withIndices(name, argument);
  }

  /** Whether the text prints a call such as p(τ) on its own, which shows that it is no product. */
  isMentioned(call: string): boolean {
    return this.mentioned.has(call);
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

  /**
   * The definition that holds at a chain: one in the same sentence or display, or else the last before it in its
   * section, the first after it there, or the last in the stretch. Rivals are the others that a reader might take.
   */
  inForce(name: string, chain: Chain, stretch: ChainRange): { definition?: Definition; rivals: Definition[] } {
    const { before, after } = this.around(name, chain.index, stretch);
    const [earlier, later] = [before, after].map((list) =>
      list.filter((x) => x.role === "definition" && !x.isNumber && x.chain !== chain),
    );
    const isAttached = ({ chain: { piece } }: Definition): boolean =>
      piece === chain.piece || (sentenceOf(piece) === sentenceOf(chain.piece) && fires(DEFINING, wordsBefore(piece)));
    const isLocal = (x: Definition): boolean => inOneSection(x.chain, chain);
    const attached = later.find(isAttached);
    const [definition, ...others] = [attached, earlier.find(isLocal), later.find(isLocal), earlier[0], later[0]].filter(
      (x) => x !== undefined,
    );
    const differs = (x: Definition): boolean => outline(x.body) !== outline(definition.body);
    return { definition, rivals: attached ? [] : [...new Set(others)].filter(differs) };
  }

  /** The definitions of `N_h` that the text gives as those of `N_i`, where no `N_i` is in use. */
  byPattern(name: string, stretch: ChainRange, isInUse: (name: string) => boolean): Definition[] {
    const { stem, indices, marks } = parseSymbol(name);
    if (indices.length !== 1 || marks.length > 0 || indices[0].length > 1) return [];
    return PLACEHOLDERS.flatMap((letter) => {
      const general = `${stem}_${letter}`;
      const sets = { values: new Map([[letter, indices]]), sizes: new Map() };
      const bound = new Map([[letter, indices[0]]]);
      return (isInUse(general) ? [] : this.around(general, stretch.start, stretch).after)
        .filter(({ body }) => outline(body).includes(`${letter}}`))
        .map((definition) => ({ ...definition, name, body: instantiate(definition.body, sets, bound) }));
    });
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
    { apply: decide, depth = 0, work = { left: LIMITS.macroTokens } }: ReadOptions = {},
  ): LatexReading | InputError {
    const apply: LatexContext["apply"] = (name, args, inside) => {
      const definition = this.near(name, chain, stretch).find(({ parameters }) => parameters);
      // In a system V may be a state, and elsewhere J, F and V are matrices.
      const isMatrix = /^[JV]$/.test(name) || (!decide && name === "F");
      if (!definition?.parameters || depth > 2 || isMatrix) {
        return decide?.(name, args, inside) ?? (known.has(printedCall(name, inside)) ? sym(name) : undefined);
      }
      const given = splitTokens(inside, isComma).parts.map((part) => wholeName(part)?.name);
      if (String(given) === String(definition.parameters)) {
        const value = this.nameOfValue(name);
        return decide?.(name, args, inside) ?? sym(known.has(value) ? value : name);
      }
      const values = new Map(args().map((x, i) => [definition.parameters?.[i], x]));
      const body = this.read(definition.body, definition.chain, known, stretch, { depth: depth + 1, work });
      if (body instanceof InputError) throw body;
      const value = substitute(body.expr, (parameter) => values.get(parameter));
      work.left -= sizeOf(value) + definition.body.length;
      if (work.left < 0)
        throw pastLimit("its functions expand too far", LIMITS.macroTokens, "tokens", { place: chain.place });
      return value;
    };
    try {
      const reading = readTokens(tokens, chain.place, { known, apply });
      if (!known.has(RATE_T)) return reading;
      return { ...reading, expr: substitute(reading.expr, (name) => (name === TIME ? sym(RATE_T) : undefined)) };
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}
