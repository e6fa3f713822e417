import { add, div, isOne, isZero, mul, neg, num, ONE, sym, type Expr } from "../../algebra/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import { children, mapChildren, symbolsOf } from "../../algebra/walk.ts";
import { rewrite } from "../claim.ts";
import type { Diagnosis, Phrase } from "../finding.ts";

/** One slip of the pen, undone. */
export interface Edit {
  readonly kind: Diagnosis["kind"];
  readonly text: Phrase;
  readonly result: Expr;
}

/** A node, with the way to put another in its place. */
interface Site {
  readonly node: Expr;
  readonly parent?: Expr;
  put(replacement: Expr): Expr;
}

function sitesOf(node: Expr, put: Site["put"] = (x) => x, parent?: Expr): Site[] {
  const below = children(node).flatMap((child, position) => {
    const inPlace = (replacement: Expr): Expr => {
      let i = 0;
      return put(mapChildren(node, (other) => (i++ === position ? replacement : other)));
    };
    return sitesOf(child, inPlace, node);
  });
  return [...below, { node, parent, put }];
}

const unsigned = (x: Expr): Expr => (x.kind === "negation" ? x.operand : x);
const isTerm = ({ node, parent }: Site): boolean =>
  !parent || parent.kind === "sum" || (node.kind === "sum" && parent.kind !== "negation");
const rest = <T>(list: readonly T[], i: number): T[] => list.toSpliced(i, 1);

function* signs(sites: readonly Site[]): Generator<Edit> {
  for (const site of sites.toReversed()) {
    if (!isTerm(site) && site.parent?.kind !== "call" && site.parent?.kind !== "power" && site.node.kind !== "negation")
      continue;
    const text = site.parent ? ["the sign of ", unsigned(site.node), " is wrong"] : ["the sign is wrong"];
    yield { kind: "sign", text, result: site.put(neg(site.node)) };
  }
}

function* inversions(sites: readonly Site[]): Generator<Edit> {
  for (const { node, parent, put } of sites) {
    if (node.kind === "quotient") {
      const result = put(div(node.denominator, node.numerator));
      yield { kind: "inverted", text: ["the fraction ", node, " is upside down"], result };
      const text = ["it should be multiplied by ", node.denominator, ", not divided"];
      yield { kind: "inverted", text, result: put(mul(node.numerator, node.denominator)) };
    } else if (!parent)
      yield { kind: "inverted", text: ["it is the reciprocal of the right formula"], result: div(ONE, node) };
    for (const [i, factor] of node.kind === "product" ? node.factors.entries() : []) {
      const others = mul(...rest(children(node), i));
      yield {
        kind: "inverted",
        text: ["it should be divided by ", factor, ", not multiplied"],
        result: put(div(others, factor)),
      };
    }
  }
}

function* replacements(tree: Expr, sites: readonly Site[], names: readonly string[]): Generator<Edit> {
  for (const { node, put } of sites) {
    if (node.kind === "symbol") {
      for (const name of names.filter((other) => other !== node.name)) {
        yield { kind: "symbol", text: [node, " stands where ", sym(name), " belongs"], result: put(sym(name)) };
      }
    } else if (node.kind === "number" && node.value.isInteger()) {
      const near = [1, 2, 3, 4]
        .map((n) => Rational.of(n))
        .concat(node.value.plus(Rational.ONE), node.value.minus(Rational.ONE));
      for (const value of near.filter((other) => !other.equals(node.value))) {
        yield { kind: "number", text: [node, " stands where ", num(value), " belongs"], result: put(num(value)) };
      }
    }
  }
  for (const wrong of symbolsOf(tree)) {
    if (sites.filter(({ node }) => node.kind === "symbol" && node.name === wrong).length < 2) continue;
    for (const name of names) {
      const result = rewrite(tree, (x) => (x.kind === "symbol" && x.name === wrong ? sym(name) : undefined));
      yield { kind: "symbol", text: [sym(wrong), " stands throughout where ", sym(name), " belongs"], result };
    }
  }
}

function* removals(sites: readonly Site[]): Generator<Edit> {
  for (const { node, put } of sites) {
    for (const [i, part] of children(node).entries()) {
      const others = rest(children(node), i);
      if (node.kind === "sum")
        yield { kind: "term", text: ["the term ", part, " does not belong"], result: put(add(...others)) };
      if (node.kind === "product")
        yield { kind: "factor", text: ["the factor ", part, " does not belong"], result: put(mul(...others)) };
    }
    if (node.kind === "quotient") {
      yield {
        kind: "factor",
        text: ["the divisor ", node.denominator, " does not belong"],
        result: put(node.numerator),
      };
    }
    if (node.kind === "power")
      yield { kind: "number", text: ["the exponent of ", node, " does not belong"], result: put(node.base) };
  }
}

function* insertions(sites: readonly Site[], names: readonly string[]): Generator<Edit> {
  const extras = [...names.map(sym), num(2)];
  for (const site of sites.toReversed()) {
    const { node, parent, put } = site;
    if (isZero(node)) continue;
    const within = parent ? [" from ", unsigned(node)] : [];
    for (const extra of isTerm(site) || parent?.kind === "call" ? extras : []) {
      yield { kind: "factor", text: ["the factor ", extra, " is missing", ...within], result: put(mul(extra, node)) };
      yield {
        kind: "factor",
        text: ["the factor ", div(ONE, extra), " is missing", ...within],
        result: put(div(node, extra)),
      };
    }
    if (node.kind !== "sum" && (node.kind !== "symbol" || parent?.kind === "sum") && parent) continue;
    for (const term of [...extras.filter((x) => x.kind === "symbol"), ONE].flatMap((x) => [x, neg(x)])) {
      if (isOne(unsigned(term)) && !parent) continue;
      yield { kind: "term", text: ["the term ", term, " is missing", ...within], result: put(add(node, term)) };
    }
  }
}

/** Every change of one token, the likeliest kinds first. `names` are the symbols that may be brought in. */
export function* editsOf(tree: Expr, names: readonly string[]): Generator<Edit> {
  const sites = sitesOf(tree);
  yield* signs(sites);
  yield* inversions(sites);
  yield* replacements(tree, sites, names);
  yield* removals(sites);
  yield* insertions(sites, names);
}

/** Two neighbouring terms of a sum struck out, as where a line was copied and not fully changed. */
export function* pairedRemovalsOf(tree: Expr): Generator<Edit> {
  for (const { node, put } of sitesOf(tree)) {
    const terms = node.kind === "sum" && node.terms.length > 2 ? node.terms : [];
    for (let i = 1; i < terms.length; i++) {
      const text = ["the terms ", terms[i - 1], " and ", terms[i], " do not belong"];
      yield { kind: "several", text, result: put(add(...terms.toSpliced(i - 1, 2))) };
    }
  }
}

/** Every wrong sign together with one more slip. */
export function* pairedEditsOf(tree: Expr, names: readonly string[]): Generator<Edit> {
  for (const first of signs(sitesOf(tree))) {
    for (const second of editsOf(first.result, names)) {
      yield { kind: "several", text: [...first.text, ", and ", ...second.text], result: second.result };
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
    const head =
      "name" in x
        ? x.name
        : x.kind === "number"
          ? `${x.value}`
          : x.kind === "matrix"
            ? `matrix${x.rows.length}`
            : x.kind;
    key = parts.length === 0 ? head : `${head}(${x.kind === "sum" || x.kind === "product" ? parts.sort() : parts})`;
    keys.set(x, key);
  }
  return key;
}
