// The solver is a set of parts, each one function in a file of this folder. A part uses nothing from outside its own
// body but its arguments and JavaScript's globals, and the files import only types. So the text of the functions is
// the solver, whichever tool has transformed them, and `compile` copies that text into the modules that it writes.
import type { Formulas } from "../codegen/formulas.ts";
import type { Tableau } from "../codegen/stepper.ts";

export interface SolveOptions {
  /** The last time. The first is 0. */
  readonly until: number;
  /** The times of the rows, ascending. By default 100 to 250 round times, and `until`. */
  readonly times?: readonly number[];
  /** The time between rows, in place of `times`. */
  readonly every?: number;
  /** The relative error allowed in a step. Raise it from 1e-9 for speed. */
  readonly rtol?: number;
  /** The absolute error allowed in a step. By default small values are followed to their own digits. */
  readonly atol?: number;
  /** "auto" changes between "dopri" and "radau" as stiffness comes and goes. "rk4" needs `step`. */
  readonly method?: "auto" | "dopri" | "radau" | "rk4";
  /** The fixed step of "rk4". */
  readonly step?: number;
  /** The solver gives up after this many steps. */
  readonly maxSteps?: number;
  /** The state at time 0, in place of the model's. */
  readonly initial?: ArrayLike<number>;
}

/** The greatest value from time 0 to the end, and when it is taken. */
export interface Peak {
  t: number;
  value: number;
}

/** `series`, `peaks` and `final` list the states and then the watched formulas. */
export interface Trajectory {
  t: number[];
  series: number[][];
  peaks: Peak[];
  final: number[];
  steps: { explicit: number; implicit: number; rejected: number };
  warnings: string[];
}

export interface SparseJacobian {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly evaluate: Formulas;
}

/**
 * A model's generated code. Its `p` holds the parameters, then the modes of the switches, then what `prepare` computes
 * from both. Where a function gives rates, its `y` holds the state and then the state's derivative.
 */
export interface System {
  readonly states: readonly string[];
  readonly parameterCount: number;
  readonly slotCount: number;
  readonly tableau: Tableau;
  readonly prepare: Formulas;
  readonly initial: Formulas;
  readonly rhs: Formulas;
  /** The magnitudes that the rounding errors of `rhs` scale with. */
  readonly rounding: Formulas;
  readonly inlineStep?: (work: Float64Array, p: Float64Array) => (run: Run) => void;
  readonly jacobian: () => SparseJacobian;
  /** Whether each state is proved to stay nonnegative. */
  readonly nonnegative: () => readonly boolean[];
  /** A target is a state's index, or the number of states plus a parameter's. */
  readonly changes: readonly { time: Formulas; targets: readonly number[]; values: Formulas }[];
  /** Gives a time and a period for each. */
  readonly landmarks: { readonly count: number; readonly evaluate: Formulas };
  /** Functions of time, at whose changes of sign a step ends. */
  readonly searched: { readonly count: number; readonly evaluate: Formulas };
  readonly timeSwitches: { readonly slots: readonly number[]; readonly evaluate: Formulas };
  readonly stateSwitches: {
    readonly slots: readonly number[];
    /** A state that each depends on. */
    readonly states: readonly number[];
    /** Gives the values, then the rates, then the rounding magnitudes. */
    readonly evaluate: Formulas;
    /** The second derivatives along the equations. */
    readonly accelerations: Formulas;
  };
  /** Gives the values and then the rates. */
  readonly watched: { readonly count: number; readonly evaluate: Formulas };
}

/** What the parts share during a run. The arrays are made once, and serve every run. */
export interface Run {
  readonly system: System;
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
  /** The step goes from `t` by `h` to `end`, unless a switch brings `end` forward. */
  t: number;
  h: number;
  end: number;
  /** The square of the step's error over what is allowed. */
  error: number;
  /** The length of the next step. */
  proposal: number;
  rtol: number;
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

/** The state inside the current step. */
export interface Interpolant {
  /** The state and then its derivative, at the last time asked for. */
  readonly point: Float64Array;
  moveTo(t: number, withDerivative?: boolean): void;
  value(i: number, t: number): number;
  rate(i: number, t: number): number;
}

/** Why a run ends early. */
export interface Failure {
  readonly reason: string;
  readonly hint?: string;
  readonly time?: number;
  readonly state?: string;
}

/** Throws. */
export type Fail = (failure: Failure) => never;
