import type { Expr } from "../algebra/trees/expr.ts";
import type { Claim } from "./language/claim.ts";
import type { Decision, Sides } from "./decide/decision.ts";

/** A sentence with formulas in it. */
export type Phrase = readonly (string | Expr)[];

/** A verified account of how a claim went wrong. */
export interface Diagnosis {
  readonly kind:
    | "sign"
    | "symbol"
    | "number"
    | "inverted"
    | "factor"
    | "term"
    | "several"
    | "transpose"
    | "permutation"
    | "inherited"
    | "convention";
  readonly text: Phrase;
  /** The row and column that it is about, from 1. */
  readonly entry?: readonly [number, number];
  /** The printed formula, entry or abbreviation, and the same once mended. They share all that is not changed. */
  readonly change?: { readonly before: Expr; readonly after: Expr; readonly abbreviation?: string };
}

/** What the checker says of a claim. Its formulas use only the model's names and the claim's. */
export interface Finding extends Omit<Decision, "derived" | "printed"> {
  readonly claim: Claim;
  /** For an equality that fails: what the printed side should be. */
  readonly derived?: Expr;
  /** The printed side that goes with `derived`. For a matrix it shows the entries. */
  readonly printed?: Expr;
  /** The parts of `printed` and `derived` in which they differ, where no repair shows that. */
  readonly suspects?: ReadonlySet<Expr>;
  readonly diagnoses: readonly Diagnosis[];
  /** The labels of the earlier claims whose errors account for this failure in full. */
  readonly inherits: readonly string[];
  /** The two sides at the parameters' values. */
  readonly effect?: Sides;
}

/** Whether a finding is no news: its verdict is the expected one, or with none expected it does not fail. */
export const isAsExpected = ({ claim, verdict }: Finding): boolean =>
  claim.expected ? verdict === claim.expected : verdict !== "fails";
