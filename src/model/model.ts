import type { Condition, Expr } from "../algebra/trees/expr.ts";
import type { ControlProblem } from "./studies/control.ts";
import type { Place } from "./error.ts";
import type { DeclaredFlow } from "./flows.ts";
import type { Change } from "./time/changes.ts";
import type { TimeTable } from "./time/tables.ts";
import type { Families, IndexDeclarations, WrittenSettings } from "./indices/notation.ts";
import type { Fitting } from "./studies/fitting.ts";
import type { Law } from "./studies/draws.ts";

/** `mu in [low, high]`. Both ends are formulas of numbers. */
export interface Range {
  readonly low: Expr;
  readonly high: Expr;
}

export type { Change };

/** The value that a state, a definition or a parameter had `lag` ago. */
export interface Delay {
  readonly of: string;
  /** A formula of parameters that no change assigns to. */
  readonly lag: Expr;
}

/** `scenario name: …`. What differs from the model's own values. */
export interface Scenario {
  readonly values: ReadonlyMap<string, Expr>;
  readonly initial: ReadonlyMap<string, Expr>;
  readonly changes: readonly Change[];
}

/** A parameter that is solved for, so that R0 of the baseline has the value `target`. */
export interface Calibration {
  readonly parameter: string;
  readonly target: Expr;
  /** Under a scenario: the baseline's values of the parameters that it sets. */
  readonly baseline?: ReadonlyMap<string, Expr>;
  /** Whether a scenario differs in more than such values, so that the parameter keeps the value that it has. */
  readonly isFixed?: boolean;
}

/** A line that a later stage reads, such as `check` or `plot`. The place covers what follows the keyword. */
export interface Directive {
  readonly keyword: string;
  readonly place: Place;
}

/** Where the parts of a model stand in its source, for messages. A kind of line has the place of its first. */
export interface Places {
  /** Where a name has its equation, definition or value, or else its first use. */
  readonly names: ReadonlyMap<string, Place>;
  /** By state. */
  readonly initial?: ReadonlyMap<string, Place>;
  /** By parameter. */
  readonly ranges?: ReadonlyMap<string, Place>;
  readonly scenarios?: ReadonlyMap<string, Place>;
  readonly changes?: Place;
  readonly history?: Place;
  readonly assumptions?: Place;
  readonly newInfections?: Place;
  readonly diseaseFree?: Place;
}

/** What a model that was stated with indices keeps of them. @internal */
export interface Expansion extends Families {
  /** The `Spec` before it was written out. */
  readonly declared: Omit<Model, "equations" | "parameters"> & { readonly equations: ReadonlyMap<string, Expr> };
  /** What has been set since, which applies again when a size changes. */
  readonly settings: readonly WrittenSettings[];
}

/** A model, whatever it was read from. Names are in their ASCII spelling: `beta_1`. Users see only the unmarked fields. */
export interface Model {
  /** The name of the file that it came from, for messages. @internal */
  readonly file: string;
  readonly title?: string;
  /** `note:` lines: plain text for the documents. @internal */
  readonly notes: readonly string[];
  readonly states: readonly string[];
  /** The derivative of each state, in the order of `states`. @internal */
  readonly equations: readonly Expr[];
  /** The flows that the author declared. The equations hold their terms, and may hold others too. @internal */
  readonly flows: readonly DeclaredFlow[];
  /** The index sets, and the left sides that have indices. @internal */
  readonly indices?: IndexDeclarations;
  /** @internal */
  readonly expansion?: Expansion;
  /** Each is built from time, states, parameters and earlier definitions. @internal */
  readonly definitions: ReadonlyMap<string, Expr>;
  /** In order of first use. */
  readonly parameters: readonly string[];
  /** Formulas of numbers, for those parameters that have a value. @internal */
  readonly values: ReadonlyMap<string, Expr>;
  /** Formulas of parameters, and of definitions without states. A state that has none starts at 0. @internal */
  readonly initial: ReadonlyMap<string, Expr>;
  /** Where a formula uses `I(0)`, the name that stands for it, such as `I_0`. `initial` then holds that name. @internal */
  readonly initialNames?: ReadonlyMap<string, string>;
  /** @internal */
  readonly ranges: ReadonlyMap<string, Range>;
  /** `beta ~ gamma(2, 4)`, by parameter. @internal */
  readonly draws?: ReadonlyMap<string, Law<Expr>>;
  /** `beta such that R0 = 2.5`. `values` has the solution once the settings are applied. @internal */
  readonly calibration?: Calibration;
  /** `assume:` lines, such as `p_1 + p_2 < 1`. @internal */
  readonly assumptions: readonly Condition[];
  /** The first time, where that is not 0. */
  readonly start?: number;
  /** The date of time 0, in days from 1 January 1970. Time then counts days. @internal */
  readonly startDay?: number;
  /** The parameters that follow a table in time. `values` has the value of each at the start. @internal */
  readonly tables?: ReadonlyMap<string, TimeTable>;
  /** Delayed values, by names such as "S(t - tau)". `definitions` has each as it is at a steady state. @internal */
  readonly delays?: ReadonlyMap<string, Delay>;
  /** Formulas of time and parameters, for the states before the start. Any other has its initial value. @internal */
  readonly history?: ReadonlyMap<string, Expr>;
  /** @internal */
  readonly changes: readonly Change[];
  /** @internal */
  readonly scenarios: ReadonlyMap<string, Scenario>;
  /** @internal */
  readonly infected?: readonly string[];
  /** @internal */
  readonly newInfections?: ReadonlyMap<string, Expr>;
  /** @internal */
  readonly diseaseFree?: ReadonlyMap<string, Expr>;
  /** `control` lines, and the cost. @internal */
  readonly control?: ControlProblem;
  /** `observe` and `fit:` lines. @internal */
  readonly fitting?: Fitting;
  /** @internal */
  readonly directives: readonly Directive[];
  /** The LaTeX of those names that the author wrote otherwise than they print by default: `\varepsilon`. @internal */
  readonly spellings: ReadonlyMap<string, string>;
  /** @internal */
  readonly places: Places;
  /** Where a parameter stands for a function of the states that a document leaves open: why nothing is derived. @internal */
  readonly openFunction?: { readonly reason: string; readonly place: Place };
  /** Doubts about the reading, each a whole message with its file and line. */
  readonly warnings: readonly string[];
}
