import { add, isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { toText } from "../../algebra/trees/text.ts";
import { asDecimal } from "../../algebra/trees/tidy.ts";
import { backSubstitute, type Branch } from "../../algebra/roots/triangulate.ts";
import type { Model } from "../../model/model.ts";
import { matching, populations } from "../structure/flows.ts";
import { numeric } from "../workspace/evaluation.ts";
import { exact, nameSize, newSizes } from "../workspace/exact.ts";
import { nameFormula, reserveName } from "../workspace/glossary.ts";
import { readable } from "../readable/readable.ts";
import { byValues, need } from "../workspace/step.ts";
import { say, sayNames, type Message } from "../../model/message.ts";
import { groupOf, splitIndex } from "../../model/symbol.ts";
import { namesBehind } from "../../model/values.ts";
import { infected } from "../structure/infected.ts";
import { termsIn } from "../structure/terms.ts";
import { totalStates } from "./hosts.ts";

/** One member of a family of disease-free states. */
export interface Member {
  readonly values: Map<string, Frac>;
  /** The symbols that had to be brought in for sizes that the model does not give. */
  readonly introduced: string[];
  readonly sentences: Message[];
}

/** A size, and how it was found. */
interface Size {
  readonly value: Frac;
  readonly sentence: Message;
  readonly introduced?: string;
}

/** N, N_h, Nv, N0, pop, Population. */
const NAME_OF_A_SIZE = /^(N([_\dA-Z]|[a-z]?$)|[Pp]op)/;

/** What tells a compartment from its like: h for S_h, and the whole name for one such as Water. */
function labelOf(state: string): string {
  const { stem, index } = splitIndex(state);
  return stem.length === 1 && index ? index : state;
}

const sharesGroup = (parameter: string, states: readonly string[]): boolean =>
  groupOf(parameter) !== "" && states.some((state) => groupOf(state) === groupOf(parameter));

/** Whether a parameter measures another population: by its subscript, or as the N of that population's births μN. */
function belongsElsewhere(model: Model, parameter: string, states: readonly string[]): boolean {
  if (sharesGroup(parameter, states)) return false;
  const own = populations(model).find((population) => population.includes(states[0])) ?? states;
  const others = model.states.filter((state) => !own.includes(state));
  const feeds = (state: string): boolean =>
    termsIn(model, state).some((term) => term.gain && term.shape === "" && term.weight.dependsOn(parameter));
  return sharesGroup(parameter, others) || others.some(feeds);
}

/** The one parameter that is the size of these states, whose initial total is `initial`. */
function parameterFor(model: Model, states: readonly string[], initial: Expr, isAlone: boolean): string | undefined {
  const candidates = model.parameters.filter(
    (name) => NAME_OF_A_SIZE.test(name) && !belongsElsewhere(model, name, states),
  );
  const agrees = (name: string): boolean =>
    byValues(model, (valued) => Math.abs(numeric(valued, sym(name)) / numeric(valued, initial) - 1) <= 0.01);
  const isUncontradicted = (name: string): boolean =>
    isZero(initial) || byValues(model, (valued) => Number.isNaN(numeric(valued, add(sym(name), initial))));
  const used = namesBehind(model, model.equations);
  const isPlausible = (name: string): boolean =>
    used.has(name) && (isAlone || (states.length > 1 && sharesGroup(name, states))) && isUncontradicted(name);
  const agreeing = candidates.filter(agrees);
  const found = agreeing.length > 0 ? agreeing : candidates.filter(isPlausible);
  return found.length === 1 ? found[0] : undefined;
}

/** The size of some compartments together: a parameter of the model, their initial total, or else a new symbol. */
function sizeOfStates(model: Model, states: readonly string[], wanted: string, isAlone: boolean): Size {
  const subject = say`The size of ${sayNames(states)}${states.length > 1 ? " together" : ""}`;
  const started = add(...states.map((state) => model.initial.get(state) ?? ZERO));
  const [total] = [...totalStates(model)].find(([, members]) => members.includes(states[0])) ?? [];
  const initial = isZero(started) && total !== undefined ? (model.initial.get(total) ?? ZERO) : started;

  const parameter = parameterFor(model, states, initial, isAlone);
  if (parameter !== undefined) {
    return { value: Frac.variable(parameter), sentence: say`${subject} is taken to be ${sym(parameter)}.` };
  }
  if (!isZero(initial)) {
    const value = exact(model, initial);
    const written: Expr = (value.constant() && asDecimal(value.constant()!)) || readable(model, value);
    const name = value.constant()?.sign() === 1 ? nameSize : nameFormula;
    const shown = written.kind === "symbol" ? written : name(model, wanted, written);
    return {
      value: Frac.variable(toText(shown)),
      sentence: say`${subject} is taken from the initial values, as ${shown}.`,
    };
  }
  const key = states.join();
  if (!newSizes(model).has(key)) newSizes(model).set(key, reserveName(model, wanted));
  const name = newSizes(model).get(key)!;
  return {
    value: Frac.variable(name),
    sentence: say`${subject} is not given, and is called ${sym(name)}.`,
    introduced: name,
  };
}

/** Of a population's open hosts, those that are filled: the ones that start occupied, and never the recovered by choice. */
function holdersAmong(model: Model, open: readonly string[]): readonly string[] {
  const { states: infectedStates } = need(infected(model));
  const recovered = Array.from(matching(model).sourceOf)
    .filter(([, loss]) => infectedStates.includes(loss.state))
    .map(([gain]) => gain.state);
  const naive = open.filter((state) => !recovered.includes(state));
  const eligible = naive.length > 0 ? naive : open;
  const started = eligible.filter((state) => !isZero(model.initial.get(state) ?? ZERO));
  return started.length > 0 ? started : eligible;
}

/**
 * The member of a family of disease-free states in which each closed population is as susceptible as it can be.
 * `free` are the susceptible compartments that the branch leaves open; its other open states are empty.
 */
export function allSusceptible(model: Model, branch: Branch, free: readonly string[]): Member {
  const sizes: Size[] = [];
  const given = new Map(branch.open.map((state) => [state, Frac.ZERO]));
  const closed = populations(model)
    .map((states) => states.filter((state) => !totalStates(model).has(state)))
    .filter((states) => states.some((state) => free.includes(state)));

  /** The value of `holder` at which its population has the given size. */
  function filling(holder: string, states: readonly string[], size: Frac): Frac {
    const isSettled = (state: string): boolean => state !== holder && (states.includes(state) || !free.includes(state));
    const values = backSubstitute(branch, new Map([...given].filter(([state]) => isSettled(state))));
    const total = Frac.sum(
      states.map((state) => (state === holder ? Frac.variable(state) : (values.get(state) ?? Frac.ZERO))),
    );
    const [rest, slope, ...higher] = total.coefficientsIn(holder) ?? [];
    const isLinear =
      slope !== undefined && higher.length === 0 && !free.some((state) => state !== holder && total.dependsOn(state));
    return isLinear ? size.minus(rest).over(slope) : size;
  }

  for (const states of closed) {
    const holders = holdersAmong(
      model,
      free.filter((state) => states.includes(state)),
    );
    for (const holder of holders) {
      const isShared = holders.length > 1;
      const name = closed.length > 1 ? `N_${labelOf(holder)}` : "N_0";
      const size = isShared
        ? sizeOfStates(model, [holder], `${holder}_0`, false)
        : sizeOfStates(model, states, name, closed.length === 1);
      sizes.push(size);
      given.set(holder, isShared ? size.value : filling(holder, states, size.value));
    }
  }
  return {
    values: backSubstitute(branch, given),
    introduced: sizes.flatMap(({ introduced }) => introduced ?? []),
    sentences: sizes.map(({ sentence }) => sentence),
  };
}
