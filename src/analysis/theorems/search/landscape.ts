// The equilibria of all admissible parameters, as one surface in floating point. Any point is projected onto it by
// Gauss–Newton steps on ln(gains) − ln(losses), which is nearly linear in the logarithms of states and parameters.
import { spend } from "../../../algebra/budget.ts";
import type { Frac } from "../../../algebra/frac.ts";
import type { Interval } from "../../../algebra/signs/domain.ts";
import { comparedIn } from "../../../algebra/trees/walk.ts";
import { spectralRadius } from "../../../floating/eigenvalues.ts";
import { decompose, dot } from "../../../floating/lu.ts";
import { randomNumbers } from "../../../floating/random.ts";
import type { SettledTotal, States } from "../certificate.ts";
import { isThreshold, sumOfNames, type TheoremSetting } from "../setting.ts";
import { sloped, type Sloped } from "./numbers.ts";

/** A point of the surface. */
export interface Spot {
  /** Coordinates that range over all real numbers. */
  readonly free: readonly number[];
  /** The value of each of the landscape's names. */
  readonly values: readonly number[];
  readonly empty: States;
}

/** Stands for an empty state, so that slopes along it can be taken. */
const TRACE = 1e-40;
const [FARTHEST, MOST_STEPS, LONGEST_STEP] = [12, 25, 2.5];

/** The map from the real line onto an interval, and its slope. */
function axisOf({ low, high }: Interval): (t: number) => [number, number] {
  const [a, b] = [low?.value.toNumber(), high?.value.toNumber()];
  if (a !== undefined && b !== undefined) {
    return (t) => {
      const share = 1 / (1 + Math.exp(-t));
      return [a + (b - a) * share, (b - a) * share * (1 - share)];
    };
  }
  if (a !== undefined) return (t) => [a + Math.exp(t), Math.exp(t)];
  return b === undefined ? (t) => [Math.sinh(t), Math.cosh(t)] : (t) => [b - Math.exp(t), -Math.exp(t)];
}

export class Landscape {
  /** The states, and then the parameters. */
  readonly names: readonly string[];
  /** The terms of each state's condition: its rate, or for the last member of a constant total, that total. */
  readonly conditions: readonly (readonly Frac[])[];
  private readonly axes: ReturnType<typeof axisOf>[];
  private readonly compiled: Record<"conditions" | "rates" | "F" | "V", Sloped[][]> &
    Record<"facts" | "point", Sloped[]>;

  constructor(
    readonly setting: TheoremSetting,
    readonly conserved: readonly SettledTotal[],
  ) {
    const { states, terms } = setting;
    const threshold = isThreshold(setting.threshold) ? setting.threshold : undefined;
    this.conditions = states.map((state) => {
      const total = conserved.find((x) => x.states.at(-1) === state);
      return total ? [sumOfNames(total.states), total.level.negated()] : terms.get(state)!;
    });
    const facts = (threshold ?? setting).domain.constraints.map(({ formula }) => formula);
    const point = states.flatMap((state) => threshold?.point.get(state) ?? []);
    const assumed = setting.assumptions.flatMap(comparedIn).map(setting.valueOf);
    const formulas = [...this.conditions.flat(), ...[...terms.values()].flat(), ...facts, ...point, ...assumed];
    const used = new Set(formulas.flatMap((f) => f.symbols()));
    this.names = [...new Set([...states, ...setting.written.parameters.filter((name) => used.has(name)), ...used])];
    const places = new Map(this.names.map((name, k) => [name, k]));
    const all = (list: readonly Frac[]): Sloped[] => list.map((f) => sloped(f, places));
    this.axes = this.names.map((name) => axisOf(setting.domain.intervalOf(name)));
    this.compiled = {
      conditions: this.conditions.map(all),
      rates: states.map((state) => all(terms.get(state)!)),
      F: threshold?.F.map(all) ?? [],
      V: threshold?.V.map(all) ?? [],
      facts: all(facts),
      point: all(point),
    };
  }

  private zeros(): number[] {
    return this.names.map(() => 0);
  }

  /** ln(gains/losses) of one condition, and its slopes by the values. */
  imbalance(row: number, values: readonly number[]): [number, number[]] {
    const [up, down] = [this.zeros(), this.zeros()];
    let [gains, losses] = [0, 0];
    for (const term of this.compiled.conditions[row]) {
      if (term(values) > 0) gains += term(values, up);
      else losses += term(values, down);
    }
    return [Math.log(-gains / losses), up.map((slope, k) => slope / gains - down[k] / losses)];
  }

