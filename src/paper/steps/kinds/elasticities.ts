// Sensitivity indices, (p/R)·∂R/∂p: as formulas, as numbers, and in tables.
import { Rational } from "../../../algebra/rational.ts";
import { call, div, mul, neg, pow, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { tableCaption, cellOf, enclosing, formulasIn, wordsIn } from "../../../read/document/around.ts";
import type { CellNode } from "../../../read/document/tree.ts";
import { wholeName } from "../../../read/latex/name.ts";
import { lexemeText } from "../../../read/latex/stream.ts";
import { fires } from "../../cues.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { derivedR0 } from "../dynamics.ts";
import { areEqualIn, openIn, type Reference, type Slip } from "../lookup.ts";
import type { Side } from "../notation.ts";
import { isReproductionName, type Site } from "../site.ts";
import type { Kind, Link, Subject } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";

interface Index {
  readonly of: string;
  readonly by: string;
}

const elasticity = (of: Expr, by: string): Expr => div(mul(call("diff", of, sym(by)), sym(by)), of);

/** The index that a side spells out with a derivative. */
function speltOut({ formulas: [x] }: Side): Index | undefined {
  let index: Index | undefined;
  if (!x || x.kind === "call" || symbolsOf(x).length !== 2) return undefined;
  visit(x, (node) => {
    const [of, by] = node.kind === "call" && node.name === "diff" ? node.args : [];
    if (of?.kind === "symbol" && by.kind === "symbol") index = { of: of.name, by: by.name };
  });
  return index;
}

/** The index that a side names: `\Upsilon^{R_0}_\beta`, or under the words for it `S_\beta`. */
function named(site: Site, { tokens }: Side): Index | undefined {
  const scripts = tokens.slice(1).flatMap((token) => (token.kind === "scripts" ? [token.sub, token.sup] : [[token]]));
  const names = scripts.flatMap((part) => (part ? [wholeName(part)?.name ?? ""] : []));
  const [of, by] = [names.find(isReproductionName), names.find((name) => !isReproductionName(name))];
  if (!by || names.length !== (of ? 2 : 1)) return undefined;
  if (of) return { of, by };
  const isNew = !site.stretch.own.has(wholeName(tokens)?.name ?? "") && site.stretch.own.has(by);
  return isNew && site.says(STEP_CUES.sensitivity) ? { of: "R_0", by } : undefined;
}

function numberIn(cell: CellNode | undefined): Expr | undefined {
  const [math] = cell ? formulasIn(cell) : [];
  const text = (math ? lexemeText(math.lexemes) : wordsIn(cell)).replace(/[\s{}]/g, "");
  const [, sign, digits] = /^([-+−–]*)(\d+(?:[.,]\d+)?)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const numeral = digits.replace(",", ".");
  const x: Expr = { kind: "number", value: Rational.parse(numeral), numeral };
  return /[-−–]/.test(sign) ? neg(x) : x;
}

/** The number beside a parameter in a table, in the column that its heading or the caption calls an index. */
function tabulated({ site }: Link): Expr | undefined {
  const cell = cellOf(site.chain.piece);
  if (!cell || formulasIn(cell).length > 1) return undefined;
  const [[row], [table]] = [enclosing(cell, "row"), enclosing(cell, "table")];
  const [header] = table.children;
  const isIndex = (title: CellNode): boolean => fires(STEP_CUES.sensitivity, wordsIn(title));
  const isPairs = header.children.length === 2 && fires(STEP_CUES.sensitivity, wordsIn(tableCaption(table)));
  const title = header.children.find((other) => other.column > cell.column && (isPairs || isIndex(other)));
  const isOfOther = title && header.children.filter(isIndex).length > 1 && title.column > cell.column + 1;
  return isOfOther ? undefined : numberIn(row.children.find(({ column }) => column === title?.column));
}

function subjectFor(site: Site, { of, by }: Index): Subject {
  const { model, isSound } = site.stretch;
  const world = new World(meaningsAt(site, { pinned: [by] }));
  const derived = model && isReproductionName(of) ? derivedR0(model) : undefined;
  const meant = derived ? [derived, pow(derived, 2), call("sqrt", derived)] : [];
  const printed = openIn(world, sym(of)) && world.bodyOf(of);
  const facts = { quantity: "elasticity", note: `It is the elasticity of ${of} with respect to ${by}.` };
  const isUnverified = !!printed && !meant.some((x) => areEqualIn(world, x, printed));
  const ofSystem = isSound && (!printed || isUnverified) ? meant : [];
  const references: Reference[] = [
    ...(printed ? [{ expr: elasticity(sym(of), by), ...facts, isUnverified, isMeant: true }] : []),
    ...ofSystem.map((x) => ({ expr: elasticity(x, by), ...facts })),
  ];
  const isUsed = world.closure(printed || derived || sym(of)).free.has(by);
  const isEnough = ({ reference, isOneEdit, isFirm }: Slip): boolean => !!reference.isMeant && (isOneEdit || isFirm);
  return {
    references: isUsed ? references : [],
    pinned: [by],
    admits: ({ premise }) => !premise.isSteady && !premise.isRelation,
    isEnough,
    isOneOfList: true,
  };
}

export const elasticities: Kind = () => ({
  subjectsOf(link) {
    const { site, run, side, at } = link;
    if (at === 0) {
      const index = side.name === undefined ? undefined : (named(site, side) ?? { of: "R_0", by: side.name });
      const number = index && site.sides.length === 1 ? tabulated(link) : undefined;
      return index && number ? [{ ...subjectFor(site, index), formulas: [number] }] : [];
    }
    const index = named(site, run.sides[0]) ?? run.sides.slice(0, at).map(speltOut).find(Boolean);
    return index && !speltOut(side) ? [subjectFor(site, index)] : [];
  },
});
