/** The part that each uninfected state plays in the disease-free state. */
import { Frac } from "../../algebra/frac.ts";
import { add, sub, ZERO } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { counters, populations } from "../structure/flows.ts";
import { infected } from "../structure/infected.ts";
import { termsIn, totalBehind } from "../structure/terms.ts";
import { numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { stateIndex, statesIn } from "../workspace/states.ts";
import { byValues, need, once, unlessSingular } from "../workspace/step.ts";

/** Each way of counting up to this many counters among the living is tried. */
const MOST_COUNTERS = 4;

/** Whether the equation of `total` is the sum of those of `members`, once it stands for their sum. */
function movesWith(model: Model, total: string, members: readonly string[]): boolean {
  const equationOf = (state: string): Frac => exact(model, model.equations[stateIndex(model).get(state)!]);
  const sum = new Map([[total, Frac.sum(members.map((state) => Frac.variable(state)))]]);
  const gap = (): Frac => Frac.sum([equationOf(total).negated(), ...members.map(equationOf)]).substitute(sum);
  return unlessSingular(500_000, () => gap().isZero()) ?? false;
}

/** Whether the initial values leave `total` open, or make it the sum of `members` to within 1%. */
function startsWith(model: Model, total: string, members: readonly string[]): boolean {
  const start = model.initial.get(total);
  const sum = add(...members.map((state) => model.initial.get(state) ?? ZERO));
  if (!start || !members.some((state) => model.initial.has(state))) return true;
  return !byValues(model, (valued) => Math.abs(numeric(valued, sub(start, sum))) > 0.01 * numeric(valued, start));
}

function membersOf(model: Model, total: string): string[] | undefined {
  for (const population of populations(model)) {
    const others = population.filter((state) => state !== total);
    const living = others.filter((state) => !counters(model).has(state));
    if (living.length < 2) continue;
    const optional = others.filter((state) => counters(model).has(state)).slice(0, MOST_COUNTERS);
    const choices = optional.reduce((all, state) => all.flatMap((some) => [[...some, state], some]), [living]);
    const members = choices.find((some) => movesWith(model, total, some) && startsWith(model, total, some));
    if (members) return members;
  }
  return undefined;
}

/** The members of a total that changes only through infection, as N' = −aI does, where some of them have no equation. */
function knownMembersOf(model: Model, total: string): string[] | undefined {
  const { states } = need(infected(model));
  const terms = termsIn(model, total);
  if (terms.length === 0 || !terms.every(({ linearIn }) => linearIn !== undefined && states.includes(linearIn)))
    return undefined;
  const [only, ...rivals] = populations(model)
    .map((population) => population.filter((state) => state !== total))
    .filter((members) => members.some((state) => states.includes(state)) && startsWith(model, total, members));
  const hasUninfected = only?.some((state) => !states.includes(state) && !counters(model).has(state));
  return hasUninfected && rivals.length === 0 ? only : undefined;
}

/** Whether a state looks like a total: the infected equations divide by it, or it breeds and takes part in no contact. */
function mayBeTotal(model: Model, state: string): boolean {
  const infectedTerms = need(infected(model)).states.flatMap((name) => termsIn(model, name));
  const isDivisor = infectedTerms.some(({ value }) =>
    value.factors.some(
      ([factor, exponent]) => exponent < 0 && factor.termCount === 1 && factor.variables.includes(state),
    ),
  );
  const own = termsIn(model, state);
  const breeds = own.some((term) => term.gain && term.linearIn === state);
  const avoidsContact = own.every((term) => term.shape === "" || term.linearIn !== undefined);
  return isDivisor || (breeds && avoidsContact);
}

/** The states that are the total of other states, as N is with N' = bN − dN − aI beside S, I and R, with their members. */
export const totalStates = once((model): ReadonlyMap<string, readonly string[]> => {
  const { states } = need(infected(model));
  const totals = new Map<string, readonly string[]>();
  for (const state of model.states) {
    if (states.includes(state) || !mayBeTotal(model, state)) continue;
    const members = membersOf(model, state) ?? knownMembersOf(model, state);
    if (members) totals.set(state, members);
  }
  return totals;
});

/** The uninfected states that new infections draw on, which R in βI(N − I − R) is not, and those that never change. */
export const hostStates = once((model): ReadonlySet<string> => {
  const { states } = need(infected(model));
  const gains = states.flatMap((state) => termsIn(model, state).filter((term) => term.gain));
  const used = gains.flatMap((term) =>
    term.carriers.flatMap((factor) => statesIn(model, totalBehind(model, factor) ?? factor)),
  );
  const constant = model.states.filter((state) => termsIn(model, state).length === 0 && !counters(model).has(state));
  return new Set([...used, ...constant].filter((state) => !states.includes(state) && !totalStates(model).has(state)));
});
