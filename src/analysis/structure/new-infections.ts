import { Frac } from "../../algebra/frac.ts";
import { neg, sub, isZero, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf, termsOfSum } from "../../algebra/trees/walk.ts";
import { joinMessages, R0, say, sayList, sayNames, typed, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { compact } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { allowManyGroups, need, stepWithDelays, Undecided, type Step } from "../workspace/step.ts";
import { infected, type Inference } from "./infected.ts";
import { inAuthorsTerms, monomialsIn, sumOfTerms, type Written } from "./monomials.ts";
import { exceedsOne, hasRemainder, isOwnRate, processesIn, weightOf, type Process } from "./processes.ts";
import { signedTree, splitIntoTerms, termsIn, type Term } from "./terms.ts";
import { consumedBy, lumpedExits, sourcesOf } from "./transfers.ts";
import { splitForAllGroups, oneForMany } from "../groups/one-group.ts";
import { namesBehind } from "../../model/values.ts";

/** The equation of each infected compartment as new infections less transitions. */
export interface Vectors {
  readonly newInfections: readonly Expr[];
  readonly transitions: readonly Expr[];
  /** The same vectors term by term, each with its sign. */
  readonly newTerms: readonly (readonly Expr[])[];
  readonly transitionTerms: readonly (readonly Expr[])[];
}

export interface Split extends Vectors {
  readonly infected: readonly string[];
  /** The other usual split, which counts `production`, such as shedding or infected births, among the transitions. */
  readonly alternative?: Vectors & { readonly production: readonly Expr[] };
  readonly inference: Inference;
}

/** The most lines that are offered for the model file. */
const MOST_LINES = 6;

/**
 * Whether a gain is the growth of a shed pathogen in its reservoir, as nB is in B' = ξI + nB − mB. It lessens the decay,
 * unless the given values make it the greater: V would then be no M-matrix.
 */
function lessensDecay(model: Model, process: Process, states: readonly string[]): boolean {
  if (!isOwnRate(process) || hasRemainder(process)) return false;
  const all = processesIn(model, process.state);
  const inflows = all.filter((x) => x.gain && !isOwnRate(x));
  const isShed = (x: Process): boolean => isProduction(x, states) && isNewInfection(model, x, states);
  if (inflows.length === 0 || !inflows.every(isShed)) return false;
  const [growth, decay] = [true, false].map((gain) =>
    Frac.sum(all.filter((x) => x.gain === gain && isOwnRate(x)).map(weightOf)),
  );
  return !decay.isZero() && !growth.equals(decay) && !exceedsOne(model, growth.over(decay));
}

/** Whether a process of an infected compartment is infection, rather than movement among the infected. */
function isNewInfection(model: Model, process: Process, states: readonly string[]): boolean {
  if (!process.gain || process.shape === "" || lessensDecay(model, process, states)) return false;
  if (consumedBy(model, process).some((state) => !states.includes(state))) return true;
  return !sourcesOf(model, process).some((loss) => states.includes(loss.state));
}

/** Whether a loss is a delayed copy of the compartment's new infections: those who leave it after a fixed stay. */
function endsFixedStay(model: Model, { gain, state, shape }: Process, states: readonly string[]): boolean {
  if (!model.delays || gain) return false;
  const isDelayed = (term: Term): boolean =>
    [...namesBehind(model, [term.origin.tree])].some((name) => model.delays?.has(name));
  const losses = termsIn(model, state).filter(
    (term) => !term.gain && monomialsIn(model, state, [term]).some((x) => x.shape === shape),
  );
  const entries = processesIn(model, state).filter((other) => other.shape === shape && !isOwnRate(other));
  return losses.length > 0 && losses.every(isDelayed) && entries.some((entry) => isNewInfection(model, entry, states));
}

/** Whether a gain is made by the infected alone, as shed pathogens and infected births are, and needs no contact. */
function isProduction(process: Process, states: readonly string[]): boolean {
  return states.includes(process.linearIn!) && (isOwnRate(process) || !hasRemainder(process));
}

const lineFor = (state: string, x: Expr): string => `new infections: ${state} = ${sizeOf(x) > 24 ? "…" : toText(x)}`;

/** The terms of an equation that remain once the given new infections are taken out, or undefined if some are not there. */
function without(terms: readonly Term[], taken: readonly Term[]): Term[] | undefined {
  const rest = [...terms];
  for (const { gain, value } of taken) {
    const at = rest.findIndex((term) => term.gain === gain && term.value.equals(value));
    if (at < 0) return undefined;
    rest.splice(at, 1);
  }
  return rest;
}

function givenSplit(model: Model, states: readonly string[], given: ReadonlyMap<string, Expr>): Split {
  const outside = [...given.keys()].filter((state) => !states.includes(state));
  if (outside.length > 0)
    throw new Undecided(say`${sayNames(outside)} has new infections, but is not among the infected compartments`);
  const rows = states.map((state) => {
    const gained = given.get(state) ?? ZERO;
    const taken = splitIntoTerms(model, state, gained);
    const rest = without(termsIn(model, state), taken);
    const terms = (rest ?? termsIn(model, state)).map((term) => neg(signedTree(term)));
    if (rest) return { gained, taken, terms, transition: negated(sumOfTerms(model, rest)) };
    const equation = model.equations[model.states.indexOf(state)];
    const transition = readable(model, compact(model, sub(gained, equation)));
    return { gained, taken, terms: [...terms, ...taken.map(signedTree)], transition };
  });
  return {
    infected: states,
    newInfections: rows.map((row) => row.gained),
    transitions: rows.map((row) => row.transition),
    newTerms: rows.map((row) => row.taken.map(signedTree)),
    transitionTerms: rows.map((row) => row.terms),
    inference: {
      given: true,
      text: say`The model file gives the new infections. The rest of each equation counts as transitions.`,
      remarks: [],
      override: Array.from(given, ([state, x]) => lineFor(state, x)).join("\n"),
    },
  };
}

/** The negative of a sum, with what it then adds in front. */
const negated = (x: Expr): Expr => sumOf(termsOfSum(tidy(neg(x))));

const sumOfProcesses = (model: Model, state: string, isTaken: (process: Process) => boolean): Written =>
  inAuthorsTerms(
    model,
    state,
    processesIn(model, state).flatMap((process) => (isTaken(process) ? process.monomials : [])),
  );

function vectorsBy(model: Model, states: readonly string[], isNew: (process: Process) => boolean): Vectors {
  const gained = states.map((state) => sumOfProcesses(model, state, isNew));
  const rest = states.map((state) => sumOfProcesses(model, state, (process) => !isNew(process)));
  return {
    newInfections: gained.map(({ sum }) => tidy(sum)),
    transitions: rest.map(({ sum }) => negated(sum)),
    newTerms: gained.map(({ terms }) => terms),
    transitionTerms: rest.map(({ terms }) => terms.map(neg)),
  };
}

const linesFor = (states: readonly string[], { newInfections }: Vectors): string[] =>
  states.flatMap((state, i) => (isZero(newInfections[i]) ? [] : [lineFor(state, newInfections[i])]));

/** The gains of these states that pass a test, as one formula for each state that has any. */
function gainsWhere(model: Model, states: readonly string[], isTaken: (process: Process) => boolean): Expr[] {
  const having = states.filter((state) => processesIn(model, state).some(isTaken));
  return having.map((state) => tidy(sumOfProcesses(model, state, isTaken).sum));
}

/** The split in which only contacts are new infections, where that is another one. */
function contactsAlone(model: Model, states: readonly string[]): Split["alternative"] {
  const isProduced = (x: Process): boolean => isNewInfection(model, x, states) && isProduction(x, states);
  const isContact = (x: Process): boolean => isNewInfection(model, x, states) && !isProduction(x, states);
  const production = gainsWhere(model, states, isProduced);
  const hasContacts = states.some((state) => processesIn(model, state).some(isContact));
  return production.length > 0 && hasContacts ? { ...vectorsBy(model, states, isContact), production } : undefined;
}

function onProduction(states: readonly string[], alternative: Split["alternative"]): Message[] {
  if (!alternative) return [];
  const lines = joinMessages(linesFor(states, alternative).map(typed), " and ");
  return [
    say`That makes ${sayList(alternative.production)} count as new infection. It is also usual to count such production as a transition, which gives another ${R0} with the same threshold: add ${lines}.`,
  ];
}

function onLumpedExits(model: Model, states: readonly string[]): Message[] {
  const moved = gainsWhere(model, states, (process) => states.includes(lumpedExits(model).get(process)?.state ?? ""));
  if (moved.length === 0) return [];
  return [
    say`Exit rates that are one parameter are taken to include progression, which makes a transition of ${sayList(moved)}.`,
  ];
}

function onReservoirGrowth(model: Model, states: readonly string[]): Message[] {
  const growth = gainsWhere(model, states, (process) => process.gain && lessensDecay(model, process, states));
  if (growth.length === 0) return [];
  return [say`The growth ${sayList(growth)} of what is shed is taken to lessen its decay, and so is a transition.`];
}

/** The split of many groups, from that of one. */
function carriedOver(model: Model, states: readonly string[], ofOneGroup: Split): Split | undefined {
  const rows = splitForAllGroups(model, ofOneGroup.infected, ofOneGroup.newInfections);
  if (rows?.size !== states.length) return undefined;
  const newTerms = states.map((state) => rows.get(state)!.newTerms);
  const transitionTerms = states.map((state) => rows.get(state)!.transitionTerms);
  const [newInfections, transitions] = [newTerms, transitionTerms].map((all) => all.map(sumOf));
  const vectors = { newInfections, transitions, newTerms, transitionTerms };
  const override = linesFor(states, vectors).slice(0, MOST_LINES).join("\n");
  return { infected: states, ...vectors, inference: { ...ofOneGroup.inference, override } };
}

/** The vectors of new infections and of transitions (van den Driessche and Watmough 2002). */
export const split: Step<Split> = stepWithDelays("the split into new infections and transitions", (model): Split => {
  const { states } = need(infected(model));
  if (model.newInfections?.size) return givenSplit(model, states, model.newInfections);
  const one = oneForMany(model);
  const ofOneGroup = one && split(one).value;
  const carried = ofOneGroup && carriedOver(model, states, ofOneGroup);
  if (carried) return carried;
  const isNew = (process: Process): boolean =>
    isNewInfection(model, process, states) || endsFixedStay(model, process, states);
  if (!states.some((state) => processesIn(model, state).some(isNew))) {
    throw new Undecided(
      say`no term looks like a new infection; add a line ${typed(`new infections: ${states[0]} = …`)}`,
    );
  }
  const vectors = vectorsBy(model, states, isNew);
  const alternative = contactsAlone(model, states);
  const rule = say`A gain that a loss of another infected compartment matches is taken as a transition, and any other gain as a new infection.`;
  const remarks = [
    ...onProduction(states, alternative),
    ...onLumpedExits(model, states),
    ...onReservoirGrowth(model, states),
  ];
  const override = linesFor(states, vectors).slice(0, MOST_LINES).join("\n");
  const inference = { given: false, text: joinMessages([rule, ...remarks], " "), remarks, override };
  return { infected: states, ...vectors, alternative, inference };
});

allowManyGroups(split);
