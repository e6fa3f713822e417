import type { AdaptiveStepper, Run } from "../run.ts";
import { DORMAND_PRINCE } from "./tableau.ts";

const DENSE_WEIGHTS = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];

/**
 * Each step waits for the controller, so its powers of the error are looked up: by the leading bits of the squared
 * error as a 32-bit float, 16 places an octave from 2⁻⁶⁴ to 2³². The exponents 3/16 and 1/32 are near the usual 0.17 and 0.04.
 */
function controllerTables(firstPlace: number, places: number): { growth: Float64Array; damping: Float64Array } {
  const square = new Float32Array(1);
  const bits = new Int32Array(square.buffer);
  const [growth, damping] = [new Float64Array(places), new Float64Array(places)];
  for (let place = 0; place < places; place++) {
    bits[0] = ((firstPlace + place) << 19) + (1 << 18);
    const sixteenth = Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(square[0])))));
    growth[place] = 0.9 / (sixteenth * sixteenth * sixteenth);
    damping[place] = Math.sqrt(Math.max(sixteenth, 0.5));
  }
  return { growth, damping };
}

/**
 * The Dormand–Prince 5(4) pair with a PI controller, its dense output of order 4 and its estimate of stiffness
 * (Hairer, Nørsett and Wanner 1993, II.5 and II.6; Hairer and Wanner 1996, IV.2).
 */
export function dormandPrince(run: Run): AdaptiveStepper {
  const { system, n, p, y, next, floor, stages } = run;
  const { nodes, weights, errorWeights } = DORMAND_PRINCE;
  const lastStagesGap = weights[5].map((weight, stage) => weight - (weights[4][stage] ?? 0));
  const generatedStep = (system.inlineStep ?? system.loopStep)?.(run.work, p);
  const [k1, k2, k3, k4, k5, k6, k7] = stages;
  const sum = new Float64Array(n);
  const zeros = new Float64Array(n);
  const memory = { damping: 0.5, mayGrow: true };

  const firstPlace = (127 - 64) * 16;
  const places = 96 * 16;
  const { growth, damping } = controllerTables(firstPlace, places);
  const square = new Float32Array(1);
  const bits = new Int32Array(square.buffer);

  /** out = base + h Σ row[s] k_s. Stages beyond the row may hold anything, so zeros stand in for them. */
  function combine(row: readonly number[], h: number, base: Float64Array, out: Float64Array): void {
    const count = row.length;
    const a = row[0];
    const b = count > 1 ? row[1] : 0;
    const c = count > 2 ? row[2] : 0;
    if (count <= 3) {
      const second = count > 1 ? k2 : zeros;
      const third = count > 2 ? k3 : zeros;
      for (let i = 0; i < n; i++) out[i] = base[i] + h * (a * k1[i] + b * second[i] + c * third[i]);
      return;
    }
    const d = row[3];
    const e = count > 4 ? row[4] : 0;
    const f = count > 5 ? row[5] : 0;
    const g = count > 6 ? row[6] : 0;
    const fifth = count > 4 ? k5 : zeros;
    const sixth = count > 5 ? k6 : zeros;
    const seventh = count > 6 ? k7 : zeros;
    for (let i = 0; i < n; i++) {
      out[i] =
        base[i] + h * (a * k1[i] + b * k2[i] + c * k3[i] + d * k4[i] + e * fifth[i] + f * sixth[i] + g * seventh[i]);
    }
  }

  function stepOverArrays(): void {
    for (let stage = 1; stage < stages.length; stage++) {
      combine(weights[stage - 1], run.h, y, next);
      run.rhs(nodes[stage] === 1 ? run.end : run.t + nodes[stage] * run.h, next, p, stages[stage]);
    }
    combine(errorWeights, run.h, zeros, sum);
    const half = run.rtol / 2;
    let error = 0;
    for (let i = 0; i < n; i++) {
      const scaled = sum[i] / (floor[i] + half * (Math.abs(y[i]) + Math.abs(next[i])));
      error += scaled * scaled;
    }
    run.error = error;
  }

  return {
    restart() {
      memory.damping = 0.9;
      memory.mayGrow = true;
    },

    attempt() {
      if (generatedStep !== undefined && run.rhs === system.rhs) generatedStep(run);
      else stepOverArrays();
      square[0] = run.error;
      const place = Math.min(Math.max(((bits[0] & 0x7fffffff) >> 19) - firstPlace, 0), places - 1);
      const accepted = run.error <= 1;
      const factor = (accepted ? memory.damping : 1) * growth[place];
      const most = memory.mayGrow ? 10 : 1;
      const atLeastAFifth = factor > 0.2 ? factor : 0.2;
      run.proposal = run.h * (factor > most ? most : atLeastAFifth);
      memory.mayGrow = accepted;
      if (accepted) memory.damping = damping[place];
    },

    interpolate(coefficients) {
      const h = run.h;
      combine(DENSE_WEIGHTS, h, zeros, sum);
      for (let i = 0; i < n; i++) {
        const rise = next[i] - y[i];
        coefficients[4 * i] = h * k1[i];
        coefficients[4 * i + 1] = 3 * rise - h * (2 * k1[i] + k7[i]) + sum[i];
        coefficients[4 * i + 2] = h * (k1[i] + k7[i]) - 2 * rise - 2 * sum[i];
        coefficients[4 * i + 3] = sum[i];
      }
    },

    // The last two stages are taken at one time, so their difference shows the Jacobian alone.
    fastestRate() {
      combine(lastStagesGap, run.h, zeros, sum);
      let slopes = 0;
      let states = 0;
      for (let i = 0; i < n; i++) {
        const scale = floor[i] + run.rtol * Math.abs(next[i]);
        slopes += ((k7[i] - k6[i]) / scale) ** 2;
        states += (sum[i] / scale) ** 2;
      }
      return states > 0 ? Math.sqrt(slopes / states) : 0;
    },
  };
}
