/** Bounds on each population's total, by comparison with one equation for the total alone. */
import { applyFunction } from "../../algebra/atoms.ts";
import { constrained, type Constraint, type Domain, type RationalPoint } from "../../algebra/signs/domain.ts";
import { call, isZero, mul, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative, pointAbove, provedSign } from "../../algebra/signs/sign.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviate, freeStem } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { readable } from "../readable/readable.ts";
import { step, unlessSingular, requireNoneOf } from "../workspace/step.ts";
import { termsIn, totalBehind } from "../structure/terms.ts";
import { byValues } from "../workspace/workspace.ts";
import { symbolOfTotal, totalsOf, type Total } from "./totals.ts";

/** dN/dt ≤ inflow − decay·N, wherever the states are nonnegative. */
export interface LinearBound {
  readonly inflow: Expr;
  readonly decay: Expr;
  /** Whether the two sides are equal. */
  readonly isExact: boolean;
  /** Whether it needs other populations to lie below their ceilings. */
  readonly restsOnOthers: boolean;
}

export interface Balance {
  readonly states: readonly string[];
  readonly symbol: Expr;
  /** The sum of the equations. */
  readonly rate: Expr;
  readonly conserved: boolean;
  readonly linear: LinearBound | null;
  /** A solution with nonnegative states that starts with its total at most this keeps it so. */
  readonly ceiling: Expr | null;
  /** Whether the total never grows, so that any number serves as a ceiling. */
  readonly neverGrows: boolean;
  /** What must be positive for the ceiling to be one. */
  readonly provided: readonly Expr[];
  /** The usual ceiling, inflow over death rate, where it is not one: on it the total grows at `rate`, as at `point`. */
  readonly escape: { readonly ceiling: Expr; readonly rate: Expr; readonly point: RationalPoint } | null;
  readonly uses: readonly string[];
}

/** Proves signs, and remembers what the proofs rest on. */
class Prover {
  readonly uses = new Set<string>();
  constructor(readonly domain: Domain) {}

  shows(f: Frac, strict = false, domain = this.domain): boolean {
    const { sign, uses } = provedSign(f, domain);
    const holds = sign === "positive" || (!strict && isNeverNegative(sign));
    if (holds) for (const text of uses) this.uses.add(text);
    return holds;
  }
}

const sumOfStates = (states: readonly string[]): Frac => Frac.sum(states.map((state) => Frac.variable(state)));
const hasState = (model: Model, f: Frac): boolean => f.symbols().some((name) => stateIndex(model).has(name));

/** Whether the given values make one of some formulas, which must be positive, not so. */
const isContradicted = (model: Model, provided: readonly Expr[]): boolean =>
  provided.length > 0 && byValues(model, (valued) => provided.some((x) => numeric(valued, x) <= 0));

export const belowCeiling = (states: readonly string[], ceiling: Frac): Constraint => ({
  formula: ceiling.minus(sumOfStates(states)),
  strict: false,
  uses: [],
});

/** The sum as a constant inflow, a loss for each head in each compartment, inflows from other populations, and the rest. */
function partsOf(
  model: Model,
  { states, net }: Total,
): { inflow: Frac; losses: Frac[]; fed: [string, Frac][]; rest: Frac[] } {
  const linear = new Map<string, Frac>();
  const [inflows, rest]: Frac[][] = [[], []];
  for (const { weight, value } of net) {
    const shape = value.over(weight);
    const [name] = shape.variables();
    if (!hasState(model, value)) inflows.push(value);
    else if (stateIndex(model).has(name) && shape.equals(Frac.variable(name))) linear.set(name, weight);
    else rest.push(value);
  }
  return {
    inflow: Frac.sum(inflows),
    losses: states.map((state) => linear.get(state)?.negated() ?? Frac.ZERO),
    fed: [...linear].filter(([state]) => !states.includes(state)),
    rest,
  };
}

/** Those of the rates that no other is proved to lie below. */
export function leastAmong(rates: readonly Frac[], isNonnegative: (f: Frac) => boolean): Frac[] {
  return rates.reduce((least: Frac[], rate) => {
    if (least.some((other) => isNonnegative(rate.minus(other)))) return least;
    return [...least.filter((other) => !isNonnegative(other.minus(rate))), rate];
  }, []);
}

type Ceiling = Pick<Balance, "linear" | "ceiling" | "neverGrows" | "provided">;

const UNBOUNDED: Ceiling = { linear: null, ceiling: null, neverGrows: false, provided: [] };

