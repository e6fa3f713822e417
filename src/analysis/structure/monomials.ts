// The equations multiplied out. Two spellings of one equation give the same monomials, so inference starts from these.
import { spend } from "../../algebra/budget.ts";
import { toExpr } from "../../algebra/convert.ts";
import { atomOf, Frac } from "../../algebra/frac.ts";
import { Poly, type Factor } from "../../algebra/polynomials/poly.ts";
import { neg, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { compact } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { evaluator, evaluatorWith } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { byValues, memo, once } from "../workspace/step.ts";
import { asWritten, groupBy, shapeOf, signedTree, termsIn, type Term } from "./terms.ts";

/** A product of parameters times a product of states. Denominators and functions stay whole. */
export interface Monomial {
  /** Whether it adds to its equation. */
  readonly gain: boolean;
  /** The factor without states, with the monomial's sign. */
  readonly weight: Frac;
  /** The factor with the states, such as SI/N. */
  readonly unit: Frac;
  /** A key for `unit`, which is empty where there are no states. */
  readonly shape: string;
  /** A key for the monomial that leaves out the size of its number, but not its sign. */
  readonly key: string;
}

/** A term that would give more monomials than this keeps its sums of parameters whole. */
const MOST_MONOMIALS = 200;

/** Stands for a parameter without a value, where a sign is wanted. */
const SMALL = 1e-3;

const isPositive = ({ gain }: Monomial): boolean => gain;
export const withoutNumber = (f: Frac): Frac => f.over(Frac.of(f.coefficient));
const valueOf = ({ weight, unit }: Monomial): Frac => weight.times(unit);
const productOf = (factors: readonly Factor[]): Frac => Frac.product(factors.map(([p, n]) => Frac.fromPoly(p).pow(n)));
const isSum = ([p]: Factor): boolean => p.termCount > 1;

/** Whether a factor that stays whole is negative, as p − 1 and log(p) are for a proportion p, with the states small. */
const isNegativeFactor = memo((model, factor: Poly): boolean => {
  const tree = toExpr(Frac.fromPoly(factor));
  return byValues(model, (valued) => {
    const given = evaluator(valued);
    const value = evaluatorWith(valued, (name) => {
      if (name === TIME) return SMALL;
      if (stateIndex(model).has(name)) return SMALL ** 2;
      return Number.isFinite(given(sym(name))) ? given(sym(name)) : SMALL;
    });
    return value(tree) < 0;
  });
});

/** The sign of a product. Parameters, states and functions other than the logarithm count as positive. */
function signOfProduct(model: Model, f: Frac): number {
  const mayBeNegative = (p: Poly): boolean =>
    p.termCount > 1 ? p.terms().some((term) => term.coefficient < 0n) : atomOf(p.variables[0])?.name === "log";
  const negative = f.factors.filter(([p, n]) => n % 2 !== 0 && mayBeNegative(p) && isNegativeFactor(model, p));
  return f.coefficient.sign() * (-1) ** negative.length;
}

function monomialOf(model: Model, value: Frac): Monomial {
  const { shape, weight: fixed } = shapeOf(model, value);
  const weight = signOfProduct(model, value.over(fixed)) < 0 ? fixed.negated() : fixed;
  const gain = signOfProduct(model, weight) > 0;
  return {
    gain,
    weight,
    unit: value.over(weight),
    shape,
    key: `${gain ? "+" : "-"} ${withoutNumber(weight)} ${shape}`,
  };
}

function multipliedOut(model: Model, value: Frac): Monomial[] {
  const sums = value.factors.filter((factor) => isSum(factor) && factor[1] > 0);
  const count = sums.reduce((product, [p, exponent]) => product * p.termCount ** exponent, 1);
  const varies = ([p]: Factor): boolean => shapeOf(model, Frac.fromPoly(p)).shape !== "";
  const opened = productOf(count > MOST_MONOMIALS ? sums.filter(varies) : sums);
  const rest = value.over(opened);
  return opened
    .numerator()
    .terms()
    .map((term) => {
      spend(300);
      return monomialOf(model, Frac.fromPoly(Poly.fromTerms([term])).times(rest));
    });
}

/** Adds up the monomials that share a denominator, where that cancels it: μS/N + μI/N is μ if N = S + I. */
function withBarsCancelled(model: Model, monomials: readonly Monomial[]): Monomial[] {
  const barOf = ({ unit }: Monomial): Frac => productOf(unit.factors.filter((f) => isSum(f) && f[1] < 0));
  const keyOf = (monomial: Monomial): string => {
    const bar = barOf(monomial);
    const inBar = new Set(bar.variables());
    const outside = monomial.weight.factors.filter(([p]) => !p.variables.some((name) => inBar.has(name)));
    return `${shapeOf(model, bar).shape} ${productOf(outside)}`;
  };
  return [...groupBy(monomials, keyOf).values()].flatMap((group) => {
    const bar = barOf(group[0]);
    if (bar.constant() || group.length === 1) return group;
    const sum = Frac.sum(group.map(valueOf));
    if (sum.isZero()) return [];
    const cancels = !barOf(monomialOf(model, sum)).equals(bar);
    return cancels ? multipliedOut(model, sum) : group;
  });
}

/** Joins S and −S·exp(−βI), since only together do they vanish without infection. */
function withComplementsJoined(model: Model, monomials: readonly Monomial[]): Monomial[] {
  const isFunction = ([p]: Factor): boolean => p.termCount === 1 && Frac.fromPoly(p).hasAtoms();
  const keyOf = ({ weight, unit }: Monomial): string => {
    const plain = productOf(unit.factors.filter((factor) => !isFunction(factor)));
    return `${weight.coefficient.abs()} ${withoutNumber(weight)} ${shapeOf(model, plain).shape}`;
  };
  if (!monomials.some(({ unit }) => unit.hasAtoms())) return [...monomials];
  return [...groupBy(monomials, keyOf).values()].flatMap((group) => {
    const isDifference = group.some(isPositive) && !group.every(isPositive);
    if (!isDifference || !group.some(({ unit }) => unit.hasAtoms())) return group;
    const sum = Frac.sum(group.map(valueOf));
    return sum.isZero() ? [] : [monomialOf(model, sum)];
  });
}

/** The state, where the unit is that state alone. */
export function soleState(model: Model, unit: Frac): string | undefined {
  const [first, ...others] = unit.factors;
  const isPlain = first !== undefined && others.length === 0 && !isSum(first) && first[1] === 1;
  return isPlain && stateIndex(model).has(first[0].variables[0]) ? first[0].variables[0] : undefined;
}

/**
 * Adds up like monomials. A compartment's own growth and decay stay apart: 0.5I − 0.2I has an R0 that 0.3I has lost,
 * and μS − μS stands for births and deaths.
 */
function collected(model: Model, state: string, monomials: readonly Monomial[]): Monomial[] {
  const keyOf = ({ key, unit }: Monomial): string => (soleState(model, unit) === state ? key : key.slice(1));
  return [...groupBy(monomials, keyOf).values()].flatMap((group) => {
    if (group.length === 1) return group;
    const weight = Frac.sum(group.map((monomial) => monomial.weight));
    return weight.isZero() ? [] : [monomialOf(model, weight.times(group[0].unit))];
  });
}

const signedValue = (term: Term): Frac => (term.gain ? term.value : term.value.negated());

const expansions = once((model) => {
  const terms = model.states.flatMap((state) => termsIn(model, state));
  return new Map(terms.map((term) => [term, withComplementsJoined(model, multipliedOut(model, signedValue(term)))]));
});

/** The monomials whose sum is that of some terms in the equation of `state`, or else the whole equation. */
export function monomialsIn(model: Model, state: string, terms = termsIn(model, state)): Monomial[] {
  const all = terms.flatMap((term) => expansions(model).get(term)!);
  return collected(model, state, withBarsCancelled(model, withComplementsJoined(model, all)));
}

type Summand = Pick<Monomial, "weight" | "unit" | "shape">;

/** The sum of some monomials, as one value for each shape that does not cancel. */
export function netValues(monomials: readonly Summand[]): Frac[] {
  return Array.from(groupBy(monomials, ({ shape }) => shape).values(), (like) =>
    Frac.sum(like.map(({ weight }) => weight)).times(like[0].unit),
  ).filter((value) => !value.isZero());
}

export const opposite = ({ weight, unit, shape }: Summand): Summand => ({ weight: weight.negated(), unit, shape });

/** The signed sum of some terms, as written where they are whole summands. */
export function sumOfTerms(model: Model, terms: readonly Term[]): Expr {
  return asWritten(terms, (part) => readable(model, Frac.sum(part.map((term) => compact(model, signedTree(term))))));
}

/** A formula, and signed terms that add up to it. */
export interface Written {
  readonly sum: Expr;
  readonly terms: readonly Expr[];
}

/** The sum of some monomials of an equation, in the author's own terms as far as whole terms make it up. */
export function inAuthorsTerms(model: Model, state: string, monomials: readonly Monomial[]): Written {
  const keys = new Set(monomials.map(({ key }) => key));
  const expansionOf = (term: Term): Monomial[] => expansions(model).get(term)!;
  const areAmong = (some: readonly Monomial[]): boolean => some.every(({ key }) => keys.has(key));
  const whole = [...groupBy(termsIn(model, state), (term) => term.origin).values()].flatMap((summand) => {
    const plain = summand.filter((term) => areAmong(expansionOf(term)));
    const isKept = plain.length === summand.length || areAmong(monomialsIn(model, state, summand));
    return isKept ? summand : plain;
  });
  const rest = Frac.sum(netValues([...monomials, ...monomialsIn(model, state, whole).map(opposite)]));
  const isLoss = !monomials.some(isPositive);
  const others = rest.isZero() ? [] : [isLoss ? neg(readable(model, rest.negated())) : readable(model, rest)];
  const written = sumOfTerms(model, whole);
  const sum = others.length > 0 ? sumOf([...termsOfSum(written), ...others]) : written;
  return { sum, terms: [...whole.map(signedTree), ...others] };
}
