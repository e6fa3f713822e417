import { attempt } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { backSubstitute, type Branch } from "../../algebra/triangulate.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { isTimeVarying } from "../../model/values.ts";
import { compact, expand } from "../brackets.ts";
import { infected } from "../infected.ts";
import { isNonnegative } from "../open-factors.ts";
import { solveCompact, solveExpanded } from "../solve.ts";
import { need, step, Undecided } from "../step.ts";
import { closedForm, type ClosedForm, type Comparison } from "./closed-form.ts";
import { forcePolynomial, type ForcePolynomial } from "./force-polynomial.ts";
import { equilibriumSystem, infectionMarkers } from "./system.ts";
import { thresholds, type Threshold } from "./threshold.ts";

/** The equilibria with infection, for general values of the parameters. */
export interface Endemic {
  readonly closedForms: readonly ClosedForm[];
  readonly polynomials: readonly ForcePolynomial[];
  /** Strains that can coexist only where `left = right`. */
  readonly coexistence: readonly Comparison[];
  /** Sentences on the equilibria that neither list holds. Where there is none, the lists are complete. */
  readonly gaps: readonly string[];
}

export const VARIES = "the rates vary with time, so the model has no equilibria";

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
  const shares = (f: Frac, g: Frac): boolean => f.factors.some(([p]) => g.factors.some(([q, n]) => n > 0 && q.termCount > 1 && q.equals(p)));
  return thresholds(model).flatMap((a, i, all) =>
    all.slice(i + 1).flatMap((b) => {
      const gaps = [0, -1].flatMap((form) => attempt(300_000, () => a.forms.at(form)!.minus(b.forms.at(form)!).factored()) ?? []);
      return conditions.some((condition) => gaps.some((gap) => shares(condition, gap))) ? [[a, b]] : [];
    }),
  );
}

/**
 * With the forces of infection as unknowns the equations are linear in the states. Eliminating those leaves closed
 * forms, or one polynomial in a force.
 */
export const endemic = step(
  "the endemic equilibrium",
  (model): Endemic => {
    need(infected(model));
    if (isTimeVarying(model)) throw new Undecided(VARIES);
    const system = equilibriumSystem(
      model,
      (x) => compact(model, x),
      (f) => isNonnegative(model, f),
    );
    if (system.kept.size > MOST_FORCES) {
      throw new Undecided(
        `there are ${system.kept.size} forces of infection, and formulas are sought for up to ${MOST_FORCES}`,
      );
    }
    const relevant = (all: Branch[]): Branch[] => all.filter((branch) => firstInfected(model, branch) >= 0);
    const first = relevant(solveCompact(model, system));
    // Brackets may hide a cancellation, such as a constant total, that lowers the degree.
    const isOpen = first.some((branch) => !branch.condition && branch.open.length > 0);
    const second = isOpen ? attempt(4e6, () => relevant(solveExpanded(model, system))) : undefined;
    const degree = (branches: Branch[]): number =>
      branches.reduce(
        (sum, { open, remaining, condition }) =>
          sum +
          (condition
            ? 0
            : open.reduce((all, name) => all + 1 + Math.max(0, ...remaining.map((p) => p.degree(name))), 0)),
        0,
      );
    const branches = second && degree(second) < degree(first) ? second : first;

    const closedForms: ClosedForm[] = [];
    const polynomials: ForcePolynomial[] = [];
    const gaps = new Set<string>();
    for (const branch of branches
      .filter(({ condition }) => !condition)
      .sort((a, b) => firstInfected(model, a) - firstInfected(model, b))) {
      const { open, remaining } = branch;
      if (open.length === 0) {
        const found = closedForm(model, backSubstitute(branch), closedForms.length);
        if (found) closedForms.push(found);
      } else if (remaining.length < open.length) {
        const states = open.filter((name) => model.states.includes(name));
        gaps.add(
          `The equations leave ${states.length > 0 ? listNames(states) : "the force of infection"} free, so further equilibria, if any, form a continuum.`,
        );
      } else if (
        remaining.some((p) =>
          Frac.fromPoly(p)
            .variables()
            .some((name) => !open.includes(name) && open.some((x) => Frac.variable(name).dependsOn(x))),
        )
      ) {
        gaps.add("The equation that remains is not algebraic, and its roots have no closed form.");
      } else {
        const found =
          open.length === 1 && remaining.length === 1
            ? attempt(10e6, () => forcePolynomial(model, branch, system.forces))
            : undefined;
        if (found) polynomials.push(found);
        else if (open.length === 1)
          gaps.add(
            `Further equilibria are roots of a polynomial of degree ${remaining[0].degree(open[0])} that is too long to write out.`,
          );
        else
          gaps.add(
            `Further equilibria solve ${remaining.length} polynomial equations in ${open.length} unknowns, which are not written out.`,
          );
      }
    }
    const isFound = (pair: Threshold[]): boolean =>
      gaps.size > 0 ||
      [...closedForms, ...polynomials].some(({ absent }) => pair.every(({ block }) => block.states.some((state) => !absent.includes(state))));
    const conditions = branches.flatMap(({ condition }) => condition ?? []);
    const coexistence = pairsEqualUnder(model, conditions).filter((pair) => !isFound(pair)).map(([a, b]) => ({ left: a.shown, right: b.shown }));
    return {
      closedForms,
      polynomials,
      coexistence,
      gaps: [...gaps],
    };
  },
  15_000_000,
);
