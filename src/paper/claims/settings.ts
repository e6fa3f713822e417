// A paper's systems as the claims see them.
import { toExpr } from "../../algebra/convert.ts";
import { add, isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { counters, populations } from "../../analysis/structure/flows.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { termsIn, type Term } from "../../analysis/structure/terms.ts";
import { statesIn } from "../../analysis/workspace/states.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { ifPossible } from "../../check/attempt.ts";
import { InputError } from "../../model/error.ts";
import { revise } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { groupOf, letterOf } from "../../model/symbol.ts";
import { modelOf, type Paper } from "../paper.ts";
import { isTotalName } from "../systems/equations.ts";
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

/** The states called S, or else the first one if no contact adds to it. */
function susceptibles(model: Model): string[] {
  const named = model.states.filter((state) => letterOf(state).toUpperCase() === "S");
  const isFed = termsIn(model, model.states[0]).some(({ origin, carriers }) => origin.gain && carriers.length > 1);
  return named.length > 0 || isFed ? named : model.states.slice(0, 1);
}

/**
 * The infected states as an author would see them, for a system in which a slip or a flow back hides them: those on a
 * way from a contact to a contact, apart from the susceptible.
 */
function apparentlyInfected(model: Model): string[] {
  const hosts = susceptibles(model);
  const others = model.states.filter((state) => !hosts.includes(state));
  const gainsOf = (state: string): Term[] => termsIn(model, state).filter(({ origin }) => origin.gain);
  const isContact = ({ tree }: Term): boolean => statesIn(model, tree).length > 1;
  const feeds = (from: string, to: string): boolean => gainsOf(to).some(({ linearIn }) => linearIn === from);
  const fed = new Set(others.filter((state) => gainsOf(state).some(isContact)));
  const contacts = [...fed].flatMap((state) => gainsOf(state).filter(isContact));
  const carriers = contacts.flatMap((term) => term.carriers).flatMap((x) => statesIn(model, x));
  const feeding = new Set(others.filter((state) => carriers.includes(state)));
  for (const from of fed) for (const to of others) if (feeds(from, to)) fed.add(to);
  for (const to of feeding) for (const from of others) if (feeds(from, to)) feeding.add(from);
  return others.filter((state) => fed.has(state) && feeding.has(state));
}

function withInfectedFound(model: Model): Model {
  const general = { ...model, initial: new Map() };
  const found = ifPossible(() => infected(general).value?.states);
  const isEmptied = (): boolean =>
    susceptibles(general).some((state) => found?.includes(state)) &&
    [...(diseaseFree(general).value?.state.values() ?? [])].every(isZero);
  const isKnown = found && !ifPossible(isEmptied);
  const apparent = isKnown ? [] : (ifPossible(() => apparentlyInfected(general)) ?? []);
  return apparent.length > 0 ? revise(model, { infected: apparent }) : model;
}

export function settingOfSystem(paper: Paper, system: System, read: Model): SystemSetting {
  const given = withInfectedFound(read);
  const general = { ...given, initial: new Map() };
  const found = ifPossible(() => diseaseFree(general).value);
  const states = ifPossible(() => infected(general).value?.states) ?? [];
  const setting = { paper, system, model: given, sizes: [], infected: states };
  if (!found) return { ...setting, rest: "none" };
  const rest = found.growth || found.moving.length > 0 ? "growing" : "equilibrium";
  if (!found.isOneOfFamily) return { ...setting, rest };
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
      this.made.set(system, settingOfSystem(this.paper, system, this.adjust(modelOf(this.paper, system), system)));
    return this.made.get(system);
  }
}

export const totalOfNames = (names: readonly string[]): Expr => add(...names.map((name) => sym(name)));

/** The parameters that stand for the size of a population: N, N_h, and P beside the states P_s and P_i. */
export function constantTotals(model: Model): string[] {
  const isStem = (name: string): boolean => model.states.filter((state) => letterOf(state) === name).length > 1;
  return model.parameters.filter((name) => (isTotalName(name) && name !== "N_0") || isStem(name));
}

const MOST_TOTALS = 4;

/** The sets of states that a name such as N or N_h may be the total of, the likeliest first. */
export function totalsFor(model: Model, name: string): string[][] {
  const label = groupOf(name).toLowerCase();
  const groups = populations(model);
  const labelled = model.states.filter((state) => label !== "" && groupOf(state).toLowerCase().endsWith(label));
  const uses = (state: string): boolean => symbolsOf(model.equations[model.states.indexOf(state)]).includes(name);
  const using = groups.filter((group) => group.some(uses));
  const likeliest = groups.length > 1 && using.length === 1 ? using : [];
  // N_M and M may both be the total of M_s and M_i.
  const stemmed = model.states.filter((state) => [groupOf(name), name].includes(letterOf(state)));
  const named = [labelled, stemmed].filter(({ length }) => length > 1);
  const sets = named.length > 0 ? [...named, ...groups] : [...likeliest, model.states, ...groups];
  // A counter D or C holds the dead or the cases so far, whereas a counter R is part of the population.
  const living = sets.map((set) => set.filter((state) => !counters(model).has(state) || !/^[DC]/.test(state)));
  const filled = [...living, ...sets].filter((set) => set.length > 0);
  return [...new Map(filled.map((set) => [set.join(), [...set]])).values()].slice(0, MOST_TOTALS);
}
