/** The equations of an equilibrium, arranged so that they are linear in the states once the forces of infection are fixed. */
import { add, isZero, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { Poly } from "../../algebra/polynomials/poly.ts";
import type { Model } from "../../model/model.ts";
import { say, sayNames } from "../../model/message.ts";
import { withMarks } from "../../model/symbol.ts";
import { exitsOf, isExit } from "../readable/brackets.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { conservedTotals, totalsOf, type Total } from "../dynamics/totals.ts";
import { counters } from "../structure/flows.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { freeStem, reserveName } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { infected, infectionCycles } from "../structure/infected.ts";
import { readable } from "../readable/readable.ts";
import { Undecided } from "../workspace/step.ts";
import { groupBy, shapeOf, signedTree, termsIn, termsLike, type Term } from "../structure/terms.ts";

/** The value of each parameter. */
export type Values = (name: string) => number;

/** A value for each state that can rest. */
export type Point = ReadonlyMap<string, number>;

/** Some compartments whose sum never changes. */
export interface Conservation extends Total {
  /** The sum at the disease-free state, or else at time 0. */
  readonly total: Expr;
}

/** The states that can come to rest. Counters never need to. */
export const restingStates = (model: Model): string[] => model.states.filter((state) => !counters(model).has(state));

/**
 * The populations whose gains and losses cancel exactly. With `valueOf` also those where they cancel at those values,
 * as long as something gives their size.
 */
export function conservationLaws(model: Model, valueOf?: Values): Conservation[] {
  const point = diseaseFree(model).value?.state;
  return conservedTotals(model, valueOf).flatMap((law) => {
    const sizes = [point ?? model.initial, model.initial].map((at) => add(...law.states.map((x) => at.get(x) ?? ZERO)));
    if (law.net.length > 0) {
      const total = sizes.find((size) => evaluatorWith(model, valueOf!)(size) > 0);
      return total ? [{ ...law, total }] : [];
    }
    if (isZero(sizes[0]) && !point) {
      throw new Undecided(
        say`the sum of ${sayNames(law.states)} is constant, and neither initial values nor a disease-free state give it`,
      );
    }
    return [{ ...law, total: sizes[0] }];
  });
}

/** The populations whose size is the same at every equilibrium: those that are conserved, and those with N' = Λ − μN. */
function settledTotals(model: Model, valueOf?: Values): Conservation[] {
  const balanced = totalsOf(model).flatMap((choices) => {
    const { states, net } = choices.at(-1)!;
    const inflow = net.find(({ terms }) => terms[0].shape === "");
    const deaths = net.filter(({ terms }) => states.includes(terms[0].linearIn!));
    const isBalanced =
      inflow &&
      deaths.length === states.length &&
      net.length === states.length + 1 &&
      deaths.every(({ weight }) => weight.equals(deaths[0].weight)) &&
      !(valueOf && [inflow, deaths[0]].some(({ weight }) => weight.toNumber(valueOf) === 0));
    return isBalanced ? [{ states, net, total: readable(model, inflow.weight.over(deaths[0].weight).negated()) }] : [];
  });
  return [...conservationLaws(model, valueOf), ...balanced].filter(({ states }) => states.length > 1);
}

/** `toFrac`, with each factor that is the size of such a population replaced by its value. */
function withTotalsSettled(model: Model, toFrac: (x: Expr) => Frac, valueOf?: Values): (x: Expr) => Frac {
  const totals = settledTotals(model, valueOf).map(({ states, total }) => ({
    sum: Poly.sum(states.map((state) => Poly.variable(state))),
    total: toFrac(total),
  }));
  return (x) => {
    const { coefficient, factors } = toFrac(x);
    const settled = factors.map(([p, n]) =>
      (totals.find(({ sum }) => sum.equals(p))?.total ?? Frac.fromPoly(p)).pow(n),
    );
    return Frac.product([Frac.of(coefficient), ...settled]);
  };
}

/** The states whose presence is infection. Where a given set is not empty without disease, the inferred one stands in. */
export function infectionMarkers(model: Model): readonly string[] {
  const given = infected(model).value?.states;
  const point = diseaseFree(model).value?.state;
  const empty = given?.filter((state) => !point || isZero(point.get(state)!));
  return (empty?.length === given?.length ? empty : (infectionCycles(model).value?.states ?? empty)) ?? [];
}

/** A rate for each head that depends on the states, and that the equations take as a further unknown. */
export interface Force {
  readonly variable: string;
  readonly value: Frac;
  /** Whether it acts on the uninfected, unlike a death rate that rises with crowding. */
  readonly infects: boolean;
  readonly parts: ReadonlyMap<string, Frac>;
}

export interface EquilibriumSystem {
  readonly equations: Frac[];
  /** The equations that define the forces. */
  readonly reserved: Frac[];
  readonly owners: string[];
  readonly unknowns: string[];
  readonly kept: Set<string>;
  readonly forces: readonly Force[];
}

/** The state that a nonlinear term takes its members from. */
function carrierOf(model: Model, term: Term, markers: readonly string[]): string | undefined {
  if (term.linearIn !== undefined || term.shape === "") return undefined;
  const losers = termsLike(model, term)
    .filter((loss) => !loss.gain && loss.carriers.some((x) => x.kind === "symbol" && x.name === loss.state))
    .map((loss) => loss.state);
  return losers.find((state) => !markers.includes(state)) ?? losers[0];
}

/** The share that a gain has of what its carrier loses, such as 1 − p of the new infections. A force is the whole. */
function shareOf(model: Model, gain: Term, carrier: string): Expr {
  const losses = termsLike(model, gain).filter((loss) => !loss.gain && loss.state === carrier);
  const share = losses.length === 1 ? gain.weight.over(losses[0].weight) : Frac.ONE;
  return share.denominator().constant() === undefined ? ONE : readable(model, share);
}

/** Takes from `parts` a constant multiple of the force, where all of the force's parts are there in one proportion. */
function peel(parts: Map<string, Frac>, force: Force): Frac {
  const ratios = Array.from(force.parts, ([shape, part]) => parts.get(shape)?.over(part));
  if (!ratios.every((ratio) => ratio?.equals(ratios[0]!))) return Frac.ZERO;
  for (const shape of force.parts.keys()) parts.delete(shape);
  return ratios[0]!.times(Frac.variable(force.variable));
}

/**
 * `toFrac` gives a tree's `Frac`, and `isNonnegative` says whether one is never negative, as a force must not be.
 * `valueOf` has the values that `toFrac` puts in, if it does.
 */
export function equilibriumSystem(
  model: Model,
  toFrac: (x: Expr) => Frac,
  isNonnegative: (f: Frac) => boolean,
  valueOf?: Values,
): EquilibriumSystem {
  const convert = withTotalsSettled(model, toFrac, valueOf);
  const markers = infectionMarkers(model);
  const states = restingStates(model);
  const summands = new Map(states.map((state): [string, Frac[]] => [state, [toFrac(exitsOf(model, state))]]));
  const forces: Force[] = [];
  const terms = states
    .flatMap((state) => termsIn(model, state))
    .filter((term) => !isExit(term))
    .map((term) => ({ term, carrier: carrierOf(model, term, markers) }));
  const groups = [...groupBy(terms, ({ term, carrier }) => `${term.state} ${term.gain} ${carrier}`).values()];
  // What the infected gain comes first: one loss of the susceptible may be the sum of several forces.
  const urgency = ([{ term }]: typeof terms): number => {
    if (!term.gain) return 1;
    return markers.includes(term.state) ? 0 : 2;
  };

  for (const group of groups.sort((a, b) => urgency(a) - urgency(b))) {
    const {
      term: { state, gain },
      carrier,
    } = group[0];
    if (carrier === undefined) {
      summands.get(state)!.push(...group.map(({ term }) => convert(signedTree(term))));
      continue;
    }
    const perHead = group.map(({ term }) => convert(term.tree).over(Frac.variable(carrier))).filter((f) => !f.isZero());
    const parts = new Map(
      Array.from(
        groupBy(perHead, (f) => shapeOf(model, f).shape),
        ([shape, like]) => [shape, Frac.sum(like)],
      ),
    );
    const known = forces.map((force) => peel(parts, force));
    let rest = Frac.sum([...parts.values()]);
    const drivers = rest.symbols().filter((name) => stateIndex(model).has(name));
    const infects = gain && markers.includes(state) && !markers.includes(carrier);
    if ((infects ? drivers.length > 0 : drivers.length > 1) && [...parts.values()].every(isNonnegative)) {
      const share = infects ? toFrac(shareOf(model, group[0].term, carrier)) : Frac.ONE;
      const scale = !share.isZero() && isNonnegative(share) ? share : Frac.ONE;
      for (const [shape, part] of parts) parts.set(shape, part.over(scale));
      forces.push({ variable: `(force ${forces.length})`, value: rest.over(scale), infects, parts });
      rest = Frac.variable(forces.at(-1)!.variable).times(scale);
    }
    const rate = Frac.sum([...known, rest]).times(Frac.variable(carrier));
    summands.get(state)!.push(gain ? rate : rate.negated());
  }

  const equations = new Map(states.map((state) => [state, Frac.sum(summands.get(state)!)]));
  for (const law of conservationLaws(model, valueOf)) {
    const replaced = law.states.find((state) => !markers.includes(state)) ?? law.states[0];
    equations.set(replaced, Frac.sum(law.states.map((state) => Frac.variable(state))).minus(convert(law.total)));
  }
  return {
    equations: [...equations.values()],
    reserved: forces.map(({ variable, value }) => Frac.variable(variable).minus(value)),
    owners: states,
    unknowns: [...states, ...forces.map((force) => force.variable)],
    kept: new Set(forces.filter((force) => force.infects).map((force) => force.variable)),
    forces,
  };
}

/** A symbol for a force at an equilibrium: λ*, or the starred name that the author gave it. */
export function forceSymbol(model: Model, value: Frac): Expr {
  const convert = withTotalsSettled(model, (x) => exact(model, x));
  const named = [...model.definitions.keys()].find((name) => convert(sym(name)).equals(value));
  return sym(reserveName(model, withMarks(named ?? freeStem(model, ["lambda", "phi", "x", "y"]), "star")));
}