  /** The places of the states that are not empty. */
  rowsBeside(empty: States): number[] {
    return this.setting.states.flatMap((state, i) => (empty.includes(state) ? [] : [i]));
  }

  /** An admissible equilibrium near some coordinates, at which just the states `empty` are zero. */
  project(start: readonly number[], empty: States = []): Spot | undefined {
    const rows = this.rowsBeside(empty);
    let free = start;
    for (let step = 0; step < MOST_STEPS; step++) {
      spend(rows.length * this.names.length);
      const mapped = free.map((t, k) => (empty.includes(this.names[k]) ? [TRACE, 0] : this.axes[k](t)));
      const values = mapped.map(([value]) => value);
      const found = rows.map((row) => this.imbalance(row, values));
      const errors = found.map(([error]) => error);
      if (!errors.every(Number.isFinite) || free.some((t) => !(Math.abs(t) < FARTHEST))) return undefined;
      if (errors.every((error) => Math.abs(error) < 1e-12))
        return this.compiled.facts.every((fact) => fact(values) > 0) ? { free, values, empty } : undefined;
      const slopes = found.map(([, row]) => row.map((slope, k) => slope * mapped[k][1]));
      const multipliers = decompose(slopes.map((a) => slopes.map((b) => dot(a, b)))).solve(errors);
      const move = free.map((_, k) => slopes.reduce((sum, row, i) => sum + row[k] * multipliers[i], 0));
      const damping = Math.min(1, LONGEST_STEP / Math.max(...move.map(Math.abs)));
      free = free.map((t, k) => t - damping * move[k]);
    }
    return undefined;
  }

  /** Values at random, which are no equilibria. */
  scattered(count: number): number[][] {
    const random = randomNumbers();
    return Array.from({ length: count }, (_, i) => this.axes.map((axis) => axis((2 * random() - 1) * (1 + i / 20))[0]));
  }

  /** The Jacobian at an equilibrium, without one member of each constant total. */
  jacobian({ values }: Spot): number[][] {
    const { states } = this.setting;
    spend(states.length ** 3);
    const J = this.compiled.rates.map((terms) => {
      const slopes = this.zeros();
      for (const term of terms) term(values, slopes);
      return slopes.slice(0, states.length).map((slope) => (Math.abs(slope) < 1e-25 ? 0 : slope));
    });
    const lastOf = (state: string): number =>
      states.indexOf(this.conserved.find((x) => x.states.includes(state))?.states.at(-1) ?? "");
    const kept = [...states.keys()].filter((i) => lastOf(states[i]) !== i);
    const reduced = kept.map((i) => kept.map((j) => J[i][j] - (J[i][lastOf(states[j])] ?? 0)));
    return reduced.flat().every(Number.isFinite) ? reduced : [];
  }

  /** R0 at the parameters of a point, or NaN. */
  reproduction(values: readonly number[]): number {
    const [F, V] = [this.compiled.F, this.compiled.V].map((m) => m.map((row) => row.map((entry) => entry(values))));
    const { solve } = decompose(V);
    const K = F.map((_, j) => solve(F.map((row) => row[j])));
    return K.length > 0 && K.flat().every(Number.isFinite) ? spectralRadius(K) : NaN;
  }

  /** How far an equilibrium is from the disease-free one, from 0 to 1. */
  departure({ values }: Spot): number {
    const levels = this.compiled.point.map((level) => level(values));
    const gaps = levels.flatMap((level, i) => (level > 0 ? [Math.abs(Math.log(values[i] / level))] : []));
    return gaps.length > 0 ? Math.min(1, Math.max(...gaps)) : 1;
  }

  /** The states that stay empty where only `filled` start positive, as far as one typical point shows. */
  leftEmpty(filled: States): States {
    const typical = this.axes.map((axis, k) => axis(-1 + Math.sin(k) / 2)[0]);
    let empty = this.setting.states.filter((state) => !filled.includes(state));
    for (let before = Infinity; empty.length < before;) {
      before = empty.length;
      const values = typical.map((value, k) => (empty.includes(this.names[k]) ? TRACE : value));
      const rateOf = (state: string): number =>
        this.compiled.rates[this.names.indexOf(state)].reduce((sum, term) => sum + term(values), 0);
      empty = empty.filter((state) => Math.abs(rateOf(state)) < 1e-15);
    }
    return empty;
  }
}
