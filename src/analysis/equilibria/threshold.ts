/** Writes and bounds formulas through a reproduction number. */
import { attempt } from "../../algebra/budget.ts";
import { POSITIVE, withIntervals } from "../../algebra/signs/domain.ts";
import { ONE, pow, sub, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { Poly } from "../../algebra/polynomials/poly.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { withMarks } from "../../model/symbol.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { bracketNamed, compact, expand } from "../readable/brackets.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { split } from "../structure/new-infections.ts";
import { isNonnegative, openFactors } from "../structure/open-factors.ts";
import { scaled } from "../readable/readable-sum.ts";
import { effort, readable } from "../readable/readable.ts";
import { reproductionNumber, type InfectionBlock } from "../threshold/reproduction-number.ts";
import { need, once } from "../workspace/step.ts";

/** A strain's reproduction number, or a rational stand-in such as its square. It exceeds 1 when the strain can invade. */
export interface Threshold {
  readonly block: InfectionBlock;
  readonly shown: Expr;
  /** Its value as a compact `Frac`, and also written out where that is affordable. */
  readonly forms: readonly Frac[];
}

/** Stands for the threshold while a formula is rewritten. */
const RHO = "(rho)";
const LOOK = 1_000_000;

/** A compact `Frac` with the formulas in place of the named disease-free values. */
function withDiseaseFreeWritten(model: Model, f: Frac): Frac {
  const { state, compact: values } = need(diseaseFree(model));
  const named = [...values].filter(
    ([name, value]) => value.factors.length === 1 && value.variables()[0].startsWith(withMarks(name, "bar")),
  );
  return f.substitute(new Map(named.map(([name, value]) => [value.variables()[0], compact(model, state.get(name)!)])));
}

export const thresholds = once((model): Threshold[] =>
  (reproductionNumber(model).value?.blocks ?? []).flatMap((block) => {
    const { order = 1, equivalent } = block.radius ?? {};
    const terms = block.radius?.terms ?? equivalent?.terms;
    const value = terms && attempt(10 * LOOK, () => Frac.sum(terms).factored());
    if (!value) return [];
    const expanded = attempt(LOOK, () => expand(model, value).factored());
    const forms = [attempt(LOOK, () => withDiseaseFreeWritten(model, value).factored()) ?? value, expanded ?? value];
    return [
      {
        block,
        shown: equivalent?.shown ?? pow(block.symbol, order),
        forms: forms[0].equals(forms[1]) ? [forms[0]] : forms,
      },
    ];
  }),
);

/** The variables to which a formula is proportional. */
export const scalesOf = (f: Frac): string[] =>
  f.factors.flatMap(([p, exponent]) => {
    const [name] = p.variables;
    return p.termCount === 1 &&
      exponent === 1 &&
      f.symbols().includes(name) &&
      !f.over(Frac.fromPoly(p)).dependsOn(name)
      ? [name]
      : [];
  });

/** A formula over (threshold − 1), where that factor is in it. */
export function withoutExcess(model: Model, compactForm: Frac, { forms }: Threshold): Frac | undefined {
  for (const [i, value] of forms.entries()) {
    const f = i === 0 ? compactForm : attempt(LOOK / 10, () => expand(model, compactForm));
    if (!f) break;
    const excess = value.minus(Frac.ONE).factored();
    const sums = excess.factors.filter(([p, exponent]) => exponent > 0 && p.termCount > 1).map(([p]) => p);
    const divides = (p: Poly): boolean => f.factors.some(([q, exponent]) => exponent > 0 && q.dividedBy(p));
    if (sums.length > 0 && divides(sums.reduce((a, b) => (b.termCount > a.termCount ? b : a)))) return f.over(excess);
  }
  return undefined;
}

/** The variables above the bar of the new infections. */
const transmissionRates = once((model) => {
  const terms = need(split(model))
    .newTerms.flat()
    .map((x) => compact(model, x));
  return new Set(
    terms.flatMap((f) => f.factors.flatMap(([p, exponent]) => (exponent > 0 ? Frac.fromPoly(p).symbols() : []))),
  );
});

/** The forms of `f`, a factor of `whole`, in which the threshold stands as a variable. */
function rewritings(model: Model, f: Frac, value: Frac, whole: Frac): Frac[] {
  const ratio = Frac.variable(RHO).over(value);
  const byScale = scalesOf(value)
    .filter((name) => f.factors.some(([p]) => p.termCount > 1 && p.degree(name) > 0))
    .slice(0, 3)
    .map((name) => f.substitute(new Map([[name, Frac.variable(name).times(ratio)]])));
  // The threshold would mislead in a formula that has nothing to do with transmission.
  const isRelated = value.symbols().some((name) => transmissionRates(model).has(name) && whole.dependsOn(name));
  return isRelated || value.symbols().every((name) => !transmissionRates(model).has(name))
    ? [f, f.over(ratio), f.times(ratio), ...byScale]
    : [f];
}

/** A formula in its shortest form, through a reproduction number where that helps: S* = S̄/R0, I* = μ(R0 − 1)/β. */
export function throughThreshold(model: Model, f: Frac, candidates: readonly Threshold[]): Expr {
  const weight = (g: Frac): number =>
    g.factors.reduce((sum, [p]) => sum + p.termCount * Math.min(p.totalDegree(), 4), 0);
  const options = candidates.flatMap((threshold) => {
    const quotient = attempt(LOOK, () => withoutExcess(model, f, threshold));
    return (f.variables().some((name) => bracketNamed(model, name)) ? threshold.forms.slice(0, 1) : threshold.forms)
      .flatMap((value) => attempt(LOOK, () => rewritings(model, quotient ?? f, value, f)) ?? [])
      .map((rest) => ({ rest, threshold, hasExcess: quotient !== undefined }));
  });
  const all = [{ rest: f, threshold: undefined, hasExcess: false }, ...options];
  const least = Math.min(...all.map(({ rest }) => weight(rest)));
  const written = all
    .filter(
      ({ rest, hasExcess }, i) =>
        weight(rest) <= 1.5 * least + 4 &&
        !all.slice(0, i).some((other) => other.hasExcess === hasExcess && other.rest.equals(rest)),
    )
    .sort((a, b) => weight(a.rest) - weight(b.rest))
    .slice(0, least > 100 ? 1 : 4)
    .map(({ rest, threshold, hasExcess }) => {
      const rho: Expr = { kind: "symbol", name: RHO };
      const factor = readable(model, rest);
      const withExcess =
        factor.kind === "negation" ? scaled(factor.operand, sub(ONE, rho)) : scaled(factor, sub(rho, ONE));
      const tree = hasExcess ? withExcess : factor;
      // The factor R0 − 1 shows the sign at a glance, which is worth a few symbols.
      const cost = effort(model, tree) - (hasExcess ? 4 : 0);
      return { cost, tree: substitute(tree, (name) => (name === RHO ? threshold!.shown : undefined)) };
    });
  return written.reduce((best, option) => (option.cost < best.cost ? option : best)).tree;
}

/** Whether `f` less some positive multiple of `g` is nonnegative. Each multiple tried cancels a subtracted term. */
function dominates(model: Model, f: Frac, g: Frac): boolean {
  const subtracted = (p: Poly): Frac[] =>
    p
      .terms()
      .filter((term) => term.coefficient < 0n)
      .slice(0, 3)
      .map((term) => Frac.fromPoly(Poly.fromTerms([term])));
  const [top, bound] = [f.numerator(), g.numerator()];
  if (![f, g].every((h) => isNonnegative(model, Frac.fromPoly(h.denominator())))) return false;
  return subtracted(top).some((s) =>
    subtracted(bound).some(
      (t) =>
        isNonnegative(model, s.over(t)) &&
        isNonnegative(model, Frac.fromPoly(top).minus(s.over(t).times(Frac.fromPoly(bound)))),
    ),
  );
}

/**
 * The sign of a formula that is linear in a rate to which the threshold is proportional, where its value at
 * threshold 1 and its change from there are proved to have one sign.
 */
function signByScale(model: Model, f: Frac, value: Frac, side: 1 | -1): Frac | undefined {
  if (side < 0 && !isNonnegative(model, value)) return undefined;
  for (const name of scalesOf(value).filter((other) => isNonnegative(model, Frac.variable(other)))) {
    const [, slope, ...higher] = f.coefficientsIn(name) ?? [];
    const sign = slope && higher.length === 0 ? openFactors(model, slope.times(Frac.of(side))) : undefined;
    if (!sign?.constant()) continue;
    if (openFactors(model, f.substitute(new Map([[name, Frac.variable(name).over(value)]]))).equals(sign)) return sign;
  }
  return undefined;
}

/**
 * A formula with the sign of `f` wherever the threshold is above 1 (`side` 1) or below 1 (`side` −1), in as few
 * factors as can be shown. It is ±1 where the sign is proved.
 */
export function signBeyond(model: Model, f: Frac, threshold: Threshold, side: 1 | -1): Frac {
  const quotient = attempt(LOOK, () => withoutExcess(model, f, threshold));
  const plain = openFactors(model, quotient ? quotient.times(Frac.of(side)) : f);
  if (plain.constant()) return plain;
  const linear = attempt(3 * LOOK, () => signByScale(model, plain, threshold.forms[0], side));
  if (linear) return linear;
  const refined = attempt(1.5 * LOOK, () => {
    const [compactValue] = threshold.forms;
    const excess = compactValue.minus(Frac.ONE).times(Frac.of(side));
    for (const sign of [Frac.ONE, Frac.of(-1)]) if (dominates(model, plain.times(sign), excess)) return sign;

    const value = expand(model, threshold.forms.at(-1)!);
    const doubt = openFactors(model, value);
    if (side < 0 && !doubt.constant()) return plain;
    const domain = withIntervals(domainOf(model), (name) => (name === RHO ? POSITIVE : undefined));
    const isKnown = (g: Frac): boolean => ["positive", "nonnegative"].includes(provedSign(g, domain).sign);
    // Every point on that side is reached by scaling one parameter so that the threshold takes this level.
    const level = Frac.variable(RHO).plus(Frac.ONE).pow(side);
    const written = expand(model, plain);
    const moved = scalesOf(value)
      .slice(0, 3)
      .map((name) => written.substitute(new Map([[name, Frac.variable(name).times(level).over(value)]])));
    // The threshold is positive there, so its own doubtful factors may be divided out.
    const forms = [written, ...moved].flatMap((g) =>
      (doubt.constant() ? [g] : [g, g.times(doubt)]).map((h) => openFactors(model, h, isKnown)),
    );
    return (
      forms.find((g) => g.constant()) ??
      forms.slice(0, 2).reduce((a, b) => (b.factors.length < a.factors.length && !b.dependsOn(RHO) ? b : a), plain)
    );
  });
  return refined ?? plain;
}
