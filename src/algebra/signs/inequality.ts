import { attempt } from "../budget.ts";
import type { Domain, RationalPoint } from "./domain.ts";
import type { Frac } from "../frac.ts";
import { pointAbove, signOf } from "./sign.ts";

/** Whether a statement is true throughout a domain. */
export interface SignDecision {
  readonly verdict: "holds" | "fails" | "undecided";
  /** For one that fails: whether it is proved to fail at every point. */
  readonly everywhere?: boolean;
  /** For one that fails: where, unless it fails everywhere. */
  readonly point?: RationalPoint;
  readonly reason?: string;
  /** The assumptions that a proof rests on. */
  readonly uses: readonly string[];
}

export const TOO_LARGE: SignDecision = { verdict: "undecided", reason: "the formulas grow too large", uses: [] };

/** Decides `f > 0`, or `f >= 0` where it is not strict. */
export function decidePositive(f: Frac, domain: Domain, strict = true): SignDecision {
  const { sign, below, reason, uses } = signOf(f, domain);
  if (sign === "positive" || (!strict && (sign === "nonnegative" || sign === "zero")))
    return { verdict: "holds", uses };
  if (sign === "negative" || (strict && (sign === "nonpositive" || sign === "zero"))) {
    return { verdict: "fails", everywhere: true, uses };
  }
  const point = below ?? (sign === "nonpositive" ? pointAbove(f.negated(), domain) : undefined);
  if (point) return { verdict: "fails", everywhere: false, point, uses: [] };
  return { verdict: "undecided", reason: reason ?? "it has one sign, but may be zero", uses: [] };
}

/** Decides that several statements all hold. */
export function allOf(decisions: readonly SignDecision[]): SignDecision {
  const { verdict, everywhere, point, reason, uses }: SignDecision = decisions.find((x) => x.everywhere) ??
    decisions.find((x) => x.verdict === "fails") ??
    decisions.find((x) => x.verdict === "undecided") ?? {
      verdict: "holds",
      uses: [...new Set(decisions.flatMap((x) => x.uses))],
    };
  return { verdict, everywhere, point, reason, uses };
}

/** A formula that must be positive, with the decision on it. It is absent where it was too large to form. */
export interface Requirement extends SignDecision {
  readonly formula?: Frac;
}

const FORMULA_BUDGET = 2_000_000;

/** Forms a formula within a budget, and decides that it is positive. */
export function requirePositive(form: () => Frac, domain: Domain, strict = true): Requirement {
  const formula = attempt(FORMULA_BUDGET, form);
  return formula ? { formula, ...decidePositive(formula, domain, strict) } : TOO_LARGE;
}
