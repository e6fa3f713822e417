/**
 * The next-generation number at any state and time, Rt. The infected equations are written x' = (F(x) − V(x))·x, with
 * the rates for each head as they are at that state: βSI/N gives βS/N, and βSI/(1 + aI) gives βS/(1 + aI). Rt is the
 * spectral radius of F(x)V(x)⁻¹. It is R0 at the disease-free state, and 1 at an endemic equilibrium.
 */
import { add, div, isZero, mul, neg, ONE, pow, sub, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import { notation, R0, say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { partial } from "../structure/jacobian.ts";
import { split } from "../structure/new-infections.ts";
import { typicalValue } from "../structure/siphons.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { hasStates, stateIndex, statesIn } from "../workspace/states.ts";
import { allowManyGroups, need, once, step, unlessSingular } from "../workspace/step.ts";
import { hostStates } from "./hosts.ts";
import { radiusAt } from "./numeric-r0.ts";
import { valueOfR0 } from "./r0-value.ts";
import { startOf } from "../../model/time/calendar.ts";
import { oneForMany } from "../groups/one-group.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import { nameFormula } from "../workspace/glossary.ts";
import { store } from "../workspace/workspace.ts";
import { groupBy } from "../structure/terms.ts";

/** A formula as a sum over infected states, each times its rate for each head. */
type PerHead = readonly (readonly [state: string, rate: Expr])[];

interface Reading {
  readonly model: Model;
  readonly infected: ReadonlySet<string>;
  /** Of the ways to read a product of infected factors, such as E·I, the one to take. */
  readonly choose: (ways: readonly PerHead[]) => PerHead;
}

const scaled = (parts: PerHead, change: (rate: Expr) => Expr): PerHead =>
  parts.map(([state, rate]) => [state, change(rate)]);

const unlessZero = (x: Expr, then: Expr, otherwise: Expr): Expr => ({
  kind: "if",
  condition: { kind: "comparison", relation: "!=", left: x, right: ZERO },
  then,
  otherwise,
});

/** A function such as 1 − exp(−aI) or min(rI, c), shared out as its slopes without infection are. */
function sharedBySlopes({ model, infected }: Reading, x: Expr): PerHead | undefined {
  const states = statesIn(model, x).filter((state) => infected.has(state));
  const withoutInfection = evaluatorWith(model, (name) => (infected.has(name) ? 0 : typicalValue(name)))(x);
  if (states.length === 0 || !(Math.abs(withoutInfection) < 1e-14)) return undefined;
  const emptied = (y: Expr): Expr =>
    substitute(y, (name) => {
      if (infected.has(name)) return ZERO;
      const definition = model.definitions.get(name);
      return definition && hasStates(model, definition) ? emptied(definition) : undefined;
    });
  const slopes = states.map((state) => [state, emptied(partial(model, x, state))] as const);
  if (states.length === 1) return [[states[0], unlessZero(sym(states[0]), div(x, sym(states[0])), slopes[0][1])]];
  const linear = add(...slopes.map(([state, slope]) => mul(slope, sym(state))));
  return scaled(slopes, (slope) => mul(slope, unlessZero(linear, div(x, linear), ONE)));
}

const isFunction = (x: Expr): boolean => x.kind === "call" || x.kind === "power" || x.kind === "if";

const namedRates = store(
  () => new Map<string, PerHead | undefined>(),
  (rates) => new Map(rates),
);

/** With many groups, a definition that divides by a sum is read once, and the sum gets a name: all rows share them. */
function ofDefinition(reading: Reading, name: string): PerHead | undefined {
  const { model } = reading;
  const x = model.definitions.get(name)!;
  if (!hasManyGroups(model) || x.kind !== "quotient" || x.denominator.kind !== "sum") return perHead(reading, x);
  const known = namedRates(model);
  if (!known.has(name)) {
    const denominator = nameFormula(model, `${name}_total`, x.denominator);
    known.set(name, perHead(reading, { ...x, denominator }));
  }
  return known.get(name);
}

/** Undefined for a formula that does not vanish with the infected. */
function perHead(reading: Reading, x: Expr): PerHead | undefined {
  const within = (y: Expr | undefined, change: (rate: Expr) => Expr): PerHead | undefined => {
    const parts = y && perHead(reading, y);
    return parts && scaled(parts, change);
  };
  if (!statesIn(reading.model, x).some((state) => reading.infected.has(state))) return isZero(x) ? [] : undefined;
  switch (x.kind) {
    case "symbol":
      return reading.infected.has(x.name) ? [[x.name, ONE]] : ofDefinition(reading, x.name);
    case "negation":
      return within(x.operand, neg);
    case "quotient":
      return within(x.numerator, (rate) => div(rate, x.denominator));
    case "power":
      return within(x.base, (rate) => mul(rate, pow(x.base, sub(x.exponent, ONE))));
    case "product": {
      const waysThrough = (isTried: (factor: Expr) => boolean): PerHead[] =>
        x.factors
          .map((factor, i) => (isTried(factor) ? within(factor, (rate) => mul(...x.factors.with(i, rate))) : undefined))
          .filter((way) => way !== undefined);
      // In √I·I the rate for each head is √I. Through the root it would be 0/0 without infection.
      const plain = waysThrough((factor) => !isFunction(factor));
      const found = plain.length > 0 ? plain : waysThrough(isFunction);
      return found.length > 1 ? reading.choose(found) : found[0];
    }
    case "sum": {
      const parts = x.terms.map((term) => perHead(reading, term));
      return parts.every((part) => part !== undefined) ? parts.flat() : sharedBySlopes(reading, x);
    }
    default:
      return sharedBySlopes(reading, x);
  }
}

/** F(x) and V(x): formulas of the states, the parameters and time. They need no disease-free state. */
export const ratesPerHead = step(
  say`the pair of matrices ${notation("F")} and ${notation("V")} at a state`,
  (model): { F: Expr[][]; V: Expr[][] } => {
    const { infected, newTerms, transitionTerms } = need(split(model));
    const isMultiple = (a: Expr, b: Expr): boolean => {
      const ratio = unlessSingular(200_000, () => exact(model, a).over(exact(model, b)));
      return ratio?.symbols().every((name) => !stateIndex(model).has(name)) ?? false;
    };
    /** Whether a compartment loses members by a term of this shape. It then suffers the contact, and does not cause it. */
    const losesBy = (state: string, term: Expr): boolean =>
      transitionTerms[infected.indexOf(state)].some((loss) => loss.kind !== "negation" && isMultiple(loss, term));

    function rowOf(terms: readonly Expr[], isNew: boolean): Expr[] {
      const parts = terms.flatMap((term) => {
        // A new infection is counted for the one who causes it, and a transition for the one who moves.
        const fits = (way: PerHead): boolean => way.every(([state]) => losesBy(state, term)) !== isNew;
        const choose: Reading["choose"] = (ways) => ways.find(fits) ?? ways[0];
        return perHead({ model, infected: new Set(infected), choose }, term) ?? [];
      });
      const byState = groupBy(parts, ([state]) => state);
      return infected.map((column) => add(...(byState.get(column) ?? []).map(([, rate]) => rate)));
    }
    return { F: newTerms.map((terms) => rowOf(terms, true)), V: transitionTerms.map((terms) => rowOf(terms, false)) };
  },
);

/** Rt, where `valueOf` gives the states, the parameters and time. Throws `Undecided` where the model has no new infections. */
export function effectiveNumber(model: Model, valueOf: (name: string) => number): number {
  return radiusAt(model, need(ratesPerHead(model)), valueOf);
}

/** Rt at the initial values. Null where those leave out the hosts, or a parameter has no value. */
export const initialRt = once((model): number | null => {
  if (!ratesPerHead(model).value || model.initial.size === 0) return null;
  const hosts = [...hostStates(oneForMany(model) ?? model)];
  const isStartOfInfectedOnly = [...model.initial.keys()].every((state) => need(split(model)).infected.includes(state));
  if (hosts.length > 0 && isStartOfInfectedOnly) return null;
  const value = effectiveNumber(model, (name) => {
    if (name === TIME) return startOf(model);
    return numeric(model, stateIndex(model).has(name) ? (model.initial.get(name) ?? ZERO) : sym(name));
  });
  return Number.isFinite(value) ? value : null;
});

/** The share by which the number at the start may differ from R0 without a word, unless 1 lies between them. */
const UNREMARKED = 0.05;

/** Rt at the start, where a reader who had only R0 would be misled about the outbreak, or where there is no R0. */
export function notableInitialRt(model: Model): number | undefined {
  const [start, threshold] = [initialRt(model), valueOfR0(model)];
  if (start === null || threshold === null) return start ?? undefined;
  const gap = Math.abs(start - threshold) / Math.max(start, threshold);
  const straddlesOne = (start - 1) * (threshold - 1) < 0;
  return gap > (straddlesOne ? UNREMARKED / 10 : UNREMARKED) ? start : undefined;
}

/** The warning for a study that reports R0 alone. */
export function warningsOnStart(model: Model): Message[] {
  const [start, threshold] = [notableInitialRt(model), valueOfR0(model)];
  if (start === undefined || threshold === null) return [];
  const [atStart, atRest] = [start, threshold].map((x) => Number(x.toPrecision(4)));
  return [
    say`${R0} is taken at the disease-free state, and the initial values are far from it: where ${R0} is ${atRest}, the reproduction number at the start is ${atStart}.`,
  ];
}

allowManyGroups(ratesPerHead);
