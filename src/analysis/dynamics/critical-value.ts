/** The value of a parameter at which R0 is 1, in numbers. */
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { rootBetween } from "../../floating/roots.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { spend } from "../../algebra/budget.ts";
import { evaluator, numeric } from "../workspace/evaluation.ts";
import { abbreviationsIn } from "../workspace/glossary.ts";
import { allows, assumptionsOf } from "../workspace/assumptions.ts";
import { need } from "../workspace/step.ts";
import { nextGeneration } from "../threshold/next-generation.ts";
import { numericR0 } from "../threshold/numeric-r0.ts";
import { once } from "../workspace/workspace.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";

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

const REACH = [1.25, 2, 4, 16, 256, 1e4, 1e7, 1e11];

/**
 * The value nearest the given one at which R0 = 1 and the assumptions hold, ranges aside. NaN where none is found.
 * `onlyRoot` is a formula for the only value that can be one, and saves the search.
 */
export function criticalValue(model: Model, parameter: string, onlyRoot?: Expr | null): number {
  const r0 = r0Along(model, parameter);
  const excess = (x: number): number => r0(x) - 1;
  const isAllowed = (x: number): boolean =>
    assumptionsOf(model).conditions.every(
      ({ condition, origin }) => origin === "range" || allows(condition, evaluator(model, new Map([[parameter, x]]))),
    );
  const isCritical = (x: number): boolean => Math.abs(excess(x)) < 1e-9 && isAllowed(x);
  const start = numeric(model, sym(parameter)) || 1;
  const solved = onlyRoot ? numeric(model, onlyRoot) : NaN;
  if (solved / start < 0) return NaN;
  if (solved / start > 0 && isCritical(solved)) return solved;

  const atStart = excess(start);
  if (Number.isNaN(atStart)) return NaN;
  const lastOnEachSide = [0, 1].map(() => ({ x: start, y: atStart }));
  for (const reach of REACH) {
    for (const [side, x] of [start / reach, start * reach].entries()) {
      const [before, y] = [lastOnEachSide[side], excess(x)];
      lastOnEachSide[side] = { x, y };
      if (!(before.y * y <= 0)) continue;
      const root = rootBetween(excess, x, before.x);
      if (isCritical(root)) return root;
    }
  }
  return NaN;
}
