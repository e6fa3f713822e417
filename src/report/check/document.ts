import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Audit } from "../../check/audit.ts";
import { formulasOf } from "../../check/language/claim.ts";
import type { Finding } from "../../check/finding.ts";
import { code, definitions, equations, flatten, list, paragraph, row, section, table, tex } from "../tree.ts";
import type { Blocks, Document, Text } from "../tree.ts";
import {
  abbreviationBlocks,
  claimBlocks,
  failureBlocks,
  heading,
  sentence,
  type Context,
  explanation,
} from "./claims.ts";
import { namedSystems, withNames } from "./paper/outline.ts";
import * as words from "./words.ts";
import { type Model } from "../../model/model.ts";

const fileName = ({ model }: Audit): string => model.file.replace(/^.*[\\/]/, "");
/** What follows a file's name where the audit is of one system in it. */
function systemInWords({ paper, text }: Audit): string {
  const system = text && namedSystems(text).find(({ number }) => number === paper?.system);
  return system ? `, ${system.name}` : "";
}

const titleOf = (audit: Audit): string => (audit.model.title ?? fileName(audit)) + systemInWords(audit);

/** The abbreviations that several claims of a file share. They are listed once, with the model. */
function sharedIn({ model, findings }: Audit): Map<string, Expr> {
  const counts = new Map<Expr, { name: string; count: number }>();
  for (const [name, x] of findings.flatMap(({ claim }) => words.bindingsOf(model, claim).abbreviations)) {
    counts.set(x, { name, count: (counts.get(x)?.count ?? 0) + 1 });
  }
  return new Map([...counts].flatMap(([x, { name, count }]) => (count > 1 ? [[name, x] as const] : [])));
}

/** Without `finding` clauses: a new error in R0, in an equilibrium, or in a statement on stability or a threshold. */
function bearsOnConclusion({ claim: { statement, quantity }, verdict, inherits, diagnoses }: Finding): boolean {
  if (verdict !== "fails" || diagnoses.some(({ kind }) => kind === "convention")) return false;
  const [subject] = formulasOf(statement);
  const isR0 = quantity === "R0" || (subject?.kind === "symbol" && subject.name === "@R0");
  return isR0 || (inherits.length === 0 && ["property", "iff", "implies"].includes(statement.kind));
}

function conclusion(model: Model, finding: Finding): Text {
  const { claim, effect, diagnoses, reason, counterexample } = finding;
  const numbers = effect ?? (counterexample || (claim.finding && !finding.printed) ? undefined : finding.sides);
  const causes = diagnoses.slice(0, 2).map((diagnosis) => sentence(words.diagnosisPhrase(diagnosis)));
  return [
    heading(claim),
    claim.finding ? `${claim.finding} ` : [reason ? explanation(model, reason) : "It fails. ", causes],
    numbers && finding.verdict === "fails"
      ? ["At the parameters’ values: ", words.sidesPhrase(numbers, finding), "."]
      : "",
  ];
}

/** A `finding` is shown where the claim fails, or has the verdict that is expected of it. */
function conclusions(audits: readonly Audit[]): Blocks {
  const findings = audits.flatMap((audit) => audit.findings);
  const isMarked = findings.some(({ claim }) => claim.finding);
  const isChosen = (x: Finding): boolean =>
    isMarked ? !!x.claim.finding && x.verdict === (x.claim.expected ?? "fails") : bearsOnConclusion(x);
  const chosen = audits.flatMap((audit) => audit.findings.filter(isChosen).map((x) => conclusion(audit.model, x)));
  if (chosen.length > 0) return list(chosen);
  if (!findings.some(({ verdict }) => verdict === "fails")) return paragraph("None: no claim fails.");
  return paragraph(
    "No claim on ",
    tex`\mathcal{R}_0`,
    " or on stability fails, and none is marked as changing a conclusion.",
  );
}

function overview(audits: readonly Audit[]): Blocks {
  const tests: ((x: Finding) => boolean)[] = [
    (x) => x.verdict === "holds",
    (x) => x.verdict === "fails" && x.inherits.length === 0,
    (x) => x.inherits.length > 0,
    (x) => x.verdict === "undecided",
  ];
  const rows = audits.map((audit) => [
    [code(fileName(audit)), systemInWords(audit)],
    ...tests.map((test) => `${audit.findings.filter(test).length}`),
  ]);
  return audits.length > 1 && table(["File", "Hold", "Fail", "Inherit an error", "Not decided"], rows, "lrrrr");
}

