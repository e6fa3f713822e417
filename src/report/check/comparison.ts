// Printed beside derived, with the difference highlighted.
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import { namesUsedBy, replaceOutermost, type Claim } from "../../check/language/claim.ts";
import { keyOf } from "../../check/diagnosis/edits.ts";
import type { Finding } from "../../check/finding.ts";
import { mark, markWhere } from "../math/formula.ts";
import {
  definitions,
  equation,
  equations,
  matrix,
  row,
  tex,
  type Block,
  type Blocks,
  type Formula,
  type Row,
} from "../tree.ts";

export const named = (name: Formula, x: Expr): Block =>
  x.kind === "matrix" ? matrix(name, x.rows, { stem: "m" }) : equation(name, x);

/** `x` with a highlight on the smallest parts that `other` has otherwise, or not at all. */
function withChangeMarked(x: Expr, other: Expr): Expr {
  if (keyOf(x) === keyOf(other)) return x;
  const [own, theirs] = [children(x), children(other)];
  const kept = new Set([other, ...theirs].map(keyOf));
  const isNew = (child: Expr): boolean => !kept.has(keyOf(child));
  if (x.kind === other.kind && own.length > 0 && own.length === theirs.length) {
    if (x.kind === "quotient" && !own.some(isNew)) return mark(x);
    let i = 0;
    return mapChildren(x, (child) => withChangeMarked(child, theirs[i++]));
  }
  const isList = x.kind === "sum" || x.kind === "product";
  if (x.kind !== "negation" && other.kind !== "negation" && !isNew(x)) return x;
  const isPartlyKept =
    isList && !own.every(isNew) && (other.kind === x.kind || own.some((y) => keyOf(y) === keyOf(other)));
  return isPartlyKept ? mapChildren(x, (child) => (isNew(child) ? mark(child) : child)) : mark(x);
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

/** A derived formula with each sum that the claim abbreviates put as that name, so that it reads like the printed one. */
function inNamesOf(claim: Claim, x: Expr): Expr {
  const names = new Map<string, Expr>();
  for (const name of namesUsedBy(claim)) {
    const body = claim.where?.get(name);
    if (body?.kind === "sum" && !symbolsOf(body).includes(name)) names.set(keyOf(body), sym(name));
  }
  return replaceOutermost(x, (node) => (node.kind === "sum" && node !== x ? names.get(keyOf(node)) : undefined));
}

const DEEPEST_FRACTION = 2;

const depthOf = (x: Expr): number => Math.max(0, ...children(x).map(depthOf)) + (x.kind === "quotient" ? 1 : 0);

function formulaComparison({ claim, diagnoses, suspects }: Finding, printed: Expr, derived: Expr): Blocks {
  const change = diagnoses.find((diagnosis) => diagnosis.change)?.change;
  const marked = (x: Expr): Expr => markWhere(x, (node) => !change && !!suspects?.has(node));
  const isMember = claim.statement.kind === "member";
  if (printed.kind === "matrix" || (derived.kind === "matrix" && !isMember))
    return [named(PRINTED, printed), named(DERIVED, derived)];
  // Beside a verified cause, a tower of fractions would tell a reader nothing more.
  const last =
    diagnoses.length > 0 && depthOf(derived) > DEEPEST_FRACTION
      ? []
      : [row(DERIVED, "==", inNamesOf(claim, marked(derived)))];
  if (!change) return equations([row(PRINTED, "==", marked(printed)), ...(isMember ? rootRows(derived) : last)]);
  const { before, after, abbreviation } = change;
  const of = (name: Formula): Formula => (abbreviation ? tex`${name}\ ${sym(abbreviation)}` : name);
  const isWhole = keyOf(before) === keyOf(printed);
  const isItself = (x: Expr): boolean => x.kind === "symbol" && x.name === abbreviation;
  const isDerived = !abbreviation && keyOf(after) === keyOf(derived);
  return equations([
    ...(isWhole ? [] : [row(PRINTED, "==", markWhere(printed, isItself))]),
    ...(abbreviation || isWhole ? [row(of(PRINTED), "==", withChangeMarked(before, after))] : []),
    row(isDerived ? DERIVED : of(MENDED), "==", withChangeMarked(after, before)),
    ...(isMember || isDerived ? [] : last),
  ]);
}

/** A matrix with more entries than this is shown once, and then only those of the derived one that differ. */
const MOST_SHOWN_TWICE = 36;

type Rows = readonly (readonly Expr[])[];

function matrixComparison({ claim, entries = [], diagnoses }: Finding, printed: Rows, derived: Rows): Blocks {
  const pairs = new Map(
    entries.map(([i, j]) => {
      const { before, after, abbreviation } = diagnoses.find(({ entry }) => `${entry}` === `${i},${j}`)?.change ?? {};
      const isMended = before && after && !abbreviation && before.kind === "sum" && after.kind === "sum";
      const pair = isMended
        ? [withChangeMarked(before, after), withChangeMarked(after, before)]
        : [printed[i - 1][j - 1], inNamesOf(claim, derived[i - 1][j - 1])].map((x) => mark(x));
      return [`${i},${j}`, pair];
    }),
  );
  // An entry that is right keeps its printed form in both, so that nothing but the highlights differs.
  const side = (which: number): Rows =>
    printed.map((line, i) => line.map((x, j) => pairs.get(`${i + 1},${j + 1}`)?.[which] ?? x));
  const first = matrix(PRINTED, side(0), { stem: "m" });
  if (printed.flat().length <= MOST_SHOWN_TWICE) return [first, matrix(DERIVED, side(1), { stem: "m" })];
  return [first, definitions(Array.from(pairs, ([at, [, x]]) => [tex`${DERIVED}_{${at}}`, x]))];
}

export function comparison(finding: Finding, printed: Expr, derived: Expr): Blocks {
  const areMatrices = finding.entries && printed.kind === "matrix" && derived.kind === "matrix";
  return areMatrices
    ? matrixComparison(finding, printed.rows, derived.rows)
    : formulaComparison(finding, printed, derived);
}
