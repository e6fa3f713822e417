// The JavaScript of a model's `LikelihoodCode` (runtime/likelihood/predictions.ts).
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { fittedNames, isIncrease, OBSERVED_AS, type Fitting } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import { changedNames } from "../../model/time/changes.ts";
import { namesBehind } from "../../model/values.ts";
import type { LikelihoodCode, SeriesCode } from "../../runtime/likelihood/predictions.ts";
import { Graph } from "../graph.ts";
import { block, functionSource, instantiate, objectSource } from "../javascript.ts";
import { provedNonnegative, systemSource } from "../system.ts";
import { sensitivities, type Sensitivities } from "./sensitivities.ts";
import { didYouMean } from "../../model/names.ts";

const riseName = (index: number, direction = 0): string => `@rise ${index} ${direction}`;

/** Two arguments for each observation, with a symbol in the place of each `increase`, and what stands inside those. */
function separated({ observations }: Fitting): { args: Expr[]; risers: Expr[] } {
  const risers: Expr[] = [];
  function replace(x: Expr): Expr {
    if (!isIncrease(x)) return mapChildren(x, replace);
    risers.push(x.args[0]);
    return sym(riseName(risers.length - 1));
  }
  const args = observations.flatMap(({ args: [first, second = ZERO] }) => [first, second].map(replace));
  return { args, risers };
}

/** A function that makes a `PredictionCode`. */
function predictionSource(base: Model, fitting: Fitting, { model, seeds, directions }: Sensitivities): string {
  const { args, risers } = separated(fitting);
  const risersInFull = risers.flatMap((x) => [x, ...directions.map(({ slope }) => slope(x))]);
  const rises = risers.flatMap((_, k) => [riseName(k), ...directions.map((__, j) => riseName(k, j + 1))]);
  const slopesOf = (x: Expr): Expr[] =>
    directions.map(({ slope }, j) =>
      differentiate(x, (name) => (rises.includes(name) ? sym(rises[rises.indexOf(name) + j + 1]) : slope(sym(name)))),
    );
  const argsInFull = args.flatMap((x) => [x, ...slopesOf(x)]);

  // Only the solver knows a parameter that has changed, or a delayed value, so it writes them down beside the states.
  const changed = changedNames(model.changes);
  const watched = [...namesBehind(model, [...risersInFull, ...argsInFull])].filter(
    (name) => (changed.has(name) && !model.states.includes(name)) || model.delays?.has(name),
  );
  const graph = new Graph({ ...model, states: [...model.states, ...watched, ...rises], delays: undefined });
  const ofRow = (formulas: readonly Expr[]): string =>
    functionSource(
      graph,
      formulas.map((x) => graph.add(x)),
    );

  const { system, jacobian, hasDelays } = systemSource(model, watched.map(sym));
  const nonnegative = model.states.map((_, i) => provedNonnegative(base)[i] ?? false);
  const fields = {
    seeds: JSON.stringify(seeds),
    riserCount: rises.length,
    risers: ofRow(risersInFull),
    arguments: ofRow(argsInFull),
  };
  return `() => ${block([
    ...(hasDelays ? ["const past = {};"] : []),
    `const system = ${system};`,
    `system.jacobian = () => (${jacobian()});`,
    `const nonnegative = ${JSON.stringify(nonnegative)};`,
    "system.nonnegative = () => nonnegative;",
    `return ${objectSource({ system: "system", ...fields })};`,
  ])}`;
}

/** The model's `observe` and `fit:` lines. Refuses a name in the latter that is no parameter. */
export function fittingOf(model: Model): Fitting {
  const { fitting, file } = model;
  if (!fitting?.observations.length) {
    throw new InputError("the model observes nothing", { file, hint: "add a line like observe cases ~ poisson(I)" });
  }
  for (const name of fittedNames(fitting)) {
    const refusal = (what: string, hint: string): InputError =>
      new InputError(`${name} is ${what}, and cannot be fitted`, { place: fitting.place, hint });
    if (model.states.includes(name)) throw refusal("a state", `write ${name}(0) for its initial value`);
    if (model.tables?.has(name)) throw refusal("a table", "fit a factor that multiplies it");
    if (model.definitions.has(name)) throw refusal("defined by a formula", "fit one of its parameters");
    if (!model.parameters.includes(name)) {
      throw new InputError(`the model has no ${name}`, {
        place: fitting.place,
        hint: didYouMean(name, model.parameters),
      });
    }
  }
  return fitting;
}

export function likelihoodSource(model: Model): string {
  const fitting = fittingOf(model);
  const fitted = fittedNames(fitting);
  const series = fitting.observations.map(({ column, distribution, args }): SeriesCode => {
    return { column, distribution, estimatesSd: args.length < OBSERVED_AS[distribution].length };
  });
  const larger = sensitivities(model, fitted);
  return objectSource({
    series: JSON.stringify(series),
    fitted: JSON.stringify(fitted.map((name) => model.parameters.indexOf(name))),
    plain: predictionSource(model, fitting, { model, seeds: [], directions: [] }),
    sensitive: larger && predictionSource(model, fitting, larger),
  });
}

export const likelihoodCode = (model: Model): LikelihoodCode => instantiate(`(${likelihoodSource(model)})`);
