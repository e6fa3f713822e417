import type { AdaptiveStepper, Run } from "../run.ts";
import { sparseLu } from "./sparse-lu.ts";

const ROOT_6 = Math.sqrt(6);
const NODES = [(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1];
// The inverse of the method's matrix has the eigenvalues GAMMA and ALPHA ± i BETA, and T takes it to that form.
const GAMMA = 3 + 3 ** (2 / 3) - 3 ** (1 / 3);
const ALPHA = 3 + (3 ** (1 / 3) - 3 ** (2 / 3)) / 2;
const BETA = -(3 ** (5 / 6) + 3 ** (7 / 6)) / 2;
const T = Float64Array.of(
  ...[0.09443876248897524, -0.1412552950209542, 0.03002919410514742],
  ...[0.2502131229653333, 0.20412935229379994, -0.3829421127572619],
  ...[1, 1, 0],
);
const T_INVERSE = Float64Array.of(
  ...[4.178718591551904, 0.32768282076106237, 0.5233764454994495],
  ...[-4.178718591551904, -0.32768282076106237, 0.47662355450055044],
  ...[0.5028726349457868, -2.571926949855605, 0.5960392048282249],
);
const TO_POLYNOMIAL = Float64Array.of(
  ...[(13 + 7 * ROOT_6) / 3, (13 - 7 * ROOT_6) / 3, 1 / 3],
  ...[(-23 - 22 * ROOT_6) / 3, (-23 + 22 * ROOT_6) / 3, -8 / 3],
  ...[10 / 3 + 5 * ROOT_6, 10 / 3 - 5 * ROOT_6, 10 / 3],
);
/** Where the interpolant's error is greatest. */
const INSIDE = 0.86;
const MOST_ITERATIONS = 7;

export interface ImplicitStepper extends AdaptiveStepper {
  /** The Jacobian's diagonal, as last computed. */
  readonly diagonal: Float64Array;
}

/**
 * Radau IIA of order 5, by simplified Newton iteration on the compiled Jacobian (Hairer and Wanner 1996, IV.8).
 * The error is taken from the defect of the collocation polynomial at the start of the step, as usual, and also inside
 * it: a fast state that follows a slow one is right at the ends of a step of any length, but not between them.
 */
export function radau(run: Run): ImplicitStepper {
  const { n, p, y, next, floor, slope, nextSlope } = run;
  const jacobian = run.system.jacobian();
  const entries = new Float64Array(jacobian.rows.length);
  const makeLu = sparseLu(n, jacobian);
  const [realLu, complexLu] = [makeLu(), makeLu()];
  const triple = (): Float64Array[] => [0, 1, 2].map(() => new Float64Array(n));
  /** The stages less `y`, the same after T⁻¹, the derivatives at the stages, and the last step's coefficients. */
  const [z, w, f, polynomial] = [triple(), triple(), triple(), triple()];
  const [point, zeros, diagonal] = triple();
  /** `lastStep` is the accepted step that `polynomial` belongs to, and `factoredFor` the step of the factors. */
  const memory = { lastStep: NaN, factoredFor: NaN, jacobianAt: NaN, contraction: 0.5, rtol: 0.5, mayGrow: true };

  function transform(m: Float64Array, from: Float64Array[], to: Float64Array[]): void {
    const first = from[0];
    const second = from[1];
    const third = from[2];
    for (let i = 0; i < n; i++) {
      const a = first[i];
      const b = second[i];
      const c = third[i];
      to[0][i] = m[0] * a + m[1] * b + m[2] * c;
      to[1][i] = m[3] * a + m[4] * b + m[5] * c;
      to[2][i] = m[6] * a + m[7] * b + m[8] * c;
    }
  }

  function squaredNorm(x: Float64Array): number {
    const rise = z[2];
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const scaled = x[i] / (floor[i] + (memory.rtol / 2) * (Math.abs(y[i]) + Math.abs(y[i] + rise[i])));
      sum += scaled * scaled;
    }
    return sum;
  }

  /**
   * A root has no derivative at 0, and Newton's iteration needs only an approximation, so those entries are taken just
   * beside it. The others must stay: their zeros are what keeps an empty compartment empty.
   */
  function mendJacobian(): void {
    const offset = 1e-20 * (y.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1);
    const beside = new Float64Array(entries.length);
    jacobian.evaluate(
      run.t,
      y.map((x) => (Math.abs(x) < offset ? offset : x)),
      p,
      beside,
    );
    entries.forEach((entry, k) => {
      if (!Number.isFinite(entry)) entries[k] = Number.isFinite(beside[k]) ? beside[k] : 0;
    });
  }

  function updateJacobian(): void {
    jacobian.evaluate(run.t, y, p, entries);
    if (!entries.every(Number.isFinite)) mendJacobian();
    for (let entry = 0; entry < entries.length; entry++) {
      if (jacobian.rows[entry] === jacobian.columns[entry]) diagonal[jacobian.rows[entry]] = entries[entry];
    }
    memory.jacobianAt = run.t;
    memory.factoredFor = NaN;
  }

  /** Starts from the last step's polynomial, continued. */
  function predict(): void {
    for (let stage = 0; stage < 3; stage++) {
      const x = 1 + (NODES[stage] * run.h) / memory.lastStep;
      const out = z[stage];
      if (Number.isNaN(x)) out.fill(0);
      else {
        for (let i = 0; i < n; i++) {
          out[i] = (x - 1) * (polynomial[0][i] + (x + 1) * polynomial[1][i] + (x * x + x + 1) * polynomial[2][i]);
        }
      }
    }
    transform(T_INVERSE, z, w);
  }

  function solveStages(): boolean {
    const h = run.h;
    if (!(Math.abs(h / memory.factoredFor - 1) < 1e-6)) {
      realLu.factor(entries, GAMMA / h, 0);
      complexLu.factor(entries, ALPHA / h, BETA / h);
      memory.factoredFor = h;
    }
    predict();
    const enough = Math.max((10 * Number.EPSILON) / memory.rtol, Math.min(0.03, Math.sqrt(memory.rtol)));
    let before = NaN;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      for (let stage = 0; stage < 3; stage++) {
        for (let i = 0; i < n; i++) point[i] = y[i] + z[stage][i];
        run.rhs(stage === 2 ? run.end : run.t + NODES[stage] * h, point, p, f[stage]);
      }
      transform(T_INVERSE, f, f);
      for (let i = 0; i < n; i++) {
        f[0][i] -= (GAMMA * w[0][i]) / h;
        f[1][i] -= (ALPHA * w[1][i] - BETA * w[2][i]) / h;
        f[2][i] -= (ALPHA * w[2][i] + BETA * w[1][i]) / h;
        zeros[i] = 0;
      }
      realLu.solve(f[0], zeros);
      complexLu.solve(f[1], f[2]);
      for (let stage = 0; stage < 3; stage++) for (let i = 0; i < n; i++) w[stage][i] += f[stage][i];
      transform(T, w, z);
      const change = Math.sqrt((squaredNorm(f[0]) + squaredNorm(f[1]) + squaredNorm(f[2])) / 3);
      const rate = change / before;
      memory.contraction = iteration > 0 ? rate : 0;
      if (change <= enough / 10 || (rate < 1 && (rate / (1 - rate)) * change <= enough)) return true;
      // Corrections that no longer shrink but are far below the tolerance are rounding errors.
      if (iteration > 0 && !(rate < 1)) return change < 0.1;
      before = change;
    }
    return before < 0.1;
  }

  /** The error that the polynomial's defect stands for, at the start of the step or inside it. */
  function errorFromDefect(inside: boolean): number {
    const x = inside ? INSIDE : 0;
    const defect = f[0];
    if (inside) {
      for (let i = 0; i < n; i++) point[i] = y[i] + x * (w[0][i] + x * (w[1][i] + x * w[2][i]));
      run.rhs(run.t + x * run.h, point, p, defect);
    } else defect.set(slope);
    for (let i = 0; i < n; i++) {
      defect[i] -= (w[0][i] + x * (2 * w[1][i] + 3 * x * w[2][i])) / run.h;
      zeros[i] = 0;
    }
    realLu.solve(defect, zeros);
    return squaredNorm(defect);
  }

  return {
    diagonal,

    restart() {
      // The estimate is of order 3 and the method of order 5, so the estimate may exceed the tolerance.
      memory.rtol = Math.max(run.rtol, 0.03 * run.rtol ** (2 / 3));
      memory.lastStep = NaN;
      memory.contraction = 0;
      memory.mayGrow = true;
      updateJacobian();
    },

    attempt() {
      if (memory.contraction > 1e-3 && memory.jacobianAt !== run.t) updateJacobian();
      let converged = solveStages();
      if (!converged && memory.jacobianAt !== run.t) {
        updateJacobian();
        converged = solveStages();
      }
      run.error = Infinity;
      if (converged) {
        transform(TO_POLYNOMIAL, z, w);
        for (let i = 0; i < n; i++) next[i] = y[i] + z[2][i];
        run.rhs(run.end, next, p, nextSlope);
        run.error = Math.max(errorFromDefect(false), errorFromDefect(true));
        for (let i = 0; i < n; i++) if (!Number.isFinite(nextSlope[i])) run.error = Infinity;
      }
      const wanted = converged ? 0.85 / Math.sqrt(Math.sqrt(Math.sqrt(run.error))) : 0.4;
      const factor = wanted > 0.2 ? Math.min(wanted, memory.mayGrow ? 8 : 1) : 0.2;
      // A step that would barely change stays, and so do its factors.
      const accepted = run.error <= 1;
      run.proposal = accepted && factor > 0.95 && factor < 1.2 ? run.h : run.h * factor;
      memory.mayGrow = accepted;
      if (!accepted) return;
      for (let power = 0; power < 3; power++) polynomial[power].set(w[power]);
      memory.lastStep = run.h;
    },

    interpolate(coefficients) {
      for (let i = 0; i < n; i++) {
        for (let power = 0; power < 3; power++) coefficients[4 * i + power] = polynomial[power][i];
        coefficients[4 * i + 3] = 0;
      }
    },

    // Power iteration. The mean growth over several rounds also serves for a complex pair.
    fastestRate() {
      const ROUNDS = 12;
      const image = f[0];
      let logGrowth = 0;
      for (let i = 0; i < n; i++) point[i] = Math.sin(i + 1);
      for (let round = -2; round < ROUNDS; round++) {
        image.fill(0);
        for (let k = 0; k < entries.length; k++) image[jacobian.rows[k]] += entries[k] * point[jacobian.columns[k]];
        let size = 0;
        for (let i = 0; i < n; i++) size = Math.max(size, Math.abs(image[i]));
        if (size === 0) return 0;
        for (let i = 0; i < n; i++) point[i] = image[i] / size;
        if (round >= 0) logGrowth += Math.log(size);
      }
      return Math.exp(logGrowth / ROUNDS);
    },
  };
}
