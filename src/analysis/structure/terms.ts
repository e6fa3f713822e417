import { spend } from "../../algebra/budget.ts";
import { add, div, isOne, isZero, mul, neg, ONE, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import type { Model } from "../../model/model.ts";
import { exact } from "../workspace/exact.ts";
import { hasStates, stateIndex } from "../workspace/states.ts";
import { once, store } from "../workspace/workspace.ts";

/** One gain or loss of a compartment, as it is written. An equation is the sum of its gains less the sum of its losses. */
export interface Term {
  /** The compartment whose equation holds the term. */
  readonly state: string;
  readonly gain: boolean;
  /** The term without its sign. */
  readonly tree: Expr;
  readonly value: Frac;
  /** Equal for two terms exactly when their ratio has no state in it. */
  readonly shape: string;
  /** The factor of `value` that has no state in it. */
  readonly weight: Frac;
  /** The factors of the numerator that depend on states. */
  readonly carriers: readonly Expr[];
  /** The state, where the term is a constant times one state. */
  readonly linearIn: string | undefined;
  /** Whether it is a gain from inside a subtracted bracket, as r is in −(γ − r)I. */
  readonly offset: boolean;
  /** The summand of the equation that it came from, without its sign, and how many terms came from it. */
  readonly origin: { readonly tree: Expr; readonly gain: boolean; readonly count: number };
}

interface Piece {
  readonly gain: boolean;
  readonly above: readonly Expr[];
  readonly below: readonly Expr[];
}

/** Multiplies a piece by `x`, opening products, quotients and the definitions that depend on states. */
function absorb(model: Model, piece: Piece, x: Expr): Piece {
  if (x.kind === "negation") return absorb(model, { ...piece, gain: !piece.gain }, x.operand);
  if (x.kind === "product") return x.factors.reduce((sofar, factor) => absorb(model, sofar, factor), piece);
  if (x.kind === "quotient") return absorb(model, { ...piece, below: [...piece.below, x.denominator] }, x.numerator);
  // A flow that is switched on or off is that flow times a switch.
  if (
    x.kind === "if" &&
    isZero(x.then) !== isZero(x.otherwise) &&
    [x.then, x.otherwise].some((y) => hasStates(model, y))
  ) {
    const [flow, gate] = isZero(x.then) ? [x.otherwise, { ...x, otherwise: ONE }] : [x.then, { ...x, then: ONE }];
    return absorb(model, { ...piece, above: [...piece.above, gate] }, flow);
  }
  const definition = x.kind === "symbol" && model.definitions.get(x.name);
  if (definition && hasStates(model, x)) return absorb(model, piece, definition);
  return isOne(x) ? piece : { ...piece, above: [...piece.above, x] };
}

function linearState(model: Model, piece: Piece): string | undefined {
  const [only, ...others] = piece.above.filter((x) => hasStates(model, x));
  const isLinear = only?.kind === "symbol" && others.length === 0 && !piece.below.some((x) => hasStates(model, x));
  return isLinear ? only.name : undefined;
}

/** Whether a factor is what is left of a total, as in βy(1 − x) or βI(N − I). Such a factor stays whole. */
function isRemainder(model: Model, sum: Expr): boolean {
  if (sum.kind !== "sum") return false;
  const subtracted = sum.terms.filter((x) => x.kind === "negation");
  const added = sum.terms.filter((x) => x.kind !== "negation");
  return (
    subtracted.length > 0 &&
    added.length === 1 &&
    subtracted.every((x) => hasStates(model, x)) &&
    (added[0].kind === "symbol" || !hasStates(model, added[0]))
  );
}

/** Whether a formula is a head count: states, weighted and added. The e^(−I) of 1 − e^(−I) is not. */
function isHeadCount(model: Model, x: Expr): boolean {
  const counts = (y: Expr): boolean => isHeadCount(model, y);
  if (x.kind === "symbol") return stateIndex(model).has(x.name) || counts(model.definitions.get(x.name) ?? ONE);
  if (x.kind === "negation") return counts(x.operand);
  if (x.kind === "quotient") return counts(x.numerator);
  if (x.kind === "sum") return x.terms.every(counts);
  return x.kind === "product" && x.factors.some(counts);
}

/** The total, where a factor is a total less some of its members, as N − I − R is. */
export function totalBehind(model: Model, factor: Expr): Expr | undefined {
  if (factor.kind !== "sum" || !isRemainder(model, factor)) return undefined;
  const isOfMembers = factor.terms.every((x) => x.kind !== "negation" || isHeadCount(model, x));
  return isOfMembers ? factor.terms.find((x) => x.kind !== "negation") : undefined;
}

/** The summands of the i-th factor, where the piece is better understood as a sum of them. */
function summandsToOpen(model: Model, state: string, piece: Piece, i: number): readonly Expr[] | undefined {
  const factor = piece.above[i];
  const sum = (factor.kind === "symbol" && model.definitions.get(factor.name)) || factor;
  if (sum.kind !== "sum") return undefined;
  const subtracted = sum.terms.filter((x) => x.kind === "negation");
  const others = piece.above.filter((_, j) => j !== i);
  const linearIn = linearState(model, { ...piece, above: others });
  const onlyOwnState = linearIn === state && others.every((x) => x.kind === "number" || hasStates(model, x));

  if (!hasStates(model, sum)) {
    // Rates that multiply one state are told apart. A proportion such as 1 − p stays whole.
    if (linearIn === undefined) return undefined;
    return subtracted.length === 0 || onlyOwnState ? sum.terms : undefined;
  }
  return isRemainder(model, sum) && !onlyOwnState && others.some((x) => hasStates(model, x)) ? undefined : sum.terms;
}

/** The piece without the totals that stand both above and below its bar, as N does in (aN)(I/N). */
function cancelled(model: Model, piece: Piece): Piece {
  const [above, below] = [[...piece.above], piece.below.flatMap((x) => (x.kind === "product" ? x.factors : [x]))];
  const kept = below.filter((x) => {
    const at = x.kind === "symbol" ? above.indexOf(model.definitions.get(x.name)!) : -1;
    if (at >= 0) above.splice(at, 1);
    return at < 0;
  });
  return kept.length === below.length ? piece : { ...piece, above, below: kept };
}

function distribute(model: Model, state: string, whole: Piece): Piece[] {
  spend(1000);
  const piece = cancelled(model, whole);
  if (piece.above.some(isZero)) return [];
  // A sum of fractions is opened first, since their denominators may cancel another sum.
  const hasBars = (i: number): boolean => {
    const factor = piece.above[i];
    return factor.kind === "sum" && factor.terms.some((term) => term.kind === "quotient");
  };
  const places = [...piece.above.keys()];
  for (const i of [...places.filter(hasBars), ...places.filter((place) => !hasBars(place))]) {
    const summands = summandsToOpen(model, state, piece, i);
    if (!summands) continue;
    const before: Piece = { ...piece, above: piece.above.slice(0, i) };
    return summands.flatMap((summand) => {
      const opened = absorb(model, before, summand);
      return distribute(model, state, { ...opened, above: [...opened.above, ...piece.above.slice(i + 1)] });
    });
  }
  return [piece];
}

/** The signed summands of an equation, through brackets and definitions that are mere sums. */
function summandsOf(model: Model, x: Expr, gain: boolean): { tree: Expr; gain: boolean }[] {
  spend(1000);
  if (x.kind === "sum") return x.terms.flatMap((term) => summandsOf(model, term, gain));
  if (x.kind === "negation") return summandsOf(model, x.operand, !gain);
  const definition = x.kind === "symbol" ? model.definitions.get(x.name) : undefined;
  return definition?.kind === "sum" && hasStates(model, x) ? summandsOf(model, definition, gain) : [{ tree: x, gain }];
}

const labelsOf = store(
  () => ({ byText: new Map<string, number>(), byFactor: new WeakMap<Poly, number>() }),
  ({ byText }) => ({ byText: new Map(byText), byFactor: new WeakMap() }),
);

/** A number for each polynomial that has a state in it, and 0 for the others. */
function label(model: Model, factor: Poly): number {
  const { byText, byFactor } = labelsOf(model);
  if (!byFactor.has(factor)) {
    const symbols = Frac.fromPoly(factor).symbols();
    const text = symbols.some((name) => stateIndex(model).has(name)) ? factor.toString() : undefined;
    if (text && !byText.has(text)) byText.set(text, byText.size + 1);
    byFactor.set(factor, text ? byText.get(text)! : 0);
  }
  return byFactor.get(factor)!;
}

/** A product's factor without states, and a key for the rest of it. */
export function shapeOf(model: Model, f: Frac): { shape: string; weight: Frac } {
  const varying = f.factors.filter(([factor]) => label(model, factor));
  const fixed = f.factors.filter(([factor]) => !label(model, factor));
  return {
    shape: varying
      .map(([factor, exponent]) => `${label(model, factor)}^${exponent}`)
      .sort()
      .join(" "),
    weight: Frac.product([Frac.of(f.coefficient), ...fixed.map(([p, n]) => Frac.fromPoly(p).pow(n))]),
  };
}

/** The terms of a formula that stands in the equation of `state`. */
export function splitIntoTerms(model: Model, state: string, x: Expr): Term[] {
  return summandsOf(model, x, true).flatMap((summand) => {
    const pieces = distribute(model, state, absorb(model, { gain: summand.gain, above: [], below: [] }, summand.tree));
    const origin = { ...summand, count: pieces.length };
    return pieces.flatMap((piece): Term[] => {
      const tree = div(mul(...piece.above), mul(...piece.below));
      const value = exact(model, tree);
      if (value.isZero()) return [];
      const carriers = piece.above.filter((factor) => hasStates(model, factor));
      const { gain } = piece;
      const linearIn = linearState(model, piece);
      const offset = gain && !summand.gain;
      return [{ state, gain, tree, value, ...shapeOf(model, value), carriers, linearIn, offset, origin }];
    });
  });
}

/** The terms of every equation, in the order in which they are written. */
export const termsOf = once((model): Term[] =>
  model.states.flatMap((state, i) => splitIntoTerms(model, state, model.equations[i])),
);

/** The items in lists by key, in order of first appearance. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

const byState = once((model) => groupBy(termsOf(model), (term) => term.state));
const byShape = once((model) => groupBy(termsOf(model), (term) => term.shape));

/** The terms of one equation. */
export const termsIn = (model: Model, state: string): readonly Term[] => byState(model).get(state) ?? [];

/** The terms of all equations that are constant multiples of `term`, itself included. */
export const termsLike = (model: Model, term: Term): readonly Term[] => byShape(model).get(term.shape)!;

/** The term as it adds to its equation. */
export const signedWeight = (term: Term): Frac => (term.gain ? term.weight : term.weight.negated());
export const signedTree = (term: { tree: Expr; gain: boolean }): Expr => (term.gain ? term.tree : neg(term.tree));

/** The signed sum of some terms: as written where they make up a whole summand, and else through `rewrite`. */
export function asWritten(terms: readonly Term[], rewrite: (part: readonly Term[]) => Expr): Expr {
  return add(
    ...Array.from(
      groupBy(terms, (term) => term.origin),
      ([origin, part]) => (part.length === origin.count ? signedTree(origin) : rewrite(part)),
    ),
  );
}
