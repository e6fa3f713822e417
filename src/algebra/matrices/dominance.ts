import { applyFunction } from "../atoms.ts";
import type { Domain } from "../signs/domain.ts";
import { Frac } from "../frac.ts";
import { allOf, requirePositive, type SignDecision, type Requirement } from "../signs/inequality.ts";
import { transpose, type Matrix } from "./matrix.ts";
import { provedSign } from "../signs/sign.ts";

export type Lines = "rows" | "columns";

/** |f|, without the bars where the sign of f is proved. */
export function absolute(f: Frac, domain: Domain): Frac {
  const { sign } = provedSign(f, domain);
  if (sign === "undecided") return applyFunction("abs", [f]);
  return sign === "negative" || sign === "nonpositive" ? f.negated() : f;
}

export interface Disc {
  readonly centre: Frac;
  readonly radius: Frac;
}

/** The discs of D A D⁻¹, where D has the positive diagonal `scaling`. They cover A's eigenvalues (Gershgorin 1931). */
export function gershgorinDiscs(matrix: Matrix, lines: Lines, domain: Domain, scaling?: readonly Frac[]): Disc[] {
  const sizes = matrix.map((row, i) =>
    row.map((x, j) => {
      if (i === j || x.isZero()) return Frac.ZERO;
      return scaling ? absolute(x, domain).times(scaling[i]).over(scaling[j]) : absolute(x, domain);
    }),
  );
  return (lines === "rows" ? sizes : transpose(sizes)).map((line, i) => ({
    centre: matrix[i][i],
    radius: Frac.sum(line),
  }));
}

/**
 * Decides that each disc lies in the left half-plane: that the ∞-measure (by rows) or the 1-measure (by columns) is
 * negative. Each condition's formula is −(a_ii + Σ|a_ij|), which must be positive.
 */
export function negativelyDominant(
  matrix: Matrix,
  lines: Lines,
  domain: Domain,
  scaling?: readonly Frac[],
): SignDecision & { conditions: Requirement[] } {
  const conditions = gershgorinDiscs(matrix, lines, domain, scaling).map(({ centre, radius }) =>
    requirePositive(() => centre.plus(radius).negated(), domain),
  );
  return { ...allOf(conditions), conditions };
}

export interface Bounds {
  readonly lower: Frac;
  readonly upper: Frac;
}

/**
 * Bounds on the determinant of a matrix with a_ii ≥ Σ|a_ij| in each row, which `dominant` decides.
 * `price` is ∏(a_ii ∓ Σ_{j>i}|a_ij|) (Price 1951). `split` is that of Intissar (2020, theorem 2.4, as its proof has it),
 * which holds for any a_ii = l_i + r_i with l_i ≥ Σ_{j<i}|a_ij| and r_i ≥ Σ_{j>i}|a_ij|. `right` gives the r_i.
 * By default each row's slack is shared equally.
 */
export function determinantBounds(
  matrix: Matrix,
  domain: Domain,
  right?: readonly Frac[],
): { dominant: SignDecision; price: Bounds; split: Bounds } {
  const rows = matrix.map((row, i) => {
    const [before, after] = [row.slice(0, i), row.slice(i + 1)].map((part) =>
      Frac.sum(part.map((x) => absolute(x, domain))),
    );
    const r = right?.[i] ?? row[i].plus(after).minus(before).over(Frac.of(2));
    return { diagonal: row[i], before, after, l: row[i].minus(r), r };
  });
  const margins = rows.flatMap(({ l, r, before, after }) => [l.minus(before), r.minus(after)]);
  let [lower, upper, least, most] = [Frac.ONE, Frac.ONE, Frac.ONE, Frac.ONE];
  for (const { l, r } of rows) {
    least = least.times(l);
    [lower, upper] = [lower.times(r).plus(least), upper.times(r).plus(most.times(l))];
    most = most.times(l.plus(r).plus(r));
  }
  return {
    dominant: allOf(margins.map((margin) => requirePositive(() => margin, domain, false))),
    price: {
      lower: Frac.product(rows.map(({ diagonal, after }) => diagonal.minus(after))),
      upper: Frac.product(rows.map(({ diagonal, after }) => diagonal.plus(after))),
    },
    split: { lower, upper },
  };
}
