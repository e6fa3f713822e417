import { attempt, DEFAULT_BUDGET, withOwnBudget } from "../../algebra/budget.ts";
import { ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { compact, compactTerms, expand } from "../readable/brackets.ts";
import { numeric } from "../workspace/evaluation.ts";
import { nameFormula } from "../workspace/glossary.ts";
import { hasStates, stateIndex } from "../workspace/states.ts";
import { fewestFactors, isNonnegative, openFactors } from "../structure/open-factors.ts";
import { easiest, plainly, readable, withRepeatsNamed } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { unlessSingular } from "../workspace/step.ts";
import { byValues } from "../workspace/workspace.ts";
import { conservationLaws, infectionMarkers, restingStates } from "./system.ts";
import { signBeyond, thresholds, throughThreshold, withoutExcess, type Threshold } from "./threshold.ts";

/** `left > right`, or `left = right`, as its place says. */
export interface ComparedSides {
  readonly left: Expr;
  readonly right: Expr;
}

/** An equilibrium with infection, verified by substitution into every equation. */
export interface ClosedForm {
  /** A formula for each state but the counters. A long one may use the starred names of others. */
  readonly state: ReadonlyMap<string, Expr>;
  /** The symbol of each state at this point, such as S*. */
  readonly names: ReadonlyMap<string, Expr>;
  /** The same point as compact `Frac`s. */
  readonly compact: ReadonlyMap<string, Frac>;
  /** The infected compartments that are empty, at a boundary equilibrium. */
  readonly absent: readonly string[];
  /** No state is negative, and the infection is present, where every `left > right`. */
  readonly positiveWhen: readonly ComparedSides[];
  /** The reproduction number that the formulas and conditions use, if any. */
  readonly threshold: Threshold | undefined;
}

/** A state's value, and its own equation solved for it, where that has only earlier states in it. */
interface Entry {
  readonly name: string;
  readonly value: Frac;
  readonly relation: Frac | undefined;
}

/** A formula with more names and numbers than this is written through other states where that is shorter. */
const LONG_FORMULA = 14;

function isEquilibrium(model: Model, point: ReadonlyMap<string, Frac>): boolean {
  return (
    restingStates(model).every((state) => vanishes(model, Frac.sum(compactTerms(model, state, point)))) &&
    conservationLaws(model).every(({ states, total }) =>
      vanishes(model, Frac.sum(states.map((x) => point.get(x)!)).minus(compact(model, total))),
    )
  );
}

/** The conditions for a point to be feasible, or undefined where it never is. */
function feasibility(
  model: Model,
  plan: readonly Entry[],
  threshold: Threshold | undefined,
): ComparedSides[] | undefined {
  // A state that is a nonnegative formula of earlier ones needs no condition of its own.
  const values = plan
    .filter(({ value, relation }) => !value.isZero() && !(relation && isNonnegative(model, relation)))
    .map(({ value }) => value);
  const needsExcess =
    threshold !== undefined &&
    plan.some(({ value }) => !value.isZero() && attempt(1e6, () => withoutExcess(model, value, threshold)));
  const open = values.map((f) => (needsExcess ? signBeyond(model, f, threshold, 1) : openFactors(model, f)));
  const rest = fewestFactors(open, needsExcess ? [openFactors(model, threshold.forms[0])] : []);
  if (!rest) return needsExcess ? feasibility(model, plan, undefined) : undefined;
  const others = rest.map((f) => ({
    left: easiest(model, [
      readable(model, f),
      attempt(2e5, () => plainly(model, openFactors(model, expand(model, f)))),
    ]),
    right: ZERO,
  }));
  return needsExcess ? [{ left: threshold.block.symbol, right: ONE }, ...others] : others;
}

/** The factors that a parameter with the value 0 makes zero, where the point then has no infection or no value. */
function switchedOff(model: Model, point: ReadonlyMap<string, Frac>): ComparedSides[] {
  const isOff = (name: string): boolean => byValues(model, (valued) => numeric(valued, sym(name)) === 0);
  const zeros = new Map(model.parameters.filter(isOff).map((name) => [name, Frac.ZERO]));
  if (zeros.size === 0) return [];
  const vanishing = (f: Frac, side: number): Frac[] =>
    unlessSingular(1e6, () =>
      expand(model, f)
        .factored()
        .factors.flatMap(([p, n]) => (n * side > 0 ? [Frac.fromPoly(p)] : []))
        .filter((g) => g.substitute(zeros).isZero() && isNonnegative(model, g)),
    ) ?? [];
  const infection = infectionMarkers(model)
    .flatMap((state) => point.get(state) ?? [])
    .filter((f) => !f.isZero());
  const above = infection.map((f) => vanishing(f, 1));
  const all = [
    ...(above.every((some) => some.length > 0) ? above[0] : []),
    ...[...point.values()].flatMap((f) => vanishing(f, -1)),
  ];
  return all
    .filter((f, i) => all.findIndex((g) => g.equals(f)) === i)
    .map((f) => ({ left: readable(model, f), right: ZERO }));
}

/** A state from its own equation, in terms of the other states, where the equation is linear in it. */
function fromOwnEquation(model: Model, state: string, point: ReadonlyMap<string, Frac>): Frac | undefined {
  const terms = compactTerms(model, state, new Map([...point].filter(([, f]) => f.isZero())));
  const [rest, slope, ...higher] = Frac.sum(terms).coefficientsIn(state) ?? [];
  return slope && higher.length === 0 && !rest.isZero() ? rest.negated().over(slope) : undefined;
}

/** An order of the states in which as many as possible follow from earlier ones. Short and infected ones lead. */
function planFor(model: Model, point: ReadonlyMap<string, Frac>): Entry[] {
  const markers = infectionMarkers(model);
  const weight = ({ name, value }: Entry): number =>
    value.termCount * (markers.includes(name) || value.termCount <= 6 ? 1 : 100);
  const waiting = Array.from(point, ([name, value]): Entry => {
    return {
      name,
      value,
      relation: value.isZero() ? undefined : attempt(1e6, () => fromOwnEquation(model, name, point)),
    };
  }).sort((a, b) => weight(a) - weight(b));
  const plan = new Map<string, Entry>();
  const isReady = ({ relation }: Entry): boolean =>
    relation?.symbols().every((other) => plan.has(other) || !stateIndex(model).has(other)) ?? false;
  while (waiting.length > 0) {
    const ready = waiting.findIndex(isReady);
    const [entry] = waiting.splice(Math.max(0, ready), 1);
    plan.set(entry.name, ready < 0 ? { ...entry, relation: undefined } : entry);
  }
  return [...plan.values()];
}

function write(
  model: Model,
  plan: readonly Entry[],
  used: readonly Threshold[],
  star: string,
): Pick<ClosedForm, "state" | "names"> {
  const inStates = (x: Expr): Expr =>
    substitute(x, (name) =>
      model.definitions.has(name) && hasStates(model, sym(name)) ? inStates(model.definitions.get(name)!) : undefined,
    );
  const formulas = plan.map(({ value, relation }) => {
    const relative = relation && inStates(readable(model, relation));
    if (relative && value.termCount > 30 && sizeOf(relative) <= 2 * LONG_FORMULA) return relative;
    const direct = throughThreshold(model, value, used);
    return relative && sizeOf(direct) > LONG_FORMULA && sizeOf(relative) < sizeOf(direct) ? relative : direct;
  });
  const [state, names] = [new Map<string, Expr>(), new Map<string, Expr>()];
  withRepeatsNamed(model, formulas).forEach((x, i) => {
    const { name } = plan[i];
    state.set(
      name,
      substitute(x, (other) => names.get(other)),
    );
    names.set(name, nameFormula(model, `${name}${star}`, state.get(name)!));
  });
  return { state: new Map(restingStates(model).map((name) => [name, state.get(name)!])), names };
}

/** A solution as a closed form, or undefined if it can never be an equilibrium with infection. */
export function closedForm(model: Model, values: ReadonlyMap<string, Frac>, index: number): ClosedForm | undefined {
  const point = new Map(
    restingStates(model).map((state) => [state, vanishes(model, values.get(state)!) ? Frac.ZERO : values.get(state)!]),
  );
  const markers = infectionMarkers(model).filter((state) => point.has(state));
  const absent = markers.filter((state) => point.get(state)!.isZero());
  if (absent.length === markers.length) return undefined;

  const used = thresholds(model).filter(({ block }) => block.states.some((state) => !absent.includes(state)));
  const threshold = used.length === 1 ? used[0] : undefined;
  const plan = planFor(model, point);
  // Proofs of sign that lead nowhere must not use up what the formulas need.
  const conditions = withOwnBudget(DEFAULT_BUDGET, () => feasibility(model, plan, threshold));
  if (!conditions) return undefined;
  const positiveWhen = [...conditions, ...switchedOff(model, point)];
  if (!isEquilibrium(model, point)) throw new Error("a closed form failed its verification");
  const star = ["_star", "_star_star"][index] ?? `_${index + 1}_star`;
  return { ...write(model, plan, used, star), compact: point, absent, positiveWhen, threshold };
}

/** Whether it is proved to have a negative state wherever its reproduction number is below 1. */
export function existsOnlyAbove(model: Model, { compact: point, threshold }: ClosedForm): boolean {
  if (!threshold) return false;
  const signs: Frac[] = [];
  for (const value of [...point.values()].filter((f) => !f.isZero()).sort((a, b) => a.termCount - b.termCount)) {
    signs.push(signBeyond(model, value, threshold, -1));
    if (fewestFactors(signs, []) === undefined) return true;
  }
  return false;
}
