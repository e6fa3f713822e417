import { evaluate } from "../../algebra/trees/evaluate.ts";
import { num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { conditionToText, toText } from "../../algebra/trees/text.ts";
import type { Model } from "../../model/model.ts";
import { freshName } from "../../model/names.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { applySettings } from "../../model/settings.ts";
import { startedState } from "../../model/symbol.ts";
import { formatNeeded } from "../../model/format.ts";
import { isScheduled, timingOf, type Change } from "../../model/time/changes.ts";

/**
 * The model with a parameter for each of the quantities, and the names of those parameters. A quantity is a parameter,
 * a definition or an initial value such as `I(0)`. One without a value takes the middle of its stretch. Formulas may be
 * simplified on the strength of a range or of a positive sign, so neither is kept where the stretch leaves it.
 */
export function withVaried(model: Model, quantities: readonly Stretch[]): { model: Model; parameters: string[] } {
  const parameters = quantities.map(({ name, low, high }) => {
    const state = startedState(name);
    let parameter = state === undefined ? name : model.initialNames?.get(state);
    if (parameter === undefined) {
      const { states, parameters, definitions } = model;
      const taken = new Set([...states, ...parameters, ...definitions.keys()]);
      parameter = freshName(`${state}_start`, (other) => taken.has(other));
      model = applySettings(model, { set: { [name]: sym(parameter) } });
    }
    if (!model.values.has(parameter) || model.tables?.has(parameter))
      model = applySettings(model, { set: { [parameter]: (low + high) / 2 } });
    if (model.calibration?.parameter === parameter) model = { ...model, calibration: undefined };
    const range = model.ranges.get(parameter);
    const [from, to] = range ? [range.low, range.high].map((end) => evaluate(end, () => NaN)) : [0, Infinity];
    if (low < from || high > to) {
      model = { ...model, ranges: new Map(model.ranges).set(parameter, { low: num(low), high: num(high) }) };
    }
    return parameter;
  });
  return { model, parameters };
}

/** Says when a change is made, and how. */
function headOf(change: Change): string {
  if (isScheduled(change)) return timingOf(change).map(toText).join();
  const { condition, wait, priority, countsAtStart, readsAtTurn, lapses } = change;
  return [
    conditionToText(condition),
    wait && toText(wait),
    priority && toText(priority),
    countsAtStart,
    readsAtTurn,
    lapses,
  ].join();
}

/** A text that two models share exactly if they give the same numbers. Titles, notes and checks do not count. */
export function substanceOf(model: Model): string {
  const pairs = (formulas?: ReadonlyMap<string, Expr>): string[] =>
    Array.from(formulas ?? [], ([name, x]) => `${name}=${toText(x)}`).sort();
  const { states, equations, infected, changes } = model;
  return JSON.stringify([
    [states, equations.map(toText), infected],
    [model.definitions, model.values, model.initial, model.newInfections, model.diseaseFree].map(pairs),
    changes.map((change) => [headOf(change), pairs(change.assignments)]),
    ...(formatNeeded(model) > 1 ? [[model.start, [...(model.tables ?? [])], pairs(model.history)]] : []),
    ...(model.calibration
      ? [[model.calibration.parameter, toText(model.calibration.target), pairs(model.calibration.baseline)]]
      : []),
  ]);
}

/** The model without the ranges and distributions of the named parameters and of those that the scenario sets: a sweep leaves them be. */
export function holding(model: Model, names: readonly string[], scenario?: string): Model {
  const held = new Set([...names, ...(model.scenarios.get(scenario ?? "")?.values.keys() ?? [])]);
  const without = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...map].filter(([name]) => !held.has(name)));
  return { ...model, ranges: without(model.ranges), ...(model.draws && { draws: without(model.draws) }) };
}
