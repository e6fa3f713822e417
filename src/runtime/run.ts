import type { Formulas, OdeSystem, StepNumbers } from "./system.ts";

/** What the pieces of the solver share during a run. The arrays are made once, and serve every run. */
export interface Run extends StepNumbers {
  readonly system: OdeSystem;
  readonly n: number;
  readonly p: Float64Array;
  /** `y`, `next`, `floor` and the stages, one after another. */
  readonly work: Float64Array;
  readonly y: Float64Array;
  readonly next: Float64Array;
  /** The absolute error allowed in each state. */
  readonly floor: Float64Array;
  readonly stages: readonly Float64Array[];
  /** The first and the last stage: the derivative at `y` and at `next`. */
  readonly slope: Float64Array;
  readonly nextSlope: Float64Array;
  /** The system's equations and watched formulas, or mixtures of them while the state slides along a switch. */
  rhs: Formulas;
  watch: Formulas;
  /** The length of the next step. */
  proposal: number;
  stepper: Stepper;
  /** Whether the interpolant is that of the current step. */
  interpolated: boolean;
}

export interface Stepper {
  /** Forgets earlier steps. */
  restart(): void;
  /** Sets `next`, `nextSlope`, `error` and `proposal`. */
  attempt(): void;
  /** Writes the coefficients of θ to θ⁴ of each state, where θ runs from 0 to 1 over the step. */
  interpolate(coefficients: Float64Array): void;
}

/** A stepper that can tell how stiff the equations are. */
export interface AdaptiveStepper extends Stepper {
  /** An estimate of the Jacobian's spectral radius in the last step. */
  fastestRate(): number;
}

/** The stepper of a run that has not started. */
const IDLE: Stepper = { restart() {}, attempt() {}, interpolate() {} };

export function createRun(system: OdeSystem): Run {
  const n = system.states.length;
  const work = new Float64Array(10 * n);
  const [y, next, floor, ...stages] = Array.from({ length: 10 }, (_, row) => work.subarray(row * n, row * n + n));
  return {
    system,
    n,
    p: new Float64Array(system.slotCount),
    work,
    y,
    next,
    floor,
    stages,
    slope: stages[0],
    nextSlope: stages[6],
    // A field that starts as NaN is stored as a double, which spares V8 a change of layout.
    t: NaN,
    h: NaN,
    end: NaN,
    error: NaN,
    proposal: NaN,
    rtol: NaN,
    rhs: system.rhs,
    watch: system.watched.evaluate,
    stepper: IDLE,
    interpolated: false,
  };
}

/** The state for which a measure is greatest. */
export function stateWithMost({ n }: Run, measure: (i: number) => number): number {
  let best = 0;
  for (let i = 1; i < n; i++) if (measure(i) > measure(best)) best = i;
  return best;
}
