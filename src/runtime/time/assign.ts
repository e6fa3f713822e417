import type { Negativity } from "../negativity.ts";
import type { Run } from "../run.ts";

/** What a change needs of a run, be that the solver's or a stochastic one. */
export type ChangedRun = Pick<Run, "n" | "p" | "y" | "t"> & {
  readonly system: Pick<Run["system"], "states" | "start" | "changes">;
};
export type ChangeReview = Pick<Negativity, "reviewChange">;

/** Gives new values to states and parameters. A target is a state's index, or the number of states plus a parameter's. */
export function assignValues(
  run: ChangedRun,
  signs: ChangeReview,
  targets: readonly number[],
  values: Float64Array,
): void {
  const { n, p, y } = run;
  targets.forEach((target, k) => {
    if (target >= n) p[target - n] = values[k];
    else {
      signs.reviewChange(target, values[k]);
      y[target] = values[k];
    }
  });
}
