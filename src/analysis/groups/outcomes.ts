// What an outbreak does to each group, in numbers: how its cases are shared out, and how many it infects in the end.
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import { isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { NumberMatrix } from "../../floating/eigenvalues.ts";
import { decompose, dot } from "../../floating/lu.ts";
import { elementLabels } from "../../model/indices/labels.ts";
import type { IndexedFamily } from "../../model/indices/notation.ts";
import type { Model } from "../../model/model.ts";
import { isTimeVarying } from "../../model/values.ts";
import { split } from "../structure/new-infections.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { nextGeneration } from "../threshold/next-generation.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { need, stepAtAnySize, Undecided } from "../workspace/step.ts";
import { areClose, genericValue } from "./one-group.ts";

/** The next-generation matrix in numbers, on the compartments in which new infections arrive. */
export interface Generations {
  /** A family with an element for each group. */
  readonly family: IndexedFamily;
  /** The rows of F that are not zero, and the group of each. */
  readonly arrivals: readonly number[];
  readonly groups: readonly number[];
  readonly F: NumberMatrix;
  readonly V: NumberMatrix;
  readonly K: NumberMatrix;
}

const total = (xs: readonly number[]): number => xs.reduce((a, b) => a + b, 0);
const shapeOf = ({ axes }: IndexedFamily): string => JSON.stringify(axes.map(({ labels }) => labels));

/** What a group is called: its label, or its labels with commas between them. */
export const groupNames = (family: IndexedFamily): string[] =>
  family.elements.map((_, i) => elementLabels(family, i).join(", "));

export const generations = stepAtAnySize("the next-generation matrix", (model): Generations => {
  const families = [...(model.expansion?.families.values() ?? [])];
  if (families.length === 0) throw new Undecided("the model has no indices");
  const pair = need(nextGeneration(model));
  const value = evaluator(model);
  const [F, V] = [pair.F, pair.V].map((m) => mapMatrix(m, (x) => (isZero(x) ? 0 : value(x))));
  if (![F, V].every((m) => m.every((row) => row.every(Number.isFinite))))
    throw new Undecided("a parameter has no value");
  const arrivals = pair.F.flatMap((row, i) => (row.every(isZero) ? [] : [i]));
  const owners = arrivals.map((i) => families.find(({ elements }) => elements.includes(pair.infected[i])));
  const [family] = owners;
  const groups = arrivals.map((i, k) => owners[k]?.elements.indexOf(pair.infected[i]) ?? -1);
  if (!family || owners.some((owner) => !owner || shapeOf(owner) !== shapeOf(family)) || new Set(groups).size < 2) {
    throw new Undecided("new infections do not arrive in the groups of one set");
  }
  const { solve } = decompose(V);
  const times = arrivals.map((l) => solve(V.map((_, j) => (j === l ? 1 : 0))));
  return { family, arrivals, groups, F, V, K: arrivals.map((i) => times.map((time) => dot(F[i], time))) };
});

function byGroup({ family, groups }: Generations, amounts: readonly number[]): number[] {
  const sums = family.elements.map(() => 0);
  for (const [k, group] of groups.entries()) sums[group] += amounts[k];
  return sums;
}

const MOST_ITERATIONS = 100_000;

/** The limit of an iteration, or undefined where it does not settle. */
function limitOf(start: readonly number[], next: (x: readonly number[]) => number[]): number[] | undefined {
  let x = start;
  for (let count = 0; count < Math.min(MOST_ITERATIONS, 2e8 / start.length ** 2); count++) {
    const [before, after] = [x, next(x)];
    if (after.every((entry, i) => Math.abs(entry - before[i]) <= 1e-14 * Math.abs(entry) + 1e-18 * total(after)))
      return after;
    x = after;
  }
  return undefined;
}

/** The share of each generation's cases that falls to each group while the outbreak is young: the Perron vector of K. */
export const caseDistribution = stepAtAnySize("the distribution of cases", (model): number[] => {
  const found = need(generations(model));
  const { K } = found;
  if (K.some((row) => row.some((x) => x < 0))) throw new Undecided("the next-generation matrix has a negative entry");
  // Half a step at a time, so that a matrix which alternates between groups settles too.
  const next = (x: readonly number[]): number[] => {
    const image = K.map((row) => dot(row, x));
    const size = total(image);
    return image.map((entry, i) => (entry / size + x[i]) / 2);
  };
  const [first, second] = [() => 1, (i: number) => genericValue(`${i}`)].map((start) =>
    limitOf(
      K.map((_, i) => start(i) / K.length),
      next,
    ),
  );
  if (!first || !second || first.some((share, i) => Math.abs(share - second[i]) > 1e-7)) {
    throw new Undecided("no one distribution is approached, as when the groups hardly mix");
  }
  return byGroup(found, first);
});

export interface FinalSizes {
  readonly susceptible: IndexedFamily;
  /** The people in each group, and the share of them that is ever infected. */
  readonly sizes: readonly number[];
  readonly shares: readonly number[];
  readonly overall: number;
  /** Whether the outbreak starts from the initial values, and not from a few cases at the disease-free state. */
  readonly isFromStart: boolean;
}

/** A family whose only change is to lose the new infections, at a rate that is linear in it and in the infected. */
function susceptibleFamily(
  model: Model,
  found: Generations,
  peers: readonly IndexedFamily[],
  atRest: (state: string) => number,
): IndexedFamily {
  const { infected, newInfections, transitions } = need(split(model));
  const occupied = peers.filter(({ elements }) => elements.some((state) => atRest(state) !== 0));
  const reason = "the final-size equation needs one susceptible family, which only infection empties";
  if (occupied.length !== 1 || occupied[0].elements.some((state) => !(atRest(state) > 0))) throw new Undecided(reason);
  const [susceptible] = occupied;
  // A generic state at which each group has its own total, as it has throughout such an outbreak.
  const point = new Map(model.states.map((state) => [state, genericValue(state)]));
  const rate = (value: (x: Expr) => number, state: string): number =>
    value(model.equations[stateIndex(model).get(state)!]);
  for (const [group, host] of susceptible.elements.entries()) {
    const weight = total(peers.map(({ elements }) => point.get(elements[group])!));
    for (const { elements } of peers) point.set(elements[group], (point.get(elements[group])! * atRest(host)) / weight);
  }
  const value = evaluator(model, point);
  const x = infected.map((state) => point.get(state)!);
  const gained = byGroup(
    found,
    found.arrivals.map((i) => value(newInfections[i])),
  );
  const hostOf = (k: number): string => susceptible.elements[found.groups[k]];
  const holds =
    susceptible.elements.every((state, group) => areClose(rate(value, state), -gained[group])) &&
    found.arrivals.every((i, k) =>
      areClose(value(newInfections[i]), (dot(found.F[i], x) * point.get(hostOf(k))!) / atRest(hostOf(k))),
    ) &&
    transitions.every((y, i) => areClose(value(y), dot(found.V[i], x), dot(found.V[i].map(Math.abs), x)));
  if (!holds) throw new Undecided(reason);
  return susceptible;
}

/**
 * The final size of each group. With S' = −(S/S̄)·Fx and x' = −S' − Vx, the new cases y of the whole outbreak solve
 * y = S(0)·(1 − exp(−FV⁻¹(y + x(0))/S̄)). Iterating down from y = S(0) gives its largest solution.
 */
export const finalSizes = stepAtAnySize("the final size", (model): FinalSizes => {
  const found = need(generations(model));
  if (isTimeVarying(model) || model.changes.length > 0) throw new Undecided("the rates or the states change with time");
  const { family, arrivals, groups, F, V, K } = found;
  const [value, { state }, { infected }] = [evaluator(model), need(diseaseFree(model)), need(split(model))];
  const atRest = (name: string): number => value(state.get(name)!);
  const peers = [...model.expansion!.families.values()].filter(
    (one) => one.isState && shapeOf(one) === shapeOf(family),
  );
  const susceptible = susceptibleFamily(model, found, peers, atRest);
  const sizes = susceptible.elements.map(atRest);

  const start = (name: string): number => value(model.initial.get(name) ?? ZERO);
  const isFromStart =
    infected.some((name) => start(name) > 0) && susceptible.elements.every((name) => model.initial.has(name));
  const [hosts, seeds] = [
    isFromStart ? susceptible.elements.map(start) : sizes,
    infected.map((name) => (isFromStart ? start(name) : 0)),
  ];
  const seedTimes = decompose(V).solve(seeds);
  const fromSeeds = arrivals.map((i) => dot(F[i], seedTimes));
  // Where a group has several kinds of new case, each must take a fixed share of them.
  const weights = arrivals.map((i) => total(F[i]));
  const groupWeights = byGroup(found, weights);
  const shares = weights.map((weight, k) => weight / groupWeights[groups[k]] || 0);
  const isInProportion = (k: number): boolean => {
    const first = groups.indexOf(groups[k]);
    return F[arrivals[k]].every((entry, j) => areClose(entry * weights[first], F[arrivals[first]][j] * weights[k]));
  };
  if (!groups.every((_, k) => isInProportion(k))) throw new Undecided("the kinds of new case do not keep their shares");
  const cases = limitOf(hosts, (y) => {
    const arrived = groups.map((group, k) => shares[k] * y[group]);
    const pressure = byGroup(
      found,
      K.map((row, k) => dot(row, arrived) + fromSeeds[k]),
    );
    const after = hosts.map((host, group) => -host * Math.expm1(-pressure[group] / sizes[group]));
    return total(after) < 1e-15 * total(hosts) && !isFromStart ? after.map(() => 0) : after;
  });
  if (!cases) throw new Undecided("the final-size equation did not settle, as happens at the threshold");
  const seeded = (group: number): number =>
    total(peers.map(({ elements }) => seeds[infected.indexOf(elements[group])] ?? 0));
  const ever = cases.map((count, group) => count + seeded(group));
  return {
    susceptible,
    sizes,
    shares: ever.map((count, group) => count / sizes[group]),
    overall: total(ever) / total(sizes),
    isFromStart,
  };
});

/** How far a square matrix of parameters is from reciprocity, in which N_a·C_ab = N_b·C_ba. */
export interface Reciprocity {
  readonly matrix: IndexedFamily;
  /** The largest relative difference between the two totals of a pair, and that pair. */
  readonly gap: number;
  readonly pair: readonly [number, number];
  /** The same for the transposed matrix. */
  readonly gapIfTransposed: number;
}

/** The people in each group of a set: those at the disease-free state, or else at the start. */
function groupSizes(model: Model, labels: readonly string[]): number[] {
  const [value, state] = [evaluator(model), diseaseFree(model).value?.state ?? model.initial];
  const families = [...(model.expansion?.families.values() ?? [])].filter(
    ({ isState, axes }) => isState && axes.length === 1 && axes[0].labels === labels,
  );
  return labels.map((_, i) => total(families.map(({ elements }) => value(state.get(elements[i]) ?? ZERO))));
}

/** The entries of a square matrix of parameters, where all have a value. */
function entriesOfMatrix(model: Model, { axes, elements }: IndexedFamily): number[][] | undefined {
  if (axes.length !== 2 || !elements.every((name) => model.values.has(name))) return undefined;
  const value = evaluator(model);
  return axes[0].labels.map((_, i) =>
    axes[1].labels.map((_, j) => value(sym(elements[i * axes[1].labels.length + j]))),
  );
}

/** The reciprocity of each matrix that may hold contacts: one that is square, with a diagonal that is positive. */
export function reciprocities(model: Model): Reciprocity[] {
  return [...(model.expansion?.families.values() ?? [])].flatMap((matrix) => {
    const C = matrix.axes[0].labels === matrix.axes[1]?.labels ? entriesOfMatrix(model, matrix) : undefined;
    if (!C || C.length < 2 || !C.every((row, i) => row[i] > 0 && row.every((x) => x >= 0))) return [];
    const N = groupSizes(model, matrix.axes[0].labels);
    if (!N.every((size) => size > 0)) return [];
    const gapOf = (a: number, b: number): number => Math.abs(a - b) / Math.max(a, b) || 0;
    let [gap, pair, gapIfTransposed]: [number, [number, number], number] = [0, [0, 1], 0];
    for (const [i, row] of C.entries()) {
      for (let j = i + 1; j < row.length; j++) {
        const here = gapOf(N[i] * row[j], N[j] * C[j][i]);
        if (here > gap) [gap, pair] = [here, [i, j]];
        gapIfTransposed = Math.max(gapIfTransposed, gapOf(N[j] * row[j], N[i] * C[j][i]));
      }
    }
    return { matrix, gap, pair, gapIfTransposed };
  });
}
