/**
 * The rate r at which a few cases grow near the disease-free state: the leading eigenvalue of F − V, over those of its
 * strongly connected blocks in which infection passes on. Any other block only empties, whatever the new cases do.
 */
import { Frac } from "../../../algebra/frac.ts";
import { add, call, div, isZero, num, pow, sub, sym, TIME, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf } from "../../../algebra/trees/walk.ts";
import { spectralAbscissa } from "../../../floating/eigenvalues.ts";
import { hasFeature } from "../../../model/features.ts";
import type { Model } from "../../../model/model.ts";
import { delayedGrowth, delayedGrowthAt } from "../../delays/growth.ts";
import type { Values } from "../../equilibria/system.ts";
import { expand } from "../../readable/brackets.ts";
import { readable } from "../../readable/readable.ts";
import { blocksOf, linearisation } from "../../threshold/next-generation.ts";
import { pairAtRest } from "../../threshold/numeric-r0.ts";
import { evaluatorWith, numeric } from "../../workspace/evaluation.ts";
import { dependencies } from "../../workspace/glossary.ts";
import { need, step, stepAtAnySize, Undecided, type Outcome } from "../../workspace/step.ts";

type Square<T> = readonly (readonly T[])[];

function spreadingBlocks<T>(F: Square<T>, V: Square<T>, isEmpty: (entry: T) => boolean): number[][] {
  const links = F.map((row, i) => row.map((entry, j) => !isEmpty(entry) || !isEmpty(V[i][j])));
  const all = blocksOf(links, (isLinked) => isLinked);
  const spreading = all.filter((block) => block.some((i) => block.some((j) => !isEmpty(F[i][j]))));
  return spreading.length > 0 ? spreading : all;
}

/** The growth rate as a function of the parameters' values. Throws `Undecided` where the model has none. */
export function growthRateFinder(model: Model): (valueOf: Values) => number {
  if (hasFeature(model, "a delay")) return (valueOf) => delayedGrowthAt(model, valueOf);
  const { F, V, valuesAt } = pairAtRest(model);
  const blocks = spreadingBlocks(F, V, isZero);
  return (valueOf) => {
    const values = valuesAt(valueOf);
    if (!values) return NaN;
    const value = evaluatorWith(model, values);
    const rates = blocks.map((block) => {
      const matrix = block.map((i) => block.map((j) => value(F[i][j]) - value(V[i][j])));
      if (!matrix.flat().every(Number.isFinite)) return NaN;
      const [rate, scale] = [spectralAbscissa(matrix), Math.max(...block.map((i) => Math.abs(value(V[i][i]))))];
      // At R0 = 1 rounding must not give a doubling time.
      return Math.abs(rate) < 1e-13 * scale ? 0 : rate;
    });
    return Math.max(...rates);
  };
}

const undelayedGrowth = stepAtAnySize("the growth rate", (model): number => {
  const rate = growthRateFinder(model)((name) => numeric(model, sym(name)));
  if (Number.isNaN(rate)) throw new Undecided("a parameter that it needs has no value");
  return rate;
});

/** The growth rate at the model's own values. */
export const growthRate = (model: Model): Outcome<number> =>
  hasFeature(model, "a delay") ? delayedGrowth(model) : undelayedGrowth(model);

/** Null where the cases do not grow. */
export const doublingTime = (rate: number | null): number | null =>
  rate !== null && rate > 0 ? Math.LN2 / rate : null;

const LONGEST_FORMULA = 60;

/** The growth rate as a formula, where infection passes through one or two compartments and the result is short. */
export const growthFormula = step("the growth rate", (model): Expr => {
  const { F, V } = need(linearisation(model));
  const blocks = spreadingBlocks(F, V, (entry) => entry.isZero());
  if (blocks.some((block) => block.length > 2)) {
    throw new Undecided("it is a root of a polynomial of degree 3 or more", "no formula");
  }
  const shortest = (f: Frac): Expr => {
    const [asItIs, expanded] = [readable(model, f), readable(model, expand(model, f))];
    return sizeOf(expanded) < sizeOf(asItIs) ? expanded : asItIs;
  };
  const rates = blocks.map(([i, j]) => {
    if (j === undefined) return sub(readable(model, F[i][i]), readable(model, V[i][i]));
    const [a, b, c, d] = [i, j].flatMap((row) => [i, j].map((column) => F[row][column].minus(V[row][column])));
    const gap = shortest(d.minus(a));
    const coupling = readable(model, Frac.product([Frac.of(4), b, c]));
    const root = call(
      "sqrt",
      isZero(gap) ? coupling : add(pow(gap.kind === "negation" ? gap.operand : gap, 2), coupling),
    );
    return div(sub(root, shortest(a.plus(d).negated())), num(2));
  });
  const formula = rates.length > 1 ? call("max", ...rates) : rates[0];
  if (sizeOf(formula) > LONGEST_FORMULA) throw new Undecided("its formula is too long to read", "no formula");
  return formula;
});

/** A sentence where the growth rate does not hold for all time. */
export function caveatsOnGrowth(model: Model): string[] {
  const varies =
    model.changes.length > 0 || dependencies(model, { kind: "sum", terms: model.equations }).includes(TIME);
  return varies ? ["The growth rate is that of the rates as they are at the start."] : [];
}
