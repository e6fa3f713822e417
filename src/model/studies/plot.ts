import type { Expr } from "../../algebra/trees/expr.ts";
import type { Place } from "../error.ts";
import type { Model } from "../model.ts";
import type { Law } from "./draws.ts";

/** A parameter or an initial value such as `I(0)`, and the stretch that it runs through. */
export interface Stretch {
  readonly name: string;
  readonly low: number;
  readonly high: number;
}

/** What a sweep samples. With a law the stretch truncates it, and its ends may be infinite. Without one it is uniform. */
export interface Sampled extends Stretch {
  readonly law?: Law;
}

/** What a plot shows. */
export type Subject =
  | { readonly kind: "time"; readonly formulas: readonly Expr[] }
  | { readonly kind: "phase"; readonly formulas: readonly Expr[]; readonly against: Expr }
  | { readonly kind: "scan"; readonly formulas: readonly Expr[]; readonly over: Stretch }
  | { readonly kind: "map"; readonly formula: Expr; readonly over: readonly [Stretch, Stretch] }
  | { readonly kind: "prcc"; readonly formula: Expr; readonly samples: number; readonly seed: number }
  | { readonly kind: "bands"; readonly formulas: readonly Expr[]; readonly samples: number; readonly seed: number }
  | { readonly kind: "prcc in time"; readonly formula: Expr; readonly samples: number; readonly seed: number }
  | { readonly kind: "equilibria"; readonly formula: Expr; readonly over: Stretch };

/** A `plot` line, read. */
export interface PlotRequest {
  readonly place?: Place;
  readonly caption?: string;
  readonly subject: Subject;
  readonly until?: number;
  /** The time between rows, where the plot has `increase` or follows a sweep. */
  readonly every?: number;
  /** `for scenarios` or `for scenario a, b`: a curve for each. Empty for the model as it stands. */
  readonly scenarios: "all" | readonly string[];
  /** `for beta = 0.1, 0.2`: a curve for each value, and for each combination where there are several lists. */
  readonly families: ReadonlyMap<string, readonly Expr[]>;
  /** `with beta = 0.2`: values for this plot alone. */
  readonly settings: ReadonlyMap<string, Expr>;
  readonly log: { readonly x: boolean; readonly y: boolean };
  /** `axes "days", "people"`. An empty text leaves an axis its own label. */
  readonly axes: readonly string[];
}

/** Plots, and the model to draw them of. */
export interface Plots {
  readonly model: Model;
  readonly requests: readonly PlotRequest[];
}

/** What the model's own values are called beside its scenarios. */
export const BASELINE = "baseline";

/** The quantities that differ along an axis of a plot, or from curve to curve. */
export function variedBy({ subject, families }: PlotRequest): string[] {
  return [...("over" in subject ? [subject.over].flat().map(({ name }) => name) : []), ...families.keys()];
}
