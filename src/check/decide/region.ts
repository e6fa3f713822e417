import { attempt } from "../../algebra/budget.ts";
import type { Bound, Constraint, Domain, Interval } from "../../algebra/signs/domain.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { eliminate, type Family, type Strategy } from "./eliminate.ts";
import type { SignTest } from "./logic.ts";

/** The points of a domain where some signs hold, with the equations among them solved. */
export interface Region {
  /** The names that the equations fix. They stand nowhere in the rest. */
  readonly solved: Family;
  readonly domain: Domain;
  /** How many of the domain's constraints, at its front, come from the signs and from the bounds on solved names. */
  readonly own: number;
  readonly nonzero: readonly Frac[];
}

export const isProvedNonzero = (f: Frac, domain: Domain): boolean =>
  ["positive", "negative"].includes(provedSign(f, domain).sign);

function boundsOn(value: Frac, { low, high, uses = [] }: Interval): Constraint[] {
  return [
    low ? [{ formula: value.minus(Frac.of(low.value)), strict: low.strict, uses }] : [],
    high ? [{ formula: Frac.of(high.value).minus(value), strict: high.strict, uses }] : [],
  ].flat();
}

/** The domain with each constraint that bounds a single name also put into that name's interval. */
export function narrowed(domain: Domain): Domain {
  const intervals = new Map<string, Interval>();
  const intervalOf = (name: string): Interval => intervals.get(name) ?? domain.intervalOf(name);
  for (const { formula, strict, uses } of domain.constraints) {
    const [name, ...others] = formula.symbols();
    const line = name !== undefined && others.length === 0 ? formula.coefficientsIn(name) : undefined;
    const [offset, slope] = line?.length === 2 ? line.map((c) => c.constant()) : [];
    if (!offset || !slope) continue;
    const bound: Bound = { value: offset.over(slope).negated(), strict };
    const [interval, end] = [intervalOf(name), slope.sign() > 0 ? "low" : "high"] as const;
    const gain = interval[end] ? slope.sign() * bound.value.compare(interval[end].value) : 1;
    const isTighter = strict ? gain >= 0 : gain > 0;
    if (isTighter) intervals.set(name, { ...interval, [end]: bound, uses: [...(interval.uses ?? []), ...uses] });
  }
  return { intervalOf, constraints: domain.constraints };
}

/** Regions that together make up the part of `domain` where all `signs` hold. */
export function regionsOf(domain: Domain, signs: readonly SignTest[], cost: Strategy["cost"]): Region[] {
  const having = (...relations: string[]): SignTest[] => signs.filter(({ relation }) => relations.includes(relation));
  const bounds = having(">", ">=").map(({ value, relation }) => ({
    formula: value,
    strict: relation === ">",
    uses: [],
  }));
  const nonzero = having("!=").map(({ value }) => value);
  const inside = narrowed({ intervalOf: domain.intervalOf, constraints: [...bounds, ...domain.constraints] });
  const isNonzero = (f: Frac): boolean => nonzero.some((g) => g.over(f).constant()) || isProvedNonzero(f, inside);
  const equations = having("==").map(({ value }) => value);
  // An equation says nothing where it divides by zero.
  const divisors = equations.flatMap((f) => f.factors.flatMap(([p, n]) => (n < 0 ? [Frac.fromPoly(p)] : [])));
  nonzero.push(...divisors.filter((f) => !isNonzero(f)));
  return eliminate(equations, { isNonzero, cost }).flatMap((solved): Region[] => {
    const put = (constraint: Constraint): Constraint => ({
      ...constraint,
      formula: constraint.formula.substitute(solved),
    });
    try {
      const own = [...bounds.map(put), ...[...solved].flatMap(([name, f]) => boundsOn(f, domain.intervalOf(name)))];
      const constraints = [...own, ...domain.constraints.map(put)];
      const there = { intervalOf: domain.intervalOf, constraints };
      return [{ solved, domain: there, own: own.length, nonzero: nonzero.map((f) => f.substitute(solved)) }];
    } catch (error) {
      if (error instanceof DivisionByZero) return [];
      throw error;
    }
  });
}

/** The assumptions behind a proof that `a` is negative wherever `b` is positive, by a factor that they share. */
function oppositeSigns(a: Frac, b: Frac, domain: Domain): readonly string[] | undefined {
  const length = (f: Frac): number => f.factors.reduce((sum, [p]) => sum + p.termCount, 0);
  const ratio = a.isZero() || b.isZero() ? undefined : a.over(b);
  const proof = ratio && length(ratio) < length(a) + length(b) ? provedSign(ratio, domain) : undefined;
  return proof?.sign === "negative" ? proof.uses : undefined;
}

