import { attempt, DEFAULT_BUDGET } from "../../algebra/budget.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { once, Undecided } from "../../analysis/workspace/step.ts";
import type { Value } from "../value.ts";
import type { RationalPoint } from "../../algebra/signs/domain.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import type { Matrix } from "../../algebra/matrices/matrix.ts";
import { Rational } from "../../algebra/rational.ts";
import { toText } from "../../algebra/trees/text.ts";
import { undecided, type Decision, type Sides } from "./decision.ts";
import { disjunctsOf } from "./logic.ts";
import {
  amountAt,
  amountToExpr,
  findPoint,
  isNonzero,
  pointsIn,
  realPart,
  roughlyAt,
  shortNumber,
  wholePoint,
  type Amount,
} from "./points.ts";
import { costIn, domainOfCases } from "./domain.ts";
import { premisesOf } from "./premises.ts";
import { proveEmpty, regionsOf, type Region } from "./region.ts";
import type { Scope } from "../scope.ts";
import { decideVanishing } from "./vanishing.ts";
import { unlessPole } from "../../algebra/attempt.ts";

const solutions = once(() => new Map<string, Region[]>());

/** The regions of which a claim is made. A paper makes many claims of its steady state, which is solved once. */
export function regionsIn(scope: Scope): Region[] {
  const [domain, cases] = [domainOfCases(scope), disjunctsOf(premisesOf(scope))];
  const premises = cases.map((signs) => signs.map(({ value, relation }) => `${value}${relation}`));
  const constraints = domain.constraints.map(({ formula }) => formula);
  const key = [premises.join("|"), constraints, scope.claim.atSteadyState, ...(scope.claim.free ?? [])].join(";");
  const regions = solutions(scope.model).get(key) ?? cases.flatMap((signs) => regionsOf(domain, signs, costIn(scope)));
  solutions(scope.model).set(key, regions);
  return regions;
}

/** The value of a printed formula. Under equations with one family of solutions, it is the value on that family. */
export function valueUnderPremises(scope: Scope, x: Expr): Value {
  const { atSteadyState, given } = scope.claim;
  try {
    const regions = atSteadyState || given ? attempt(DEFAULT_BUDGET / 4, () => regionsIn(scope)) : undefined;
    if (regions?.length === 1 && regions[0].solved.size > 0) return scope.result(x, regions[0].solved);
  } catch (error) {
    if (!(error instanceof DivisionByZero || error instanceof Undecided)) throw error;
  }
  return scope.result(x);
}

export function sidesAt(derived: Frac, printed: Frac, point: RationalPoint): Sides | undefined {
  const show = (amount: Amount): Expr =>
    amount instanceof Rational && point.size === 0 ? shortNumber(amount) : amountToExpr(amount);
  const [a, b] = [derived, printed].map((f) => amountAt(f, point));
  if (!a || !b) return undefined;
  const difference = toText(show(a)) === toText(show(b)) ? amountAt(printed.minus(derived), point) : undefined;
  return {
    derived: show(a),
    printed: show(b),
    difference: difference && isNonzero(difference) ? show(difference) : undefined,
  };
}

/** The formulas with a region's solved names put in. Undefined where one has no value anywhere in it. */
function inside(region: Region, formulas: readonly Frac[]): Frac[] | undefined {
  return unlessPole(() => formulas.map((f) => f.substitute(region.solved)));
}

/** The failure of two formulas at a point that has a value for each of their symbols. */
function failure(region: Region, [derived, printed]: readonly Frac[], free: RationalPoint, at = free): Decision {
  const point = wholePoint(region, free);
  const decisive = region.own > 0 ? [...point.keys()] : [...new Set([...derived.symbols(), ...printed.symbols()])];
  const method = derived.hasAtoms() || printed.hasAtoms() ? "50 digits" : "exact";
  return { verdict: "fails", method, counterexample: { point, decisive }, sides: sidesAt(derived, printed, at) };
}

const [LONG_FORMULA, FIRST_TRIES] = [60, 3];

