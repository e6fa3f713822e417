import { cardano, cubicRoots } from "../../algebra/roots/cubic.ts";
import type { Frac } from "../../algebra/frac.ts";
import * as hurwitz from "../../algebra/roots/hurwitz.ts";
import { signOf, type Sign } from "../../algebra/signs/sign.ts";
import type { Complex } from "../../floating/eigenvalues.ts";
import { InputError } from "../../model/error.ts";
import { domainFrom, exactly, fracFrom, plainInequality, plainPoint, plainVerdict, written } from "./formulas.ts";
import type { FormulaInput, Inequality, SignOptions, Verdict } from "./formulas.ts";

/** A formula in `z`, or its coefficients from the highest power down. */
export type PolynomialInput = string | readonly FormulaInput[];

function coefficientsFrom(input: PolynomialInput): Frac[] {
  const coefficients = Array.isArray(input)
    ? Array.from(input, fracFrom).reverse()
    : fracFrom(input as string).coefficientsIn("z");
  if (!coefficients || coefficients.length < 2) {
    throw new InputError("this is not a polynomial in z", { hint: 'write "z^2 + a*z + b", or [1, "a", "b"]' });
  }
  if (coefficients.at(-1)!.isZero()) throw new InputError("the leading coefficient is zero");
  return coefficients;
}

export interface SignProof {
  sign: Sign;
  uses: string[];
  /** Exact values at which the formula is positive, and negative. */
  above?: Record<string, string>;
  below?: Record<string, string>;
  reason?: string;
}

/** The sign of a formula for all the values that are allowed: proved, or "mixed" with two points, or "undecided". */
export function proveSign(formula: FormulaInput, options: SignOptions = {}): SignProof {
  const { sign, uses, above, below, reason } = exactly(() => signOf(fracFrom(formula), domainFrom(options)));
  return {
    sign,
    uses,
    ...(above && { above: plainPoint(above) }),
    ...(below && { below: plainPoint(below) }),
    ...(reason !== undefined && { reason }),
  };
}

export interface RouthHurwitz extends Verdict {
  /** `name` is a_k for a coefficient of the polynomial made monic, and Delta_k for a Hurwitz determinant. */
  conditions: (Inequality & { name: string })[];
}

/** Decides that every root has negative real part. */
export function routhHurwitz(polynomial: PolynomialInput, options: SignOptions = {}): RouthHurwitz {
  return exactly(() => {
    const result = hurwitz.hurwitzStable(coefficientsFrom(polynomial), domainFrom(options));
    const conditions = result.conditions.map((condition) => ({
      name: `${condition.kind === "coefficient" ? "a" : "Delta"}_${condition.index}`,
      ...plainInequality(condition),
    }));
    return { ...plainVerdict(result), conditions };
  });
}

export interface CubicSolution {
  discriminant: string;
  /** With u³ = R + √(Q³ + R²) and v = −Q/u, the roots are centre + u + v and centre − (u + v)/2 ± i√3 (u − v)/2. */
  centre: string;
  Q: string;
  R: string;
  /** By falling real part, where the coefficients are rational numbers. */
  roots: Complex[] | null;
}

/** The discriminant of a cubic and Cardano's solution. */
export function solveCubic(polynomial: PolynomialInput): CubicSolution {
  return exactly(() => {
    const coefficients = coefficientsFrom(polynomial);
    if (coefficients.length !== 4)
      throw new InputError(`a cubic has degree 3, and this has degree ${coefficients.length - 1}`);
    const { discriminant, centre, Q, R } = cardano(coefficients);
    const numbers = coefficients.flatMap((c) => c.constant() ?? []);
    return {
      discriminant: written(discriminant),
      centre: written(centre),
      Q: written(Q),
      R: written(R),
      roots: numbers.length === 4 ? cubicRoots(numbers) : null,
    };
  });
}
