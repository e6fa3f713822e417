import { toExpr, toFrac } from "../algebra/convert.ts";
import { add, call, div, mul, neg, num, pow, sub, sym, TIME, type Expr } from "../algebra/trees/expr.ts";
import { Frac } from "../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../algebra/matrices/matrix.ts";
import { toText } from "../algebra/trees/text.ts";
import { mapChildren, sizeOf, substitute, symbolsOf } from "../algebra/trees/walk.ts";
import { exact } from "../analysis/workspace/exact.ts";
import { meaningOf } from "../analysis/workspace/glossary.ts";
import { hasStates } from "../analysis/workspace/states.ts";
import { readable } from "../analysis/readable/readable.ts";
import { reproductionNumber } from "../analysis/threshold/reproduction-number.ts";
import type { Model } from "../model/model.ts";
import { freshName } from "../model/names.ts";
import { ifPossible } from "./attempt.ts";
import type { Decision } from "./decide/decision.ts";
import { reduceBy, reduceLinearly } from "./decide/eliminate.ts";
import { namesOf } from "./language/expand.ts";
import { factorsOf } from "./functions/polynomials.ts";
import { disjunctsOf } from "./decide/logic.ts";
import { premisesOf } from "./decide/premises.ts";
import type { Scope } from "./scope.ts";
import { asMatrix, entriesOf, Roots, type Value } from "./value.ts";

/** The terms of a sum, with each bracket that is itself added or subtracted opened. */
function signedTerms(x: Expr): Expr[] {
  if (x.kind === "negation") return signedTerms(x.operand).map(neg);
  return x.kind === "sum" ? x.terms.flatMap(signedTerms) : [x];
}

/** The formula with the equal terms of each sum joined, as in 2 μ. */
function withTermsJoined(x: Expr): Expr {
  const y = mapChildren(x, withTermsJoined);
  if (y.kind !== "sum") return y;
  const counts = new Map<string, { term: Expr; count: number }>();
  const terms = signedTerms(y);
  for (const signed of terms) {
    const term = signed.kind === "negation" ? signed.operand : signed;
    const count = (counts.get(toText(term))?.count ?? 0) + (term === signed ? 1 : -1);
    counts.set(toText(term), { term, count });
  }
  return counts.size === terms.length
    ? y
    : add(...Array.from(counts.values(), ({ term, count }) => mul(num(count), term)));
}

/** The formula without episym's own abbreviations, whose names the paper may use for something else. */
function writtenOut(model: Model, x: Expr): Expr {
  const whole = substitute(x, (name) => {
    const meaning = model.definitions.has(name) ? undefined : meaningOf(model, name);
    return meaning && writtenOut(model, meaning);
  });
  return withTermsJoined(whole);
}

const [MOST_TERMS_TO_FOLD, FOLDING_BUDGET] = [60, 200_000];

/**
 * The same value through the model's definitions of rates, such as β = c p or κ(t), where that is shorter. Each is solved
 * for a parameter in which it is linear. Definitions that are sums are left to `readable`.
 */
function throughDefinitions(model: Model, f: Frac): Frac {
  const size = (g: Frac): number => sizeOf(toExpr(g));
  let best = f;
  for (const [name, definition] of model.definitions) {
    if (definition.kind === "sum" || hasStates(model, definition)) continue;
    const [value, before] = [exact(model, sym(name)), best];
    if (!value.symbols().every((symbol) => before.dependsOn(symbol))) continue;
    const equation = Frac.fromPoly(value.minus(Frac.variable(name)).numerator());
    for (const parameter of value.symbols()) {
      const [rest, slope, ...higher] = equation.coefficientsIn(parameter) ?? [];
      if (parameter === TIME || !slope || higher.length > 0) continue;
      const rewritten = before.substitute(new Map([[parameter, rest.over(slope).negated()]]));
      // A tie is kept, since a factor that two definitions share goes only with the second.
      if (size(rewritten) <= size(best)) best = rewritten;
    }
  }
  return size(best) < size(f) ? best : f;
}

/** A formula as an author would write it, in the names that it has. */
export function shown(model: Model, value: Frac): Expr {
  const isShort = value.termCount <= MOST_TERMS_TO_FOLD;
  const f = (isShort && ifPossible(() => throughDefinitions(model, value), FOLDING_BUDGET)) || value;
  const foreign = f.symbols().filter((name) => !namesOf(model).has(name) || model.definitions.has(name));
  const disguised = f.substitute(new Map(foreign.map((name) => [name, Frac.variable(`@${name}`)])));
  const form = ifPossible(() => writtenOut(model, readable(model, disguised)));
  return form ? substitute(form, (name) => (name.startsWith("@") ? sym(name.slice(1)) : undefined)) : toExpr(f);
}

function isLinear({ states }: Model, f: Frac): boolean {
  const present = states.filter((state) => f.dependsOn(state));
  return present.every((state) => !present.some((other) => f.derivative(state).dependsOn(other)));
}

