import type { Run, Stepper } from "../run.ts";

/** The classical Runge–Kutta method of order 4, with cubic Hermite interpolation. It has no estimate of its error. */
export function rungeKutta(run: Run): Stepper {
  const { n, p, y, next, slope, nextSlope } = run;
  const [k1, k2, k3, k4] = run.stages;

  function stage(before: Float64Array, isLast: boolean, out: Float64Array): void {
    const length = isLast ? run.h : run.h / 2;
    for (let i = 0; i < n; i++) next[i] = y[i] + length * before[i];
    run.rhs(isLast ? run.end : run.t + length, next, p, out);
  }

  return {
    restart() {},

    attempt() {
      stage(k1, false, k2);
      stage(k2, false, k3);
      stage(k3, true, k4);
      const sixth = run.h / 6;
      for (let i = 0; i < n; i++) next[i] = y[i] + sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
      run.rhs(run.end, next, p, nextSlope);
      run.error = 0;
      for (let i = 0; i < n; i++) if (!Number.isFinite(next[i] + nextSlope[i])) run.error = NaN;
    },

    interpolate(coefficients) {
      const h = run.h;
      for (let i = 0; i < n; i++) {
        const rise = next[i] - y[i];
        coefficients[4 * i] = h * slope[i];
        coefficients[4 * i + 1] = 3 * rise - h * (2 * slope[i] + nextSlope[i]);
        coefficients[4 * i + 2] = h * (slope[i] + nextSlope[i]) - 2 * rise;
        coefficients[4 * i + 3] = 0;
      }
    },
  };
}
