import { num, ONE, pow, type Expr } from "../../algebra/trees/expr.ts";
import { holds } from "../decide/decide.ts";
import type { Statement } from "../language/claim.ts";
import type { Diagnosis } from "../finding.ts";
import type { Frac } from "../../algebra/frac.ts";
import { regionsIn } from "../decide/equality.ts";
import { pointsIn, roughlyAt } from "../decide/points.ts";
import type { Scope } from "../scope.ts";

const POWERS: readonly (readonly [number, string])[] = [
  [2, "square"],
  [3, "cube"],
  [4, "fourth power"],
];

const MOST_SAMPLES = 150;

/** The two sides in floating point at some points, which rules out most conventions before any proof is tried. */
function samplesOf(scope: Scope, sides: readonly Frac[]): number[][] {
  const [region] = regionsIn(scope);
  if (!region) return [];
  const formulas = sides.map((f) => f.substitute(region.solved));
  const samples: number[][] = [];
  for (const point of pointsIn(region, formulas, "generic")) {
    if (samples.push(formulas.map((f) => roughlyAt(f, point))) === MOST_SAMPLES) break;
  }
  return samples.filter((pair) => pair.every(Number.isFinite));
}

/** Tells a wrong R0 from one that is defined otherwise and crosses 1 at the same parameters. */
export function convention(scope: Scope, trees: readonly Expr[], values: readonly Frac[]): Diagnosis | undefined {
  const samples = samplesOf(scope, values);
  if (samples.some(([a, b]) => (a - 1) * (b - 1) < -1e-12)) return undefined;
  const isTrue = (statement: Statement): boolean => holds(scope.base, { ...scope.claim, statement });
  const isPower = (side: number, n: number): boolean =>
    samples.every((pair) => Math.abs(pair[1 - side] ** n - pair[side]) <= 1e-6 * Math.abs(pair[side])) &&
    isTrue({ kind: "comparison", relation: "==", left: pow(trees[1 - side], num(n)), right: trees[side] });
  const told = (text: string): Diagnosis => ({
    kind: "convention",
    text: [`${text}: another convention, with the same threshold`],
  });
  for (const [n, name] of POWERS) {
    if (isPower(1, n)) return told(`it is the ${name} of the spectral radius`);
    if (isPower(0, n)) return told(`its ${name} is the spectral radius`);
  }
  const beside = (relation: "<" | ">"): Statement => ({
    kind: "iff",
    parts: trees.map((left) => ({ kind: "comparison", relation, left, right: ONE })),
  });
  return isTrue(beside("<")) && isTrue(beside(">"))
    ? told("it is above 1 exactly where the spectral radius is")
    : undefined;
}
