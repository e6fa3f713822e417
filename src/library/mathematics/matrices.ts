import { applyFunction } from "../../algebra/atoms.ts";
import { attempt } from "../../algebra/budget.ts";
import { additiveCompound, multiplicativeCompound } from "../../algebra/matrices/compound.ts";
import type { Domain } from "../../algebra/signs/domain.ts";
import { determinantBounds, gershgorinDiscs, type Bounds, type Lines } from "../../algebra/matrices/dominance.ts";
import { Frac } from "../../algebra/frac.ts";
import { hurwitzStable, schurStable } from "../../algebra/roots/hurwitz.ts";
import { allOf, TOO_LARGE, type SignDecision } from "../../algebra/signs/inequality.ts";
import { liWangConditions, liWangValues, type LiWangValues } from "../../algebra/matrices/li-wang.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import * as lozinskii from "../../algebra/matrices/lozinskii.ts";
import { isMetzler, isMMatrix, isZMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, submatrix, type Matrix, blockIndices } from "../../algebra/matrices/matrix.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { eigenvalues, type Complex } from "../../floating/eigenvalues.ts";
import { InputError } from "../../model/error.ts";
import { domainFrom, exactly, fracFrom, matrixFrom, plainInequality, plainVerdict, written } from "./formulas.ts";
import type { FormulaInput, Inequality, MatrixInput, SignOptions, Verdict } from "./formulas.ts";

export interface ScalingOptions extends SignOptions {
  /** The positive diagonal of D. What is measured is D A D⁻¹. */
  readonly scaling?: readonly FormulaInput[];
}

function numbersOf(matrix: Matrix): number[][] | undefined {
  const numbers = mapMatrix(matrix, (f) => (f.symbols().length > 0 ? NaN : f.toNumber(() => NaN)));
  return numbers.every((row) => row.every(Number.isFinite)) ? numbers : undefined;
}

function scalingFrom({ scaling }: ScalingOptions, order: number, domain: Domain): Frac[] | undefined {
  if (scaling === undefined) return undefined;
  const diagonal = Array.isArray(scaling) ? Array.from(scaling, fracFrom) : [];
  if (diagonal.length !== order || diagonal.some((x) => provedSign(x, domain).sign !== "positive")) {
    throw new InputError(`the scaling must be a list of ${order} positive entries`);
  }
  return diagonal;
}

/** The compound of order k: additive unless said. Rows and columns are the k-subsets in lexicographic order. */
export function compoundMatrix(
  matrix: MatrixInput,
  k: number,
  { multiplicative = false }: { readonly multiplicative?: boolean } = {},
): string[][] {
  return exactly(() => {
    const a = matrixFrom(matrix, !multiplicative);
    const most = Math.min(a.length, a[0].length);
    if (!Number.isInteger(k) || k < 1 || k > most)
      throw new InputError(`the order must be a whole number from 1 to ${most}`);
    return mapMatrix((multiplicative ? multiplicativeCompound : additiveCompound)(a, k), written);
  });
}

/**
 * The Lozinskiĭ measure for the 1-, 2- or ∞-norm. `value` is null for a matrix with names in it, and `formula` is null
 * for the 2-norm beyond order 2, where it is an eigenvalue.
 */
export function lozinskiiMeasure(
  matrix: MatrixInput,
  norm: 1 | 2 | "infinity",
  options: ScalingOptions = {},
): { formula: string | null; value: number | null } {
  if (![1, 2, "infinity"].includes(norm)) throw new InputError('the norm must be 1, 2 or "infinity"');
  return exactly(() => {
    const [given, domain] = [matrixFrom(matrix), domainFrom(options)];
    const scaling = scalingFrom(options, given.length, domain);
    const a = scaling ? mapMatrix(given, (x, i, j) => x.times(scaling[i]).over(scaling[j])) : given;
    const numbers = numbersOf(a);
    const value = numbers ? lozinskii.measureInNorm(numbers, `${norm}`) : null;
    if (norm !== 2 || a.length === 1) {
      const edges = gershgorinDiscs(a, norm === 1 ? "columns" : "rows", domain).map((x) => x.centre.plus(x.radius));
      return { formula: written(applyFunction("max", edges)), value };
    }
    if (a.length > 2) return { formula: null, value };
    const spread = applyFunction("sqrt", [a[0][0].minus(a[1][1]).pow(2).plus(a[0][1].plus(a[1][0]).pow(2))]);
    return { formula: written(Frac.sum([a[0][0], a[1][1], spread]).over(Frac.of(2))), value };
  });
}

