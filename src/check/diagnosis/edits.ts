import { add, div, isZero, mul, neg, num, ONE, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import { children, mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import { replaceOutermost } from "../language/claim.ts";
import type { Diagnosis, Phrase } from "../finding.ts";

/** A node of a tree, with the way up from it. */
export interface EditSite {
  readonly node: Expr;
  readonly up?: EditSite;
  /** Among the children of `up`. */
  readonly position: number;
}

/** One slip of the pen, undone. Most edits are only screened, so the edited tree is not built until `resultOf`. */
export type Edit = { readonly kind: Diagnosis["kind"]; readonly text: Phrase; readonly site: EditSite } & (
  { readonly by: Expr } | { readonly renamed: string; readonly as: string }
);

/** The parent of a site, with another node in the site's place. */
export function parentWith({ up, position }: EditSite, node: Expr): Expr {
  let i = 0;
  return mapChildren(up!.node, (other) => (i++ === position ? node : other));
}

export function resultOf(edit: Edit): Expr {
  const rename = (x: Expr): Expr | undefined =>
    "renamed" in edit && x.kind === "symbol" && x.name === edit.renamed ? sym(edit.as) : undefined;
  let result = "by" in edit ? edit.by : replaceOutermost(edit.site.node, rename);
  for (let site = edit.site; site.up; site = site.up) result = parentWith(site, result);
  return result;
}

/** Children before their parents, so the root is last. */
function sitesOf(node: Expr, up?: EditSite, position = 0): EditSite[] {
  const site = { node, up, position };
  return [...children(node).flatMap((child, i) => sitesOf(child, site, i)), site];
}

const unsigned = (x: Expr): Expr => (x.kind === "negation" ? x.operand : x);
const isTerm = ({ node, up }: EditSite): boolean =>
  !up || up.node.kind === "sum" || (node.kind === "sum" && up.node.kind !== "negation");
const rest = (x: Expr, i: number): Expr[] => children(x).toSpliced(i, 1);
const edit = (kind: Edit["kind"], site: EditSite, by: Expr, ...text: Phrase): Edit => ({ kind, text, site, by });

function* signs(sites: readonly EditSite[]): Generator<Edit> {
  for (const site of sites.toReversed()) {
    const { node, up } = site;
    if (!up) yield edit("sign", site, neg(node), "the sign is wrong");
    else if (isTerm(site) || up.node.kind === "call" || up.node.kind === "power" || node.kind === "negation") {
      yield edit("sign", site, neg(node), "the sign of ", unsigned(node), " is wrong");
    }
  }
}

function* inversions(sites: readonly EditSite[]): Generator<Edit> {
  for (const site of sites) {
    const { node } = site;
    if (node.kind === "quotient") {
      const { numerator, denominator } = node;
      yield edit("inverted", site, div(denominator, numerator), "the fraction ", node, " is upside down");
      yield edit(
        "inverted",
        site,
        mul(numerator, denominator),
        "it should be multiplied by ",
        denominator,
        ", not divided",
      );
    } else if (!site.up) yield edit("inverted", site, div(ONE, node), "it is the reciprocal of the right formula");
    for (const [i, x] of node.kind === "product" ? node.factors.entries() : []) {
      yield edit("inverted", site, div(mul(...rest(node, i)), x), "it should be divided by ", x, ", not multiplied");
    }
  }
}

function* replacements(sites: readonly EditSite[], names: readonly string[]): Generator<Edit> {
  const [symbols, root] = [names.map(sym), sites[sites.length - 1]];
  for (const site of sites) {
    const { node } = site;
    if (node.kind === "symbol") {
      for (const x of symbols) yield edit("symbol", site, x, node, " stands where ", x, " belongs");
    } else if (node.kind === "number" && node.value.isInteger()) {
      const near = [
        ...[1, 2, 3, 4].map((n) => Rational.of(n)),
        node.value.plus(Rational.ONE),
        node.value.minus(Rational.ONE),
      ];
      for (const x of near.map(num)) yield edit("number", site, x, node, " stands where ", x, " belongs");
    }
  }
  for (const renamed of symbolsOf(root.node)) {
    if (sites.filter(({ node }) => node.kind === "symbol" && node.name === renamed).length < 2) continue;
    for (const as of names) {
      yield {
        kind: "symbol",
        text: [sym(renamed), " stands throughout where ", sym(as), " belongs"],
        site: root,
        renamed,
        as,
      };
    }
  }
}

function* removals(sites: readonly EditSite[]): Generator<Edit> {
  for (const site of sites) {
    const { node } = site;
    for (const [i, x] of children(node).entries()) {
      if (node.kind === "sum") yield edit("term", site, add(...rest(node, i)), "the term ", x, " does not belong");
      if (node.kind === "product")
        yield edit("factor", site, mul(...rest(node, i)), "the factor ", x, " does not belong");
    }
    if (node.kind === "quotient")
      yield edit("factor", site, node.numerator, "the divisor ", node.denominator, " does not belong");
    if (node.kind === "power") yield edit("number", site, node.base, "the exponent of ", node, " does not belong");
  }
}

function* insertions(sites: readonly EditSite[], names: readonly string[]): Generator<Edit> {
  const factors = [...names.map(sym), num(2)].map((x) => [x, div(ONE, x)]);
  const terms = [...names.map(sym), ONE].flatMap((x) => [x, neg(x)]);
  for (const site of sites.toReversed()) {
    const [node, parent] = [site.node, site.up?.node];
    if (isZero(node)) continue;
    const missing = parent ? [" is missing from ", unsigned(node)] : [" is missing"];
    for (const [x, reciprocal] of isTerm(site) || parent?.kind === "call" ? factors : []) {
      yield edit("factor", site, mul(x, node), "the factor ", x, ...missing);
      yield edit("factor", site, div(node, x), "the factor ", reciprocal, ...missing);
    }
    const takesTerms = !parent || node.kind === "sum" || (node.kind === "symbol" && parent.kind !== "sum");
    for (const x of takesTerms ? terms : []) yield edit("term", site, add(node, x), "the term ", x, ...missing);
  }
}

/** Every change of one token, the likeliest kinds first. `names` are the symbols that may be brought in. */
export function* editsOf(tree: Expr, names: readonly string[]): Generator<Edit> {
  const sites = sitesOf(tree);
  yield* signs(sites);
  yield* inversions(sites);
  yield* replacements(sites, names);
  yield* removals(sites);
  yield* insertions(sites, names);
}

/** Two neighbouring terms of a sum struck out, as where a line was copied and not fully changed. */
export function* pairedRemovalsOf(tree: Expr): Generator<Edit> {
  for (const site of sitesOf(tree)) {
    const terms = site.node.kind === "sum" && site.node.terms.length > 2 ? site.node.terms : [];
    for (let i = 1; i < terms.length; i++) {
      yield edit(
        "several",
        site,
        add(...terms.toSpliced(i - 1, 2)),
        "the terms ",
        terms[i - 1],
        " and ",
        terms[i],
        " do not belong",
      );
    }
  }
}

/** Every wrong sign together with one more slip. */
export function* pairedEditsOf(tree: Expr, names: readonly string[]): Generator<Edit> {
  for (const first of signs(sitesOf(tree))) {
    for (const second of editsOf(resultOf(first), names)) {
      const text = [...first.text, ", and ", ...second.text];
      yield "by" in second ? edit("several", second.site, second.by, ...text) : { ...second, kind: "several", text };
    }
  }
}

/** The pairs of subformulas that differ, from the whole down to the smallest that holds every change. */
export function changedParts(before: Expr, after: Expr): [Expr, Expr][] {
  const [old, now] = [children(before), children(after)];
  const isSameShell = before.kind === after.kind && old.length === now.length;
  const changed = isSameShell ? old.flatMap((child, i) => (keyOf(child) === keyOf(now[i]) ? [] : [i])) : [];
  return [[before, after], ...(changed.length === 1 ? changedParts(old[changed[0]], now[changed[0]]) : [])];
}

const keys = new WeakMap<Expr, string>();

/** A text that is the same for formulas which differ only in the order of terms and factors. */
export function keyOf(x: Expr): string {
  let key = keys.get(x);
  if (key === undefined) {
    const parts = children(x).map(keyOf);
    let head: string = x.kind;
    if ("name" in x) head = x.name;
    else if (x.kind === "number") head = `${x.value}`;
    else if (x.kind === "matrix") head = `matrix${x.rows.length}`;
    key = parts.length === 0 ? head : `${head}(${x.kind === "sum" || x.kind === "product" ? parts.sort() : parts})`;
    keys.set(x, key);
  }
  return key;
}
