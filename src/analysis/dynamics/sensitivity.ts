import { attempt, spend } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { add, div, isZero, mul, neg, num, ONE, sub, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { thresholds } from "../equilibria/threshold.ts";
import { abbreviate, dependencies, exact, freeStem, meaningOf, numeric } from "../workspace/formulas.ts";
import { openFactors } from "../structure/open-factors.ts";
import { easiest, plainly, readable } from "../readable/readable.ts";
import { reproductionNumber, type Block } from "../threshold/reproduction-number.ts";
import { need, step, Undecided, unlessSingular } from "../workspace/step.ts";
import { costOfR0, criticalFormula, criticalValue, opened, parametersOfR0, r0Along } from "./critical.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";

export interface Sensitivity {
  readonly parameter: string;
  /** (p/R0)·∂R0/∂p, where it has a short formula. */
  readonly elasticity: Expr | null;
  /** 1 where it is proved never to be negative, −1 where never positive, and otherwise 0. */
  readonly sign: number;
  readonly value: number | null;
  /** The parameter's value at R0 = 1, with the others held. */
  readonly critical: Expr | null;
  readonly criticalValue: number | null;
}

/** A formula with more names and numbers than this says less than its value does. */
const [LONGEST, LONGEST_CRITICAL] = [150, 30];
/** A sum in R0 with more than this gets a name. */
const LONG_SUM = 4;
const FEW_TERMS = 12;
/** Formulas and critical values are sought for up to this many parameters. */
const MOST_PARAMETERS = 40;
const MOST_WORK = 15_000_000;

/** The elasticity of a tree, factor by factor, so that it keeps the tree's own names. */
function elasticityOf(model: Model, x: Expr, parameter: string, shown = x): Expr {
  spend(300);
  const of = (y: Expr): Expr => elasticityOf(model, y, parameter);
  if (!dependencies(model, x).includes(parameter)) return ZERO;
  if (x.kind === "symbol")
    return x.name === parameter ? ONE : elasticityOf(model, meaningOf(model, x.name)!, parameter, x);
  if (x.kind === "negation") return of(x.operand);
  if (x.kind === "product") return add(...x.factors.map(of));
  if (x.kind === "quotient") return sumOf([of(x.numerator), negated(of(x.denominator))].filter((y) => !isZero(y)));
  if (x.kind === "call" && x.name === "sqrt") return div(of(x.args[0]), num(2));
  if (x.kind === "power" && isZero(of(x.exponent))) return mul(x.exponent, of(x.base));
  const slope = opened(model, toFrac(x), parameter).derivative(parameter).times(Frac.variable(parameter));
  const byTerms =
    x.kind === "sum" && slope.termCount > FEW_TERMS
      ? tidy(add(...x.terms.map((term) => mul(of(term), term))))
      : undefined;
  const direct = slope.termCount <= 2 * FEW_TERMS || !byTerms ? readable(model, slope) : undefined;
  const whole = sizeOf(shown) > LONG_SUM ? abbreviate(model, freeStem(model, ["X", "Y", "Z"]), shown) : shown;
  return div(easiest(model, [direct, byTerms]), whole);
}

const negated = (x: Expr): Expr => (x.kind === "sum" ? add(...x.terms.map(neg)) : neg(x));

/** A root of a quadratic is differentiated through its equation, which keeps the square root out of the result. */
function elasticityOfBlock(model: Model, { symbol, radius }: Block, parameter: string): Expr {
  if (radius?.terms || !radius?.polynomial) return elasticityOf(model, symbol, parameter);
  const equation = toFrac(radius.polynomial.of(symbol));
  const weight = (name: string): Frac => equation.derivative(name).times(Frac.variable(name));
  const terms = equation
    .symbols()
    .filter((name) => name !== toText(symbol))
    .map((name) => mul(elasticityOf(model, sym(name), parameter), plainly(model, weight(name).negated())));
  return div(add(...terms), plainly(model, weight(toText(symbol))));
}

/** 1 where a compact formula is proved never to be negative, −1 where never positive, and otherwise 0. */
function signOfFrac(model: Model, f: Frac | undefined): number {
  return (f && unlessSingular(60_000, () => openFactors(model, f).constant()?.sign())) ?? 0;
}

/** The same for a tree, part by part, since a long formula is usually made of short ones whose signs are plain. */
function signOfTree(model: Model, x: Expr): number {
  spend(100);
  const of = (y: Expr): number => signOfTree(model, y);
  const byParts = (): number => {
    if (x.kind === "negation") return -of(x.operand);
    if (x.kind === "product") return x.factors.reduce((sign, factor) => sign && sign * of(factor), 1);
    if (x.kind === "quotient") return of(x.numerator) * of(x.denominator);
    if (x.kind === "sum") return x.terms.map(of).reduce((a, b) => (a === b ? a : 0));
    const meaning = x.kind === "symbol" ? meaningOf(model, x.name) : undefined;
    return meaning ? of(meaning) : 0;
  };
  const isWhole = x.kind === "negation" || x.kind === "product" || x.kind === "quotient";
  return (
    byParts() ||
    (isWhole
      ? 0
      : signOfFrac(
          model,
          unlessSingular(60_000, () => toFrac(x)),
        ))
  );
}

function formulaFor(model: Model, block: Block, parameter: string): Pick<Sensitivity, "elasticity" | "sign"> {
  const tree = unlessSingular(600_000, () => tidy(elasticityOfBlock(model, block, parameter)));
  if (!tree || sizeOf(tree) > LONGEST) return { elasticity: null, sign: 0 };
  const whole = sizeOf(tree) <= FEW_TERMS ? unlessSingular(40_000, () => exact(model, tree)) : undefined;
  const joined = whole && whole.termCount <= FEW_TERMS ? readable(model, whole) : undefined;
  const sign = signOfFrac(model, joined && whole) || attempt(300_000, () => signOfTree(model, tree)) || 0;
  return { elasticity: easiest(model, [joined, tree]), sign };
}

/** Where the parameter is in one factor of R0, that factor must change by R0 itself: β/R0, or (κ + μ)R0 − μ. */
function throughR0(model: Model, parameter: string): Expr | undefined {
  const [threshold, ...others] = thresholds(model);
  if (!threshold?.block.radius?.terms || others.length > 0) return undefined;
  const [only, ...more] = opened(model, threshold.forms[0], parameter).factors.filter(([p]) =>
    Frac.fromPoly(p).dependsOn(parameter),
  );
  if (!only || more.length > 0 || only[0].termCount > 4 || Math.abs(only[1]) !== 1) return undefined;
  const factor = Frac.fromPoly(only[0]);
  const [rest, slope, ...higher] = factor.coefficientsIn(parameter) ?? [];
  if (!slope || higher.length > 0) return undefined;
  const scaled = (only[1] > 0 ? div : mul)(plainly(model, factor.over(slope)), threshold.shown);
  return sub(scaled, plainly(model, rest.over(slope)));
}

function criticalFor(model: Model, parameter: string): Expr | null {
  const root = criticalFormula(model, parameter);
  const direct = root && root.termCount <= FEW_TERMS ? readable(model, root) : undefined;
  if (direct && sizeOf(direct) <= FEW_TERMS) return direct;
  const written = (root && attempt(200_000, () => throughR0(model, parameter))) ?? direct;
  return written && sizeOf(written) <= LONGEST_CRITICAL ? written : null;
}

/** By a central difference in the logarithms, which is good to about nine decimals. */
function valueFor(model: Model, parameter: string): number {
  const [r0, x, h] = [r0Along(model, parameter), numeric(model, sym(parameter)), 1e-5];
  return Number((Math.log(r0(x * Math.exp(h)) / r0(x * Math.exp(-h))) / (2 * h)).toFixed(9));
}

const orNull = (x: number): number | null => (Number.isFinite(x) ? x + 0 : null);

/**
 * For each parameter of R0, the elasticity (Chitnis, Hyman and Cushing 2008) and the critical value. Where R0 is the
 * largest of several numbers, the formulas are those of `of`, which is the largest at the given values.
 */
export const sensitivity = step(
  "the sensitivity of R0",
  (model): { of: Expr; parameters: Sensitivity[] } => {
    const { blocks, symbol } = need(reproductionNumber(model));
    const value = valueOfR0(model);
    const parameters = parametersOfR0(model);
    if (parameters.length * costOfR0(model) > MOST_WORK)
      throw new Undecided("R0 has too many parameters to vary one by one");
    const largest = blocks.length === 1 ? blocks[0] : blocks.find((block) => numeric(model, block.symbol) === value);
    const isFew = parameters.length <= MOST_PARAMETERS;
    const rows = parameters.map((parameter): Sensitivity => {
      const found = largest?.formula && isFew ? formulaFor(model, largest, parameter) : { elasticity: null, sign: 0 };
      const fromFormula = found.elasticity ? numeric(model, found.elasticity) : NaN;
      return {
        parameter,
        ...found,
        value: value === null ? null : orNull(Number.isFinite(fromFormula) ? fromFormula : valueFor(model, parameter)),
        critical: isFew ? criticalFor(model, parameter) : null,
        criticalValue: isFew && value !== null ? orNull(criticalValue(model, parameter)) : null,
      };
    });
    return { of: largest?.symbol ?? symbol, parameters: rows };
  },
  80_000_000,
);
