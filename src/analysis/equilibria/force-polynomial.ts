import { attempt } from "../../algebra/budget.ts";
import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { signChanges } from "../../algebra/roots/roots.ts";
import { backSubstitute, type Branch } from "../../algebra/roots/triangulate.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import { provedSign, isNeverNegative } from "../../algebra/signs/sign.ts";
import { POSITIVE, withIntervals } from "../../algebra/signs/domain.ts";
import type { Model } from "../../model/model.ts";
import { withMarks } from "../../model/symbol.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { expand } from "../readable/brackets.ts";
import { freeStem, nameFormula, reserveName } from "../workspace/glossary.ts";
import { isNonnegative, openFactors } from "../structure/open-factors.ts";
import { polynomialIn } from "../structure/polynomial-in.ts";
import { readable, withRepeatsNamed } from "../readable/readable.ts";
import { forceSymbol, infectionMarkers, restingStates, type Force } from "./system.ts";
import { signBeyond, thresholds, throughThreshold } from "./threshold.ts";

/** The proved sign of a coefficient. It is "open" where there is no proof. */
export type CoefficientSign = "positive" | "negative" | "zero" | "open";

/** What Descartes' rule of signs says of the positive roots, counted with multiplicity. */
export interface RootCount {
  readonly signs: readonly CoefficientSign[];
  /** The counts that the signs allow, ascending. */
  readonly possible: readonly number[];
}

/** The one equation that remains for the equilibria that have no closed form. */
export interface ForcePolynomial {
  readonly variable: Expr;
  /** What the variable is, in terms of the states at the equilibrium. */
  readonly meaning: Expr;
  /** In the abbreviations of its coefficients. It vanishes at the equilibrium. */
  readonly polynomial: Expr;
  /** Highest power first. */
  readonly coefficients: readonly { readonly symbol: Expr; readonly formula: Expr }[];
  /** Each state in terms of the variable, where that is short enough to write. */
  readonly state: ReadonlyMap<string, Expr> | undefined;
  readonly absent: readonly string[];
  /** Whether each positive root is proved to give an equilibrium with no negative state. */
  readonly everyRootCounts: boolean;
  /** By side of the reproduction number `threshold` where there is one, and else for all parameters. */
  readonly roots:
    { readonly threshold: Expr; readonly above: RootCount; readonly below: RootCount } | { readonly always: RootCount };
}

/** `signOf` gives ±1 for a formula whose sign is proved. */
function countRoots(coefficients: readonly Frac[], signOf: (f: Frac) => Frac): RootCount {
  const names: CoefficientSign[] = ["negative", "zero", "positive"];
  const signs = coefficients.map((c) =>
    c.isZero() ? "zero" : (names[(signOf(c).constant()?.sign() ?? NaN) + 1] ?? "open"),
  );
  const choices = signs.reduce<number[][]>(
    (all, sign) =>
      all.flatMap((some) =>
        ({ positive: [1], negative: [-1], zero: [0], open: [1, -1] })[sign].map((s) => [...some, s]),
      ),
    [[]],
  );
  const counts = choices
    .map(signChanges)
    .flatMap((most) => Array.from({ length: Math.floor(most / 2) + 1 }, (_, i) => most - 2 * i));
  return { signs, possible: [...new Set(counts)].sort((a, b) => a - b) };
}

/** Whether no state is negative for any positive value of the branch's one open unknown. */
export function everyRootCounts(model: Model, branch: Branch): boolean {
  const domain = withIntervals(domainOf(model), (name) => (name === branch.open[0] ? POSITIVE : undefined));
  const isFeasible = (f: Frac): boolean => isNeverNegative(provedSign(expand(model, f), domain).sign);
  return attempt(2e6, () => [...backSubstitute(branch).values()].every(isFeasible)) ?? false;
}

const MOST_DEGREE = 8;
const MOST_TERMS = 400;
const MOST_SYMBOLS = 300;

/** The polynomial of a branch with one equation in one unknown, unless it is too long to read. */
export function forcePolynomial(model: Model, branch: Branch, forces: readonly Force[]): ForcePolynomial | undefined {
  const [[name], [equation]] = [branch.open, branch.remaining];
  const found = equation.termCount <= MOST_TERMS ? Frac.fromPoly(equation).coefficientsIn(name)?.reverse() : undefined;
  if (!found || found.length > MOST_DEGREE + 1) return undefined;

  const values = attempt(3e6, () => backSubstitute(branch));
  const stateValues =
    values && restingStates(model).map((state) => [state, values.get(state) ?? Frac.variable(state)] as const);
  const absent = infectionMarkers(model).filter((state) => values?.get(state)?.isZero());
  const used = thresholds(model).filter(({ block }) => block.states.some((state) => !absent.includes(state)));
  const threshold = used.length === 1 ? used[0] : undefined;
  const isTurned = isNonnegative(model, found[0].negated());
  const coefficients = found.map((c) => (isTurned ? c.negated() : c));

  const force = forces.find(({ variable }) => variable === name);
  const variable = force
    ? forceSymbol(model, expand(model, force.value))
    : sym(reserveName(model, withMarks(name, "star")));
  const inVariable = (f: Frac): Expr =>
    substitute(readable(model, f), (other) => (other === name ? variable : undefined));
  const stem = freeStem(model, ["A", "P", "Q", "G", "Z"]);
  const formulas = coefficients.map((c) => throughThreshold(model, c, used));
  if (sizeOf({ kind: "sum", terms: formulas }) > MOST_SYMBOLS) return undefined;
  const named = withRepeatsNamed(model, formulas).map((formula, i) => {
    const wanted = `${stem}_${coefficients.length - 1 - i}`;
    return { symbol: isZero(formula) ? formula : nameFormula(model, wanted, formula), formula };
  });
  return {
    variable,
    meaning: force ? readable(model, force.value) : sym(name),
    polynomial: substitute(polynomialIn(name, named.map(({ symbol }) => symbol).reverse()), (other) =>
      other === name ? variable : undefined,
    ),
    coefficients: named,
    state: stateValues?.every(([, f]) => f.termCount <= 40)
      ? new Map(stateValues.map(([state, f]) => [state, inVariable(f)]))
      : undefined,
    absent,
    everyRootCounts: everyRootCounts(model, branch),
    roots: threshold
      ? {
          threshold: threshold.block.symbol,
          above: countRoots(coefficients, (f) => signBeyond(model, f, threshold, 1)),
          below: countRoots(coefficients, (f) => signBeyond(model, f, threshold, -1)),
        }
      : { always: countRoots(coefficients, (f) => openFactors(model, f)) },
  };
}
