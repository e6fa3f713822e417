import type { Run } from "./run.ts";
import type { SparseJacobian } from "./system.ts";
import type { RunWarning } from "./warning.ts";

/** Below this size a state has no digits left. */
const BOTTOM = 1e-294;
/** The stages of a state that has been seen with all its digits. */
const AFLOAT = 1;
const SUNK = 2;

export interface Underflow {
  start(): void;
  /** Call often enough to see each state pass through a factor of a million. */
  review(): void;
  /** The warnings of a run that has reached its end. */
  warnings(): RunWarning[];
}

/** Notices a state that sinks to the end of floating point and should come back, as infection does with new births. */
export function underflow(run: Run): Underflow {
  const { system, n, p, y } = run;
  const stage = new Uint8Array(n);
  let returned = -1;
  let jacobian: SparseJacobian | undefined;

  /** One of the states, if they would grow. They decay just when −J among them is an M-matrix, with positive pivots. */
  function oneThatGrows(states: number[]): number {
    jacobian ??= system.jacobian();
    const { rows, columns, evaluate } = jacobian;
    const entries = new Float64Array(rows.length);
    evaluate(run.t, y, p, entries);
    const place = new Map(states.map((state, k) => [state, k]));
    const matrix = states.map(() => new Float64Array(states.length));
    entries.forEach((entry, k) => {
      if (place.has(rows[k]) && place.has(columns[k])) matrix[place.get(rows[k])!][place.get(columns[k])!] = -entry;
    });
    const noise = matrix.map((row, k) => 1e-9 * Math.abs(row[k]));
    for (const [k, pivotRow] of matrix.entries()) {
      if (pivotRow[k] < -noise[k]) return states[k];
      if (!(pivotRow[k] > noise[k])) continue;
      for (const row of matrix.slice(k + 1)) {
        const factor = row[k] / pivotRow[k];
        if (factor !== 0) for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j];
      }
    }
    return -1;
  }

  function review(): void {
    for (let i = 0; i < n; i++) {
      const size = Math.abs(y[i]);
      if (size > 1e-200) stage[i] = AFLOAT;
      else if (stage[i] === AFLOAT && size > 0 && size < BOTTOM) stage[i] = SUNK;
      // A state that others feed, or that a change refills, leaps up. One that grows by itself passes this band.
      else if (stage[i] === SUNK && size > 1e-250 && returned < 0) returned = oneThatGrows(sunk());
    }
  }
  const sunk = (): number[] => [...stage.keys()].filter((i) => stage[i] === SUNK);

  return {
    review,

    start() {
      stage.fill(0);
      returned = -1;
    },

    warnings() {
      if (returned < 0 && stage.includes(SUNK)) returned = oneThatGrows(sunk());
      if (returned < 0) return [];
      const state = system.states[returned];
      const cause = `${state} falls below ${BOTTOM}, where floating point ends`;
      const message = `${cause}, and should grow again: its return may be missed or mistimed`;
      return [{ kind: "underflow", message, state }];
    },
  };
}
