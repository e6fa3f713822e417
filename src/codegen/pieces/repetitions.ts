// The times of a change that may repeat, as formulas. One formula gives each time, so that it can be tested by equality.
import { add, call, div, mul, num, ONE, sub, ZERO, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import type { ScheduledChange } from "../../model/time/changes.ts";
import type { Graph } from "../graph.ts";
import { allHold, chosen, compared } from "./formulas.ts";

/** The share of a period by which rounding may put a repetition outside its first or last time. */
const SLACK = num(1e-9);
const [HALF, DECIMALS] = [num(0.5), num(1e9)];

export interface Timing {
  /** The first time, which for a repeating change is not before the start. */
  readonly first: Expr;
  /** Whether the change is due at `t`. */
  readonly isDue: Condition;
  /** Its first time after `t`, or else `otherwise`. */
  readonly next: (otherwise: Expr) => Expr;
}

export function timingFormulas(graph: Graph, { time, period, until }: ScheduledChange, start: number): Timing {
  const t = graph.input("t", 0);
  if (!period) {
    const next = (otherwise: Expr): Expr => chosen(compared(time, ">", t), time, otherwise);
    return { first: graph.add(time), isDue: compared(t, "==", time), next };
  }
  const periodsTo = (x: Expr): Expr => div(sub(x, time), period);
  const fewest = graph.add(call("max", ZERO, call("ceil", sub(periodsTo(num(start)), SLACK))));
  const isMade = (count: Expr): Condition[] => [
    compared(count, ">=", fewest),
    ...(until ? [compared(count, "<=", add(periodsTo(until), SLACK))] : []),
  ];
  /** A time that only rounding parts from a short decimal is that decimal, so that three times 0.1 meets a row at 0.3. */
  function nth(count: Expr): Expr {
    const plain = graph.add(add(time, graph.add(mul(period!, count))));
    const decimal = div(call("floor", add(graph.add(mul(plain, DECIMALS)), HALF)), DECIMALS);
    const isNear = compared(call("abs", sub(decimal, plain)), "<=", mul(num(1e-15), call("abs", plain)));
    return graph.add(chosen(isNear, decimal, plain));
  }
  const nearest = graph.add(call("floor", add(periodsTo(t), HALF)));
  const ahead = (count: Expr, otherwise: Expr): Expr =>
    chosen(allHold(compared(nth(count), ">", t), ...isMade(count)), nth(count), otherwise);
  const soonest = graph.add(call("max", fewest, nearest));
  return {
    first: nth(fewest),
    isDue: allHold(compared(t, "==", nth(nearest)), ...isMade(nearest)),
    next: (otherwise) => ahead(soonest, ahead(graph.add(add(soonest, ONE)), otherwise)),
  };
}