export interface LiWang {
  /** "inconclusive" says nothing against stability. */
  verdict: "stable" | "not stable" | "inconclusive";
  /** (−1)^n det A. */
  determinant: Inequality;
  /** For each row and each column of the second compound, −(diagonal entry + Σ|other entries|). */
  rows: Inequality[];
  columns: Inequality[];
  /** For a matrix of numbers: the compound's measures, and a scaling that certifies stability if one is found. */
  values: Pick<LiWangValues, "measures" | "certificate"> | null;
}

/** The stability criterion of Li and Wang (1998). A scaling is for the second compound. */
export function liWang(matrix: MatrixInput, options: ScalingOptions = {}): LiWang {
  return exactly(() => {
    const [a, domain] = [matrixFrom(matrix), domainFrom(options)];
    const exact = liWangConditions(a, domain, scalingFrom(options, (a.length * (a.length - 1)) / 2, domain));
    const numbers = a.length > 1 ? numbersOf(a) : undefined;
    const values = numbers && liWangValues(numbers);
    return {
      verdict: exact.verdict === "inconclusive" && values?.certificate ? "stable" : exact.verdict,
      determinant: plainInequality(exact.determinant),
      rows: exact.rows.conditions.map(plainInequality),
      columns: exact.columns.conditions.map(plainInequality),
      values: values ? { measures: values.measures, certificate: values.certificate } : null,
    };
  });
}

export interface MatrixClasses {
  zMatrix: Verdict;
  metzler: Verdict;
  /** A nonsingular M-matrix. */
  mMatrix: Verdict;
  /** Every eigenvalue has negative real part. */
  stable: Verdict;
  /** Every eigenvalue has modulus below 1. */
  schurStable: Verdict;
  gershgorin: Record<Lines, { centre: string; radius: string }[]>;
  /** Null unless each a_ii ≥ Σ|a_ij| along its row is proved. */
  determinantBounds: Record<"price" | "split", { lower: string; upper: string }> | null;
  eigenvalues: Complex[] | null;
}

const TEST_BUDGET = 20_000_000;

/** The classes that a square matrix belongs to, its Gershgorin discs, and bounds on its determinant. */
export function classifyMatrix(matrix: MatrixInput, options: SignOptions = {}): MatrixClasses {
  return exactly(() => {
    const [a, domain] = [matrixFrom(matrix), domainFrom(options)];
    const within = (test: () => SignDecision): Verdict => plainVerdict(attempt(TEST_BUDGET, test) ?? TOO_LARGE);
    const ofRoots = (test: (coefficients: Frac[], domain: Domain) => SignDecision): Verdict =>
      within(() =>
        allOf(
          blockIndices(a).map((block) =>
            test(characteristicPolynomial(submatrix(a, block, block), "@z").coefficientsIn("@z")!, domain),
          ),
        ),
      );
    const discs = (lines: Lines): { centre: string; radius: string }[] =>
      gershgorinDiscs(a, lines, domain).map(({ centre, radius }) => ({
        centre: written(centre),
        radius: written(radius),
      }));
    const ends = ({ lower, upper }: Bounds): { lower: string; upper: string } => ({
      lower: written(lower),
      upper: written(upper),
    });
    const bounds = attempt(TEST_BUDGET, () => determinantBounds(a, domain));
    const numbers = numbersOf(a);
    return {
      zMatrix: within(() => isZMatrix(a, domain)),
      metzler: within(() => isMetzler(a, domain)),
      mMatrix: within(() => isMMatrix(a, domain)),
      stable: ofRoots(hurwitzStable),
      schurStable: ofRoots(schurStable),
      gershgorin: { rows: discs("rows"), columns: discs("columns") },
      determinantBounds:
        bounds?.dominant.verdict === "holds" ? { price: ends(bounds.price), split: ends(bounds.split) } : null,
      eigenvalues: numbers ? eigenvalues(numbers) : null,
    };
  });
}
