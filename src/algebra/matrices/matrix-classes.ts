import type { Domain } from "../signs/domain.ts";
import { Frac } from "../frac.ts";
import { allOf, decidePositive, requirePositive, type SignDecision } from "../signs/inequality.ts";
import { determinant } from "./linear.ts";
import { mapMatrix, submatrix, transpose, type Matrix, blockIndices } from "./matrix.ts";
import { provedSign } from "../signs/sign.ts";

/** Decides that no entry off the diagonal is negative. `entries` are those that may be, from 0. */
export function isMetzler(matrix: Matrix, domain: Domain): SignDecision & { entries: [number, number][] } {
  const tested = matrix.flatMap((row, i) =>
    row.flatMap((x, j) => (i === j || x.isZero() ? [] : [{ i, j, ...decidePositive(x, domain, false) }])),
  );
  return { ...allOf(tested), entries: tested.filter(({ verdict }) => verdict !== "holds").map(({ i, j }) => [i, j]) };
}

/** Decides that no entry off the diagonal is positive. */
export function isZMatrix(matrix: Matrix, domain: Domain): SignDecision & { entries: [number, number][] } {
  return isMetzler(
    mapMatrix(matrix, (x) => x.negated()),
    domain,
  );
}

/** For a Z-matrix, positive row sums or column sums settle it. Otherwise the leading principal minors do. */
function decideBlock(block: Matrix, domain: Domain): SignDecision {
  for (const lines of [transpose(block), block]) {
    const sums = lines.map((line) => provedSign(Frac.sum(line), domain));
    if (sums.every(({ sign }) => sign === "positive"))
      return { verdict: "holds", uses: sums.flatMap(({ uses }) => uses) };
  }
  const indices = block.map((_, i) => i);
  const leading = indices.map((k) => indices.slice(0, k + 1));
  return allOf(leading.map((part) => requirePositive(() => determinant(submatrix(block, part, part)), domain)));
}

/** Decides that a matrix is a nonsingular M-matrix: a Z-matrix whose eigenvalues have positive real part (Berman and Plemmons 1979). */
export function isMMatrix(matrix: Matrix, domain: Domain): SignDecision {
  const pattern = isZMatrix(matrix, domain);
  if (pattern.everywhere) return allOf([pattern]);
  return allOf([pattern, ...blockIndices(matrix).map((block) => decideBlock(submatrix(matrix, block, block), domain))]);
}
