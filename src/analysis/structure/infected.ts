import { say, sayList, sayNames, typed, joinMessages, R0, type Message } from "../../model/message.ts";
import { isZero, sym } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { allowManyGroups, need, stepWithDelays, Undecided, type Step } from "../workspace/step.ts";
import { chooseCycles } from "./contagions.ts";
import { cyclesOf, sourceOfGain, type Cycle } from "./cycles.ts";
import { inAuthorsTerms } from "./monomials.ts";
import { processesIn, processesOf } from "./processes.ts";
import { refilled, statesNeededBy, stopsWithout } from "./siphons.ts";
import { consumedBy } from "./transfers.ts";
import { elementsOf, oneForMany } from "../groups/one-group.ts";
import { rates } from "../workspace/exact.ts";

/** A choice that episym made or was given, and the line of the model file that makes it. */
export interface Inference {
  readonly given: boolean;
  readonly text: Message;
  /** Those sentences of `text` that are particular to this model. */
  readonly remarks: readonly Message[];
  readonly override: string;
}

export const infectedLine = (states: readonly string[]): string => `infected: ${states.join(", ")}`;

/** "{E, I}". */
const saySet = (states: readonly string[]): Message => say`{${joinMessages(states.map(sym), ", ")}}`;

/** Why no set of compartments can be the infection: by name where a term brings it in from outside. */
function whyNone(model: Model): Message {
  const stay = model.delays && model.states.find((_, i) => !isZero(model.equations[i]) && rates(model)[i].isZero());
  if (stay) {
    return say`${sym(stay)} loses just what it gained a fixed time ago, and the method does not treat such a stay where there is no other exit`;
  }
  for (const contact of processesOf(model).filter(({ gain }) => gain)) {
    const [source] = consumedBy(model, contact);
    const outside = processesIn(model, contact.state).find(
      ({ gain, shape, linearIn }) => source !== undefined && gain && (shape === "" || linearIn === source),
    );
    if (outside) {
      const term = inAuthorsTerms(model, outside.state, outside.monomials).sum;
      return say`${sym(contact.state)} gains ${term} even with no one infected, so in general there is no disease-free equilibrium; for ${R0} without that source, take the term out, or add the lines ${typed("infected: …")} and ${typed("disease-free: …")}`;
    }
  }
  return say`no set of compartments both stays empty once empty and can grow, so the model has no infection that could be absent; if it has one, add a line such as ${typed("infected: E, I")}`;
}

/**
 * The states of some cycles, and those that must be empty for them to stay empty, such as an initial latent pool.
 * Undefined where something that is always there refills them.
 */
function withFeeders(model: Model, cycles: readonly Cycle[], siphon: ReadonlySet<string>): string[] | undefined {
  const members = new Set(cycles.flatMap((cycle) => cycle.states));
  for (let open = refilled(model, members); open.length > 0; open = refilled(model, members)) {
    const feeding = open.flatMap((state) => processesIn(model, state)).filter((x) => !stopsWithout(model, x, members));
    const feeders = feeding.flatMap((process) => {
      const absent = statesNeededBy(model, process).filter((state) => siphon.has(state));
      const drivers = absent.filter((state) => !consumedBy(model, process).includes(state));
      // A pathogen that is taken up is consumed as its host is.
      const agents = absent.filter((state) => state !== sourceOfGain(model, process, siphon));
      return [drivers, agents].find(({ length }) => length > 0) ?? absent;
    });
    if (feeders.every((state) => members.has(state))) return undefined;
    for (const state of feeders) members.add(state);
  }
  return model.states.filter((state) => members.has(state));
}

/** What the equations show, whatever the model file says: the choice among the cycles, and the rivals' compartments. */
export const survey = stepWithDelays("the set of infected compartments", (model) => {
  const { cycles, siphon } = cyclesOf(model);
  if (cycles.length === 0) throw new Undecided(whyNone(model));
  const { chosen, rivals, why, byName } = chooseCycles(model, cycles);
  return {
    states: withFeeders(model, chosen, siphon),
    strains: chosen.map((cycle) => cycle.states),
    rivals: rivals.map((cycle) => withFeeders(model, [cycle], siphon) ?? cycle.states),
    why,
    byName,
  };
});

/** The infected compartments as the equations show them, whatever the model file says. */
export const infectionCycles = stepWithDelays("the set of infected compartments", (model) => {
  const { states, strains, rivals } = need(survey(model));
  if (strains.length === 0) {
    throw new Undecided(
      say`any of ${sayList(rivals.map(saySet))} could be the infection; say which, with a line such as ${typed(infectedLine(rivals[0]))}`,
    );
  }
  if (!states) {
    const open = refilled(model, new Set(strains.flat()));
    throw new Undecided(say`${sayNames(open)} would not stay empty; add a line ${typed("infected: …")}`);
  }
  return { states, strains };
});

function inferenceOf(model: Model, states: readonly string[]): Inference {
  const { why, byName, rivals } = need(survey(model));
  const others = sayList(rivals.map(saySet));
  const remarks = [
    ...(rivals.length > 0 ? [say`By the equations, ${others} could be a contagion too.`] : []),
    ...(byName ? [say`Of several such sets, their names decided.`] : []),
  ];
  const rule = say`The infected compartments are taken to be those that stay empty once empty and ${why}.`;
  const leftOut = say`Compartments that do not feed the infection back are left out, since they do not change ${R0}.`;
  return {
    given: false,
    text: joinMessages([rule, ...remarks, leftOut], " "),
    remarks,
    override: infectedLine(states),
  };
}

/** The infected compartments, in the row order of F and V. */
export const infected: Step<{ states: string[]; inference: Inference }> = stepWithDelays(
  "the set of infected compartments",
  (model): { states: string[]; inference: Inference } => {
    if (model.infected) {
      const text = say`The model file names the infected compartments.`;
      const inference = { given: true, text, remarks: [], override: infectedLine(model.infected) };
      return { states: [...model.infected], inference };
    }
    const one = model.newInfections?.size ? undefined : oneForMany(model);
    const ofOneGroup = one && infected(one).value;
    if (ofOneGroup) return { ...ofOneGroup, states: ofOneGroup.states.flatMap((family) => elementsOf(model, family)) };
    const found = need(infectionCycles(model)).states;
    const states = model.states.filter((state) => found.includes(state) || model.newInfections?.has(state));
    return { states, inference: inferenceOf(model, states) };
  },
);

allowManyGroups(survey, infectionCycles, infected);
