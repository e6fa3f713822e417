/** The value of a parameter at which R0 is 1, as a formula. */
import { attempt } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { determinant } from "../../algebra/matrices/linear.ts";
import { submatrix, subtractMatrices } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { expand } from "../readable/brackets.ts";
import { dependencies } from "../workspace/glossary.ts";
import { blocksOf, linearisation, nextGeneration } from "../threshold/next-generation.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { need, once } from "../workspace/step.ts";

/** The parameters that F or V depends on, in the model's order. */
export const parametersOfR0 = once((model): string[] => {
  const { F, V } = need(nextGeneration(model));
  const { formula } = need(reproductionNumber(model));
  const used = new Set(dependencies(model, formula ?? { kind: "matrix", rows: [...F, ...V] }));
  return model.parameters.filter((name) => used.has(name));
});

/** A compact `Frac` with just those brackets written out that depend on the parameter. */
export function opened(model: Model, f: Frac, parameter: string): Frac {
  const values = f.symbols().map((name): [string, Frac] => [name, expand(model, Frac.variable(name))]);
  return f.substitute(new Map(values.filter(([name, value]) => name !== parameter && value.dependsOn(parameter))));
}

const MOST_ARRIVALS = 4;

/** det(V − F) for each block in which infection spreads. One of them is zero wherever R0 = 1. */
const thresholdDeterminants = once((model): Frac[] | undefined => {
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
  const determinants = thresholdDeterminants(model) ?? [];
  return attempt(500_000, () => {
    const factors = determinants
      .flatMap((f) => opened(model, f, parameter).factors)
      .flatMap(([p, exponent]) => (exponent > 0 && p.termCount > 1 ? [Frac.fromPoly(p)] : []))
      .filter((f) => f.dependsOn(parameter));
    const [rest, slope, ...higher] = (factors.length === 1 && factors[0].coefficientsIn(parameter)) || [];
    if (!slope || higher.length > 0) return undefined;
    const root = rest.over(slope).negated();
    return attempt(30_000, () => provedSignIn(model, expand(model, root)).sign) === "negative" ? undefined : root;
  });
}
