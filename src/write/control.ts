import { add, call, isZero, ZERO, type Expr } from "../algebra/trees/expr.ts";
import type { ControlProblem } from "../model/studies/control.ts";

/** The `control` lines and the cost, as a model file has them. */
export function controlLines(
  problem: ControlProblem | undefined,
  name: (name: string) => string,
  formula: (x: Expr) => string,
): string[] {
  if (!problem) return [];
  const lines = Array.from(problem.controls, ([control, { low, high }]) => {
    return `control ${name(control)} in [${low ? formula(low) : "-inf"}, ${high ? formula(high) : "inf"}]`;
  });
  if (!problem.objective) return lines;
  const { sense, running, terminal, until } = problem.objective;
  const cost = add(running, isZero(terminal) ? ZERO : call("final", terminal));
  return [...lines, `${sense}: ${formula(cost)} until ${formula(until)}`];
}
