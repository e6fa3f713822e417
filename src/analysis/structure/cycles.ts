// The sets of compartments that stay empty once empty and drive their own growth.
import { stronglyConnected } from "../../floating/graph.ts";
import type { Model } from "../../model/model.ts";
import { hasRemainder, isNonlinear, processesIn, processesOf, type Process } from "./processes.ts";
import { largestSiphon, statesNeededBy } from "./siphons.ts";
import { consumedBy, isReleased, sourcesOf } from "./transfers.ts";

/** A gain, with the compartment that it converts, if any, and the compartments that drive it. */
export interface DrivenGain {
  readonly process: Process;
  readonly source: string | undefined;
  /** The states without which it stops. */
  readonly needs: readonly string[];
  /** Those of them that can be absent, the source aside. */
  readonly drivers: readonly string[];
  /** Whether it adds to what drives it, rather than passing it on. */
  readonly multiplies: boolean;
}

/** Compartments that drive each other's growth: a strain, a predator, an immune response or a host population. */
export interface Cycle {
  readonly states: string[];
  /** The gains by which it multiplies. */
  readonly gains: readonly DrivenGain[];
}

/** The compartment that a gain converts. Free virions and larvae are used up too, but they are what drives it. */
export function sourceOfGain(model: Model, gain: Process, siphon: ReadonlySet<string>): string | undefined {
  const consumed = consumedBy(model, gain);
  const host = consumed.find((state) => !siphon.has(state)) ?? consumed.find((state) => !isReleased(model, state));
  if (host !== undefined) return host;
  // In a closed population the susceptibles too gain only from others, but those lose what they gain.
  const isRefilled = (state: string): boolean =>
    processesIn(model, state).some((x) => x.gain && sourcesOf(model, x).length > 0);
  return consumed.find(isRefilled) ?? (consumed.length > 1 ? consumed[0] : undefined);
}

/** The gains of the compartments of a siphon. */
function growthWithin(model: Model, siphon: ReadonlySet<string>): DrivenGain[] {
  return processesOf(model)
    .filter((process) => process.gain && siphon.has(process.state))
    .map((process) => {
      const [source, needs] = [sourceOfGain(model, process, siphon), statesNeededBy(model, process)];
      const drivers = needs.filter((state) => state !== source && siphon.has(state));
      const multiplies = isNonlinear(process) || sourcesOf(model, process).length === 0;
      return { process, source, needs, drivers, multiplies };
    });
}

function cyclesAmong(gains: readonly DrivenGain[], states: readonly string[]): Cycle[] {
  const index = new Map(states.map((state, i) => [state, i]));
  const driven = states.map((): number[] => []);
  for (const { process, drivers } of gains) {
    for (const driver of drivers) driven[index.get(driver)!].push(index.get(process.state)!);
  }
  return stronglyConnected(states.length, (i) => driven[i])
    .map((component) => {
      const members = new Set(component.map((i) => states[i]));
      const isInner = ({ process, drivers }: DrivenGain): boolean =>
        members.has(process.state) && drivers.some((state) => members.has(state));
      return {
        states: states.filter((state) => members.has(state)),
        gains: gains.filter((gain) => gain.multiplies && isInner(gain)),
      };
    })
    .filter((cycle) => cycle.gains.length > 0);
}

const cyclesWithin = (model: Model, siphon: ReadonlySet<string>): Cycle[] =>
  cyclesAmong(growthWithin(model, siphon), [...siphon]);

/**
 * The stages of a population that breeds without the infection, where one cycle holds both: infected nymphs become the
 * adults whose larvae are infected in turn. They can grow while the whole cycle is rare, and what is left needs them.
 */
function breedingStages(model: Model, { states }: Cycle): string[] {
  const whileRare = growthWithin(model, new Set(states)).filter(
    ({ needs }) => needs.filter((state) => states.includes(state)).length === 1,
  );
  const starters = cyclesAmong(whileRare, states);
  const startsAlone = (cycle: Cycle): boolean =>
    starters.some((starter) => starter.states.some((state) => cycle.states.includes(state)));
  for (const starter of starters) {
    const others = states.filter((state) => !starter.states.includes(state));
    const left = largestSiphon(model, others);
    const stages = states.filter((state) => !left.has(state));
    const breeds = starter.gains.some(({ process, source }) => source === undefined && !hasRemainder(process));
    const livesOnThem = (cycle: Cycle): boolean =>
      (breeds || !startsAlone(cycle)) && cycle.gains.some(({ needs }) => needs.some((x) => stages.includes(x)));
    if (cyclesWithin(model, left).some(livesOnThem)) return stages;
  }
  return [];
}

/**
 * Whether a cycle grows only through a compartment that also flows into it. Among proportions, the recovered r do so
 * by αir, as the infected i die.
 */
function isDownstream(model: Model, { states, gains }: Cycle): boolean {
  const upstream = states
    .flatMap((state) => processesIn(model, state))
    .flatMap(({ gain, linearIn }) => (gain && linearIn !== undefined && !states.includes(linearIn) ? [linearIn] : []));
  return gains.every(({ drivers }) => drivers.some((state) => upstream.includes(state)));
}

/** The cycles of a model in the order of the equations, and the siphon that holds them. */
export function cyclesOf(model: Model): { cycles: Cycle[]; siphon: Set<string> } {
  const siphon = largestSiphon(model, model.states);
  for (const state of cyclesWithin(model, siphon).flatMap((cycle) => breedingStages(model, cycle))) {
    siphon.delete(state);
  }
  const place = ({ states }: Cycle): number => model.states.indexOf(states[0]);
  const all = cyclesWithin(model, siphon).sort((a, b) => place(a) - place(b));
  const own = all.filter((cycle) => !isDownstream(model, cycle));
  return { cycles: own.length > 0 ? own : all, siphon };
}
