// The passage to the limit system: totals at their levels, and the states that only follow left out.
import { characteristicPolynomial } from "../../../algebra/matrices/linear.ts";
import { Frac } from "../../../algebra/frac.ts";
import { isMMatrix } from "../../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, type Matrix } from "../../../algebra/matrices/matrix.ts";
import { hurwitzFormula, hurwitzTerms } from "../../../algebra/roots/hurwitz.ts";
import { NONNEGATIVE, POSITIVE, type Domain, type Interval } from "../../../algebra/signs/domain.ts";
import type { LimitSystem, SettledTotal, States } from "../certificate.ts";
import { involves, jacobianOfField, sumOfNames, type TheoremSetting } from "../setting.ts";
import { demand, givenThat, isPositiveOn, withPositive } from "./demand.ts";

/** A name that no model can have, for the variable of a polynomial. */
export const SPARE = "ζ";

/** The value of a member of a total, through the others. */
export const remainderOf = ({ states, level }: SettledTotal, member: string): Frac =>
  level.minus(sumOfNames(states.filter((state) => state !== member)));

/** A substitution that puts every total at its level. */
export const onLevels = (totals: readonly SettledTotal[]): Map<string, Frac> =>
  new Map(
    totals.map((total) => {
      const member = total.eliminated ?? total.states.at(-1)!;
      return [member, remainderOf(total, member)];
    }),
  );

/** The Routh–Hurwitz quantities of a matrix, which are all positive just where it is stable. */
export function hurwitzQuantities(m: Matrix): (() => Frac)[] {
  const monic = characteristicPolynomial(m, SPARE).coefficientsIn(SPARE)!;
  return hurwitzTerms(m.length).map((term) => () => hurwitzFormula(monic, term));
}

const MOST_ROWS = 4;

/** Whether a matrix of parameters is proved stable. */
export function isStableOn(m: Matrix, domain: Domain): boolean {
  if (m.length === 1) return isPositiveOn(m[0][0].negated(), domain);
  const opposite = mapMatrix(m, (entry) => entry.negated());
  if (isMMatrix(opposite, domain).verdict === "holds") return true;
  return m.length <= MOST_ROWS && hurwitzQuantities(m).every((quantity) => isPositiveOn(quantity(), domain));
}

/** The rate of a sum of states as a formula of that sum, called `SPARE`, if no other state enters. */
export function ownRateOf({ rates, states: all }: TheoremSetting, states: States): Frac | undefined {
  const rest = Frac.variable(SPARE).minus(sumOfNames(states.slice(1)));
  const rate = Frac.sum(states.map((state) => rates.get(state)!)).substitute(new Map([[states[0], rest]]));
  return involves(rate, all) ? undefined : rate;
}

/** N′ = (level − N)·r(N) with r > 0 for N > 0: the level attracts every positive total, and is linearly stable. */
export function verifyTotal(setting: TheoremSetting, total: SettledTotal, domain: Domain): void {
  const rate = ownRateOf(setting, total.states);
  demand(rate && !involves(total.level, setting.states), "a total has no equation of its own");
  if (total.isConserved) return demand(rate.isZero(), "a total is not constant");
  const pull = rate.over(total.level.minus(Frac.variable(SPARE)));
  const within = withPositive(domain, [SPARE]);
  const isDefined = pull.factors.every(([p, e]) => e > 0 || hasOneSign(Frac.fromPoly(p), within));
  demand(isDefined && isPositiveOn(pull, within), "a total is not proved to settle");
}

/**
 * Totals whose equations close among themselves. Of their ratios to the levels, the first of the largest falls while it
 * is above 1, and the first of the smallest rises while it is below. So the levels are stable, and attract positive totals.
 */
