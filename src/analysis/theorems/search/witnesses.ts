// Searches the surface of equilibria for counterexamples, and makes exact points of them.
import { Frac } from "../../../algebra/frac.ts";
import { solve } from "../../../algebra/matrices/linear.ts";
import { Rational } from "../../../algebra/rational.ts";
import { eigenvalues } from "../../../floating/eigenvalues.ts";
import { dot } from "../../../floating/lu.ts";
import { randomNumbers, scramble } from "../../../floating/random.ts";
import type { States, Witness } from "../certificate.ts";
import { atZero } from "../setting.ts";
import type { Landscape, Spot } from "./landscape.ts";

/** Positive at a counterexample, and larger the nearer one seems. */
export type Score = (landscape: Landscape, spot: Spot) => number;

/** The largest real part of an eigenvalue, each against a scale. It is NaN where rounding could decide the sign. */
function growthAgainst(scaleOf: (size: number, J: number[][]) => number): Score {
  return (landscape, spot) => {
    const J = landscape.jacobian(spot);
    const spectrum = J.length > 0 ? eigenvalues(J) : [];
    const sizes = spectrum.map(({ re, im }) => Math.hypot(re, im));
    if (!(Math.abs(spectrum[0]?.re) > 1e-10 * Math.max(...sizes))) return NaN;
    return Math.max(...spectrum.map(({ re }, i) => re / scaleOf(sizes[i], J))) - 1e-4;
  };
}

/** The cosine of an eigenvalue's argument. */
export const instability = growthAgainst((size) => size);

/** Slow demography makes any oscillation lightly damped, which lures a climb. Against the slowest rate it does not. */
export const instabilityOfSlow = growthAgainst((size, J) =>
  Math.min(size, ...J.map((row, i) => Math.abs(row[i])).filter((rate) => rate > 1e-9 * size)),
);

/** ln R0 is taken against the distance from the disease-free state, near which it tends to 0 in any case. */
export const belowThreshold: Score = (landscape, spot) =>
  (-Math.log(landscape.reproduction(spot.values)) - 2e-3) / landscape.departure(spot);

const excess: Score = (landscape, { values }) => Math.log(landscape.reproduction(values)) - 0.02;

export const unstableAboveThreshold: Score = (landscape, spot) =>
  Math.min(instability(landscape, spot), excess(landscape, spot));

export const stableAboveThreshold: Score = (landscape, spot) =>
  Math.min(-instability(landscape, spot) - 2e-4, excess(landscape, spot));

export interface Effort {
  /** Random starts, and steps uphill from each of the best few. */
  readonly starts: number;
  readonly climbs: number;
  readonly steps: number;
}

/** Points with a positive score, from random starts that spread ever wider, and then by climbing. */
export function* spotsWith(
  landscape: Landscape,
  score: Score,
  { starts, climbs, steps }: Effort,
  empty: States = [],
  known: readonly Spot[] = [],
): Generator<Spot> {
  const random = randomNumbers(scramble(starts + empty.length) >>> 1);
  const rated = (spot: Spot | undefined): { spot: Spot; value: number }[] => {
    const value = spot ? score(landscape, spot) : NaN;
    return spot && Number.isFinite(value) ? [{ spot, value }] : [];
  };
  const found = known.flatMap(rated);
  yield* found.filter(({ value }) => value > 0).map(({ spot }) => spot);
  for (let i = 0; i < starts; i++) {
    const spread = 1 + (4 * i) / starts;
    const start = landscape.names.map(() => spread * (2 * random() - 1));
    const [one] = rated(landscape.project(start, empty));
    if (one?.value > 0) yield one.spot;
    else if (one) found.push(one);
  }
  const ranked = found.filter(({ value }) => value <= 0).sort((a, b) => b.value - a.value);
  for (let best of ranked.slice(0, climbs)) {
    for (let step = 0; step < steps && best.value <= 0; step++) {
      const [reach, share] = [[3, 1.5, 0.6][step % 3], step % 2 ? 0.5 : 0.2];
      const moved = best.spot.free.map((t) => (random() < share ? t + reach * (2 * random() - 1) : t));
      const [next] = rated(landscape.project(moved, empty));
      if (next?.value > best.value) best = next;
    }
    if (best.value > 0) yield best.spot;
  }
}

/** A positive equilibrium at moderate values, on which a linear program is well conditioned. */
export function typicalSpot(landscape: Landscape): Spot | undefined {
  const [spot] = spotsWith(landscape, () => 1, { starts: 40, climbs: 0, steps: 0 });
  return spot;
}

