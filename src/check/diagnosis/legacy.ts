import { call, mul, sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Frac } from "../../algebra/frac.ts";
import { children, sizeOf } from "../../algebra/trees/walk.ts";
import {
  formulasOf,
  mapStatement,
  namesUsedBy,
  replaceOutermost,
  type Claim,
  type Statement,
} from "../language/claim.ts";
import type { Decision } from "../decide/decision.ts";
import type { Diagnosis } from "../finding.ts";
import type { Scope } from "../scope.ts";
import { entriesOf, Roots } from "../value.ts";
import { changedParts, keyOf } from "./edits.ts";

/** What a later claim may have taken over from one that fails. The keys are those of expanded formulas. */
export interface Legacy {
  readonly label: string;
  /** Its numbers say nothing about another scenario. */
  readonly scenario?: string;
  /** Its wrong parts, each with the right one. */
  readonly corrections: ReadonlyMap<string, Expr>;
  /** Its derived side, with what was printed for it. */
  readonly premises: ReadonlyMap<string, Expr>;
  /** Printed over derived, for a single formula. */
  readonly ratio?: Frac;
}

/** Printed over derived, where that is more than a number. */
export function ratioOf({ derived, printed }: Decision): Frac | undefined {
  const sides = derived && printed && !(derived instanceof Roots) ? [printed, derived].flatMap(entriesOf) : [];
  const ratio = sides.length === 2 && !sides[1].isZero() ? sides[0].over(sides[1]) : undefined;
  return ratio?.constant() ? undefined : ratio;
}

/** Whether a formula has a part that episym derives. */
const isQuantity = (x: Expr): boolean =>
  x.kind === "call" || (x.kind === "symbol" && x.name.startsWith("@")) || children(x).some(isQuantity);

export function legacyOf(scope: Scope, decision: Decision, diagnoses: readonly Diagnosis[]): Legacy | undefined {
  const { label, statement } = scope.claim;
  const isEquality = statement.kind === "comparison" && statement.relation === "==";
  if (!isEquality && statement.kind !== "member") return undefined;
  const [left, right] = formulasOf(statement).map(scope.expand);
  const changes = diagnoses.flatMap(({ change }) => (change ? changedParts(change.before, change.after) : []));
  const pairs = [
    ...(isEquality && sizeOf(right) > 1 ? [[right, left]] : []),
    ...changes.map((pair) => pair.map(scope.expand)),
  ];
  return {
    label,
    scenario: scope.claim.scenario,
    corrections: new Map(pairs.filter(([wrong]) => sizeOf(wrong) > 1).map(([wrong, mended]) => [keyOf(wrong), mended])),
    premises: new Map(isEquality && isQuantity(left) ? [[keyOf(left), right]] : []),
    ratio: isEquality ? ratioOf(decision) : undefined,
  };
}

/** The claim with each part that earlier claims got wrong put right, in its abbreviations too. */
export function corrected(scope: Scope, legacies: readonly Legacy[], keyOfPart: (x: Expr) => string): Claim {
  const { claim } = scope;
  const correct = (x: Expr): Expr =>
    replaceOutermost(x, (node) => {
      const key = node.kind === "symbol" || node.kind === "number" ? "" : keyOfPart(node);
      return legacies.find(({ corrections }) => corrections.has(key))?.corrections.get(key);
    });
  const used = namesUsedBy(claim);
  return {
    ...claim,
    statement: mapStatement(claim.statement, correct),
    given: claim.given?.map((x) => mapStatement(x, correct)),
    where: new Map(Array.from(claim.where ?? [], ([name, x]) => [name, used.has(name) ? correct(x) : x])),
  };
}

/** How the quantities follow from one another, so that a wrong V can be followed into R0. */
const ORIGINS: ReadonlyMap<string, Expr> = new Map([
  ["@K", mul(sym("@F"), call("inv", sym("@V")))],
  ["@R0", call("radius", sym("@K"))],
]);

/** The claim with its derived side resting on what earlier claims print. */
export function misled({ claim, expand }: Scope, legacies: readonly Legacy[]): Claim {
  const follow = (x: Expr): Expr =>
    replaceOutermost(x, (node) => {
      const key = keyOf(node);
      const printed = legacies.find(({ premises }) => premises.has(key))?.premises.get(key);
      const origin = printed ? undefined : ORIGINS.get(key);
      const traced = origin && follow(origin);
      return printed ?? (traced && keyOf(traced) !== keyOf(origin) ? traced : undefined);
    });
  const change = (x: Expr): Expr => follow(expand(x));
  const old = claim.statement;
  if (old.kind === "member") return { ...claim, statement: { ...old, set: change(old.set) } };
  const isEquation = old.kind === "comparison" && old.relation === "==";
  const statement: Statement = isEquation ? { ...old, left: change(old.left) } : mapStatement(old, change);
  return { ...claim, statement };
}
