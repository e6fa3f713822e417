import { atomOf } from "../../algebra/atoms.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { sym } from "../../algebra/trees/expr.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { say } from "../../model/message.ts";
import type { CallContext } from "./context.ts";

/** coefficient · x^degree · exp(rate · x). */
interface Growth {
  readonly coefficient: Frac;
  readonly degree: number;
  readonly rate: Frac;
}

const notFound = (name: string): Undecided => new Undecided(say`the limit in ${sym(name)} is not found`);

/** The r of a variable that is exp(r · x). */
function rateOf(variable: string, name: string): Frac {
  const atom = atomOf(variable);
  const rate = atom?.name === "exp" ? atom.args[0].over(Frac.variable(name)) : undefined;
  if (!rate || rate.dependsOn(name)) throw notFound(name);
  return rate;
}

function growthsOf(p: Poly, name: string): Growth[] {
  const varying = p.variables.filter((variable) => Frac.variable(variable).dependsOn(name));
  return p.collect(varying).map(({ powers, coefficient }) => ({
    coefficient: Frac.fromPoly(coefficient),
    degree: powers.find(([variable]) => variable === name)?.[1] ?? 0,
    rate: Frac.sum(
      powers.flatMap(([variable, n]) => (variable === name ? [] : rateOf(variable, name).times(Frac.of(n)))),
    ),
  }));
}

/** Positive if `a` outgrows `b`, zero if they keep pace, negative if it falls behind, and NaN if that is not known. */
function compareGrowth(scope: CallContext, a: Growth, b: Growth): number {
  const lead = a.rate.minus(b.rate);
  if (!scope.isNonzero(lead)) return a.degree - b.degree;
  const sign = scope.signOf(lead);
  if (sign === "positive" || sign === "nonnegative") return 1;
  return sign === "negative" || sign === "nonpositive" ? -1 : NaN;
}

const totalOf = (terms: readonly Growth[]): Frac => Frac.sum(terms.map(({ coefficient }) => coefficient));

/** The fastest of the terms that do not cancel, joined into one. */
function dominant(scope: CallContext, terms: readonly Growth[]): Growth | undefined {
  const fastest = terms.find((a) => terms.every((b) => compareGrowth(scope, a, b) >= 0));
  if (!fastest) return undefined;
  const level = terms.filter((term) => compareGrowth(scope, term, fastest) === 0);
  if (scope.isNonzero(totalOf(level))) return { ...fastest, coefficient: totalOf(level) };
  const slower = terms.filter((term) => !level.includes(term));
  return dominant(scope, slower);
}

/** The finite limit, as `name` grows, of a quotient of sums of powers times exponentials. */
export function limit(scope: CallContext, f: Frac, name: string): Frac {
  if (!f.dependsOn(name)) return f;
  const below = dominant(scope, growthsOf(f.denominator(), name));
  if (!below) throw notFound(name);
  const level: Growth[] = [];
  for (const term of growthsOf(f.numerator(), name)) {
    const order = compareGrowth(scope, term, below);
    const mayOutgrow = order > 0 || Number.isNaN(order);
    if (mayOutgrow && scope.isNonzero(term.coefficient)) throw notFound(name);
    if (order === 0) level.push(term);
  }
  return totalOf(level).over(below.coefficient);
}