/** The derived entries in the states that the printed side uses, as far as the claim's equations allow. */
function inTermsOf(scope: Scope, derived: Matrix, printed: Expr): Matrix {
  const { model, claim } = scope;
  const kept = new Set(symbolsOf(scope.expand(printed)));
  const [signs = [], ...others] = disjunctsOf(premisesOf(scope));
  let equations = others.length > 0 ? [] : signs.filter(({ relation }) => relation === "==").map(({ value }) => value);
  if (claim.atSteadyState && [...kept].some((name) => model.definitions.has(name) && hasStates(model, sym(name)))) {
    // A force of infection that is printed as one symbol stays one, and the equations are then linear in the states.
    const meaning = (name: string): Frac | undefined =>
      hasStates(model, sym(name)) ? undefined : exact(model, sym(name));
    equations = [
      ...model.equations.map((x) => scope.finish(toFrac(x, meaning))),
      ...equations.slice(model.states.length),
    ];
  }
  const unwanted = new Set(model.states.filter((state) => !kept.has(state)));
  const isRelation = equations.length > 0 && unwanted.size > 0 && unwanted.size < model.states.length;
  // An author who prints a linear relation will have combined the equations linearly.
  const linear =
    isRelation && entriesOf(scope.result(printed)).every((f) => isLinear(model, f))
      ? reduceLinearly(derived.flat(), equations, model.states, unwanted)
      : undefined;
  const entries = linear ?? reduceBy(derived.flat(), equations, unwanted);
  return derived.map((row, i) => row.map((_, j) => entries[i * row.length + j]));
}

/** The roots that have a closed form, and for the others `roots(p, z)`. */
function rootsToExpr(model: Model, roots: Roots): Expr {
  const z = freshName("z", (name) => roots.polynomial.dependsOn(name));
  const members = factorsOf(roots).flatMap((factor) => {
    const [c, b] = factor;
    if (factor.length === 2) return shown(model, c.negated());
    if (factor.length === 3) {
      const root = call("sqrt", sub(pow(shown(model, b), 2), shown(model, c.times(Frac.of(4)))));
      return [root, neg(root)].map((signed) => div(add(shown(model, b.negated()), signed), num(2)));
    }
    return call("roots", add(...factor.map((x, k) => mul(shown(model, x), pow(sym(z), k))).reverse()), sym(z));
  });
  return members.length === 1 ? members[0] : { kind: "matrix", rows: members.map((member) => [member]) };
}

export function valueToExpr(model: Model, value: Value): Expr {
  if (value instanceof Roots) return rootsToExpr(model, value);
  const rows = mapMatrix(asMatrix(value), (f) => shown(model, f));
  return rows.flat().length === 1 ? rows[0][0] : { kind: "matrix", rows };
}

const [REDUCTION_BUDGET, LONGEST_REDUCED, LONGEST_SHOWN] = [800_000, 80, 400];

/**
 * What the printed side of an equality should be. Entries that are not `wrong` stay as they are printed. Undefined
 * where the left side says it as well, or better.
 */
export function derivedFormula(
  scope: Scope,
  value: Value,
  left: Expr,
  printed: Expr,
  wrong: Decision["entries"],
): Expr | undefined {
  const { model } = scope;
  const tree = scope.expand(left);
  const isPlainR0 =
    tree.kind === "symbol" && tree.name === "@R0" && !scope.isAboutValues && scope.specialCases.size === 0;
  const byRoutes = isPlainR0 && reproductionNumber(model).value?.formula;
  if (byRoutes) return writtenOut(model, byRoutes);
  if (value instanceof Roots) return valueToExpr(model, value);
  const [[first]] = asMatrix(value);
  const isWrittenOut = tree.kind === "sum" || tree.kind === "product" || tree.kind === "quotient";
  if (isWrittenOut && !wrong && first.termCount > (scope.claim.atSteadyState ? LONGEST_REDUCED : LONGEST_SHOWN))
    return undefined;
  const reduced = ifPossible(() => inTermsOf(scope, asMatrix(value), printed), REDUCTION_BUDGET) ?? asMatrix(value);
  const written = scope.expand(printed);
  if (wrong && written.kind === "matrix" && reduced.flat().length === written.rows.flat().length) {
    const entry = (x: Expr, i: number, j: number): Expr =>
      wrong.some(([row, column]) => row === i + 1 && column === j + 1) ? shown(model, reduced[i][j]) : x;
    return { kind: "matrix", rows: written.rows.map((row, i) => row.map((x, j) => entry(x, i, j))) };
  }
  const formula = valueToExpr(model, reduced);
  return tree.kind === "symbol" && namesOf(model).has(tree.name) && toText(formula) === tree.name ? undefined : formula;
}

/** The printed side, through any name that stands for it. */
export function printedTree({ claim, model }: Scope, x: Expr): Expr {
  const seen = new Set<string>();
  while (x.kind === "symbol" && !namesOf(model).has(x.name) && claim.where?.has(x.name) && !seen.has(x.name)) {
    seen.add(x.name);
    x = claim.where.get(x.name)!;
  }
  return x;
}
