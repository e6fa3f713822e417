import { Frac } from "../../algebra/frac.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { counters, lossesFeeding } from "./flows.ts";
import { exact, stateIndex, statesIn } from "../workspace/formulas.ts";
import { need, step, Undecided } from "../workspace/step.ts";
import { termsIn, termsLike, termsOf, totalBehind, type Term } from "./terms.ts";
import { nearlyEmpty, refilled, largestSiphon, statesNeededBy } from "./siphons.ts";

/** A choice that episym made or was given, and the line of the model file that makes it. */
export interface Inference {
  readonly given: boolean;
  readonly text: string;
  /** Those sentences of `text` that are particular to this model. */
  readonly remarks: readonly string[];
  readonly override: string;
}

/** A gain, with the compartment that it converts, if any, and the compartments that drive it. */
interface Gain {
  readonly term: Term;
  readonly source: string | undefined;
  readonly drivers: readonly string[];
  /** Whether it adds to what drives it, rather than passing it on. */
  readonly multiplies: boolean;
}

/** The compartment whose members a nonlinear gain converts: one of its factors that loses a term of the same shape. */
export function convertedBy(model: Model, gain: Term, preferred: (state: string) => boolean): string | undefined {
  if (gain.linearIn !== undefined) return undefined;
  const factors = gain.carriers.flatMap((factor) => (factor.kind === "symbol" ? [factor.name] : []));
  const losers = termsLike(model, gain)
    .filter((loss) => !loss.gain && loss.state !== gain.state && factors.includes(loss.state))
    .map((loss) => loss.state);
  return losers.find(preferred) ?? losers[0];
}

function describe(model: Model, term: Term, siphon: ReadonlySet<string>): Gain {
  const source = convertedBy(model, term, (state) => !siphon.has(state));
  return {
    term,
    source,
    drivers: statesNeededBy(model, term).filter((state) => state !== source && siphon.has(state)),
    multiplies: term.linearIn === undefined || (!term.offset && lossesFeeding(model, term).length === 0),
  };
}

/** Whether all that the source loses in this way arrives somewhere, as in infection and unlike in predation. */
function isConserved(model: Model, { term, source }: Gain): boolean {
  const like = termsLike(model, term);
  const lost = Frac.sum(like.filter((other) => !other.gain && other.state === source).map((other) => other.weight));
  const gains = like.filter((other) => other.gain && other.state !== source);
  return [gains, gains.filter((gain) => !counters(model).has(gain.state)), [term]].some((some) =>
    Frac.sum(some.map((gain) => gain.weight)).equals(lost),
  );
}

/** Compartments that drive each other's growth: a strain, a predator, an immune response or a host population. */
interface Cycle {
  readonly states: string[];
  readonly gains: readonly Gain[];
}

const gainsWithin = (model: Model, siphon: ReadonlySet<string>): Gain[] =>
  termsOf(model)
    .filter((term) => term.gain && siphon.has(term.state))
    .map((term) => describe(model, term, siphon));

function cyclesAmong(gains: readonly Gain[], states: readonly string[]): Cycle[] {
  const index = new Map(states.map((state, i) => [state, i]));
  const driven = states.map((): number[] => []);
  for (const { term, drivers } of gains) {
    for (const driver of drivers) driven[index.get(driver)!].push(index.get(term.state)!);
  }
  return stronglyConnected(states.length, (i) => driven[i])
    .map((component) => {
      const members = new Set(component.map((i) => states[i]));
      const inner = (gain: Gain): boolean => members.has(gain.term.state) && gain.drivers.some((x) => members.has(x));
      return {
        states: states.filter((x) => members.has(x)),
        gains: gains.filter((gain) => gain.multiplies && inner(gain)),
      };
    })
    .filter((cycle) => cycle.gains.length > 0);
}

/**
 * The stages of a population that breeds without the infection, where one cycle holds both: infected nymphs become the
 * adults whose larvae are infected in turn. They are what births refill, if a cycle that needs them is left.
 */
