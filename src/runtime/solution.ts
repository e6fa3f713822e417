import { toDigits } from "./failure.ts";
import type { Integrator, Trajectory } from "./integrator.ts";
import type { Simulation, SolveOptions } from "./public-types.ts";

/** Two runs agree if they differ by this share. The finer one's error is at most about a fiftieth of the difference. */
const AGREEMENT = 2.5e-5;
const COARSE_TOLERANCE = 1e-7;
const FINER_TOLERANCES = [1e-11, 1e-13];

const largestOf = (values: number[]): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** The first time at which two runs differ, or else Infinity. */
function partingTime(fine: Trajectory, coarse: Trajectory, until: number): number {
  const columns = (run: Trajectory): number[][] => run.series.map((column, i) => [...column, run.final[i]]);
  const [ours, theirs] = [columns(fine), columns(coarse)];
  const sizes = ours.map(largestOf);
  const noise = 1e-10 * largestOf(sizes);
  return ours.reduce((first, column, i) => {
    const allowed = (x: number): number => AGREEMENT * (Math.abs(x) + 1e-3 * sizes[i]) + noise;
    const row = column.findIndex((x, k) => Math.abs(x - theirs[i][k]) > allowed(x));
    return row < 0 ? first : Math.min(first, fine.t[row] ?? until);
  }, Infinity);
}

/**
 * A run with six right digits, or with a warning. The solver bounds the error of each step, which some models amplify.
 * So the run is held against one with 100 times the tolerance, and the tolerance is tightened until two runs agree.
 */
function toSixDigits(integrate: Integrator, p: ArrayLike<number>, options: SolveOptions): Trajectory {
  function tryAt(rtol: number): Trajectory | undefined {
    try {
      return integrate(p, { ...options, rtol });
    } catch {
      return undefined;
    }
  }

  let best = integrate(p, options);
  const coarse = tryAt(COARSE_TOLERANCE);
  let parting = coarse ? partingTime(best, coarse, options.until) : 0;
  for (const rtol of FINER_TOLERANCES) {
    const finer = parting < Infinity && tryAt(rtol);
    if (!finer) break;
    parting = partingTime(finer, best, options.until);
    best = finer;
  }
  if (parting < Infinity) {
    const message = `the solution is so sensitive that from t = ${toDigits(parting)} on it may have fewer than six right digits`;
    best.warnings.push({ kind: "sensitive", message, time: parting });
  }
  return best;
}

/** Solves, and where the caller leaves the accuracy open, makes sure of six digits. `names` are those of the columns. */
export function checkedSolution(
  integrate: Integrator,
  names: readonly string[],
  p: ArrayLike<number>,
  options: SolveOptions,
): Simulation {
  const isAccuracyOpen = [options.rtol, options.atol, options.step].every((setting) => setting === undefined);
  const { t, series, peaks, steps, warnings } = isAccuracyOpen
    ? toSixDigits(integrate, p, options)
    : integrate(p, options);
  const byName = <T>(values: T[]): Record<string, T> => Object.fromEntries(names.map((name, i) => [name, values[i]]));
  return { t, states: byName(series), peaks: byName(peaks), steps, warnings: warnings.map(({ message }) => message) };
}
