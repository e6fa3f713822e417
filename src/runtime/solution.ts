import type { Integrator } from "./integrator.ts";
import type { Peak, SolveOptions, Trajectory } from "./types.ts";

/** The result of a simulation, by the names of the states. */
export interface Simulation {
  /** The times of the rows. */
  t: number[];
  states: Record<string, number[]>;
  peaks: Record<string, Peak>;
  steps: Trajectory["steps"];
  /** Reasons to doubt the digits. */
  warnings: string[];
}

/**
 * Solves, and where the caller leaves the accuracy open, makes sure of six digits. The solver bounds the error of each
 * step, which some models amplify. So the run is held against one with 100 times the tolerance, and the tolerance is
 * tightened until two runs agree well enough.
 */
export function solution(
  integrate: Integrator,
  names: readonly string[],
  p: ArrayLike<number>,
  options: SolveOptions,
): Simulation {
  /** The finer run's error is at most about a fiftieth of the difference. */
  const AGREEMENT = 2.5e-5;
  const largestOf = (values: number[]): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

  function attempt(rtol: number): Trajectory | undefined {
    try {
      return integrate(p, { ...options, rtol });
    } catch {
      return undefined;
    }
  }

  /** The first time at which the runs differ, or else Infinity. */
  function partingTime(fine: Trajectory, coarse: Trajectory | undefined): number {
    if (!coarse) return 0;
    const columns = (run: Trajectory): number[][] => run.series.map((column, i) => [...column, run.final[i]]);
    const [ours, theirs] = [columns(fine), columns(coarse)];
    const sizes = ours.map(largestOf);
    const noise = 1e-10 * largestOf(sizes);
    return ours.reduce((first, column, i) => {
      const allowed = (x: number): number => AGREEMENT * (Math.abs(x) + 1e-3 * sizes[i]) + noise;
      const row = column.findIndex((x, k) => Math.abs(x - theirs[i][k]) > allowed(x));
      return row < 0 ? first : Math.min(first, fine.t[row] ?? options.until);
    }, Infinity);
  }

  let best = integrate(p, options);
  if ([options.rtol, options.atol, options.step].every((setting) => setting === undefined)) {
    let parting = partingTime(best, attempt(1e-7));
    for (const rtol of [1e-11, 1e-13]) {
      const finer = parting < Infinity && attempt(rtol);
      if (!finer) break;
      parting = partingTime(finer, best);
      best = finer;
    }
    if (parting < Infinity) {
      const from = Number(parting.toPrecision(7));
      best.warnings.push(
        `the solution is so sensitive that from t = ${from} on it may have fewer than six right digits`,
      );
    }
  }
  const byName = <T>(values: T[]): Record<string, T> => Object.fromEntries(names.map((name, i) => [name, values[i]]));
  return {
    t: best.t,
    states: byName(best.series),
    peaks: byName(best.peaks),
    steps: best.steps,
    warnings: best.warnings,
  };
}
