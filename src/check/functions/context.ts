import type { Frac } from "../../algebra/frac.ts";
import type { Matrix } from "../../algebra/matrices/matrix.ts";
import type { Sign } from "../../algebra/signs/sign.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { Claim } from "../language/claim.ts";
import type { Value } from "../value.ts";

/**
 * What a function of the claim language may ask of its claim. Arguments are evaluated in general, and the claim's
 * special cases are put into the result. So a function that branches on a value must ask `isNonzero` or `signOf`,
 * which answer for the case in hand.
 */
export interface CallContext {
  /** The model under the claim's scenario. */
  readonly model: Model;
  readonly claim: Claim;
  /** For its sweeps. */
  readonly seed: number;
  readonly specialCases: ReadonlyMap<string, Frac>;
  readonly isAboutValues: boolean;
  /** How many results were computed in floating point. */
  approximations: number;
  /** Whether a result came from a random sample. */
  isSampled: boolean;

  value(x: Expr): Value;
  scalar(x: Expr): Frac;
  matrix(x: Expr): Matrix;
  square(x: Expr): Matrix;
  vector(x: Expr): Frac[];
  name(x: Expr): string;
  names(x: Expr): string[];
  /** The value of `x` with `change` made in each entry. The functions inside `x` branch on changed values. */
  changed(x: Expr, change: (f: Frac) => Frac): Value;
  /** The value of `x`, in which the symbol `name` may be any real number, whatever the claim says of it. */
  withVariable(x: Expr, name: string): Value;
  /** The value of `x` at the parameters' values in a scenario. */
  inScenario(x: Expr, scenario: string | undefined): Value;
  atValues(f: Frac): Frac;

  /** False if `f` is zero throughout the case in hand. Otherwise the points where it is zero become a case apart. */
  isNonzero(f: Frac): boolean;
  /** The sign that is proved of `f` in the case in hand. */
  signOf(f: Frac): Sign;
}

export type ClaimFunction = (scope: CallContext, ...args: Expr[]) => Value;

/**
 * Functions by their usage, in which `?` marks an optional argument and `...` any number more. An entry in one of
 * these tables is all that a new function needs, and a test asks for its line in docs/checking.md.
 */
export type Functions = Readonly<Record<string, ClaimFunction>>;
