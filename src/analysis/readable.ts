import { atomOf } from "../algebra/atoms.ts";
import { attempt } from "../algebra/budget.ts";
import { toExpr, toFrac } from "../algebra/convert.ts";
import { div, neg, num, pow, ZERO, type Expr } from "../algebra/expr.ts";
import { Frac } from "../algebra/frac.ts";
import { nest, productOf } from "../algebra/nest.ts";
import type { Poly } from "../algebra/poly.ts";
import { mapChildren, sizeOf } from "../algebra/walk.ts";
import type { Model } from "../model/model.ts";
import { bracketsOver, expand, isMonomial, knownBracket, showVariable } from "./brackets.ts";
import { abbreviationsIn, hasStates, meaningOf } from "./formulas.ts";
import { once } from "./step.ts";

/** What one look for a shorter form may cost. */
const LOOK = 400_000;

const ranks = once((model) => {
  const varying = [...model.definitions.keys()].filter((name) => hasStates(model, { kind: "symbol", name }));
  const fixed = [...model.definitions.keys()].filter((name) => !varying.includes(name));
  const order = [...fixed, ...model.parameters, "", ...model.states, ...varying];
  return new Map(order.map((name, i) => [name, i]));
});

/** The author's order of names: parameters as first used, then abbreviations and brackets, then states. */
export function rankIn(model: Model, name: string): number {
  return ranks(model).get(name) ?? ranks(model).get("")!;
}

function show(model: Model, variable: string): Expr {
  if (!atomOf(variable)) return showVariable(model, variable);
  return mapChildren(toExpr(Frac.variable(variable)), (argument) => plainly(model, toFrac(argument)));
}

/** Rewrites a polynomial through each known sum that makes it shorter, by solving that sum for one of its names. */
function throughBrackets(model: Model, poly: Poly): Frac {
  let best = Frac.fromPoly(poly);
  const size = (f: Frac): number => f.factors.reduce((sum, [factor]) => sum + factor.termCount - 1, 0);
  const brackets = bracketsOver(model, poly.variables).sort((a, b) => b.poly.termCount - a.poly.termCount);
  for (const bracket of brackets) {
    const present = best.variables();
    if (size(best) < 4 || !bracket.poly.variables.every((name) => present.includes(name))) continue;
    const shared = (name: string): number => brackets.filter((other) => other.poly.variables.includes(name)).length;
    const before = best;
    for (const name of bracket.poly.variables.toSorted((a, b) => shared(a) - shared(b)).slice(0, 2)) {
      const [rest, slope, ...higher] = bracket.value.coefficientsIn(name) ?? [];
      if (higher.length > 0 || !slope?.constant()) continue;
      const rewritten = before.substitute(new Map([[name, Frac.variable(bracket.variable).minus(rest).over(slope)]]));
      if (size(rewritten) < size(best)) best = rewritten;
    }
  }
  return best;
}

function nested(model: Model, poly: Poly): Expr {
  return nest(poly, {
    show: (variable) => show(model, variable),
    rank: (variable) => rankIn(model, variable),
    brackets: bracketsOver(model, poly.variables),
  });
}

const minusSigns = (x: Expr): number =>
  x.kind === "sum" ? x.terms.filter((term) => term.kind === "negation").length / x.terms.length : 0;

/** A factor that is a sum, or its negative where that has the fewer minus signs. `sign` says which it is. */
function writeSum(model: Model, poly: Poly): { tree: Expr; sign: number; turn: () => Expr } {
  const direct = (p: Poly): Expr => nested(model, p);
  const rewritten = poly.termCount > 4 ? attempt(LOOK, () => throughBrackets(model, poly).numerator()) : undefined;
  const forms = !rewritten || rewritten.equals(poly) ? [poly] : poly.termCount > 40 ? [rewritten] : [poly, rewritten];
  const { p, tree } = forms
    .map((p) => ({ p, tree: direct(p) }))
    .reduce((a, b) => (sizeOf(b.tree) < sizeOf(a.tree) ? b : a));
  const opposite = (): Expr => direct(p.negated());
  if (minusSigns(tree) === 0 && tree.kind !== "negation") return { tree, sign: 1, turn: opposite };
  const turned = opposite();
  const startsWithOne = turned.kind === "sum" && turned.terms[0].kind === "number";
  const isBetter =
    tree.kind === "negation" ||
    minusSigns(turned) < minusSigns(tree) ||
    (minusSigns(turned) === minusSigns(tree) && startsWithOne);
  return isBetter ? { tree: turned, sign: -1, turn: () => tree } : { tree, sign: 1, turn: opposite };
}

/** A compact `Frac` as one fraction of its factors as they stand. */
export function plainly(model: Model, f: Frac): Expr {
  if (f.isZero()) return ZERO;
  const known = f.factors.map(([poly, exponent]) => {
    const factor = Frac.fromPoly(poly);
    return ((poly.termCount > 1 && knownBracket(model, factor)) || factor).pow(exponent);
  });
  const { coefficient, factors } = Frac.product([Frac.of(f.coefficient), ...known]);
  const first = (poly: Poly): number => (poly.termCount > 1 ? Infinity : rankIn(model, poly.variables[0]));
  const parts = factors
    .toSorted(([a], [b]) => first(a) - first(b) || a.termCount - b.termCount)
    .map(([poly, exponent]) => ({
      exponent,
      ...(poly.termCount > 1 ? writeSum(model, poly) : { tree: nested(model, poly), sign: 1, turn: undefined }),
    }));
  let sign = parts.reduce(
    (product, part) => product * part.sign ** Math.abs(part.exponent),
    coefficient.sign() as number,
  );
  // A leading minus goes into a difference where there is one.
  const difference = parts
    .filter((part) => part.turn && part.exponent % 2 !== 0 && minusSigns(part.tree) > 0)
    .sort((a, b) => b.exponent - a.exponent)[0];
  if (sign < 0 && difference) [difference.tree, sign] = [difference.turn!(), 1];

  const side = (direction: number): Expr[] =>
    parts.filter((part) => part.exponent * direction > 0).map((part) => pow(part.tree, part.exponent * direction));
  const size = coefficient.abs();
  const fraction = div(productOf(num(size.numerator), ...side(1)), productOf(num(size.denominator), ...side(-1)));
  if (sign > 0) return fraction;
  return neg(fraction);
}

/** The size of a formula, and half that of the abbreviations that a reader must look up for it. */
export function effort(model: Model, x: Expr): number {
  const looked = [...abbreviationsIn(model, x)].filter(([name]) => !model.definitions.has(name));
  return looked.reduce((sum, [, meaning]) => sum + sizeOf(meaning) / 2, sizeOf(x));
}

/** The form that takes the least effort to read; of equal ones, the first. */
export function easiest(model: Model, forms: readonly (Expr | undefined)[]): Expr {
  const efforts = forms.map((x) => (x ? effort(model, x) : Infinity));
  return forms[efforts.indexOf(Math.min(...efforts))]!;
}

/** A `Frac`, compact or not, as an author would write it: factored, collected, and with the known sums pulled out. */
export function readable(model: Model, f: Frac): Expr {
  if (isMonomial(f)) return plainly(model, f);
  const asItIs = plainly(model, attempt(10 * LOOK, () => f.factored()) ?? f);
  const isCompact = f.symbols().some((name) => meaningOf(model, name) || showVariable(model, name).kind !== "symbol");
  // Writing the brackets out may show a cancellation that they hid.
  const expanded = isCompact ? attempt(LOOK / 4, () => plainly(model, expand(model, f).factored())) : undefined;
  return easiest(model, [asItIs, expanded]);
}
