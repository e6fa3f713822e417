import { attempt } from "../../algebra/budget.ts";
import { sym } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { backSubstitute, type Branch } from "../../algebra/roots/triangulate.ts";
import type { Model } from "../../model/model.ts";
import { isTimeVarying } from "../../model/values.ts";
import { plainText, say, sayNames, type Message } from "../../model/message.ts";
import { compact } from "../readable/brackets.ts";
import { conservedTotals, totalsOf } from "../dynamics/totals.ts";
import { numeric } from "../workspace/evaluation.ts";
import { infected } from "../structure/infected.ts";
import { isNonnegative } from "../structure/open-factors.ts";
import { solveCompact, solveExpanded } from "../structure/solve.ts";
import { need, Undecided, stepWithDelays } from "../workspace/step.ts";
import { byValues } from "../workspace/workspace.ts";
import { closedForm, type ClosedForm, type ComparedSides } from "./closed-form.ts";
import { everyRootCounts, forcePolynomial, type ForcePolynomial } from "./force-polynomial.ts";
import { equilibriumSystem, infectionMarkers, type EquilibriumSystem } from "./system.ts";
import { thresholds, type Threshold } from "./threshold.ts";
import { requireTrueTotals } from "../delays/conditions.ts";

/** The equilibria with infection, for general values of the parameters. */
export interface Endemic {
  readonly closedForms: readonly ClosedForm[];
  readonly polynomials: readonly ForcePolynomial[];
  /** Strains that can coexist only where `left = right`. */
  readonly coexistence: readonly ComparedSides[];
  /** Sentences on the equilibria that neither list holds. Where there is none, the lists are complete. */
  readonly gaps: readonly Message[];
}

export const distinctMessages = (all: readonly Message[]): Message[] => [
  ...new Map(all.map((x) => [plainText(x), x])).values(),
];

export const VARIES = "the rates vary with time, and equilibria are found only for constant rates";

/** With more forces than this, the equations that remain are out of reach. */
const MOST_FORCES = 6;

/** The place of the first infected compartment that the branch may have occupied, or −1 if it has none. */
function firstInfected(model: Model, { steps }: Branch): number {
  const empty = new Set<string>();
  for (const [name, value] of steps.toReversed()) {
    const zeros = new Map(
      value
        .symbols()
        .filter((other) => empty.has(other))
        .map((other) => [other, Frac.ZERO]),
    );
    if (
      value.factors.every(([p, n]) => n > 0 || !Frac.fromPoly(p).substitute(zeros).isZero()) &&
      value.substitute(zeros).isZero()
    )
      empty.add(name);
  }
  return infectionMarkers(model).findIndex((state) => !empty.has(state));
}

/** The pairs of strains whose reproduction numbers are equal where one of the conditions holds. */
function pairsEqualUnder(model: Model, conditions: readonly Frac[]): Threshold[][] {
  const shares = (f: Frac, g: Frac): boolean =>
    f.factors.some(([p]) => g.factors.some(([q, n]) => n > 0 && q.termCount > 1 && q.equals(p)));
  return thresholds(model).flatMap((a, i, all) =>
    all.slice(i + 1).flatMap((b) => {
      const gaps = [0, -1].flatMap(
        (form) => attempt(300_000, () => a.forms.at(form)!.minus(b.forms.at(form)!).factored()) ?? [],
      );
      return conditions.some((condition) => gaps.some((gap) => shares(condition, gap))) ? [[a, b]] : [];
    }),
  );
}

/** How much is left unsolved: the open unknowns and their degrees. */
function unsolved(branches: readonly Branch[]): number {
  const degrees = branches.flatMap(({ open, remaining, condition }) =>
    condition ? [] : open.map((name) => 1 + Math.max(0, ...remaining.map((p) => p.degree(name)))),
  );
  return degrees.reduce((sum, degree) => sum + degree, 0);
}

/** The parts of the solution set that may hold infection, in the order of the compartments. */
function solveForInfected(model: Model, system: EquilibriumSystem): Branch[] {
  const relevant = (all: Branch[]): Branch[] =>
    all
      .filter((branch) => firstInfected(model, branch) >= 0)
      .sort((a, b) => firstInfected(model, a) - firstInfected(model, b));
  const first = relevant(solveCompact(model, system));
  // Brackets may hide a cancellation that lowers the degree.
  const second = unsolved(first) > 0 ? attempt(2e6, () => relevant(solveExpanded(model, system))) : undefined;
  return second && unsolved(second) < unsolved(first) ? second : first;
}

const isAlgebraic = ({ open, remaining }: Branch): boolean =>
  remaining.every((p) =>
    p.variables.every((name) => open.includes(name) || !open.some((x) => Frac.variable(name).dependsOn(x))),
  );

/** The sentence for a branch that gives neither a closed form nor a polynomial to show. */
function gapFor(model: Model, branch: Branch): Message {
  const { open, remaining } = branch;
  const states = open.filter((name) => model.states.includes(name));
  if (remaining.length < open.length) {
    const free = states.length > 0 ? sayNames(states) : "the force of infection";
    return say`The equations leave ${free} free, so further equilibria, if any, form a continuum.`;
  }
  if (!isAlgebraic(branch)) {
    const unknown = open.length === 1 && states.length === 1 ? say` for ${sym(states[0])}` : "";
    return say`The equation that remains${unknown} is not algebraic, and its roots have no closed form.`;
  }
  return open.length === 1
    ? say`Further equilibria are roots of a polynomial of degree ${remaining[0].degree(open[0])} that is too long to write out.`
    : say`Further equilibria solve ${remaining.length} polynomial equations in ${open.length} unknowns, which are not written out.`;
}

