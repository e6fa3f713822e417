import { attempt } from "../../algebra/budget.ts";
import { isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Branch } from "../../algebra/roots/triangulate.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { compact, compactTerms, expand } from "../readable/brackets.ts";
import { counters, inOwnNames, populations } from "../structure/flows.ts";
import { numeric } from "../workspace/evaluation.ts";
import { nameFormula } from "../workspace/glossary.ts";
import { hasStates } from "../workspace/states.ts";
import { infected, type Inference } from "../structure/infected.ts";
import { readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { allowManyGroups, byValues, need, once, stepWithDelays, Undecided, type Step } from "../workspace/step.ts";
import { chooseDiseaseFree, lineFor, type Candidate } from "./disease-free-choice.ts";
import { growthOf, type Growth } from "./growth.ts";
import { hostStates } from "./hosts.ts";
import { residentStrains } from "./residents.ts";
import { joinMessages, R0, say, sayList, sayNames, typed, type Message } from "../../model/message.ts";
import { withMarks } from "../../model/symbol.ts";
import { candidateOf, solveWithoutInfection, type Givens } from "./disease-free-candidates.ts";
import { diseaseFreeForAllGroups, oneForMany } from "../groups/one-group.ts";
import { toFrac } from "../../algebra/convert.ts";

export interface DiseaseFree {
  /** A formula for every state. */
  readonly state: ReadonlyMap<string, Expr>;
  /** The same as compact `Frac`s, in which a long value is one variable, such as S̄. */
  readonly compact: ReadonlyMap<string, Frac>;
  readonly inference: Inference;
  /** Whether it is one of a continuum, as in a closed population. */
  readonly isOneOfFamily: boolean;
  /** New symbols for sizes that the model does not give. */
  readonly introduced: readonly string[];
  /** The states that do not rest there, counters aside: in a growing population, or where the model file imposes it. */
  readonly moving: readonly string[];
  /** Where present, the state is the point at time 0 of a ray along which the population grows. */
  readonly growth?: Growth;
}

/** A value with more names and numbers than this gets a name. */
const LONG_VALUE = 7;

/** Makes one variable of a long value, and of each sum in a short one. */
function asVariables(model: Model, state: string, shown: Expr): Frac {
  return compact(model, sizeOf(shown) > LONG_VALUE ? nameFormula(model, withMarks(state, "bar"), shown) : shown);
}

const hintsOf = (model: Model): (readonly [string, Expr])[] => [...(model.diseaseFree ?? [])];

/** Whether the model file gives values, and not only relations between states. */
const isImposed = (model: Model): boolean =>
  hintsOf(model).length > 0 && hintsOf(model).every(([, value]) => !hasStates(model, value));

function givensOf(model: Model): Givens {
  const fixed = new Map([...need(infected(model)).states, ...counters(model)].map((state) => [state, Frac.ZERO]));
  for (const [state, value] of hintsOf(model)) {
    if (hasStates(model, value)) fixed.delete(state);
    else fixed.set(state, compact(model, value));
  }
  return {
    fixed,
    resting: model.states.filter((state) => !counters(model).has(state)),
    relations: hintsOf(model).filter(([state]) => !fixed.has(state)),
    growth: hintsOf(model).length === 0 ? growthOf(model) : undefined,
  };
}

/** The states to choose from, of which at least one has hosts. Throws `Undecided` where there is none such. */
function candidatesFor(model: Model, givens: Givens): Candidate[] {
  const { fixed, resting } = givens;
  const hosts = [...hostStates(model)];
  let branches = solveWithoutInfection(model, givens);
  if (branches.length === 0 && hintsOf(model).length > 0) {
    // What the file imposes is no equilibrium, so only the other states can be asked to rest.
    branches = solveWithoutInfection(model, { ...givens, resting: resting.filter((state) => !fixed.has(state)) });
  }
  const unsolved = branches.find((branch) => branch.remaining.length > 0)?.open;
  if (unsolved) {
    const line = typed(`disease-free: ${unsolved[0]} = ${unsolved[0]}_0`);
    const reason = say`the disease-free value of ${sayNames(unsolved)} has no closed form; give it a name, as in ${line}`;
    throw new Undecided(reason, "no formula");
  }
  const freeIn = ({ open }: Branch): string[] =>
    isImposed(model) ? [] : open.filter((state) => hosts.includes(state));
  const candidates = branches
    .flatMap((branch) => candidateOf(model, branch, freeIn(branch)) ?? [])
    .map((candidate) => ({ ...candidate, values: new Map([...fixed, ...candidate.values]) }));
  const hasHosts = ({ values }: Candidate): boolean =>
    hosts.length === 0 || isImposed(model) || hosts.some((state) => !values.get(state)!.isZero());
  if (candidates.some(hasHosts)) return candidates;

  const wanted = hosts.length > 0 ? say`someone in ${sayList(hosts.map(sym), "or", 4)}` : "no negative state";
  const line = typed(`disease-free: ${hosts[0] ?? model.states[0]} = N_0`);
  throw new Undecided(
    say`no equilibrium has ${sayNames(need(infected(model)).states)} empty and ${wanted}; to take ${R0} at another state, add a line such as ${line}`,
  );
}

/** Whether the equations alone, without what the model file imposes on the uninfected, leave a continuum. */
function hasFamily(model: Model, { fixed }: Givens, uninfected: readonly string[]): boolean {
  const unhinted = new Map([...fixed].filter(([state]) => !uninfected.includes(state)));
  const all = attempt(5e6, () => solveWithoutInfection(model, { fixed: unhinted, resting: uninfected, relations: [] }));
  return all?.some((branch) => branch.open.length > branch.remaining.length) ?? false;
}

/** How the state comes about. */
function openingSentence(model: Model, chosen: Candidate, growth: Growth | undefined): Message {
  if (isImposed(model))
    return say`The model file gives the disease-free state, and the equations give what it leaves open.`;
  if (growth) {
    return say`Births are in proportion to the population, so without infection it keeps its shares and not its size. The disease-free state is taken with those shares.`;
  }
  return chosen.sentences.length > 0
    ? say`The disease-free states form a family, since the population is closed. The one taken has everyone as susceptible as the equations allow.`
    : say`The disease-free state is the equilibrium at which the infected compartments are empty.`;
}

/** A remark on the hosts that most start in but that the disease-free state leaves empty, as after vaccination. */
function onDrainedHosts(model: Model, values: ReadonlyMap<string, Frac>): Message[] {
  const hosts = [...hostStates(model)];
  const isEmpty = (state: string): boolean => values.get(state)!.isZero();
  if (!hosts.some(isEmpty)) return [];
  const fullest = byValues(model, (valued) => {
    const start = (state: string): number => numeric(valued, valued.initial.get(state) ?? ZERO);
    return hosts.find((state) => start(state) > 0 && hosts.every((other) => start(other) <= start(state)));
  });
  if (fullest === undefined || !isEmpty(fullest)) return [];
  const line = typed(`disease-free: ${fullest} = ${toText(model.initial.get(fullest)!)}`);
  return [
    say`Most start in ${sym(fullest)}, which is empty there. For ${R0} at the start of the outbreak, add ${line}.`,
  ];
}

function inferenceFrom(model: Model, sentences: readonly Message[], override: string): Inference {
  return { given: isImposed(model), text: joinMessages(sentences, " "), remarks: sentences.slice(1), override };
}

/** The state with the infected compartments empty. It is the disease-free state unless `lacksDiseaseFree`. */
export const stateWithoutInfected = stepWithDelays(
  "the disease-free state",
  (model): DiseaseFree => {
    const givens = givensOf(model);
    const { resting, growth } = givens;
    const uninfected = resting.filter((state) => !need(infected(model)).states.includes(state));
    const { chosen, why } = chooseDiseaseFree(model, candidatesFor(model, givens), uninfected);
    const { values } = chosen;
    const moving = resting.filter((state) => !vanishes(model, Frac.sum(compactTerms(model, state, values))));
    const state = new Map(model.states.map((name) => [name, readable(model, values.get(name)!)]));
    const isOffBalance = moving.length > 0 && !growth;
    const sentences = [
      openingSentence(model, chosen, growth),
      ...why,
      ...chosen.sentences,
      ...(isImposed(model) ? [] : onDrainedHosts(model, values)),
      ...(isOffBalance ? [say`It is not an equilibrium: ${sayNames(moving)} would change there.`] : []),
    ];
    return {
      state,
      compact: new Map(model.states.map((name) => [name, asVariables(model, name, state.get(name)!)])),
      inference: inferenceFrom(model, sentences, lineFor(model, values, resting)),
      isOneOfFamily: chosen.isOneOfFamily || (isImposed(model) && hasFamily(model, givens, uninfected)),
      introduced: chosen.introduced,
      moving,
      growth,
    };
  },
  50_000_000,
);

/** Whether a strain is always present, and the model file does not say which compartments or which state it means. */
export const lacksDiseaseFree = (model: Model): boolean =>
  !model.infected && hintsOf(model).length === 0 && residentStrains(model).alwaysPresent.length > 0;

/** The disease-free state of many groups, from that of the model `one` with one group. */
function carriedOver(model: Model, one: Model, found: DiseaseFree): DiseaseFree | undefined {
  if (found.growth || found.moving.length > 0) return undefined;
  const formulas = new Map(Array.from(found.state, ([family, x]) => [family, inOwnNames(one, x)]));
  const state = diseaseFreeForAllGroups(model, formulas, found.isOneOfFamily ? populations(one) : []);
  if (!state) return undefined;
  const values = new Map(Array.from(state, ([name, x]) => [name, toFrac(x)]));
  const [first] = [...state].filter(([, x]) => !isZero(x));
  const override = first ? `disease-free: ${first[0]} = ${toText(first[1])}, …` : found.inference.override;
  return { ...found, state, compact: values, introduced: [], inference: { ...found.inference, override } };
}

/** The state without infection at which R0 is taken. */
export const diseaseFree: Step<DiseaseFree> = stepWithDelays("the disease-free state", (model): DiseaseFree => {
  const one = hintsOf(model).length > 0 ? undefined : oneForMany(model);
  const ofOneGroup = one && diseaseFree(one).value;
  const carried = ofOneGroup && carriedOver(model, one, ofOneGroup);
  if (carried) return carried;
  if (!lacksDiseaseFree(model)) return need(stateWithoutInfected(model));
  const { states } = need(infected(model));
  throw new Undecided(
    say`no state is disease-free, since ${sayNames(residentStrains(model).alwaysPresent)} gains members even with no one infected; to analyse the invasion of ${sayNames(states)} in full, add ${typed(`infected: ${states.join(", ")}`)}`,
  );
});

const exactValues = once(
  (model) => new Map(Array.from(need(diseaseFree(model)).compact, ([state, f]) => [state, expand(model, f)])),
);

/** A formula's value at the disease-free state, without abbreviations. */
export function atDiseaseFree(model: Model, f: Frac): Frac {
  const values = exactValues(model);
  return f.substitute(new Map(f.symbols().flatMap((name) => (values.has(name) ? [[name, values.get(name)!]] : []))));
}

/** A tree's value as the disease-free state is approached, as a compact `Frac`. */
export function compactAtDiseaseFree(model: Model, x: Expr): Frac {
  const values = need(diseaseFree(model)).compact;
  return compact(model, x, (name) => values.get(name), true);
}

allowManyGroups(stateWithoutInfected, diseaseFree);
