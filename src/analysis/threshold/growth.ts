/**
 * Populations with births in proportion to their size. Without infection their equations are homogeneous of degree
 * one, so they have no equilibrium but a ray x(t) = x̄·exp(rt) on which the shares are constant.
 */
import { applyFunction } from "../../algebra/atoms.ts";
import { Frac } from "../../algebra/frac.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { R0, say, sayNames, typed } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { compact, compactTerms, expand } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { counters } from "../structure/flows.ts";
import { infected } from "../structure/infected.ts";
import { partial } from "../structure/jacobian.ts";
import { isNonnegative } from "../structure/open-factors.ts";
import { vanishes } from "../structure/solve.ts";
import { numeric } from "../workspace/evaluation.ts";
import { stateIndex, statesIn } from "../workspace/states.ts";
import { byValues, need, Undecided, unlessSingular } from "../workspace/step.ts";
import { hostStates, totalStates } from "./hosts.ts";
import { termsIn, type Term } from "../structure/terms.ts";

export interface GrowingPopulation {
  /** Its uninfected compartments. */
  readonly states: readonly string[];
  /** The growth rate r without infection, which may be negative. */
  readonly rate: Frac;
  readonly shownRate: Expr;
}

export interface Growth {
  readonly populations: readonly GrowingPopulation[];
  /** Whether F and V are the same all along the ray. Where they are not, every rate is zero at the given values. */
  readonly isScaleFree: boolean;
}

const TWO = Frac.of(2);

const doubled = (states: readonly string[]): Map<string, Frac> =>
  new Map(states.map((state) => [state, Frac.variable(state).times(TWO)]));

/** The sets of states whose rates depend on each other: both ways, or with `eitherWay` in any way. */
function linked(rates: ReadonlyMap<string, Frac>, states: readonly string[], eitherWay: boolean): string[][] {
  const place = new Map(states.map((state, i) => [state, i]));
  const uses = states.map((state) =>
    rates
      .get(state)!
      .symbols()
      .flatMap((name) => place.get(name) ?? []),
  );
  const links = uses.map((used) => [...used]);
  if (eitherWay) for (const [i, used] of uses.entries()) for (const j of used) links[j].push(i);
  return stronglyConnected(states.length, (i) => links[i]).map((set) =>
    set.sort((a, b) => a - b).map((i) => states[i]),
  );
}

/** Whether a term is a gain in proportion to a total that counts its own compartment, as bN is. */
function isBirth(model: Model, { gain, offset, state, value, origin }: Term): boolean {
  const slope = value.derivative(state);
  const isLinear = !slope.isZero() && !slope.symbols().some((name) => stateIndex(model).has(name));
  return gain && !offset && origin.gain && isLinear;
}

/** The rate at which a block grows with the rest of its population empty. Undefined without births, or without a formula. */
function rateOfBlock(
  model: Model,
  rates: ReadonlyMap<string, Frac>,
  block: readonly string[],
  population: readonly string[],
): Frac | undefined {
  const rest = new Map(population.filter((state) => !block.includes(state)).map((state) => [state, Frac.ZERO]));
  const own = block.map((state) => expand(model, rates.get(state)!).substitute(rest));
  const isConstant = (f: Frac): boolean => !block.some((state) => f.dependsOn(state));
  const net = Frac.sum(own);
  const onlyLoses = block.every((state) => isNonnegative(model, net.derivative(state).negated()));
  // With numbers for its rates, as in 0.01N − 0.02S, a population that has births may be proved to shrink.
  const hasBirths = block.some((state) => termsIn(model, state).some((term) => isBirth(model, term)));
  if (net.isZero() || (onlyLoses && !hasBirths)) return undefined;
  const perHead = net.over(Frac.sum(block.map((state) => Frac.variable(state))));
  if (isConstant(perHead)) return perHead;
  if (block.length !== 2) return undefined;
  // Two stages, such as juveniles and adults: the larger eigenvalue.
  const [a, b, c, d] = own.flatMap((f) => block.map((state) => f.derivative(state)));
  if (![a, b, c, d].every(isConstant) || vanishes(model, a.times(d).minus(b.times(c)))) return undefined;
  const discriminant = Frac.sum([a.minus(d).pow(2), Frac.product([Frac.of(4), b, c])]);
  return Frac.sum([a, d, applyFunction("sqrt", [discriminant])]).over(TWO);
}

