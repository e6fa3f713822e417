import { num, ONE, pow, type Expr } from "../../algebra/expr.ts";
import { holds } from "../decide.ts";
import type { Statement } from "../claim.ts";
import type { Diagnosis } from "../finding.ts";
import type { Scope } from "../scope.ts";

const POWERS: readonly (readonly [number, string])[] = [
  [2, "square"],
  [3, "cube"],
  [4, "fourth power"],
];

/** Tells a wrong R0 from one that is defined otherwise and crosses 1 at the same parameters. */
export function convention({ base, claim }: Scope, derived: Expr, printed: Expr): Diagnosis | undefined {
  const isTrue = (statement: Statement): boolean => holds(base, { ...claim, statement });
  const equal = (left: Expr, right: Expr): boolean => isTrue({ kind: "comparison", relation: "==", left, right });
  const told = (text: string): Diagnosis => ({
    kind: "convention",
    text: [`${text}: another convention, with the same threshold`],
  });
  for (const [n, name] of POWERS) {
    if (equal(pow(derived, num(n)), printed)) return told(`it is the ${name} of the spectral radius`);
    if (equal(derived, pow(printed, num(n)))) return told(`its ${name} is the spectral radius`);
  }
  const beside = (relation: "<" | ">"): Statement => ({
    kind: "iff",
    parts: [derived, printed].map((left) => ({ kind: "comparison", relation, left, right: ONE })),
  });
  return isTrue(beside("<")) && isTrue(beside(">"))
    ? told("it is above 1 exactly where the spectral radius is")
    : undefined;
}
