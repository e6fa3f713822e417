import type { Expr } from "../../algebra/trees/expr.ts";
import type { TheoremName } from "../../analysis/theorems/refutations.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { rates } from "../../analysis/workspace/exact.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import type { Statement } from "../language/claim.ts";
import type { Family } from "./eliminate.ts";
import { coefficientsOf } from "../functions/polynomials.ts";
import { all, any, not, sign, type Test } from "./logic.ts";
import type { Scope } from "../scope.ts";
import { hasPositiveMinors, isStable } from "./dynamics/stable.ts";
import { asMatrix, asScalar, asSquare, asVector, describe, ROOT, Roots, shapedLike, type Value } from "../value.ts";
import { gershgorinDiscs } from "../../algebra/matrices/dominance.ts";

function offDiagonal(m: Matrix, relation: "<=" | ">="): Test {
  return all(m.flatMap((row, i) => row.flatMap((entry, j) => (i === j ? [] : [sign(entry, relation)]))));
}

function isMMatrix(m: Matrix): Test {
  return all([offDiagonal(m, "<="), hasPositiveMinors(m)]);
}

/** The right-hand sides at a point, whose components are in the order of the equations. */
export function ratesAt(scope: Scope, point: Value): Frac[] {
  const { states } = scope.model;
  const components = asVector(point);
  if (components.length !== states.length) {
    throw new Undecided(`the point has ${components.length} components, and the model ${states.length} states`);
  }
  const at = new Map(states.map((state, i) => [state, components[i]]));
  return rates(scope.model).map((rate) => scope.finish(rate.substitute(at)));
}

function isDominant(lines: "rows" | "columns"): (value: Value, scope: Scope) => Test {
  return (value, scope) =>
    all(
      gershgorinDiscs(asSquare(value), lines, scope.domain).map(({ centre, radius }) => sign(centre.plus(radius), "<")),
    );
}

export const EQUILIBRIUM = "an equilibrium";

export const LYAPUNOV = "a Lyapunov function";

/** The claims that are theorems. Their subjects are no formulas, and decide/theorems.ts decides them. */
export const THEOREM_CLAIMS: ReadonlyMap<string, TheoremName> = new Map([
  ["@infected is eliminated", "dfeGlobal"],
  ["@dfe is globally stable", "dfeGlobal"],
  ["@endemic is unique", "endemicUnique"],
  ["@endemic is stable", "endemicLocal"],
  ["@endemic is globally stable", "endemicGlobal"],
]);

export function theoremIn(statement: Statement): TheoremName | undefined {
  if (statement.kind !== "property" || statement.subject.kind !== "symbol") return undefined;
  return THEOREM_CLAIMS.get(`${statement.subject.name} is ${statement.property}`);
}

/** What may follow `is`. */
export const PROPERTIES: ReadonlyMap<string, (value: Value, scope: Scope) => Test> = new Map(
  Object.entries<(value: Value, scope: Scope) => Test>({
    [EQUILIBRIUM]: (value, scope) => all(ratesAt(scope, value).map((rate) => sign(rate, "=="))),
    stable: isStable,
    [LYAPUNOV]: () => {
      throw new Undecided("a claim about a Lyapunov function stands alone, or is joined by “and”");
    },
    Metzler: (value) => offDiagonal(asSquare(value), ">="),
    "a Z-matrix": (value) => offDiagonal(asSquare(value), "<="),
    "an M-matrix": (value) => isMMatrix(asSquare(value)),
    "negatively dominant by rows": isDominant("rows"),
    "negatively dominant by columns": isDominant("columns"),
  }),
);

/** The coefficients of the monic polynomial with the given roots, lowest first. */
export function monicOf(value: Value): Frac[] {
  const z = Frac.variable(ROOT);
  const p = value instanceof Roots ? value.polynomial : Frac.product(asVector(value).map((root) => z.minus(root)));
  const coefficients = coefficientsOf(p, ROOT);
  return coefficients.map((c) => c.over(coefficients[coefficients.length - 1]));
}

/** A formula that vanishes just where the element is in the set. */
export function distanceFrom(set: Value, element: Value): Frac {
  const x = asScalar(element);
  if (set instanceof Roots) return set.polynomial.substitute(new Map([[ROOT, x]]));
  return Frac.product(asVector(set).map((member) => x.minus(member)));
}

/** left − right entry by entry, where a single formula stands for a matrix full of it. Undefined if the shapes differ. */
function differences(left: Value, right: Value, fills: boolean): Frac[] | undefined {
  if (left instanceof Roots || right instanceof Roots) {
    if (fills) throw new Undecided("a set of roots stands in an inequality");
    return differences([monicOf(left)], [monicOf(right)], false);
  }
  const [a, b] = [left, right].map((side, i) =>
    side instanceof Frac && (fills || side.isZero())
      ? mapMatrix(asMatrix(i ? left : right), () => side)
      : asMatrix(side),
  );
  const fitted = shapedLike(b, a);
  return fitted && a.flatMap((row, i) => row.map((entry, j) => entry.minus(fitted[i][j])));
}

/** What a statement asks of signs, perhaps `at` a point. */
export function testOf(scope: Scope, statement: Statement, at?: Family): Test {
  const valueOf = (x: Expr): Value => scope.result(x, at);
  switch (statement.kind) {
    case "comparison": {
      const { relation } = statement;
      if (relation === "!=") return not(testOf(scope, { ...statement, relation: "==" }, at));
      const [left, right] = [valueOf(statement.left), valueOf(statement.right)];
      const gaps = differences(left, right, relation !== "==");
      if (!gaps && relation !== "==") throw new Undecided(`${describe(left)} is compared with ${describe(right)}`);
      return gaps ? all(gaps.map((gap) => sign(gap, relation))) : any([]);
    }
    case "member":
      return sign(distanceFrom(valueOf(statement.set), valueOf(statement.element)), "==");
    case "property":
      if (theoremIn(statement))
        throw new Undecided("a theorem stands alone, or is joined by “and”: it has its condition on R0 in it");
      return PROPERTIES.get(statement.property)!(valueOf(statement.subject), scope);
    case "not":
      return not(testOf(scope, statement.operand, at));
    case "unchecked":
      throw new Undecided(statement.reason);
    default: {
      const parts = statement.parts.map((part) => testOf(scope, part, at));
      if (statement.kind === "and" || statement.kind === "or") return (statement.kind === "and" ? all : any)(parts);
      const forward = any([not(parts[0]), parts[1]]);
      return statement.kind === "implies" ? forward : all([forward, any([not(parts[1]), parts[0]])]);
    }
  }
}
