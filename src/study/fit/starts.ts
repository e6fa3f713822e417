// The search from several starts.
import { maximise, type Summit } from "../../floating/maximise.ts";
import { randomNumbers, scramble } from "../../floating/random.ts";
import { InputError } from "../../model/error.ts";
import { OBSERVED_AS } from "../../model/studies/fitting.ts";
import { RunFailure, toDigits } from "../../runtime/failure.ts";
import { likelihoodOf } from "../../runtime/likelihood/likelihood.ts";
import type { FitProblem } from "./problem.ts";

/** Log-likelihoods that differ by less than this belong to one optimum. */
export const SAME_HEIGHT = 1e-3;

/** A further start lies within a factor of 10 of the first, or anywhere in a range of positive values. */
function drawnStart({ start, box, coordinates }: FitProblem, random: () => number): number[] {
  return start.map((z, i) => {
    const { low, high } = coordinates[i];
    const reach = low > 0 && high < Infinity ? Infinity : Math.LN10;
    const [from, to] = [Math.max(box.low[i], z - reach), Math.min(box.high[i], z + reach)];
    return from + random() * (to - from);
  });
}

/** Why the data have no likelihood at the model's own values. */
function whyImpossible({ model, data, series, start, predict, parametersAt }: FitProblem): InputError {
  const hint = "no start that was tried does better: check the observe line, the initial values and the first values";
  try {
    const { impossible } = likelihoodOf(series, data.columns, predict(parametersAt(start), data.times, false));
    if (!impossible)
      return new InputError("the likelihood has no finite gradient at the first values", { file: model.file, hint });
    const { distribution, column } = series[impossible.series];
    const args = OBSERVED_AS[distribution].map((name, i) => `${name} ${toDigits(impossible.args[i], 3)}`).join(" and ");
    return data.refusal(
      impossible.series,
      impossible.row,
      `this value of ${column} cannot come from the model, which gives ${args}`,
      hint,
    );
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    return new InputError(error.message, { file: model.file, hint: error.hint });
  }
}

/** The summits, the best first. Of equal ones that is the earliest, so the user's own start counts most. */
export function climbFromStarts(
  problem: FitProblem,
  count: number,
  seed: number,
  onStart: (done: number) => void,
): Summit[] {
  const random = randomNumbers(scramble(seed));
  const summits: Summit[] = [];
  for (let done = 0; done < count; done++) {
    onStart(done);
    const summit = maximise(problem.landscape, done === 0 ? problem.start : drawnStart(problem, random), problem.box);
    if (!summit) continue;
    const [best] = summits;
    const margin = best?.converged || !summit.converged ? SAME_HEIGHT / 100 : -SAME_HEIGHT / 100;
    if (best && summit.value <= best.value + margin) summits.push(summit);
    else summits.unshift(summit);
  }
  if (summits.length === 0) throw whyImpossible(problem);
  return summits;
}