/** The sets of states that stay empty once empty, as one or two filled states leave them. */
export function emptyFaces(landscape: Landscape): States[] {
  const { states } = landscape.setting;
  const faces = new Map<string, States>();
  const note = (empty: States): unknown => empty.length > 0 && faces.set(String(empty), empty);
  for (const filled of [[], ...states.map((state) => [state])]) note(landscape.leftEmpty(filled));
  for (const [a, b] of [...faces.values()].flatMap((x, i, all) => all.slice(0, i).map((y) => [x, y])))
    note(landscape.leftEmpty(states.filter((state) => !a.includes(state) || !b.includes(state))));
  return [...faces.values()].sort((a, b) => a.length - b.length);
}

/** Names in which the conditions are jointly linear, and for which they can be solved with little change. */
function unknownsAt(landscape: Landscape, { values, empty }: Spot, shift: number): string[] | undefined {
  const rows = landscape.rowsBeside(empty);
  const terms = rows.flatMap((row) => landscape.conditions[row]).map((term) => term.substitute(atZero(empty)));
  const slopes = rows.map((row) => landscape.imbalance(row, values)[1]);
  const isLinear = (name: string): boolean =>
    terms.every((term) => !term.dependsOn(name) || term.coefficientsIn(name)?.length === 2);
  let columns = landscape.names.flatMap((name, k) => {
    const isBounded = landscape.setting.domain.intervalOf(name).high !== undefined;
    const spread = terms.filter((term) => term.dependsOn(name)).length;
    const appeal = (isBounded ? 0.1 : 1) / (shift === 0 ? spread : 1 + ((k * 7 + shift * 3) % 5));
    return spread > 0 && isLinear(name) ? [{ name, appeal, column: slopes.map((row) => row[k] * values[k]) }] : [];
  });
  const chosen: string[] = [];
  while (chosen.length < rows.length) {
    const merit = ({ column, appeal }: (typeof columns)[number]): number => appeal * Math.hypot(...column);
    const [best] = columns.filter(({ column }) => Math.hypot(...column) > 1e-6).sort((a, b) => merit(b) - merit(a));
    if (!best) return undefined;
    chosen.push(best.name);
    const rivals = new Set(terms.flatMap((term) => (term.dependsOn(best.name) ? term.symbols() : [])));
    const without = (column: number[]): number[] =>
      column.map((x, i) => x - (dot(column, best.column) / dot(best.column, best.column)) * best.column[i]);
    columns = columns.filter(({ name }) => !rivals.has(name)).map((x) => ({ ...x, column: without(x.column) }));
  }
  return chosen;
}

export const roundedTo = (x: number, digits: number): Frac =>
  Frac.of(Rational.fromNumber(Number(x.toPrecision(digits))));

/** Exact equilibria near a point, the plainest first: most values are rounded, and the rest are solved for. */
export function* exactNear(landscape: Landscape, spot: Spot, kind: Witness["kind"]): Generator<Witness> {
  const { names, conditions, setting } = landscape;
  const choices = [0, 1, 2, 3, 4].flatMap((shift) => [unknownsAt(landscape, spot, shift) ?? []]);
  const unknowns = choices.find((choice) => choice.length > 0);
  if (!unknowns) return;
  const underRoot = new Set(
    conditions.flat().flatMap((f) => f.symbols().filter((x) => f.hasAtoms() && !f.coefficientsIn(x))),
  );
  for (const digits of [1, 2, 3, 6]) {
    const plain = (name: string, x: number): Frac => {
      if (spot.empty.includes(name)) return Frac.ZERO;
      return underRoot.has(name) && x > 0 ? roundedTo(Math.sqrt(x), digits).pow(2) : roundedTo(x, digits);
    };
    const given = new Map(
      names.flatMap((x, k) => (unknowns.includes(x) ? [] : [[x, plain(x, spot.values[k])] as const])),
    );
    const equations = landscape
      .rowsBeside(spot.empty)
      .map((row) => Frac.sum(conditions[row].map((term) => term.substitute(given))));
    const solution = solve(
      equations.map((f) => unknowns.map((name) => f.derivative(name))),
      equations.map((f) => f.substitute(atZero(unknowns)).negated()),
    );
    if (!solution) continue;
    const valueOf = (name: string): [string, Frac] => [name, given.get(name) ?? solution[unknowns.indexOf(name)]];
    const parameters = new Map(names.filter((name) => !setting.states.includes(name)).map(valueOf));
    yield { kind, parameters, state: new Map(setting.states.map(valueOf)) };
  }
}
