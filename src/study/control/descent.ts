// The damped forward–backward sweep on one mesh.
import type { Mesh } from "./passes.ts";

export interface SweepRecord {
  /** The number of steps of the mesh. */
  steps: number;
  cost: number;
  /** The largest change that an undamped sweep would make in a control, as a share of that control's size. */
  change: number;
  /** The share of that change which was made. */
  damping: number;
}

/** The controls have converged when an undamped sweep moves none by more than this share. */
const CONTROL_TOLERANCE = 1e-8;
/** A sweep may raise the cost, but not above that of all the last so many (Grippo, Lampariello and Lucidi 1986). */
const MEMORY = 10;
const MOST_HALVINGS = 40;

/** The controls of a mesh as one vector, row by row, with their bounds. */
export class ControlVector {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(readonly mesh: Mesh) {
    const { m, p, bounds } = mesh.problem;
    [this.low, this.high] = [1, 2].map(() => new Float64Array(mesh.rows.length * m));
    const out = new Float64Array(2 * m);
    mesh.rows.forEach((row, r) => {
      bounds(mesh.time(r), row, p, out);
      this.low.set(out.subarray(0, m), r * m);
      this.high.set(out.subarray(m), r * m);
    });
  }

  clip(i: number, value: number): number {
    return Math.min(this.high[i], Math.max(this.low[i], value));
  }

  /** Puts controls into the mesh, and gives the cost with the sign that is to be minimised. */
  costOf(u: Float64Array): number {
    const { rows, problem } = this.mesh;
    const { n, m, sign } = problem;
    for (let i = 0; i < u.length; i++) rows[Math.floor(i / m)][2 * n + (i % m)] = u[i];
    return sign * this.mesh.sweep();
  }

  /** The largest absolute value of each control's entries that is finite. */
  largest(values: Float64Array): number[] {
    const most = new Array<number>(this.mesh.problem.m).fill(0);
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]);
      if (size > most[i % most.length] && size < Infinity) most[i % most.length] = size;
    }
    return most;
  }

  /**
   * ∂H/∂u after the last sweep, and what it is divided by in an undamped one. That is ∂²H/∂u², so that the sweep goes
   * to the minimum of a quadratic H. Where H is linear or concave, it is so small that the sweep goes to a bound.
   */
  slopes(u: Float64Array): { slope: Float64Array; weight: Float64Array } {
    const { rows, problem } = this.mesh;
    const { m, p, sign, slopes } = problem;
    const [slope, weight, out] = [u.length, u.length, 2 * m].map((length) => new Float64Array(length));
    rows.forEach((row, r) => {
      slopes(this.mesh.time(r), row, p, out);
      for (let k = 0; k < m; k++) {
        slope[r * m + k] = sign * out[k];
        weight[r * m + k] = sign * out[m + k];
      }
    });
    const [steepest, stiffest, sizes] = [slope, weight, u].map((values) => this.largest(values));
    for (let i = 0; i < u.length; i++) {
      const [k, range] = [i % m, this.high[i] - this.low[i]];
      const reach = range > 0 && range < Infinity ? range : sizes[k] + 1;
      const isConvex = weight[i] > 0 && weight[i] < Infinity;
      const least = isConvex ? 1e-9 * stiffest[k] : (1e-3 * steepest[k]) / reach;
      weight[i] = Math.max(isConvex ? weight[i] : 0, least) || 1;
    }
    return { slope, weight };
  }
}

/**
 * Improves the controls `u` in place, for at most `most` sweeps, and tells whether they converged. The mesh is left with
 * their solution.
 *
 * A sweep moves each control towards the minimum of H, and then holds it within its bounds. The share of that move comes
 * from the last two sweeps (Barzilai and Borwein 1988), and is halved while the cost rises. This is the spectral
 * projected gradient method (Birgin, Martínez and Raydan 2000). The test is on the controls: the cost is stationary at
 * the optimum, so it has twice as many right digits.
 */
export function descend(vector: ControlVector, u: Float64Array, most: number, history: SweepRecord[]): boolean {
  const { steps, problem } = vector.mesh;
  const costs = [vector.costOf(u)];
  let { slope, weight } = vector.slopes(u);
  let damping = history.at(-1)?.damping ?? 0.5;
  const moved = (share: number): Float64Array => u.map((x, i) => vector.clip(i, x - (share * slope[i]) / weight[i]));

  for (let count = 0; ; count++) {
    const target = moved(1);
    const [sizes, aims] = [vector.largest(u), vector.largest(target)];
    const changeAt = (i: number): number =>
      Math.abs(target[i] - u[i]) / (Math.max(sizes[i % problem.m], aims[i % problem.m]) || 1);
    const change = u.reduce((worst, _, i) => Math.max(worst, changeAt(i)), 0);
    const record = { steps, cost: problem.sign * costs[costs.length - 1], change, damping };
    history.push(record);
    if (change <= CONTROL_TOLERANCE) return true;
    if (count >= most || Number.isNaN(change)) return false;

    // The slopes are those of the exact problem, so near the optimum the mesh's own cost may rise by its error.
    const ceiling = Math.max(...costs.slice(-MEMORY)) + 1e-7 * Math.abs(record.cost);
    let next = moved(damping);
    let cost = vector.costOf(next);
    for (let halvings = 0; !(cost <= ceiling); halvings++) {
      if (halvings === MOST_HALVINGS) {
        vector.costOf(u);
        return false;
      }
      damping /= 2;
      next = moved(damping);
      cost = vector.costOf(next);
    }
    record.damping = damping;
    costs.push(cost);

    const after = vector.slopes(next);
    let [length, bend] = [0, 0];
    for (let i = 0; i < u.length; i++) {
      const shift = next[i] - u[i];
      if (shift === 0) continue;
      length += after.weight[i] * shift * shift;
      bend += shift * (after.slope[i] - slope[i]);
    }
    damping = bend > 0 && bend < Infinity ? Math.min(1, length / bend) : Math.min(1, 4 * damping);
    u.set(next);
    ({ slope, weight } = after);
  }
}
