import { DEFAULT_BUDGET, withOwnBudget } from "../algebra/budget.ts";
import { ONE, type Expr } from "../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../algebra/trees/walk.ts";
import type { Model } from "../model/model.ts";
import { ifPossible, reasonOf } from "./attempt.ts";
import { formulasOf, type Claim } from "./language/claim.ts";
import { starsOfLyapunovClaim } from "./decide/dynamics/theorems.ts";
import { decide, holds } from "./decide/decide.ts";
import type { Decision } from "./decide/decision.ts";
import { diagnose } from "./diagnosis/diagnose.ts";
import { otherNumberMeant } from "./diagnosis/related.ts";
import { legacyOf, type Legacy } from "./diagnosis/legacy.ts";
import { isOwnName } from "./language/expand.ts";
import type { Finding } from "./finding.ts";
import { SIGNATURES } from "./functions/table.ts";
import { withDigits } from "./decide/points.ts";
import { otherReadingsOf } from "./language/readings.ts";
import { Scope, sizesOf } from "./scope.ts";
import { say, sayNames, type Message } from "../model/message.ts";
import { adjointSymbols } from "./functions/control.ts";
import { requireTreatsDelays } from "./delays.ts";

/** The names that a call gives a meaning: the z of a polynomial, the h of a scheme, and those that `subs` replaces. */
function variablesOf(formulas: readonly Expr[]): string[] {
  const names: string[] = [];
  const collect = (x: Expr): void => {
    if (x.kind !== "call") return;
    const roles =
      SIGNATURES.get(x.name)
        ?.usage.split(/[(,)] ?/)
        .slice(1) ?? [];
    names.push(...x.args.flatMap((arg, i) => (arg.kind === "symbol" && /^[zh]$/.test(roles[i]) ? [arg.name] : [])));
    if (x.name === "subs" && x.args.length > 1)
      names.push(...symbolsOf(x.args[1]).filter((name) => symbolsOf(x.args[0]).includes(name)));
  };
  for (const x of formulas) visit(x, collect);
  return names;
}

/** The symbols that nothing explains. One that stands on both sides of an equality explains itself. */
function unknownSymbols({ claim, model, madeUp, expand }: Scope): string[] {
  const sides = formulasOf(claim.statement).map(expand);
  const formulas = [...sides, ...(claim.given ?? []).flatMap(formulasOf).map(expand)];
  const cases = [...(claim.where ?? [])].flatMap(([name, x]) => (isOwnName(model, name) ? [expand(x)] : []));
  const onBothSides =
    sides.length === 2 ? symbolsOf(sides[0]).filter((name) => symbolsOf(sides[1]).includes(name)) : [];
  const explained = new Set([
    ...madeUp,
    ...starsOfLyapunovClaim(model, claim.statement),
    ...adjointSymbols(model),
    ...onBothSides,
    ...symbolsOf(...cases),
    ...variablesOf(formulas),
  ]);
  return symbolsOf(...formulas).filter(
    (name) =>
      !/^[@"]/.test(name) &&
      !isOwnName(model, name) &&
      !claim.free?.has(name) &&
      !explained.has(name) &&
      !sizesOf(model).includes(name),
  );
}

/** Why a claim that fails as it was read may yet be right. */
function doubtAbout(scope: Scope): Message | undefined {
  const { base, claim } = scope;
  const unknown = unknownSymbols(scope);
  if (unknown.length > 0)
    return say`the model has no ${sayNames(unknown)}, and nothing defines ${unknown.length > 1 ? "them" : "it"}`;
  const sizes = sizesOf(scope.model).filter((name) => !claim.where?.has(name));
  if (
    sizes.length > 0 &&
    holds(base, { ...claim, where: new Map([...(claim.where ?? []), ...sizes.map((name) => [name, ONE] as const)]) })
  ) {
    return say`it holds for a population of 1, and the model gives no size: add “where ${sizes[0]} = 1” if that is meant`;
  }
  for (const { text, claim: other } of otherReadingsOf(claim)) {
    if (holds(base, other)) return say`it fails as it was read, and holds under the other reading: ${text}`;
  }
  return undefined;
}

function checkClaim(model: Model, claim: Claim, earlier: Legacy[]): Finding {
  const blank = { claim, diagnoses: [], inherits: [] };
  let scope: Scope;
  let decision: Decision;
  try {
    scope = new Scope(model, claim);
    requireTreatsDelays(scope);
    decision = decide(scope);
  } catch (error) {
    return { ...blank, verdict: "undecided", reason: reasonOf(error) };
  }
  const plain = { ...decision, derived: undefined, printed: undefined };
  if (decision.verdict !== "fails") return { ...blank, ...plain };
  return withOwnBudget(DEFAULT_BUDGET, () => {
    const finding = { ...blank, ...plain, ...ifPossible(() => diagnose(scope, decision, earlier), DEFAULT_BUDGET / 2) };
    const doubt = withOwnBudget(DEFAULT_BUDGET, () => doubtAbout(scope));
    if (doubt) {
      const diagnoses = finding.diagnoses.filter(({ kind }) => kind === "symbol");
      return { ...blank, verdict: "undecided", reason: doubt, derived: finding.derived, diagnoses };
    }
    const isConvention = finding.diagnoses.some(({ kind }) => kind === "convention");
    const other = isConvention ? undefined : ifPossible(() => otherNumberMeant(scope), DEFAULT_BUDGET / 2);
    if (other) return { ...blank, verdict: "undecided", reason: other, derived: finding.derived };
    earlier.push(...[ifPossible(() => legacyOf(scope, decision, finding.diagnoses)) ?? []].flat());
    return finding;
  });
}

/**
 * Decides each claim about a model. Their order matters only in that a claim can inherit errors from those before it.
 * An internal error leaves only its own claim undecided.
 */
export async function checkClaims(model: Model, claims: readonly Claim[]): Promise<Finding[]> {
  const [findings, earlier]: [Finding[], Legacy[]] = [[], []];
  for (const claim of claims) {
    try {
      findings.push(await withDigits(() => withOwnBudget(DEFAULT_BUDGET, () => checkClaim(model, claim, earlier))));
    } catch (error) {
      const reason = say`episym met an internal error: ${error instanceof Error ? error.message : String(error)}`;
      findings.push({ claim, diagnoses: [], inherits: [], verdict: "undecided", reason });
    }
  }
  return findings;
}
