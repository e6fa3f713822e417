import { attempt } from "../../algebra/budget.ts";
import type { Domain, RationalPoint } from "../../algebra/signs/domain.ts";
import { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { ifPossible } from "../attempt.ts";
import { formulasOf, type Statement } from "../language/claim.ts";
import { undecided, type Decision } from "./decision.ts";
import { isEmpty, joinDecisions, regionsIn, sidesAt, VACUOUS, NO_VALUE } from "./equality.ts";
import { all, disjunctsOf, not, sign, truthOf, type SignTest } from "./logic.ts";
import { amountAt, findPoint, wholePoint, signOfAmount } from "./points.ts";
import { costIn, domainOfCases } from "./domain.ts";
import { premisesOf } from "./premises.ts";
import { proveEmpty, regionsOf, type Region } from "./region.ts";
import { signByMeans } from "../../algebra/signs/sign.ts";
import type { Scope } from "../scope.ts";
import { testOf } from "./statement.ts";
import { splitAtSwitch } from "./switches.ts";
import { entriesOf, ROOT } from "../value.ts";
import { decideVanishing } from "./vanishing.ts";
import { satisfies } from "../../algebra/trees/evaluate.ts";
import { estimateAt } from "./estimate.ts";
import { unlessPole } from "../../algebra/attempt.ts";

/** Shows that a region has no points, by a proof or to 50 digits. */
function exclude(region: Region): Decision | undefined {
  const assumptions = proveEmpty(region);
  if (assumptions) return { verdict: "holds", method: "exact", assumptions };
  const isFalse = region.domain.constraints.slice(0, region.own).some(({ formula, strict }) => {
    const amount = formula.symbols().length === 0 ? amountAt(formula, new Map()) : undefined;
    return amount && !(amount instanceof Rational) && satisfies(strict ? "<=" : "<", signOfAmount(amount));
  });
  if (isFalse) return { verdict: "holds", method: "50 digits" };
  for (const f of region.nonzero.filter((formula) => formula.hasAtoms())) {
    const found = decideVanishing(f, { ...region, nonzero: [] });
    if (found.verdict === "holds") return { ...found, method: "50 digits" };
  }
  return undefined;
}

/** That no point meets a strict inequality of the region, by the inequality of the means. */
function excludeByMeans({ domain, own }: Region): Decision | undefined {
  for (const constraint of domain.constraints.slice(0, own).filter(({ strict }) => strict)) {
    const others = { ...domain, constraints: domain.constraints.filter((other) => other !== constraint) };
    const proof = signByMeans(constraint.formula, others);
    if (proof?.sign === "nonpositive") return { verdict: "holds", method: "exact", assumptions: proof.uses };
  }
  return undefined;
}

/** What a counterexample tells: the values of two `sides`, or of none, and a value for each of `names`. */
interface Shown {
  readonly sides: readonly Frac[];
  readonly names: readonly Frac[];
}

/** A point of a region, as a counterexample. */
function witness(region: Region, shown: Shown, brief = false): Decision | undefined {
  const [sides, names] = [shown.sides, shown.names].map((list) => list.map((f) => f.substitute(region.solved)));
  const found = findPoint(region, names, (point) => sides.every((f) => amountAt(f, point)), brief);
  if (!found) return undefined;
  const formulas = [...region.domain.constraints.slice(0, region.own).map(({ formula }) => formula), ...region.nonzero];
  const point = wholePoint(region, found);
  return {
    verdict: "fails",
    method: formulas.some((f) => f.hasAtoms()) ? "50 digits" : "exact",
    counterexample: point.size > 0 ? { point, decisive: [...point.keys()] } : undefined,
    sides: sides.length > 0 ? sidesAt(sides[0], sides[1], found) : undefined,
  };
}

const SHORT_EQUATION = 30;
const BRANCHES_BUDGET = 4_000_000;

/** Decides that no point meets all the signs. One on which a weak inequality is an equality is looked for apart. */
function refute(
  scope: Scope,
  domain: Domain,
  signs: readonly SignTest[],
  whole: readonly Region[],
  shown: Shown,
): Decision[] {
  const regions = (list: readonly SignTest[]): Region[] => regionsOf(domain, list, costIn(scope));
  const onEdge = (): Decision | undefined => {
    for (const [i, { value, relation }] of signs.entries()) {
      const isShort = relation === ">=" && value.termCount <= SHORT_EQUATION;
      const edges = (isShort && ifPossible(() => regions(signs.with(i, sign(value, "=="))))) || [];
      for (const edge of edges) {
        const found = ifPossible(() => witness(edge, shown));
        if (found) return found;
      }
    }
    return undefined;
  };
  const onEachBranch = (list: readonly SignTest[]): string[] | undefined => {
    const cases = splitAtSwitch(list);
    const assumptions: string[] = [];
    for (const branch of cases ?? []) {
      const proofs = regions(branch).map(proveEmpty);
      const proof = proofs.includes(undefined) ? onEachBranch(branch) : proofs.flatMap((uses) => uses ?? []);
      if (!proof) return undefined;
      assumptions.push(...proof);
    }
    return cases && assumptions;
  };
  const assumptions = ifPossible(() => onEachBranch(signs), BRANCHES_BUDGET);
  if (assumptions) return [{ verdict: "holds", method: "exact", assumptions }];
  return whole.map(
    (region) =>
      exclude(region) ??
      witness(region, shown) ??
      onEdge() ??
      excludeByMeans(region) ??
      undecided("neither a proof nor a counterexample was found"),
  );
}

/** The symbols on which a statement's formulas depend. */
function namesIn(scope: Scope, statement: Statement): Frac[] {
  const symbols = formulasOf(statement).flatMap((x) => entriesOf(scope.result(x)).flatMap((f) => f.symbols()));
  return [...new Set(symbols)].filter((name) => name !== ROOT).map((name) => Frac.variable(name));
}

function hasPoleThroughout(f: Frac, { solved }: Region): boolean {
  const divisors = f.factors.flatMap(([p, exponent]) => (exponent < 0 ? [Frac.fromPoly(p)] : []));
  return divisors.some((divisor) => unlessPole(() => divisor.substitute(solved).isZero()) ?? true);
}

/** Whether points of the region were found, and the sides were real at none. A proof of a sign says nothing then. */
function isNeverReal(sides: readonly Frac[], region: Region): boolean {
  if (!sides.some((f) => f.hasAtoms())) return false;
  const there = sides.map((f) => f.substitute(region.solved));
  const isReal = (point: RationalPoint): boolean => there.every((f) => !Number.isNaN(estimateAt(f, point).value));
  return !findPoint(region, there, isReal) && !!findPoint(region, there);
}

/** A statement holds if no point meets the premises together with its opposite. */
function decideInGeneral(scope: Scope, statement: Statement): Decision {
  const sides =
    statement.kind === "comparison" ? [statement.left, statement.right].map((x) => entriesOf(scope.result(x))) : [];
  const shown = sides.every((side) => side.length === 1) ? sides.flat() : [];
  const names = namesIn(scope, statement);
  const isPossible = (signs: SignTest[]): boolean =>
    !signs.some(({ value, relation }) => relation === "!=" && value.isZero());
  const cases = disjunctsOf(all([not(testOf(scope, statement)), premisesOf(scope)])).filter(isPossible);
  const premised = regionsIn(scope).filter((region) => !isEmpty(region));
  if (premised.length === 0) return VACUOUS;
  const compared = [...sides.flat(), ...cases.flat().map(({ value }) => value)];
  if (premised.every((region) => compared.some((f) => hasPoleThroughout(f, region)))) return NO_VALUE;
  const [domain, decisions] = [domainOfCases(scope), [] as Decision[]];
  // A brief look at every case comes first, since a proof of one is wasted where another has a counterexample.
  const regions: Region[][] = [];
  for (const signs of cases) {
    regions.push(regionsOf(domain, signs, costIn(scope)));
    for (const region of regions[regions.length - 1]) {
      const found = !region.nonzero.some((f) => f.hasAtoms()) && witness(region, { sides: shown, names }, true);
      if (found) return found;
    }
  }
  for (const [i, signs] of cases.entries()) {
    decisions.push(...refute(scope, domain, signs, regions[i], { sides: shown, names }));
    const failure = decisions.find(({ verdict }) => verdict === "fails");
    if (failure) return failure;
  }
  const assumptions = [...new Set([...scope.assumed, ...decisions.flatMap((decision) => decision.assumptions ?? [])])];
  const areNumbers = shown.length > 0 && shown.every((f) => f.symbols().length === 0);
  const decision = joinDecisions([[...decisions, { verdict: "holds", method: "exact" }]]);
  if (decision.verdict !== "holds") return decision;
  const isOrder = statement.kind === "comparison" && statement.relation !== "==" && statement.relation !== "!=";
  if (isOrder && premised.every((region) => isNeverReal(shown, region))) return NO_VALUE;
  return { ...decision, assumptions, sides: areNumbers ? sidesAt(shown[0], shown[1], new Map()) : undefined };
}

/** Tries a statement at point after point. Its general form, such as a Hurwitz determinant, is never built. */
function refuteAtPoints(scope: Scope, statement: Statement): Decision | undefined {
  for (const region of regionsIn(scope)) {
    const names = namesIn(scope, statement).map((f) => f.substitute(region.solved));
    const found = findPoint(region, names, (point) => {
      const free = new Map(Array.from(point, ([name, x]) => [name, Frac.of(x)]));
      const at = new Map([...free, ...Array.from(region.solved, ([name, f]) => [name, f.substitute(free)] as const)]);
      return ifPossible(() => truthOf(testOf(scope, statement, at))) === false;
    });
    const point = found && wholePoint(region, found);
    if (point) return { verdict: "fails", method: "exact", counterexample: { point, decisive: [...point.keys()] } };
  }
  return undefined;
}

const GENERAL_BUDGET = 40_000_000;

/** Decides any statement by the signs of formulas. Where those grow too large, it can still be refuted. */
export function decideBySigns(scope: Scope, statement: Statement): Decision {
  return (
    attempt(GENERAL_BUDGET, () => decideInGeneral(scope, statement)) ??
    attempt(GENERAL_BUDGET, () => refuteAtPoints(scope, statement)) ??
    undecided("its formulas grow too large for a proof, and no counterexample was found")
  );
}
