import { toExpr } from "../../algebra/convert.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { toText } from "../../algebra/trees/text.ts";
import { equilibria } from "../../analysis/equilibria/points.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { need, once, Undecided } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { applySettings } from "../../model/settings.ts";
import { parameterValues, requireValues } from "../../model/values.ts";
import { simulator, type Trajectory } from "../../codegen/solver/simulator.ts";
import { spoilsResult } from "../../runtime/warning.ts";
import { runSweep } from "../../study/sweep/sweep.ts";
import type { SweepResult } from "../../study/sweep/tally.ts";
import { isOwnName, namesOf } from "../language/expand.ts";
import { asInteger, mapValue, type Value } from "../value.ts";
import type { CallContext, ClaimFunction, Functions } from "./context.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { isWhole, numeralOf } from "../language/numerals.ts";
import { say, sayNames } from "../../model/message.ts";

/** The model with the claim's special cases as its values. */
function withSpecialCases({ model, specialCases }: CallContext): Model {
  const settings = [...specialCases].filter(([name]) => isOwnName(model, name) && !model.states.includes(name));
  return applySettings(model, { set: Object.fromEntries(settings.map(([name, f]) => [name, toExpr(f)])) });
}

function approximately(scope: CallContext, value: number): Frac {
  if (!Number.isFinite(value)) throw new Undecided("a computed number is not finite");
  scope.approximations++;
  return Frac.of(Rational.fromNumber(Number(value.toPrecision(12))));
}

/** Refuses to put a number for what has no formula, unless the claim is about numbers. */
function requireNumbers({ isAboutValues, claim: { statement } }: CallContext, subject: string, otherwise = ""): void {
  const numeral =
    statement.kind === "comparison" && statement.relation === "==" ? numeralOf(statement.right) : undefined;
  if (isAboutValues || (numeral !== undefined && !isWhole(numeral))) return;
  throw new Undecided(`${subject} has no closed form: ${otherwise}for its number, add the clause “at values”`);
}

export function numericReproductionNumber(scope: CallContext): Frac {
  requireNumbers(scope, "R0");
  const model = withSpecialCases(scope);
  need(reproductionNumber(model));
  const value = valueOfR0(model);
  if (value === null) requireValues(model);
  return approximately(scope, value ?? NaN);
}

export function numericEndemic(scope: CallContext, without: readonly string[]): Map<string, Frac> {
  requireNumbers(scope, "the endemic state", "for a relation there, use the clause “at steady state”, and ");
  const { points, complete } = need(equilibria(withSpecialCases(scope)));
  const found = points.filter(({ infected, state }) => infected && without.every((name) => state.get(name) === 0));
  if (found.length !== 1 || !complete) {
    throw new Undecided(
      complete ? `there are ${found.length} endemic states at these values` : "there may be several endemic states",
    );
  }
  return new Map(Array.from(found[0].state, ([name, x]) => [name, approximately(scope, x)]));
}

function numberOf(scope: CallContext, x: Expr): number {
  const value = scope.atValues(scope.scalar(x));
  if (value.symbols().length > 0) throw new Undecided(say`there is no value for ${sayNames(value.symbols())}`);
  return value.toNumber(() => NaN);
}

/** A function of a run that watches one formula, which comes after the states in the run's lists. */
function simulated(take: (run: Trajectory) => number): ClaimFunction {
  return (scope, x, end) => {
    const until = end ? numberOf(scope, end) : scope.claim.until;
    if (until === undefined) throw new Undecided("the simulation has no end: add a clause such as “until 100”");
    const model = withSpecialCases(scope);
    requireValues(model);
    const values = parameterValues(model);
    const p = Float64Array.from(model.parameters, (name) => values.get(name) ?? NaN);
    return mapValue(scope.value(x), (f) => {
      const foreign = f.symbols().filter((name) => !namesOf(model).has(name));
      if (foreign.length > 0) throw new Undecided(say`the model has no ${sayNames(foreign)}`);
      requireValues(model, f.symbols());
      const run = simulator(model, [toExpr(f)])(p, { until, times: [] });
      const spoiling = run.warnings.find(spoilsResult);
      if (spoiling) throw new Undecided(spoiling.message);
      return approximately(scope, take(run));
    });
  };
}

function valueIn(scope: CallContext, x: Expr, name?: Expr): Value {
  if (name && (name.kind !== "symbol" || !name.name.startsWith('"'))) {
    throw new Undecided("a scenario's name stands between double quotes");
  }
  const scenario = name?.kind === "symbol" ? name.name.slice(1, -1) : scope.claim.scenario;
  return scope.inScenario(x, scenario);
}

const [USUAL_SAMPLES, MOST_SAMPLES] = [2000, 1_000_000];

const sweeps = once(() => new Map<string, SweepResult>());

function prcc(scope: CallContext, x: Expr, parameter: Expr, count?: Expr): Frac {
  const samples = count ? asInteger(scope.value(count), 1, MOST_SAMPLES) : USUAL_SAMPLES;
  const request = { outputs: [x], samples, seed: scope.seed, until: scope.claim.until };
  const key = [toText(x), samples, request.seed, request.until, ...scope.specialCases].join();
  const result = sweeps(scope.model).get(key) ?? runSweep(withSpecialCases(scope), request);
  sweeps(scope.model).set(key, result);
  const name = scope.name(parameter);
  const value = new Map(Object.entries(result.prcc)).get(name);
  if (value === undefined) throw new Undecided(say`${parameter} has no range, so it is not sampled`);
  scope.isSampled = true;
  return approximately(scope, value ?? NaN);
}

export const NUMBER_FUNCTIONS: Functions = {
  "value(x, scenario?)": valueIn,
  "peak(x, until?)": simulated(({ peaks }) => peaks[peaks.length - 1].value),
  "peak_time(x, until?)": simulated(({ peaks }) => peaks[peaks.length - 1].t),
  "final(x, until?)": simulated(({ final }) => final[final.length - 1]),
  "prcc(x, parameter, samples?)": prcc,
  "at(x, time)": simulated(({ final }) => final[final.length - 1]),
};