/** The assumptions behind a proof that a region has no points: that one of its signs contradicts the others. */
function byContradiction({ domain, own, nonzero }: Region): readonly string[] | undefined {
  if (nonzero.some((f) => f.isZero())) return [];
  const signs = domain.constraints.slice(0, own);
  const outer = { intervalOf: domain.intervalOf, constraints: domain.constraints.slice(own) };
  for (const [a, b] of signs.flatMap((x, i) => signs.slice(0, i).map((y) => [x, y]))) {
    const proof =
      (a.strict || b.strict) &&
      (b.strict ? oppositeSigns(a.formula, b.formula, outer) : oppositeSigns(b.formula, a.formula, outer));
    if (proof) return [...a.uses, ...b.uses, ...proof];
  }
  for (const [i, { formula, strict, uses }] of signs.entries()) {
    const others = narrowed({ intervalOf: domain.intervalOf, constraints: domain.constraints.toSpliced(i, 1) });
    const proof = provedSign(formula, others);
    const isExcluded = proof.sign === "negative" || (strict && (proof.sign === "nonpositive" || proof.sign === "zero"));
    if (isExcluded) return [...uses, ...proof.uses];
  }
  return undefined;
}

const MOST_NAMES_TRIED = 3;

/**
 * A formula that is linear in a bounded name is largest at one of the bounds. So its sign is excluded if it is at both,
 * which is what premises on the two extreme cases give.
 */
function byEnds(region: Region): readonly string[] | undefined {
  const { intervalOf, constraints } = region.domain;
  const signs = constraints.slice(0, region.own);
  const choices = signs.flatMap((constraint, i) =>
    constraint.formula.symbols().flatMap((name) => {
      const { low, high, uses = [] } = intervalOf(name);
      const isAlone = signs.length > 1 && signs.every(({ formula }, j) => j === i || !formula.dependsOn(name));
      const line = low && high && isAlone ? constraint.formula.coefficientsIn(name) : undefined;
      if (line?.length !== 2) return [];
      const ends = [low!, high!].map(({ value }) => line[0].plus(line[1].times(Frac.of(value))));
      return [{ uses, cases: ends.map((formula) => constraints.with(i, { ...constraint, formula })) }];
    }),
  );
  for (const { uses, cases } of choices.slice(0, MOST_NAMES_TRIED)) {
    const [first, second] = cases.map((at) => ({ ...region, domain: { intervalOf, constraints: at } }));
    const atFirst = byContradiction(first);
    const atSecond = atFirst && byContradiction(second);
    if (atFirst && atSecond) return [...uses, ...atFirst, ...atSecond];
  }
  return undefined;
}

/** Two signs that are linear in one name bound it from both sides, and the bounds may cross (Fourier–Motzkin). */
function byCrossedBounds({ domain, own }: Region): readonly string[] | undefined {
  const signs = domain.constraints.slice(0, own);
  const outer = { intervalOf: domain.intervalOf, constraints: domain.constraints.slice(own) };
  let tried = 0;
  for (const [a, b] of signs.flatMap((x, i) => signs.slice(0, i).map((y) => [x, y]))) {
    for (const name of a.formula.symbols()) {
      const [p, q] = [a, b].map(({ formula }) => formula.coefficientsIn(name));
      if (p?.length !== 2 || q?.length !== 2) continue;
      const ratio = p[1].over(q[1]).negated();
      const weight = isProvedNonzero(q[1], outer) ? provedSign(ratio, outer) : undefined;
      if (weight?.sign !== "positive") continue;
      const sum = provedSign(p[0].plus(ratio.times(q[0])), outer);
      const isExcluded = sum.sign === "negative" || ((a.strict || b.strict) && sum.sign === "nonpositive");
      if (isExcluded) return [a, b, provedSign(q[1], outer), weight, sum].flatMap(({ uses }) => uses);
      if (++tried === MOST_NAMES_TRIED) return undefined;
    }
  }
  return undefined;
}

const ELIMINATION_BUDGET = 1_000_000;

/** The assumptions behind a proof that a region has no points. */
export const proveEmpty = (region: Region): readonly string[] | undefined =>
  byContradiction(region) ??
  attempt(ELIMINATION_BUDGET, () => byCrossedBounds(region)) ??
  attempt(4 * ELIMINATION_BUDGET, () => byEnds(region));
