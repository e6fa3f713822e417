/** The value of a parameter at which R0 is 1. */
import { attempt, spend } from "../../algebra/budget.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { determinant } from "../../algebra/matrices/linear.ts";
import { submatrix, subtractMatrices } from "../../algebra/matrices/matrix.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { allows, assumptionsOf, provedSignIn } from "../workspace/assumptions.ts";
import { expand } from "../readable/brackets.ts";
import { abbreviationsIn, dependencies, evaluator, numeric } from "../workspace/formulas.ts";
import { blocksOf, linearisation, nextGeneration } from "../threshold/next-generation.ts";
import { numericR0 } from "../threshold/numeric-r0.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { need, once } from "../workspace/step.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";

/** The parameters that F or V depends on, in the model's order. */
export const parametersOfR0 = once((model): string[] => {
  const { F, V } = need(nextGeneration(model));
  const { formula } = need(reproductionNumber(model));
  const used = new Set(dependencies(model, formula ?? { kind: "matrix", rows: [...F, ...V] }));
  return model.parameters.filter((name) => used.has(name));
});

/** The work of computing R0 once in floating point. */
export const costOfR0 = once((model): number => {
  const { formula } = need(reproductionNumber(model));
  if (!formula) return need(nextGeneration(model)).infected.length ** 3;
  return 10 * [formula, ...abbreviationsIn(model, formula).values()].reduce((sum, x) => sum + sizeOf(x), 0);
});

/** R0 as a function of one parameter, with the others at their values. */
export function r0Along(model: Model, parameter: string): (x: number) => number {
  const { formula } = need(reproductionNumber(model));
  const value = valueOfR0(model);
  const at = (x: number): ((y: Expr) => number) => evaluator(model, new Map([[parameter, x]]));
  const isByFormula = formula !== null && (value === null || numeric(model, formula) === value);
  const radius = isByFormula ? undefined : numericR0(model);
  const cost = costOfR0(model);
  return (x) => {
    spend(cost);
    const valueOf = at(x);
    return radius ? radius((name) => valueOf(sym(name))) : valueOf(formula!);
  };
}

/** A root between two points of opposite sign, by the Illinois form of false position. */
export function rootBetween(f: (x: number) => number, a: number, b: number): number {
  let [fa, fb] = [f(a), f(b)];
  for (let count = 0; count < 200 && fb !== 0 && Math.abs(b - a) > 1e-15 * Math.abs(b); count++) {
    const x = count % 8 === 7 ? (a + b) / 2 : (a * fb - b * fa) / (fb - fa);
    const fx = f(x);
    if (fx * fb < 0) [a, fa] = [b, fb];
    else fa /= 2;
    [b, fb] = [x, fx];
    if (Math.abs(fx) < 4e-16) break;
  }
  return b;
}

const REACH = [1.25, 2, 4, 16, 256, 1e4, 1e7, 1e11];

/** The value nearest the given one at which R0 = 1 and the assumptions hold, ranges aside. NaN where none is found. */
export function criticalValue(model: Model, parameter: string): number {
  const r0 = r0Along(model, parameter);
  const excess = (x: number): number => r0(x) - 1;
  const isAllowed = (x: number): boolean =>
    assumptionsOf(model).conditions.every(
      ({ condition, origin }) => origin === "range" || allows(condition, evaluator(model, new Map([[parameter, x]]))),
    );
  const start = numeric(model, sym(parameter)) || 1;
  const last = [1, -1].map(() => ({ x: start, y: excess(start) }));
  if (Number.isNaN(last[0].y)) return NaN;
  for (const reach of REACH) {
    for (const [side, x] of [start / reach, start * reach].entries()) {
      const [before, y] = [last[side], excess(x)];
      last[side] = { x, y };
      if (!(before.y * y <= 0)) continue;
      const root = rootBetween(excess, x, before.x);
      if (Math.abs(excess(root)) < 1e-9 && isAllowed(root)) return root;
    }
  }
  return NaN;
}

/** A compact `Frac` with just those brackets written out that depend on the parameter. */
export function opened(model: Model, f: Frac, parameter: string): Frac {
  const values = f.symbols().map((name): [string, Frac] => [name, expand(model, Frac.variable(name))]);
  return f.substitute(new Map(values.filter(([name, value]) => name !== parameter && value.dependsOn(parameter))));
}

const MOST_ARRIVALS = 4;

/** det(V − F) for each block in which infection spreads. One of them is zero wherever R0 = 1. */
const thresholds = once((model): Frac[] | undefined => {
  const { F, V } = need(linearisation(model));
  const difference = subtractMatrices(V, F);
  if (need(reproductionNumber(model)).blocks.some(({ states }) => states.length > MOST_ARRIVALS)) return undefined;
  return attempt(3_000_000, () =>
    blocksOf(difference, (entry) => !entry.isZero())
      .filter((block) => submatrix(F, block, block).some((row) => row.some((entry) => !entry.isZero())))
      .map((block) => determinant(submatrix(difference, block, block))),
  );
});

/** The only value of the parameter that can give R0 = 1, as a compact `Frac`, where det(V − F) is linear in it. */
export function criticalFormula(model: Model, parameter: string): Frac | undefined {
  return attempt(500_000, () => {
    const factors = (thresholds(model) ?? [])
      .flatMap((f) => opened(model, f, parameter).factors)
      .flatMap(([p, exponent]) => (exponent > 0 && p.termCount > 1 ? [Frac.fromPoly(p)] : []))
      .filter((f) => f.dependsOn(parameter));
    const [rest, slope, ...higher] = (factors.length === 1 && factors[0].coefficientsIn(parameter)) || [];
    if (!slope || higher.length > 0) return undefined;
    const root = rest.over(slope).negated();
    return attempt(30_000, () => provedSignIn(model, expand(model, root)).sign) === "negative" ? undefined : root;
  });
}
