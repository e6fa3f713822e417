import type { Expr } from "../../algebra/trees/expr.ts";
import type { Frac } from "../../algebra/frac.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, sizeOf } from "../../algebra/trees/walk.ts";
import { ifPossible } from "../attempt.ts";
import { holds } from "../decide/decide.ts";
import type { Statement } from "../language/claim.ts";
import type { Decision, Sides } from "../decide/decision.ts";
import type { Diagnosis, Finding } from "../finding.ts";
import { shortNumber } from "../decide/points.ts";
import { derivedFormula, printedTree, valueToExpr } from "../present.ts";
import { Scope } from "../scope.ts";
import { asMatrix, asScalar, entriesOf, Roots, type Value } from "../value.ts";
import { convention } from "./convention.ts";
import { fewest, Heritage, quoted } from "./inherit.ts";
import type { Legacy } from "./legacy.ts";
import { rearrangement } from "./rearrange.ts";
import { mender } from "./repair.ts";

const MOST_ENTRIES_MENDED = 12;

/** The derived and the printed side, of a statement that has them. */
function sidesOf(statement: Statement): [Expr, Expr] | undefined {
  if (statement.kind === "member") return [statement.set, statement.element];
  return statement.kind === "comparison" && statement.relation === "==" ? [statement.left, statement.right] : undefined;
}

/** What the error does to the number, where the parameters have values. */
function effectOf(scope: Scope, derived: Value, printed: Value): Sides | undefined {
  const sides = [derived, printed].flatMap(entriesOf);
  if (derived instanceof Roots || sides.length !== 2 || sides.every((f) => f.constant())) return undefined;
  if (scope.claim.atSteadyState || scope.claim.given) return undefined;
  const numbers = sides.map((f) => scope.atValues(f).toNumber(() => NaN));
  const [a, b] = numbers.every(Number.isFinite) ? numbers.map(shortNumber) : [];
  return a && toText(a) !== toText(b) ? { derived: a, printed: b } : undefined;
}

/** The terms of a sum, or else the factors above and below the line. */
function partsOf(x: Expr): readonly Expr[] {
  if (x.kind === "negation") return partsOf(x.operand);
  const factors = (y: Expr): readonly Expr[] =>
    y.kind === "product" || y.kind === "quotient" ? children(y).flatMap(factors) : [y];
  return x.kind === "sum" ? x.terms : factors(x);
}

const MOST_PARTS = 40;

/** The parts of each side that equal no part of the other, where most do. */
function unmatchedParts(scope: Scope, printed: Expr, derived: Expr): Expr[] {
  const parts = [printed, derived].map(partsOf);
  if (parts.flat().length > MOST_PARTS) return [];
  const values = parts.map((list) => list.map((x): Frac => asScalar(scope.result(x))));
  const unmatched = parts.flatMap((list, side) =>
    list.filter((_, i) => !values[1 - side].some((f) => f.equals(values[side][i]))),
  );
  return unmatched.length <= 0.6 * parts.flat().length ? unmatched : [];
}

/** A slip of its own in a claim that also carries earlier errors. */
function repairOnTop(scope: Scope, heritage: Heritage, target: Value): Diagnosis[] {
  const claim = heritage.corrected(heritage.copied);
  const inner = new Scope(scope.base, claim);
  const repair = mender(inner, true)(printedTree(inner, sidesOf(claim.statement)![1]), target);
  if (!repair?.change) return [];
  const { after } = repair.change;
  const statement = (old: Statement): Statement =>
    old.kind === "member" ? { ...old, element: after } : ({ ...old, right: after } as Statement);
  const needed = fewest(heritage.copied, (fewer) => {
    const partly = heritage.corrected(fewer);
    return fewer.length > 0 && holds(scope.base, { ...partly, statement: statement(partly.statement) });
  });
  return [repair, { kind: "inherited", text: [`it also carries the error of ${quoted(needed)}`] }];
}

