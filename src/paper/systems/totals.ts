// A total N that a system divides by, and for which the text prints no formula.
import { div, mul, neg, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { bareName, parseSymbol } from "../../model/symbol.ts";
import { sentenceOf } from "../../read/document/around.ts";
import { wholeName } from "../../read/latex/name.ts";
import { fires } from "../cues.ts";
import { TOTAL_NAMED } from "../cues/systems.ts";
import type { Chain } from "./chains.ts";
import { headIn } from "./derivatives.ts";
import { isTotalName } from "./equations.ts";
import { arbitraryPoint, namesUsed, nearlyEqual, valueThrough, type Rates } from "./numbers.ts";

const MOST_TERMS = 60;

/** The terms of a formula with its numerators multiplied out. */
function multipliedOut(x: Expr): Expr[] {
  if (x.kind === "sum") return x.terms.flatMap(multipliedOut);
  if (x.kind === "negation") return multipliedOut(x.operand).map(neg);
  if (x.kind === "quotient") return multipliedOut(x.numerator).map((term) => div(term, x.denominator));
  if (x.kind !== "product") return [x];
  const factors = x.factors.map(multipliedOut);
  if (factors.reduce((count, terms) => count * terms.length, 1) > MOST_TERMS) return [x];
  return factors.reduce((terms, next) => terms.flatMap((a) => next.map((b) => mul(a, b))));
}

/** The states in groups between which individuals move, without those that only count, as the dead do. */
function populations({ rates, defined }: Rates): { states: string[]; isRecruited: boolean }[] {
  const terms = new Map([...rates].map(([state, x]) => [state, multipliedOut(x)]));
  const values = new Map(
    [...terms].map(([state, list]) => [state, list.map((x) => valueThrough(x, defined, arbitraryPoint(0)))]),
  );
  const areLinked = (a: string, b: string): boolean =>
    values.get(a)!.some((value) => values.get(b)!.some((other) => nearlyEqual(value, -other)));
  const isConstant = (x: Expr): boolean =>
    x.kind !== "negation" &&
    [...namesUsed({ rates: new Map([["", x]]), defined })].every((name) => !rates.has(name) && !isTotalName(name));
  const left = new Set([...rates.keys()].filter((state) => values.get(state)!.some((value) => value < 0)));
  const found = [];
  for (const first of left) {
    const states = [first];
    left.delete(first);
    for (const state of states) {
      for (const other of left) if (areLinked(state, other) && left.delete(other)) states.push(other);
    }
    found.push({ states, isRecruited: states.some((state) => terms.get(state)!.some(isConstant)) });
  }
  return found;
}

function isDivisor(name: string, { rates, defined }: Rates): boolean {
  let divides = false;
  for (const formula of [...rates.values(), ...defined.values()]) {
    visit(formula, (x) => {
      if (x.kind === "quotient" && symbolsOf(x.denominator).includes(name)) divides = true;
    });
  }
  return divides;
}

/** Whether the text treats a name as a total that moves: it prints its derivative or its limit, or calls it the total. */
export function isShownAsTotal(name: string, chains: readonly Chain[]): boolean {
  return chains.some(({ sides: [left = [], right], piece }) => {
    if (headIn(left)?.state === name) return true;
    if (bareName(wholeName(left)?.name ?? "") !== name) return false;
    return right ? right.some(({ kind }) => kind === "fraction") : fires(TOTAL_NAMED, sentenceOf(piece).words);
  });
}

const MOST_STATES = 60;

/** Whether a state that the system divides by cannot be its total: it only gains, while the population keeps its size. */
export function isCounterBesideTotal(state: string, system: Rates): boolean {
  const { rates, defined } = system;
  const rate = rates.get(state);
  if (!rate || rates.size > MOST_STATES || !isDivisor(state, system)) return false;
  const value = (x: Expr): number => valueThrough(x, defined, arbitraryPoint(0));
  const onlyGains = multipliedOut(rate).every((term) => {
    const names = symbolsOf(term);
    return value(term) > 0 && !names.includes(state) && names.some((name) => rates.has(name));
  });
  if (!onlyGains) return false;
  const others = [...rates].filter(([other]) => other !== state).map(([, x]) => x);
  const living = others.filter((x) => multipliedOut(x).some((term) => value(term) < 0));
  const counters = others.filter((x) => !living.includes(x));
  const sum = (list: readonly Expr[]): number => list.reduce((total, x) => total + value(x), 0);
  const isClosed = (list: readonly Expr[]): boolean => nearlyEqual(sum(list.slice(1)), -value(list[0]));
  // A class that nobody leaves, as the recovered may be, gains only and is yet a part of the population.
  return (
    living.length > 1 && [[], counters, ...counters.map((x) => [x])].some((ends) => isClosed([...living, ...ends]))
  );
}

/**
 * The states that an undefined total such as N or N_h must be the sum of. That is so only for a population with a
 * constant recruitment, whose size the equations do not keep. Any other N is a parameter.
 */
export function impliedTotal(name: string, system: Rates): string[] | undefined {
  const { indices, marks } = parseSymbol(name);
  if (!isTotalName(name) || marks.length > 0 || indices.includes("0")) return undefined;
  if (system.rates.size > MOST_STATES || !isDivisor(name, system)) return undefined;
  const hasIndices = (state: string, wanted: readonly string[]): boolean =>
    wanted.length > 0 && wanted.every((index) => parseSymbol(state).indices.includes(index));
  const all = populations(system).filter(({ states }) => states.length > 1);
  const others = [...namesUsed(system)].filter((other) => isTotalName(other) && other !== name);
  const own = all.filter(({ states }) => states.some((state) => hasIndices(state, indices)));
  const unclaimed = all.filter(({ states }) =>
    others.every((other) => !states.some((state) => hasIndices(state, parseSymbol(other).indices))),
  );
  const [population, rival] = own.length > 0 ? own : unclaimed;
  if (!population?.isRecruited || rival) return undefined;
  const isPatch = own.length > 0 && /^\d+$/.test(indices.join(""));
  return [...system.rates.keys()].filter((x) => population.states.includes(x) && (!isPatch || hasIndices(x, indices)));
}
