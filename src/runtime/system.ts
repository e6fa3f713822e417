// What the solver needs of a model. codegen/system.ts generates it.

/** Writes the values of formulas to `out`. `y` and `p` are in the order of the model's states and parameters. */
export type Formulas = (t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void;

export interface FormulaList {
  readonly count: number;
  readonly evaluate: Formulas;
}

export interface SparseJacobian {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly evaluate: Formulas;
}

/** What a generated step reads, and the `error` that it writes. */
export interface StepNumbers {
  /** The step goes from `t` by `h` to `end`, unless a switch brings `end` forward. */
  t: number;
  h: number;
  end: number;
  rtol: number;
  /** The square of the step's error over what is allowed. */
  error: number;
}

/** New values. A target is a state's index, or the number of states plus a parameter's. */
interface NewValues {
  readonly targets: readonly number[];
  readonly values: Formulas;
}

/** A change at a given time, which may repeat up to a last time. These are times of the model, and not since its start. */
export interface TimedChange extends NewValues {
  readonly time: Formulas;
  readonly period?: Formulas;
  readonly last?: Formulas;
}

/** The options are those of `ConditionalChange` in model/time/changes.ts. */
export interface TriggeredChange extends NewValues {
  readonly wait?: Formulas;
  readonly priority?: Formulas;
  readonly countsAtStart: boolean;
  readonly readsAtTurn: boolean;
  readonly lapses: boolean;
}

/** Changes on a condition. */
export interface TriggerCode {
  readonly changes: readonly TriggeredChange[];
  /** The names, for messages. */
  readonly parameters: readonly string[];
  /** Gives 1 for each condition that holds and 0 for any other: from the state, and from the modes. */
  readonly holdAtStart: Formulas;
  readonly hold: Formulas;
}

/** What generated code calls `past`. The solver supplies the function. `now` is the time at which the code runs. */
export interface PastReader {
  value?: (source: number, time: number, order: number, now: number) => number;
}

export interface DelayCode {
  readonly reader: PastReader;
  /** The states and parameters whose past is read, numbered as the targets of a change are. */
  readonly sources: readonly number[];
  readonly lags: FormulaList;
}

/** Switches on time alone. The mode of a staircase, such as floor(t) or the row of a table, is its value. */
export interface TimeSwitchCode {
  readonly slots: readonly number[];
  readonly isStaircase: readonly boolean[];
  readonly evaluate: Formulas;
}

/** The times at which a step must end. They hold for the modes that `p` has. */
export interface LandmarkCode {
  /** Gives a time and a period for each. */
  readonly known: FormulaList;
  /** Functions of time, at whose changes of sign a step ends. */
  readonly searched: FormulaList;
  /** The angles of sines and cosines that are not linear in time. */
  readonly angles: FormulaList;
  /** Whether any of them moves when a switch on the state flips or the state jumps. */
  readonly followState: boolean;
}

/** Switches on the state. One that stands inside another comes before it. */
export interface StateSwitchCode {
  readonly slots: readonly number[];
  /** A state that each depends on. */
  readonly states: readonly number[];
  /** For each, the switches in whose conditions it stands. */
  readonly outer: readonly (readonly number[])[];
  /** Gives the values, then the rates, then the rounding magnitudes. */
  readonly evaluate: Formulas;
  /** The second derivatives along the equations. */
  readonly accelerations: Formulas;
}

/**
 * A model's generated code. A switch is the difference of two formulas that are compared, and its mode is the sign of
 * that difference. `p` holds the parameters, then the modes, then what `prepare` computes after each jump or flip.
 * Where a function gives rates, its `y` holds the state and then the state's derivative.
 */
export interface OdeSystem {
  readonly states: readonly string[];
  /** The model's first time. The solver and this code count time from it, where doubles are densest. */
  readonly start: number;
  readonly parameterCount: number;
  readonly slotCount: number;
  readonly prepare: Formulas;
  readonly initial: Formulas;
  readonly rhs: Formulas;
  /** The magnitudes that the rounding errors of `rhs` scale with. */
  readonly rounding: Formulas;
  /** One step of Dormand and Prince with the equations written out. A large model has none. */
  readonly inlineStep?: (work: Float64Array, p: Float64Array) => (step: StepNumbers) => void;
  /** The same with loops over the states, for a model that is too large for `inlineStep`. */
  readonly loopStep?: OdeSystem["inlineStep"];
  readonly jacobian: () => SparseJacobian;
  /** Whether each state is proved to stay nonnegative. */
  readonly nonnegative: () => readonly boolean[];
  readonly changes: readonly TimedChange[];
  readonly landmarks: LandmarkCode;
  readonly timeSwitches: TimeSwitchCode;
  readonly triggers?: TriggerCode;
  readonly delays?: DelayCode;
  readonly stateSwitches?: StateSwitchCode;
  /** Formulas that get rows and peaks as the states do. Gives the values and then the rates. */
  readonly watched: FormulaList;
}
