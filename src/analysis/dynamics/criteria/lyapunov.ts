/** A Lyapunov function for the disease-free state, from the left Perron vector (Shuai and van den Driessche 2013). */
import { type Expr } from "../../../algebra/trees/expr.ts";
import { Frac } from "../../../algebra/frac.ts";
import { solve } from "../../../algebra/matrices/linear.ts";
import { multiply, submatrix, support } from "../../../algebra/matrices/matrix.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { sizeOf } from "../../../algebra/trees/walk.ts";
import type { Model } from "../../../model/model.ts";
import { compactInverse, linearisation, nextGeneration } from "../../threshold/next-generation.ts";
import { readable } from "../../readable/readable.ts";
import { reproductionNumber } from "../../threshold/reproduction-number.ts";
import { vanishes } from "../../structure/solve.ts";
import { need, step, unlessSingular } from "../../workspace/step.ts";
import { weightedSum } from "../totals.ts";
import { globalVerdict, type GlobalVerdict } from "../global-stability.ts";

export interface Lyapunov extends GlobalVerdict {
  /** Q = c·x, where c is a left Perron vector of K. Null where c has no short formula. */
  readonly function: Expr | null;
  /** The entries of f, unless there are too many. Then Q′ ≤ (R0 − 1)·cVx − c·f. */
  readonly shortfall: ReadonlyMap<string, Expr>;
}

const [MOST_ROWS, LONGEST] = [12, 60];

/** The weights for one strain. With a matrix of rank one they are any row, and otherwise they are written through R. */
function perronRow(model: Model, K: readonly (readonly Frac[])[], rows: number[], radius: Frac): Frac[] | undefined {
  const [first, ...others] = rows;
  const isMultiple = (i: number): boolean =>
    K[i].every((f, j) => vanishes(model, f.times(K[first][first]).minus(K[first][j].times(K[i][first]))));
  if (!K[first][first].isZero() && others.every(isMultiple)) return K[first].map((f) => f.over(K[first][first]));
  if (rows.length > 3) return undefined;
  const shifted = others.map((j) => others.map((i) => (i === j ? radius.minus(K[i][j]) : K[i][j].negated())));
  const rest = solve(
    shifted,
    others.map((j) => K[first][j]),
  );
  if (!rest) return undefined;
  const weights = [Frac.ONE, ...rest];
  const [image] = multiply(
    [weights],
    rows.map((i) => K[i]),
  );
  return image.map((f, j) => (rows.includes(j) ? weights[rows.indexOf(j)] : f.over(radius)));
}

function functionOf(model: Model): Expr | undefined {
  const { infected } = need(nextGeneration(model));
  const inverse = infected.length <= MOST_ROWS ? compactInverse(model).value : null;
  const { blocks } = need(reproductionNumber(model));
  if (!inverse || blocks.length === 0 || blocks.some(({ formula }) => !formula)) return undefined;
  const K = multiply(need(linearisation(model)).F, inverse);
  const strains = blocks.map(({ states }) => states.map((state) => infected.indexOf(state)));
  const arrivals = K.flatMap((row, i) => (support(row).length > 0 ? [i] : []));
  const isApart = (rows: number[]): boolean =>
    submatrix(
      K,
      rows,
      arrivals.filter((j) => !rows.includes(j)),
    )
      .flat()
      .every((f) => f.isZero());
  if (!strains.every(isApart)) return undefined;
  const parts = strains.map((rows, k) => perronRow(model, K, rows, Frac.variable(toText(blocks[k].symbol))));
  if (parts.includes(undefined)) return undefined;
  const weights = infected.map((_, j) => readable(model, Frac.sum(parts.map((part) => part![j]))));
  if (weights.some((x) => sizeOf(x) > LONGEST)) return undefined;
  return weightedSum(model, infected, weights);
}

/** The verdict on global stability, with the function and the formulas of its proof. */
export const lyapunov = step(
  "the Lyapunov function",
  (model): Lyapunov => {
    const found = need(globalVerdict(model));
    const shown = found.gaps.size <= MOST_ROWS ? [...found.gaps] : [];
    return {
      ...found,
      function: unlessSingular(3_000_000, () => functionOf(model)) ?? null,
      shortfall: new Map(shown.map(([state, gap]) => [state, readable(model, gap)])),
    };
  },
  40_000_000,
);
