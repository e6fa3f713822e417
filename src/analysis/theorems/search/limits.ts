// Proposes totals that settle, and the limit systems that they give.
import { Frac } from "../../../algebra/frac.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import type { LimitSystem, SettledTotal, States } from "../certificate.ts";
import { involves, isThreshold, jacobianOfField, writtenTerms, type TheoremSetting } from "../setting.ts";
import { isAccepted } from "../verify/demand.ts";
import { levelOfSum } from "../verify/extinction.ts";
import { isStableOn, onLevels, ownRateOf, remainderOf, SPARE, verifyCoupled, verifyTotal } from "../verify/limit.ts";
import { blocksOfField } from "../verify/spectrum.ts";

function totalOver(setting: TheoremSetting, states: States): SettledTotal | undefined {
  const rate = ownRateOf(setting, states);
  if (!rate) return undefined;
  const [inflow, slope, ...higher] = rate.coefficientsIn(SPARE) ?? [];
  const root = slope && higher.length === 0 ? inflow.over(slope).negated() : undefined;
  const level = isThreshold(setting.threshold) ? levelOfSum(setting.threshold, states) : root;
  if (!level || level.isZero()) return undefined;
  const total = { states, level, isConserved: rate.isZero() };
  return isAccepted(() => verifyTotal(setting, total, setting.domain)) ? total : undefined;
}

const MOST_STAGES = 3;

/** A population's first or last few states as stages, each a total, with the rest as adults. */
function stagedTotals(setting: TheoremSetting, members: States): SettledTotal[] | undefined {
  const { threshold } = setting;
  if (!isThreshold(threshold)) return undefined;
  const counts = Array.from({ length: Math.min(MOST_STAGES, members.length - 2) }, (_, k) => k + 1);
  // Stages whose flow into the adults has a rate of its own belong to no population with them.
  const reached = new Set(Frac.sum(members.map((state) => setting.rates.get(state)!)).symbols());
  for (const name of reached)
    if (!members.includes(name)) for (const x of setting.rates.get(name)?.symbols() ?? []) reached.add(x);
  const feeders = setting.states.filter((state) => reached.has(state) && !members.includes(state));
  const own = counts.flatMap((count) => [members.slice(0, count), members.slice(-count)]);
  const splits = feeders.length > 0 ? [feeders].filter(() => feeders.length <= MOST_STAGES) : own;
  const candidates = splits
    .filter((stages) => !stages.some((state) => threshold.infected.includes(state)))
    .map((stages) =>
      [...stages.map((state) => [state]), members.filter((state) => !stages.includes(state))].map((states) => ({
        states,
        level: levelOfSum(threshold, states),
        isConserved: false,
        isCoupled: true,
        eliminated: states.length === 1 ? states[0] : undefined,
      })),
    );
  return candidates.find((totals) => isAccepted(() => verifyCoupled(setting, totals, threshold.domain)));
}

/** Each population that has an equation of its own, or else those of its states that have. */
export function settledTotals(setting: TheoremSetting): SettledTotal[] {
  const isAlone = (state: string): boolean =>
    !involves(
      setting.rates.get(state)!,
      setting.states.filter((other) => other !== state),
    );
  const found = setting.populations.flatMap((members) => {
    if (members.length === setting.states.length && members.length === 1) return [];
    const whole = totalOver(setting, members);
    if (whole) return [members.length === 1 ? { ...whole, eliminated: members[0] } : whole];
    const staged = stagedTotals(setting, members);
    if (staged) return staged;
    const singles = members.filter(isAlone).flatMap((state) => totalOver(setting, [state]) ?? []);
    return singles.map((total) => ({ ...total, eliminated: total.states[0] }));
  });
  const overlaps = (a: SettledTotal, b: SettledTotal): boolean => a.states.some((state) => b.states.includes(state));
  return found.filter((total, i) => !found.slice(0, i).some((earlier) => overlaps(earlier, total)));
}

/** The terms of each state that is not eliminated, with the totals at their levels wherever that is shorter. */
export function termsOnLevels(setting: TheoremSetting, totals: readonly SettledTotal[]): Map<string, Frac[]> {
  const gone = new Map(totals.flatMap((x) => (x.eliminated ? [[x.eliminated, remainderOf(x, x.eliminated)]] : [])));
  const count = (f: Frac): number => f.symbols().filter((name) => setting.states.includes(name)).length;
  const substitutions = totals.map((total) => onLevels([total]));
  const shortened = (f: Frac): Frac =>
    substitutions.reduce((best, values) => {
      const other = best.substitute(values);
      return count(other) < count(best) ? other : best;
    }, f);
  const termsOf = (state: string): Frac[] =>
    totals.length === 0 ? [...setting.terms.get(state)!] : writtenTerms(setting, state, shortened);
  const left = setting.states.filter((state) => !gone.has(state));
  return new Map(left.map((state) => [state, termsOf(state).map((term) => term.substitute(gone))]));
}

/** Peels off the blocks that act on nothing else and have stable linear equations. */
function followersIn(setting: TheoremSetting, terms: LimitSystem["terms"], domain: Domain): States[] {
  const field = new Map(Array.from(terms, ([state, list]) => [state, Frac.sum(list)]));
  const follows = (block: States): boolean => {
    const others = [...field].filter(([state]) => !block.includes(state));
    if (others.length === 0 || others.some(([, rate]) => involves(rate, block))) return false;
    const matrix = jacobianOfField(field, block);
    return !matrix.flat().some((entry) => involves(entry, setting.states)) && isStableOn(matrix, domain);
  };
  const followers: States[] = [];
  for (let block = blocksOfField(field).find(follows); block; block = blocksOfField(field).find(follows)) {
    followers.unshift(block);
    for (const state of block) field.delete(state);
  }
  return followers;
}

export const keptIn = ({ terms, followers }: LimitSystem): States =>
  [...terms.keys()].filter((state) => !followers.some((block) => block.includes(state)));

const MOST_CHOICES = 12;

/**
 * The limit systems, smallest change first: each total keeps all its members, or loses an uninfected one. The
 * susceptible state is tried before the others, as it is the one that recovery feeds.
 */
export function limitSystems(setting: TheoremSetting, totals: readonly SettledTotal[]): LimitSystem[] {
  const { threshold } = setting;
  const infected = isThreshold(threshold) ? threshold.infected : [];
  let choices: SettledTotal[][] = [[]];
  for (const total of totals) {
    const members = total.states.filter((state) => !infected.includes(state));
    const ends = [...new Set([members[0], members.at(-1), members[1]])].filter((state) => state !== undefined);
    const options = total.eliminated ? [total] : [total, ...ends.map((eliminated) => ({ ...total, eliminated }))];
    choices = choices.flatMap((chosen) => options.map((option) => [...chosen, option]));
    if (choices.length <= MOST_CHOICES) continue;
    // With many populations, all make the same choice.
    const kindOf = ({ states, eliminated }: SettledTotal): number => states.indexOf(eliminated ?? "");
    const isUniform = (list: SettledTotal[]): boolean =>
      new Set(list.filter(({ states }) => states.length > 1).map(kindOf)).size <= 1;
    choices = [...choices.filter(isUniform), ...choices.filter((list) => !isUniform(list))].slice(0, MOST_CHOICES);
  }
  return choices.map((chosen) => {
    const terms = termsOnLevels(setting, chosen);
    return { totals: chosen, terms, followers: followersIn(setting, terms, setting.domain) };
  });
}
