import { toExpr } from "../../algebra/convert.ts";
import type { Expr } from "../../algebra/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { reproductionNumber } from "../../analysis/reproduction-number.ts";
import { need, Undecided } from "../../analysis/step.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { withSettings } from "../../model/settings.ts";
import { parameterValues, requireValues } from "../../model/values.ts";
import { simulator, type Trajectory } from "../../numeric/simulator.ts";
import { isOwnName, namesOf } from "../expand.ts";
import type { Scope } from "../scope.ts";
import { mapValue, type Value } from "../value.ts";
import type { Functions } from "./table.ts";

/** The model with the claim's special cases as its values. */
function withSpecialCases({ model, specialCases }: Scope): Model {
  const settings = [...specialCases].filter(([name]) => isOwnName(model, name) && !model.states.includes(name));
  return withSettings(model, { set: Object.fromEntries(settings.map(([name, f]) => [name, toExpr(f)])) });
}

function approximately(scope: Scope, value: number): Frac {
  if (!Number.isFinite(value)) throw new Undecided("a computed number is not finite");
  scope.approximations++;
  return Frac.of(Rational.fromNumber(Number(value.toPrecision(12))));
}

/** R0 where it has no formula, which serves only a claim about the parameters' values. */
export function numericReproductionNumber(scope: Scope): Frac {
  const { value } = need(reproductionNumber(withSpecialCases(scope)));
  if (scope.isAboutValues && value !== null) return approximately(scope, value);
  throw new Undecided("R0 has no closed form, and its number is compared only in a claim `at values`");
}

function numberOf(scope: Scope, x: Expr): number {
  const value = scope.atValues(scope.scalar(x));
  if (value.symbols().length > 0) throw new Undecided(`there is no value for ${listNames(value.symbols())}`);
  return value.toNumber(() => NaN);
}

/** A function of a run that watches one formula, which comes after the states in the run's lists. */
function simulated(take: (run: Trajectory) => number): Functions[string] {
  return (scope, x, end) => {
    const until = end ? numberOf(scope, end) : scope.claim.until;
    if (until === undefined) throw new Undecided("the simulation has no end: add a clause such as `until 100`");
    const model = withSpecialCases(scope);
    requireValues(model);
    const values = parameterValues(model);
    const p = Float64Array.from(model.parameters, (name) => values.get(name) ?? NaN);
    return mapValue(scope.value(x), (f) => {
      const foreign = f.symbols().filter((name) => !namesOf(model).has(name));
      if (foreign.length > 0) throw new Undecided(`the model has no ${listNames(foreign)}`);
      requireValues(model, f.symbols());
      return approximately(scope, take(simulator(model, [toExpr(f)])(p, { until, times: [] })));
    });
  };
}

function valueIn(scope: Scope, x: Expr, name?: Expr): Value {
  if (name && (name.kind !== "symbol" || !name.name.startsWith('"'))) {
    throw new Undecided("a scenario's name stands between double quotes");
  }
  const scenario = name?.kind === "symbol" ? name.name.slice(1, -1) : scope.claim.scenario;
  const inner = scope.under(scenario);
  const value = mapValue(inner.value(x), (f) => inner.atValues(f));
  scope.approximations += inner.approximations;
  return value;
}

export const NUMBER_FUNCTIONS: Functions = {
  "value(x, scenario?)": valueIn,
  "peak(x, until?)": simulated(({ peaks }) => peaks[peaks.length - 1].value),
  "peak_time(x, until?)": simulated(({ peaks }) => peaks[peaks.length - 1].t),
  "final(x, until?)": simulated(({ final }) => final[final.length - 1]),
  "at(x, time)": simulated(({ final }) => final[final.length - 1]),
};
