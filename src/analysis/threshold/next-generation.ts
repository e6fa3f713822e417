import { attempt } from "../../algebra/budget.ts";
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { determinant, inverse, solve } from "../../algebra/matrices/linear.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf, factorsAbove } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { bracketOf, compact, exitBracket } from "../readable/brackets.ts";
import { compactAtDiseaseFree, diseaseFree } from "./disease-free.ts";
import { abbreviate, dependencies, exact, freeStem, numeric, statesIn } from "../workspace/formulas.ts";
import type { Inference } from "../structure/infected.ts";
import { partial } from "../structure/jacobian.ts";
import { split } from "../structure/new-infections.ts";
import { readableSum } from "../readable/readable-sum.ts";
import { plainly, readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { byValues, need, step, Undecided } from "../workspace/step.ts";
import { termsIn } from "../structure/terms.ts";

export interface NextGeneration {
  readonly infected: readonly string[];
  readonly newInfections: readonly Expr[];
  readonly transitions: readonly Expr[];
  readonly F: Expr[][];
  readonly V: Expr[][];
  readonly inference: Inference;
}

/** V⁻¹ and FV⁻¹ are written out for up to this many infected compartments. R0 needs neither. */
const MOST_ROWS = 64;

/**
 * Throws `Undecided` where infection goes as a power such as I^p, unless p exceeds 1. The algebra would give it the
 * slope 0 at I = 0 for every p.
 */
export function requireSlopes(model: Model, states: readonly string[]): void {
  const values = need(diseaseFree(model)).compact;
  const isEmpty = (x: Expr): boolean => x.kind === "symbol" && !!values.get(x.name)?.isZero();
  for (const { carriers } of states.flatMap((state) => termsIn(model, state))) {
    if (carriers.some(isEmpty)) continue;
    for (const x of carriers) {
      if (x.kind !== "power" || dependencies(model, x.exponent).length === 0) continue;
      if (!compactAtDiseaseFree(model, x.base).isZero()) continue;
      if (byValues(model, (valued) => numeric(valued, x.exponent) > 1)) continue;
      if (provedSignIn(model, exact(model, x.exponent).minus(Frac.ONE)).sign === "positive") continue;
      const p = toText(x.exponent);
      throw new Undecided(
        `the slope of ${toText(x)} without infection is 0 for ${p} > 1 and infinite for ${p} < 1; for ${p} = 1, write the term without the power`,
      );
    }
  }
}

/** A term's slope at the disease-free state. Where its tree gives 0/0, cancelling first may settle it. */
function slopeAtDiseaseFree(model: Model, term: Expr, state: string): Frac {
  try {
    return compactAtDiseaseFree(model, partial(model, term, state));
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    return compact(model, term)
      .derivative(state)
      .substitute(need(diseaseFree(model)).compact);
  }
}

/** An exit rate as the sum of its constant part and of what the disease-free state adds to it. */
function writeExit(model: Model, slopes: readonly Frac[]): Expr {
  const whole = tidy(readable(model, Frac.sum(slopes)));
  if (whole.kind !== "quotient") return whole;
  const hasBar = (f: Frac): boolean => f.factors.some(([, exponent]) => exponent < 0);
  const parts = [Frac.sum(slopes.filter((f) => !hasBar(f))), ...slopes.filter(hasBar)];
  const apart = sumOf(parts.map((part) => readable(model, part)));
  return sizeOf(apart) <= sizeOf(whole) ? apart : whole;
}

function linearise(
  model: Model,
  rows: readonly (readonly Expr[])[],
  states: readonly string[],
  isV: boolean,
): Frac[][] {
  const column = new Map(states.map((state, j) => [state, j]));
  const values = need(diseaseFree(model)).compact;
  return rows.map((terms, i) => {
    const slopes = new Map<number, Frac[]>();
    for (const term of terms) {
      // With an empty compartment as a factor, only the slope along that compartment can be other than zero.
      const empty = factorsAbove(term).find((x) => x.kind === "symbol" && values.get(x.name)?.isZero());
      for (const state of statesIn(model, empty ?? term)) {
        const j = column.get(state);
        if (j !== undefined) slopes.set(j, [...(slopes.get(j) ?? []), slopeAtDiseaseFree(model, term, state)]);
      }
    }
    return states.map((_, j) => {
      const entry = Frac.sum(slopes.get(j) ?? []);
      if (vanishes(model, entry)) return Frac.ZERO;
      return isV && i === j ? exitBracket(model, entry, () => writeExit(model, slopes.get(j)!)) : entry;
    });
  });
}

/** F and V as compact `Frac`s, in which each diagonal entry of V is one variable. */
export const linearisation = step("the linearisation at the disease-free state", (model): { F: Matrix; V: Matrix } => {
  const { infected, newTerms, transitionTerms } = need(split(model));
  requireSlopes(model, infected);
  try {
    const V = linearise(model, transitionTerms, infected, true);
    return { F: linearise(model, newTerms, infected, false), V };
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    throw new Undecided("the infected equations have no derivative at the disease-free state");
  }
});

/** The next-generation method's two vectors, and their Jacobians at the disease-free state. */
export const nextGeneration = step("the pair of matrices F and V", (model): NextGeneration => {
  const { infected, newInfections, transitions, inference } = need(split(model));
  const { F, V } = need(linearisation(model));
  const show = (m: Matrix): Expr[][] => mapMatrix(m, (entry) => readable(model, entry)) as Expr[][];
  return { infected, newInfections, transitions, F: show(F), V: show(V), inference };
});

/** The index sets of a matrix's strongly connected blocks, in the order of their first rows. */
export function blocksOf<T>(m: readonly (readonly T[])[], isNonzero: (entry: T) => boolean): number[][] {
  return stronglyConnected(m.length, (i) => m[i].flatMap((entry, j) => (isNonzero(entry) ? [j] : [])))
    .map((block) => block.toSorted((a, b) => a - b))
    .sort((a, b) => a[0] - b[0]);
}

/** det V as a product over V's blocks. A long block determinant gets a name, which later formulas use. */
const determinantOfV = step("the determinant of V", (model): Frac => {
  const { V } = need(linearisation(model));
  const { infected } = need(split(model));
  const determinants = blocksOf(V, (entry) => !entry.isZero()).map((block) => {
    const value = determinant(submatrix(V, block, block));
    if (vanishes(model, value)) {
      const states = block.map((i) => infected[i]).join(", ");
      throw new Undecided(`V is singular: at the disease-free state nothing leaves ${states}, so R0 is not finite`);
    }
    const shown = block.length > 1 ? readable(model, value) : ZERO;
    if (shown.kind === "sum" && sizeOf(shown) > 7) {
      attempt(1e6, () => bracketOf(model, value, () => abbreviate(model, freeStem(model, ["D", "Delta", "G"]), shown)));
    }
    return value;
  });
  return Frac.product(determinants);
});

/** The columns of V⁻¹ for the compartments in which new infections arrive, by row of F. */
export const timesInfected = step("the inverse of V", (model): Map<number, Frac[]> => {
  const { F, V } = need(linearisation(model));
  need(determinantOfV(model));
  const arrivals = F.flatMap((row, i) => (row.some((entry) => !entry.isZero()) ? [i] : []));
  return new Map(
    arrivals.map((i) => [
      i,
      solve(
        V,
        V.map((_, j) => (i === j ? Frac.ONE : Frac.ZERO)),
      )!,
    ]),
  );
});

/** V⁻¹ as compact `Frac`s. */
export const compactInverse = step("the inverse of V", (model): Matrix => {
  const { V } = need(linearisation(model));
  need(determinantOfV(model));
  if (V.length > MOST_ROWS) throw new Undecided(`V⁻¹ is written out for up to ${MOST_ROWS} infected compartments`);
  return inverse(V)!;
});

export const inverseOfV = step("the inverse of V", (model): { determinant: Expr; Vinv: Expr[][] } => ({
  Vinv: mapMatrix(need(compactInverse(model)), (entry) => readable(model, entry)) as Expr[][],
  determinant: plainly(model, need(determinantOfV(model))),
}));

/** K = FV⁻¹. Each entry has one term for each compartment that transmits. */
export const matrixK = step("the next-generation matrix", (model): Expr[][] => {
  const Vinv = need(compactInverse(model));
  return need(linearisation(model)).F.map((row) =>
    row.map((_, l) =>
      readableSum(
        model,
        row.map((entry, j) => entry.times(Vinv[j][l])),
      ),
    ),
  );
});
