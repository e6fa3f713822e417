import type { Expr } from "../../algebra/expr.ts";
import { toText } from "../../algebra/text.ts";
import { ifPossible } from "../attempt.ts";
import type { Decision, Sides } from "../decision.ts";
import type { Diagnosis, Finding } from "../finding.ts";
import { shortNumber } from "../points.ts";
import { derivedFormula, printedTree, valueToExpr } from "../present.ts";
import type { Scope } from "../scope.ts";
import { asMatrix, entriesOf, Roots, type Value } from "../value.ts";
import { convention } from "./convention.ts";
import { inheritance, type Legacy } from "./inherit.ts";
import { rearrangement } from "./rearrange.ts";
import { Mender } from "./repair.ts";

const MOST_ENTRIES_MENDED = 12;

/** What the error does to the number, where the parameters have values. */
function effectOf(scope: Scope, derived: Value, printed: Value): Sides | undefined {
  const sides = [derived, printed].flatMap(entriesOf);
  if (derived instanceof Roots || sides.length !== 2 || sides.every((f) => f.constant())) return undefined;
  const numbers = sides.map((f) => scope.atValues(f).toNumber(() => NaN));
  const [a, b] = numbers.every(Number.isFinite) ? numbers.map(shortNumber) : [];
  return a && toText(a) !== toText(b) ? { derived: a, printed: b } : undefined;
}

function repairs(scope: Scope, decision: Decision, tree: Expr, entries: Decision["entries"]): Diagnosis[] {
  const { derived, printed } = decision;
  if (!derived || !printed || printed instanceof Roots) return [];
  const isMember = scope.claim.statement.kind === "member";
  if (isMember || (entriesOf(printed).length === 1 && entriesOf(derived).length === 1)) {
    const target = isMember || derived instanceof Roots ? derived : asMatrix(derived)[0][0];
    return [new Mender(scope).mend(tree.kind === "matrix" ? tree.rows[0][0] : tree, target) ?? []].flat();
  }
  if (derived instanceof Roots) return [];
  const whole = rearrangement(scope.model, asMatrix(derived), asMatrix(printed));
  if (whole || !entries || tree.kind !== "matrix") return whole ? [whole] : [];
  const mender = new Mender(scope);
  return entries.slice(0, MOST_ENTRIES_MENDED).flatMap(([i, j]) => {
    const found = ifPossible(() => mender.mend(tree.rows[i - 1][j - 1], asMatrix(derived)[i - 1][j - 1]));
    return found ? [{ ...found, entry: [i, j] as const }] : [];
  });
}

type Account = Pick<Finding, "derived" | "printed" | "diagnoses" | "inherits" | "effect">;

/** Gives the right formula for a claim that fails, and looks for the cause. */
export function diagnose(scope: Scope, decision: Decision, earlier: readonly Legacy[]): Account {
  const { statement } = scope.claim;
  const inherited = ifPossible(() => inheritance(scope, decision, earlier));
  const inherits = inherited && !inherited.remaining ? inherited.labels : [];
  const diagnoses = inherited ? [inherited.diagnosis] : [];
  const { derived, printed } = decision;
  const [left, right] =
    statement.kind === "member"
      ? [statement.set, statement.element]
      : statement.kind === "comparison"
        ? [statement.left, statement.right]
        : [];
  if (!derived || !printed || !left || !right) return { diagnoses, inherits };

  const written = printedTree(scope, right);
  const size = printed instanceof Roots ? [] : [asMatrix(printed).length, asMatrix(printed)[0].length];
  const isLiteral =
    `${size}` === `${written.kind === "matrix" ? [written.rows.length, written.rows[0].length] : [1, 1]}`;
  const tree = isLiteral ? written : valueToExpr(scope.model, printed);
  const isAlgebra = decision.method === "exact" || decision.method === "50 digits";
  const target = scope.expand(left);
  const isR0 = target.kind === "symbol" && target.name === "@R0";
  if (isAlgebra && inherits.length === 0) {
    const other = isR0 && !scope.isAboutValues ? convention(scope, left, right) : undefined;
    const found = ifPossible(() => repairs(scope, decision, tree, inherited?.remaining ?? decision.entries)) ?? [];
    diagnoses.push(...(other ? [other] : found));
  }
  return {
    derived:
      scope.approximations > 0
        ? decision.sides?.derived
        : ifPossible(() => derivedFormula(scope, derived, left, right)),
    printed: tree,
    diagnoses,
    inherits,
    effect: isAlgebra ? ifPossible(() => effectOf(scope, derived, printed)) : undefined,
  };
}