/** Sentences on the totals that only the given values keep constant, as where births equal deaths. */
function gapsAtValues(model: Model): Message[] {
  const isConstant = (valued: Model, first: string): boolean =>
    conservedTotals(valued, (name) => numeric(valued, sym(name))).some(({ states }) => states[0] === first);
  return totalsOf(model)
    .map((choices) => choices.at(-1)!)
    .filter(({ states, net }) => net.length > 0 && byValues(model, (valued) => isConstant(valued, states[0])))
    .map(
      ({ states }) =>
        say`There is none in general, but there may be at the given values, which keep the sum of ${sayNames(states)} constant.`,
    );
}

const isOneEquation = (branch: Branch): boolean =>
  !branch.condition && branch.open.length === 1 && branch.remaining.length === 1 && isAlgebraic(branch);

/**
 * A saturating force is bounded, and so are the susceptibles, so not all their positive roots count. The polynomial in
 * an infected state may do better.
 */
function inInfectedState(model: Model, system: EquilibriumSystem, branch: Branch): Branch | undefined {
  const markers = infectionMarkers(model);
  if (markers.includes(branch.open[0])) return undefined;
  const force = system.forces.find(({ variable }) => variable === branch.open[0]);
  const drivers = force?.value.symbols().filter((name) => model.states.includes(name));
  const candidates = drivers?.length === 1 ? drivers : markers.filter((name) => drivers?.includes(name) ?? true);
  for (const kept of candidates.slice(0, 2)) {
    const [other, ...more] =
      attempt(2e6, () => solveForInfected(model, { ...system, kept: new Set([kept]) }))?.filter(
        ({ condition }) => !condition,
      ) ?? [];
    if (!other || more.length > 0 || !isOneEquation(other)) continue;
    // A state is easier to read than any other unknown but a force, so it wins a tie.
    const isLower = force ? unsolved([other]) < unsolved([branch]) : unsolved([other]) <= unsolved([branch]);
    if (drivers?.length === 1 || isLower || everyRootCounts(model, other)) return other;
  }
  return undefined;
}

/**
 * Strains that meet in coinfected hosts leave several equations, which do not factor. Their solutions with one strain
 * alone may still have formulas. Those that `known` has already are left out.
 */
function boundaryBranches(model: Model, system: EquilibriumSystem, known: readonly Branch[]): Branch[] {
  const isSolved = (branch: Branch): boolean =>
    (!branch.condition && branch.open.length === 0) || isOneEquation(branch);
  if (thresholds(model).length < 2 || known.every(isSolved)) return [];
  const empties = (branch: Branch): string => {
    const values = backSubstitute(branch);
    return model.states.filter((state) => values.get(state)?.isZero()).join();
  };
  const seen = new Set(known.filter(isSolved).map(empties));
  return thresholds(model).flatMap(({ block }) => {
    const others = thresholds(model).flatMap((other) => (other.block === block ? [] : other.block.states));
    const equations = [...system.equations, ...others.map((state) => Frac.variable(state))];
    const found = solveForInfected(model, { ...system, equations }).filter(isSolved);
    return found.filter((branch) => !seen.has(empties(branch)));
  });
}

/**
 * With the forces of infection as unknowns the equations are linear in the states. Eliminating those leaves closed
 * forms, or one polynomial in a force.
 */
export const endemic = stepWithDelays(
  "the endemic equilibrium",
  (model): Endemic => {
    need(infected(model));
    if (isTimeVarying(model)) throw new Undecided(VARIES);
    requireTrueTotals(model);
    const system = equilibriumSystem(
      model,
      (x) => compact(model, x),
      (f) => isNonnegative(model, f),
    );
    if (system.kept.size > MOST_FORCES) {
      throw new Undecided(
        `there are ${system.kept.size} forces of infection, and formulas are sought for up to ${MOST_FORCES}`,
        "budget",
      );
    }
    const all = solveForInfected(model, system);
    const general = all.filter(({ condition }) => !condition);
    const branches = [...general, ...(attempt(3e6, () => boundaryBranches(model, system, general)) ?? [])];

    const closedForms: ClosedForm[] = [];
    const polynomials: ForcePolynomial[] = [];
    const gaps: Message[] = [];
    for (const branch of branches) {
      if (branch.open.length === 0) {
        const found = closedForm(model, backSubstitute(branch), closedForms.length);
        if (found) closedForms.push(found);
        continue;
      }
      const polynomialOf = (one: Branch): ForcePolynomial | undefined => {
        const other =
          branches.length === 1 && !everyRootCounts(model, one) ? inInfectedState(model, system, one) : undefined;
        return forcePolynomial(model, other ?? one, system.forces);
      };
      const found = isOneEquation(branch) ? attempt(10e6, () => polynomialOf(branch)) : undefined;
      if (found) polynomials.push(found);
      else gaps.push(gapFor(model, branch));
    }

    if (closedForms.length + polynomials.length + gaps.length === 0) gaps.push(...gapsAtValues(model));

    const holds = (pair: Threshold[], absent: readonly string[]): boolean =>
      pair.every(({ block }) => block.states.some((state) => !absent.includes(state)));
    const coexistence = pairsEqualUnder(
      model,
      all.flatMap(({ condition }) => condition ?? []),
    )
      .filter(
        (pair) => gaps.length === 0 && ![...closedForms, ...polynomials].some(({ absent }) => holds(pair, absent)),
      )
      .map(([a, b]) => ({ left: a.shown, right: b.shown }));
    return { closedForms, polynomials, coexistence, gaps: distinctMessages(gaps) };
  },
  15_000_000,
);
