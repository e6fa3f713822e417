import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Complex } from "../../floating/eigenvalues.ts";
import { numericRoots } from "../functions/polynomials.ts";
import { amountToExpr, shortNumber } from "./points.ts";
import { call, sym, type Expr } from "../../algebra/trees/expr.ts";
import { decideAsTheorem } from "./dynamics/theorems.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { ifPossible } from "../attempt.ts";
import type { Claim, Statement } from "../language/claim.ts";
import { undecided, type Decision } from "./decision.ts";
import { compareFormulas, joinDecisions, valueUnderPremises } from "./equality.ts";
import { isDiseaseFree } from "../functions/model.ts";
import { decideBySigns } from "./inequality.ts";
import { compareNumbers, findNumber } from "./printed-numbers.ts";
import { Scope } from "../scope.ts";
import { rootsOf } from "./dynamics/stable.ts";
import { distanceFrom, EQUILIBRIUM, monicOf, ratesAt } from "./statement.ts";
import { asMatrix, asScalar, column, describe, entriesOf, Roots, shapedLike, type Value } from "../value.ts";
import { isWhole, numeralOf } from "../language/numerals.ts";
import { say, sayNames } from "../../model/message.ts";
import { decideByCases } from "./cases.ts";

/** Compares one entry whose printed side is a number, or in a claim that is about numbers. Undefined leaves it to algebra. */
function compareAsNumbers(scope: Scope, derived: Frac, printed: Frac, tree: Expr | undefined): Decision | undefined {
  const numeral = numeralOf(tree);
  if (derived.equals(printed) && scope.approximations === 0) return undefined;
  const isRough = !!scope.claim.within || scope.approximations > 0;
  const isConstant = (): boolean =>
    derived.symbols().every((name) => scope.model.parameters.includes(name) || scope.model.values.has(name));
  if (!isRough && (numeral === undefined || !isConstant() || scope.claim.given?.length)) return undefined;
  const mayBeIdentity = !isRough && derived.hasAtoms() && derived.symbols().length > 0;
  if (mayBeIdentity && compareFormulas(scope, [[derived]], [[printed]]).verdict === "holds") return undefined;
  const [a, b] = [scope.atValues(derived), scope.atValues(printed)];
  if (isRough || numeral === undefined) return compareNumbers(scope, a, b, numeral);
  if (!isWhole(numeral) || scope.isAboutValues) return compareNumbers(scope, a, b, numeral);
  if (a.symbols().length > 0 || derived.symbols().length === 0) return undefined;
  const decision = compareNumbers(scope, a, b, numeral);
  if (decision.verdict !== "holds" || a.equals(b)) return decision.verdict === "holds" ? decision : undefined;
  return undecided(
    `it is not ${numeral} as a formula, but rounds to it at the values: add “at values” if that is meant`,
  );
}

function compareMatrices(scope: Scope, derived: Matrix, printed: Matrix, tree: Expr): Decision {
  const trees = tree.kind === "matrix" ? tree.rows : [[tree]];
  const isLiteral = trees.length === printed.length && trees[0].length === printed[0].length;
  // Among formulas, a whole number is a formula too.
  const hasFormulas = printed.flat().some((entry) => !entry.constant());
  const treeAt = (i: number, j: number): Expr | undefined =>
    isLiteral && !(hasFormulas && isWhole(numeralOf(trees[i][j]) ?? "")) ? trees[i][j] : undefined;
  const numeric = printed.map((row, i) =>
    row.map((entry, j) => compareAsNumbers(scope, derived[i][j], entry, treeAt(i, j))),
  );
  if (!numeric.flat().some(Boolean)) return compareFormulas(scope, derived, printed);
  return joinDecisions(
    numeric.map((row, i) =>
      row.map((found, j) => found ?? compareFormulas(scope, [[derived[i][j]]], [[printed[i][j]]])),
    ),
  );
}

/** That a formula vanishes, where its value would tell a reader nothing. */
function compareWithZero(scope: Scope, formulas: readonly Frac[]): Decision {
  return compareFormulas(scope, column(formulas), column(formulas.map(() => Frac.ZERO)));
}

function decideEquality(scope: Scope, left: Expr, right: Expr): Decision {
  const [derived, written] = [scope.result(left), valueUnderPremises(scope, right)];
  const hasStates = (value: Value): boolean =>
    entriesOf(value).some((f) => scope.model.states.some((state) => f.dependsOn(state)));
  // What is printed for R0 or F may have S or N for their values at the disease-free state.
  const isAtRest = hasStates(written) && !hasStates(derived) && isDiseaseFree(scope.expand(left));
  const printed = isAtRest ? scope.result(call("dfe", right)) : written;
  const mismatch = (a: string, b: string): Decision => {
    const reason = say`the derived side is ${a}, and the printed side ${b}`;
    return { verdict: "fails", method: "exact", reason, derived, printed };
  };
  if (derived instanceof Roots || printed instanceof Roots) {
    const [a, b] = [monicOf(derived), monicOf(printed)];
    if (a.length !== b.length) return mismatch(`${a.length - 1} roots`, `${b.length - 1}`);
    const decision = compareWithZero(
      scope,
      a.map((c, i) => c.minus(b[i])),
    );
    return { ...decision, sides: undefined, entries: undefined, derived, printed };
  }
  const filled = (side: Value, like: Value): Matrix =>
    side instanceof Frac && side.isZero() ? mapMatrix(asMatrix(like), () => side) : asMatrix(side);
  const target = filled(printed, derived);
  const fitted = shapedLike(filled(derived, printed), target);
  if (!fitted) return mismatch(describe(derived), describe(printed));
  const tree = scope.expand(right);
  const decision = compareMatrices(scope, fitted, target, tree);
  const entries =
    decision.entries ?? (decision.verdict === "fails" && tree.kind === "matrix" ? [[1, 1] as const] : undefined);
  return { ...decision, entries, derived: fitted, printed: target };
}