function breedingStages(model: Model, { states, gains }: Cycle): string[] {
  const isBirth = ({ term, source }: Gain): boolean =>
    source === undefined &&
    term.carriers.every((x) => !totalBehind(model, x) && statesIn(model, x).every((name) => states.includes(name)));
  for (const { term } of gains.filter(isBirth).slice(0, 4)) {
    const left = largestSiphon(
      model,
      states.filter((state) => state !== term.state),
    );
    const stages = states.filter((state) => !left.has(state));
    const converts = gains.some(({ term, source }) => stages.includes(term.state) && source !== undefined);
    const needsThem = (gain: Gain): boolean => statesNeededBy(model, gain.term).some((state) => stages.includes(state));
    if (!converts && cyclesAmong(gainsWithin(model, left), [...left]).some((cycle) => cycle.gains.some(needsThem))) {
      return stages;
    }
  }
  return [];
}

/**
 * Whether a cycle grows only through a compartment that also flows into it. Among proportions, the recovered r do so
 * by αir, as the infected i die.
 */
function isDownstream(model: Model, { states, gains }: Cycle): boolean {
  const upstream = states
    .flatMap((state) => termsIn(model, state))
    .flatMap(({ gain, linearIn }) => (gain && linearIn !== undefined && !states.includes(linearIn) ? [linearIn] : []));
  return gains.every(({ drivers }) => drivers.some((state) => upstream.includes(state)));
}

/** Why no set of compartments can be the infection: by name where a term brings it in from outside. */
function whyNone(model: Model): string {
  for (const contact of termsOf(model).filter((term) => term.gain)) {
    const source = convertedBy(model, contact, () => true);
    const outside = termsIn(model, contact.state).find(
      ({ gain, shape, linearIn }) => source !== undefined && gain && (shape === "" || linearIn === source),
    );
    if (outside) {
      return `${contact.state} gains ${toText(outside.tree)} even with no one infected, so in general there is no disease-free equilibrium; for R0 without that source, take the term out, or add the lines "infected: …" and "disease-free: …"`;
    }
  }
  return 'no set of compartments both stays empty once empty and can grow, so the model has no infection that could be absent; if it has one, add a line such as "infected: E, I"';
}

const INFECTED_NAME = /^(I|i|E|Y|y)([a-z]?$|[_\dA-Z])|infect|expos|virus/i;
const PREDATOR_NAME = /^[PZ]([_\d]|$)|^pred/;

/** The factors such as N − I − R, which stand for susceptibles that have no equation. */
const remaindersIn = (model: Model, gains: readonly Gain[]): Frac[] =>
  gains.flatMap(({ term }) => term.carriers.filter((x) => totalBehind(model, x)).map((x) => exact(model, x)));

