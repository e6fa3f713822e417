import { sym, type Expr } from "../../algebra/expr.ts";
import { children, mapChildren, sizeOf } from "../../algebra/walk.ts";
import { formulasOf, rewrite, type Claim, type Statement } from "../../check/claim.ts";
import { changedParts, keyOf } from "../../check/diagnosis/edits.ts";
import type { Diagnosis, Finding, Phrase } from "../../check/finding.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { mark, markWhere, SIGNS } from "../math/formula.ts";
import { emphasis, equation, equations, list, matrix, paragraph, row, series, strong, tex, verdict } from "../tree.ts";
import type { Block, Blocks, Formula, Row, Text } from "../tree.ts";
import * as words from "./words.ts";

const LONGEST_INLINE = 24;

const inline = (statement: Statement): Text =>
  words.statementPhrase<Formula>(statement, ({ left, relation, right }) => [tex`${left} ${SIGNS[relation]} ${right}`]);

const capitalised = ([first, ...rest]: Phrase): Phrase =>
  typeof first === "string" ? [first[0].toUpperCase() + first.slice(1), ...rest] : [first, ...rest];

export const sentence = (phrase: Phrase): Text => [capitalised(phrase), ". "];

export const heading = ({ label, from }: Claim): Text => [strong(label), from ? `, ${from}. ` : ". "];

/** Where and under what the claim is made. */
function conditions(model: Model, claim: Claim): Text {
  const { cases } = words.bindingsOf(model, claim);
  const parts: (Text | false | undefined)[] = [
    claim.atSteadyState && "at a steady state",
    claim.scenario === undefined ? claim.atValues && "at the parameters’ values" : `in the scenario ${claim.scenario}`,
    claim.until !== undefined && `until time ${claim.until}`,
    cases.length > 0 && ["for ", series(cases.map(([name, x]) => tex`${sym(name)} = ${x}`))],
    claim.given && ["given ", series(claim.given.map(inline))],
  ];
  const present = parts.filter((part): part is Text => !!part);
  return present.length > 0 ? ["Claimed ", present.map((part, i) => [i > 0 ? ", " : "", part]), ". "] : [];
}

function remarks({ claim, assumptions = [] }: Finding): Text {
  const ambiguities = [...new Set(claim.otherReadings?.map(({ text }) => text))];
  return [
    assumptions.length > 0 ? `The proof assumes ${listNames(assumptions)}. ` : "",
    ambiguities.map((text) => `Note: ${text}. `),
    claim.note ? emphasis(claim.note) : "",
  ];
}

const named = (name: Formula, x: Expr): Block =>
  x.kind === "matrix" ? matrix(name, x.rows, { stem: "m" }) : equation(name, x);

const isShort = (statement: Statement): boolean =>
  formulasOf(statement).every((x) => x.kind !== "matrix") &&
  formulasOf(statement).reduce((total, x) => total + sizeOf(x), 0) <= LONGEST_INLINE;

/** The statement on lines of its own. */
function displayed(statement: Statement): Blocks {
  if (statement.kind === "unchecked") return [];
  if (statement.kind === "member") return equations([row(statement.element, "in", statement.set)]);
  if (statement.kind === "and") return statement.parts.map(displayed);
  if (statement.kind !== "comparison") return paragraph(inline(statement));
  const { left, relation, right } = statement;
  return relation === "==" ? named(left, right) : equations([row(left, relation, right)]);
}

/** The claim's own abbreviations: those that the file's list has otherwise, or not at all. */
function localAbbreviations(model: Model, claim: Claim, shared: ReadonlyMap<string, Expr>): Blocks {
  const own = words.bindingsOf(model, claim).abbreviations.filter(([name, x]) => shared.get(name) !== x);
  return own.length > 0 && [paragraph("where"), own.map(([name, x]) => named(sym(name), x))];
}

/** A claim that holds or is undecided, as it was read. */
export function claimBlocks(model: Model, finding: Finding, shared: ReadonlyMap<string, Expr>): Blocks {
  const { claim, sides, reason, diagnoses } = finding;
  const { statement } = claim;
  const isInline = isShort(statement) && statement.kind !== "unchecked";
  const outcome: Text =
    finding.verdict === "holds"
      ? [
          finding.method === "exact" ? "" : `It holds ${words.methodInWords(finding)}. `,
          sides ? sentence(words.sidesPhrase(sides, finding)) : "",
        ]
      : [
          sentence([reason?.replace(/\.$/, "") || "no reason is given"]),
          diagnoses.map(({ text }) => ["Perhaps ", text, ": then it holds. "]),
        ];
  const [tone, label] =
    finding.verdict === "holds"
      ? (["good", "Holds"] as const)
      : (["open", statement.kind === "unchecked" ? "Not checked" : "Undecided"] as const);
  return [
    verdict(
      tone,
      label,
      heading(claim),
      isInline ? [inline(statement), ". "] : "",
      conditions(model, claim),
      outcome,
      remarks(finding),
    ),
    !isInline && displayed(statement),
    localAbbreviations(model, claim, shared),
  ];
}

