// A model as its file states it: with its flows apart from its equations, and with its families unexpanded.
import { isZero, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { toText } from "../algebra/trees/text.ts";
import { ownEquations } from "../model/flows.ts";
import { Expander } from "../model/indices/formulas.ts";
import { elementLabels } from "../model/indices/labels.ts";
import { expandNames } from "../model/indices/lines.ts";
import { indexOfLabel, targetKey } from "../model/indices/notation.ts";
import { lower } from "../model/lower.ts";
import type { Expansion, Model } from "../model/model.ts";
import type { Spec } from "../model/spec.ts";

/** The scalar model. It has an equation for each state where the flows alone would give the states in another order. */
export function statedScalars(model: Model): Spec {
  const own = ownEquations(model);
  const ends = model.flows.flatMap(({ reactants, products }) => [...reactants.keys(), ...products.keys()]);
  const moved = new Set(ends);
  const isWritten = (state: string): boolean => !moved.has(state) || !isZero(own.get(state) ?? ZERO);
  const order = [...new Set([...ends, ...model.states.filter(isWritten)])];
  const keepsOrder = order.every((state, i) => state === model.states[i]);
  const values = model.parameters.flatMap((name) =>
    model.values.has(name) ? [[name, model.values.get(name)!] as const] : [],
  );
  const equations = new Map([...own].filter(([state]) => !keepsOrder || isWritten(state)));
  return { ...model, equations, values: new Map(values), indices: undefined, expansion: undefined };
}

/** The declared families, with a line of its own for each element that a setting has changed. */
function withSettingsStated(model: Model, expansion: Expansion): Spec {
  const { declared } = expansion;
  if (expansion.settings.length === 0) return declared;
  const before = lower(declared);
  const expander = new Expander(expansion, model);
  const targets = declared.indices?.targets ?? new Map();
  const keys = new Map<string, string>();
  for (const family of expansion.families.values()) {
    for (const [offset, name] of family.elements.entries()) {
      const indices = elementLabels(family, offset).map((label) => indexOfLabel(label, expansion));
      keys.set(name, targetKey({ family: family.name, indices }));
    }
  }
  /** The lines of a kind, after those of `changed` have replaced each that is about the same one name. */
  function replaced<T>(
    lines: ReadonlyMap<string, T>,
    changed: ReadonlyMap<string, unknown>,
    add: [string, T][] = [],
  ): Map<string, T> {
    const isReplaced = (key: string): boolean =>
      expander.indicesIn(targets.get(key)?.indices ?? []).length === 0 &&
      changed.has(expandNames([key], targets, expander)[0]);
    const kept = [...lines].filter(([key]) => !isReplaced(key));
    return new Map([...kept, ...add.map(([name, value]) => [keys.get(name) ?? name, value] as const)]);
  }
  const named = (one: Model, name: string): Expr | undefined => one.values.get(name) ?? one.definitions.get(name);
  const starting = (one: Model, state: string): Expr | undefined => {
    const name = one.initialNames?.get(state);
    return name === undefined ? one.initial.get(state) : named(one, name);
  };
  function changedBy(formulaOf: typeof named, names: readonly string[]): Map<string, Expr> {
    const text = (x: Expr | undefined): string | undefined => x && toText(x);
    const isOfTable = (name: string): boolean => !!before.tables?.has(name) && !model.tables?.has(name);
    const differing = names.filter(
      (name) => text(formulaOf(model, name)) !== text(formulaOf(before, name)) || isOfTable(name),
    );
    return new Map(differing.map((name) => [name, formulaOf(model, name) ?? ZERO]));
  }
  const startNames = new Set(model.initialNames?.values());
  const values = changedBy(
    named,
    [...model.values.keys(), ...model.definitions.keys()].filter((name) => !startNames.has(name)),
  );
  const starts = changedBy(starting, model.states);
  return {
    ...declared,
    values: replaced(declared.values, values, [...values]),
    definitions: replaced(declared.definitions, values),
    tables: declared.tables && replaced(declared.tables, values),
    initial: replaced(declared.initial, starts, [...starts]),
    changes: [...declared.changes, ...model.changes.slice(before.changes.length)],
  };
}

/** The model with its families, if it has any. */
export function statedModel(model: Model): Spec {
  if (!model.expansion) return statedScalars(model);
  return {
    ...withSettingsStated(model, model.expansion),
    directives: model.directives,
    calibration: model.calibration,
  };
}
