/** The linear system at the disease-free state, which stability, bifurcation and the Lyapunov function share. */
import { attempt } from "../../algebra/budget.ts";
import { constrained, POSITIVE, withIntervals, type Domain } from "../../algebra/signs/domain.ts";
import { isZero, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Model } from "../../model/model.ts";
import { assumptionsOf, domainOf, comparisonOf } from "../workspace/assumptions.ts";
import { expand } from "../readable/brackets.ts";
import { compactAtDiseaseFree, diseaseFree } from "../threshold/disease-free.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { dependencies } from "../workspace/glossary.ts";
import { hypotheses } from "../threshold/hypotheses.ts";
import { infected } from "../structure/infected.ts";
import { jacobian } from "../structure/jacobian.ts";
import { linearisation, requireSlopes } from "../threshold/next-generation.ts";
import { need, once, step, Undecided } from "../workspace/step.ts";
import { reducedJacobian, reductionOf, type Reduction } from "./totals.ts";
import { citePremise } from "../workspace/premises.ts";

/** Stability is derived for up to this many states. */
const MOST_STATES = 200;

/** The states that stability is about. Throws `Undecided` for a model that has no equilibria to speak of, or too many states. */
export const reduction = once((model): Reduction => {
  if (dependencies(model, { kind: "sum", terms: model.equations }).includes(TIME)) {
    throw new Undecided("the rates vary with time, so the eigenvalues do not decide stability");
  }
  if (model.states.length > MOST_STATES)
    throw new Undecided(`stability is derived for up to ${MOST_STATES} states`, "budget");
  return reductionOf(model, infected(model).value?.states ?? []);
});

/** What must be positive for the next-generation method to apply, beyond the model's assumptions. */
export const provisos = once((model): Expr[] => {
  const all = (hypotheses(model).value ?? []).flatMap(({ provided }) => provided);
  const fixed = all.filter((x) => !dependencies(model, x).some((name) => model.states.includes(name)));
  return [...new Map(fixed.map((x) => [toText(x), x])).values()];
});

/** Those conditions of a proof that are not among the model's own assumptions. */
export function beyondAssumptions(model: Model, uses: readonly string[]): string[] {
  const assumed = new Set(assumptionsOf(model).conditions.map(({ text }) => text));
  return uses.filter((use) => !assumed.has(use));
}

/** The model's assumptions and the provisos, which a proof names as "x > 0". A size that had to be named is positive. */
export const workingDomain = once((model): Domain => {
  const introduced = diseaseFree(model).value?.introduced ?? [];
  return constrained(
    withIntervals(domainOf(model), (name) => (introduced.includes(name) ? POSITIVE : undefined)),
    ...provisos(model).map((x) => ({
      formula: exact(model, x),
      strict: true,
      uses: [citePremise(model, comparisonOf(x, ">", ZERO))],
    })),
  );
});

/** The reduced Jacobian at the disease-free state, as compact `Frac`s. */
export const jacobianAtDiseaseFree = step(
  "the Jacobian at the disease-free state",
  (model): Matrix => {
    const reduced = reduction(model);
    if (need(diseaseFree(model)).moving.length > 0) throw new Undecided("the disease-free state is not an equilibrium");
    requireSlopes(model, need(infected(model)).states);
    try {
      const full = mapMatrix(need(jacobian(model)), (x) => (isZero(x) ? Frac.ZERO : compactAtDiseaseFree(model, x)));
      return reducedJacobian(model, reduced, full, (a, b) => a.minus(b));
    } catch (error) {
      if (!(error instanceof DivisionByZero)) throw error;
      throw new Undecided("the equations have no derivative at the disease-free state", "singular");
    }
  },
  40_000_000,
);

/** The reduced Jacobian in numbers, at a point that gives the states and may change parameters. */
export function jacobianAt(model: Model, point: ReadonlyMap<string, number>): number[][] {
  const value = evaluator(model, point);
  const full = mapMatrix(need(jacobian(model)), (x) => (isZero(x) ? 0 : value(x)));
  return reducedJacobian(model, reduction(model), full, (a, b) => a - b);
}

/** Whether the infected states are zero at the disease-free state, and their equations there do not feel the others. */
export const isDecoupled = once((model): boolean => {
  const [J, { kept }, { states }] = [need(jacobianAtDiseaseFree(model)), reduction(model), need(infected(model))];
  const isInfected = kept.map((state) => states.includes(state));
  return (
    states.every((state) => isZero(need(diseaseFree(model)).state.get(state)!)) &&
    J.every((row, i) => !isInfected[i] || row.every((entry, j) => isInfected[j] || entry.isZero()))
  );
});

/**
 * The assumptions under which F ≥ 0 and V is a nonsingular M-matrix, if that is proved. Then F − V is stable exactly
 * where R0 < 1, and unstable where R0 > 1 (van den Driessche and Watmough 2002).
 */
export const regularSplitting = once((model): readonly string[] | undefined => {
  const pair = linearisation(model).value;
  if (!pair || !isDecoupled(model)) return undefined;
  return attempt(5_000_000, () => {
    const signs = pair.F.flat().flatMap((f) =>
      f.isZero() ? [] : [provedSign(expand(model, f), workingDomain(model))],
    );
    if (signs.some(({ sign }) => !isNeverNegative(sign))) return undefined;
    const { verdict, uses } = isMMatrix(
      mapMatrix(pair.V, (f) => expand(model, f)),
      workingDomain(model),
    );
    return verdict === "holds" ? [...new Set([...uses, ...signs.flatMap((sign) => sign.uses)])] : undefined;
  });
});
