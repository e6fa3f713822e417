import { spend } from "../../algebra/budget.ts";
import {
  constrained,
  contains,
  type Constraint,
  type Domain,
  type Interval,
  type RationalPoint,
  isMet,
} from "../../algebra/signs/domain.ts";
import { add, mul, neg, num, sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { pointAbove } from "../../algebra/signs/sign.ts";
import type { measure, Measured } from "./digits.ts";
import { narrowed, type Region } from "./region.ts";
import { estimateAt, hasOddRoot } from "./estimate.ts";
import { randomNumbers } from "../../floating/random.ts";

/** Thrown where long numbers are needed before `loadDigits` has run. They take a while to load, and few claims need them. */
export class NeedsDigits extends Error {}

let measureLong: typeof measure | undefined;

async function loadDigits(): Promise<void> {
  measureLong = (await import("./digits.ts")).measure;
}

/** Runs a task, and runs it again with long numbers loaded if it needs them. */
export async function withDigits<T>(task: () => T): Promise<T> {
  try {
    return task();
  } catch (error) {
    if (!(error instanceof NeedsDigits)) throw error;
    await loadDigits();
    return task();
  }
}

/** A value at a point: exact where that is possible. */
export type Amount = Rational | Measured;

export function amountAt(f: Frac, point: RationalPoint): Amount | undefined {
  const valueOf = (name: string): Rational => point.get(name)!;
  spend((f.hasAtoms() ? 1000 : 20) * (f.termCount + 10));
  if (!f.hasAtoms()) return f.evaluate(valueOf);
  if (!measureLong) throw new NeedsDigits();
  return measureLong(f, valueOf);
}

const roughPoints = new WeakMap<RationalPoint, Map<string, number>>();

export function roughlyAt(f: Frac, point: RationalPoint): number {
  spend(10 * f.termCount);
  const rough = roughPoints.get(point) ?? new Map(Array.from(point, ([name, x]) => [name, x.toNumber()]));
  roughPoints.set(point, rough);
  const value = f.toNumber((name) => rough.get(name)!);
  return Number.isNaN(value) && hasOddRoot(f) ? estimateAt(f, point).value : value;
}

export const isNonzero = (x: Amount): boolean => (x instanceof Rational ? !x.isZero() : x.re !== 0 || x.im !== 0);

/** NaN for a complex number. */
export function realPart(x: Amount): number {
  if (x instanceof Rational) return x.toNumber();
  return x.im === 0 ? x.re : NaN;
}

/** NaN for a complex number. */
export const signOfAmount = (x: Amount): number => (x instanceof Rational ? x.sign() : Math.sign(realPart(x)));

/** A number to seven digits. A fraction may lie beyond the range of floating point. */
export function shortNumber(x: number | Rational): Expr {
  const rough = typeof x === "number" ? x : x.toNumber();
  if (typeof x === "number" || x.isZero() || (Math.abs(rough) > 1e-300 && Math.abs(rough) < 1e300)) {
    return num(Number(rough.toPrecision(7)));
  }
  const exponent = `${x.abs().numerator}`.length - `${x.denominator}`.length;
  const numeral = `${Number(x.abs().over(Rational.of(10).pow(exponent)).toNumber().toPrecision(7))}e${exponent}`;
  const size: Expr = { kind: "number", value: Rational.parse(numeral), numeral };
  return x.sign() < 0 ? neg(size) : size;
}

const LONGEST_FRACTION = 13;

/** A short fraction as it is, and anything else to seven digits. */
export function amountToExpr(x: Amount): Expr {
  if (x instanceof Rational) return `${x}`.length <= LONGEST_FRACTION ? num(x) : shortNumber(x);
  const finite = (part: number): Expr =>
    shortNumber(Math.max(-Number.MAX_VALUE / 2, Math.min(part, Number.MAX_VALUE / 2)));
  return add(finite(x.re), mul(finite(x.im), sym("i")));
}

/** "plain" numbers make a counterexample that can be followed by hand. "generic" ones avoid coincidences. */
export type SampleStyle = "plain" | "generic";

/** A ratio of primes, so that no generic number is a decimal: sin(1000000πx) is zero at all short ones. */
const OFF_DECIMAL = Rational.of(1009).over(Rational.of(1013));

/** How many powers of ten each way the numbers of each round may span. */
const SPANS = [
  { until: 120, decades: 1 },
  { until: 300, decades: 2 },
  { until: 600, decades: 5 },
  { until: 650, decades: 12 },
  { until: 680, decades: 30 },
];

function draw({ low, high }: Interval, round: number, style: SampleStyle, random: () => number): Rational {
  const whole = (most: number): number => 1 + Math.floor(random() * most);
  const { decades } = SPANS.find(({ until }) => round < until) ?? SPANS[SPANS.length - 1];
  let size: Rational;
  if (style === "generic")
    size = Rational.parse((10 ** (decades * (2 * random() - 1))).toPrecision(4)).times(OFF_DECIMAL);
  else if (round < 40) size = Rational.of(whole(round < 10 ? 3 : 7));
  else size = Rational.of(whole(9)).times(Rational.of(10).pow(whole(2 * decades + 1) - decades - 1));
  const end = style === "plain" && round >= 40 && random() < 0.1 ? [low, high][whole(2) - 1] : undefined;
  if (end && !end.strict) return end.value;
  if (low && high) {
    const share = (random() < 0.5 ? size : Rational.ONE).over(size.plus(Rational.ONE));
    return low.value.plus(high.value.minus(low.value).times(share));
  }
  if (low || high) return low ? low.value.plus(size) : high!.value.minus(size);
  return round >= 4 && random() < 0.5 ? size.negated() : size;
}

/** The region's constraints that bear on the names, directly or through other constraints, and all the names in them. */
function relevantTo(region: Region, formulas: readonly Frac[]): { names: string[]; constraints: Constraint[] } {
  const { domain, own, nonzero, solved } = region;
  const chosen = new Set(domain.constraints.slice(0, own));
  const all = [...formulas, ...nonzero, ...solved.values(), ...[...chosen].map(({ formula }) => formula)];
  const names = new Set(all.flatMap((f) => f.symbols()));
  for (const name of names) {
    for (const constraint of domain.constraints.filter((c) => !chosen.has(c) && c.formula.dependsOn(name))) {
      chosen.add(constraint);
      for (const other of constraint.formula.symbols()) names.add(other);
    }
  }
  const constant = domain.constraints.filter((c) => !chosen.has(c) && c.formula.constant());
  return { names: [...names].sort(), constraints: [...chosen, ...constant] };
}

function isInside(point: RationalPoint, region: Region, constraints: readonly Constraint[]): boolean {
  if (constraints.some(({ formula }) => !(roughlyAt(formula, point) > -1e-9))) return false;
  const meets = ({ formula, strict }: Constraint): boolean => {
    const amount = amountAt(formula, point);
    return !!amount && isMet(signOfAmount(amount), strict);
  };
  const isNotZero = (f: Frac): boolean => isNonzero(amountAt(f, point) ?? Rational.ZERO);
  const hasValue = (f: Frac): boolean => amountAt(f, point) !== undefined;
  return constraints.every(meets) && region.nonzero.every(isNotZero) && [...region.solved.values()].every(hasValue);
}

/** Long formulas are tried at fewer points. */
const [ROUNDS, BRIEF_ROUNDS, FEWEST_ROUNDS, TERMS_SAMPLED] = [600, 120, 40, 200_000];

/**
 * Points of a region, with a value for each symbol of `formulas` too. Unless `brief`, the last come from a directed
 * search, and then from very large and very small numbers.
 */
export function* pointsIn(
  region: Region,
  formulas: readonly Frac[],
  style: SampleStyle,
  brief = false,
): Generator<RationalPoint> {
  const { names, constraints } = relevantTo(region, formulas);
  const [domain, random] = [narrowed(region.domain), randomNumbers()];
  const sample = (round: number): [string, Rational][] =>
    names.map((name) => [name, draw(domain.intervalOf(name), round, style, random)]);
  const accepts = (point: RationalPoint): boolean =>
    names.every((name) => contains(domain.intervalOf(name), point.get(name)!)) && isInside(point, region, constraints);
  const size = [...formulas, ...constraints.map(({ formula }) => formula)].reduce((sum, f) => sum + f.termCount, 1);
  const rounds =
    names.length > 0 ? Math.min(brief ? BRIEF_ROUNDS : ROUNDS, Math.max(FEWEST_ROUNDS, TERMS_SAMPLED / size)) : 1;
  for (let round = 0; round < rounds; round++) {
    const point = new Map(sample(round));
    if (accepts(point)) yield point;
  }
  if (brief) return;
  const bare: Domain = { intervalOf: domain.intervalOf, constraints: [] };
  for (const goal of names.length > 0 ? constraints.slice(0, Math.min(region.own, 2)) : []) {
    const found = pointAbove(goal.formula, constrained(bare, ...constraints.filter((other) => other !== goal)));
    const point = found && new Map([...sample(0), ...found]);
    if (point && accepts(point)) yield point;
  }
  if (rounds < ROUNDS) return;
  for (let round = ROUNDS; round < SPANS[SPANS.length - 1].until; round++) {
    const point = new Map(sample(round));
    if (accepts(point)) yield point;
  }
}

/** The first point of a region that passes a test. */
export function findPoint(
  region: Region,
  formulas: readonly Frac[],
  passes: (point: RationalPoint) => boolean = () => true,
  brief = false,
): RationalPoint | undefined {
  for (const point of pointsIn(region, formulas, "plain", brief)) if (passes(point)) return point;
  return undefined;
}

/** The point with the values of the region's solved names too. */
export function wholePoint(region: Region, point: RationalPoint): Map<string, Expr> {
  const exactly = (x: Amount): Expr => (x instanceof Rational ? num(x) : amountToExpr(x));
  const solved = Array.from(region.solved, ([name, f]) => [name, amountAt(f, point)!] as const);
  return new Map([...point, ...solved].map(([name, x]) => [name, exactly(x)]));
}
