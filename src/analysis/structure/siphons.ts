/** Which compartments stay empty once empty, and which a process cannot do without. */
import { randomForName } from "../../floating/random.ts";
import { spend } from "../../algebra/budget.ts";
import type { Frac } from "../../algebra/frac.ts";
import { visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { dependencies } from "../workspace/glossary.ts";
import { hasStates, stateIndex } from "../workspace/states.ts";
import { once } from "../workspace/step.ts";
import { processesIn, processesOf, type Process } from "./processes.ts";

/** A number in (0.1, 0.4) that depends on the name alone, and on no relation between names. */
export function typicalValue(name: string): number {
  return 0.1 + 0.3 * randomForName(name);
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

/** Whether a product of states and functions vanishes with the given states. It is tried at a typical point. */
function vanishesWith(model: Model, unit: Frac, empty: ReadonlySet<string>): boolean {
  const value = unit.toNumber((name) => {
    // A small exponent would make a power of an all but empty state look sizeable.
    const typical = exponents(model).has(name) ? 1 + typicalValue(name) : typicalValue(name);
    return empty.has(name) ? 1e-100 * typical : typical;
  });
  return !(Math.abs(value) > 1e-30);
}

/** Whether a process stops where the given states are empty. ΛI/N stops with I, even if all of N is empty. */
export function stopsWithout(model: Model, { factors, unit }: Process, empty: ReadonlySet<string>): boolean {
  return factors.some((state) => empty.has(state)) || (unit.hasAtoms() && vanishesWith(model, unit, empty));
}

/** Those of the states `empty` that do not stay empty. This guides the choice; the disease-free state verifies it. */
export function refilled(model: Model, empty: ReadonlySet<string>): string[] {
  spend(5 * processesOf(model).length);
  return [...empty].filter((state) => processesIn(model, state).some((x) => !stopsWithout(model, x, empty)));
}

/** The largest set of these states that stays empty once empty. */
export function largestSiphon(model: Model, states: readonly string[]): Set<string> {
  const siphon = new Set(states);
  for (let before = Infinity; siphon.size < before;) {
    before = siphon.size;
    spend(5 * processesOf(model).length);
    for (const process of processesOf(model)) {
      if (siphon.has(process.state) && !stopsWithout(model, process, siphon)) siphon.delete(process.state);
    }
  }
  return siphon;
}

/** The states without which a process stops: its plain factors, and a least set for its functions. */
export function statesNeededBy(model: Model, { factors, unit }: Process): readonly string[] {
  if (!unit.hasAtoms()) return factors;
  const needed = new Set(unit.symbols().filter((name) => stateIndex(model).has(name) && !factors.includes(name)));
  if (!vanishesWith(model, unit, needed)) return factors;
  for (const state of [...needed]) {
    needed.delete(state);
    if (!vanishesWith(model, unit, needed)) needed.add(state);
  }
  return [...factors, ...needed];
}