/** Tries long formulas at a few points first, since it may cost far more to subtract them than to tell them apart. */
function refuteEarly(region: Region, sides: readonly Frac[], others: readonly Frac[]): Decision | undefined {
  const isRational = [...region.solved.values()].every((f) => !f.hasAtoms());
  if (!isRational || sides[0].termCount + sides[1].termCount < LONG_FORMULA) return undefined;
  const symbols = new Set([...sides, ...others].flatMap((f) => f.symbols()));
  const names = [...symbols].flatMap((name) => (region.solved.has(name) ? [] : [Frac.variable(name)]));
  let tries = 0;
  for (const point of pointsIn(region, names, "plain")) {
    const at = new Map([
      ...point,
      ...Array.from(region.solved, ([name, f]) => [name, amountAt(f, point) as Rational] as const),
    ]);
    const [a, b] = sides.map((f) => (Number.isFinite(roughlyAt(f, at)) && amountAt(f, at)) || undefined);
    if (a && b && Math.abs(realPart(a) - realPart(b)) > 1e-5 * Math.abs(realPart(a)))
      return failure(region, sides, point, at);
    if (++tries === FIRST_TRIES) break;
  }
  return undefined;
}

function compareEntries(derived: Frac, printed: Frac, regions: readonly Region[], others: readonly Frac[]): Decision {
  if (derived.equals(printed)) return { verdict: "holds", method: "exact" };
  let decision: Decision | undefined;
  for (const region of regions) {
    const early = refuteEarly(region, [derived, printed], others);
    if (early) return early;
    const sides = inside(region, [derived, printed]);
    if (!sides) continue;
    const difference = sides[0].minus(sides[1]);
    const found = decideVanishing(
      difference,
      region,
      difference.isZero() ? [] : [...sides, ...(inside(region, others) ?? [])],
    );
    if (found.verdict === "fails") return failure(region, sides, found.point);
    if (found.verdict === "undecided") decision = undecided(found.reason);
    else if (!decision || (decision.verdict === "holds" && found.points)) {
      decision = { ...found, method: found.points ? "50 digits" : "exact" };
    }
  }
  return decision ?? NO_VALUE;
}

/** Joins the decisions on the entries of a matrix. The first entry that fails gives the counterexample. */
export function joinDecisions(decisions: readonly (readonly Decision[])[]): Decision {
  const flat = decisions.flat();
  const entries = decisions.flatMap((row, i) =>
    row.flatMap(({ verdict }, j) => (verdict === "fails" ? [[i + 1, j + 1] as const] : [])),
  );
  const decision =
    flat.find(({ verdict }) => verdict === "fails") ??
    flat.find(({ verdict }) => verdict === "undecided") ??
    flat.find(({ method }) => method !== "exact") ??
    flat[0];
  return flat.length > 1 && entries.length > 0
    ? { ...decision, entries, isPartial: flat.some(({ verdict }) => verdict === "undecided") }
    : decision;
}

export const NO_VALUE = undecided("a side has no value where the conditions are met");
export const VACUOUS = undecided("no point meets its conditions");

const emptiness = new WeakMap<Region, boolean>();

function hasNoPoint(region: Region): boolean {
  const isRational = region.domain.constraints.every(({ formula }) => !formula.hasAtoms());
  return !(region.own > 0 && isRational && findPoint(region, [], undefined, true)) && !!proveEmpty(region);
}

export function isEmpty(region: Region): boolean {
  const known = emptiness.get(region) ?? hasNoPoint(region);
  emptiness.set(region, known);
  return known;
}

/** Decides that two matrices of one shape are equal wherever the claim's conditions are met. */
export function compareFormulas(scope: Scope, derived: Matrix, printed: Matrix): Decision {
  const areEqual = derived.every((row, i) => row.every((entry, j) => entry.equals(printed[i][j])));
  if (areEqual) return { verdict: "holds", method: "exact" };
  const regions = regionsIn(scope);
  if (regions.every(isEmpty)) return VACUOUS;
  // One point serves every entry, so that a reader can put it into both matrices.
  let others = derived.flat().length > 1 ? [...derived.flat(), ...printed.flat()] : [];
  const decide = (entry: Frac, other: Frac): Decision => {
    const decision = compareEntries(entry, other, regions, others);
    if (decision.verdict === "fails") others = [];
    return decision;
  };
  return joinDecisions(derived.map((row, i) => row.map((entry, j) => decide(entry, printed[i][j]))));
}
