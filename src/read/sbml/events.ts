// Events that time triggers, as changes at given times. An event fires whenever its trigger turns from false to true,
// and that can happen only where one of the trigger's comparisons turns.
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { evaluate, satisfies } from "../../algebra/trees/evaluate.ts";
import { div, neg, ONE, sub, TIME, ZERO, type Condition, type Expr, type Relation } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, comparedIn, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import type { Change } from "../../model/model.ts";
import { flag } from "./document.ts";
import { inTurn, type Firing } from "./simultaneous.ts";
import { childOf, type Element } from "./xml.ts";

export interface SbmlEvent {
  readonly element: Element;
  readonly trigger: Condition;
  readonly delay?: Expr;
  readonly priority?: Expr;
  readonly assignments: ReadonlyMap<string, Expr>;
}

export interface Constants {
  readonly varies: (name: string) => boolean;
  /** NaN where it has none. */
  valueOf(name: string): number;
  readonly definitions: ReadonlyMap<string, Expr>;
}

/** A condition on the parameters, or its value where that is known. */
type Truth = Condition | boolean;
type Comparison = Extract<Condition, { kind: "comparison" }>;

const not = (x: Truth): Truth => (typeof x === "boolean" ? !x : { kind: "not", operand: x });

function joined(kind: "and" | "or", all: readonly Truth[]): Truth {
  if (all.includes(kind === "or")) return kind === "or";
  const parts = all.filter((part) => typeof part !== "boolean");
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? kind === "and");
}

function compared(left: Expr, relation: Relation, right: Expr): Truth {
  if (toText(left) === toText(right)) return satisfies(relation, 0);
  if (symbolsOf(left, right).length) return { kind: "comparison", relation, left, right };
  return satisfies(
    relation,
    evaluate(sub(left, right), () => NaN),
  );
}

const hasTime = (x: Expr): boolean => symbolsOf(x).includes(TIME);
const isSmooth = (x: Expr): boolean =>
  !hasTime(x) || (x.kind !== "if" && x.kind !== "call" && children(x).every(isSmooth));
const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!=" } as const;

/** The comparison as `t relation threshold`. Undefined where it is not linear in time. */
function solved({ left, relation, right }: Comparison, constants: Constants): [Relation, Expr] | undefined {
  if (left.kind === "symbol" && !hasTime(right)) return [relation, right];
  if (right.kind === "symbol" && !hasTime(left)) return [MIRRORED[relation], left];
  const difference = sub(left, right);
  if (!isSmooth(difference)) return undefined;
  const slope = differentiate(difference, (name) => (name === TIME ? ONE : ZERO));
  const value = hasTime(slope) ? NaN : evaluate(slope, constants.valueOf);
  if (!value) return undefined;
  const threshold = div(neg(substitute(difference, (name) => (name === TIME ? ZERO : undefined))), slope);
  return [value > 0 ? relation : MIRRORED[relation], threshold];
}

function comparisonsIn(condition: Condition): Comparison[] {
  if (condition.kind === "comparison") return [condition];
  return condition.kind === "not" ? comparisonsIn(condition.operand) : condition.parts.flatMap(comparisonsIn);
}

/** The times at which an event may fire, each with the condition on the parameters under which it does. */
function firings({ element, trigger }: SbmlEvent, constants: Constants): [Expr, Truth][] {
  const at = childOf(element, "trigger") ?? element;
  const comparisons = comparisonsIn(trigger);
  if (comparisons.length > LIMITS.triggerComparisons) {
    throw pastLimit("this trigger is too long", LIMITS.triggerComparisons, "comparisons", { place: at.place });
  }
  const turns = new Map<Comparison, [Relation, Expr]>();
  for (const comparison of comparisons.filter(({ left, right }) => hasTime(left) || hasTime(right))) {
    turns.set(comparison, solved(comparison, constants)!);
  }
  // A threshold that is positive with the file's values is taken to stay so, as every parameter is.
  const isPositive = (x: Expr): boolean => !(evaluate(x, constants.valueOf) <= 0);
  const ordered = (time: Expr, relation: Relation, threshold: Expr): Truth =>
    time === ZERO && isPositive(threshold) ? satisfies(relation, -1) : compared(time, relation, threshold);

  /** The trigger just before a time (side −1), at it (0), or just after (1). */
  function holds(condition: Condition, time: Expr, side: number): Truth {
    if (condition.kind === "not") return not(holds(condition.operand, time, side));
    if (condition.kind !== "comparison")
      return joined(
        condition.kind,
        condition.parts.map((part) => holds(part, time, side)),
      );
    const turn = turns.get(condition);
    if (!turn) return compared(condition.left, condition.relation, condition.right);
    const [relation, threshold] = turn;
    if (side === 0) return ordered(time, relation, threshold);
    if (relation === "==" || relation === "!=") return relation === "!=";
    const [justBefore, justAfter] = relation.startsWith(">") ? ([">", ">="] as const) : (["<=", "<"] as const);
    return ordered(time, side < 0 ? justBefore : justAfter, threshold);
  }

  const thresholds = [...turns.values()].map(([, threshold]) => threshold);
  const later = thresholds.map((time, i): [Expr, Truth] => {
    const [before, now, after] = [-1, 0, 1].map((side) => holds(trigger, time, side));
    const onArrival = joined("and", [not(before), now, ordered(ZERO, "<", time)]);
    const onLeaving = joined("and", [not(now), after, ordered(ZERO, "<=", time)]);
    const isNew = thresholds.slice(0, i).map((earlier) => compared(time, "!=", earlier));
    return [time, joined("and", [joined("or", [onArrival, onLeaving]), ...isNew])];
  });
  return [[ZERO, !flag(at, "initialValue", true) && holds(trigger, ZERO, 0)], ...later];
}

/** Whether an event is made at times that have formulas. */
export function isAtGivenTimes({ trigger, priority }: SbmlEvent, constants: Constants): boolean {
  const varies = symbolsOf(...comparedIn(trigger)).some((name) => name !== TIME && constants.varies(name));
  const isSolved = (comparison: Comparison): boolean =>
    ![comparison.left, comparison.right].some(hasTime) || solved(comparison, constants) !== undefined;
  return !priority && !varies && comparisonsIn(trigger).every(isSolved);
}

/** The changes that the events make. Each event must be `isAtGivenTimes`. */
export function changesOf(events: readonly SbmlEvent[], constants: Constants): Change[] {
  const all = events.flatMap((event): Firing[] => {
    const { element, assignments } = event;
    const readsBefore = flag(element, "useValuesFromTriggerTime", true);
    return firings(event, constants).flatMap(([time, when]) => {
      if (when === false || assignments.size === 0) return [];
      return { time, conditions: when === true ? [] : [when], assignments, readsBefore };
    });
  });
  return inTurn(all, constants);
}
