import { firstNegative } from "../floating/roots.ts";
import type { Accuracy } from "./accuracy.ts";
import { toDigits, RunFailure } from "./failure.ts";
import type { Interpolant } from "./interpolant.ts";
import type { Run } from "./run.ts";
import type { RunWarning } from "./warning.ts";

/** One state that turns negative often drags many others along, so only the first few are named. */
const MOST_NAMED = 3;

export interface Negativity {
  /** Whether a state has passed zero, and may yet fall by more than the solver's error. */
  readonly pending: { count: number };
  /** Call with the initial state in place. */
  start(): void;
  /** Call after a jump or a flip. A state that rests a rounding error below zero has not passed it yet. */
  restart(): void;
  /** Sets to 0 the states that only the solver's error has made negative in this step, and tells whether there are any. */
  clip(isFixedStep: boolean): boolean;
  /** Call for a step in which a state may be negative, and for each step while one is pending. */
  review(): void;
  /** Call before a change gives state i a new value. */
  reviewChange(i: number, value: number): void;
  warnings(): RunWarning[];
}

/** Tells a state that the model makes negative from one that the solver's error does. The first gets a warning. */
export function negativity(run: Run, inside: Interpolant, accuracy: Accuracy): Negativity {
  const { system, n, y, next, slope, nextSlope } = run;
  /** When each pending state passed zero, and NaN for the others. */
  const passedAt = new Float64Array(n);
  /** Whether a state has its warning, or starts negative and so is no compartment. */
  const isSettled = new Array<boolean>(n).fill(false);
  const pending = { count: 0 };
  let found: (RunWarning & { time: number })[] = [];

  function report(i: number, kind: RunWarning["kind"], time: number, message: string): void {
    isSettled[i] = true;
    found.push({ kind, message, state: system.states[i], time: system.start + time });
  }

  /** The time in this step at which state i is least, as far as its rates at both ends show. */
  function lowestTime(i: number): number {
    const turns = slope[i] < 0 && nextSlope[i] > 0 && inside.rate(i, run.end) > 0;
    return turns ? firstNegative((t) => -inside.rate(i, t), run.t, run.end) : run.end;
  }

  function reviewState(i: number): void {
    const lowest = lowestTime(i);
    const least = lowest === run.end ? next[i] : inside.value(i, lowest);
    if (least < 0 && y[i] >= 0) passedAt[i] = firstNegative((t) => inside.value(i, t), run.t, lowest);
    const isDeep = passedAt[i] >= 0 && -least > accuracy.beyondError(i);
    if (isDeep && !system.nonnegative()[i]) {
      const time = passedAt[i] < 1e-9 * run.end ? 0 : passedAt[i];
      report(
        i,
        "negative",
        time,
        `the equations make ${system.states[i]} negative at t = ${system.start === 0 ? toDigits(time, 4) : toDigits(system.start + time)}`,
      );
    } else if (passedAt[i] >= 0 && next[i] < 0) pending.count++;
    else passedAt[i] = NaN;
  }

  return {
    pending,

    start() {
      passedAt.fill(NaN);
      for (let i = 0; i < n; i++) isSettled[i] = y[i] < 0;
      pending.count = 0;
      found = [];
    },

    restart() {
      for (let i = 0; i < n; i++) if (passedAt[i] >= 0) passedAt[i] = run.t;
    },

    clip(isFixedStep) {
      const startedWell = (): boolean => y.every((x, j) => x >= 0 || !system.nonnegative()[j]);
      let clipped = false;
      for (let i = 0; i < n; i++) {
        if (!(next[i] < 0 && y[i] >= 0)) continue;
        if (accuracy.isFalselyNegative(i, next[i])) {
          next[i] = 0;
          clipped = true;
        } else if (isFixedStep && system.nonnegative()[i] && startedWell()) {
          const state = system.states[i];
          throw new RunFailure(`the fixed step makes ${state} negative`, {
            hint: "take a shorter step",
            time: run.t,
            state,
          });
        }
      }
      return clipped;
    },

    review() {
      pending.count = 0;
      for (let i = 0; i < n; i++) if (!isSettled[i]) reviewState(i);
    },

    reviewChange(i, value) {
      if (!(value < 0 && y[i] >= 0) || isSettled[i]) return;
      const kind = system.nonnegative()[i] ? "overdrawn" : "negative";
      report(
        i,
        kind,
        run.t,
        `the change at t = ${toDigits(system.start + run.t, 15)} makes ${system.states[i]} negative`,
      );
    },

    warnings() {
      const inOrder = [...found].sort((a, b) => a.time - b.time);
      const firstOverdrawn = inOrder.find(({ kind }) => kind === "overdrawn");
      return inOrder.filter((warning, rank) => rank < MOST_NAMED || warning === firstOverdrawn);
    },
  };
}
