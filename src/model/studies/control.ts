// The problem of optimal control that a model may state.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Place } from "../error.ts";
import { freshName } from "../names.ts";

/** `control u in [low, high]`. Each end is a formula of parameters, and is absent where it is infinite. */
export interface ControlBounds {
  readonly low?: Expr;
  readonly high?: Expr;
}

/** `minimise: running + final(terminal) until T`. */
export interface Objective {
  readonly sense: "minimise" | "maximise";
  /** The integrand. */
  readonly running: Expr;
  /** A formula of the states at the end, which is added to the integral. */
  readonly terminal: Expr;
  readonly until: Expr;
}

/** Outside the problem, a control is a parameter or a definition like any other. */
export interface ControlProblem {
  readonly controls: ReadonlyMap<string, ControlBounds>;
  readonly objective?: Objective;
  /** The objective's line, or else the first control's. */
  readonly place?: Place;
}

export function controlFormulas({ controls, objective }: ControlProblem): Expr[] {
  const ends = [...controls.values()].flatMap(({ low, high }) => [low ?? [], high ?? []].flat());
  return objective ? [objective.running, objective.terminal, objective.until, ...ends] : ends;
}

const ADJOINT_STEMS = ["lambda", "psi", "xi", "zeta"];

/** The name of each state's adjoint: `lambda_S`. Where one such name is taken, all of them take another letter. */
export function adjointNames(states: readonly string[], taken: ReadonlySet<string>): Map<string, string> {
  const clashes = (stem: string): boolean => states.some((state) => taken.has(`${stem}_${state}`));
  const stem = ADJOINT_STEMS.find((letter) => !clashes(letter)) ?? freshName("adjoint", clashes);
  return new Map(states.map((state) => [state, `${stem}_${state}`]));
}
