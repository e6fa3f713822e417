// Left sides that cannot be taken as they are printed. Each mended one leaves its system in doubt.
import { factorsAbove, termsOfSum } from "../../algebra/trees/walk.ts";
import { withIndices } from "../../model/symbol.ts";
import { isTotalName, statesOf, type Equation } from "./equations.ts";
import { lineOfChain } from "./flaws.ts";
import type { Scope } from "./model.ts";
import { readSystem, type SystemReading } from "./reading.ts";
import { isCounterBesideTotal } from "./totals.ts";

/** Whether the right side takes away a multiple of a state. */
function drains(equation: Equation, state: string, scope: Scope): boolean {
  const [rate] = readSystem([{ ...equation, state }], scope).rates.values();
  const losses = rate ? termsOfSum(rate).filter(({ kind }) => kind === "negation") : [];
  return losses.flatMap(factorsAbove).some((x) => x.kind === "symbol" && x.name === state);
}

/** A left side that was copied from another row: it drains not its own state, but the one that has lost its equation. */
function copied(equation: Equation, group: readonly Equation[], scope: Scope): Equation | undefined {
  const { state, chain } = equation;
  const twins = group.filter((other) => other !== equation && other.state === state);
  if (!state || twins.length !== 1) return undefined;
  const old = new Set(scope.earlier.flatMap(({ rates }) => [...rates.keys()]));
  const [lost, another] = [...old].filter((x) => !statesOf(group).includes(x) && drains(equation, x, scope));
  if (!lost || another) return undefined;
  if (drains(equation, state, scope) || !drains(twins[0], state, scope)) return undefined;
  const mending = `${state} has two equations, and the one on line ${lineOfChain(chain)} is read as that of ${lost}`;
  return { ...equation, state: lost, mending };
}

/** A counter that has the letter of the total, as N for negative tests beside the N of βSI/N. */
function counting(equation: Equation, reading: SystemReading): Equation | undefined {
  const { state = "", chain } = equation;
  if (!isTotalName(state) || reading.error || !isCounterBesideTotal(state, reading)) return undefined;
  const name = withIndices(state, "count");
  const mending = `${state} is both a constant total and, on line ${lineOfChain(chain)}, a counter, which is called ${name}`;
  return { ...equation, state: name, mending };
}

/** The equations under the states that they are meant for. It is the same list where all are as printed. */
export function withMendedHeads(group: readonly Equation[], reading: SystemReading, scope: Scope): readonly Equation[] {
  const mended = group.map((equation) => copied(equation, group, scope) ?? counting(equation, reading) ?? equation);
  return mended.some((equation, i) => equation !== group[i]) ? mended : group;
}
