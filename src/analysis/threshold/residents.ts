/** Contagions that are not among the infected compartments. Where one is present, FV⁻¹ gives an invasion number. */
import { Frac } from "../../algebra/frac.ts";
import type { Model } from "../../model/model.ts";
import { letterOf } from "../../model/symbol.ts";
import { compactTerms } from "../readable/brackets.ts";
import { infected } from "../structure/infected.ts";
import { vanishes } from "../structure/solve.ts";
import { termsIn, termsLike, type Term } from "../structure/terms.ts";
import { statesIn } from "../workspace/states.ts";
import { once, unlessSingular } from "../workspace/step.ts";
import { hostStates } from "./hosts.ts";

export interface Residents {
  /** The uninfected states that convert hosts one for one by contact, or receive them: a strain, or else an opinion. */
  readonly states: readonly string[];
  /** Those of a strain that is fed from outside, as by spillover from animals, and so cannot be absent. */
  readonly alwaysPresent: readonly string[];
}

/** The uninfected states whose contact with a host gives this gain, where that host loses just as much. */
function driversOf(model: Model, gain: Term, infectedStates: readonly string[]): string[] {
  if (!gain.gain || gain.linearIn !== undefined || gain.carriers.length < 2) return [];
  const carriers = gain.carriers.map((x) => statesIn(model, x));
  const losses = termsLike(model, gain).filter((loss) => !loss.gain && loss.weight.equals(gain.weight));
  const host = losses.map(({ state }) => state).find((state) => state !== gain.state && hostStates(model).has(state));
  const involved = carriers.flat();
  if (host === undefined || !involved.includes(host)) return [];
  if (involved.some((state) => infectedStates.includes(state))) return [];
  return carriers.filter((states) => !states.includes(host)).flat();
}

export const residentStrains = once((model): Residents => {
  const infectedStates = infected(model).value?.states;
  if (!infectedStates) return { states: [], alwaysPresent: [] };
  const found = new Set<string>();
  for (const state of model.states.filter((name) => !infectedStates.includes(name))) {
    const drivers = termsIn(model, state).flatMap((term) => driversOf(model, term, infectedStates));
    if (drivers.length > 0) for (const member of [state, ...drivers]) found.add(member);
  }
  const states = model.states.filter((state) => found.has(state));

  // Awareness that spreads by word of mouth has the same equations as a strain, so only the names can tell them apart.
  const letters = new Set(["I", ...infectedStates.map(letterOf)]);
  const strain = states.filter((state) => letters.has(letterOf(state)));
  const empty = new Map([...infectedStates, ...states].map((state) => [state, Frac.ZERO]));
  const isFed = (state: string): boolean =>
    unlessSingular(1e6, () => !vanishes(model, Frac.sum(compactTerms(model, state, empty)))) ?? false;
  return { states, alwaysPresent: strain.length > 0 ? states.filter(isFed) : [] };
});
