// Which cycles are infections. Hosts, predators, immune responses, opinions and wild types are cycles too.
import { Frac } from "../../algebra/frac.ts";
import { say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import type { Cycle, DrivenGain } from "./cycles.ts";
import { counters } from "./flows.ts";
import { hasRemainder, isOwnRate, processesIn, processesLike, weightOf, type Process } from "./processes.ts";

export interface Choice {
  /** The cycles that are taken as the infection. There are none where the choice is open. */
  readonly chosen: readonly Cycle[];
  /** The other cycles that could be the infection, as far as the equations tell. */
  readonly rivals: readonly Cycle[];
  /** Completes "those that stay empty once empty and …". */
  readonly why: Message;
  readonly byName: boolean;
}

const INFECTED_NAME = /^(I|i|E|Y|y)([a-z]?$|[_\dA-Z])|infect|expos|virus/i;
const INFECTIOUS_NAME = /^I([_\d]|$)/;
const PREDATOR_NAME = /^[PZ]([_\d]|$)|^pred/;

const isNamed = (pattern: RegExp, { states }: Cycle): boolean => states.some((state) => pattern.test(state));
const without = (cycles: readonly Cycle[], some: readonly Cycle[]): Cycle[] => cycles.filter((x) => !some.includes(x));

/** Whether all that the source loses in this way arrives somewhere, as in infection and unlike in most predation. */
function isConserved(model: Model, { process, source }: DrivenGain): boolean {
  const like = processesLike(model, process);
  const losses = like.filter((other) => !other.gain && other.state === source);
  const gains = like.filter((other) => other.gain && other.state !== source);
  const living = gains.filter(({ state }) => !counters(model).has(state));
  const total = (some: readonly Process[]): Frac => Frac.sum(some.map(weightOf));
  // Crowding may take members in the same shape as infection does, so one loss alone may be the match.
  const lost = [total(losses), ...losses.map(weightOf)];
  return [gains, living, [process]].some((some) => lost.some((weight) => weight.equals(total(some))));
}

/** The compartments outside a cycle whose members it converts one for one. */
function convertedBy(model: Model, { gains, states }: Cycle): string[] {
  return gains.flatMap((gain) =>
    gain.source !== undefined && !states.includes(gain.source) && isConserved(model, gain) ? [gain.source] : [],
  );
}

const feedsOn = (cycle: Cycle, other: Cycle): boolean =>
  cycle !== other && cycle.gains.some(({ source }) => source !== undefined && other.states.includes(source));

const isSelfSufficient = ({ gains, states }: Cycle): boolean =>
  gains.some(({ needs }) => needs.every((state) => states.includes(state)));

/**
 * Whether a cycle is another species than the breeding hosts that it converts. Infected hosts give birth or crowd
 * the others, and so stand in the hosts' growth. A predator does not, and may eat the infected as well.
 */
function isPredator(model: Model, cycle: Cycle, converting: readonly Cycle[], all: readonly Cycle[]): boolean {
  const prey = without(all, converting).filter((host) => isSelfSufficient(host) && feedsOn(cycle, host));
  const growth = prey.flatMap(({ states }) => states.flatMap((state) => processesIn(model, state)));
  const units = growth.filter(({ gain }) => gain).flatMap(({ monomials }) => monomials.map(({ unit }) => unit));
  const isCounted = ({ states }: Cycle): boolean => units.some((unit) => states.some((x) => unit.dependsOn(x)));
  const others = without(converting, [cycle]).filter((other) => prey.some((host) => feedsOn(other, host)));
  const isEaten = (other: Cycle): boolean => feedsOn(cycle, other) && !feedsOn(other, cycle);
  return !isCounted(cycle) && others.some((other) => isCounted(other) || isEaten(other));
}

/** Whether a cycle's members recover or die of it: they leave otherwise than its hosts do, and not back to those. */
function hasCourse(model: Model, cycle: Cycle): boolean {
  const hosts = convertedBy(model, cycle).flatMap((state) => processesIn(model, state));
  const isOrdinary = (exit: Process): boolean =>
    hosts.some((x) => x.rate.equals(exit.rate) && (x.gain ? x.shape === exit.shape : isOwnRate(x)));
  const exits = cycle.states.flatMap((state) => processesIn(model, state)).filter((x) => !x.gain && isOwnRate(x));
  return !exits.every(isOrdinary);
}

/** Whether a cycle is a class of susceptibles that spreads by contact, such as those who refuse a vaccine. */
function isOpinion(model: Model, cycle: Cycle, converting: readonly Cycle[]): boolean {
  const infects = (other: Cycle): boolean => feedsOn(other, cycle) && !feedsOn(cycle, other) && hasCourse(model, other);
  return converting.some(infects) && !hasCourse(model, cycle);
}

function amongConverting(model: Model, converting: readonly Cycle[], all: readonly Cycle[]): Choice {
  const why = say`grow by converting members of other compartments`;
  const likely = converting.filter((x) => !isPredator(model, x, converting, all) && !isOpinion(model, x, converting));
  const kept = likely.length > 0 ? likely : converting;
  const diseases = kept.filter((cycle) => cycle.states.length > 1 || !isNamed(PREDATOR_NAME, cycle));
  const others = without(all, converting).filter((cycle) => isNamed(INFECTIOUS_NAME, cycle));
  const byName = others.length > 0 || (diseases.length > 0 && diseases.length < kept.length);
  const chosen = byName ? [...diseases, ...others] : kept;
  return { chosen, rivals: without(converting, chosen), why, byName };
}

/** What lessens a cycle's gains, for each head: I/N and R/N in βI(N − I − R)/N. */
function lesseningsOf({ gains }: Cycle): Frac[] {
  const lessened = gains.map(({ process }) => process).filter(hasRemainder);
  return lessened.flatMap(({ monomials, unit }) => monomials.map((x) => x.unit.over(unit)));
}

/** The states above the bar of those, and the totals, which stand only below it. */
const remainderOf = (cycle: Cycle): string[] =>
  lesseningsOf(cycle).flatMap((f) => Frac.fromPoly(f.numerator()).symbols());
const totalsBehind = (cycle: Cycle): string[] =>
  lesseningsOf(cycle).flatMap((f) => f.symbols().filter((state) => !remainderOf(cycle).includes(state)));

function amongOthers(model: Model, cycles: readonly Cycle[]): Choice {
  const needs = (cycle: Cycle, other: Cycle): boolean =>
    cycle !== other &&
    [...cycle.gains.flatMap((gain) => gain.needs), ...totalsBehind(cycle)].some((x) => other.states.includes(x));
  // A wild type is born to the carriers too, where they pass the infection on imperfectly.
  const isBornTo = (cycle: Cycle, other: Cycle): boolean =>
    cycle !== other &&
    cycle.states.some((state) => processesIn(model, state).some((x) => x.gain && other.states.includes(x.linearIn!)));
  // Or the carriers lessen its births and it does not lessen theirs, as by cytoplasmic incompatibility.
  const lessens = (a: Cycle, b: Cycle): boolean => a.states.some((state) => remainderOf(b).includes(state));
  const isWildType = (cycle: Cycle, other: Cycle): boolean =>
    isBornTo(cycle, other) ||
    ([cycle, other].every(isSelfSufficient) && lessens(other, cycle) && !lessens(cycle, other));
  const isHost = (cycle: Cycle): boolean =>
    isSelfSufficient(cycle) &&
    cycles.some((other) => isWildType(cycle, other) || (needs(other, cycle) && !isWildType(other, cycle)));
  const guests = cycles.every(isHost) ? cycles : cycles.filter((cycle) => !isHost(cycle));
  // Predators and immune responses feed on another cycle that itself needs hosts.
  const first = guests.filter((cycle) => !guests.some((other) => needs(cycle, other)));
  const why = say`drive their own growth`;
  if (first.length === 1) return { chosen: first, rivals: [], why, byName: false };

  const alike = first.length > 0 ? first : cycles;
  const sharesTotal = (cycle: Cycle): boolean =>
    cycles.every(({ states }) => states.some((state) => remainderOf(cycle).includes(state)));
  if (cycles.every(sharesTotal)) {
    return { chosen: cycles, rivals: [], why: say`grow on what is left of one total`, byName: false };
  }
  const named = alike.filter((cycle) => isNamed(INFECTED_NAME, cycle));
  return { chosen: named, rivals: without(alike, named), why, byName: true };
}

/** Tells the infections from the other cycles. Names decide only between cycles that the equations leave alike. */
export function chooseCycles(model: Model, cycles: readonly Cycle[]): Choice {
  const converting = cycles.filter((cycle) => convertedBy(model, cycle).length > 0);
  return converting.length > 0 ? amongConverting(model, converting, cycles) : amongOthers(model, cycles);
}
