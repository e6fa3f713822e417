// Finds the systems that are written with indices, and writes out the formulas of their passages at one size.
import { lexemeText } from "../../../read/latex/stream.ts";
import { outline, runsIn, type Token, type Tokens } from "../../../read/latex/tokens.ts";
import type { Chain } from "../chains.ts";
import { equationsByDisplay, fullOutline, isGeneric, type Equation } from "../equations.ts";
import {
  bigOperatorAt,
  freeLetters,
  instantiate,
  letterIn,
  lettersIn,
  raisedLetter,
  type BigOperator,
  type Bindings,
  type IndexSets,
} from "./instances.ts";
import { withoutDots } from "./dots.ts";
import { scriptsIn, stemIn, withStagesLowered } from "./stages.ts";

/** The size at which a system of n groups is read first. */
export const FIRST_SIZE = 2;
/** A stated number of groups above this is treated as n is. */
const LARGEST_STATED = 5;
const MOST_INSTANCES = 30;
/** So many formulas on each side of a display are searched for its ranges and sums. */
const NEIGHBOURS = 12;

const mayBeIndex = (letter: string): boolean => /^(?:[ijklmpqrsag]|ell)$/.test(letter);

/** What a text says of an index: `i = 1, 2`, `i \in \{h, v\}`, `i = 0, \dots, n`. */
interface Range {
  readonly stated?: readonly string[];
  readonly first?: number;
  /** The letter for its end. */
  readonly size?: string;
  /** Whether it counts stages, so that the letter for its end may be a factor in any formula. */
  readonly isStaged?: boolean;
}

function numbered(first: number, last: string): Range {
  const count = Number(last) - first + 1;
  if (!(count > 1 && count <= LARGEST_STATED)) return { first, size: /^[A-Za-z]$/.test(last) ? last : undefined };
  return { stated: Array.from({ length: count }, (_, i) => String(first + i)) };
}

