// Rates from tables.

/** `steps(…)` or `linear(…)`. The times ascend strictly, and the end values hold outside them. */
export interface TimeTable {
  /** With "steps" each value holds from its own time on. */
  readonly shape: "steps" | "linear";
  readonly times: readonly number[];
  readonly values: readonly number[];
}

export function tableValue({ shape, times, values }: TimeTable, t: number): number {
  const row = times.findLastIndex((time) => time <= t);
  if (row < 0) return values[0];
  if (shape === "steps" || row === times.length - 1) return values[row];
  return values[row] + ((values[row + 1] - values[row]) / (times[row + 1] - times[row])) * (t - times[row]);
}

/** The least and the greatest value. */
export const tableExtremes = ({ values }: TimeTable): [least: number, greatest: number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];
