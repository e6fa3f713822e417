import { applyFunction } from "../../algebra/atoms.ts";
import { TIME, sym } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative } from "../../algebra/signs/sign.ts";
import { rates } from "../../analysis/workspace/exact.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { mapValue, asScalar } from "../value.ts";
import { coefficientsOf } from "./polynomials.ts";
import type { CallContext, Functions } from "./context.ts";
import { limit } from "./limit.ts";
import { say } from "../../model/message.ts";

const at = (f: Frac, name: string, value: Frac): Frac => f.substitute(new Map([[name, value]]));

/** The derivative by time along the model's solutions. */
function alongFlow(model: Model, f: Frac): Frac {
  const terms = model.states.flatMap((state, i) =>
    f.dependsOn(state) ? [f.derivative(state).times(rates(model)[i])] : [],
  );
  const table = f.symbols().find((name) => model.tables?.has(name));
  if (table) throw new Undecided(say`${sym(table)} comes from a table, whose rate has no formula`);
  return Frac.sum([...terms, f.derivative(TIME)]);
}

/** An antiderivative of a sum of whole powers of `name`. */
function antiderivative(f: Frac, name: string): Frac {
  const [x, pole] = [Frac.variable(name), f.denominator().degree(name)];
  const coefficients = f.times(x.pow(pole)).coefficientsIn(name);
  if (!coefficients) throw new Undecided(say`integral needs a sum of whole powers of ${sym(name)}`);
  const integrals = coefficients.map((c, i) => {
    const power = i - pole + 1;
    return c.times(power === 0 ? applyFunction("log", [x]) : x.pow(power).over(Frac.of(power)));
  });
  return Frac.sum(integrals);
}

const HIGHEST_ORDER = 6;

/** The order of a one-step scheme: how many derivatives by the step size agree with those of the solution. */
function orderOfScheme(scope: CallContext, next: Frac[], step: string): Frac {
  const { model } = scope;
  if (next.length !== model.states.length) throw new Undecided("order needs one formula for each state");
  let [scheme, solution] = [next, model.states.map((state) => Frac.variable(state))];
  for (let k = 0; k <= HIGHEST_ORDER + 1; k++) {
    if (scheme.some((f, i) => scope.isNonzero(at(f, step, Frac.ZERO).minus(solution[i])))) return Frac.of(k - 1);
    [scheme, solution] = [scheme.map((f) => f.derivative(step)), solution.map((f) => alongFlow(model, f))];
  }
  throw new Undecided(`the order is above ${HIGHEST_ORDER}`);
}

export const CALCULUS_FUNCTIONS: Functions = {
  "rate(x)": (scope, x) => mapValue(scope.value(x), (f) => alongFlow(scope.model, f)),
  "diff(x, y)": (scope, x, y) => mapValue(scope.value(x), (f) => f.derivative(scope.name(y))),
  "jacobian(x, names)": (scope, x, y) => scope.vector(x).map((f) => scope.names(y).map((name) => f.derivative(name))),
  "elasticity(x, y)": (scope, x, y) =>
    mapValue(scope.value(x), (f) => f.derivative(scope.name(y)).times(scope.scalar(y)).over(f)),
  "integral(x, z, from, to)": (scope, x, y, from, to) => {
    const name = scope.name(y);
    const f = asScalar(scope.withVariable(x, name));
    const [start, end] = [scope.scalar(from), scope.scalar(to)];
    const whole = antiderivative(f, name);
    if (f.denominator().degree(name) > 0 && !isNeverNegative(scope.signOf(start.times(end))))
      throw new Undecided(say`the integral may cross the pole where ${sym(name)} is 0`);
    return at(whole, name, end).minus(at(whole, name, start));
  },
  "limit(x, y)": (scope, x, y) => mapValue(scope.withVariable(x, scope.name(y)), (f) => limit(scope, f, scope.name(y))),
  "solution(x, z, start)": (scope, x, y, start) => {
    const [rate, from, time] = [scope.scalar(x), scope.scalar(start), Frac.variable(TIME)];
    const [source, slope, ...higher] = coefficientsOf(rate, scope.name(y));
    if (higher.length > 0 || rate.dependsOn(TIME)) {
      throw new Undecided("solution needs a linear equation with constant coefficients");
    }
    if (!slope || !scope.isNonzero(slope)) return from.plus(source.times(time));
    const level = source.over(slope).negated();
    return level.plus(from.minus(level).times(applyFunction("exp", [slope.times(time)])));
  },
  "order(x, h)": (scope, x, h) => orderOfScheme(scope, scope.vector(x), scope.name(h)),
};
