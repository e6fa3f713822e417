// A rank, a degree or a limit is one thing in general and another where some formula is zero. A claim that uses one is
// decided where none of those formulas is zero, and then again on each family of points where one of them is.
import { spend } from "../../algebra/budget.ts";
import { toExpr } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { ZERO, type Condition } from "../../algebra/trees/expr.ts";
import { say, sayList, type Message } from "../../model/message.ts";
import { ifPossible, orUndecided } from "../attempt.ts";
import { formulasOf, type Statement } from "../language/claim.ts";
import type { Scope } from "../scope.ts";
import { undecided, type Decision } from "./decision.ts";
import { costIn, domainOfCases } from "./domain.ts";
import { isEmpty, regionsIn, VACUOUS } from "./equality.ts";
import { sign } from "./logic.ts";
import { findPoint } from "./points.ts";
import { isProvedNonzero, regionsOf } from "./region.ts";
import { comparisonOf } from "../../analysis/workspace/assumptions.ts";
import { citePremise } from "../../analysis/workspace/premises.ts";

type Decide = (scope: Scope) => Decision;

/** The irreducible factors that may be zero, of the formulas that the claim's functions took to be nonzero. */
function doubtfulFactors(scope: Scope): Frac[] {
  const domain = domainOfCases(scope);
  const factors: Frac[] = [];
  for (const [p, exponent] of scope.takenNonzero.flatMap((f) => f.factored().factors)) {
    const factor = Frac.fromPoly(p);
    const isKnown = factors.some((other) => other.equals(factor));
    if (exponent > 0 && !isKnown && !isProvedNonzero(factor, domain)) factors.push(factor);
  }
  return factors;
}

/** Whether a statement sets no condition of its own, so that it may be meant of general values. */
function isUnconditional(statement: Statement): boolean {
  if (statement.kind === "and") return statement.parts.every(isUnconditional);
  return statement.kind === "comparison" || statement.kind === "member" || statement.kind === "property";
}

function whereZero(factors: readonly Frac[]): Message {
  const isZero = (f: Frac): Condition => ({ kind: "comparison", relation: "==", left: toExpr(f), right: ZERO });
  return sayList(factors.map(isZero), "or");
}

const CASE_COST = 200_000;

/** The decisions on the families of points where `factor` is zero and none of `earlier` is. Empty ones give none. */
function decideWhereZero(scope: Scope, factor: Frac, earlier: readonly Frac[], decide: Decide): Decision[] {
  const signs = [...scope.stratum.signs, sign(factor, "=="), ...earlier.map((f) => sign(f, "!="))];
  const regions = regionsOf(domainOfCases(scope), signs, costIn(scope)).filter((region) => !isEmpty(region));
  return regions.flatMap(({ solved }) => {
    spend(CASE_COST);
    const family = Array.from(solved, ([name, f]) => sign(Frac.variable(name).minus(f), "=="));
    const inequalities = signs.filter(({ relation }) => relation !== "==");
    const special = scope.within({ solved, signs: [...family, ...inequalities] });
    const decision = orUndecided(() => decideByCases(special, decide));
    return decision === VACUOUS ? [] : [decision];
  });
}

/** Evaluates the claim's formulas, so that its functions have asked their questions. Some may then have no value. */
function evaluateAll(scope: Scope): void {
  const { statement, given = [] } = scope.claim;
  for (const x of [statement, ...given].flatMap(formulasOf)) ifPossible(() => scope.result(x));
}

/** Decides a claim in each case that its functions tell apart. */
export function decideByCases(scope: Scope, decide: Decide): Decision {
  const first = orUndecided(() => decide(scope));
  if (!scope.hasBranched) return first;
  evaluateAll(scope);
  const isAtValues = first.method === "printed digits" || first.method === "tolerance";
  if (isAtValues && scope.takenNonzero.some((f) => scope.atValues(f).isZero()) && !scope.isAboutValues) {
    return decideByCases(scope.under(scope.claim.scenario), decide);
  }
  if (isAtValues) return first;

  const factors = doubtfulFactors(scope);
  const { solved, signs } = scope.stratum;
  const general = scope.within({ solved, signs: [...signs, ...factors.map((f) => sign(f, "!="))] });
  const regions = regionsIn(general).filter((region) => !isEmpty(region));
  const hasPoints = regions.some((region) => findPoint(region, []));
  const inGeneral = regions.length > 0 && (factors.length > 0 ? orUndecided(() => decide(general)) : first);
  if (inGeneral && inGeneral.verdict === "fails") {
    return hasPoints || inGeneral.counterexample
      ? inGeneral
      : undecided("no point was found that meets its conditions");
  }

  const special = factors.map((factor, i) => {
    const decisions = ifPossible(() => decideWhereZero(scope, factor, factors.slice(0, i), decide));
    return decisions ?? [undecided(say`it is not decided where ${whereZero([factor])}`)];
  });
  const all = [...(inGeneral ? [inGeneral] : []), ...special.flat()];
  const exceptions = factors.filter((_, i) =>
    special[i].some(({ verdict, isGeneral }) => verdict !== "holds" || isGeneral),
  );
  const failure = all.find(({ verdict }) => verdict === "fails");
  if (!inGeneral || inGeneral.verdict !== "holds" || exceptions.length === 0) {
    // A failure at special values alone does not settle a claim that is open at general ones.
    const worst = (inGeneral ? undefined : failure) ?? all.find(({ verdict }) => verdict === "undecided");
    return worst ?? all.find(({ method }) => method !== "exact") ?? all[0] ?? VACUOUS;
  }
  const isRefuted = all.some(({ verdict, isGeneral, reason }) => verdict === "fails" || (isGeneral && reason));
  const outcome = isRefuted ? "can be false" : "is not decided";
  const reason = say`it holds for general values, and ${outcome} where ${whereZero(exceptions)}`;
  // Conditions that let in a point where it is false may have been meant to.
  const isMeantInGeneral = hasPoints && isUnconditional(scope.claim.statement) && !(isRefuted && scope.claim.given);
  if (!isMeantInGeneral) return undecided(reason);
  const nonzero = exceptions.map((f) => citePremise(scope.base, comparisonOf(toExpr(f), "!=", ZERO)));
  const assumptions = [...(inGeneral.assumptions ?? []), ...nonzero];
  return { ...inGeneral, assumptions, isGeneral: true, reason: isRefuted ? reason : undefined };
}
