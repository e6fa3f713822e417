import type { Run } from "./run.ts";

/** The state inside the current step. */
export interface Interpolant {
  /** The state and then its derivative, at the last time asked for. */
  readonly point: Float64Array;
  moveTo(t: number, withDerivative?: boolean): void;
  value(i: number, t: number): number;
  rate(i: number, t: number): number;
}

/** The polynomial through the current step. Its coefficients are computed only for a step in which it is used. */
export function interpolant(run: Run): Interpolant {
  const { n, y } = run;
  const a = new Float64Array(4 * n);
  const point = new Float64Array(2 * n);

  function fractionAt(t: number): number {
    if (!run.interpolated) run.stepper.interpolate(a);
    run.interpolated = true;
    return (t - run.t) / run.h;
  }
  const valueAt = (i: number, x: number): number =>
    y[i] + x * (a[4 * i] + x * (a[4 * i + 1] + x * (a[4 * i + 2] + x * a[4 * i + 3])));
  const slopeAt = (i: number, x: number): number =>
    a[4 * i] + x * (2 * a[4 * i + 1] + x * (3 * a[4 * i + 2] + x * 4 * a[4 * i + 3]));

  return {
    point,
    value: (i, t) => valueAt(i, fractionAt(t)),
    rate: (i, t) => slopeAt(i, fractionAt(t)) / run.h,
    moveTo(t, withDerivative = true) {
      const x = fractionAt(t);
      for (let i = 0; i < n; i++) point[i] = valueAt(i, x);
      if (withDerivative) for (let i = 0; i < n; i++) point[n + i] = slopeAt(i, x) / run.h;
    },
  };
}
