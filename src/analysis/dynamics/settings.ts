/** How the Jacobian is written and decided at each kind of equilibrium. */
import { attempt } from "../../algebra/budget.ts";
import { constrained, POSITIVE, withIntervals, type Domain, type Interval } from "../../algebra/signs/domain.ts";
import { add, div, isZero, neg, ONE, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { Poly } from "../../algebra/polynomials/poly.ts";
import { Rational } from "../../algebra/rational.ts";
import { provedSign, type SignResult } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { mapChildren, sizeOf, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { compact, expand } from "../readable/brackets.ts";
import { existsOnlyAbove, type ClosedForm } from "../equilibria/closed-form.ts";
import { scalesOf, thresholds, throughThreshold, withoutExcess } from "../equilibria/threshold.ts";
import { abbreviate, freeStem, meaningOf } from "../workspace/glossary.ts";
import { hasStates, stateIndex, statesIn } from "../workspace/states.ts";
import { infected } from "../structure/infected.ts";
import { jacobian } from "../structure/jacobian.ts";
import { easiest, plainly, readable } from "../readable/readable.ts";
import { need, Undecided, unlessSingular } from "../workspace/step.ts";
import type { Setting, Tie } from "./characteristic.ts";
import { isDecoupled, jacobianAtDiseaseFree, reduction, regularSplitting, workingDomain } from "./linearised.ts";
import { reducedJacobian } from "./totals.ts";
import { comparisonOf } from "../workspace/assumptions.ts";
import { citePremise } from "../workspace/premises.ts";

/** A formula as one fraction, or as a sum with a term for each power of its plain denominators. */
export function apart(model: Model, f: Frac, write = readable): Expr {
  const under = f.factors.flatMap(([p, exponent]) => (exponent < 0 && p.termCount === 1 ? p.variables : []));
  const parts =
    under.length > 0 && f.factors.some(([p, n]) => n > 0 && p.termCount > 1) ? f.numerator().collect(under) : [];
  if (parts.length < 2 || parts.length > 3) return write(model, f);
  const denominator = Frac.fromPoly(f.denominator());
  const terms = parts
    .map(({ powers, coefficient }) =>
      Frac.fromPoly(coefficient.times(Poly.fromTerms([{ coefficient: 1n, powers }]))).over(denominator),
    )
    .sort((a, b) => a.denominator().totalDegree() - b.denominator().totalDegree());
  return sumOf(terms.map((term) => write(model, term)));
}

export function diseaseFreeSetting(model: Model): Setting {
  const [domain, matrix] = [workingDomain(model), need(jacobianAtDiseaseFree(model))];
  const tie: Setting["tie"] = (f) => {
    for (const threshold of isDecoupled(model) && f.factors.some(([p]) => p.termCount > 1) ? thresholds(model) : []) {
      const rest = threshold.block.radius?.terms && withoutExcess(model, f, threshold)?.negated();
      const proved = rest && provedSign(expand(model, rest), domain);
      if (proved?.sign !== "positive") continue;
      return {
        multiple: rest!,
        ratio: threshold.shown,
        below: threshold.block.symbol,
        uses: proved.uses,
      };
    }
    return undefined;
  };
  return {
    states: reduction(model).kept,
    jacobian: matrix,

    exactly: (f) => expand(model, f),
    domain,
    refutes: true,
    tie,
    implies: (states) =>
      states.every((x) => need(infected(model)).states.includes(x)) ? regularSplitting(model) : undefined,
  };
}

/** Names each weighted sum of states, such as I + ξA, which would otherwise be multiplied out again and again. */
function withNamedSums(model: Model, x: Expr, isTop = true): Expr {
  const isSumOfStates =
    !isTop && x.kind === "sum" && sizeOf(x) > 2 && x.terms.every((term) => statesIn(model, term).length === 1);
  if (isSumOfStates) return abbreviate(model, freeStem(model, ["W", "U", "Y"]), x);
  return mapChildren(x, (child) => withNamedSums(model, child, isTop && x.kind === "negation"));
}

/** The compact value of a name that stands for a formula of states. */
function varying(model: Model, name: string): Frac | undefined {
  const meaning = meaningOf(model, name);
  return meaning && hasStates(model, meaning) ? compact(model, meaning) : undefined;
}

/** The reduced Jacobian where the `empty` states are zero. The others, and the names of their formulas, stay as they are. */
function jacobianWithout(model: Model, empty: readonly string[]): Matrix {
  const zeros = new Map(empty.map((state) => [state, Frac.ZERO]));
  const lookUp = (name: string): Frac | undefined => {
    const value = varying(model, name);
    if (!value) return zeros.get(name);
    return value.substitute(zeros).isZero() ? Frac.ZERO : Frac.variable(name);
  };
  // The constant terms stay together, so that they are recognised as an exit rate.
  const entry = (x: Expr): Frac => {
    if (x.kind === "negation") return entry(x.operand).negated();
    const terms = termsOfSum(x);
    const fixed = terms.filter((term) => !hasStates(model, term));
    const isLoss = fixed.every((term) => term.kind === "negation");
    const constant = isLoss ? compact(model, add(...fixed.map(neg))).negated() : compact(model, add(...fixed));
    const others = terms.filter((term) => !fixed.includes(term));
    return Frac.sum([constant, ...others.map((term) => compact(model, withNamedSums(model, term), lookUp))]);
  };
  try {
    const full = mapMatrix(need(jacobian(model)), (x) => (isZero(x) ? Frac.ZERO : entry(x)));
    return reducedJacobian(model, reduction(model), full, (a, b) => a.minus(b));
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    throw new Undecided("the equations have no derivative at this equilibrium", "singular");
  }
}

/** At any equilibrium with no empty compartment. What is proved holds for all positive states. */
export function positiveSetting(model: Model): Setting {
  return {
    states: reduction(model).kept,
    jacobian: jacobianWithout(model, []),

    exactly: (f) => expand(model, f),
    domain: withIntervals(workingDomain(model), (name) => (stateIndex(model).has(name) ? POSITIVE : undefined)),
    refutes: false,
  };
}

const LEVEL = "(level)";
const ABOVE_ONE: Interval = { low: { value: Rational.ONE, strict: true } };

/**
 * The value at a closed form of a compact `Frac`. The reproduction number becomes a variable, in place of a parameter
 * to which it is proportional. The condition for the equilibrium to exist is then a bound on one variable, and most
 * long sums cancel before the brackets are opened.
 */
function evaluatorAt(
  model: Model,
  { threshold, positiveWhen, compact: point }: ClosedForm,
): { at: (f: Frac) => Frac; domain: Domain; isAboveOne?: boolean } {
  const domain = workingDomain(model);
  const value = threshold?.block.radius?.terms && threshold.forms[0];
  const whole = value && attempt(1_000_000, () => expand(model, value));
  const isFree = (name: string): boolean =>
    domain.intervalOf(name) === POSITIVE &&
    !domain.constraints.some(({ formula }) => formula.dependsOn(name)) &&
    scalesOf(whole!).includes(name);
  const parameter = whole && provedSign(whole, domain).sign === "positive" ? scalesOf(value).find(isFree) : undefined;
  if (parameter === undefined) return { at: (f) => expand(model, f.substitute(point)), domain };

  const name = toText(threshold!.block.symbol);
  const level = Frac.variable(name).pow(threshold!.block.radius!.order);
  const change = new Map([[parameter, Frac.variable(parameter).times(Frac.variable(LEVEL)).over(value!)]]);
  const inside = new Map([...change, ...Array.from(point, ([state, f]) => [state, f.substitute(change)] as const)]);
  const outside = new Map([
    [parameter, Frac.variable(parameter).times(level).over(whole!)],
    [LEVEL, level],
  ]);
  const at = (f: Frac): Frac => expand(model, f.substitute(inside)).substitute(outside);
  const anyLevel = withIntervals(domain, (x) => (x === name ? POSITIVE : undefined));
  const needsExcess = positiveWhen.some(({ left }) => left === threshold!.block.symbol);
  if (!needsExcess) return { at, domain: anyLevel };
  return { at, domain: withIntervals(domain, (x) => (x === name ? ABOVE_ONE : undefined)), isAboveOne: true };
}

/** Where one strain is alone, a quantity that is a positive multiple of 1 − R₂/R₁ says that a rival cannot invade. */
function tieToRival(model: Model, form: ClosedForm, f: Frac, signOf: (g: Frac) => SignResult): Tie | undefined {
  const own = form.threshold;
  const rivals = thresholds(model).filter(
    ({ block }) => block.radius?.terms && block.states.every((x) => form.absent.includes(x)),
  );
  for (const rival of own?.block.radius?.terms ? rivals : []) {
    const rest = withoutExcess(model, f.substitute(form.compact), {
      ...rival,
      forms: [rival.forms[0].over(own!.forms[0])],
    })?.negated();
    const proved = rest && signOf(rest);
    if (proved?.sign !== "positive") continue;
    const below = div(rival.shown, own!.shown);
    return { multiple: rest!, ratio: below, below, uses: proved.uses };
  }
  return undefined;
}

/** A formula with more terms than this is not written through the closed form. */
const FEW_TERMS = 14;

/** A compact `Frac` with the names that stand for formulas of states written out. */
function withStatesShown(model: Model, f: Frac): Frac {
  const meanings = f.symbols().flatMap((name): [string, Frac][] => {
    const value = varying(model, name);
    return value ? [[name, value]] : [];
  });
  return f.substitute(new Map(meanings));
}

const isFixed = (model: Model, f: Frac): boolean =>
  !f.symbols().some((name) => stateIndex(model).has(name) || varying(model, name));

/** A compact `Frac` at a closed form: through its formulas where that is short, and else in the states. */
export function writeAtClosedForm(model: Model, form: ClosedForm, f: Frac): Expr {
  const closed = (): Expr | undefined => {
    const there = withStatesShown(model, f).substitute(form.compact);
    if (there.termCount > FEW_TERMS) return undefined;
    return throughThreshold(model, there, form.threshold ? [form.threshold] : []);
  };
  const short = isFixed(model, f) || f.termCount > 4 * FEW_TERMS ? undefined : unlessSingular(150_000, closed);
  return short && sizeOf(short) <= f.termCount ? short : easiest(model, [short, apart(model, f, plainly)]);
}

/** At a closed form, for all the values at which it has no negative state. */
export function closedFormSetting(model: Model, form: ClosedForm): Setting {
  const { at, domain, isAboveOne } = evaluatorAt(model, form);
  const mayExistBelow = isAboveOne && !unlessSingular(3_000_000, () => existsOnlyAbove(model, form));
  const feasible = [...form.compact.keys()]
    .map((state) => at(Frac.variable(state)))
    .filter((f) => !f.isZero() && provedSign(f, domain).sign !== "positive");

  const exactly = (f: Frac): Frac => {
    const opened = withStatesShown(model, f);
    const hidesStates = (name: string): boolean =>
      !stateIndex(model).has(name) &&
      expand(model, Frac.variable(name))
        .symbols()
        .some((x) => stateIndex(model).has(x));
    return at(opened.symbols().some(hidesStates) ? expand(model, opened) : opened);
  };
  return {
    states: reduction(model).kept,
    jacobian: mapMatrix(
      jacobianWithout(
        model,
        [...form.compact].flatMap(([state, f]) => (f.isZero() ? [state] : [])),
      ),
      (f, i, j) =>
        i === j && !isFixed(model, f) && unlessSingular(100_000, () => exactly(f).isZero()) ? Frac.ZERO : f,
    ),
    exactly,
    tie: (f) => tieToRival(model, form, withStatesShown(model, f), (g) => provedSign(exactly(g), domain)),
    provided: mayExistBelow ? [citePremise(model, comparisonOf(form.threshold!.block.symbol, ">", ONE))] : [],
    loosely: withIntervals(workingDomain(model), (name) =>
      form.compact.get(name)?.isZero() === false ? POSITIVE : undefined,
    ),
    domain: constrained(domain, ...feasible.map((formula) => ({ formula, strict: true, uses: [] }))),
    refutes: true,
  };
}
