import { attempt, spend } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { add, div, isZero, mul, neg, num, ONE, sub, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { R0, say } from "../../model/message.ts";
import { thresholds } from "../equilibria/threshold.ts";
import { evaluator, numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviate, dependencies, freeStem, meaningOf } from "../workspace/glossary.ts";
import { easiest, plainly, readable } from "../readable/readable.ts";
import { reproductionNumber, type InfectionBlock } from "../threshold/reproduction-number.ts";
import { need, Undecided, unlessSingular, stepWithDelays } from "../workspace/step.ts";
import { byValues } from "../workspace/workspace.ts";
import { weakSignOfTree } from "../structure/tree-signs.ts";
import { criticalFormula, opened, parametersOfR0 } from "./critical.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";
import { costOfR0, criticalValue, r0Along } from "./critical-value.ts";

export interface Sensitivity {
  readonly parameter: string;
  /** (p/R0)·∂R0/∂p, where it has a short formula. */
  readonly elasticity: Expr | null;
  /** 1 where it is proved never to be negative, −1 where never positive, and otherwise 0. */
  readonly sign: number;

  /** The parameter's value at R0 = 1, with the others held. */
  readonly critical: Expr | null;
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
function elasticityOfBlock(model: Model, { symbol, radius }: InfectionBlock, parameter: string): Expr {
  if (radius?.terms || !radius?.polynomial) return elasticityOf(model, symbol, parameter);
  const equation = toFrac(radius.polynomial.of(symbol));
  const weight = (name: string): Frac => equation.derivative(name).times(Frac.variable(name));
  const terms = equation
    .symbols()
    .filter((name) => name !== toText(symbol))
    .map((name) => mul(elasticityOf(model, sym(name), parameter), plainly(model, weight(name).negated())));
  return div(add(...terms), plainly(model, weight(toText(symbol))));
}

function formulaFor(model: Model, block: InfectionBlock, parameter: string): Pick<Sensitivity, "elasticity" | "sign"> {
  const tree = unlessSingular(600_000, () => tidy(elasticityOfBlock(model, block, parameter)));
  if (!tree || sizeOf(tree) > LONGEST) return { elasticity: null, sign: 0 };
  const whole = sizeOf(tree) <= FEW_TERMS ? unlessSingular(40_000, () => exact(model, tree)) : undefined;
  const joined = whole && whole.termCount <= FEW_TERMS ? readable(model, whole) : undefined;
  const signOf = (x: Expr): number => unlessSingular(300_000, () => weakSignOfTree(model, x)) ?? 0;
  const sign = (joined && signOf(joined)) || signOf(tree);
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

/** The block whose number is R0 at the given values. */
function leadingBlock(model: Model): InfectionBlock | undefined {
  const { blocks } = need(reproductionNumber(model));
  if (blocks.length === 1) return blocks[0];
  const place = byValues(model, (valued) => {
    const strains = reproductionNumber(valued).value?.blocks ?? [];
    return strains.findIndex(({ symbol }) => numeric(valued, symbol) === valueOfR0(valued));
  });
  return blocks[place];
}

/**
 * For each parameter of R0, the elasticity (Chitnis, Hyman and Cushing 2008) and the critical value. Where R0 is the
 * largest of several numbers, the elasticities and their signs are those of `of`, the largest at the given values.
 */
export const sensitivity = stepWithDelays(
  say`the sensitivity of ${R0}`,
  (model): { of: Expr; parameters: Sensitivity[] } => {
    const parameters = parametersOfR0(model);
    if (parameters.length * costOfR0(model) > MOST_WORK)
      throw new Undecided(say`${R0} has too many parameters to vary one by one`, "budget");
    const leading = leadingBlock(model);
    const isFew = parameters.length <= MOST_PARAMETERS;
    const rows = parameters.map((parameter): Sensitivity => ({
      parameter,
      ...(leading?.formula && isFew ? formulaFor(model, leading, parameter) : { elasticity: null, sign: 0 }),
      critical: isFew ? criticalFor(model, parameter) : null,
    }));
    return { of: leading?.symbol ?? need(reproductionNumber(model)).symbol, parameters: rows };
  },
  80_000_000,
);

export interface ValuedSensitivity extends Sensitivity {
  /** The elasticity of R0 itself. */
  readonly value: number | null;
  readonly criticalValue: number | null;
}

/** The same with its numbers, which are null where a parameter has no value. */
export const sensitivityAtValues = stepWithDelays(
  say`the sensitivity of ${R0}`,
  (model): ValuedSensitivity[] => {
    const { parameters } = need(sensitivity(model));
    if (valueOfR0(model) === null) return parameters.map((row) => ({ ...row, value: null, criticalValue: null }));
    const [valueOf, isFew] = [evaluator(model), parameters.length <= MOST_PARAMETERS];
    return parameters.map((row) => {
      const fromFormula = row.elasticity ? valueOf(row.elasticity) : NaN;
      return {
        ...row,
        value: orNull(Number.isFinite(fromFormula) ? fromFormula : valueFor(model, row.parameter)),
        criticalValue: isFew ? orNull(criticalValue(model, row.parameter, row.critical)) : null,
      };
    });
  },
  80_000_000,
);
