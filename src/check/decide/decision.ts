import type { Expr } from "../../algebra/trees/expr.ts";
import type { ClaimVerdict } from "../language/claim.ts";
import type { Value } from "../value.ts";
import { say, type Message } from "../../model/message.ts";

/** How a verdict was reached. */
export type Method = "exact" | "50 digits" | "printed digits" | "tolerance" | "floating point";

export interface Counterexample {
  readonly point: ReadonlyMap<string, Expr>;
  /** The names of the point on which the two values depend. */
  readonly decisive: readonly string[];
}

/** The two sides as numbers: at the counterexample, or else at the parameters' values. */
export interface Sides {
  readonly derived: Expr;
  readonly printed: Expr;
  /** Printed minus derived, where the two look alike. */
  readonly difference?: Expr;
}

export interface Decision {
  readonly verdict: ClaimVerdict;
  readonly method?: Method;
  /** Why it is undecided, why it fails where no values show that, or where one that holds in general does not. */
  readonly reason?: Message;
  /** How many points agreed, for "50 digits". */
  readonly points?: number;
  /** The assumptions that a proof rests on, beyond signs. */
  readonly assumptions?: readonly string[];
  /** Whether it holds only apart from special values, which `assumptions` names. */
  readonly isGeneral?: boolean;
  readonly counterexample?: Counterexample;
  /** For matrices, of the first entry that differs. */
  readonly sides?: Sides;
  /** The entries that differ, by row and column from 1. */
  readonly entries?: readonly (readonly [number, number])[];
  /** Whether some further entries are undecided. */
  readonly isPartial?: boolean;
  /** The value that an equality should have had on its printed side, in that side's shape. */
  readonly derived?: Value;
  readonly printed?: Value;
}

export const undecided = (reason: Message | string): Decision => ({ verdict: "undecided", reason: say`${reason}` });
