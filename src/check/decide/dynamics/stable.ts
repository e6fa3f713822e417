import { sym } from "../../../algebra/trees/expr.ts";
import { hurwitzFormula, hurwitzTerms } from "../../../algebra/roots/hurwitz.ts";
import { determinant, inverse, rank } from "../../../algebra/matrices/linear.ts";
import { isMMatrix } from "../../../algebra/matrices/matrix-classes.ts";
import {
  addMatrices,
  identity,
  multiply,
  submatrix,
  subtractMatrices,
  trace,
  type Matrix,
} from "../../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign } from "../../../algebra/signs/sign.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { ifPossible } from "../../attempt.ts";
import { domainOfCases } from "../domain.ts";
import { eigenvaluesOf, factorsOf } from "../../functions/polynomials.ts";
import { all, sign, type Test } from "../logic.ts";
import type { Scope } from "../../scope.ts";
import { asSquare, Roots, type Value } from "../../value.ts";

export const rootsOf = (value: Value): Roots => (value instanceof Roots ? value : eigenvaluesOf(asSquare(value)));

/** That every leading principal minor is positive. */
export function hasPositiveMinors(m: Matrix): Test {
  const leading = m.map((_, k) => Array.from({ length: k + 1 }, (_, i) => i));
  return all(leading.map((part) => sign(determinant(submatrix(m, part, part)), ">")));
}

/** The Routh–Hurwitz conditions on each irreducible factor. */
function byRouthHurwitz(value: Value): Test {
  const formulas = factorsOf(rootsOf(value)).flatMap((monic) =>
    hurwitzTerms(monic.length - 1).map((term) => hurwitzFormula(monic, term)),
  );
  return all(formulas.map((f) => sign(f, ">")));
}

/** With fewer infected states, the Routh–Hurwitz conditions are as simple. */
const FEWEST_INFECTED = 3;

/** The rows of the infected states and of the others, where no entry leads from the others into the infected. */
function partition({ model }: Scope, m: Matrix): [number[], number[]] | undefined {
  const names = (model.states.length > 0 && infected(model).value?.states) || [];
  if (names.length < FEWEST_INFECTED || ![names.length, model.states.length].includes(m.length)) return undefined;
  const inner = names.map((name, i) => (m.length === model.states.length ? model.states.indexOf(name) : i));
  const outer = m.map((_, i) => i).filter((i) => !inner.includes(i));
  return inner.every((i) => outer.every((j) => m[i][j].isZero())) ? [inner, outer] : undefined;
}

/**
 * Where F ≥ 0 and V is a nonsingular M-matrix, F − V is stable just where ρ(FV⁻¹) < 1, that is where I − FV⁻¹ is a
 * nonsingular M-matrix (van den Driessche and Watmough 2002). V is the model's, and F is whatever the matrix adds to
 * −V. Both hypotheses are proved here, so nothing rests on the matrix being the model's Jacobian.
 */
function byNextGeneration(scope: Scope, m: Matrix): Test | undefined {
  const parts = m.flat().some((f) => !f.constant()) ? partition(scope, m) : undefined;
  if (!parts) return undefined;
  const [block, rest] = parts.map((indices) => submatrix(m, indices, indices));
  const [V, domain] = [asSquare(scope.result(sym("@V"))), domainOfCases(scope)];
  if (V.length !== block.length) return undefined;
  const F = addMatrices(block, V);
  const signs = F.flat().map((f) => provedSign(f, domain));
  const proof = signs.every(({ sign }) => isNeverNegative(sign)) ? isMMatrix(V, domain) : undefined;
  if (proof?.verdict !== "holds") return undefined;
  const entered = F.flatMap((row, i) => (row.some((f) => !f.isZero()) ? [i] : []));
  const K = submatrix(multiply(F, inverse(V)!), entered, entered);
  const reduced = rank(K) > 1 ? K : [[trace(K)]];
  const test = all([
    hasPositiveMinors(subtractMatrices(identity(reduced.length), reduced)),
    ...(rest.length > 0 ? [byRouthHurwitz(rest)] : []),
  ]);
  for (const assumption of [proof, ...signs].flatMap(({ uses }) => uses)) scope.assumed.add(assumption);
  return test;
}

/** That every eigenvalue of a matrix, or every root of a polynomial, has negative real part. */
export function isStable(value: Value, scope: Scope): Test {
  const simpler = value instanceof Roots ? undefined : ifPossible(() => byNextGeneration(scope, asSquare(value)));
  return simpler ?? byRouthHurwitz(value);
}
