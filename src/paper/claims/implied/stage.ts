// A system under one assumption, and the points at which it is looked at.
import { call, isZero, num, ONE, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";

import { counters } from "../../../analysis/structure/flows.ts";
import { listNames } from "../../../model/names.ts";
import {
  columnOfFormulas,
  columnOfNames,
  leavesWith,
  NO_MEANINGS,
  randomLeaves,
  Sample,
  type Leaves,
  type NameMeanings,
} from "../numbers/sample.ts";
import { steadyLeaves } from "../numbers/steady.ts";
import type { PaperAssumption } from "../printed/assumptions.ts";
import type { SystemSetting } from "../settings.ts";

export interface StatePoint {
  /** `rest` is without disease, and `steady` is any steady state at which no state but those of `values` is empty. */
  readonly kind: "general" | "rest" | "steady";
  /** The values of some states. The others stay symbols. */
  readonly values: NameMeanings;
  /** Whether it is episym's own disease-free state. */
  readonly isDerived?: boolean;
  readonly note?: string;
  /** Why a formula that is right only there stays undecided. */
  readonly reservation?: string;
}

export const ANY_STATE: StatePoint = { kind: "general", values: NO_MEANINGS };

/** A formula of states at a point, as the checker writes it. */
export function takenAt({ values, isDerived }: StatePoint, x: Expr): Expr {
  if (isDerived) return call("dfe", x);
  return values.size > 0
    ? call("subs", x, columnOfNames([...values.keys()]), columnOfFormulas([...values.values()]))
    : x;
}

/** Stands for a rate that is 0, so that μ/μ in a formula without disease has its limit, and Λ/μ has none. */
const nearlyZero = (name: string): Expr => num(1e-40 * randomLeaves(0)(name));
const MOST_PATTERNS = 6;

export class SystemStage {
  private readonly samples = new Map<StatePoint, (Sample | null)[]>();
  private readonly patterns = new Map<string, StatePoint>();
  private derivedRest?: StatePoint[];
  private steady?: StatePoint[];

  constructor(
    readonly setting: SystemSetting,
    private readonly assumption: Pick<PaperAssumption, "cases" | "atRest">,
  ) {}

  /** The values that the assumption and the point give to the model's names. */
  casesAt(point: StatePoint): NameMeanings {
    const { cases, atRest = cases } = this.assumption;
    return new Map([...(point.isDerived ? atRest : cases), ...point.values]);
  }

  /** Numbers for the names at a point. Undefined where there is no such steady state. */
  sample(point: StatePoint, seed = 0): Sample | undefined {
    const known = this.samples.get(point) ?? [];
    this.samples.set(point, known);
    if (known[seed] === undefined) {
      const { model } = this.setting;
      const cases = new Map(this.casesAt(point));
      for (const [name, x] of point.isDerived ? cases : []) if (isZero(x)) cases.set(name, nearlyZero(name));
      const leaves =
        point.kind === "steady" ? this.steadyAt(cases, seed) : leavesWith(model, cases, randomLeaves(seed));
      known[seed] = leaves ? new Sample(model, leaves) : null;
    }
    return known[seed] ?? undefined;
  }

  /** A second start is worth its cost for the system as it is printed. */
  private steadyAt(cases: NameMeanings, seed: number): Leaves | undefined {
    const { model } = this.setting;
    const found = steadyLeaves(model, cases, seed);
    return found ?? (this.assumption.cases.size === 0 ? steadyLeaves(model, cases, seed + 100) : undefined);
  }

  /** The largest set among `states` that stays empty once it is empty. */
  private staysEmpty(states: readonly string[], forced: readonly string[] = []): string[] {
    const { model } = this.setting;
    const values = new Map([...states, ...forced].map((state) => [state, ZERO]));
    const { leaves } = this.sample(ANY_STATE)!;
    // A total that is 0 in a denominator must not hide a state's source.
    const sample = new Sample(model, (name) => (values.has(name) ? 1e-60 : leaves(name)));
    const isFed = (state: string): boolean =>
      Math.abs(sample.numberOf(model.equations[model.states.indexOf(state)])) > 1e-30;
    const kept = states.filter((state) => !isFed(state));
    return kept.length === states.length ? kept : this.staysEmpty(kept, forced);
  }

  /** The disease-free state as episym derives it, and then the same with the states that are not empty left open. */
  restPoints(): StatePoint[] {
    if (this.derivedRest) return this.derivedRest;
    const { model, rest, infected } = this.setting;
    const values = new Map(model.states.map((state) => [state, call("dfe", sym(state))]));
    const derived: StatePoint[] = rest === "none" ? [] : [{ kind: "rest", values, isDerived: true }];
    // Those whom the infection drains are there without it, even if nothing feeds them.
    const { leaves } = this.sample(ANY_STATE)!;
    const slopes = new Sample(model, leaves).valueOf(sym("@J")) ?? [];
    const isDrained = (i: number): boolean => infected.some((x) => slopes[i]?.[model.states.indexOf(x)] < 0);
    const others = model.states.filter((state, i) => !infected.includes(state) && !isDrained(i));
    const empty = infected.length > 0 ? [...infected, ...this.staysEmpty(others, infected)] : [];
    const note = `It is taken where ${listNames(empty)} ${empty.length > 1 ? "are" : "is"} 0.`;
    const open = new Map(empty.map((state) => [state, ZERO]));
    const point: StatePoint = { kind: "rest", values: open, note: empty.length > 0 ? note : undefined };
    this.derivedRest = [...derived, ...this.ofSizeOne(point), point];
    return this.derivedRest;
  }

  /** Where the assumption closes a population that was open, its one state without disease may have the size 1. */
  private ofSizeOne(open: StatePoint): StatePoint[] {
    const { model, sizes } = this.setting;
    const [host, ...others] = model.states.filter((state) => !open.values.has(state) && !counters(model).has(state));
    const isClosed = host && others.length === 0 && this.sample(open)!.numberOf(call("rate", sym(host))) === 0;
    const values = new Map([...open.values, [host, ONE]]);
    const note = "It takes the population to have the size 1.";
    return isClosed && sizes.length === 0 && this.assumption.cases.size > 0 ? [{ kind: "rest", values, note }] : [];
  }

  /** The steady states at which just these states are empty. */
  steadyWithout(empty: readonly string[]): StatePoint {
    const key = empty.toSorted().join();
    if (!this.patterns.has(key)) {
      const note = empty.length > 0 ? `It is taken at the steady state without ${listNames(empty)}.` : undefined;
      this.patterns.set(key, { kind: "steady", values: new Map(empty.map((state) => [state, ZERO])), note });
    }
    return this.patterns.get(key)!;
  }

  /** The kinds of steady state that the system may have: with every state present, and with each set that can be empty. */
  steadyPoints(): StatePoint[] {
    const { model } = this.setting;
    const resting = model.states.filter((state) => !counters(model).has(state));
    if (!this.steady) {
      const sets = resting.map((state) => this.staysEmpty(resting.filter((other) => other !== state)));
      const points = [[], ...sets.sort((a, b) => a.length - b.length)].map((set) => this.steadyWithout(set));
      this.steady = [...new Set(points)].slice(0, MOST_PATTERNS);
    }
    return this.steady;
  }

  /** Whether no infected state is present at a point. */
  lacksDisease({ kind, values }: StatePoint): boolean {
    const { infected } = this.setting;
    const isEmpty = (state: string): boolean => values.has(state) && isZero(values.get(state)!);
    return kind === "rest" || (infected.length > 0 ? infected.every(isEmpty) : [...values.values()].some(isZero));
  }
}

const stages = new WeakMap<SystemSetting, Map<string, SystemStage>>();

/** Many formulas are tried under the same assumption, and share its samples. */
export function stageOf(setting: SystemSetting, assumption: PaperAssumption): SystemStage {
  const known = stages.get(setting) ?? new Map<string, SystemStage>();
  stages.set(setting, known);
  const key = [...assumption.cases].map(([name, x]) => `${name}=${toText(x)}`).join();
  if (!known.has(key)) known.set(key, new SystemStage(setting, assumption));
  return known.get(key)!;
}
