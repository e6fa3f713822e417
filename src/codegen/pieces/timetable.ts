import { add, call, div, isZero, mul, num, ONE, sub, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { derivativesAlong } from "../derivatives.ts";
import { replaceInputs, type Graph } from "../graph.ts";
import { vectorResult, type Routine } from "../routines.ts";
import type { Landmarks } from "../switches.ts";
import { changeTargets } from "../time/system-parts.ts";
import { chosen, compared } from "./formulas.ts";
import { isScheduled, timingOf, type Change, type ScheduledChange } from "../../model/time/changes.ts";
import { startOf } from "../../model/time/calendar.ts";
import { timingFormulas, type Timing } from "./repetitions.ts";

/** A parameter that a change sets and that also gives the time of a change, so that no list of times is right. */
export function parameterOfMovedChange(model: Model, graph: Graph): string | undefined {
  const n = model.states.length;
  const times = model.changes
    .filter(isScheduled)
    .flatMap(timingOf)
    .map((x) => graph.add(x));
  const changed = new Set(model.changes.flatMap((change) => changeTargets(model, change)));
  return graph.reachable(times).find(({ input }) => input?.array === "p" && changed.has(n + input.index))?.label;
}

const scheduleOf = (model: Model, graph: Graph): [ScheduledChange, Timing][] =>
  model.changes.filter(isScheduled).map((change) => [change, timingFormulas(graph, change, startOf(model))]);

/** The states and then the parameters, once each change whose condition holds is made, in their order. */
export function afterChanges(model: Model, graph: Graph, changes: readonly (readonly [Change, Condition])[]): Expr[] {
  const n = model.states.length;
  const current = [
    ...model.states.map((_, i) => graph.input("y", i)),
    ...model.parameters.map((_, i) => graph.input("p", i)),
  ];
  for (const [change, isDue] of changes) {
    const written = [...change.assignments.values()].map((x) => graph.add(x));
    const values = replaceInputs(graph, written, ({ array, index }) => {
      if (array === "t") return undefined;
      return current[array === "y" ? index : n + index];
    });
    changeTargets(model, change).forEach((target, k) => {
      current[target] = graph.add(chosen(isDue, values[k], current[target]));
    });
  }
  return current;
}

/** `stops` and `afterStop`, with which any solver can honour the changes, and the landmarks that do not recur. */
export function stopRoutines(model: Model, graph: Graph, { known }: Landmarks): Routine[] {
  const schedule = scheduleOf(model, graph);
  const stops = [
    ...schedule.map(([, { first }]) => first),
    ...known.flatMap(([time, period]) => (isZero(period) ? time : [])),
  ];
  if (stops.length === 0) return [];
  return [
    {
      name: "stops",
      summary: "The times at which a solver must stop and start again, other than those that recur.",
      ofState: false,
      ...vectorResult(stops),
    },
    {
      name: "afterStop",
      summary: "The states and then the parameters just after the stop at t.",
      ofState: true,
      ...vectorResult(
        afterChanges(
          model,
          graph,
          schedule.map(([change, { isDue }]) => [change, isDue]),
        ),
      ),
    },
  ];
}

/** A piece is short enough for the search to follow an angle that turns by this much, at its present speed. */
const LONGEST_TURN = num(8);
/** An angle may stand still for a moment, so it also cuts the whole time into at least this many pieces. */
const FEWEST_PIECES = num(64);

/** The times until which an angle that is not linear in time can be followed by sampling. */
function limitsOfAngle(graph: Graph, angle: Expr, duration: Expr): Expr[] {
  const [speed] = derivativesAlong(graph, [angle], () => ONE);
  const [acceleration] = derivativesAlong(graph, [speed], () => ONE);
  const pace = add(call("abs", speed), call("sqrt", call("abs", acceleration)));
  return [div(LONGEST_TURN, pace), div(duration, FEWEST_PIECES)].map((span) => add(graph.input("t", 0), span));
}

/** The first change or landmark after `t`, or `end` if that comes first. */
export function nextLandmark(model: Model, graph: Graph, { known, angles }: Landmarks, end: Expr): Expr {
  const t = graph.input("t", 0);
  const ifAhead = (time: Expr, otherwise: Expr): Expr => chosen(compared(time, ">", t), time, otherwise);
  const next = known.map(([time, period]) => {
    if (isZero(period)) return ifAhead(time, end);
    const length = call("abs", period);
    const passed = call("floor", div(sub(t, time), length));
    const nth = (count: Expr): Expr => add(time, mul(length, count));
    // Where t is itself a landmark, rounding may count one too few.
    return ifAhead(nth(add(passed, ONE)), ifAhead(nth(add(passed, ONE, ONE)), end));
  });
  const changes = scheduleOf(model, graph).map(([, timing]) => timing.next(end));
  const turns = angles.flatMap((x) => limitsOfAngle(graph, x, sub(end, num(startOf(model)))));
  const times = [end, ...changes, ...turns.map((time) => ifAhead(time, end)), ...next];
  return times.length === 1 ? end : graph.add({ kind: "call", name: "min", args: times });
}
