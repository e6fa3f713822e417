import { spend } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { letterOf } from "../../model/symbol.ts";
import { once, store } from "./workspace.ts";

/** The names that stand for formulas: the model's definitions, and the abbreviations that the steps add. */
const glossary = store(
  (model) => ({
    formulas: new Map(model.definitions),
    /** The name given to a formula, by the name that was wanted and the formula's text. */
    given: new Map<string, string>(),
    taken: new Set([TIME, ...model.states, ...model.parameters, ...model.definitions.keys()]),
    exact: new Map<string, Frac>(),
  }),
  ({ formulas, given, taken, exact }) => ({
    formulas: new Map(formulas),
    given: new Map(given),
    taken: new Set(taken),
    exact: new Map(exact),
  }),
);

/** The symbols that the steps bring in for sizes that the model does not name, by what they measure. They are positive. */
export const newSizes = store(
  () => new Map<string, string>(),
  (sizes) => new Map(sizes),
);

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
function inDependencyOrder(model: Model, names: string[], isDone: (name: string) => boolean): string[] {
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

/** A symbol for a population's size, which is a positive number. The algebra keeps the symbol, and never meets the number. */
export function nameSize(model: Model, wanted: string, size: Expr): Expr {
  const symbol = nameFormula(model, wanted, size);
  const name = toText(symbol);
  glossary(model).exact.set(name, Frac.variable(name));
  newSizes(model).set(name, name);
  return symbol;
}

/** A canonical form with the numbers in place of the sizes that `nameSize` has named. */
export function withSizesWritten(model: Model, f: Frac): Frac {
  const sizes = [...newSizes(model).values()].flatMap((name) => {
    const size = meaningOf(model, name);
    return size ? [[name, toFrac(size)] as const] : [];
  });
  return sizes.length > 0 ? f.substitute(new Map(sizes)) : f;
}

/** The canonical form of a formula, with every definition and abbreviation written out but the sizes. */
export function exact(model: Model, x: Expr): Frac {
  const { formulas, exact: known } = glossary(model);
  const lookUp = (name: string): Frac | undefined => known.get(name);
  for (const name of inDependencyOrder(model, symbolsOf(x), (other) => known.has(other))) {
    known.set(name, toFrac(formulas.get(name)!, lookUp));
  }
  return toFrac(x, lookUp);
}

/** The derivative of each state in canonical form. */
export const rates = once((model): Frac[] => model.equations.map((equation) => exact(model, equation)));

/** Evaluates formulas in floating point, computing each abbreviation once. `valueOf` gives every other name. */
export function evaluatorWith(model: Model, valueOf: (name: string) => number): (x: Expr) => number {
  const { formulas } = glossary(model);
  const known = new Map<string, number>();
  const lookUp = (name: string): number => {
    if (!formulas.has(name)) return valueOf(name);
    if (!known.has(name)) {
      for (const next of inDependencyOrder(model, [name], (other) => known.has(other))) {
        known.set(next, evaluate(formulas.get(next)!, lookUp));
      }
    }
    return known.get(name)!;
  };
  return (x) => evaluate(x, lookUp);
}

const givenValues = once(
  (model) => new Map(Array.from(model.values, ([name, value]) => [name, evaluate(value, () => NaN)])),
);

/** Evaluates formulas at `point` and the parameters' values, at time 0 unless `point` has a time. */
export function evaluator(model: Model, point?: ReadonlyMap<string, number>): (x: Expr) => number {
  const values = givenValues(model);
  return evaluatorWith(model, (name) => point?.get(name) ?? values.get(name) ?? (name === TIME ? 0 : NaN));
}

/** The value of one formula. NaN where a name has none. */
export function numeric(model: Model, x: Expr, point?: ReadonlyMap<string, number>): number {
  return evaluator(model, point)(x);
}

/** The states, parameters and time that a formula depends on as it is written. */
export function dependencies(model: Model, x: Expr): string[] {
  const used = abbreviationsIn(model, x);
  return symbolsOf({ kind: "sum", terms: [x, ...used.values()] }).filter((name) => !used.has(name));
}

/** The place of each state in the order of the equations. */
export const stateIndex = once((model) => new Map(model.states.map((name, i) => [name, i])));

/** The states that each state and each definition depends on. Definitions without states are absent. */
const statesBehind = once((model) => {
  const behind = new Map<string, readonly string[]>(model.states.map((name) => [name, [name]]));
  for (const [name, formula] of model.definitions) {
    const states = [...new Set(symbolsOf(formula).flatMap((used) => behind.get(used) ?? []))];
    if (states.length > 0) behind.set(name, states);
  }
  return behind;
});

/** The states that a formula of the model's own names depends on. */
export function statesIn(model: Model, x: Expr): string[] {
  const behind = statesBehind(model);
  return [...new Set(symbolsOf(x).flatMap((name) => behind.get(name) ?? []))];
}

/** Whether a formula of the model's own names depends on any state. */
export function hasStates(model: Model, x: Expr): boolean {
  const behind = statesBehind(model);
  return symbolsOf(x).some((name) => behind.has(name));
}
