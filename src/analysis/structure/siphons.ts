/** Which compartments stay empty once empty, and which a term cannot do without. */
import { spend } from "../../algebra/budget.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { dependencies, evaluatorWith, hasStates, statesIn } from "../workspace/formulas.ts";
import { once } from "../workspace/step.ts";
import { termsIn, termsLike, termsOf, totalBehind, type Term } from "./terms.ts";

/** A number in (0.1, 0.4) that depends on the name alone, and on no relation between names. */
export function typicalValue(name: string): number {
  let hash = 2166136261;
  for (const letter of name) hash = Math.imul(hash ^ letter.charCodeAt(0), 16777619);
  return 0.1 + (0.3 * (Math.imul(hash ^ (hash >>> 15), 2246822507) >>> 0)) / 2 ** 32;
}

/** The parameters in the exponent of a power of states, such as p in I^p. */
const exponents = once((model) => {
  const names = new Set<string>();
  for (const x of [...model.equations, ...model.definitions.values()]) {
    visit(x, (node) => {
      if (node.kind !== "power" || !hasStates(model, node.base)) return;
      for (const name of dependencies(model, node.exponent)) names.add(name);
    });
  }
  return names;
});

/** Evaluates formulas at a typical point where the given states are all but empty, which also settles 0/0. */
export function nearlyEmpty(model: Model, empty: ReadonlySet<string>): (x: Expr) => number {
  // A small exponent would make a power of an all but empty state look sizeable.
  const lift = (name: string): number => +exponents(model).has(name);
  return evaluatorWith(model, (name) => (typicalValue(name) + lift(name)) * (empty.has(name) ? 1e-100 : 1));
}

const isNegligible = (value: number): boolean => !(Math.abs(value) > 1e-9);

/** Those of the states `empty` that do not stay empty. This guides the choice; the disease-free state verifies it. */
export function refilled(model: Model, empty: ReadonlySet<string>): string[] {
  spend(20 * termsOf(model).length);
  const value = nearlyEmpty(model, empty);
  return [...empty].filter((state) => {
    const parts = termsIn(model, state).map((term) => (term.gain ? 1 : -1) * value(term.tree));
    const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
    return size > 1e-30 && !isNegligible(parts.reduce((sum, part) => sum + part, 0) / size);
  });
}

/** The largest set of these states that stays empty once empty. */
export function largestSiphon(model: Model, states: readonly string[]): Set<string> {
  const siphon = new Set(states);
  for (let out = refilled(model, siphon); out.length > 0; out = refilled(model, siphon)) {
    // What a constant rate drains from a refilled state is refilled too, which saves a pass for each stage of a chain.
    for (const state of out) {
      siphon.delete(state);
      const drain = termsIn(model, state).find((term) => term.linearIn === state);
      for (const term of drain ? termsLike(model, drain) : []) {
        if (term.gain && siphon.delete(term.state)) out.push(term.state);
      }
    }
  }
  return siphon;
}

/** The states without which a term vanishes: its plain factors, and a least set for each other factor. */
export function statesNeededBy(model: Model, term: Term): string[] {
  return term.carriers.flatMap((carrier) => {
    const factor = totalBehind(model, carrier) ?? carrier;
    if (factor.kind === "symbol") return [factor.name];
    const needed = new Set(statesIn(model, factor));
    const vanishes = (): boolean => isNegligible(nearlyEmpty(model, needed)(factor));
    if (!vanishes()) return [];
    for (const state of [...needed]) if (needed.delete(state) && !vanishes()) needed.add(state);
    return [...needed];
  });
}
