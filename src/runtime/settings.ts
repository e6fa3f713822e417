import { RunFailure } from "./failure.ts";
import type { SolveOptions } from "./public-types.ts";

export type RunSettings = SolveOptions & Required<Pick<SolveOptions, "times" | "rtol" | "method" | "maxSteps">>;

const MOST_ROWS = 1e7;

const isPositive = (x: unknown): boolean => typeof x === "number" && x > 0 && x < Infinity;

function demand(holds: boolean, reason: string): void {
  if (!holds) throw new RunFailure(reason);
}

/** Times `every` apart from `start` on, and `until`. By default the spacing is a round one that gives 100 to 250. */
function evenTimes(start: number, until: number, every: number | undefined): number[] {
  const span = until - start;
  if (span === 0) return [until];
  const decade = Number(`1e${Math.floor(Math.log10(span)) - 2}`);
  const spacing = every ?? decade * ([5, 2].find((multiple) => span / (multiple * decade) >= 100) ?? 1);
  const count = Math.max(1, Math.ceil(span / spacing - 1e-9));
  // 3/10 is the double nearest 0.3, and 3 × 0.1 is not.
  const scale = [1, 1e3, 1e6, 1e9, 1e12].find((power) =>
    [start, spacing].every((x) => Math.round(x * power) / power === x),
  );
  const times: number[] = [];
  for (let k = 0; k < count; k++)
    times.push(scale ? (Math.round(start * scale) + k * Math.round(spacing * scale)) / scale : start + k * spacing);
  times.push(until);
  return times;
}

/** Checks the options of a model with n states and a first time, and fills in the defaults. */
export function runSettings(options: SolveOptions, n: number, start = 0): RunSettings {
  const { until, every, step, atol, initial, rtol = 1e-9, maxSteps = Math.min(5e6, Math.ceil(2e8 / n)) } = options;
  const method = options.method ?? (step === undefined ? "auto" : "rk4");

  const earliest = start === 0 ? "negative" : `before the start, ${start}`;
  demand(Number.isFinite(until) && until >= start, `until must be a finite time that is not ${earliest}`);
  demand(rtol >= 1e-14 && rtol <= 0.1, "rtol must lie between 1e-14 and 0.1");
  demand(atol === undefined || atol === 0 || isPositive(atol), "atol must be a number that is not negative");
  demand(isPositive(maxSteps), "the step limit must be a positive number");
  demand(["auto", "dopri", "radau", "rk4"].includes(method), "the method must be auto, dopri, radau or rk4");
  demand(method !== "rk4" || isPositive(step), "the method rk4 needs a positive step");
  demand(method === "rk4" || step === undefined, "only the method rk4 takes a step");
  demand(initial === undefined || initial.length === n, `the initial state must have ${n} value${n === 1 ? "" : "s"}`);
  demand(every === undefined || options.times === undefined, "give the times of the rows or their spacing, not both");
  demand(every === undefined || isPositive(every), "the time between rows must be a positive number");
  demand(every === undefined || (until - start) / every <= MOST_ROWS, "that spacing gives over 10 million rows");

  const times = options.times ?? evenTimes(start, until, every);
  const inOrder = times.every((t, k) => t >= (k > 0 ? times[k - 1] : start) && t <= until);
  demand(inOrder, `the times of the rows must ascend from ${start} or later to the last time or earlier`);
  return { until, times, rtol, atol, method, step, maxSteps, initial };
}
