// A paper's systems as the claims see them.
import { toExpr } from "../../algebra/convert.ts";
import { add, sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { counters, populations } from "../../analysis/structure/flows.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { ifPossible } from "../../check/attempt.ts";
import { InputError } from "../../model/error.ts";
import { revise } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { groupOf } from "../../model/symbol.ts";
import { modelOf, type Paper } from "../paper.ts";
import type { System } from "../systems/systems.ts";

export interface SystemSetting {
  readonly paper: Paper;
  readonly system: System;
  /** In a closed population the printed formulas hold for any size, so here its size is a parameter. */
  readonly model: Model;
  /** The symbols for those sizes. */
  readonly sizes: readonly string[];
  /** Empty where they cannot be told. */
  readonly infected: readonly string[];
  /** Whether episym has a state without disease, and whether the system rests there or its population grows. */
  readonly rest: "none" | "growing" | "equilibrium";
}

export function settingFor(paper: Paper, system: System, given: Model): SystemSetting {
  const general = { ...given, initial: new Map() };
  const found = ifPossible(() => diseaseFree(general).value);
  const states = ifPossible(() => infected(general).value?.states) ?? [];
  const setting = { paper, system, model: given, sizes: [], infected: states };
  if (!found) return { ...setting, rest: "none" };
  const rest = found.growth || found.moving.length > 0 ? "growing" : "equilibrium";
  if (!found.isOneOfFamily) return { ...setting, model: given.initial.size > 0 ? given : general, rest };
  const state = new Map([...found.state].map(([name, x]) => [name, toExpr(exact(general, x))]));
  const total = add(...given.initial.values());
  const isCounted = found.introduced.length === 1 && given.initial.size > 0 && symbolsOf(total).length === 0;
  const values = new Map(given.values);
  if (isCounted && populations(given).length === 1) values.set(found.introduced[0], total);
  return { ...setting, model: revise(given, { diseaseFree: state, values }), sizes: found.introduced, rest };
}

/** The settings of a paper's systems, each made when it is first needed. */
export class SystemSettings {
  private readonly made = new Map<System, SystemSetting>();

  /** `adjust` applies the caller's values to a system's model. */
  constructor(
    readonly paper: Paper,
    private readonly adjust: (model: Model, system: System) => Model = (model) => model,
  ) {}

  /** Undefined for a system that cannot be read. */
  of(system: System): SystemSetting | undefined {
    if (system.model instanceof InputError) return undefined;
    if (!this.made.has(system))
      this.made.set(system, settingFor(this.paper, system, this.adjust(modelOf(this.paper, system), system)));
    return this.made.get(system);
  }
}

export const sumOfStates = (names: readonly string[]): Expr => add(...names.map((name) => sym(name)));

const MOST_TOTALS = 4;

/** The sets of states that a name such as N or N_h may be the total of, the likeliest first. */
export function totalsFor(model: Model, name: string): string[][] {
  const label = groupOf(name).toLowerCase();
  const groups = populations(model);
  const labelled = model.states.filter((state) => label !== "" && groupOf(state).toLowerCase().endsWith(label));
  const uses = (state: string): boolean => symbolsOf(model.equations[model.states.indexOf(state)]).includes(name);
  const using = groups.filter((group) => group.some(uses));
  const likeliest = groups.length > 1 && using.length === 1 ? using : [];
  const sets = labelled.length > 1 ? [labelled, ...groups] : [...likeliest, model.states, ...groups];
  // A counter D or C holds the dead or the cases so far, whereas a counter R is part of the population.
  const living = sets.map((set) => set.filter((state) => !counters(model).has(state) || !/^[DC]/.test(state)));
  const filled = [...living, ...sets].filter((set) => set.length > 0);
  return [...new Map(filled.map((set) => [set.join(), [...set]])).values()].slice(0, MOST_TOTALS);
}
