// The system that the theorems are about, and the parameter values that they cover.

import { spend } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, subtractMatrices, type Matrix } from "../../algebra/matrices/matrix.ts";
import { POSITIVE, type Domain, type Interval } from "../../algebra/signs/domain.ts";
import { num, sym, ZERO, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { notation, R0, say, sayNames, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { firstFeature } from "../../model/features.ts";
import { isTimeVarying } from "../../model/values.ts";
import { provisos } from "../dynamics/linearised.ts";
import { expand } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { populations } from "../structure/flows.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { linearisation, nextGeneration } from "../threshold/next-generation.ts";
import { assumptionsOf, comparisonOf, domainOf } from "../workspace/assumptions.ts";
import { exact, newSizes, rates } from "../workspace/exact.ts";
import { need, stepWithDelays, Undecided } from "../workspace/step.ts";
import type { States } from "./certificate.ts";
import { givenThat, isNonnegativeOn, isPositiveOn, signOn } from "./verify/demand.ts";

/** What R0 is taken from, without abbreviations. */
export interface ThresholdData {
  readonly infected: States;
  /** The disease-free equilibrium. */
  readonly point: ReadonlyMap<string, Frac>;
  readonly F: Matrix;
  readonly V: Matrix;
  /** F − V. */
  readonly growth: Matrix;
  /** What must be positive for R0 to be defined. */
  readonly provisos: readonly Expr[];
  /** The setting's domain with those provisos. */
  readonly domain: Domain;
}

export interface TheoremSetting {
  /** All but the counters, on which no other state depends. */
  readonly states: States;
  readonly counters: States;
  readonly rates: ReadonlyMap<string, Frac>;
  /** The same as sums of signed terms, as they are written. */
  readonly terms: ReadonlyMap<string, readonly Frac[]>;
  /** The equations as they are written, and the formula of each definition. */
  readonly written: Pick<Model, "states" | "parameters" | "equations" | "definitions">;
  /** The sets of states that flows connect. */
  readonly populations: readonly States[];
  /** The admissible parameters, with the states nonnegative. */
  readonly domain: Domain;
  /** The ends of the parameters' ranges that the domain leaves out, such as a rate of 0. */
  readonly openEnds: readonly Condition[];
  /** The model's assumptions, for a counterexample to meet. */
  readonly assumptions: readonly Condition[];
  readonly valueOf: (x: Expr) => Frac;
  /** The threshold, or why there is none. */
  readonly threshold: ThresholdData | Message;
}

/** Theorems are sought for up to this many states. */
const MOST_STATES = 30;

export const isThreshold = (threshold: ThresholdData | Message): threshold is ThresholdData => !("kind" in threshold);

/** The interval without a closed end at 0 or 1, where a rate or a share switches a flow off. */
function opened(name: string, interval: Interval, ends: Condition[]): Interval {
  let { low, high } = interval;
  if (low && high && low.value.equals(high.value)) return interval;
  if (low && !low.strict && low.value.isZero()) {
    low = { ...low, strict: true };
    ends.push(comparisonOf(sym(name), ">", ZERO));
  }
  if (high && !high.strict && high.value.isOne()) {
    high = { ...high, strict: true };
    ends.push(comparisonOf(sym(name), "<", num(1)));
  }
  return { ...interval, low, high };
}

function thresholdOf(
  model: Model,
  states: States,
  exactRates: TheoremSetting["rates"],
  domain: Domain,
): ThresholdData | Message {
  const obstacle = nextGeneration(model).failure ?? linearisation(model).failure;
  if (obstacle) return say`there is no ${R0}: ${obstacle.message}`;
  const { infected } = need(nextGeneration(model));
  const { compact, growth } = need(diseaseFree(model));
  if (growth)
    return say`the size of the population changes without infection, so the disease-free state is no equilibrium`;
  const point = new Map(states.map((state) => [state, expand(model, compact.get(state)!)]));
  const isAtRest = (state: string): boolean => signOn(exactRates.get(state)!.substitute(point), domain) === "zero";
  const isEmpty = (state: string): boolean => point.get(state)?.isZero() === true;
  if (!infected.every(isEmpty) || !states.every(isAtRest))
    return say`the state at which ${R0} is taken is not a disease-free equilibrium`;

  // A population that is there only for some parameters, as mosquitoes are, is taken to be there.
  const needed = [...provisos(model)];
  const narrowed = (): Domain =>
    givenThat(
      domain,
      needed.map((x) => exact(model, x)),
      true,
    );
  for (const level of point.values()) {
    if (!level.isZero() && !isPositiveOn(level, narrowed())) needed.push(readable(model, openPartOf(level, domain)));
  }
  const [pair, within] = [need(linearisation(model)), narrowed()];
  const [F, V] = [pair.F, pair.V].map((m) => mapMatrix(m, (entry) => expand(model, entry)));
  const isRegular = F.flat().every((f) => isNonnegativeOn(f, within)) && isMMatrix(V, within).verdict === "holds";
  if (!isRegular) return say`it is not proved that ${notation("F")} is nonnegative and ${notation("V")} an M-matrix`;
  return { infected, point, F, V, growth: subtractMatrices(F, V), provisos: needed, domain: within };
}

/** A formula of the same sign, without the factors whose sign is proved. */
function openPartOf(f: Frac, domain: Domain): Frac {
  const factors = f.factors.map(([p, exponent]) => {
    const sign = signOn(Frac.fromPoly(p), domain);
    if (sign === "positive" || sign === "negative") return Frac.of(sign === "positive" ? 1 : -1).pow(exponent);
    return Frac.fromPoly(p).pow(Math.abs(exponent));
  });
  return Frac.product([Frac.of(f.coefficient.sign()), ...factors]);
}

/** The states left once the counters are dropped, and then the counters that only fed those. */
function withoutCounters(all: States, exactRates: TheoremSetting["rates"]): States {
  const used = new Set(all.flatMap((state) => exactRates.get(state)!.symbols()));
  const kept = all.filter((state) => used.has(state));
  return kept.length === all.length ? all : withoutCounters(kept, exactRates);
}

/**
 * The signed terms of an equation, with sums of states multiplied out. A sum with a function of states stays whole,
 * as 1 − exp(−aI) does. `rewrite` may give another form of each sum and each denominator.
 */
export function writtenTerms(
  { written, valueOf }: Pick<TheoremSetting, "written" | "valueOf">,
  state: string,
  rewrite = (f: Frac): Frac => f,
): Frac[] {
  const hasFunction = (f: Frac): boolean =>
    f.variables().some((name) => !written.states.includes(name) && involves(Frac.variable(name), written.states));
  const termsOf = (x: Expr, isTop: boolean): Frac[] => {
    spend(200);
    if (x.kind === "negation") return termsOf(x.operand, isTop).map((term) => term.negated());
    if (x.kind === "symbol" && written.definitions.has(x.name)) return termsOf(written.definitions.get(x.name)!, isTop);
    if (x.kind === "quotient") return termsOf(x.numerator, false).map((f) => f.over(rewrite(valueOf(x.denominator))));
    if (x.kind === "product") {
      const lists = x.factors.map((factor) => termsOf(factor, false));
      return lists.reduce((left, right) => left.flatMap((a) => right.map((b) => a.times(b))));
    }
    if (x.kind !== "sum") return [rewrite(valueOf(x))];
    const parts = x.terms.flatMap((term) => termsOf(term, isTop));
    if (isTop) return parts;
    const isCurve =
      parts.some(hasFunction) && parts.some((f) => f.coefficient.sign() < 0 || !involves(f, written.states));
    const whole = rewrite(valueOf(x));
    return !involves(whole, written.states) || (isCurve && parts.length === 2) ? [whole] : parts;
  };
  return termsOf(written.equations[written.states.indexOf(state)], true).filter((term) => !term.isZero());
}

export const theoremSetting = stepWithDelays(
  "the system of the theorems",
  (model): TheoremSetting => {
    const feature = firstFeature(model, ["a delay", "a rate from a table", "a change"]);
    if (feature) throw new Undecided(`the theorems do not treat ${feature}`);
    if (isTimeVarying(model)) throw new Undecided("the rates vary with time");
    if (model.states.length > MOST_STATES)
      throw new Undecided(`theorems are sought for up to ${MOST_STATES} states`, "budget");
    const exactRates = new Map(model.states.map((state, i) => [state, rates(model)[i]]));
    const states = withoutCounters(model.states, exactRates);
    if (states.length === 0) throw new Undecided("no rate depends on a state");
    const known = new Set([...model.states, ...model.parameters, ...newSizes(model).values()]);
    const strangers = new Set(states.flatMap((x) => exactRates.get(x)!.symbols()).filter((name) => !known.has(name)));
    if (strangers.size > 0)
      throw new Undecided(say`the rates depend on ${sayNames([...strangers])}, and not on the present state alone`);

    const [base, openEnds] = [domainOf(model), [] as Condition[]];
    const intervals = new Map(model.parameters.map((name) => [name, opened(name, base.intervalOf(name), openEnds)]));
    for (const size of diseaseFree(model).value?.introduced ?? []) intervals.set(size, POSITIVE);
    const domain: Domain = { ...base, intervalOf: (name) => intervals.get(name) ?? base.intervalOf(name) };
    const { conditions, setAside } = assumptionsOf(model);
    const valueOf = (x: Expr): Frac => exact(model, x);
    return {
      states,
      counters: model.states.filter((state) => !states.includes(state)),
      rates: exactRates,
      terms: new Map(states.map((state) => [state, writtenTerms({ written: model, valueOf }, state)])),
      written: model,
      populations: populations(model)
        .map((members) => members.filter((state) => states.includes(state)))
        .filter((members) => members.length > 0),
      domain,
      openEnds,
      assumptions: [...conditions, ...setAside.filter(({ origin }) => origin === "stated")].map((x) => x.condition),
      valueOf,
      threshold: thresholdOf(model, states, exactRates, domain),
    };
  },
  20_000_000,
);

export const sumOfNames = (names: States): Frac => Frac.sum(names.map((name) => Frac.variable(name)));

export const involves = (f: Frac, states: States): boolean => f.symbols().some((name) => states.includes(name));

export const atZero = (states: Iterable<string>): Map<string, Frac> =>
  new Map(Array.from(states, (state) => [state, Frac.ZERO]));

/** The rate of change of a formula along the solutions of some equations. */
export function rateAlong(f: Frac, field: ReadonlyMap<string, Frac>): Frac {
  return Frac.sum(f.symbols().flatMap((name) => (field.has(name) ? f.derivative(name).times(field.get(name)!) : [])));
}

export const jacobianOfField = (field: ReadonlyMap<string, Frac>, states: States = [...field.keys()]): Frac[][] =>
  states.map((row) => states.map((column) => field.get(row)!.derivative(column)));
