import { attempt } from "../../algebra/budget.ts";
import { ONE, ZERO, type Condition, type Expr, type Relation } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { stronglyConnected } from "../../floating/graph.ts";
import { determinant, inverse, solve } from "../../algebra/matrices/linear.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf, factorsAbove } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { bracketOf, compact, exitBracket } from "../readable/brackets.ts";
import { diseaseFree } from "./disease-free.ts";
import { numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviate, dependencies, freeStem } from "../workspace/glossary.ts";
import { statesIn } from "../workspace/states.ts";
import type { Inference } from "../structure/infected.ts";
import { partial } from "../structure/jacobian.ts";
import { split, type Split } from "../structure/new-infections.ts";
import { readableSum } from "../readable/readable-sum.ts";
import { plainly, readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { allowManyGroups, byValues, need, stepWithDelays, Undecided } from "../workspace/step.ts";
import { termsIn } from "../structure/terms.ts";
import { notation, R0, say, sayNames } from "../../model/message.ts";
import { groupBlocks, writtenOut } from "../groups/blocks.ts";
import { oneForMany } from "../groups/one-group.ts";

export interface NextGeneration {
  readonly infected: readonly string[];
  readonly newInfections: readonly Expr[];
  readonly transitions: readonly Expr[];
  readonly F: Expr[][];
  readonly V: Expr[][];
  readonly inference: Inference;
}

/** A compact value for every state. */
type StateValues = ReadonlyMap<string, Frac>;

/** V⁻¹ and FV⁻¹ are written out for up to this many infected compartments. R0 needs neither. */
const MOST_ROWS = 64;

/** The powers such as I^p in the terms of these states whose base is empty, and whose exponent is not proved to exceed 1. */
export function openPowers(model: Model, states: readonly string[], values: StateValues): (Expr & { kind: "power" })[] {
  const isEmpty = (x: Expr): boolean => x.kind === "symbol" && values.get(x.name)?.isZero() === true;
  return states
    .flatMap((state) => termsIn(model, state))
    .flatMap(({ carriers }) => (carriers.some(isEmpty) ? [] : carriers))
    .filter((x) => x.kind === "power")
    .filter(
      ({ base, exponent }) =>
        dependencies(model, exponent).length > 0 &&
        approached(model, base, values).isZero() &&
        provedSignIn(model, exact(model, exponent).minus(Frac.ONE)).sign !== "positive",
    );
}

/**
 * Throws `Undecided` where infection goes as a power such as I^p, unless p exceeds 1. The algebra would give it the
 * slope 0 at I = 0 for every p.
 */
export function requireSlopes(
  model: Model,
  states: readonly string[],
  values = need(diseaseFree(model)).compact,
): void {
  for (const x of openPowers(model, states, values)) {
    if (byValues(model, (valued) => numeric(valued, x.exponent) > 1)) continue;
    const p = (relation: Relation): Condition => ({ kind: "comparison", relation, left: x.exponent, right: ONE });
    throw new Undecided(
      say`the slope of ${x} without infection is 0 for ${p(">")} and infinite for ${p("<")}; where ${x.exponent} is 1, write the term without the power`,
    );
  }
}

/** A tree's value as a state is approached. */
const approached = (model: Model, x: Expr, values: StateValues): Frac =>
  compact(model, x, (name) => values.get(name), true);

/** A term's slope at a state. Where its tree gives 0/0, cancelling first may settle it. */
function slopeAt(model: Model, term: Expr, state: string, values: StateValues): Frac {
  try {
    return approached(model, partial(model, term, state), values);
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    return compact(model, term).derivative(state).substitute(values);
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

/** The slopes of a row's terms, by the place in `states` of the state along which they are taken. */
function slopesOfRow(model: Model, terms: readonly Expr[], states: readonly string[], values: StateValues): Frac[][] {
  const slopes = new Map(states.map((state): [string, Frac[]] => [state, []]));
  for (const term of terms) {
    // With an empty compartment as a factor, only the slope along that compartment can be other than zero.
    const empty = factorsAbove(term).find((x) => x.kind === "symbol" && values.get(x.name)?.isZero());
    for (const state of statesIn(model, empty ?? term)) slopes.get(state)?.push(slopeAt(model, term, state, values));
  }
  return [...slopes.values()];
}

/** F and V of a split at a state, as compact `Frac`s in which each diagonal entry of V is one variable. */
export function linearisedAt(
  model: Model,
  { infected, newTerms, transitionTerms }: Pick<Split, "infected" | "newTerms" | "transitionTerms">,
  values: StateValues,
): { F: Matrix; V: Matrix } {
  requireSlopes(model, infected, values);
  const total = (slopes: readonly Frac[]): Frac => {
    const sum = Frac.sum(slopes);
    return vanishes(model, sum) ? Frac.ZERO : sum;
  };
  const exit = (slopes: readonly Frac[]): Frac => {
    const sum = total(slopes);
    return sum.isZero() ? sum : exitBracket(model, sum, () => writeExit(model, slopes));
  };
  try {
    const V = transitionTerms.map((terms, i) =>
      slopesOfRow(model, terms, infected, values).map((slopes, j) => (i === j ? exit(slopes) : total(slopes))),
    );
    return { F: newTerms.map((terms) => slopesOfRow(model, terms, infected, values).map(total)), V };
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    throw new Undecided("the infected equations have no derivative at the disease-free state", "singular");
  }
}

/** The model's own F and V at the disease-free state, in that form. */
export const linearisation = stepWithDelays("the linearisation at the disease-free state", (model) =>
  linearisedAt(model, need(split(model)), need(diseaseFree(model)).compact),
);

/** The next-generation method's two vectors, and their Jacobians at the disease-free state. */
export const nextGeneration = stepWithDelays(
  say`the pair of matrices ${notation("F")} and ${notation("V")}`,
  (model): NextGeneration => {
    const { infected, newInfections, transitions, inference } = need(split(model));
    const blocks = oneForMany(model) && groupBlocks(model).value;
    if (blocks) {
      const [F, V] = [blocks.F, blocks.V].map((some) => writtenOut(model, some, { names: true }));
      return { infected, newInfections, transitions, F, V, inference };
    }
    const { F, V } = need(linearisation(model));
    const show = (m: Matrix): Expr[][] => mapMatrix(m, (entry) => readable(model, entry)) as Expr[][];
    return { infected, newInfections, transitions, F: show(F), V: show(V), inference };
  },
);

/** The index sets of a matrix's strongly connected blocks, in the order of their first rows. */
export function blocksOf<T>(m: readonly (readonly T[])[], isNonzero: (entry: T) => boolean): number[][] {
  return stronglyConnected(m.length, (i) => m[i].flatMap((entry, j) => (isNonzero(entry) ? [j] : [])))
    .map((block) => block.toSorted((a, b) => a - b))
    .sort((a, b) => a[0] - b[0]);
}

/** det V as a product over V's blocks. A long block determinant gets a name, which later formulas use. */
const determinantOfV = stepWithDelays(say`the determinant of ${notation("V")}`, (model): Frac => {
  const { V } = need(linearisation(model));
  const { infected } = need(split(model));
  const determinants = blocksOf(V, (entry) => !entry.isZero()).map((block) => {
    const value = determinant(submatrix(V, block, block));
    if (vanishes(model, value)) {
      const states = sayNames(block.map((i) => infected[i]));
      throw new Undecided(
        say`${notation("V")} is singular: at the disease-free state nothing leaves ${states}, so ${R0} is not finite`,
        "singular",
      );
    }
    const shown = block.length > 1 ? readable(model, value) : ZERO;
    if (shown.kind === "sum" && sizeOf(shown) > 7) {
      attempt(1e6, () => bracketOf(model, value, () => abbreviate(model, freeStem(model, ["D", "Delta", "G"]), shown)));
    }
    return value;
  });
  return Frac.product(determinants);
});

/** The columns of V⁻¹ for the compartments in which new infections arrive, by row of F. Undefined where V is singular. */
export function columnsOfInverse(F: Matrix, V: Matrix): Map<number, Frac[]> | undefined {
  const columns = new Map<number, Frac[]>();
  for (const [i, row] of F.entries()) {
    if (row.every((entry) => entry.isZero())) continue;
    const column = solve(
      V,
      V.map((_, j) => (i === j ? Frac.ONE : Frac.ZERO)),
    );
    if (!column) return undefined;
    columns.set(i, column);
  }
  return columns;
}

/** The time that a new case spends in each infected compartment, by the row of F in which it arrives. */
export const timesInfected = stepWithDelays(say`the inverse of ${notation("V")}`, (model): Map<number, Frac[]> => {
  const { F, V } = need(linearisation(model));
  need(determinantOfV(model));
  return columnsOfInverse(F, V)!;
});

/** V⁻¹ as compact `Frac`s. */
export const compactInverse = stepWithDelays(say`the inverse of ${notation("V")}`, (model): Matrix => {
  const { V } = need(linearisation(model));
  need(determinantOfV(model));
  if (V.length > MOST_ROWS)
    throw new Undecided(say`${notation("V⁻¹")} is written out for up to ${MOST_ROWS} infected compartments`);
  return inverse(V)!;
});

export const inverseOfV = stepWithDelays(
  say`the inverse of ${notation("V")}`,
  (model): { determinant: Expr; Vinv: Expr[][] } => ({
    Vinv: mapMatrix(need(compactInverse(model)), (entry) => readable(model, entry)) as Expr[][],
    determinant: plainly(model, need(determinantOfV(model))),
  }),
);

/** K = FV⁻¹. Each entry has one term for each compartment that transmits. */
export const matrixK = stepWithDelays("the next-generation matrix", (model): Expr[][] => {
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

allowManyGroups(linearisation, nextGeneration);
