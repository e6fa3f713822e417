// Changes on a condition, for another language's solver. After each piece it asks which conditions have turned true.
import { num, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { ConditionalChange } from "../../model/time/changes.ts";
import type { Graph } from "../graph.ts";
import { vectorResult, type Routine } from "../routines.ts";
import { conditionAsNumber } from "../time/system-parts.ts";
import { compared } from "./formulas.ts";
import { afterChanges } from "./timetable.ts";

/** An option of the changes that only episym's own solver has. */
export function optionNotExported(changes: readonly ConditionalChange[]): string | undefined {
  if (changes.some(({ wait }) => wait)) return "a wait";
  if (changes.length === 1) return undefined;
  if (changes.some(({ priority }) => priority)) return "a priority";
  return changes.some(({ readsAtTurn, lapses }) => readsAtTurn || lapses)
    ? "an option for simultaneous changes"
    : undefined;
}

/** `holdingNext` has the truth of each condition just after `t`. */
export function conditionRoutines(
  model: Model,
  graph: Graph,
  changes: readonly ConditionalChange[],
  holdingNext: readonly Expr[],
): Routine[] {
  const routine = (name: string, summary: string, values: readonly Expr[]): Routine => {
    return { name, summary, ofState: true, isInternal: true, ...vectorResult(values) };
  };
  const chosenChange = graph.input("p", model.parameters.length);
  const atStart = changes.map((change) => (change.countsAtStart ? ZERO : graph.add(conditionAsNumber(change))));
  return [
    routine("heldBefore", "1 for each condition that counts as true before the start.", atStart),
    routine(
      "conditionsHold",
      "1 for each condition that holds just after t. The last time follows the parameters.",
      holdingNext,
    ),
    routine(
      "afterCondition",
      "The states and then the parameters after a change. Its number, from 1, follows the parameters.",
      afterChanges(
        model,
        graph,
        changes.map((change, k) => [change, compared(chosenChange, "==", num(k + 1))]),
      ),
    ),
  ];
}
