// Events as changes on a condition, which have the same meaning.
import { TIME, ZERO, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { comparedIn, symbolsOf } from "../../algebra/trees/walk.ts";
import type { ConditionalChange } from "../../model/time/changes.ts";
import { namesBehind } from "../../model/values.ts";
import { flag } from "./document.ts";
import type { Constants, SbmlEvent } from "./events.ts";
import { childOf } from "./xml.ts";

/** A trigger `t == c` turns true just when `t >= c` does, unless c lies before the start. */
function withoutInstant(trigger: Condition, { varies }: Constants): Condition {
  if (trigger.kind !== "comparison" || trigger.relation !== "==") return trigger;
  const isTime = (x: Expr): boolean => x.kind === "symbol" && x.name === TIME;
  const [left, right] = isTime(trigger.right) ? [trigger.right, trigger.left] : [trigger.left, trigger.right];
  if (!isTime(left) || symbolsOf(right).some(varies)) return trigger;
  const reached: Condition = { kind: "comparison", relation: ">=", left, right };
  if (right.kind === "number") return reached;
  return { kind: "and", parts: [reached, { kind: "comparison", relation: ">=", left: right, right: ZERO }] };
}

/** An option is kept only where it can matter: where another event assigns what it concerns. */
export function conditionalChanges(events: readonly SbmlEvent[], constants: Constants): ConditionalChange[] {
  const acting = events.filter(({ assignments }) => assignments.size > 0);
  const assigners = new Map<string, number>();
  for (const name of acting.flatMap(({ assignments }) => [...assignments.keys()])) {
    assigners.set(name, (assigners.get(name) ?? 0) + 1);
  }
  return acting.map(({ element, trigger, priority, assignments }) => {
    const isSetElsewhere = (name: string): boolean => (assigners.get(name) ?? 0) > (assignments.has(name) ? 1 : 0);
    const mayMove = (formulas: Iterable<Expr>): boolean => [...namesBehind(constants, formulas)].some(isSetElsewhere);
    const attributes = childOf(element, "trigger") ?? element;
    return {
      condition: withoutInstant(trigger, constants),
      priority,
      countsAtStart: !flag(attributes, "initialValue", true),
      readsAtTurn: flag(element, "useValuesFromTriggerTime", true) && mayMove(assignments.values()),
      lapses: !flag(attributes, "persistent", true) && mayMove(comparedIn(trigger)),
      assignments,
    };
  });
}
