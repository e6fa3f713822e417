// One stochastic run from the start to its last row, with its changes.
import type { Expr } from "../../algebra/trees/expr.ts";
import { compileJumps, type WindowCode } from "../../codegen/jumps/jump-code.ts";
import type { Model } from "../../model/model.ts";
import { parameterVector } from "../../model/values.ts";
import { runSettings } from "../../runtime/settings.ts";
import { appointmentsOf } from "../../runtime/time/appointments.ts";
import { assignValues } from "../../runtime/time/assign.ts";
import { triggers } from "../../runtime/time/triggers.ts";
import { exactMover, type TurnFinder } from "./exact.ts";
import { leapingMover } from "./leap.ts";
import type { CountedJump } from "./process.ts";
import { Walk } from "./walk.ts";

export interface RunPlan {
  readonly model: Model;
  readonly events: readonly CountedJump[];
  readonly method: "exact" | "leap";
  readonly times: readonly number[];
  readonly until: number;
  /** Further columns. */
  readonly formulas: readonly Expr[];
  /** The final size, where that is not the number of infections. */
  readonly size?: Expr;
  readonly maxSteps: number;
}

/** `roundCounts` looks at what a change has left. */
const NO_REVIEW = { reviewChange(): void {} };
const MOST_BISECTIONS = 100_000;

/** Bisects down to neighbouring doubles, and skips each stretch on which the bounds show that no condition turns. */
function turnFinder(walk: Walk, bounds: WindowCode): TurnFinder {
  const { y, p } = walk;
  const { hold, changes } = walk.code.triggers!;
  const [now, low, high] = [0, 1, 2].map(() => new Float64Array(changes.length));
  const isAsNow = (truths: Float64Array): boolean => truths.every((truth, k) => truth === now[k]);
  let bisections = 0;
  function first(from: number, to: number): number | undefined {
    const middle = (from + to) / 2;
    if (middle <= from || middle >= to) {
      hold(to, y, p, low);
      return isAsNow(low) ? undefined : to;
    }
    walk.openWindow(bounds, from, to);
    bounds.lowest(from, y, p, low);
    bounds.highest(from, y, p, high);
    if (isAsNow(low) && isAsNow(high)) return undefined;
    bisections++;
    if (bisections > MOST_BISECTIONS)
      throw walk.failure("the time at which the condition of a change turns cannot be found");
    return first(from, middle) ?? first(middle, to);
  }
  return (stop) => {
    bisections = 0;
    hold(walk.t, y, p, now);
    return first(walk.t, stop) ?? stop;
  };
}

function largestCount({ y, n, system }: Walk): { place: number; text: string } {
  const place = y.subarray(0, n).reduce((best, count, i) => (count > y[best] ? i : best), 0);
  return { place, text: `${system.states[place]} = ${y[place]}` };
}

function requireBounded(walk: Walk, { method, maxSteps }: RunPlan): void {
  if (method === "leap" && walk.y.some((count) => count > Number.MAX_SAFE_INTEGER)) {
    const { place, text } = largestCount(walk);
    throw walk.failure(`the run explodes: counts pass 2^53, with ${text}`, "end it earlier with --until", place);
  }
  if (walk.eventsLeft > 0) return;
  const { place, text } = largestCount(walk);
  const remedy = method === "exact" ? "use --method leap for a large population, or raise" : "raise";
  const hint = `it may explode; if it does not, ${remedy} --max-steps`;
  throw walk.failure(`the run is stopped after ${maxSteps} steps, with ${text}`, hint, place);
}

/**
 * Compiles a plan. The function that it gives makes the run with some index, and writes to `out` the states and
 * formulas of each row and then the final size. It tells whether a count was rounded, or throws a `RunFailure`.
 */
export function compileRun(plan: RunPlan): (seed: number, index: number, out: Float64Array) => boolean {
  const { model, events, formulas, size } = plan;
  const n = model.states.length;
  const code = compileJumps(model, events, size ? [...formulas, size] : formulas, n + 1);
  const walk = new Walk(model, events, code);
  const { y, p, system } = walk;
  const nextTurn = code.truthBounds && turnFinder(walk, code.truthBounds);
  const exact = exactMover(walk, nextTurn);
  const mover = plan.method === "leap" ? leapingMover(walk, exact, nextTurn) : exact;
  const conditional = code.triggers && triggers(walk, NO_REVIEW, code.triggers);

  const values = parameterVector(model);
  const [times, until] = [plan.times.map((time) => time - system.start), plan.until - system.start];
  const scratch = new Float64Array(n + values.length + formulas.length + 1);
  function reset(): void {
    walk.t = 0;
    walk.eventsLeft = plan.maxSteps;
    p.set(values);
    y.fill(0);
    code.initial(0, y, p, scratch);
    for (let i = 0; i < n; i++) y[i] = Math.round(scratch[i]) + 0;
  }
  reset();
  const appointments = appointmentsOf(walk, runSettings({ until, times }, n))
    .filter(({ time }) => time <= until)
    .reverse();
  const knots = code.knots.filter((time) => time > 0);

  return (seed, index, out) => {
    reset();
    walk.wasRounded = false;
    walk.random.restart(seed, index);
    mover.restart();
    conditional?.start();
    let [row, appointment, knot, written] = [0, 0, 0, 0];
    for (;;) {
      for (; appointment < appointments.length && appointments[appointment].time <= walk.t; appointment++) {
        const { change } = appointments[appointment];
        change.values(walk.t, y, p, scratch);
        assignValues(walk, NO_REVIEW, change.targets, scratch);
        walk.roundCounts();
      }
      while (conditional?.makeChange()) walk.roundCounts();
      for (; row < times.length && times[row] <= walk.t; row++) {
        for (let i = 0; i < n; i++) out[written++] = y[i];
        if (formulas.length > 0) code.watched(walk.t, y, p, scratch);
        for (let k = 0; k < formulas.length; k++) out[written++] = scratch[k];
      }
      if (walk.t >= until) break;
      while (knot < knots.length && knots[knot] <= walk.t) knot++;
      let stop = row < times.length ? times[row] : until;
      if (appointment < appointments.length) stop = Math.min(stop, appointments[appointment].time);
      if (knot < knots.length) stop = Math.min(stop, knots[knot]);
      // Conditions are looked at after every event.
      if (conditional) mover.advance(Math.min(stop, conditional.nextTime()), 1);
      else mover.advance(stop, Infinity);
      requireBounded(walk, plan);
    }
    if (size) code.watched(walk.t, y, p, scratch);
    out[written] = size ? scratch[formulas.length] : y[n];
    return walk.wasRounded;
  };
}
