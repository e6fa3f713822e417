import type { Run } from "../run.ts";
import type { StateSwitchCode } from "../system.ts";

/** A switch that is zero where another is. `sign` is −1 if its sides are the other way round. */
export interface Twin {
  readonly k: number;
  readonly sign: number;
}

/**
 * Gives the switches that lie on switch k at the current state, itself first. `I > 100`, `I/N > 0.1` and `K < I` may
 * all be one threshold, and must then flip as one. They are known by their values, and by their rates in two
 * arbitrary directions, which all stand in one ratio.
 */
export function twinFinder(run: Run, { slots, evaluate }: StateSwitchCode): (k: number) => Twin[] {
  const { n, p, y } = run;
  const count = slots.length;
  const point = new Float64Array(2 * n);
  const [first, second] = [new Float64Array(3 * count), new Float64Array(3 * count)];

  function measure(frequency: number, out: Float64Array): void {
    point.set(y);
    for (let i = 0; i < n; i++) point[n + i] = Math.sin(frequency * (i + 1) ** 2);
    evaluate(run.t, point, p, out);
  }

  return (k) => {
    const twins = [{ k, sign: 1 }];
    if (count === 1) return twins;
    measure(1, first);
    measure(Math.SQRT2, second);
    for (let j = 0; j < count; j++) {
      const ratio = first[count + j] / first[count + k];
      const isParallel = Math.abs(second[count + j] / second[count + k] - ratio) < 1e-6 * Math.abs(ratio);
      const isLevel = Math.abs(first[j] - ratio * first[k]) <= 1e-10 * first[2 * count + j];
      if (j !== k && isParallel && isLevel) twins.push({ k: j, sign: Math.sign(ratio) });
    }
    return twins;
  };
}
