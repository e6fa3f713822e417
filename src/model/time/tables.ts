// Rates from tables.
import { add, div, mul, sub, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";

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

/** A table whose entries are formulas, as a choice among its pieces. Halving keeps the choices shallow. */
export function piecewiseFormula(shape: TimeTable["shape"], times: readonly Expr[], values: readonly Expr[]): Expr {
  const t = sym(TIME);
  function piece(row: number): Expr {
    if (row < 0 || shape === "steps" || row === times.length - 1) return values[Math.max(0, row)];
    const share = div(sub(t, times[row]), sub(times[row + 1], times[row]));
    return add(values[row], mul(sub(values[row + 1], values[row]), share));
  }
  function among(first: number, last: number): Expr {
    if (first === last) return piece(first);
    const middle = Math.floor((first + last) / 2) + 1;
    const condition = { kind: "comparison", relation: "<", left: t, right: times[middle] } as const;
    return { kind: "if", condition, then: among(first, middle - 1), otherwise: among(middle, last) };
  }
  return among(shape === "steps" ? 0 : -1, times.length - 1);
}