/** `x` with a highlight on what `other` lacks: the smallest part that holds every change, or its changed children. */
function withChangeMarked(x: Expr, other: Expr): Expr {
  const [part, counterpart] = changedParts(x, other).at(-1)!;
  const kept = new Set([counterpart, ...children(counterpart)].map(keyOf));
  const isList =
    (part.kind === "sum" || part.kind === "product") && children(part).some((child) => kept.has(keyOf(child)));
  const isNew = (child: Expr): boolean => !kept.has(keyOf(child));
  const marked =
    isList && children(part).some(isNew)
      ? mapChildren(part, (child) => (isNew(child) ? mark(child) : child))
      : mark(part);
  return rewrite(x, (node) => (node === part ? marked : undefined));
}

const [PRINTED, MENDED, DERIVED] = [tex`\text{printed}`, tex`\text{mended}`, tex`\text{derived}`];

/** The roots of a polynomial, one a line. */
function rootRows(derived: Expr): Row[] {
  const members = derived.kind === "matrix" ? derived.rows.flat() : [derived];
  const distinct = [...new Map(members.map((x) => [keyOf(x), x])).values()];
  return distinct.map((x, i) =>
    row(i === 0 ? DERIVED : tex`\text{or}`, x.kind === "call" && x.name === "roots" ? "in" : "==", x),
  );
}

function scalarComparison({ claim, diagnoses, suspects }: Finding, printed: Expr, derived: Expr): Blocks {
  const marked = (x: Expr): Expr => markWhere(x, (node) => !!suspects?.has(node));
  const isMember = claim.statement.kind === "member";
  if (printed.kind === "matrix" || (derived.kind === "matrix" && !isMember))
    return [named(PRINTED, printed), named(DERIVED, derived)];
  const change = diagnoses.find((diagnosis) => diagnosis.change)?.change;
  if (!change)
    return equations([
      row(PRINTED, "==", marked(printed)),
      ...(isMember ? rootRows(derived) : [row(DERIVED, "==", marked(derived))]),
    ]);
  const { before, after, abbreviation } = change;
  const of = (name: Formula): Formula => (abbreviation ? tex`${name}\ ${sym(abbreviation)}` : name);
  const isItself = (x: Expr): boolean => x.kind === "symbol" && x.name === abbreviation;
  return equations([
    ...(keyOf(before) === keyOf(printed) ? [] : [row(PRINTED, "==", markWhere(printed, isItself))]),
    ...(abbreviation || keyOf(before) === keyOf(printed)
      ? [row(of(PRINTED), "==", withChangeMarked(before, after))]
      : []),
    row(of(MENDED), "==", withChangeMarked(after, before)),
    ...(isMember || keyOf(after) === keyOf(derived) ? [] : [row(DERIVED, "==", derived)]),
  ]);
}

function comparison(finding: Finding): Blocks {
  const { claim, printed, derived, entries } = finding;
  if (!printed || !derived || !words.hasFormula(finding)) return displayed(claim.statement);
  if (!entries || derived.kind !== "matrix") return scalarComparison(finding, printed, derived);
  const differing = new Set(entries.map(String));
  const marked = (x: Expr): Expr =>
    x.kind === "matrix"
      ? {
          ...x,
          rows: x.rows.map((line, i) =>
            line.map((entry, j) => (differing.has(`${i + 1},${j + 1}`) ? mark(entry) : entry)),
          ),
        }
      : x;
  return [named(PRINTED, marked(printed)), named(DERIVED, marked(derived))];
}

function evidence(model: Model, finding: Finding): Blocks {
  const { sides, effect, entries } = finding;
  const point = words.decisiveValues(model, finding).map(([name, x]) => tex`${sym(name)} = ${x}`);
  const numbers = sides && [entries ? `at ${words.entryName(entries[0])} ` : "", words.sidesPhrase(sides, finding)];
  const parts: Text[] = [
    ...(point.length > 0
      ? [["Counterexample: ", series(point), numbers ? [". This gives ", numbers] : "", ". "]]
      : numbers
        ? [["Numbers: ", numbers, ". "]]
        : []),
    ...(effect ? [["At the parameters’ values: ", words.sidesPhrase(effect, finding), "."]] : []),
  ];
  return parts.length > 0 && paragraph(parts);
}

/** A claim that fails: printed beside derived, the cause and the evidence. */
export function failureBlocks(model: Model, finding: Finding, shared: ReadonlyMap<string, Expr>): Blocks {
  const { claim, reason, entries, diagnoses, inherits, printed } = finding;
  const [subject] =
    claim.statement.kind === "comparison"
      ? [claim.statement.left]
      : claim.statement.kind === "member"
        ? [claim.statement.set]
        : [];
  const causes = diagnoses.map((diagnosis) => sentence(words.diagnosisPhrase(diagnosis)));
  const isAbout = subject && printed && words.hasFormula(finding);
  return [
    verdict(
      "bad",
      inherits.length > 0 ? "Inherited" : "Fails",
      heading(claim),
      isAbout && sizeOf(subject) <= LONGEST_INLINE ? ["The claim is about ", subject, ". "] : "",
      conditions(model, claim),
      reason ? sentence([reason]) : "",
      entries ? sentence([words.entriesInWords(entries)]) : "",
      causes.length <= 2 ? causes : "",
      remarks(finding),
    ),
    causes.length > 2 && list(causes),
    isAbout && sizeOf(subject) > LONGEST_INLINE && named(tex`\text{subject}`, subject),
    comparison(finding),
    localAbbreviations(model, claim, shared),
    evidence(model, finding),
  ];
}

export const abbreviationBlocks = (abbreviations: ReadonlyMap<string, Expr>): Blocks =>
  Array.from(abbreviations, ([name, x]) => named(sym(name), x));