function boundLinearly(
  model: Model,
  total: Total,
  ceilings: ReadonlyMap<string, Frac>,
  prover: Prover,
): Ceiling | undefined {
  const { inflow: constant, losses, fed, rest } = partsOf(model, total);
  if (!rest.every((f) => prover.shows(f.negated())) && !prover.shows(Frac.sum(rest).negated())) return undefined;
  const gains = fed.filter(([, weight]) => !prover.shows(weight.negated()));
  if (!gains.every(([state, weight]) => ceilings.has(state) && prover.shows(weight))) return undefined;
  const inflow = Frac.sum([constant, ...gains.map(([state, weight]) => weight.times(ceilings.get(state)!))]);
  const least = leastAmong(losses, (f) => prover.shows(f));
  const shown = least.map((rate) => readable(model, rate));
  const decay =
    shown.length > 1 ? abbreviate(model, freeStem(model, ["m", "d", "nu"]), call("min", ...shown)) : shown[0];
  const isExact = rest.length + fed.length === 0 && losses.every((rate) => rate.equals(least[0]));
  const linear = { inflow: readable(model, inflow), decay, isExact, restsOnOthers: gains.length > 0 };
  const neverGrows = prover.shows(inflow.negated()) && least.every((rate) => prover.shows(rate));
  const provided = shown.filter((_, i) => !prover.shows(least[i], true));
  const isSteady = ![inflow, ...least].some((f) => f.dependsOn(TIME));
  const isBounded = isSteady && !inflow.isZero() && prover.shows(inflow) && !isContradicted(model, provided);
  const scale = decay.kind === "symbol" && least.length > 1 ? Frac.variable(decay.name) : least[0];
  return {
    linear,
    neverGrows,
    ceiling: isBounded ? readable(model, inflow.over(scale)) : null,
    provided: isBounded ? provided : [],
  };
}

/** The sum where the total is `ceiling`, written without the first state, and the domain of the others there. */
function onCeiling(rate: Frac, states: readonly string[], ceiling: Frac, domain: Domain): [Frac, Domain] {
  const room = belowCeiling(states.slice(1), ceiling);
  return [rate.substitute(new Map([[states[0], room.formula]])), constrained(domain, room)];
}

/** 1, and each parameter that a state is taken from, as in N − I. */
function naturalSizes(model: Model, states: readonly string[]): Frac[] {
  const sizes = new Set<string>();
  for (const state of states) {
    visit(model.equations[stateIndex(model).get(state)!], (x) => {
      if (x.kind !== "sum" || x.terms[0].kind !== "symbol" || !model.parameters.includes(x.terms[0].name)) return;
      const isTaken = (y: Expr): boolean =>
        y.kind === "negation" && y.operand.kind === "symbol" && states.includes(y.operand.name);
      if (x.terms.slice(1).every(isTaken)) sizes.add(x.terms[0].name);
    });
    for (const total of termsIn(model, state).flatMap(({ carriers }) => carriers.map((x) => totalBehind(model, x)))) {
      if (total?.kind === "symbol" && model.parameters.includes(total.name)) sizes.add(total.name);
    }
  }
  return [...Array.from(sizes, (name) => Frac.variable(name)), Frac.ONE];
}

/** A ceiling on which the total cannot grow: the capacity of logistic growth, or a size that the equations name. */
function boundByCeiling(model: Model, { states }: Total, rate: Frac, prover: Prover): Ceiling | undefined {
  const found = (ceiling: Frac, provided: Expr[] = []): Ceiling => ({
    linear: null,
    neverGrows: false,
    ceiling: readable(model, ceiling),
    provided,
  });
  const holdsOn = (ceiling: Frac): boolean => {
    const [there, domain] = onCeiling(rate, states, ceiling, prover.domain);
    return prover.shows(there.negated(), false, domain);
  };
  // A total that never grows stays below any number, and none of those says anything of the model.
  if (prover.shows(rate.negated())) return { ...UNBOUNDED, neverGrows: true };
  const natural = naturalSizes(model, states).find(holdsOn);
  if (natural) return found(natural);
  const others = rate.symbols().filter((name) => name !== states[0] && stateIndex(model).has(name));
  const alone = rate.substitute(new Map(others.map((name) => [name, Frac.ZERO])));
  const [c, b, a, ...higher] = alone.dependsOn(TIME) ? [] : (alone.coefficientsIn(states[0]) ?? []);
  if (!a || higher.length > 0 || !prover.shows(a.negated(), true) || !prover.shows(c)) return undefined;
  if (c.isZero()) {
    const capacity = b.over(a).negated();
    const provided = prover.shows(b, true) ? [] : [readable(model, b)];
    return holdsOn(capacity) && !isContradicted(model, provided) ? found(capacity, provided) : undefined;
  }
  if (!prover.shows(alone.substitute(new Map([[states[0], sumOfStates(states)]])).minus(rate))) return undefined;
  const root = applyFunction("sqrt", [b.pow(2).minus(Frac.product([Frac.of(4), a, c]))]);
  return found(b.plus(root).over(a.times(Frac.of(-2))));
}

