export interface SolveOptions {
  /** The last time. The first is the model's start, which is 0 unless it says otherwise. */
  readonly until: number;
  /** The times of the rows, ascending. By default 100 to 250 round times, and `until`. */
  readonly times?: readonly number[];
  /** The time between rows, in place of `times`. */
  readonly every?: number;
  /** The relative error allowed in a step. By default the result is checked to six digits. */
  readonly rtol?: number;
  /** The absolute error allowed in a step. By default small values are followed to their own digits. */
  readonly atol?: number;
  /** "auto" changes between "dopri" and "radau" as stiffness comes and goes. "rk4" needs `step`. */
  readonly method?: "auto" | "dopri" | "radau" | "rk4";
  /** The fixed step of "rk4". */
  readonly step?: number;
  /** The solver gives up after this many steps. */
  readonly maxSteps?: number;
  /** The state at the start, in place of the model's. */
  readonly initial?: ArrayLike<number>;
}

/** The greatest value from the start to the end, and when it is taken. */
export interface Peak {
  t: number;
  value: number;
}

/** How many steps each kind of method took, and how many were tried in vain. */
export interface StepCounts {
  explicit: number;
  implicit: number;
  rejected: number;
}

/** The result of a simulation, by the names of the states. */
export interface Simulation {
  /** The times of the rows. */
  t: number[];
  /** Their ISO dates, which `simulate` gives for a model that starts on a date. */
  dates?: string[];
  states: Record<string, number[]>;
  peaks: Record<string, Peak>;
  steps: StepCounts;
  /** Reasons to doubt the digits or the model. */
  warnings: string[];
}

/** Data for a log-likelihood. */
export interface Observations {
  /** The times, ascending. */
  readonly t: ArrayLike<number>;
  /** For each observed column a value at each time, which is null or NaN where it is missing. */
  readonly values: Readonly<Record<string, ArrayLike<number | null>>>;
}
