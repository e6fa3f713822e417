import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import { formulasOf, mapStatement, type Claim, type Statement } from "../../check/language/claim.ts";
import type { Finding, Phrase } from "../../check/finding.ts";
import type { Model } from "../../model/model.ts";
import { premiseText } from "../derivation/prose.ts";
import { SIGNS } from "../math/formula.ts";
import {
  definitions,
  emphasis,
  equation,
  equations,
  list,
  paragraph,
  row,
  series,
  strong,
  tex,
  verdict,
} from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";
import { comparison, named } from "./comparison.ts";
import * as words from "./words.ts";
import { say, type Message } from "../../model/message.ts";
import { typesetPart } from "../derivation/message.ts";

/** In characters of plain text. */
const LONGEST_INLINE = 80;

/** What the claims of one file share in the report. */
export interface Context {
  readonly model: Model;
  /** The abbreviations that are listed with the model. */
  readonly shared: ReadonlyMap<string, Expr>;
  /** The label under which each long counterexample is written out. */
  readonly points: Map<string, string>;
  /** Whether the claim's name stands above its blocks already. */
  readonly isHeaded?: boolean;
}

const inline = (statement: Statement): Text =>
  words.statementPhrase<Formula>(mapStatement(statement, flat), ({ left, relation, right }) => [
    tex`${left} ${SIGNS[relation]} ${right}`,
  ]);

const capitalised = ([first, ...rest]: Phrase): Phrase =>
  typeof first === "string" ? [first[0].toUpperCase() + first.slice(1), ...rest] : [first, ...rest];

export const sentence = (phrase: Phrase): Text => [capitalised(phrase), ". "];

/** A claim that was found in a text has no label of the author's, so its line tells which it is. */
export function heading({ label, from, quantity, line }: Claim): Text {
  const place = [from, quantity && !/ line \d/.test(label) && `line ${line}`].filter(Boolean).join(", ");
  return [strong(label), place ? `, ${place}. ` : ". "];
}

/** A reason as a sentence. */
export function explanation(model: Model, { parts }: Message): Text {
  const worded = parts.map((part, i) => {
    if (typeof part !== "string") return typesetPart(model, part);
    const words = i === parts.length - 1 ? part.replace(/\.$/, "") : part;
    return i === 0 ? words.charAt(0).toUpperCase() + words.slice(1) : words;
  });
  return [worded, ". "];
}

/** Where and under what the claim is made. */
function conditions(model: Model, claim: Claim): Text {
  const { cases } = words.bindingsOf(model, claim);
  const parts: (Text | false | undefined)[] = [
    claim.atSteadyState && "at a steady state",
    claim.scenario === undefined ? claim.atValues && "at the parameters’ values" : `in the scenario ${claim.scenario}`,
    claim.within && words.toleranceInWords(claim.within),
    claim.until !== undefined && `until time ${claim.until}`,
    cases.length > 0 && ["for ", series(cases.map(([name, x]) => tex`${sym(name)} = ${x}`))],
    claim.given && ["given ", series(claim.given.map(inline))],
  ];
  const present = parts.filter((part): part is Text => !!part);
  return present.length > 0 ? ["Claimed ", present.map((part, i) => [i > 0 ? ", " : "", part]), ". "] : [];
}

function remarks(model: Model, { claim, assumptions = [] }: Finding): Text {
  const ambiguities = [...new Set(claim.otherReadings?.map(({ text }) => text))];
  return [
    assumptions.length > 0
      ? ["The proof assumes ", series(assumptions.map((text) => premiseText(model, text))), ". "]
      : "",
    ambiguities.map((text) => `Note: ${text}. `),
    claim.note ? emphasis(claim.note) : "",
  ];
}

/** The formula with each vector that is an argument set as a row, which keeps a line low. */
function flat(x: Expr): Expr {
  const asRow = (arg: Expr): Expr =>
    arg.kind === "matrix" && arg.rows[0].length === 1 && toText(arg).length <= LONGEST_INLINE
      ? { ...arg, rows: [arg.rows.flat()] }
      : flat(arg);
  return mapChildren(x, x.kind === "call" ? asRow : flat);
}

const fitsInline = (...formulas: Expr[]): boolean =>
  formulas.every((x) => x.kind !== "matrix") && formulas.map(toText).join(" = ").length <= LONGEST_INLINE;

/** The statement on lines of its own. */
function displayed(statement: Statement): Blocks {
  if (statement.kind === "unchecked") return [];
  if (statement.kind === "member") return equations([row(statement.element, "in", statement.set)]);
  if (statement.kind === "and") return statement.parts.map(displayed);
  if (statement.kind !== "comparison") return paragraph(inline(statement));
  const [left, right] = formulasOf(statement).map(flat);
  if (statement.relation !== "==") return equations([row(left, statement.relation, right)]);
  return isZero(left) ? equation(right, left) : named(left, right);
}

