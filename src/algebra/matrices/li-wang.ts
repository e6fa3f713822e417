import { additiveCompound, additiveCompoundOfNumbers } from "./compound.ts";
import { decompose } from "../../floating/lu.ts";
import type { Domain } from "../signs/domain.ts";
import { negativelyDominant } from "./dominance.ts";
import type { Frac } from "../frac.ts";
import { requirePositive, type SignDecision, type Requirement } from "../signs/inequality.ts";
import { determinant } from "./linear.ts";
import { findCertificate, measureInNorm, type Certificate, type Norm } from "./lozinskii.ts";
import { mapMatrix, type Matrix } from "./matrix.ts";
import { eigenvalues, type NumberMatrix } from "../../floating/eigenvalues.ts";

// Li and Wang (1998): a real n × n matrix A is stable if and only if (−1)^n det A > 0 and μ(A^[2]) < 0 for some
// Lozinskiĭ measure μ. So the determinant can show that A is not stable, and one measure never can.

export interface LiWangConditions {
  readonly verdict: "stable" | "not stable" | "inconclusive";
  /** (−1)^n det A > 0. */
  readonly determinant: Requirement;
  /** μ∞(A^[2]) < 0, as one inequality for each row. */
  readonly rows: SignDecision & { conditions: Requirement[] };
  /** μ₁(A^[2]) < 0, as one inequality for each column. */
  readonly columns: SignDecision & { conditions: Requirement[] };
}

function verdictFrom(isCertified: boolean, hasWrongSign: boolean): LiWangConditions["verdict"] {
  if (isCertified) return "stable";
  return hasWrongSign ? "not stable" : "inconclusive";
}

/** The criterion as inequalities, decided throughout a domain. `scaling` is a positive diagonal for the compound. */
export function liWangConditions(matrix: Matrix, domain: Domain, scaling?: readonly Frac[]): LiWangConditions {
  const signed = requirePositive(() => determinant(mapMatrix(matrix, (x) => x.negated())), domain);
  const compound = matrix.length > 1 ? additiveCompound(matrix, 2) : [];
  const [rows, columns] = (["rows", "columns"] as const).map((x) => negativelyDominant(compound, x, domain, scaling));
  const certified = signed.verdict === "holds" && (rows.verdict === "holds" || columns.verdict === "holds");
  return {
    verdict: verdictFrom(certified, !!signed.everywhere),
    determinant: signed,
    rows,
    columns,
  };
}

export interface LiWangValues {
  readonly verdict: "stable" | "not stable" | "inconclusive";
  /** (−1)^n det A. It is 0 where rounding hides its sign. */
  readonly determinant: number;
  /** The measures of the compound without scaling. */
  readonly measures: Readonly<Record<Norm, number>>;
  readonly certificate?: Certificate;
}

/** The criterion in floating point, for a matrix of order 2 or more, with a search for a scaling that certifies. */
export function liWangValues(matrix: NumberMatrix): LiWangValues {
  const sizes = eigenvalues(matrix).map(({ re, im }) => Math.hypot(re, im));
  const isSingular = !(Math.min(...sizes) > 1e-12 * Math.max(...sizes));
  const { pivots } = decompose(matrix);
  const sign = isSingular ? 0 : pivots.reduce((product, x) => -product * Math.sign(x), 1);
  const compound = additiveCompoundOfNumbers(matrix, 2);
  const certificate = sign > 0 ? findCertificate(compound) : undefined;
  const [one, two, infinity] = (["1", "2", "infinity"] as const).map((norm) => measureInNorm(compound, norm));
  return {
    verdict: verdictFrom(!!certificate, sign < 0),
    determinant: isSingular ? 0 : pivots.reduce((product, x) => -product * x, 1),
    measures: { 1: one, 2: two, infinity },
    certificate,
  };
}