export function verifyCoupled(setting: TheoremSetting, totals: readonly SettledTotal[], domain: Domain): void {
  const names = totals.map((_, k) => `${SPARE}${k}`);
  const inTotals = new Map(
    totals.map((x, k) => [x.states[0], remainderOf({ ...x, level: Frac.variable(names[k]) }, x.states[0])]),
  );
  const stretch = Frac.ONE.plus(Frac.variable(SPARE));
  for (const [j, { states, level, isConserved }] of totals.entries()) {
    const rate = Frac.sum(states.map((state) => setting.rates.get(state)!)).substitute(inTotals);
    const isClosed = !isConserved && !involves(rate, setting.states) && !involves(level, setting.states);
    const isDefined =
      !rate.hasAtoms() &&
      rate.factors.every(([p, e]) => e > 0 || hasOneSign(Frac.fromPoly(p), withPositive(domain, names)));
    demand(isClosed && isDefined && isPositiveOn(level, domain), "the totals have no equations of their own");
    // Each other name now measures how far its ratio lags behind this one.
    const intervalOf = (name: string): Interval => {
      if (name === SPARE || names.slice(0, j).includes(name)) return POSITIVE;
      return names.includes(name) ? NONNEGATIVE : domain.intervalOf(name);
    };
    for (const side of [1, -1]) {
      const ratioOf = (k: number): Frac =>
        (k === j ? stretch : stretch.over(Frac.ONE.plus(Frac.variable(names[k])))).pow(side);
      const there = rate.substitute(new Map(totals.map((total, k) => [names[k], total.level.times(ratioOf(k))])));
      demand(
        isPositiveOn(there.times(Frac.of(-side)), { ...domain, intervalOf }),
        "the totals are not proved to settle",
      );
    }
  }
}

export const hasOneSign = (f: Frac, domain: Domain): boolean =>
  isPositiveOn(f, domain) || isPositiveOn(f.negated(), domain);

export interface VerifiedLimit {
  readonly kept: States;
  /** The rates of the kept states. */
  readonly field: ReadonlyMap<string, Frac>;
  /** What is zero at an equilibrium: those rates, and each eliminated state less its formula. */
  readonly balances: ReadonlyMap<string, Frac>;
  /** Holds wherever all the states are positive and the totals are at their levels. */
  readonly interior: Domain;
}

export function verifyLimit(
  setting: TheoremSetting,
  { totals, terms, followers }: LimitSystem,
  domain: Domain,
): VerifiedLimit {
  const members = totals.flatMap(({ states }) => states);
  const isOwnMember = ({ states, eliminated }: SettledTotal): boolean => !eliminated || states.includes(eliminated);
  demand(new Set(members).size === members.length && totals.every(isOwnMember), "the totals overlap");
  const eliminated = totals.flatMap((total) => total.eliminated ?? []);
  const following = followers.flat();
  const kept = setting.states.filter((state) => !eliminated.includes(state) && !following.includes(state));
  demand(kept.length + eliminated.length + following.length === setting.states.length, "a state is dropped twice");
  for (const total of totals) if (!total.isCoupled) verifyTotal(setting, total, domain);
  const coupled = totals.filter(({ isCoupled }) => isCoupled);
  if (coupled.length > 0) verifyCoupled(setting, coupled, domain);

  const [levels, all] = [onLevels(totals), new Map<string, Frac>()];
  for (const state of [...kept, ...following]) {
    const rate = Frac.sum(terms.get(state) ?? []);
    const difference = rate.minus(setting.rates.get(state)!);
    demand(difference.substitute(levels).isZero(), "the terms are not those of the model");
    all.set(state, rate);
  }
  const positives = totals.map((total) => (total.eliminated ? remainderOf(total, total.eliminated) : total.level));
  const open = positives.filter((f) => !isPositiveOn(f, domain));
  const interior = givenThat(withPositive(domain, setting.states), open, true);
  for (const [i, block] of [kept, ...followers].entries()) {
    const later = [...eliminated, ...followers.slice(i).flat()];
    demand(!block.some((state) => involves(all.get(state)!, later)), "a state that is left out acts on the others");
    if (i === 0) continue;
    const matrix = jacobianOfField(all, block);
    const isConstant = !matrix.flat().some((entry) => involves(entry, setting.states));
    demand(isConstant && isStableOn(matrix, domain), "the states that are left out are not proved to follow");
  }
  const field = new Map(kept.map((state) => [state, all.get(state)!]));
  const ties = eliminated.map((state) => [state, levels.get(state)!.minus(Frac.variable(state))] as const);
  return { kept, field, balances: new Map([...ties, ...field]), interior };
}