/** The claim's own abbreviations: those that the file's list has otherwise, or not at all. */
function localAbbreviations({ model, shared }: Context, { claim, printed }: Finding): Blocks {
  const own = words
    .bindingsOf(model, claim)
    .abbreviations.filter(([name, x]) => shared.get(name) !== x && x !== printed);
  return own.length > 0 && [paragraph("where"), abbreviationBlocks(new Map(own))];
}

/** A claim that holds or is undecided, as it was read. */
export function claimBlocks(context: Context, finding: Finding): Blocks {
  const { claim, sides, reason, diagnoses } = finding;
  const { statement } = claim;
  const isInline = fitsInline(...formulasOf(statement)) && statement.kind !== "unchecked";
  const outcome: Text =
    finding.verdict === "holds"
      ? [
          finding.method === "exact" || finding.method === "tolerance"
            ? ""
            : `It holds ${words.methodInWords(finding)}. `,
          sides ? sentence(words.sidesPhrase(sides, finding)) : "",
          reason ? explanation(context.model, reason) : "",
        ]
      : [
          explanation(context.model, reason ?? say`no reason is given`),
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
      context.isHeaded ? "" : heading(claim),
      isInline ? [inline(statement), ". "] : "",
      conditions(context.model, claim),
      outcome,
      remarks(context.model, finding),
    ),
    !isInline && displayed(statement),
    localAbbreviations(context, { ...finding, printed: undefined }),
  ];
}

const LONGEST_REPEATED = 10;

/** A counterexample's values, or the claim that has the same long list already. */
function counterexample({ model, points }: Context, finding: Finding): Text | undefined {
  const values = words.decisiveValues(model, finding);
  const key = values.map(([name, x]) => `${name}=${toText(x)}`).join();
  if (values.length > LONGEST_REPEATED && points.has(key)) return `that of “${points.get(key)}”`;
  points.set(key, finding.claim.label);
  return values.length > 0 ? series(values.map(([name, x]) => tex`${sym(name)} = ${x}`)) : undefined;
}

function evidence(context: Context, finding: Finding): Blocks {
  const { sides, effect, entries } = finding;
  const point = counterexample(context, finding);
  const numbers = sides && [
    words.sidesPhrase(sides, finding),
    entries ? ` in entry ${words.entryName(entries[0])}` : "",
    ". ",
  ];
  const parts = [
    point && ["Counterexample: ", point, ". "],
    numbers && [point ? "This gives " : "In numbers: ", numbers],
    effect && ["At the parameters’ values: ", words.sidesPhrase(effect, finding), "."],
  ].flatMap((part) => (part ? [part] : []));
  return parts.length > 0 && paragraph(parts);
}

/** A claim that fails: printed beside derived, the cause and the evidence. */
export function failureBlocks(context: Context, finding: Finding): Blocks {
  const { claim, reason, entries, diagnoses, inherits, printed, derived } = finding;
  const { statement } = claim;
  const isCompared = printed && derived && words.hasFormula(finding);
  const about = isCompared ? formulasOf(statement)[statement.kind === "member" ? 1 : 0] : undefined;
  const subject = about && !isZero(about) ? flat(about) : undefined;
  const isInline = !isCompared && fitsInline(...formulasOf(statement));
  const causes = diagnoses.map((diagnosis) => sentence(words.diagnosisPhrase(diagnosis)));
  return [
    verdict(
      "bad",
      inherits.length > 0 ? "Inherited" : "Fails",
      context.isHeaded ? "" : heading(claim),
      isInline ? [inline(statement), ". "] : "",
      !isInline && subject && !claim.quantity && fitsInline(subject) ? ["The claim is about ", subject, ". "] : "",
      conditions(context.model, claim),
      reason ? explanation(context.model, reason) : "",
      entries ? sentence([words.entriesInWords(entries)]) : "",
      causes.length <= 2 ? causes : "",
      remarks(context.model, finding),
    ),
    causes.length > 2 && list(causes),
    subject && !fitsInline(subject) && about !== derived && named(tex`\text{subject}`, subject),
    isCompared ? comparison(finding, printed, derived) : !isInline && displayed(statement),
    localAbbreviations(context, isCompared ? finding : { ...finding, printed: undefined }),
    evidence(context, finding),
  ];
}

const LONGEST_IN_COLUMNS = 60;

/** Short abbreviations side by side, and then the others one by one. */
export function abbreviationBlocks(abbreviations: ReadonlyMap<string, Expr>): Blocks {
  const all = Array.from(abbreviations, ([name, x]) => [sym(name), flat(x)] as const);
  const short = all.filter(([, x]) => x.kind !== "matrix" && toText(x).length <= LONGEST_IN_COLUMNS);
  return [short.length > 0 && definitions(short), all.map((pair) => !short.includes(pair) && named(...pair))];
}
