// What the terminal, the JSON and the documents all say of a finding.
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Audit, FormulaCount } from "../../check/audit.ts";
import { sizeOf, symbolsOf } from "../../algebra/trees/walk.ts";
import { namesUsedBy, type Claim, type Statement } from "../../check/language/claim.ts";
import type { Sides } from "../../check/decide/decision.ts";
import { isOwnName } from "../../check/language/expand.ts";
import type { Diagnosis, Finding, Phrase } from "../../check/finding.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";

export const phraseToText = (phrase: Phrase): string =>
  phrase.map((part) => (typeof part === "string" ? part : toText(part))).join("");

/** A statement in the syntax of a `check` line. `compare` words each comparison. */
export function statementPhrase<T>(
  statement: Statement,
  compare: (comparison: Statement & { kind: "comparison" }) => (Expr | string | T)[],
): (Expr | string | T)[] {
  const nested = (part: Statement): (Expr | string | T)[] =>
    "parts" in part ? ["(", ...statementPhrase(part, compare), ")"] : statementPhrase(part, compare);
  switch (statement.kind) {
    case "comparison":
      return compare(statement);
    case "member":
      return [statement.element, " in ", statement.set];
    case "property":
      return [statement.subject, ` is ${statement.property}`];
    case "not":
      if (statement.operand.kind === "property")
        return [statement.operand.subject, ` is not ${statement.operand.property}`];
      return ["not (", ...statementPhrase(statement.operand, compare), ")"];
    case "unchecked":
      return [];
    default:
      return statement.parts.flatMap((part, i) => (i > 0 ? [` ${statement.kind} `, ...nested(part)] : nested(part)));
  }
}

export function statementToText(statement: Statement): string {
  return phraseToText(
    statementPhrase<never>(statement, ({ left, relation, right }) => [left, ` ${relation.replace("==", "=")} `, right]),
  );
}

/** The claim's special cases, and the abbreviations that it uses. */
export function bindingsOf(model: Model, claim: Claim): { cases: [string, Expr][]; abbreviations: [string, Expr][] } {
  const cases = [...(claim.where ?? [])].filter(([name]) => isOwnName(model, name));
  const used = namesUsedBy(
    claim,
    cases.map(([, x]) => x),
  );
  return {
    cases,
    abbreviations: [...(claim.where ?? [])].filter(([name]) => used.has(name) && !isOwnName(model, name)),
  };
}

export function methodInWords({ method, points = 1, claim: { within } }: Finding): string {
  if (method === "50 digits") return points > 1 ? `to 50 digits at ${points} points, not proved` : "to 50 digits";
  if (method === "printed digits") return "to its printed digits";
  if (method === "floating point") return "in floating point";
  return within && method === "tolerance" ? toleranceInWords(within) : "exactly";
}

export function toleranceInWords({ amount, relative }: NonNullable<Claim["within"]>): string {
  return `within ${relative ? `${Number((100 * amount).toPrecision(12))}%` : amount}`;
}

export function sidesPhrase({ derived, printed, difference }: Sides, { claim: { statement } }: Finding): Phrase {
  const isEquality = statement.kind === "comparison" && statement.relation === "==";
  if (statement.kind === "property") return ["a rate of ", derived];
  if (statement.kind === "member") return ["nearest ", derived, ", printed ", printed];
  const [first, second] = isEquality ? ["derived ", ", printed "] : ["left side ", ", right side "];
  return [first, derived, second, printed, ...(difference ? [", a difference of ", difference] : [])];
}

/** The counterexample's values that a reader needs, in the order of the model. */
export function decisiveValues(model: Model, { counterexample }: Finding): [string, Expr][] {
  const names = new Set(counterexample?.decisive);
  const ordered = new Set([...model.parameters, ...model.states, ...names].filter((name) => names.has(name)));
  return Array.from(ordered, (name) => [name, counterexample!.point.get(name)!]);
}

export const entryName = ([i, j]: readonly [number, number]): string => `(${i},${j})`;

export function entriesInWords(entries: readonly (readonly [number, number])[]): string {
  return `${entries.length > 1 ? "entries" : "entry"} ${listNames(entries.map(entryName), 30)} ${entries.length > 1 ? "differ" : "differs"}`;
}

export const diagnosisPhrase = ({ entry, text }: Diagnosis): Phrase =>
  entry ? [`at ${entryName(entry)}, `, ...text] : text;

const LONGEST_BEHIND_NUMBER = 40;

/** Whether the derived formula says more than the two numbers do. */
export function hasFormula({ derived, sides, diagnoses, method }: Finding): boolean {
  if (derived && sides && method !== "exact" && method !== "50 digits" && sizeOf(derived) > LONGEST_BEHIND_NUMBER)
    return false;
  return (
    !!derived &&
    (!sides || derived.kind === "matrix" || symbolsOf(derived).length > 0 || diagnoses.some(({ change }) => change))
  );
}

/** "12 claims: 9 hold, 2 fail (1 inherited), 1 undecided". */
export function tally(audits: readonly Audit[]): string {
  const findings = audits.flatMap((audit) => audit.findings);
  const count = (test: (finding: Finding) => boolean): number => findings.filter(test).length;
  const [holds, fails, undecided] = ["holds", "fails", "undecided"].map((verdict) =>
    count((x) => x.verdict === verdict),
  );
  const inherited = count(({ inherits }) => inherits.length > 0);
  const parts = [
    `${holds} hold${holds === 1 ? "s" : ""}`,
    fails > 0 && `${fails} fail${fails === 1 ? "s" : ""}${inherited > 0 ? ` (${inherited} only by inheritance)` : ""}`,
    undecided > 0 && `${undecided} undecided`,
  ];
  return `${findings.length} claim${findings.length === 1 ? "" : "s"}: ${parts.filter(Boolean).join(", ")}`;
}

/** The formulas of all the papers among the audits, where there are any. */
export function formulaCount(audits: readonly Audit[]): FormulaCount | undefined {
  const counts = [...new Set(audits.flatMap(({ paper }) => paper?.formulas ?? []))];
  const total = (key: keyof FormulaCount): number => counts.reduce((sum, count) => sum + count[key], 0);
  if (counts.length === 0) return undefined;
  return {
    read: total("read"),
    inSystems: total("inSystems"),
    checked: total("checked"),
    passedOver: total("passedOver"),
  };
}

export function formulasInWords(audits: readonly Audit[]): string | undefined {
  const count = formulaCount(audits);
  const read = count && `${count.read} formula${count.read === 1 ? "" : "s"} read`;
  return count && `${read}: ${count.inSystems} in systems, ${count.checked} checked, ${count.passedOver} passed over`;
}