const RANGE = /(?<![\w\\^])((?:[a-z],)*[a-z])(?:=|∈)([[(]?)(\w+(?:,(?:\w+|…))+)(?![\w=(^])/g;
const BOUNDS = /([01])≤((?:[a-z],)*[a-z])≤(\w+)/g;

function rangesIn({ piece }: Chain): [string, Range][] {
  const text = lexemeText(piece.lexemes)
    .replace(/,? *(?:\\[lc]?dots[bc]?|\.{2,}|…) *,?/g, ",…,")
    .replace(/\\in\b/g, "∈")
    .replace(/\\le(?:q|qslant)?\b/g, "≤")
    .replace(/\\(?:q?quad|forall|text\w*|end|label|tag)\b|\\\\|&/g, ";")
    .replace(/\\(?:left|right|overline|mathrm)\b|\\[{},;! ]|[{} ~]/g, "");
  const each = (letters: string, range: Range): [string, Range][] => letters.split(",").map((x) => [x, range]);
  const listed = [...text.matchAll(RANGE)].flatMap(([, letters, bracket, list]) => {
    const values = list.split(",");
    const isCounted = /^\d$/.test(values[0]) && (values.includes("…") || /^(?:0,1,2|1,\w)/.test(list));
    if (isCounted) return each(letters, numbered(Number(values[0]), values[values.length - 1]));
    return !bracket && values.every((value) => /^[A-Za-z]$/.test(value)) ? each(letters, { stated: values }) : [];
  });
  return [
    ...listed,
    ...[...text.matchAll(BOUNDS)].flatMap(([, first, x, last]) => each(x, numbered(Number(first), last))),
  ];
}

const operatorsIn = (tokens: Tokens): BigOperator[] =>
  runsIn(tokens).flatMap((run) => run.flatMap((_, at) => bigOperatorAt(run, at) ?? []));

/** Each possible index of each name, with the name's stem: `S` and `i` for `S_{h,i}`. */
function subscriptsIn(tokens: Tokens): { stem: string; letter: string; isShifted: boolean }[] {
  return runsIn(tokens).flatMap((run) =>
    run.flatMap((token, at) => {
      if (token.kind !== "scripts" || !stemIn(run[at - 1])) return [];
      const letters = [...lettersIn(token.sub, mayBeIndex), ...[raisedLetter(token)].filter(mayBeIndex)];
      const isShifted = /[a-z][-+]1/.test(outline(token.sub ?? []));
      return letters.map((letter) => ({ stem: stemIn(run[at - 1]), letter, isShifted }));
    }),
  );
}

/** The m of `E_m`, where no equation and no sum runs over it. */
function lastStage(display: readonly Equation[], stem: string, operators: readonly BigOperator[]): string | undefined {
  const running = [
    ...display.flatMap(({ written = [] }) => subscriptsIn(written).map(({ letter }) => letter)),
    ...operators.flatMap(({ letters }) => letters),
  ];
  const rights = display.flatMap(({ sides }) => sides);
  return scriptsIn(rights, "sub").find(
    (x) => x.stem === stem && /^[k-n]$/.test(x.script) && !running.includes(x.script),
  )?.script;
}

/** The n of `n γ I_{j-1}`, where a formula nearby raises a bracket to the power n. */
function stageFactor(display: readonly Equation[], stem: string, near: readonly Chain[]): string | undefined {
  const textOf = (parts: readonly { sides: readonly Tokens[] }[]): string =>
    parts.flatMap(({ sides }) => sides.flatMap(runsIn).map(outline)).join(";");
  const inflow = new RegExp(String.raw`(?:^|[+;])([k-n])(?:\\[a-z]+ |[a-z])${stem}_\{[a-z]-1\}`);
  const letter = inflow.exec(textOf(display))?.[1];
  return letter && textOf(near).includes(`)^{${letter}}`) ? letter : undefined;
}

/** The letters of a display's states that a range, a shift or a sum over the same states shows to be indices. */
function indexRanges(display: readonly Equation[], near: readonly Chain[]): Map<string, Range> {
  const heads = display.flatMap(({ written = [] }) => subscriptsIn(written));
  const ranges = new Map<string, Range>();
  if (heads.length === 0) return ranges;
  const declared = new Map(near.flatMap(rangesIn).reverse());
  const operators = near.flatMap(({ sides }) => sides.flatMap(operatorsIn));
  const shifted = display.flatMap(({ sides }) => sides.flatMap(subscriptsIn)).filter(({ isShifted }) => isShifted);
  for (const { stem, letter } of heads) {
    const over = operators.filter(({ letters, body }) =>
      subscriptsIn(body).some((x) => x.stem === stem && letters.includes(x.letter)),
    );
    // In I_a and I_s the letters are labels.
    const hasSibling = display.some(
      ({ written = [] }) => stemIn(written[0]) === stem && !subscriptsIn(written).some((x) => x.letter === letter),
    );
    const isShown = declared.has(letter) || shifted.some((x) => x.letter === letter);
    if (!isShown && (over.length === 0 || hasSibling)) continue;
    const limited = over.find(({ from, to }) => from && to && /^[01],\w+$/.test(`${outline(from)},${outline(to)}`));
    const summed = limited && numbered(Number(outline(limited.from!)), outline(limited.to!));
    const found = declared.get(letter) ?? summed ?? ranges.get(letter) ?? {};
    const isStaged = !found.stated && shifted.some((x) => x.stem === stem && x.letter === letter);
    const range = isStaged
      ? {
          ...found,
          isStaged,
          size: found.size ?? lastStage(display, stem, operators) ?? stageFactor(display, stem, near),
        }
      : found;
    ranges.set(letter, range);
    for (const other of over.flatMap(({ letters }) => letters)) ranges.set(other, declared.get(other) ?? range);
  }
  const [range] = ranges.values();
  const summed = display
    .flatMap(({ sides }) => sides.flatMap(operatorsIn))
    .filter(({ to }) => !/^\d+$/.test(outline(to ?? [])));
  const others = [...summed.flatMap(({ letters }) => letters.filter(mayBeIndex)), ...(ranges.has("i") ? ["j"] : [])];
  for (const other of range ? others : []) if (!ranges.has(other)) ranges.set(other, declared.get(other) ?? range);
  return ranges;
}

function setsAt(ranges: ReadonlyMap<string, Range>, size: number): IndexSets {
  const [values, sizes] = [new Map<string, readonly string[]>(), new Map<string, string>()];
  const lengths = [...new Set([...ranges.values()].flatMap((range) => (range.isStaged && range.size) || []))];
  for (const [letter, { stated, first = 1, size: last }] of ranges) {
    // Two chains of stages get different lengths, or a formula that mistakes m for n would hold.
    const own = last !== undefined && last === lengths[1] ? 2 * FIRST_SIZE + 1 - size : size;
    // A range from 2 leaves the first class to an equation of its own.
    const start = stated && !(Number(stated[0]) > 1) ? undefined : Math.min(first, 1);
    const length = stated ? Number(stated.at(-1)) : own;
    const list = start === undefined ? stated! : Array.from({ length }, (_, i) => String(start + i));
    values.set(letter, list);
    if (last) sizes.set(last, list[list.length - 1]);
  }
  return { values, sizes };
}

/** The chains from `start` on are read with these ranges. */
interface Stretch {
  readonly start: number;
  readonly ranges: ReadonlyMap<string, Range>;
}

/** Ranges hold from the lead-in of an indexed system up to the next system without indices. */
function stretchesOf(chains: readonly Chain[], displays: readonly Equation[][]): Stretch[] {
  const found = displays.map((display) => {
    const [first, last] = [display[0].chain.index, display[display.length - 1].chain.index];
    const near = [...chains.slice(first, last + NEIGHBOURS), ...chains.slice(Math.max(0, first - NEIGHBOURS), first)];
    return indexRanges(display, near);
  });
  const stretches: Stretch[] = [];
  let [current, end] = [new Map<string, Range>(), 0];
  displays.forEach((display, i) => {
    const [first, last] = [display[0].chain.index, display[display.length - 1].chain.index];
    const states = new Set(display.map(({ state }) => state));
    // A system without coupling shares the indices of another with the same states.
    const kin = found.find((ranges, j) => ranges.size > 0 && displays[j].some(({ state }) => states.has(state)));
    const ranges = found[i].size > 0 ? found[i] : (kin ?? found[i]);
    const isSystem = display.length > 1 && !display.every(isGeneric);
    const isApart = i === 0 || first - end > NEIGHBOURS;
    const isNew = ranges.size > 0 ? isSystem || current.size === 0 : isSystem && isApart;
    if (isNew && !display.every(isGeneric)) {
      const isEarlierPart = ranges.size > 0 && current.size === 0 && !isApart;
      stretches.push({
        start: isEarlierPart ? Math.max(0, first - 2 * NEIGHBOURS) : Math.max(end, first - 3 * NEIGHBOURS),
        ranges,
      });
      current = ranges;
    }
    if (isNew || isSystem) end = last + 1;
  });
  return stretches;
}

/** Every way of giving the letters values. */
function allBindings(letters: readonly string[], { values }: IndexSets): Bindings[] {
  return letters.reduce<Bindings[]>(
    (all, letter) => all.flatMap((bound) => values.get(letter)!.map((value) => new Map([...bound, [letter, value]]))),
    [new Map()],
  );
}

/** A chain once for each value of the indices on its left. One with further free indices stays as it is. */
function instancesOf(origin: Chain, ranges: ReadonlyMap<string, Range>, size: number): Chain[] {
  if (origin.relations.length === 0) return [origin];
  const sets = setsAt(ranges, size);
  const letters = freeLetters(origin.sides[0], sets);
  const hasOthers = origin.sides.some((side) => freeLetters(side, sets).some((letter) => !letters.includes(letter)));
  const hasSum = origin.sides.some((side) => operatorsIn(side).length > 0);
  const isLength = (token: Token): boolean =>
    [...ranges.values()].some((x) => x.isStaged && x.size === letterIn(token));
  const endsAtSize =
    origin.sides.some((side) => [...sets.sizes.keys()].some((n) => fullOutline(side).includes(`_{${n}`))) ||
    origin.sides.slice(1).some((side) => runsIn(side).some((run) => run.some(isLength)));
  const count = letters.reduce((product, letter) => product * sets.values.get(letter)!.length, 1);
  if (hasOthers || count > MOST_INSTANCES || (letters.length === 0 && !hasSum && !endsAtSize)) return [origin];
  const isStated = [...ranges.values()].every(({ stated }) => stated);
  const [values] = sets.values.values();
  const isPair = endsAtSize && [...sets.values.values()].every((list) => list.join() === "1,2");
  return allBindings(letters, sets).map((indices) => ({
    ...origin,
    sides: origin.sides.map((side) => instantiate(isPair ? withoutDots(side) : side, sets, indices)),
    instance: values && { size: values.length, isStated, indices, origin },
  }));
}

/** The chains with their indices written out for `size` groups, or for as many as the text states. */
export function writtenOut(printed: readonly Chain[], size: number): Chain[] {
  const chains = withStagesLowered(printed);
  const stretches = stretchesOf(chains, equationsByDisplay(chains));
  const all = chains.flatMap((chain) => {
    const ranges = stretches.findLast(({ start }) => start <= chain.index)?.ranges ?? new Map<string, Range>();
    return instancesOf(chain, ranges, size);
  });
  const isGeneral = ({ instance }: Chain): boolean => (instance?.indices.size ?? 0) > 0;
  const leftOf = ({ sides }: Chain): string => outline(sides[0] ?? []);
  // The first and the last class may have equations of their own.
  const isOverruled = (chain: Chain, at: number): boolean =>
    isGeneral(chain) &&
    all
      .slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS)
      .some(
        (x) =>
          !isGeneral(x) &&
          x.piece.isDisplay &&
          x.relations[0] === "=" &&
          leftOf(x) === leftOf(chain) &&
          x.piece.parent === chain.piece.parent,
      );
  return all.filter((chain, at) => !isOverruled(chain, at)).map((chain, index) => ({ ...chain, index }));
}