function escapeFrom(model: Model, total: Total, rate: Frac, prover: Prover): Balance["escape"] {
  const { inflow, losses } = partsOf(model, total);
  if (rate.dependsOn(TIME) || !prover.shows(inflow, true) || !prover.shows(losses[0], true)) return null;
  const ceiling = inflow.over(losses[0]);
  const [there, domain] = onCeiling(rate, total.states, ceiling, prover.domain);
  const point = pointAbove(there, domain);
  return point ? { ceiling: readable(model, ceiling), rate: readable(model, there), point } : null;
}

/** The sum as inflow − μN + what is left, where most compartments share a loss μ. */
function written(model: Model, total: Total, symbol: Expr): Expr {
  const { inflow, losses, fed, rest } = partsOf(model, total);
  const byState = (common: Frac): Frac[] =>
    losses.map((loss, i) => common.minus(loss).times(Frac.variable(total.states[i])));
  const size = (common: Frac): number =>
    byState(common).reduce((sum, f) => sum + f.numerator().termCount, common.isZero() ? 0 : 1);
  const rivals = [
    Frac.ZERO,
    ...losses
      .toSorted((a, b) => a.termCount - b.termCount)
      .filter((f) => !f.isZero())
      .slice(0, 2),
    losses[0],
  ];
  const common = rivals.reduce((best, f) => (size(f) < size(best) ? f : best));
  const others = [...byState(common), ...fed.map(([state, weight]) => weight.times(Frac.variable(state)))];
  const shared = mul(readable(model, common.negated()), symbol);
  const terms = [readable(model, inflow), shared, ...[...others, Frac.sum(rest)].map((f) => readable(model, f))];
  return terms.every(isZero) ? ZERO : sumOf(terms.filter((x) => !isZero(x)));
}

const BOUND_BUDGET = 3_000_000;

const isBounded = (bound: Ceiling): boolean => bound.neverGrows || bound.ceiling !== null;

function balanceOf(model: Model, choices: readonly Total[], ceilings: ReadonlyMap<string, Frac>): Balance {
  const rateOf = (total: Total): Frac => Frac.sum(total.net.map(({ value }) => value));
  const tried = choices
    .toSorted((a, b) => Math.sign(a.net.length) - Math.sign(b.net.length))
    .map((total) => {
      const prover = new Prover(domainOf(model));
      const linear = unlessSingular(BOUND_BUDGET, () => boundLinearly(model, total, ceilings, prover)) ?? UNBOUNDED;
      const curved = isBounded(linear)
        ? undefined
        : unlessSingular(BOUND_BUDGET, () => boundByCeiling(model, total, rateOf(total), prover));
      return { total, prover, bound: curved ?? linear };
    });
  const { total, prover, bound } = tried.find((one) => isBounded(one.bound)) ?? tried[0];
  const symbol = symbolOfTotal(model, total);
  const isProved = isBounded(bound) && bound.provided.length === 0;
  return {
    ...bound,
    states: total.states,
    symbol,
    rate: written(model, total, symbol),
    conserved: total.net.length === 0,
    uses: [...prover.uses],
    escape: isProved
      ? null
      : (unlessSingular(BOUND_BUDGET, () => escapeFrom(model, total, rateOf(total), prover)) ?? null),
  };
}

/** The sum of each population's equations, and the bound that it gives. One that another feeds is bounded after it. */
export const balances = step(
  "the sum of the equations",
  (model): Balance[] => {
    requireNoneOf(model, ["a rate from a table"]);
    const ceilings = new Map<string, Frac>();
    const attemptOne = (choices: readonly Total[]): Balance => {
      const balance = balanceOf(model, choices, ceilings);
      if (balance.ceiling && balance.provided.length === 0) {
        const ceiling = exact(model, balance.ceiling);
        for (const state of balance.states) ceilings.set(state, ceiling);
      }
      return balance;
    };
    const first = totalsOf(model).map(attemptOne);
    return first.map((balance, i) =>
      isBounded(balance) || first.length === 1 ? balance : attemptOne(totalsOf(model)[i]),
    );
  },
  40_000_000,
);
