import { attempt } from "../../algebra/budget.ts";
import { ZERO } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { infectionCycles } from "../structure/infected.ts";
import { largestSiphon } from "../structure/siphons.ts";
import { diseaseFreeAt } from "../threshold/disease-free-numbers.ts";
import { conservedTotals, totalsOf } from "../dynamics/totals.ts";
import { fieldOf } from "./field.ts";
import { findRoot } from "./newton.ts";
import { infectionMarkers, restingStates, type Point, type Values } from "./system.ts";

/**
 * Whether each population's gains and losses balance. Beside a continuum without infection, a trace of infection
 * passes for an equilibrium in each equation by itself, but not in their sum, from which the large flows cancel.
 */
function keepsTotals(model: Model, point: Point, valueOf: Values): boolean {
  return totalsOf(model).every((choices) => {
    const parts = choices.at(-1)!.net.map(({ value }) => value.toNumber((name) => point.get(name) ?? valueOf(name)));
    const bulk = parts.reduce((sum, x) => sum + Math.abs(x), 0);
    const isConserved = conservedTotals(model, valueOf).includes(choices.at(-1)!);
    return isConserved || !(Math.abs(parts.reduce((sum, x) => sum + x, 0)) > 1e-4 * bulk);
  });
}

const MOST_TRIED_APART = 32;

/**
 * The sets of infected states to start with: all, each strain, and what each state leads to by itself. The last differs
 * from a strain where coinfection joins two diseases, of which each can still be alone.
 */
function infectionsToTry(model: Model, markers: readonly string[]): (readonly string[])[] {
  const strains = infectionCycles(model).value?.strains ?? [];
  const ledToBy = (state: string): string[] => {
    const absent = largestSiphon(
      model,
      markers.filter((other) => other !== state),
    );
    return markers.filter((other) => !absent.has(other));
  };
  const apart = [
    ...(strains.length <= MOST_TRIED_APART ? strains : []),
    ...(markers.length <= MOST_TRIED_APART ? markers.map(ledToBy) : []),
  ];
  return [...new Map([markers, ...apart].map((states) => [states.toSorted().join(), states])).values()];
}

/** The equilibria that Newton's method finds from the disease-free state with more or less of each strain added. */
export function searchedPoints(model: Model, valueOf: Values): Point[] {
  const states = restingStates(model);
  const field = fieldOf(model, valueOf);
  const value = evaluatorWith(model, valueOf);
  const free = diseaseFreeAt(model, valueOf);
  const base = states.map((state) => (free?.get(state) ?? value(model.initial.get(state) ?? ZERO)) || 0);
  const size = Math.max(...base) || 1;
  const markers = infectionMarkers(model);
  const shares = states.length > 30 ? [0.01] : [0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8];

  const found: number[][] = free && !diseaseFree(model).value?.moving.length && base.every((x) => x >= 0) ? [base] : [];
  for (const present of infectionsToTry(model, markers)) {
    for (const [share, relax] of shares.flatMap((share) => [true, false].map((relax) => [share, relax] as const))) {
      const start = states.map((state, i) =>
        markers.includes(state) && !present.includes(state) ? 0 : base[i] * (1 - share) || share * size,
      );
      const root = attempt(100e6, () => findRoot(field, start, relax));
      const isKnown = (other: number[]): boolean =>
        other.every((x, i) => Math.abs(x - root![i]) <= 1e-6 * (x + root![i]));
      if (root && !found.some(isKnown)) found.push(root);
    }
  }
  const points = found.map((x) => new Map(states.map((state, i) => [state, x[i]])));
  return points.filter((point) => keepsTotals(model, point, valueOf));
}