/** The cycles that are infections, and in words what tells them from the others. */
function chooseCycles(model: Model, cycles: Cycle[]): [Cycle[], string] {
  const named = (pattern: RegExp, cycle: Cycle): boolean => cycle.states.some((state) => pattern.test(state));
  const needs = (cycle: Cycle): string[] =>
    cycle.gains
      .flatMap(({ term }) => term.carriers.flatMap((x) => statesIn(model, x)))
      .filter((x) => !cycle.states.includes(x));
  const converting = cycles.filter((cycle) =>
    cycle.gains.some(
      (gain) => gain.source !== undefined && !cycle.states.includes(gain.source) && isConserved(model, gain),
    ),
  );
  if (converting.length > 0) {
    const others = cycles.filter(
      (cycle) => !converting.includes(cycle) && cycle.states.some((x) => /^I([_\d]|$)/.test(x)),
    );
    const diseases = converting.filter((cycle) => cycle.states.length > 1 || !named(PREDATOR_NAME, cycle));
    const byName = others.length > 0 || (diseases.length > 0 && diseases.length < converting.length);
    const why = "grow by converting members of other compartments";
    return byName
      ? [[...diseases, ...others], `${why} (of several such sets, their names decided)`]
      : [converting, why];
  }
  // Hosts grow on their own, and predators and immune responses feed on another cycle that itself needs hosts.
  const selfSufficient = (cycle: Cycle): boolean =>
    cycle.gains.some(({ term }) => statesNeededBy(model, term).every((state) => cycle.states.includes(state)));
  const hosts = cycles.filter(
    (cycle) => selfSufficient(cycle) && cycles.some((other) => needs(other).some((x) => cycle.states.includes(x))),
  );
  const feeders = hosts.length < cycles.length ? cycles.filter((cycle) => !hosts.includes(cycle)) : cycles;
  const first = feeders.filter((cycle) => !feeders.some((other) => needs(cycle).some((x) => other.states.includes(x))));
  const why = "drive their own growth";
  if (first.length === 1) return [first, why];
  const byName = (first.length > 0 ? first : cycles).filter((cycle) => named(INFECTED_NAME, cycle));
  if (byName.length > 0) return [byName, `${why} (of several such sets, their names decided)`];
  const pools = cycles.map(({ gains }) => remaindersIn(model, gains));
  if (pools[0].some((pool) => pools.every((others) => others.some((other) => other.equals(pool))))) {
    return [cycles, "grow on what is left of one total"];
  }
  const choices = cycles.map((cycle) => `{${cycle.states.join(", ")}}`);
  throw new Undecided(
    `any of ${listNames(choices)} could be the infection; say which, with a line such as "infected: ${cycles[0].states.join(", ")}"`,
  );
}

/** The infected compartments as the equations show them, whatever the model file says. */
export const infectionCycles = step("the set of infected compartments", (model) => {
  const siphon = largestSiphon(model, model.states);
  const survey = (): [Gain[], Cycle[]] => {
    const within = gainsWithin(model, siphon);
    return [
      within,
      cyclesAmong(
        within,
        model.states.filter((state) => siphon.has(state)),
      ),
    ];
  };
  const first = survey();
  const stages = first[1].flatMap((cycle) => breedingStages(model, cycle));
  for (const state of stages) siphon.delete(state);
  const [gains, cycles] = stages.length > 0 ? survey() : first;
  if (cycles.length === 0) throw new Undecided(whyNone(model));
  const own = cycles.filter((cycle) => !isDownstream(model, cycle));
  const [chosen, why] = chooseCycles(model, own.length > 0 ? own : cycles);
  const members = new Set(chosen.flatMap((cycle) => cycle.states));
  // A compartment that only feeds the infection, such as an initial latent pool, must be empty too.
  for (let open = refilled(model, members); open.length > 0; open = refilled(model, members)) {
    const value = nearlyEmpty(model, members);
    const feeding = gains.filter(({ term }) => open.includes(term.state) && Math.abs(value(term.tree)) > 1e-30);
    const before = members.size;
    for (const { drivers } of feeding) for (const driver of drivers) members.add(driver);
    if (members.size === before)
      throw new Undecided(`${listNames(open)} would not stay empty; add a line "infected: …"`);
  }
  return {
    states: model.states.filter((state) => members.has(state)),
    strains: chosen.map((cycle) => cycle.states),
    why,
  };
});

/** The infected compartments, in the row order of F and V. */
export const infected = step(
  "the set of infected compartments",
  (model): { states: string[]; inference: Inference } => {
    const line = (states: readonly string[]): string => `infected: ${states.join(", ")}`;
    if (model.infected) {
      const text = "The model file names the infected compartments.";
      return {
        states: [...model.infected],
        inference: { given: true, text, remarks: [], override: line(model.infected) },
      };
    }
    const { states: found, why } = need(infectionCycles(model));
    const index = stateIndex(model);
    const states = [...new Set([...found, ...(model.newInfections?.keys() ?? [])])].sort(
      (a, b) => index.get(a)! - index.get(b)!,
    );
    const text = `The infected compartments are taken to be those that stay empty once empty and ${why}. Compartments that do not feed the infection back are left out, since they do not change R0.`;
    return {
      states,
      inference: { given: false, text, remarks: why.includes("names") ? [text] : [], override: line(states) },
    };
  },
);
