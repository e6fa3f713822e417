// Systems of Lotka and Volterra's kind: in some linear variables each rate, or each rate per head, is affine.
// Squares for the first kind and Volterra's terms for the second then have a quadratic form for their derivative.
import { Frac } from "../../../algebra/frac.ts";
import { determinant, inverse } from "../../../algebra/matrices/linear.ts";
import { mapMatrix, multiply, submatrix, type Matrix } from "../../../algebra/matrices/matrix.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import type { DiagonalProof } from "../certificate.ts";
import { involves, rateAlong, type TheoremSetting } from "../setting.ts";
import { demand, isPositiveOn } from "./demand.ts";
import { verifyLimit } from "./limit.ts";

/** The constant slopes of each variable's rate, or rate per head, by the variables. */
export function interactionMatrix(
  field: ReadonlyMap<string, Frac>,
  variables: readonly Pick<DiagonalProof["variables"][number], "sum" | "isPerHead">[],
): Matrix {
  const states = [...field.keys()];
  demand(variables.length === states.length, "the variables are too few or too many");
  const slopesOf = (formulas: readonly Frac[]): Matrix =>
    formulas.map((f) => states.map((state) => f.derivative(state)));
  const sums = variables.map(({ sum }) => Frac.sum(sum.map((state) => Frac.variable(state))));
  const rates = sums.map((sum, i) => rateAlong(sum, field).over(variables[i].isPerHead ? sum : Frac.ONE));
  const [slopes, back] = [slopesOf(rates), inverse(slopesOf(sums))];
  const isKept = variables.every(({ sum }) => sum.every((state) => states.includes(state)));
  demand(isKept && back && !slopes.flat().some((slope) => involves(slope, states)), "the rates are not affine");
  return multiply(slopes, back);
}

/** The symmetric M with −W′ = yᵀMy, where y is the variables' departure from an equilibrium. */
export function formOfFall(A: Matrix, { variables }: DiagonalProof): Matrix {
  const weighted = mapMatrix(A, (entry, i) => entry.times(variables[i].weight));
  return mapMatrix(weighted, (entry, i, j) => entry.plus(weighted[j][i]).over(Frac.of(-2)));
}

/** Throws `Rejected` unless W falls everywhere but at the equilibrium, by Sylvester's criterion. */
export function verifyDiagonal(setting: TheoremSetting, proof: DiagonalProof, domain: Domain): void {
  const { field } = verifyLimit(setting, proof.limit, domain);
  const isWeight = (weight: Frac): boolean => !involves(weight, setting.states) && isPositiveOn(weight, domain);
  demand(
    proof.variables.every(({ weight }) => isWeight(weight)),
    "a weight is not proved positive",
  );
  const M = formOfFall(interactionMatrix(field, proof.variables), proof);
  const leading = M.map((_, k) => [...M.keys()].slice(0, k + 1));
  demand(
    leading.every((part) => isPositiveOn(determinant(submatrix(M, part, part)), domain)),
    "the form is not proved definite",
  );
}
