// Claims that are theorems about all admissible parameters, and claims about an author's Lyapunov function.
import { toExpr } from "../../../algebra/convert.ts";
import type { Frac } from "../../../algebra/frac.ts";
import { call, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { conditionToText, toText } from "../../../algebra/trees/text.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { readable } from "../../../analysis/readable/readable.ts";
import { judgeCandidate } from "../../../analysis/theorems/candidate.ts";
import type { TheoremName } from "../../../analysis/theorems/refutations.ts";
import { sumOfNames, theoremSetting } from "../../../analysis/theorems/setting.ts";
import { attractsWithoutInfection, theorems } from "../../../analysis/theorems/theorems.ts";
import { THEOREM_SAYS, WITNESS_SHOWS } from "../../../analysis/theorems/wording.ts";
import { need } from "../../../analysis/workspace/step.ts";
import { R0, say } from "../../../model/message.ts";
import type { Model } from "../../../model/model.ts";
import { withMarks } from "../../../model/symbol.ts";
import { formulasOf, type Statement } from "../../language/claim.ts";
import type { Scope } from "../../scope.ts";
import { asScalar } from "../../value.ts";
import { undecided, type Counterexample, type Decision } from "../decision.ts";
import { LYAPUNOV, theoremIn } from "../statement.ts";

const counterexampleAt = (values: ReadonlyMap<string, Frac>): Counterexample => ({
  point: new Map(Array.from(values, ([name, f]): [string, Expr] => [name, toExpr(f)])),
  decisive: [...values.keys()],
});

/** Whether a premise is R0 < 1 or R0 > 1, as `side` says, either way round. */
function isSideOfThreshold(premise: Statement, side: "<" | ">"): boolean {
  if (premise.kind !== "comparison") return false;
  const written = `${toText(premise.left)} ${premise.relation} ${toText(premise.right)}`;
  return written === `@R0 ${side} 1` || written === `1 ${side === "<" ? ">" : "<"} @R0`;
}

const sideOf = (name: TheoremName | undefined): "<" | ">" => (name === "dfeGlobal" ? "<" : ">");

/** Whether the claim is about fewer values than the theorem is, so that a counterexample may not apply. */
const isNarrowed = ({ claim }: Scope, name?: TheoremName): boolean =>
  !!claim.atValues ||
  !(claim.given ?? []).every((given) => name !== "endemicLocal" && isSideOfThreshold(given, sideOf(name)));

/** The starred states, where a statement is about a Lyapunov function and so explains them. */
export function starsOfLyapunovClaim(model: Model, statement: Statement): string[] {
  if (statement.kind === "and") return statement.parts.flatMap((part) => starsOfLyapunovClaim(model, part));
  const isAboutOne = statement.kind === "property" && statement.property === LYAPUNOV;
  return isAboutOne ? model.states.map((state) => withMarks(state, "star")) : [];
}

const NARROWED = "it is false for some admissible values, and those are not known to meet the claim's clauses";

function decideTheorem(scope: Scope, name: TheoremName, isOfWholeState: boolean): Decision {
  const isOnThreshold = (given: Statement): boolean => symbolsOf(...formulasOf(given)).includes("@R0");
  const premises = (scope.claim.given ?? []).filter(isOnThreshold);
  if (name !== "endemicLocal" && !premises.every((given) => isSideOfThreshold(given, sideOf(name))))
    return undecided(say`the theorem is that ${THEOREM_SAYS[name]}, and takes no other condition on ${R0}`);
  const theorem = theorems(scope.model)[name];
  if (theorem.verdict === "open") return undecided(theorem.reason);
  if (theorem.verdict === "refuted") {
    if (isNarrowed(scope, name)) return undecided(NARROWED);
    const { kind, parameters, state } = theorem.witness;
    const counterexample = counterexampleAt(new Map([...parameters, ...state]));
    return { verdict: "fails", method: "exact", reason: WITNESS_SHOWS[kind], counterexample };
  }
  if (isOfWholeState && !attractsWithoutInfection(scope.model, theorem))
    return undecided("the infection dies out, but the other states are not proved to tend to the disease-free state");
  return { verdict: "holds", method: "exact", assumptions: theorem.conditions.map(conditionToText) };
}

function decideCandidate(scope: Scope, f: Frac): Decision {
  const { model } = scope;
  const found = judgeCandidate(need(theoremSetting(model)), f);
  if (found.verdict === "undecided") return undecided(found.reason);
  if (found.verdict === "holds") {
    const assumptions = found.totals.map(
      ({ states, level }) => `${toText(readable(model, sumOfNames(states)))} = ${toText(readable(model, level))}`,
    );
    return { verdict: "holds", method: "exact", assumptions };
  }
  if (isNarrowed(scope)) return undecided(NARROWED);
  const reason = say`it rises along the solution through these states, where the starred ones are an equilibrium`;
  return { verdict: "fails", method: "exact", reason, counterexample: counterexampleAt(found.point) };
}

/**
 * The decision on a property that is a theorem, or undefined for any other. A Lyapunov function without starred
 * states is a plain inequality, which `decideOther` gets.
 */
export function decideAsTheorem(
  scope: Scope,
  statement: Statement,
  decideOther: (statement: Statement) => Decision,
): Decision | undefined {
  if (statement.kind === "implies") {
    const [premise, conclusion] = statement.parts;
    const theorem = theoremIn(conclusion);
    const isOwn = theorem && theorem !== "endemicLocal" && isSideOfThreshold(premise, sideOf(theorem));
    return isOwn ? decideAsTheorem(scope, conclusion, decideOther) : undefined;
  }
  if (statement.kind !== "property") return undefined;
  const [{ subject, property }, name] = [statement, theoremIn(statement)];
  if (!name && property !== LYAPUNOV) return undefined;
  const f = name ? undefined : asScalar(scope.result(subject));
  const hasStars = f && scope.model.states.some((state) => f.dependsOn(withMarks(state, "star")));
  if (f && !hasStars)
    return decideOther({ kind: "comparison", relation: "<=", left: call("rate", subject), right: ZERO });
  const [special] = scope.specialCases.keys();
  if (special !== undefined)
    return undecided(say`the theorems are about the whole model, and not a special case of ${sym(special)}`);
  return f
    ? decideCandidate(scope, f)
    : decideTheorem(scope, name!, property === "globally stable" && name === "dfeGlobal");
}
