// What the information matrix says at the optimum: which directions the data do not see, and the variance of the rest.
import { submatrix } from "../../algebra/matrices/matrix.ts";
import type { NumberMatrix } from "../../floating/eigenvalues.ts";
import { decompose, dot, logDeterminant } from "../../floating/lu.ts";
import type { Summit } from "../../floating/maximise.ts";
import type { FitProblem } from "./problem.ts";

export interface Curvature {
  /** The number of directions that the data see. */
  readonly rank: number;
  /** Whether a function with this gradient stays the same in each direction that the data do not see. */
  readonly determines: (gradient: readonly number[]) => boolean;
  /** Its variance by the observed information. NaN where that is not positive definite. */
  readonly variance: (gradient: readonly number[]) => number;
}

/** A parameter adds nothing where the others explain all but this share of its information. */
const UNEXPLAINED = 1e-10;
/** With less information than this, a parameter may change by any factor that a double can hold. */
const NO_INFORMATION = 1e-20;

/** The coordinates that each add information to those before them, and for each other one a direction that has none. */
function rankOf(information: NumberMatrix, free: readonly number[]): { basis: number[]; unseen: number[][] } {
  const basis: number[] = [];
  const unseen: number[][] = [];
  for (const i of free) {
    const shared = basis.map((j) => information[j][i]);
    const explaining = decompose(submatrix(information, basis, basis)).solve(shared);
    const own = information[i][i];
    if (own > NO_INFORMATION && own - dot(shared, explaining) > UNEXPLAINED * own) basis.push(i);
    else unseen.push(information.map((_, j) => (j === i ? 1 : -(explaining[basis.indexOf(j)] ?? 0))));
  }
  return { basis, unseen };
}

/** Minus the Hessian, by central differences of the exact gradient. */
function observedInformation({ landscape, box }: FitProblem, summit: Summit, basis: readonly number[]): number[][] {
  const columns = basis.map((i) => {
    const step = Math.min(1e-3, 0.03 / Math.sqrt(summit.information[i][i]));
    const ends = [Math.max(box.low[i], summit.x[i] - step), Math.min(box.high[i], summit.x[i] + step)];
    const [below, above] = ends.map((z) => landscape(summit.x.with(i, z))?.gradient);
    return basis.map((j) => (below && above ? (below[j] - above[j]) / (ends[1] - ends[0]) : NaN));
  });
  return columns.map((column, a) => column.map((x, b) => (x + columns[b][a]) / 2));
}

/** The curvature in the `free` coordinates, with the others held where they are. */
export function curvatureAt(problem: FitProblem, summit: Summit, free: readonly number[]): Curvature {
  const { basis, unseen } = rankOf(summit.information, free);
  const observed = observedInformation(problem, summit, basis);
  const solve = logDeterminant(observed) > -Infinity ? decompose(observed).solve : undefined;
  return {
    rank: basis.length,
    determines: (gradient) =>
      unseen.every(
        (direction) => Math.abs(dot(gradient, direction)) <= 1e-4 * Math.hypot(...gradient) * Math.hypot(...direction),
      ),
    variance(gradient) {
      const part = basis.map((i) => gradient[i]);
      return solve ? dot(part, solve(part)) : NaN;
    },
  };
}
