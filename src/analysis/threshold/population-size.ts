import { add, isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { toText } from "../../algebra/trees/text.ts";
import { asDecimal } from "../../algebra/trees/tidy.ts";
import { backSubstitute, type Branch } from "../../algebra/roots/triangulate.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { matching, populations } from "../structure/flows.ts";
import { exact, nameFormula, newSizes, numeric, reserveName } from "../workspace/formulas.ts";
import { readable } from "../readable/readable.ts";
import { byValues } from "../workspace/step.ts";

/** One member of a family of disease-free states. */
export interface Member {
  readonly values: Map<string, Frac>;
  /** The symbols that had to be brought in for sizes that the model does not give. */
  readonly introduced: string[];
  readonly sentences: string[];
}

/** The size of some compartments together: a parameter of the model, their initial total, or else a new symbol. */
function sizeOf(model: Model, states: readonly string[], wanted: string, member: Member, alone: boolean): Frac {
  const initial = add(...states.map((state) => model.initial.get(state) ?? ZERO));
  const used = new Set(
    symbolsOf(...states.map((state) => model.equations[model.states.indexOf(state)]), ...model.definitions.values()),
  );
  const candidates = model.parameters.filter((name) => /^(N([_\dA-Z]|[a-z]?$)|[Pp]op)/.test(name));
  const agreeing = candidates.filter((name) =>
    byValues(model, (valued) => Math.abs(numeric(valued, sym(name)) / numeric(valued, initial) - 1) <= 0.01),
  );
  const uncontradicted = candidates.filter(
    (name) =>
      used.has(name) &&
      (isZero(initial) || byValues(model, (valued) => Number.isNaN(numeric(valued, add(sym(name), initial))))),
  );
  const [parameter, ...rivals] = agreeing.length > 0 ? agreeing : alone ? uncontradicted : [];
  const subject = `The size of ${listNames(states)}${states.length > 1 ? " together" : ""}`;

  if (parameter !== undefined && rivals.length === 0) {
    member.sentences.push(`${subject} is taken to be ${parameter}.`);
    return Frac.variable(parameter);
  }
  if (!isZero(initial)) {
    const value = exact(model, initial);
    const written: Expr = (value.constant() && asDecimal(value.constant()!)) || readable(model, value);
    const shown = written.kind === "symbol" ? written : nameFormula(model, wanted, written);
    member.sentences.push(`${subject} is taken from the initial values, as ${toText(shown)}.`);
    return Frac.variable(toText(shown));
  }
  const key = states.join();
  if (!newSizes(model).has(key)) newSizes(model).set(key, reserveName(model, wanted));
  const name = newSizes(model).get(key)!;
  member.introduced.push(name);
  member.sentences.push(`${subject} is not given, and is called ${name}.`);
  return Frac.variable(name);
}

/**
 * The member of a family of disease-free states in which each closed population is as susceptible as it can be.
 * `free` are the susceptible compartments that the branch leaves open; its other open states are empty.
 */
export function allSusceptible(
  model: Model,
  branch: Branch,
  free: readonly string[],
  infected: readonly string[],
): Member {
  const member: Member = { values: new Map(), introduced: [], sentences: [] };
  const recovered = new Set(
    Array.from(matching(model).sourceOf).flatMap(([gain, loss]) => (infected.includes(loss.state) ? [gain.state] : [])),
  );
  const given = new Map(branch.open.map((state) => [state, Frac.ZERO]));
  const closed = populations(model).filter((states) => states.some((state) => free.includes(state)));
  for (const states of closed) {
    const open = free.filter((state) => states.includes(state));
    const naive = open.some((state) => !recovered.has(state)) ? open.filter((state) => !recovered.has(state)) : open;
    const started = naive.filter((state) => !isZero(model.initial.get(state) ?? ZERO));
    const holders = started.length > 0 ? started : naive;
    if (holders.length > 1) {
      for (const state of holders) given.set(state, sizeOf(model, [state], `${state}_0`, member, false));
      continue;
    }
    const [holder] = holders;
    const size = sizeOf(
      model,
      states,
      closed.length > 1 ? `N_${holder.replace(/^[A-Za-z]_/, "")}` : "N_0",
      member,
      closed.length === 1,
    );
    const others = new Map(
      [...given].filter(([state]) => state !== holder && (states.includes(state) || !free.includes(state))),
    );
    const values = backSubstitute(branch, others);
    const total = Frac.sum(
      states.map((state) => (state === holder ? Frac.variable(state) : (values.get(state) ?? Frac.ZERO))),
    );
    const [rest, slope, ...higher] = total.coefficientsIn(holder) ?? [];
    const isLinear =
      slope !== undefined && higher.length === 0 && !free.some((state) => state !== holder && total.dependsOn(state));
    given.set(holder, isLinear ? size.minus(rest).over(slope) : size);
  }
  return { ...member, values: backSubstitute(branch, given) };
}
