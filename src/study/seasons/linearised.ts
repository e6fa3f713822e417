// The part of a model that its periodic threshold rests on: the equations without infection, and those of a few cases.
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { isZero, ONE, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { partial } from "../../analysis/structure/jacobian.ts";
import { split } from "../../analysis/structure/new-infections.ts";
import { meaningOf } from "../../analysis/workspace/glossary.ts";
import { stateIndex, statesIn } from "../../analysis/workspace/states.ts";
import { need, step, Undecided } from "../../analysis/workspace/step.ts";
import { say } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { changedNames, isConditional, isScheduled, repeats, type Change } from "../../model/time/changes.ts";

/** A repeating change, at the disease-free solution. */
export interface Pulse {
  readonly time: Expr;
  readonly period: Expr;
  /** The new value of each of the `free` unknowns. */
  readonly free: readonly Expr[];
  /** The new values of the infected, which must be zero. */
  readonly seeded: readonly Expr[];
  /** How it maps a few infected. */
  readonly matrix: readonly (readonly Expr[])[];
}

/** Formulas of time, the `free` unknowns and parameters, with every definition written out. */
export interface SeasonalSystem {
  readonly infected: readonly string[];
  /** The uninfected states that F and V rest on, and those parameters that pulses change. */
  readonly free: readonly string[];
  readonly rates: readonly Expr[];
  readonly F: readonly (readonly Expr[])[];
  readonly V: readonly (readonly Expr[])[];
  readonly pulses: readonly Pulse[];
  /** Whether the disease-free state itself moves with the seasons or the pulses. */
  readonly moves: boolean;
}

const MOST_INFECTED = 64;

export const formulasOfSystem = ({
  rates,
  F,
  V,
  pulses,
}: Omit<SeasonalSystem, "infected" | "free" | "moves">): Expr[] => [
  ...rates,
  ...[F, V].flat(2),
  ...pulses.flatMap(({ free, matrix }) => [...free, ...matrix.flat()]),
];

function requireRepeating(changes: readonly Change[], infected: readonly string[]): void {
  for (const change of changes) {
    if (isConditional(change)) throw new Undecided("the periodic threshold does not treat a change on a condition");
    if (change.until) throw new Undecided("a repeating change comes to an end");
    // A single seeding of cases leaves the threshold as it is.
    const once = repeats(change) ? undefined : [...change.assignments.keys()].find((name) => !infected.includes(name));
    if (once) throw new Undecided(say`${sym(once)} changes at a single time`);
  }
}

/** Undefined where neither time nor a pulse bears on the growth of a few cases. */
export const seasonalSystem = step("the periodic threshold", (model: Model): SeasonalSystem | undefined => {
  const { infected, newInfections, transitions } = need(split(model));
  if (infected.length > MOST_INFECTED) throw new Undecided(`it is computed for up to ${MOST_INFECTED} infected states`);
  function writer(empty: readonly string[]): (x: Expr) => Expr {
    const known = new Map<string, Expr | undefined>(empty.map((state) => [state, ZERO]));
    const write = (x: Expr): Expr =>
      substitute(x, (name) => {
        const meaning = meaningOf(model, name);
        if (meaning && !known.has(name)) known.set(name, write(meaning));
        return known.get(name);
      });
    return write;
  }
  const [written, withoutInfection] = [writer([]), writer(infected)];
  const slopesOf = (x: Expr): Expr[] => {
    const used = new Set(statesIn(model, x));
    return infected.map((state) => (used.has(state) ? withoutInfection(partial(model, x, state)) : ZERO));
  };
  const [F, V] = [newInfections.map(slopesOf), transitions.map(slopesOf)];
  const rateOf = (name: string): Expr => withoutInfection(model.equations[stateIndex(model).get(name) ?? -1] ?? ZERO);
  const repeating = model.changes.filter(isScheduled).filter(repeats);
  const after = ({ assignments }: Change, name: string): Expr => assignments.get(name) ?? sym(name);
  const matrices = repeating.map((change) =>
    infected.map((row) =>
      infected.map((state) =>
        withoutInfection(differentiate(written(after(change, row)), (name) => (name === state ? ONE : ZERO))),
      ),
    ),
  );

  const changed = changedNames(repeating);
  const unknownsIn = (formulas: readonly Expr[]): string[] =>
    symbolsOf({ kind: "sum", terms: formulas }).filter((name) => stateIndex(model).has(name) || changed.has(name));
  const unknowns = new Set(unknownsIn([F, V, ...matrices].flat(2)));
  for (const name of unknowns) {
    const formulas = [rateOf(name), ...repeating.map((change) => withoutInfection(after(change, name)))];
    for (const other of unknownsIn(formulas)) unknowns.add(other);
  }
  const free = [...unknowns];
  const pulses = repeating.flatMap((change, k): Pulse[] => {
    if (![...infected, ...free].some((name) => change.assignments.has(name))) return [];
    const [values, seeded] = [free, infected].map((names) =>
      names.map((name) => withoutInfection(after(change, name))),
    );
    const timing = { time: written(change.time), period: written(change.period!) };
    return [{ ...timing, free: values, seeded: seeded.filter((x) => !isZero(x)), matrix: matrices[k] }];
  });
  const rates = free.map(rateOf);
  const used = symbolsOf({ kind: "sum", terms: formulasOfSystem({ rates, F, V, pulses }) });
  if (used.some((name) => model.tables?.has(name))) throw new Undecided("a rate from a table has no period");
  if (!used.includes(TIME) && pulses.length === 0) return undefined;
  const bears = ({ assignments }: Change): boolean => [...infected, ...used].some((name) => assignments.has(name));
  requireRepeating(model.changes.filter(bears), infected);
  const moves = symbolsOf(...rates).includes(TIME) || free.some((name) => changed.has(name));
  return { infected, free, rates: moves ? rates : rates.map(() => ZERO), F, V, pulses, moves };
});
