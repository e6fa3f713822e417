import { atomOf } from "../../algebra/atoms.ts";
import { attempt } from "../../algebra/budget.ts";
import { toExpr, toFrac } from "../../algebra/convert.ts";
import { div, neg, num, ONE, pow, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { nest, productOf, sumOf } from "../../algebra/trees/nest.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { Rational } from "../../algebra/rational.ts";
import { toText } from "../../algebra/trees/text.ts";
import { asDecimal, tidy } from "../../algebra/trees/tidy.ts";
import { children, mapChildren, sizeOf, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { bracketNamed, bracketsOver, expand, isMonomial, knownBracket, showVariable } from "./brackets.ts";
import { numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviate, abbreviationsIn, freeStem, meaningOf } from "../workspace/glossary.ts";
import { hasStates } from "../workspace/states.ts";
import { byValues, memo, once } from "../workspace/workspace.ts";
import { termsOf } from "../structure/terms.ts";

/** What one look for a shorter form may cost. */
const LOOK = 400_000;
const MOST_TERMS_TO_TRY = 150;

const ranks = once((model) => {
  const contacts = termsOf(model).filter((term) => term.gain && term.linearIn === undefined && term.shape !== "");
  const transmission = symbolsOf({
    kind: "sum",
    terms: contacts.map(({ tree }) => (tree.kind === "quotient" ? tree.numerator : tree)),
  });
  const fixed = [...model.definitions.keys(), ...model.parameters].filter((name) => !hasStates(model, sym(name)));
  const first = new Set(transmission);
  const order = [
    ...fixed.filter((name) => first.has(name)),
    ...fixed,
    "",
    ...model.states,
    ...model.definitions.keys(),
  ];
  return new Map([...new Set(order)].map((name, i) => [name, i]));
});

/** The order of names: transmission rates, other parameters as first used, brackets and abbreviations, states. */
function rankIn(model: Model, name: string): number {
  return ranks(model).get(name) ?? ranks(model).get("")! + 1 - 1 / (2 + (bracketNamed(model, name)?.order ?? -1));
}

/** Whether the author writes rates as decimals in the equations, so that results should have them too. */
const hasDecimals = once((model) => {
  let found = false;
  for (const x of model.equations) {
    visit(x, (node) => {
      if (node.kind === "number" && !node.value.isInteger()) found = true;
    });
  }
  return found;
});

/** A positive number as what stands above a fraction bar and what below. */
function numberParts(model: Model, size: Rational): [Expr, Expr] {
  const wanted = hasDecimals(model) && !size.isInteger();
  const [above, below] = wanted ? [asDecimal(size), asDecimal(Rational.ONE.over(size))] : [];
  if (above) return [above, ONE];
  return below ? [ONE, below] : [num(size.numerator), num(size.denominator)];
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
  const tree = nest(poly, {
    show: (variable) => show(model, variable),
    rank: (variable) => rankIn(model, variable),
    brackets: bracketsOver(model, poly.variables),
  });
  // A bracket that is written out inside a sum may have terms that cancel there.
  const collected = poly.termCount > 2 ? tidy(tree) : tree;
  if (sizeOf(collected) >= sizeOf(tree)) return tree;
  return collected.kind === "sum" ? sumOf(collected.terms) : collected;
}

/** A factor that is a sum, written as itself or as its negative. Where it has both signs, `turn` gives the other. */
interface WrittenSum {
  tree: Expr;
  readonly sign: number;
  readonly turn?: (model: Model) => Expr;
}

/** Writes a sum so that its value is positive, or else so that it subtracts the fewer terms. */
function writeSum(model: Model, poly: Poly): WrittenSum {
  const rewritten = poly.termCount > 4 ? attempt(LOOK, () => throughBrackets(model, poly).numerator()) : undefined;
  const isNew = rewritten !== undefined && !rewritten.equals(poly);
  const forms = isNew ? [rewritten] : [];
  if (!isNew || poly.termCount <= MOST_TERMS_TO_TRY) forms.unshift(poly);
  const { p, tree } = forms
    .map((p) => ({ p, tree: nested(model, p) }))
    .reduce((a, b) => (sizeOf(b.tree) < sizeOf(a.tree) ? b : a));
  const opposite = (current: Model): Expr => nested(current, p.negated());
  const terms = p.terms();
  const lead = terms.reduce((sum, term) => sum + (term.coefficient > 0n ? 1 : -1), 0);
  if (lead === terms.length) return { tree, sign: 1 };
  const constant = terms.find((term) => term.powers.length === 0)?.coefficient ?? 0n;
  const signByTerms = constant < 0n && lead <= 1 ? -1 : lead;
  const isNegative = byValues(model, (valued) => (numeric(valued, tree) || signByTerms) < 0);
  return isNegative ? { tree: opposite(model), sign: -1, turn: () => tree } : { tree, sign: 1, turn: opposite };
}

const rememberedSum = memo(writeSum);

/** `writeSum`, remembered for the short sums, which recur in every entry of a matrix. */
const recallSum = (model: Model, poly: Poly): WrittenSum =>
  poly.termCount > MOST_TERMS_TO_TRY ? writeSum(model, poly) : rememberedSum(model, poly);

/** The same value, with one variable for each factor that is a known sum. */
function withKnownBrackets(model: Model, f: Frac): Frac {
  if (isMonomial(f)) return f;
  const factors = f.factors.map(([poly, exponent]) => {
    const factor = Frac.fromPoly(poly);
    return ((poly.termCount > 1 && poly.termCount <= MOST_TERMS_TO_TRY && knownBracket(model, factor)) || factor).pow(
      exponent,
    );
  });
  return Frac.product([Frac.of(f.coefficient), ...factors]);
}

/** A bound on the number of terms that a polynomial has with its brackets multiplied out. */
function termsWrittenOut(model: Model, poly: Poly): number {
  if (poly.termCount === 1 || poly.termCount > MOST_TERMS_TO_TRY) return poly.termCount;
  const terms = (name: string): number => bracketNamed(model, name)?.poly?.termCount ?? 1;
  return poly
    .terms()
    .reduce((sum, { powers }) => sum + powers.reduce((all, [name, n]) => all * terms(name) ** n, 1), 0);
}

/** A compact `Frac` as one fraction of its factors as they stand. */
export function plainly(model: Model, f: Frac): Expr {
  if (f.isZero()) return ZERO;
  const { coefficient, factors } = withKnownBrackets(model, f);
  const first = (poly: Poly): number => (poly.termCount > 1 ? Infinity : rankIn(model, poly.variables[0]));
  const parts = factors
    .toSorted(([a], [b]) => first(a) - first(b) || a.termCount - b.termCount)
    .map(([poly, exponent]) => ({
      exponent,
      ...(poly.termCount > 1 ? recallSum(model, poly) : { tree: nested(model, poly), sign: 1, turn: undefined }),
    }));
  let sign = parts.reduce(
    (product, part) => product * part.sign ** Math.abs(part.exponent),
    coefficient.sign() as number,
  );
  // A leading minus goes into a difference where there is one.
  const difference = parts
    .filter((part) => part.turn && part.exponent % 2 !== 0)
    .sort((a, b) => b.exponent - a.exponent)[0];
  if (sign < 0 && difference) {
    difference.tree = difference.turn!(model);
    sign = 1;
  }

  const side = (direction: number): Expr[] =>
    parts.filter((part) => part.exponent * direction > 0).map((part) => pow(part.tree, part.exponent * direction));
  const [above, below] = numberParts(model, coefficient.abs());
  const fraction = div(productOf(above, ...side(1)), productOf(below, ...side(-1)));
  return sign > 0 ? fraction : neg(fraction);
}

/** A difference such as a − b. One such as 1 − p reads as a share. */
const hidesSign = (x: Expr): boolean =>
  x.kind === "sum" && x.terms[0].kind !== "number" && x.terms.some((term) => term.kind === "negation");

/** The size of a formula, and half that of the abbreviations that a reader must look up for it. A difference counts extra, as it hides the sign. */
export function effort(model: Model, x: Expr): number {
  const looked = [...abbreviationsIn(model, x)].filter(([name]) => !model.definitions.has(name));
  let differences = 0;
  visit(x, (node) => {
    if (hidesSign(node)) differences++;
  });
  return looked.reduce((sum, [, meaning]) => sum + sizeOf(meaning) / 2, sizeOf(x) + 3 * differences);
}

/** The form that takes the least effort to read; of equal ones, the first. */
export function easiest(model: Model, forms: readonly (Expr | undefined)[]): Expr {
  const efforts = forms.map((x) => (x ? effort(model, x) : Infinity));
  return forms[efforts.indexOf(Math.min(...efforts))]!;
}

/** A `Frac`, compact or not, as an author would write it: factored, collected, and with the known sums pulled out. */
export function readable(model: Model, f: Frac): Expr {
  const known = withKnownBrackets(model, f);
  const isAbbreviation = (name: string): boolean =>
    !model.definitions.has(name) && meaningOf(model, name) !== undefined;
  const hidesFactors = (name: string): boolean =>
    bracketNamed(model, name) ? !bracketNamed(model, name)!.poly : isAbbreviation(name);
  const { length } = known.factors;
  if (isMonomial(known) && (length < 3 || length > 12 || !known.variables().some(hidesFactors)))
    return plainly(model, known);

  const factored = attempt(10 * LOOK, () => known.factored()) ?? known;
  const asItIs = plainly(model, factored);
  const isCompact = known.symbols().some((name) => bracketNamed(model, name) ?? isAbbreviation(name));
  const isSetting = (name: string): boolean => {
    if (meaningOf(model, name)?.kind === "number") return true;
    const value = model.definitions.has(name) ? exact(model, sym(name)) : undefined;
    return value !== undefined && (value.hasAtoms() || value.constant() !== undefined);
  };
  if (!isCompact || [...abbreviationsIn(model, asItIs).keys()].some(isSetting)) return asItIs;
  if (factored.factors.some(([p]) => termsWrittenOut(model, p) > MOST_TERMS_TO_TRY)) return asItIs;
  // Writing the brackets out may show a cancellation that they hid.
  const expanded = attempt(LOOK / 4, () => {
    // A size that the initial values give, such as N_0 = 1000, stays a name.
    const isSize = (name: string): boolean => isAbbreviation(name) && symbolsOf(meaningOf(model, name)!).length === 0;
    const written = withKnownBrackets(model, expand(model, factored, isSize).factored());
    return written.termCount <= 3 * factored.termCount + 6 ? plainly(model, written) : undefined;
  });
  return easiest(model, [asItIs, expanded]);
}

/** The formulas with each long sum that stands in several of them, or twice in one, replaced by an abbreviation. */
export function withRepeatsNamed(model: Model, formulas: readonly Expr[]): Expr[] {
  const isLong = (x: Expr): boolean => x.kind === "sum" && sizeOf(x) > 8 && !hasStates(model, x);
  const counts = new Map<string, number>();
  const count = (x: Expr): void => {
    const seen = isLong(x) ? (counts.get(toText(x)) ?? 0) : 0;
    if (isLong(x)) counts.set(toText(x), seen + 1);
    if (seen === 0) children(x).forEach(count);
  };
  formulas.forEach(count);
  const name = (x: Expr): Expr => {
    const inner = mapChildren(x, name);
    return isLong(x) && counts.get(toText(x))! > 1 ? abbreviate(model, freeStem(model, ["G", "W", "U"]), inner) : inner;
  };
  return formulas.map(name);
}
