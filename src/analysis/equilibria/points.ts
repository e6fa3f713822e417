import { attempt, withOwnBudget } from "../../algebra/budget.ts";
import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import { eigenvalues, type Complex } from "../../floating/eigenvalues.ts";
import type { Model } from "../../model/model.ts";
import { isTimeVarying } from "../../model/values.ts";
import { say, sayNames, type Message } from "../../model/message.ts";
import { reducedJacobian, reductionOf } from "../dynamics/totals.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviationsInAll, dependencies } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { jacobian } from "../structure/jacobian.ts";
import { allowManyGroups, need, stepWithDelays, Undecided } from "../workspace/step.ts";
import { distinctMessages, VARIES } from "./endemic.ts";
import { conservationLaws, infectionMarkers, restingStates, type Point, type Values } from "./system.ts";
import { exactPoints } from "./exact-points.ts";
import { searchedPoints } from "./searched-points.ts";
import { finalSizes } from "../groups/outcomes.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import { hasFeature } from "../../model/features.ts";
import { requireTrueTotals } from "../delays/conditions.ts";

/** An isolated equilibrium with no negative state. */
export interface Equilibrium {
  /** Every state but the counters. */
  readonly state: ReadonlyMap<string, number>;
  readonly infected: boolean;
  /** Those of the Jacobian, without the zeros that counters and conserved totals add. */
  readonly eigenvalues: readonly Complex[];
  /** Null where an eigenvalue is too near the imaginary axis to tell. A model with a delay has null, and no eigenvalues. */
  readonly stable: boolean | null;
}

export interface Equilibria {
  readonly points: readonly Equilibrium[];
  /** Whether no isolated equilibrium is missing, by exact elimination and root isolation. */
  readonly complete: boolean;
  /** Sentences on how the list was found where it is not complete, and on any continuum. */
  readonly remarks: readonly Message[];
}

const MOST_STATES = 256;

/** The Jacobian at a point, without counters, and with one state of each conserved population eliminated. */
function jacobianOnTotals(model: Model, point: Point, valueOf: Values): number[][] {
  const value = evaluatorWith(model, (name) => point.get(name) ?? valueOf(name));
  const full = mapMatrix(need(jacobian(model)), (x) => (isZero(x) ? 0 : value(x)));
  return reducedJacobian(model, reductionOf(model, [], conservationLaws(model, valueOf)), full, (a, b) => a - b);
}

function classify(model: Model, found: Point, valueOf: Values): Equilibrium {
  const state = new Map(restingStates(model).map((name) => [name, found.get(name)!]));
  const spectrum = hasFeature(model, "a delay") ? [] : eigenvalues(jacobianOnTotals(model, state, valueOf));
  const noise = 1e-11 * Math.max(0, ...spectrum.map(({ re, im }) => Math.hypot(re, im)));
  const rightmost = spectrum[0]?.re ?? -Infinity;
  return {
    state,
    infected: infectionMarkers(model).some((name) => state.get(name)! > 0),
    eigenvalues: spectrum,
    stable: Math.abs(rightmost) > noise && !hasFeature(model, "a delay") ? rightmost < 0 : null,
  };
}

function hasFunctionOfStates(model: Model, f: Frac): boolean {
  const isState = (name: string): boolean => stateIndex(model).has(name);
  return f.variables().some((name) => !isState(name) && Frac.variable(name).symbols().some(isState));
}

/** Whether formulas only add, multiply and divide, which shows them rational without any algebra. */
function isPlainArithmetic(model: Model, formulas: readonly Expr[]): boolean {
  const isPlain = (x: Expr): boolean => !["call", "if", "power"].includes(x.kind) && children(x).every(isPlain);
  return [...formulas, ...abbreviationsInAll(model, formulas).values()].every(isPlain);
}

/** The equilibria at any values of the parameters. Throws `Undecided` where there can be no list. */
export function equilibriaAt(model: Model, valueOf: Values): Equilibria {
  if (isTimeVarying(model)) throw new Undecided(VARIES);
  requireTrueTotals(model, valueOf);
  const states = restingStates(model);
  if (states.length > MOST_STATES)
    throw new Undecided(`equilibria are sought for up to ${MOST_STATES} states`, "budget");
  const formulas = [
    ...states.map((state) => model.equations[stateIndex(model).get(state)!]),
    ...conservationLaws(model).map((law) => law.total),
  ];
  const lacking = dependencies(model, { kind: "sum", terms: formulas }).filter(
    (name) => !stateIndex(model).has(name) && !Number.isFinite(valueOf(name)),
  );
  if (lacking.length > 0)
    throw new Undecided(say`${sayNames(lacking)} ${lacking.length > 1 ? "have" : "has"} no value`);

  let exactly: ReturnType<typeof exactPoints> | undefined;
  try {
    if (!hasManyGroups(model))
      exactly = withOwnBudget(60e6, () => attempt(Infinity, () => exactPoints(model, valueOf)));
  } catch (error) {
    if (error instanceof DivisionByZero)
      throw new Undecided("the equations divide by zero at the given values", "singular");
    throw error;
  }
  const points = [...(exactly?.points ?? [])];
  const remarks = distinctMessages(exactly?.remarks ?? []);
  if (!exactly?.complete) {
    const isSame = (a: Point, b: Point): boolean =>
      states.every((x) => Math.abs(a.get(x)! - b.get(x)!) <= 1e-6 * (a.get(x)! + b.get(x)!));
    points.push(...searchedPoints(model, valueOf).filter((point) => !points.some((known) => isSame(known, point))));
    const isRational =
      isPlainArithmetic(model, formulas) ||
      !formulas.some((x) => attempt(1e6, () => hasFunctionOfStates(model, exact(model, x))));
    const obstacle = isRational
      ? "exact elimination is out of reach"
      : "the equations are not rational, and their roots could not be isolated";
    remarks.push(
      say`The list is not proved complete: ${obstacle}, so Newton's method searched from many starting points.`,
    );
  }
  if (hasFeature(model, "a delay"))
    remarks.push(say`Their stability is not derived: that step does not treat a delay.`);
  const burden = ({ state }: Equilibrium): number =>
    infectionMarkers(model).reduce((sum, name) => sum + (state.get(name) ?? 0), 0);
  return {
    points: points.map((point) => classify(model, point, valueOf)).sort((a, b) => burden(a) - burden(b)),
    complete: exactly?.complete ?? false,
    remarks,
  };
}

/** Every isolated nonnegative equilibrium at the model's own values, with its eigenvalues. */
export const equilibria = stepWithDelays("the list of equilibria", (model): Equilibria => {
  if (!hasManyGroups(model) || !finalSizes(model).value)
    return equilibriaAt(model, (name) => numeric(model, sym(name)));
  const remark = say`Only infection empties the susceptible, and nothing refills them. So no equilibrium has infection, and those without it form a continuum.`;
  return { points: [], complete: true, remarks: [remark] };
});

allowManyGroups(equilibria);
