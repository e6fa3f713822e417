// The checker has the last word on what the numbers suggest.
import type { Finding } from "../../check/finding.ts";
import { checkClaims } from "../../check/engine.ts";
import type { Claim } from "../../check/language/claim.ts";
import { ifPossible } from "../../check/attempt.ts";
import { derivedFormula } from "../../check/present.ts";
import { Scope } from "../../check/scope.ts";
import { say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import type { SideJudgement } from "./judge.ts";
import { inheritedFrom } from "./system-slip.ts";

/** A claim with its label and place, and the verdict that the numbers suggest. */
export interface Suggested extends Pick<SideJudgement, "verdict" | "isLiteral" | "nearest" | "followsSlip"> {
  readonly claim: Claim;
}

function leftOpen({ claim, diagnoses, derived }: Finding, reason: Message | string): Finding {
  return { claim, verdict: "undecided", reason: say`${reason}`, diagnoses, derived, inherits: [] };
}

function settled({ verdict, isLiteral }: Suggested, finding: Finding): Finding {
  const { claim } = finding;
  if (verdict === "holds" && claim.atValues && finding.verdict !== "holds") {
    const reason = "it differs from R0 at the values that the text gives, which may not be those that it used";
    return leftOpen({ ...finding, diagnoses: [] }, finding.verdict === "fails" ? reason : (finding.reason ?? reason));
  }
  // Where the algebra is out of reach, the agreement at random points stands, and says how it was obtained.
  if (verdict === "holds" && finding.verdict === "undecided" && !finding.derived)
    return { claim, verdict, method: "floating point", diagnoses: [], inherits: [] };
  if (verdict === "holds" && finding.verdict === "fails")
    return leftOpen(
      { ...finding, diagnoses: [] },
      "it agrees at the points that were tried first, but not at all others",
    );
  // An R0 with the right threshold may rest on a convention that was not found.
  const isConvention = finding.verdict === "fails" && finding.diagnoses.some(({ kind }) => kind === "convention");
  if (isConvention && !isLiteral)
    return leftOpen(finding, "it is not the spectral radius of FV⁻¹, but has the same threshold");
  return finding;
}

/** Puts beside an undecided formula what the system gives for the quantity that it comes nearest to. */
function withNearest(model: Model, { claim, nearest }: Suggested, finding: Finding): Finding {
  if (nearest?.statement.kind !== "comparison" || nearest.atSteadyState || nearest.given) return finding;
  const { left, right } = nearest.statement;
  const scope = new Scope(model, { ...claim, ...nearest });
  return { ...finding, derived: ifPossible(() => derivedFormula(scope, scope.result(left), left, right, undefined)) };
}

/** The findings on one system's claims, in their order. A later failure may inherit from an earlier one. */
export async function prove(model: Model, suggested: readonly Suggested[]): Promise<Finding[]> {
  const findings = await checkClaims(
    model,
    suggested.map(({ claim }) => claim),
  );
  return findings.map((found, i) => {
    const finding = withNearest(model, suggested[i], settled(suggested[i], found));
    // A slip in the system is the first of its claims.
    return suggested[i].followsSlip ? inheritedFrom(suggested[0].claim.label, finding) : finding;
  });
}
