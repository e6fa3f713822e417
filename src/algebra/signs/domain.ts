import type { Frac } from "../frac.ts";
import { Rational } from "../rational.ts";

/** An end of an interval. A strict end does not belong to it. */
export interface Bound {
  readonly value: Rational;
  readonly strict: boolean;
}

/** Where one variable lies. A missing end is infinite. `uses` names the assumptions behind it, other than a sign. */
export interface Interval {
  readonly low?: Bound;
  readonly high?: Bound;
  readonly uses?: readonly string[];
}

/** `formula > 0`, or `formula >= 0` where it is not strict. */
export interface Constraint {
  readonly formula: Frac;
  readonly strict: boolean;
  readonly uses: readonly string[];
}

/** The points over which a sign is asked for. */
export interface Domain {
  intervalOf(name: string): Interval;
  readonly constraints: readonly Constraint[];
}

/** A value for each name. */
export type RationalPoint = ReadonlyMap<string, Rational>;

export const REAL: Interval = {};
export const POSITIVE: Interval = { low: { value: Rational.ZERO, strict: true } };
export const NONNEGATIVE: Interval = { low: { value: Rational.ZERO, strict: false } };

/** The part of a domain where further constraints hold. */
export function constrained(domain: Domain, ...constraints: Constraint[]): Domain {
  return { intervalOf: (name) => domain.intervalOf(name), constraints: [...constraints, ...domain.constraints] };
}

/** The domain with other intervals for some names. Constraints on those names are dropped. */
export function withIntervals(domain: Domain, intervalOf: (name: string) => Interval | undefined): Domain {
  return {
    intervalOf: (name) => intervalOf(name) ?? domain.intervalOf(name),
    constraints: domain.constraints.filter(({ formula }) => !formula.symbols().some((name) => intervalOf(name))),
  };
}

/** Whether a margin with this sign meets a constraint or a bound. NaN meets none. */
export const isMet = (sign: number, strict: boolean): boolean => (strict ? sign > 0 : sign >= 0);

export function contains({ low, high }: Interval, x: Rational): boolean {
  return (!low || isMet(x.compare(low.value), low.strict)) && (!high || isMet(high.value.compare(x), high.strict));
}
