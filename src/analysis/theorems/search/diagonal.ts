// Proposes variables in which a system is of Lotka and Volterra's kind, and weights that cancel the mixed terms.
import { Frac } from "../../../algebra/frac.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import type { DiagonalProof, LimitSystem } from "../certificate.ts";
import { involves, type TheoremSetting } from "../setting.ts";
import { isPositiveOn } from "../verify/demand.ts";
import { interactionMatrix, verifyDiagonal } from "../verify/diagonal.ts";
import { keptIn } from "./limits.ts";

/** Each host gives way to its population's total. Throws `Rejected` unless the verifier accepts the result. */
export function findDiagonal(setting: TheoremSetting, limit: LimitSystem, domain: Domain): DiagonalProof {
  const states = keptIn(limit);
  const field = new Map(states.map((state) => [state, Frac.sum(limit.terms.get(state)!)]));
  const isAffine = (f: Frac): boolean => states.every((state) => !involves(f.derivative(state), states));
  const variables = states.map((state) => {
    const rate = field.get(state)!;
    if (isAffine(rate)) return { sum: [state], isPerHead: false };
    if (isAffine(rate.over(Frac.variable(state)))) return { sum: [state], isPerHead: true };
    const population = setting.populations.find((members) => members.includes(state))!;
    return { sum: population.filter((member) => states.includes(member)), isPerHead: false };
  });
  const A = interactionMatrix(field, variables);
  const weights = new Map([
    [
      Math.max(
        0,
        variables.findIndex(({ isPerHead }) => isPerHead),
      ),
      Frac.ONE,
    ],
  ]);
  for (const [i, weight] of weights) {
    for (const j of states.keys()) {
      const cancelling = weights.has(j) || A[j][i].isZero() ? undefined : weight.times(A[i][j]).over(A[j][i]).negated();
      if (cancelling && isPositiveOn(cancelling, domain)) weights.set(j, cancelling);
    }
  }
  const proof: DiagonalProof = {
    limit,
    variables: variables.map((variable, i) => ({ ...variable, weight: weights.get(i) ?? Frac.ONE })),
  };
  verifyDiagonal(setting, proof, domain);
  return proof;
}
