// The sensitivity equations as a larger model, so that the solver treats their tables, changes and switches as it does any.
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { isZero, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { modelNames } from "../../model/contents.ts";
import type { Model } from "../../model/model.ts";
import { freshName } from "../../model/names.ts";
import { changedNames } from "../../model/time/changes.ts";
import { changesWithJumps, type Direction } from "./jumps.ts";

export interface Sensitivities {
  /** The model, with further states, parameters and definitions for the derivatives of its own. */
  readonly model: Model;
  /** The values of the further parameters. */
  readonly seeds: readonly number[];
  /** One for each fitted parameter. */
  readonly directions: readonly Direction[];
}

/** Undefined for a model whose derivatives must be taken by differences. */
export function sensitivities(model: Model, fitted: readonly string[]): Sensitivities | undefined {
  if (model.delays) return undefined;
  const taken = modelNames(model);
  const changing = model.parameters.filter((name) => changedNames(model.changes).has(name));
  const definitions = new Map(model.definitions);

  function directionOf(parameter: string): Direction {
    const names = new Map<string, string>();
    function nameFor(name: string): string {
      const fresh = freshName(`d_${name}_d_${parameter}`, (other) => taken.has(other));
      taken.add(fresh);
      names.set(name, fresh);
      return fresh;
    }
    const ofName = (name: string): Expr => {
      if (names.has(name)) return sym(names.get(name)!);
      return name === parameter ? ONE : ZERO;
    };
    const slope = (x: Expr): Expr => differentiate(x, ofName);
    for (const name of [...model.states, ...changing]) nameFor(name);
    for (const [name, formula] of model.definitions) {
      const derivative = slope(formula);
      if (!isZero(derivative)) definitions.set(nameFor(name), derivative);
    }
    return { names, slope };
  }

  const directions = fitted.map(directionOf);
  const changes = changesWithJumps(model, fitted, directions);
  if (!changes) return undefined;
  const further = (list: readonly string[]): string[] =>
    directions.flatMap(({ names }) => list.map((name) => names.get(name)!));
  const starts = directions.flatMap(({ names, slope }) =>
    [...model.initial].map(([state, x]) => [names.get(state)!, slope(x)] as const),
  );
  const larger: Model = {
    ...model,
    states: [...model.states, ...further(model.states)],
    parameters: [...model.parameters, ...further(changing)],
    equations: [...model.equations, ...directions.flatMap(({ slope }) => model.equations.map(slope))],
    initial: new Map([...model.initial, ...starts]),
    flows: [],
    definitions,
    changes,
  };
  const seeds = fitted.flatMap((parameter) => changing.map((name) => (name === parameter ? 1 : 0)));
  return { model: larger, seeds, directions };
}
