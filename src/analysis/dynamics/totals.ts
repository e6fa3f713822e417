import { add, mul, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import type { MatrixOf } from "../../algebra/matrices/matrix.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { splitIndex } from "../../model/symbol.ts";
import { randomForName } from "../../floating/random.ts";
import { counters, populations } from "../structure/flows.ts";
import { freeStem, nameFormula } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { once } from "../workspace/step.ts";
import { groupBy, signedWeight, termsIn, type Term } from "../structure/terms.ts";

/** The terms of one shape in the sum of some equations. */
export interface NetTerm {
  readonly terms: readonly Term[];
  /** Their signed weights added up, which is not zero. */
  readonly weight: Frac;
  readonly value: Frac;
}

/** Compartments that are counted together. */
export interface Total {
  readonly states: readonly string[];
  /** What is left of their equations once they are added. Nothing is left of a conserved total. */
  readonly net: readonly NetTerm[];
}

function totalOf(model: Model, states: readonly string[]): Total {
  const shapes = groupBy(
    states.flatMap((state) => termsIn(model, state)).filter((term) => !term.value.isZero()),
    (term) => term.shape,
  );
  const net = [...shapes.values()].flatMap((terms) => {
    const weight = Frac.sum(terms.map(signedWeight));
    return weight.isZero() ? [] : [{ terms, weight, value: terms[0].value.over(terms[0].weight).times(weight) }];
  });
  return { states, net: net.length > 1 && cancels(net) ? [] : net };
}

/** Whether terms of different shapes cancel, as bS/N + bI/N − b does. A trial point rules out most sums cheaply. */
function cancels(net: readonly NetTerm[]): boolean {
  const valueOf = (name: string): number => randomForName(name, 0);
  const values = net.map(({ value }) => value.toNumber(valueOf));
  const [sum, bulk] = [values.reduce((a, b) => a + b), values.reduce((a, b) => a + Math.abs(b), 0)];
  return Math.abs(sum) <= 1e-9 * bulk && Frac.sum(net.map(({ value }) => value)).isZero();
}

/** For each population its total, and after that the total without the states that only keep count, if it has any. */
export const totalsOf = once((model): Total[][] =>
  populations(model).flatMap((states) => {
    const living = states.filter((state) => !counters(model).has(state));
    if (living.length === 0) return [];
    return [(living.length < states.length ? [states, living] : [states]).map((some) => totalOf(model, some))];
  }),
);

/** The totals that never change: for all parameters, or with `valueOf` for those values, as where births equal deaths. */
export function conservedTotals(model: Model, valueOf?: (name: string) => number): Total[] {
  const isNil = ({ terms, weight }: NetTerm): boolean =>
    valueOf !== undefined && Math.abs(weight.toNumber(valueOf)) <= 1e-14 * Math.abs(terms[0].weight.toNumber(valueOf));
  return totalsOf(model)
    .map((choices) => choices.at(-1)!)
    .filter(({ net }) => net.every(isNil));
}

/** The name of a total: its only state, the model's own definition of it, or else a new one. */
export function symbolOfTotal(model: Model, { states }: Total): Expr {
  if (states.length === 1) return sym(states[0]);
  for (const [name, x] of model.definitions) {
    const names = x.kind === "sum" ? x.terms.map((term) => term.kind === "symbol" && term.name) : [];
    if (names.length === states.length && states.every((state) => names.includes(state))) return sym(name);
  }
  const place = totalsOf(model).findIndex(([whole]) => whole.states.includes(states[0]));
  const isAlone = totalsOf(model).filter(([whole]) => whole.states.length > 1).length === 1;
  const [shared, ...others] = new Set(states.map((state) => splitIndex(state).index));
  const suffix = isAlone ? "" : `_${(others.length === 0 && shared) || place + 1}`;
  const own = [...model.states, ...model.parameters, ...model.definitions.keys()];
  const stem = ["N", "P", "T"].find((letter) => !own.includes(letter + suffix)) ?? "Z";
  return nameFormula(model, stem + suffix, add(...states.map(sym)));
}

/** A sum of states with weights, of which the long ones are named. */
export function weightedSum(model: Model, states: readonly string[], weights: readonly Expr[]): Expr {
  const stem = freeStem(model, ["omega", "q", "zeta"]);
  const named = weights.map((x, i) => (sizeOf(x) > 6 ? nameFormula(model, `${stem}_${states[i]}`, x) : x));
  return add(...named.map((x, i) => mul(x, sym(states[i]))));
}

/** The system without the directions along which nothing can decay, each of which only adds a zero eigenvalue. */
export interface Reduction {
  readonly kept: readonly string[];
  readonly counters: readonly string[];
  /** For each conserved total, the state that the others determine. */
  readonly eliminated: readonly { readonly state: string; readonly total: Total }[];
}

/** `infected` states are kept where another can go. */
export function reductionOf(
  model: Model,
  infected: readonly string[],
  conserved: readonly Total[] = conservedTotals(model),
): Reduction {
  const eliminated = conserved.flatMap((total) => {
    const state = total.states.findLast((name) => !infected.includes(name));
    return state === undefined ? [] : [{ state, total }];
  });
  const gone = new Set([...counters(model), ...eliminated.map(({ state }) => state)]);
  return { kept: model.states.filter((state) => !gone.has(state)), counters: [...counters(model)], eliminated };
}

/** The Jacobian of the reduced system, from that of the whole. */
export function reducedJacobian<T>(
  model: Model,
  reduction: Reduction,
  full: MatrixOf<T>,
  minus: (a: T, b: T) => T,
): T[][] {
  const index = stateIndex(model);
  const tied = new Map(
    reduction.eliminated.flatMap(({ state, total }) => total.states.map((x) => [x, index.get(state)!])),
  );
  return reduction.kept.map((state) => {
    const row = full[index.get(state)!];
    return reduction.kept.map((x) => (tied.has(x) ? minus(row[index.get(x)!], row[tied.get(x)!]) : row[index.get(x)!]));
  });
}
