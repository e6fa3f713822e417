// The names that stand for formulas, and how new ones are chosen.
import { spend } from "../../algebra/budget.ts";
import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { letterOf } from "../../model/symbol.ts";
import { store } from "./workspace.ts";

/** The names that stand for formulas: the model's definitions, and the abbreviations that the steps add. */
const glossary = store(
  (model) => ({
    formulas: new Map(model.definitions),
    /** The name given to a formula, by the name that was wanted and the formula's text. */
    given: new Map<string, string>(),
    taken: new Set([TIME, ...model.states, ...model.parameters, ...model.definitions.keys()]),
  }),
  ({ formulas, given, taken }) => ({
    formulas: new Map(formulas),
    given: new Map(given),
    taken: new Set(taken),
  }),
);

/** The formula of each definition and abbreviation. It grows as the steps add names. */
export const meanings = (model: Model): ReadonlyMap<string, Expr> => glossary(model).formulas;

/** The formula that a definition or an abbreviation stands for. */
export function meaningOf(model: Model, name: string): Expr | undefined {
  return glossary(model).formulas.get(name);
}

/** The first of `wanted`, `wanted_a`, `wanted_b`… that nothing is called yet. It is taken from then on. */
export function reserveName(model: Model, wanted: string): string {
  const { taken } = glossary(model);
  let name = wanted;
  for (let i = 0; taken.has(name); i++) name = `${wanted}_${i < 26 ? String.fromCharCode(97 + i) : i}`;
  taken.add(name);
  return name;
}

function enter(model: Model, wanted: string, x: Expr, choose: () => string): Expr {
  const { formulas, given } = glossary(model);
  const key = `${wanted}=${toText(x)}`;
  let name = given.get(key);
  if (name === undefined) {
    name = reserveName(model, choose());
    given.set(key, name);
    formulas.set(name, x);
  }
  return sym(name);
}

/** A symbol that stands for `x`, called `wanted` where that name is free. */
export function nameFormula(model: Model, wanted: string, x: Expr): Expr {
  return enter(model, wanted, x, () => wanted);
}

/** A symbol that stands for `x`: the first free one of stem_1, stem_2… */
export function abbreviate(model: Model, stem: string, x: Expr): Expr {
  return enter(model, `${stem}_`, x, () => {
    const { taken } = glossary(model);
    let index = 1;
    while (taken.has(`${stem}_${index}`) || taken.has(`${stem}${index}`)) index++;
    return `${stem}_${index}`;
  });
}

/** The first of `stems` that none of the model's own names uses, with or without an index. */
export function freeStem(model: Model, stems: readonly string[]): string {
  const used = new Set(
    [...model.states, ...model.parameters, ...model.definitions.keys()].map((name) => letterOf(name)),
  );
  return stems.find((stem) => !used.has(stem)) ?? stems[0];
}

/** The first of `stems` that no name so far uses, so that its names can be numbered from 1. */
export function unusedStem(model: Model, stems: readonly string[]): string {
  const used = new Set(Array.from(glossary(model).taken, (name) => letterOf(name)));
  return stems.find((stem) => !used.has(stem)) ?? reserveName(model, stems[0]);
}

const namesUsed = new WeakMap<Expr, string[]>();

/** The names in a glossary's formula, last first. */
function namesUsedBy(formula: Expr): string[] {
  if (!namesUsed.has(formula)) namesUsed.set(formula, symbolsOf(formula).reverse());
  const names = namesUsed.get(formula)!;
  spend(10 * names.length);
  return names;
}

/** The glossary's names that `names` rest on, each after those that it uses. Chains may be longer than the stack. */
export function inDependencyOrder(model: Model, names: string[], isDone: (name: string) => boolean): string[] {
  const { formulas } = glossary(model);
  const seen = new Set<string>();
  const order: string[] = [];
  const pending = names.toReversed().map((name) => ({ name, opened: false }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { name, opened } = next;
    const formula = formulas.get(name);
    if (opened) order.push(name);
    else if (formula && !seen.has(name) && !isDone(name)) {
      seen.add(name);
      pending.push({ name, opened: true });
      for (const used of namesUsedBy(formula)) pending.push({ name: used, opened: false });
    }
  }
  return order;
}

/** The definitions and abbreviations that the formulas use, each after those that it uses. */
export function abbreviationsIn(model: Model, ...xs: Expr[]): Map<string, Expr> {
  return abbreviationsInAll(model, xs);
}

/** As `abbreviationsIn`, for more formulas than a call has room for. */
export function abbreviationsInAll(model: Model, xs: readonly Expr[]): Map<string, Expr> {
  const { formulas } = glossary(model);
  const names = inDependencyOrder(model, symbolsOf({ kind: "sum", terms: xs }), () => false);
  // The glossary is in dependency order too, and numbers its names as it goes.
  const used = new Set(names);
  return new Map(
    used.size > 1 ? [...formulas].filter(([name]) => used.has(name)) : names.map((name) => [name, formulas.get(name)!]),
  );
}

/** The states, parameters and time that a formula depends on as it is written. A table depends on time. */
export function dependencies(model: Model, x: Expr): string[] {
  const used = abbreviationsIn(model, x);
  const names = symbolsOf({ kind: "sum", terms: [x, ...used.values()] }).filter((name) => !used.has(name));
  const followsTable = model.tables !== undefined && names.some((name) => model.tables?.has(name));
  return followsTable && !names.includes(TIME) ? [...names, TIME] : names;
}
