import { afresh } from "../../analysis/workspace/workspace.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { auditOf, type Audit, type FormulaCount } from "../../check/audit.ts";
import type { Sides } from "../../check/decide/decision.ts";
import { isAsExpected, type Finding } from "../../check/finding.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { paperFormat } from "../../read/document/format.ts";
import { bindingsOf, diagnosisPhrase, formulaCount, phraseToText, statementToText } from "../../report/check/words.ts";
import { plainText } from "../../model/message.ts";

/** Two numbers, each as a formula: "3/7", "0.4285714". */
export interface CheckedValues {
  readonly derived: string;
  readonly printed: string;
  /** Printed minus derived, where the two look alike. */
  readonly difference?: string;
}

/** What became of one claim. A key that does not apply is absent. docs/checking.md describes each. */
export interface CheckedClaim {
  readonly label: string;
  readonly file: string;
  readonly line: number;
  readonly from?: string;
  readonly quantity?: string;
  readonly system?: number;
  readonly verdict: "holds" | "fails" | "undecided";
  readonly expected?: "holds" | "fails" | "undecided";
  readonly method?: "exact" | "50 digits" | "printed digits" | "tolerance" | "floating point";
  readonly reason?: string;
  readonly read?: string;
  readonly where?: Readonly<Record<string, string>>;
  readonly ambiguities?: readonly string[];
  readonly assumptions?: readonly string[];
  readonly derived?: string;
  readonly entries?: readonly (readonly [number, number])[];
  readonly counterexample?: Readonly<Record<string, string>>;
  readonly values?: CheckedValues;
  readonly effect?: CheckedValues;
  readonly diagnosis?: readonly { readonly kind: string; readonly text: string; readonly repaired?: string }[];
  readonly inherits?: readonly string[];
  readonly note?: string;
  readonly finding?: string;
}

export interface CheckResult {
  /** Whether every verdict is the expected one, and no other claim fails. */
  readonly passed: boolean;
  readonly claims: readonly CheckedClaim[];
  /** For papers: how many formulas were read, and what became of them. */
  readonly formulas?: FormulaCount;
  /** For `checkPaper` with `html`: the report as a whole page, which runs no script and loads nothing. */
  readonly html?: string;
  /** With `html` too: the systems under the names that the report gives them. */
  readonly systems?: readonly PaperSystem[];
}

export interface PaperSystem {
  /** What the option `system` takes. */
  readonly number: number;
  /** Such as "system (3)". */
  readonly name: string;
  readonly states: readonly string[];
  /** Why it could not be read, if so. */
  readonly unread?: string;
}

const unlessEmpty = <T>(list: readonly T[] | undefined): readonly T[] | undefined => (list?.length ? list : undefined);

function texts(formulas: Iterable<readonly [string, Expr]> = []): Record<string, string> | undefined {
  const entries = Array.from(formulas, ([name, x]) => [name, toText(x)]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function sidesToText(sides: Sides | undefined): CheckedValues | undefined {
  const difference = sides?.difference && toText(sides.difference);
  return sides && { derived: toText(sides.derived), printed: toText(sides.printed), difference };
}

function checkedClaim({ model, paper }: Audit, finding: Finding): CheckedClaim {
  const { label, file = model.file, line, from, quantity, expected, statement, otherReadings, note } = finding.claim;
  const { verdict, method, reason, derived, entries } = finding;
  const { cases, abbreviations } = bindingsOf(model, finding.claim);
  const diagnosis = finding.diagnoses.map((item) => ({
    kind: item.kind,
    text: phraseToText(diagnosisPhrase(item)),
    repaired: item.change && toText(item.change.after),
  }));
  return {
    ...{
      label,
      file,
      line,
      from,
      quantity,
      system: paper?.system || undefined,
      verdict,
      expected,
      method,
      reason: reason && plainText(reason),
    },
    read: statementToText(statement) || undefined,
    where: texts([...abbreviations, ...cases]),
    ambiguities: unlessEmpty(otherReadings?.map(({ text }) => text)),
    assumptions: unlessEmpty(finding.assumptions),
    derived: derived && toText(derived),
    entries,
    counterexample: texts(finding.counterexample?.point),
    values: sidesToText(finding.sides),
    effect: sidesToText(finding.effect),
    diagnosis: unlessEmpty(diagnosis),
    inherits: unlessEmpty(finding.inherits),
    note,
    finding: finding.claim.finding,
  };
}

export function checkResult(audits: readonly Audit[]): CheckResult {
  const claims = audits.flatMap((audit) => audit.findings.map((finding) => checkedClaim(audit, finding)));
  const passed = audits.every(({ findings }) => findings.every(isAsExpected));
  // The round trip drops the keys without a value.
  return JSON.parse(JSON.stringify({ passed, claims, formulas: formulaCount(audits) }));
}

/** Decides the claims that come with a model. Throws `InputError` for a `check` or `let` line that cannot be read. */
export async function check(model: Model): Promise<CheckResult> {
  if (paperFormat(model.file)) {
    throw new InputError("a paper's claims are not in its model", {
      file: model.file,
      hint: "give its text to checkPaper",
    });
  }
  return checkResult([await auditOf(afresh(model))]);
}
