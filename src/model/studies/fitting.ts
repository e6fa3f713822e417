// What a model says of its data: how each column is observed, and which parameters are to be fitted.
import type { Expr } from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import type { Place } from "../error.ts";

/** The arguments of each distribution. Where `sd` is left out, it is estimated from the residuals. */
export const OBSERVED_AS = {
  normal: ["mean", "sd"],
  lognormal: ["median", "sd"],
  poisson: ["mean"],
  negative_binomial: ["mean", "k"],
  binomial: ["trials", "chance"],
} as const;

/** `observe column ~ distribution(args)`. */
export interface Observation {
  readonly column: string;
  readonly distribution: keyof typeof OBSERVED_AS;
  readonly args: readonly Expr[];
  readonly place: Place;
}

export interface Fitting {
  readonly observations: readonly Observation[];
  /** What the `fit:` lines list. In a model, each is the symbol of a parameter. */
  readonly fitted: readonly Expr[];
  readonly place: Place;
}

/** `increase(x)`: the rise of x since the row before. */
export const INCREASE = "increase";

/** The hint where it stands in an output. */
export const ROWS_ONLY = "it needs the rows of a table or a plot; for one interval write at(C, 30) - at(C, 29)";

export const isIncrease = (x: Expr): x is Expr & { kind: "call" } => x.kind === "call" && x.name === INCREASE;
export const hasIncrease = (x: Expr): boolean => isIncrease(x) || children(x).some(hasIncrease);

export const observedFormulas = ({ observations }: Fitting): Expr[] => observations.flatMap(({ args }) => args);

export const fittedNames = ({ fitted }: Fitting): string[] => [
  ...new Set(fitted.flatMap((x) => (x.kind === "symbol" ? x.name : []))),
];

export const mapFitting = (fitting: Fitting, change: (x: Expr) => Expr): Fitting => ({
  ...fitting,
  observations: fitting.observations.map((observation) => ({ ...observation, args: observation.args.map(change) })),
  fitted: fitting.fitted.map(change),
});