/** A formula in floating point at a decision's counterexample, or else at the parameters' values. */
function numberAt(scope: Scope, f: Frac, { counterexample }: Decision): number {
  const valueOf = (name: string): number => evaluate(counterexample?.point.get(name) ?? sym(name), () => NaN);
  return (counterexample ? f : scope.atValues(f)).toNumber(valueOf);
}

function rootsAt(scope: Scope, set: Value, decision: Decision): Complex[] {
  if (!(set instanceof Roots)) return entriesOf(set).map((f) => ({ re: numberAt(scope, f, decision), im: 0 }));
  const roots = numericRoots(set, (f) => numberAt(scope, f, decision));
  return roots.map(({ re, im }) => ({ re: Math.abs(re) < 1e-12 * Math.abs(im) ? 0 : re, im }));
}

function decideMembership(scope: Scope, element: Expr, set: Expr): Decision {
  const [derived, printed] = [scope.result(set), scope.result(element)];
  const numeral = numeralOf(scope.expand(element));
  const decision =
    numeral && !isWhole(numeral)
      ? findNumber(scope, derived, printed, numeral)
      : compareWithZero(scope, [distanceFrom(derived, printed)]);
  if (decision.verdict !== "fails") return decision;
  const x = numberAt(scope, asScalar(printed), decision);
  const distance = ({ re, im }: Complex): number => Math.hypot(re - x, im);
  const [nearest] = rootsAt(scope, derived, decision)
    .filter((z) => Number.isFinite(distance(z)))
    .sort((a, b) => distance(a) - distance(b));
  return {
    ...decision,
    sides: nearest && { derived: amountToExpr(nearest), printed: shortNumber(x) },
    derived,
    printed,
  };
}

function decideProperly(scope: Scope, statement: Statement): Decision {
  const theorem = decideAsTheorem(scope, statement, (x) => decideBySigns(scope, x));
  if (theorem) return theorem;
  if (statement.kind === "comparison" && statement.relation === "==") {
    return decideEquality(scope, statement.left, statement.right);
  }
  if (statement.kind === "member") return decideMembership(scope, statement.element, statement.set);
  if (statement.kind === "property" && statement.property === EQUILIBRIUM) {
    const decision = compareWithZero(scope, ratesAt(scope, scope.result(statement.subject)));
    const moving = decision.entries?.map(([row]) => scope.model.states[row - 1]) ?? scope.model.states;
    const rates =
      moving.length > 1 ? say`the rates of ${sayNames(moving)} are` : say`the rate of ${sayNames(moving)} is`;
    const reason = decision.verdict === "fails" ? say`${rates} not 0 there` : decision.reason;
    return { ...decision, entries: undefined, reason };
  }
  if (statement.kind === "property" && statement.property === "stable") {
    const decision = decideBySigns(scope, statement);
    if (decision.verdict !== "fails") return decision;
    const [rightmost] = rootsAt(scope, rootsOf(scope.result(statement.subject)), decision).sort((a, b) => b.re - a.re);
    return { ...decision, reason: rightmost && say`it has the eigenvalue ${amountToExpr(rightmost)} there` };
  }
  if (statement.kind === "iff") {
    const directions = [statement.parts, statement.parts.toReversed()];
    const decisions = directions.map((parts) => decideBySigns(scope, { kind: "implies", parts }));
    const { entries, ...decision } = joinDecisions([decisions]);
    const [met, unmet] = entries?.[0][1] === 1 ? ["first", "second"] : ["second", "first"];
    if (entries) return { ...decision, reason: say`the ${met} condition can be met without the ${unmet}` };
    return { ...decision, assumptions: [...new Set(decisions.flatMap(({ assumptions = [] }) => assumptions))] };
  }
  if (statement.kind !== "and") return decideBySigns(scope, statement);
  const decision = joinDecisions([statement.parts.map((part) => decideProperly(scope, part))]);
  const part = decision.entries?.[0][1];
  const reason = decision.reason ?? (part ? say`part ${part} of ${statement.parts.length} is false` : undefined);
  return {
    ...decision,
    reason,
    entries: undefined,
    derived: undefined,
    printed: undefined,
    sides: part ? decision.sides : undefined,
  };
}

function decideInOneCase(scope: Scope): Decision {
  const decision = decideProperly(scope, scope.claim.statement);
  if (scope.isSampled) {
    if (decision.derived && !scope.claim.within)
      return undecided("a sample's digits cannot be reproduced: add a clause such as “within 0.05”");
    const others = [2, 3].map((seed) =>
      decideProperly(new Scope(scope.base, scope.claim, seed, scope.stratum), scope.claim.statement),
    );
    if (others.some(({ verdict }) => verdict !== decision.verdict))
      return undecided("the verdict depends on the sample");
  }
  const isRough = scope.approximations > 0 && (decision.method === "exact" || decision.method === "50 digits");
  if (isRough) return { ...decision, method: "floating point" };
  return scope.restsOnDigits && decision.method === "exact" ? { ...decision, method: "50 digits" } : decision;
}

/** Decides a claim's statement. It may throw `Undecided`, `TooLarge`, `DivisionByZero` or `NeedsDigits`. */
export const decide = (scope: Scope): Decision => decideByCases(scope, decideInOneCase);

export const holds = (model: Model, claim: Claim): boolean =>
  ifPossible(() => decide(new Scope(model, claim)).verdict) === "holds";
