import type { Interpolant, Run } from "./types.ts";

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
  function value(i: number, t: number): number {
    const x = fractionAt(t);
    return y[i] + x * (a[4 * i] + x * (a[4 * i + 1] + x * (a[4 * i + 2] + x * a[4 * i + 3])));
  }
  function rate(i: number, t: number): number {
    const x = fractionAt(t);
    return (a[4 * i] + x * (2 * a[4 * i + 1] + x * (3 * a[4 * i + 2] + x * 4 * a[4 * i + 3]))) / run.h;
  }
  function moveTo(t: number): void {
    for (let i = 0; i < n; i++) {
      point[i] = value(i, t);
      point[n + i] = rate(i, t);
    }
  }
  return { point, moveTo, value, rate };
}
