import { RunFailure } from "./failure.ts";
import { stateWithMost, type Run } from "./run.ts";

/** The least floor. */
const TINY = 1e-300;
/** A run fails after this many hops over one singular point. */
const MOST_PASSES = 8;

const isNotFinite = (x: number): boolean => !Number.isFinite(x);

export interface Accuracy {
  start(atol: number | undefined, until: number): void;
  /** Call after a jump in the state or the equations. Sets the floors and proposes a first step. */
  restart(): void;
  /** Brings the floors up to date. An implicit step damps rounding errors by the Jacobian's diagonal. */
  refresh(diagonal?: Float64Array): void;
  /** Whether a negative value of state i is only the solver's error, so that 0 is nearer the truth. */
  isFalselyNegative(i: number, value: number): boolean;
  /** A size of state i that the errors of the run so far cannot explain. */
  beyondError(i: number): number;
  /** Call when no step is short enough. Either fails, or moves the state just past a point that is not smooth. */
  passSingularity(stop: number): void;
}

/**
 * Chooses the absolute error allowed in each state. An epidemic returns from a trough of any depth, at a time that
 * depends on that depth, so a state is followed to its own digits however small it gets. The floor is higher only
 * while a state first rises from zero, and where rounding in its equation hides its digits.
 */
export function accuracy(run: Run): Accuracy {
  const { system, n, p, y, next, floor, slope, nextSlope } = run;
  const largest = new Float64Array(n);
  /** The floor of each state while it rises from zero. */
  const rising = new Float64Array(n);
  const magnitudes = new Float64Array(n);
  /** `scale` is the largest size of any state so far, and `passes` counts the hops since `stuckSince`. */
  const memory = { atol: NaN, until: NaN, scale: NaN, stuckSince: NaN, passes: 0 };

  function refresh(diagonal?: Float64Array): void {
    for (let i = 0; i < n; i++) {
      const size = Math.abs(y[i]);
      if (size > largest[i]) largest[i] = size;
      if (size > memory.scale) memory.scale = size;
    }
    if (memory.atol > 0) return;
    system.rounding(run.t, y, p, magnitudes);
    for (let i = 0; i < n; i++) {
      const size = Math.abs(y[i]);
      if (size * run.rtol > rising[i]) rising[i] = 0;
      const span = diagonal ? Math.min(run.proposal, 1 / Math.abs(diagonal[i])) : run.proposal;
      const noise = Math.min(4 * Number.EPSILON * span * magnitudes[i], 1e-9 * (memory.scale || 1));
      floor[i] = Math.max(TINY, rising[i], noise || 0);
    }
  }

  /** Throws if the solution ends here, and is not merely without a derivative for a moment. */
  function refuseSingularity(hop: number): void {
    const failure = (i: number, reason: string, hint: string): RunFailure =>
      new RunFailure(reason, { time: memory.stuckSince, state: system.states[i], hint });
    const pace = (i: number): number => (hop * Math.abs(slope[i])) / Math.max(largest[i], 1e-3 * memory.scale, TINY);
    const overflowing = y.findIndex((x) => Math.abs(x) > 1e290);
    const fastest = stateWithMost(run, pace);
    // Near a pole even the hop changes a state visibly. In the first moments every change is a visible one.
    const isNearPole = memory.stuckSince > 0 && !slope.some(isNotFinite) && pace(fastest) > 1e-7;
    if (overflowing >= 0 || isNearPole) {
      const i = overflowing >= 0 ? overflowing : fastest;
      const what = y[i] * slope[i] > 0 ? system.states[i] : `the derivative of ${system.states[i]}`;
      throw failure(
        i,
        `${what} grows without bound`,
        "the solution blows up there: check its equation, or stop earlier",
      );
    }
    if (memory.passes <= MOST_PASSES) return;
    const culprit = (slope.some(isNotFinite) ? slope : nextSlope).findIndex(isNotFinite);
    if (culprit < 0) {
      throw failure(fastest, `no step is short enough to follow ${system.states[fastest]}`, "raise the tolerances");
    }
    const hint = "look for a division by zero, or a root or logarithm of a negative number";
    throw failure(culprit, `the derivative of ${system.states[culprit]} is not a finite number`, hint);
  }

  return {
    refresh,

    start(atol, until) {
      largest.fill(0);
      rising.fill(0);
      Object.assign(memory, { atol: atol ?? NaN, until, scale: 0, stuckSince: 0, passes: 0 });
      floor.fill(Math.max(TINY, atol ?? 0));
    },

    restart() {
      let smallest = Infinity;
      let fastest = 0;
      for (let i = 0; i < n; i++) {
        if (!Number.isFinite(y[i])) {
          throw new RunFailure(`${system.states[i]} is not a finite number`, { time: run.t, state: system.states[i] });
        }
        const size = Math.max(largest[i], Math.abs(y[i])) || Math.abs(slope[i]) * memory.until;
        if (size > 0 && size < smallest) smallest = size;
        if (y[i] !== 0) fastest = Math.max(fastest, Math.abs(slope[i] / y[i]) || 0);
      }
      for (let i = 0; i < n; i++) {
        if (y[i] === 0) rising[i] = Math.max(rising[i], 1e-15 * run.rtol * (smallest < Infinity ? smallest : 1));
      }
      run.proposal = Math.max(Math.min(0.01 / fastest, 1e-3 * memory.until), 1e-12 * run.t, 1e-50);
      refresh();
    },

    isFalselyNegative(i, value) {
      const size = Math.max(largest[i], y[i], next[i]);
      return y[i] >= 0 && -value <= 100 * (floor[i] + run.rtol * size) && system.nonnegative()[i];
    },

    beyondError: (i) => 100 * (floor[i] + run.rtol * largest[i]) + 1e-13 * memory.scale,

    passSingularity(stop) {
      const hop = Math.min(stop - run.t, Math.max(256 * Number.EPSILON * run.t, 1e-30 * memory.until));
      if (run.t - memory.stuckSince > Math.max(1e-7 * run.t, 1e6 * hop)) {
        memory.stuckSince = run.t;
        memory.passes = 0;
      }
      refresh();
      memory.passes++;
      refuseSingularity(hop);
      for (let i = 0; i < n; i++) {
        const move = Number.isFinite(slope[i]) ? hop * slope[i] : 0;
        if (Math.abs(y[i]) <= 1e6 * Math.abs(move)) {
          rising[i] = Math.max(rising[i], 1e-3 * run.rtol * Math.max(largest[i], 1e-6 * memory.scale));
        }
        y[i] += move;
        if (y[i] < 0 && y[i] >= move && system.nonnegative()[i]) y[i] = 0;
      }
      run.t += hop;
    },
  };
}