function isHomogeneous(model: Model, rates: ReadonlyMap<string, Frac>, states: readonly string[]): boolean {
  const twice = doubled(states);
  const doubles = (f: Frac): boolean => vanishes(model, f.substitute(twice).minus(f.times(TWO)));
  return unlessSingular(3e6, () => states.every((state) => doubles(rates.get(state)!))) ?? false;
}

function asGrowing(model: Model, rates: ReadonlyMap<string, Frac>, states: string[]): GrowingPopulation | undefined {
  const [rate, ...others] = linked(rates, states, false).flatMap(
    (block) => rateOfBlock(model, rates, block, states) ?? [],
  );
  if (!rate || others.some((other) => !other.equals(rate))) return undefined;
  return { states, rate, shownRate: readable(model, rate) };
}

/** Whether the slopes of the infected equations stay as they are when these states are all doubled. */
function ignoresSize(model: Model, growing: readonly string[], empty: ReadonlyMap<string, Frac>): boolean {
  const { states } = need(infected(model));
  const twice = doubled(growing);
  return states.every((row) => {
    const equation = model.equations[stateIndex(model).get(row)!];
    const columns = statesIn(model, equation).filter((state) => states.includes(state));
    return columns.every((column) => {
      const slope = compact(model, partial(model, equation, column), (name) => empty.get(name), true);
      return vanishes(model, slope.substitute(twice).minus(slope));
    });
  });
}

/** Whether births make up for deaths at the given values, to within rounding. */
export function isAtBalance(model: Model, { rate, shownRate }: GrowingPopulation): boolean {
  const scale = Math.max(...rate.symbols().map((name) => Math.abs(numeric(model, sym(name)))));
  return Math.abs(numeric(model, shownRate)) <= 1e-13 * scale;
}

/** The populations of hosts that grow or shrink without infection. Throws `Undecided` where that leaves no one R0. */
export function growthOf(model: Model): Growth | undefined {
  const empty = new Map([...need(infected(model)).states, ...counters(model)].map((state) => [state, Frac.ZERO]));
  const uninfected = model.states.filter((state) => !empty.has(state));
  const sumOf = (members: readonly string[]): Frac =>
    Frac.sum(members.map((state) => empty.get(state) ?? Frac.variable(state)));
  const totals = new Map(Array.from(totalStates(model), ([total, members]) => [total, sumOf(members)]));
  const rates = new Map(
    uninfected.map((state) => [state, Frac.sum(compactTerms(model, state, empty)).substitute(totals)]),
  );
  const homogeneous = linked(rates, uninfected, true).filter((states) => isHomogeneous(model, rates, states));
  const hasHosts = (states: readonly string[]): boolean => states.some((state) => hostStates(model).has(state));
  const populations = homogeneous
    .filter(hasHosts)
    .flatMap((states) => unlessSingular(3e6, () => asGrowing(model, rates, states)) ?? []);
  if (populations.length === 0) return undefined;

  const growing = populations.flatMap(({ states }) => states);
  // What has neither hosts nor an inflow, as R beside an equation for N, is empty on the ray.
  const idle = homogeneous.filter((states) => !hasHosts(states)).flat();
  const absent = new Map([...empty, ...idle.map((state) => [state, Frac.ZERO] as const)]);
  const keepPace = populations.every(({ rate }) => rate.equals(populations[0].rate));
  const isScaleFree = keepPace && unlessSingular(5e6, () => ignoresSize(model, growing, absent)) === true;
  const drifts = (population: GrowingPopulation): boolean =>
    !byValues(model, (valued) => isAtBalance(valued, population));
  const drifting = isScaleFree ? undefined : populations.find(drifts);
  if (!drifting) return { populations, isScaleFree };
  const host = drifting.states.find((state) => hostStates(model).has(state))!;
  throw new Undecided(
    say`without infection the population of ${sayNames(drifting.states)} grows at the rate ${drifting.shownRate}, and transmission depends on its size, so there is no one ${R0} unless that rate is 0; to take it at one size, add a line such as ${typed(`disease-free: ${host} = N_0`)}`,
  );
}
