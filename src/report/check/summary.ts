import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Audit } from "../../check/audit.ts";
import { isAsExpected, type Finding } from "../../check/finding.ts";
import type { Model } from "../../model/model.ts";
import * as words from "./words.ts";
import { plainText } from "../../model/message.ts";

export type Detail = readonly [name: string, text: string];

const [LONGEST, MOST_ENTRIES] = [600, 12];

const shortened = (text: string): string => (text.length > LONGEST ? `${text.slice(0, LONGEST)} … (see --json)` : text);

function formulas(finding: Finding): Detail[] {
  const { derived, printed, entries, claim } = finding;
  if (!derived || !printed || !words.hasFormula(finding)) {
    return claim.statement.kind === "unchecked" ? [] : [["read as", words.statementToText(claim.statement)]];
  }
  const pair = (a: Expr, b: Expr, suffix = ""): Detail[] => [
    [`printed${suffix}`, toText(a)],
    [`derived${suffix}`, toText(b)],
  ];
  if (!entries || derived.kind !== "matrix" || printed.kind !== "matrix") return pair(printed, derived);
  if (finding.diagnoses.some(({ kind }) => kind === "transpose" || kind === "permutation"))
    return pair(printed, derived);
  return entries
    .slice(0, MOST_ENTRIES)
    .flatMap(([i, j]) => pair(printed.rows[i - 1][j - 1], derived.rows[i - 1][j - 1], ` ${words.entryName([i, j])}`));
}

export function details(model: Model, finding: Finding): Detail[] {
  const { claim, sides, effect, diagnoses, entries } = finding;
  const point = words.decisiveValues(model, finding).map(([name, x]) => `${name} = ${toText(x)}`);
  const numbers =
    sides &&
    `${entries ? `${words.entryName(entries[0])} ` : ""}${words.phraseToText(words.sidesPhrase(sides, finding))}`;
  const all: (readonly [string, string | undefined])[] = [
    ...formulas(finding),
    ...diagnoses.map((diagnosis): Detail => ["cause", words.phraseToText(words.diagnosisPhrase(diagnosis))]),
    point.length > 0 ? ["at", [point.join(", "), numbers].filter(Boolean).join(": ")] : ["numbers", numbers],
    ["at the values", effect && words.phraseToText(words.sidesPhrase(effect, finding))],
    ["note", claim.quantity && claim.note],
    ["finding", claim.finding],
  ];
  return all.filter((detail): detail is Detail => !!detail[1]);
}

/** What follows a claim's name on its line. */
export function remarksOn(finding: Finding): string {
  const { claim, verdict, reason, entries, method, sides } = finding;
  const value = verdict === "holds" && sides && words.phraseToText(words.sidesPhrase(sides, finding));
  const remarks = [
    verdict === "holds" && method !== "exact" && words.methodInWords(finding),
    value,
    reason && plainText(reason),
    entries && words.entriesInWords(entries),
    finding.inherits.length > 0 && `inherited from ${finding.inherits.join(", ")}`,
    ...(verdict === "undecided" ? [] : (claim.otherReadings ?? []).map(({ text }) => text)),
    claim.quantity && verdict === "holds" && claim.note,
    claim.expected && (isAsExpected(finding) ? verdict !== "holds" && "as expected" : `EXPECTED: ${claim.expected}`),
  ].filter(Boolean);
  return remarks.length > 0 ? `: ${remarks.join("; ")}` : "";
}

function headline(model: Model, finding: Finding): string {
  const { claim, verdict } = finding;
  const file = claim.file !== undefined && claim.file !== model.file ? ` of ${claim.file}` : "";
  const place = [`line ${claim.line}${file}`, claim.from].filter(Boolean).join(", ");
  return `${verdict.padEnd(10)}${claim.label} (${place})${remarksOn(finding)}`;
}

export function detailLines(list: readonly Detail[], indent: number): string[] {
  const width = Math.max(0, ...list.map(([name]) => name.length));
  return list.map(([name, text]) => `${" ".repeat(indent)}${`${name}:`.padEnd(width + 2)}${shortened(text)}`);
}

/** Lines as a terminal may show them, whatever the input held. */
export const terminalText = (lines: readonly string[]): string =>
  lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");

function linesOf(model: Model, finding: Finding): string[] {
  const list = finding.verdict === "holds" ? [] : details(model, finding);
  return [headline(model, finding), ...detailLines(list, 10)];
}

/** The findings on model files for a terminal: a line for each claim, and under one that does not hold, what is known of it. */
export function checkSummary(audits: readonly Audit[]): string {
  const lines = audits.flatMap((audit) => [
    ...(audits.length > 1 ? [audit.model.file] : []),
    ...audit.findings.flatMap((finding) => linesOf(audit.model, finding)),
    "",
  ]);
  const surprises = audits.flatMap(({ findings }) => findings.filter((x) => x.claim.expected && !isAsExpected(x)));
  const last = [words.tally(audits), surprises.length > 0 && `${surprises.length} not as expected`]
    .filter(Boolean)
    .join("; ");
  return terminalText([...lines, last]);
}
