import { toExpr } from "../algebra/convert.ts";
import { add, call, div, mul, neg, num, pow, sub, sym, type Expr } from "../algebra/expr.ts";
import { Frac } from "../algebra/frac.ts";
import { mapMatrix } from "../algebra/matrix.ts";
import { substitute, symbolsOf } from "../algebra/walk.ts";
import { exact, meaningOf, stateIndex } from "../analysis/formulas.ts";
import { readable } from "../analysis/readable.ts";
import { reproductionNumber } from "../analysis/reproduction-number.ts";
import type { Model } from "../model/model.ts";
import { freshName } from "../model/names.ts";
import { ifPossible } from "./attempt.ts";
import { eliminate, type Branch } from "./eliminate.ts";
import { namesOf } from "./expand.ts";
import { factorsOf } from "./functions/polynomials.ts";
import { casesOf } from "./logic.ts";
import { premisesOf } from "./premises.ts";
import { isProvedNonzero } from "./region.ts";
import type { Scope } from "./scope.ts";
import { asMatrix, Roots, type Value } from "./value.ts";

/** The formula without episym's own abbreviations, whose names the paper may use for something else. */
function writtenOut(model: Model, x: Expr): Expr {
  return substitute(x, (name) => {
    const meaning = model.definitions.has(name) ? undefined : meaningOf(model, name);
    return meaning && writtenOut(model, meaning);
  });
}

/** A formula as an author would write it, in the names that it has. */
export function shown(model: Model, f: Frac): Expr {
  const foreign = f.symbols().filter((name) => !namesOf(model).has(name) || model.definitions.has(name));
  const disguised = f.substitute(new Map(foreign.map((name) => [name, Frac.variable(`@${name}`)])));
  const form = ifPossible(() => writtenOut(model, readable(model, disguised)));
  return form ? substitute(form, (name) => (name.startsWith("@") ? sym(name.slice(1)) : undefined)) : toExpr(f);
}

/** The claim's equations, solved as far as possible for what the printed side does not mention. */
function solvedTowards(scope: Scope, printed: Expr): Branch | undefined {
  const { model } = scope;
  const cases = casesOf(premisesOf(scope));
  const equations =
    cases.length === 1 ? cases[0].filter(({ relation }) => relation === "==").map(({ value }) => value) : [];
  if (equations.length === 0) return undefined;
  const kept = new Set(symbolsOf(scope.expand(printed)));
  const definitions = [...kept].filter((name) => model.definitions.has(name) && !scope.specialCases.has(name));
  const defining = definitions.map((name) => Frac.variable(name).minus(scope.finish(exact(model, sym(name)))));
  const inDefinitions = (name: string): boolean => defining.some((f) => f.dependsOn(name));
  const cost = (name: string): number =>
    kept.has(name) ? 4 : stateIndex(model).has(name) ? 0 : inDefinitions(name) ? 1 : 2;
  const isNonzero = (f: Frac): boolean =>
    definitions.some((name) => f.equals(Frac.variable(name))) || isProvedNonzero(f, scope.domain);
  // Each definition goes in as one symbol, where a parameter of its own can stand for it.
  const inner = (name: string): number => (kept.has(name) || stateIndex(model).has(name) ? Infinity : 0);
  const [named = new Map<string, Frac>()] =
    ifPossible(() => eliminate(defining, { isNonzero, cost: inner, generic: true })) ?? [];
  const branches = eliminate(
    equations.map((f) => f.substitute(named)),
    { isNonzero, cost, generic: true },
  );
  if (branches.length !== 1) return undefined;
  return new Map([...Array.from(named, ([name, f]) => [name, f.substitute(branches[0])] as const), ...branches[0]]);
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

/** What the printed side of an equality should be. */
export function derivedFormula(scope: Scope, value: Value, left: Expr, printed: Expr): Expr {
  const { model } = scope;
  const tree = scope.expand(left);
  const isPlainR0 =
    tree.kind === "symbol" && tree.name === "@R0" && !scope.isAboutValues && scope.specialCases.size === 0;
  const byRoutes = isPlainR0 && reproductionNumber(model).value?.formula;
  if (byRoutes) return writtenOut(model, byRoutes);
  if (value instanceof Roots) return valueToExpr(model, value);
  const solved = ifPossible(() => {
    const branch = solvedTowards(scope, printed);
    return branch && mapMatrix(asMatrix(value), (f) => f.substitute(branch));
  });
  return valueToExpr(model, solved ?? value);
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
