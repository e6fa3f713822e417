import { randomIntegers } from "../../floating/random.ts";
import { attempt, spend } from "../budget.ts";
import { contains, type Constraint, type Domain, type Interval, type RationalPoint, isMet } from "./domain.ts";
import { Frac } from "../frac.ts";
import type { Poly } from "../polynomials/poly.ts";
import { Rational } from "../rational.ts";

const STEPS = [2, 3, 5, 10, 100, 1000, 1_000_000];

/** A few plain numbers inside an interval, the plainest first, which reach close to both of its ends. */
function plainValues(interval: Interval): Rational[] {
  const { low, high } = interval;
  const sizes = [Rational.ONE, ...STEPS.flatMap((n) => [Rational.of(n), Rational.of(1, n)])];
  const width = low && high && high.value.minus(low.value);
  const inward = width ? STEPS.map((n) => width.over(Rational.of(n))) : sizes;
  const candidates = [
    ...(width ? [] : sizes.flatMap((x) => [x, x.negated()])),
    ...inward.flatMap((x) => [low?.value.plus(x), high?.value.minus(x)]),
    ...[low?.value, high?.value, Rational.ZERO],
  ].filter((x): x is Rational => x !== undefined && contains(interval, x));
  return [...new Map(candidates.map((x) => [x.toString(), x])).values()];
}

const ladders = new WeakMap<Interval, { exact: Rational[]; rough: number[] }>();

function ladderOf(interval: Interval): { exact: Rational[]; rough: number[] } {
  if (!ladders.has(interval)) {
    const exact = plainValues(interval);
    ladders.set(interval, { exact, rough: exact.map((x) => x.toNumber()) });
  }
  return ladders.get(interval)!;
}

/** For each name, which of its plain values it takes. */
type Choice = readonly number[];

/** A score in [−1, 1] with the sign of a formula. It is near zero only where terms nearly cancel. */
type Gauge = (values: readonly number[]) => number;

function polynomialGauge(p: Poly, names: ReadonlyMap<string, number>): Gauge {
  const slots = new Map(p.variables.map((name, i) => [name, i]));
  const terms = p.terms().map(({ coefficient, powers }) => ({
    coefficient: Number(coefficient),
    slots: powers.flatMap(([name, exponent]) => Array<number>(exponent).fill(slots.get(name)!)),
  }));
  const readers = p.variables.map((name): Gauge => {
    const place = names.get(name);
    if (place !== undefined) return (values) => values[place];
    const atom = Frac.variable(name);
    return (values) => atom.toNumber((symbol) => values[names.get(symbol)!]);
  });
  return (values) => {
    spend(terms.length + 5);
    const at = readers.map((read) => read(values));
    let [sum, bulk] = [0, 0];
    for (const term of terms) {
      let x = term.coefficient;
      for (const slot of term.slots) x *= at[slot];
      sum += x;
      bulk += Math.abs(x);
    }
    return bulk === 0 ? 0 : sum / bulk;
  };
}

function gaugeOf(f: Frac, names: ReadonlyMap<string, number>): Gauge {
  const parts = f.factors.map(([p, exponent]) => ({ gauge: polynomialGauge(p, names), exponent }));
  return (values) => {
    let [sign, least]: number[] = [f.coefficient.sign(), 1];
    for (const { gauge, exponent } of parts) {
      const x = gauge(values);
      if (x < 0 && exponent % 2) sign = -sign;
      least = Math.min(least, Math.abs(x));
    }
    return sign * least;
  };
}

/** The constraints that are linked to a formula's names, directly or through one another. */
function linkedConstraints(names: Set<string>, all: readonly Constraint[]): Constraint[] {
  const linked = new Set<Constraint>();
  for (let before = -1; before < linked.size;) {
    before = linked.size;
    for (const constraint of all) {
      const own = constraint.formula.symbols();
      if (!own.some((name) => names.has(name))) continue;
      linked.add(constraint);
      for (const name of own) names.add(name);
    }
  }
  return [...linked];
}

/** Rounding cannot change the sign of a gauge that is this far from zero. */
const CLEAR = 1e-9;
const RESTARTS = 24;
/** The first rounds keep to this many of the plainest values, so that a point is plain where it can be. */
const [PLAIN_ROUNDS, PLAIN_VALUES] = [2, 7];

/** Changes one name at a time for as long as the score rises, and stops as soon as it is clearly positive. */
function climb(start: Choice, counts: readonly number[], score: (choice: Choice) => number): Choice | undefined {
  let [best, height] = [start, score(start)];
  for (let rose = true; rose && !(height > CLEAR);) {
    rose = false;
    for (let i = 0; i < counts.length && !(height > CLEAR); i++) {
      for (let k = 0; k < counts[i] && !(height > CLEAR); k++) {
        const next = best.with(i, k);
        const reached = score(next);
        if (reached > height + CLEAR) [best, height, rose] = [next, reached, true];
      }
    }
  }
  return height > CLEAR ? best : undefined;
}

/** Gives each name in turn the plainest value that keeps the score positive. */
function simplified(choice: Choice, score: (choice: Choice) => number): Choice {
  return choice.reduce((best, k, i) => {
    for (let plainer = 0; plainer < k; plainer++)
      if (score(best.with(i, plainer)) > CLEAR) return best.with(i, plainer);
    return best;
  }, choice);
}

/**
 * A point of the domain with plain rational coordinates where `f` is positive, if one is found within `units` of work.
 * The search is in floating point and always takes the same path. What it finds is confirmed exactly, except where a
 * value is irrational: there it must stand clear of rounding.
 */
export function findPositivePoint(f: Frac, domain: Domain, units: number): RationalPoint | undefined {
  const used = new Set(f.symbols());
  const constraints = linkedConstraints(used, domain.constraints);
  const names = new Map([...used].map((name, i) => [name, i]));
  const choices = [...used].map((name) => ladderOf(domain.intervalOf(name)));
  const counts = choices.map(({ exact }) => exact.length);
  if (counts.includes(0)) return undefined;

  const gauge = gaugeOf(f, names);
  const limits = constraints.map(({ formula, strict }) => ({ gauge: gaugeOf(formula, names), strict }));
  const score = (choice: Choice): number => {
    spend(choice.length >> 2);
    const values = choice.map((k, i) => choices[i].rough[k]);
    let excess = 0;
    for (const limit of limits) {
      const x = limit.gauge(values);
      if (!(x > (limit.strict ? CLEAR : -CLEAR))) excess += 1 - x;
    }
    const x = excess === 0 ? gauge(values) : -1 - excess;
    return Number.isNaN(x) ? -Infinity : x;
  };
  const confirms = (point: RationalPoint): boolean =>
    [{ formula: f, strict: true }, ...constraints].every(({ formula, strict }) => {
      const value = formula.evaluate((name) => point.get(name)!);
      return value ? isMet(value.sign(), strict) : formula.hasAtoms();
    });

  const draw = randomIntegers(0);
  return attempt(units, () => {
    for (let round = 0; round < RESTARTS; round++) {
      const allowed = counts.map((count) => (round < PLAIN_ROUNDS ? Math.min(count, PLAIN_VALUES) : count));
      const start = allowed.map((count) => (round === 0 ? 0 : draw(count)));
      const found = climb(start, allowed, score);
      if (!found) continue;
      const choice = simplified(simplified(found, score), score);
      const point = new Map([...names].map(([name, i]) => [name, choices[i].exact[choice[i]]]));
      if (confirms(point)) return point;
    }
    return undefined;
  });
}
