import { toExpr } from "../../algebra/convert.ts";
import { add, sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { counters, populations } from "../../analysis/structure/flows.ts";
import { exact } from "../../analysis/workspace/exact.ts";
import { hasStates } from "../../analysis/workspace/states.ts";
import { revise } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import type { ChainRange } from "../systems/definitions.ts";
import { isTotalName } from "../systems/equations.ts";
import type { Paper } from "../paper.ts";
import type { Printed } from "../systems/subjects.ts";
import type { System } from "../systems/systems.ts";
import { ifPossible } from "../../check/attempt.ts";

/** The infected states and the new infections that a paper builds F and V from. */
export interface Split {
  readonly states: readonly string[];
  /** The new infections of each state, where they are not those that episym infers. */
  readonly infections?: readonly Expr[];
  /** Whether V is printed with the opposite sign, so that the Jacobian is F + V. */
  readonly isNegated?: boolean;
  /** Whether F has every term that comes from a contact. */
  readonly hasAllContacts?: boolean;
  /** Why the paper may mean another split. It bears on all that is built from F and V. */
  readonly doubt?: string;
}

/** One system of a paper, with the conventions that the paper has shown for it so far. */
export interface Setting {
  readonly paper: Paper;
  readonly system: System;
  readonly model: Model;
  /** Whether births are in proportion to the population, so that it has no disease-free equilibrium. */
  readonly isGrowing?: boolean;
  /** The symbols for the sizes of closed populations, which the equations leave open. */
  readonly sizes: readonly string[];
  /** The points that the paper has named, by their notation. */
  readonly points: Map<string, { readonly isDiseaseFree: boolean; readonly values?: Expr }>;
  split?: Split;
  /** R0 in the convention of the last formula for it that held. */
  threshold?: Expr;
  /** The states of the last Jacobian, in its order. */
  order?: readonly string[];
}

/** A printed claim in its surroundings. */
export interface Site extends Printed {
  readonly setting: Setting;
  /** Where its abbreviations may be defined. */
  readonly stretch: ChainRange;
  /** The claims of the same passage, this one among them. */
  readonly neighbours: readonly Printed[];
}

/** In a closed population the printed formulas hold for any size, so the size is a symbol whatever the initial values. */
export function settingOf(paper: Paper, system: System, given: Model): Setting {
  const general = { ...given, initial: new Map() };
  const found = ifPossible(() => diseaseFree(general).value);
  if (!found?.isOneOfFamily) return { paper, system, model: given, sizes: [], points: new Map() };
  const state = new Map([...found.state].map(([name, x]) => [name, toExpr(exact(general, x))]));
  const total = add(...given.initial.values());
  const isCounted = found.introduced.length === 1 && given.initial.size > 0 && symbolsOf(total).length === 0;
  const values =
    isCounted && populations(given).length === 1
      ? new Map([...given.values, [found.introduced[0], total]])
      : given.values;
  const model = revise(given, { diseaseFree: state, values });
  return { paper, system, model, sizes: found.introduced, isGrowing: found.growth !== undefined, points: new Map() };
}

export const sumOf = (names: readonly string[]): Expr => add(...names.map((name) => sym(name)));

/** The sets of states that a name such as N or N_h may be the total of, the likeliest first. */
export function totalsFor(model: Model, name: string): string[][] {
  const label = name.replace(/^[A-Z]_?/, "");
  const groups = populations(model);
  const labelled = label === "" ? [] : model.states.filter((state) => state.slice(1).replace("_", "").endsWith(label));
  const using = groups.filter((group) =>
    group.some((state) => symbolsOf(model.equations[model.states.indexOf(state)]).includes(name)),
  );
  const sets =
    labelled.length > 1
      ? [labelled]
      : [...(groups.length > 1 && using.length === 1 ? using : []), model.states, ...groups];
  const living = sets.map((set) => set.filter((state) => !counters(model).has(state) || !/^[DC]/.test(state)));
  return [
    ...new Map([...living, ...sets].filter((set) => set.length > 0).map((set) => [set.join(), [...set]])).values(),
  ].slice(0, 4);
}

const AT_REST = /^(?:_?0|_sup0|\(0\)|_(?:dfe|DFE|df|f)(?:_star)?|_0_star|_star_sup0)$/;
const MARKED = /^(?:_?(?:e|eq|ee|EE|E|end))?(?:_star|_bar|_hat|_tilde)*$/;

/** A state, a total or a force of infection with a mark: `S_0` is S without disease, and `S^*` is S at an equilibrium. */
export function markedName(model: Model, name: string): { base: string; isDiseaseFree: boolean } | undefined {
  for (let end = name.length - 1; end > 0; end--) {
    const [base, mark] = [name.slice(0, end), name.slice(end)];
    const isDiseaseFree = AT_REST.test(mark);
    if (!isDiseaseFree && !MARKED.test(mark)) continue;
    const varies = model.states.includes(base) || (model.definitions.has(base) && hasStates(model, sym(base)));
    if (
      varies ||
      (isTotalName(base) &&
        !base.endsWith("_") &&
        (base === "N" || model.parameters.includes(base) || /^N_[a-zA-Z]$/.test(base)))
    ) {
      return { base, isDiseaseFree };
    }
  }
  return undefined;
}