export function modelBlocks(audit: Audit): Blocks {
  const { model } = audit;
  const shared = sharedIn(audit);
  return [
    model.notes.map((note) => paragraph(note)),
    model.states.length > 0 &&
      equations(model.states.map((state, i) => row(tex`\frac{d${sym(state)}}{dt}`, "==", model.equations[i]))),
    model.definitions.size > 0 && [
      paragraph("where"),
      definitions(Array.from(model.definitions, ([name, x]) => [sym(name), x])),
    ],
    model.values.size > 0 && [
      paragraph("The parameters’ values are"),
      definitions(Array.from(model.values, ([name, x]) => [sym(name), x])),
    ],
    shared.size > 0 && [paragraph("The claims share these abbreviations."), abbreviationBlocks(shared)],
  ];
}

/** How episym's own quantities, and the names of scenarios, are set in a formula. */
export function auditSpellings(audits: readonly Audit[]): Map<string, string> {
  const claims = audits.flatMap(({ findings }) => findings.map(({ claim }) => claim));
  const formulas = claims.flatMap((claim) => [
    ...[claim.statement, ...(claim.given ?? [])].flatMap(formulasOf),
    ...(claim.where?.values() ?? []),
  ]);
  const special = [...new Set(formulas)].flatMap((x) => symbolsOf(x)).filter((name) => /^[@"]/.test(name));
  const spell = (name: string): string =>
    name === "@R0" ? String.raw`\mathsf{R}_{0}` : String.raw`\textsf{${name.replace(/[^A-Za-z0-9.]+/g, " ").trim()}}`;
  return new Map([
    ...audits.toReversed().flatMap(({ spellings }) => [...spellings]),
    ...special.map((name) => [name, spell(name)] as const),
  ]);
}

/** The audit report: conclusions first, then the errors, what holds, what was not checked, and the models as read. */
export function auditDocument(given: readonly Audit[], title: string): Document {
  const audits = withNames(given);
  const contexts = new Map(
    audits.map((audit): [Audit, Context] => [
      audit,
      { model: audit.model, shared: sharedIn(audit), points: new Map() },
    ]),
  );
  const byFile = (blocksOf: (audit: Audit) => Blocks): Blocks =>
    audits.map((audit) => {
      const blocks = flatten(blocksOf(audit));
      return audits.length === 1 ? blocks : blocks.length > 0 && section(titleOf(audit), blocks);
    });
  const part = (name: string, test: (x: Finding) => boolean, show: typeof claimBlocks, ...lead: Text[]): Blocks => {
    const blocks = flatten(
      byFile((audit) => {
        return audit.findings.filter(test).map((finding) => show(contexts.get(audit)!, finding));
      }),
    );
    return blocks.length > 0 && section(name, lead.length > 0 && paragraph(...lead), blocks);
  };
  const blocks = [
    part(
      "Printed beside derived",
      (x) => x.verdict === "fails" && x.inherits.length === 0,
      failureBlocks,
      "Each formula is shown as it was read. Sans-serif names such as ",
      tex`\textsf{J}`,
      " are derived from the model’s equations. Differences are underlined, and each mended formula is verified.",
    ),
    part(
      "Errors that are only inherited",
      (x) => x.inherits.length > 0,
      failureBlocks,
      "These claims fail, but add no error of their own.",
    ),
    part(
      "What holds",
      (x) => x.verdict === "holds",
      claimBlocks,
      "Each is proved in exact arithmetic, unless it says otherwise.",
    ),
    part("What was not checked, and why", (x) => x.verdict === "undecided", claimBlocks),
    flatten(byFile(modelBlocks)).length > 0 &&
      section(audits.length > 1 ? "The models as read" : "The model as read", byFile(modelBlocks)),
  ];
  return {
    title,
    subtitle: [words.tally(audits), words.formulasInWords(audits)].filter(Boolean).join(". "),
    spellings: auditSpellings(audits),
    opening: flatten([section("Findings that change a conclusion", conclusions(audits), overview(audits))]),
    blocks: flatten(blocks),
    elsewhere: ["It is in the output of ", code("episym check --json"), "."],
  };
}
