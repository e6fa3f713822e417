import type { Negativity } from "../negativity.ts";
import type { Run } from "../run.ts";

/** Gives new values to states and parameters. A target is a state's index, or the number of states plus a parameter's. */
export function assignValues(run: Run, signs: Negativity, targets: readonly number[], values: Float64Array): void {
  const { n, p, y } = run;
  targets.forEach((target, k) => {
    if (target >= n) p[target - n] = values[k];
    else {
      signs.reviewChange(target, values[k]);
      y[target] = values[k];
    }
  });
}
