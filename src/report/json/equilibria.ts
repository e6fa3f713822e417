import type { Complex } from "../../floating/eigenvalues.ts";
import type { ComparedSides } from "../../analysis/equilibria/closed-form.ts";
import { endemic } from "../../analysis/equilibria/endemic.ts";
import type { ForcePolynomial } from "../../analysis/equilibria/force-polynomial.ts";
import { equilibria, type Equilibrium } from "../../analysis/equilibria/points.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { plainText } from "../../model/message.ts";
import type { JsonWriter } from "./writer.ts";

/** The equilibria with infection, for general parameters. Counters, on which no equation depends, are left out. */
export interface EndemicJson {
  /** The closed forms, each verified by substitution. */
  endemic: Record<string, string>[] | null;
  /** For each closed form, the inequalities under which it has no negative state. */
  endemicConditions: string[][] | null;
  /** The equations for those without a closed form. */
  endemicPolynomials:
    | {
        variable: string;
        /** The variable in terms of the states. */
        meaning: string;
        /** Highest power first. */
        coefficients: string[];
        /** The numbers of positive roots that the coefficients' signs allow. */
        positiveRoots: { when: string | null; possible: number[] }[];
        /** Whether each positive root is proved to give an equilibrium with no negative state. */
        everyRootCounts: boolean;
      }[]
    | null;
  /** Equations that must hold for strains to coexist. */
  coexistence: string[] | null;
  /** Sentences on equilibria that the lists above lack. */
  endemicGaps: string[] | null;
}

export interface PointJson {
  state: Record<string, number>;
  /** Null where an eigenvalue is too near the imaginary axis to tell. */
  stable: boolean | null;
  eigenvalues: Complex[];
}

export interface PointsJson {
  /** Every isolated equilibrium with infection and no negative state. */
  endemic: PointJson[] | null;
  /** The other isolated equilibria with no negative state: all of them, where the infected compartments are not known. */
  others: PointJson[] | null;
  /** Whether the two lists are proved to lack none. */
  complete: boolean;
  remarks: string[];
}

export function endemicJson(out: JsonWriter): EndemicJson {
  const outcome = endemic(out.model);
  const written =
    (relation: string) =>
    ({ left, right }: ComparedSides): string =>
      `${out.formula(left)} ${relation} ${out.formula(right)}`;
  const counts = ({ roots }: ForcePolynomial): { when: string | null; possible: number[] }[] =>
    "always" in roots
      ? [{ when: null, possible: [...roots.always.possible] }]
      : [
          { when: `${out.formula(roots.threshold)} > 1`, possible: [...roots.above.possible] },
          { when: `${out.formula(roots.threshold)} < 1`, possible: [...roots.below.possible] },
        ];
  const found = outcome.value;
  return {
    endemic: out.step("endemic", outcome, ({ closedForms }) => closedForms.map(({ state }) => out.formulas(state))),
    endemicConditions: found && found.closedForms.map(({ positiveWhen }) => positiveWhen.map(written(">"))),
    endemicPolynomials:
      found &&
      found.polynomials.map((polynomial) => ({
        variable: out.formula(polynomial.variable),
        meaning: out.formula(polynomial.meaning),
        coefficients: polynomial.coefficients.map(({ formula }) => out.formula(formula)),
        positiveRoots: counts(polynomial),
        everyRootCounts: polynomial.everyRootCounts,
      })),
    coexistence: found && found.coexistence.map(written("=")),
    endemicGaps: found && found.gaps.map(plainText),
  };
}

export function pointsJson(out: JsonWriter): PointsJson {
  const outcome = equilibria(out.model);
  const view = (points: readonly Equilibrium[], wanted: boolean): PointJson[] =>
    points
      .filter((point) => point.infected === wanted)
      .map(({ state, stable, eigenvalues }) => ({
        state: Object.fromEntries(state),
        stable,
        eigenvalues: [...eigenvalues],
      }));
  return {
    endemic: out.step("values.endemic", outcome, ({ points }) =>
      out.step("values.endemic", infected(out.model), () => view(points, true)),
    ),
    others: outcome.value && view(outcome.value.points, false),
    complete: outcome.value?.complete ?? false,
    remarks: outcome.value?.remarks.map(plainText) ?? [],
  };
}