function repairs(
  scope: Scope,
  heritage: Heritage,
  [derived, printed]: Value[],
  tree: Expr,
  entries: Decision["entries"],
): Diagnosis[] {
  const isMember = scope.claim.statement.kind === "member";
  if (printed instanceof Roots || (derived instanceof Roots && !isMember)) return [];
  if (isMember || [derived, printed].flatMap(entriesOf).length === 2) {
    const target = isMember ? derived : asScalar(derived);
    const layered = heritage.copied.length > 0 && tree.kind !== "matrix" ? repairOnTop(scope, heritage, target) : [];
    const own = mender(scope, layered.length > 0)(tree.kind === "matrix" ? tree.rows[0][0] : tree, target);
    return own ? [own] : layered;
  }
  const whole = rearrangement(scope.model, asMatrix(derived), asMatrix(printed));
  if (whole || !entries || tree.kind !== "matrix") return whole ? [whole] : [];
  const mend = mender(scope);
  return entries.slice(0, MOST_ENTRIES_MENDED).flatMap(([i, j]) => {
    const found = ifPossible(() => mend(tree.rows[i - 1][j - 1], asMatrix(derived)[i - 1][j - 1]));
    return found ? [{ ...found, entry: [i, j] as const }] : [];
  });
}

/** The printed side as it is written, or computed where it is not written out entry by entry. */
function printedFormula(scope: Scope, x: Expr, value: Value): Expr {
  const written = printedTree(scope, x);
  const size = value instanceof Roots ? [] : [asMatrix(value).length, asMatrix(value)[0].length];
  const isLiteral =
    `${size}` === `${written.kind === "matrix" ? [written.rows.length, written.rows[0].length] : [1, 1]}`;
  return isLiteral ? written : valueToExpr(scope.model, value);
}

type Account = Pick<Finding, "derived" | "printed" | "suspects" | "diagnoses" | "inherits" | "effect">;

/** Gives the right formula for a claim that fails, and looks for the cause. */
export function diagnose(scope: Scope, decision: Decision, earlier: readonly Legacy[]): Account {
  const bearing = earlier.filter(({ scenario }) => scenario === undefined || scenario === scope.claim.scenario);
  const heritage = new Heritage(scope, decision, bearing);
  const inherited = ifPossible(() => heritage.account());
  const inherits = inherited && !inherited.remaining ? inherited.labels : [];
  const sides = sidesOf(scope.claim.statement);
  if (!decision.derived || !decision.printed || !sides)
    return { diagnoses: inherited ? [inherited.diagnosis] : [], inherits };

  const [[left, right], values] = [sides, [decision.derived, decision.printed]];
  const printed = printedFormula(scope, right, decision.printed);
  const derived =
    scope.approximations > 0
      ? undefined
      : ifPossible(() =>
          derivedFormula(scope, values[0], left, right, decision.isPartial ? undefined : decision.entries),
        );
  const isAlgebra = decision.method === "exact" || decision.method === "50 digits";
  const areNumbers = !decision.entries && values.flatMap(entriesOf).every((f) => f.constant()) && sizeOf(printed) === 1;
  const isNew = isAlgebra && inherits.length === 0 && !areNumbers;
  const other =
    isNew && toText(scope.expand(left)) === "@R0" && !scope.isAboutValues
      ? ifPossible(() => convention(scope, sides, values.map(asScalar)))
      : undefined;
  const entries = inherited?.remaining ?? decision.entries;
  const own = other ? [other] : (isNew && ifPossible(() => repairs(scope, heritage, values, printed, entries))) || [];
  const isRearranged = own.some(({ entry }) => !entry);
  const mended = own.find(({ change }) => change && !change.abbreviation)?.change?.after;
  // Where the equations give no short formula, the verified repair is the right formula.
  const claim = inherited?.corrected ?? (own.length > 1 ? heritage.corrected(heritage.copied) : scope.claim);
  const verified = inherited?.corrected ? sidesOf(claim.statement)![1] : mended;
  const fallback = (): Expr => (verified && !decision.entries ? new Scope(scope.base, claim).expand(verified) : left);
  const copied = heritage.partsFrom(inherits, printed);
  const isComparable = isAlgebra && derived && !decision.entries && scope.claim.statement.kind !== "member";
  return {
    derived: scope.approximations > 0 ? decision.sides?.derived : (derived ?? fallback()),
    printed,
    suspects: new Set(
      copied.length > 0 || !isComparable ? copied : ifPossible(() => unmatchedParts(scope, printed, derived)),
    ),
    diagnoses: inherited && !isRearranged ? [inherited.diagnosis, ...own] : own,
    inherits,
    effect: isAlgebra ? ifPossible(() => effectOf(scope, values[0], values[1])) : undefined,
  };
}
