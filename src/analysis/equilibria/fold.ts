// The fold of a backward bifurcation, where a quadratic decides the endemic equilibria.
import { Frac } from "../../algebra/frac.ts";
import { add, call, div, mul, neg, num, pow, sub, type Expr } from "../../algebra/trees/expr.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { bifurcation, defaultParameter } from "../dynamics/bifurcation.ts";
import { opened } from "../dynamics/critical.ts";
import { compact, expand } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { need, step, Undecided, unlessSingular } from "../workspace/step.ts";
import { endemic } from "./endemic.ts";

export interface Fold {
  /** The unknown of the quadratic A₂x² + A₁x + A₀, and its coefficients, highest first. */
  readonly variable: Expr;
  readonly coefficients: readonly [Expr, Expr, Expr];
  /** A₁² − 4A₂A₀, which is zero at the fold. */
  readonly discriminant: Expr;
  /** The double root −A₁/(2A₂). */
  readonly root: Expr;
  /** The value of a parameter of transmission at the fold, where the discriminant could be solved for it. */
  readonly solved?: { readonly parameter: string; readonly value: Expr };
}

const LONGEST = 200;

/**
 * The root of the discriminant in the parameter at which it turns from negative to positive. Where R0 rises with the
 * parameter this is the fold: the discriminant is A₁² > 0 at R0 = 1, and the two equilibria meet where it first falls to 0.
 */
function risingRoot(model: Model, discriminant: Expr, parameter: string): Expr | undefined {
  const signOf = (f: Frac): string => provedSignIn(model, expand(model, f)).sign;
  const whole = opened(model, compact(model, discriminant), parameter).factored();
  const open = whole.factors.flatMap(([p, exponent]) => {
    const factor = Frac.fromPoly(p);
    return exponent === 1 && factor.dependsOn(parameter) && signOf(factor) !== "positive" ? [factor] : [];
  });
  if (open.length !== 1) return undefined;
  const side = signOf(whole.over(open[0]));
  if (side !== "positive" && side !== "negative") return undefined;
  const coefficients = (side === "positive" ? open[0] : open[0].negated()).coefficientsIn(parameter) ?? [];
  const [c, b, a] = coefficients;
  if (coefficients.length === 2) return signOf(b) === "positive" ? readable(model, c.over(b).negated()) : undefined;
  if (coefficients.length !== 3) return undefined;

  // (−b/2 + √(b²/4 − ac))/a, with the positive squares taken out of the root and cancelled.
  const half = b.over(Frac.of(-2));
  const radicand = half.pow(2).minus(a.times(c)).factored();
  const squares = radicand.factors.map(([p, n]) =>
    signOf(Frac.fromPoly(p)) === "positive" ? Frac.fromPoly(p).pow(Math.floor(n / 2)) : Frac.ONE,
  );
  const number = Frac.of(radicand.coefficient.numerator % 4n === 0n ? 2 : 1);
  const outside = Frac.product([number, ...squares]);
  const [middle, spread] = [half.over(a), outside.over(a)].map((f) => f.factored());
  const common = Frac.commonPart([middle, spread]);
  const root = call("sqrt", readable(model, radicand.over(outside.pow(2))));
  const sum = add(readable(model, middle.over(common)), tidy(mul(readable(model, spread.over(common)), root)));
  const [above, below] = [common.numerator(), common.denominator()].map((p) => readable(model, Frac.fromPoly(p)));
  return div(mul(above, sum), below);
}

function solvedForTransmission(model: Model, discriminant: Expr): Fold["solved"] {
  const [parameter, formula] = [defaultParameter(model).value, reproductionNumber(model).value?.formula];
  if (!parameter || !formula) return undefined;
  const square = exact(model, formula).pow(2);
  if (provedSignIn(model, square.derivative(parameter)).sign !== "positive") return undefined;
  const value = risingRoot(model, discriminant, parameter);
  return value && sizeOf(value) <= LONGEST ? { parameter, value } : undefined;
}

/** The formulas, for a model whose quadratic may have two positive roots where R0 < 1. */
export const fold = step("the fold", (model): Fold => {
  const { polynomials } = need(endemic(model));
  const quadratic = polynomials.length === 1 && polynomials[0].coefficients.length === 3 ? polynomials[0] : undefined;
  const below = quadratic && "below" in quadratic.roots ? quadratic.roots.below : undefined;
  if (!quadratic || !below?.possible.includes(2) || below.signs[0] !== "positive" || below.signs[2] !== "positive") {
    throw new Undecided("no quadratic gives two endemic equilibria where R0 < 1");
  }
  const [A2, A1, A0] = quadratic.coefficients.map(({ symbol }) => symbol);
  const discriminant = sub(pow(A1, 2), mul(num(4), A2, A0));
  return {
    variable: quadratic.variable,
    coefficients: [A2, A1, A0],
    discriminant,
    root: neg(div(A1, mul(num(2), A2))),
    solved: unlessSingular(8e6, () => solvedForTransmission(model, discriminant)),
  };
});

export interface FoldValues {
  parameter: string;
  value: number;
  /** R0 at the fold. Below it there is no endemic equilibrium. */
  R0: number;
}

/** The fold with the other parameters at their values, if the bifurcation is backward there. */
export function foldValues(model: Model): FoldValues | undefined {
  const { solved, root } = fold(model).value ?? {};
  if (!solved || !root || bifurcation(model).value?.values.value?.direction !== "backward") return undefined;
  const value = evaluator(model)(solved.value);
  const there = evaluator(model, new Map([[solved.parameter, value]]));
  const R0 = there(need(reproductionNumber(model)).formula!);
  return value > 0 && there(root) > 0 && R0 < 1 ? { parameter: solved.parameter, value, R0 } : undefined;
}
