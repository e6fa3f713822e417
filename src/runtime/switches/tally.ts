import { toDigits, RunFailure } from "../failure.ts";
import type { Run } from "../run.ts";
import type { StateSwitchCode } from "../system.ts";
import type { RunWarning } from "../warning.ts";

/** A run is refused after this many flips in one moment, beyond one for each switch, or this many in all. */
const MOST_IN_A_MOMENT = 200;
const MOST_IN_ALL = 200_000;
/** After this many ever shorter cycles the state follows their mean. */
const SHRINKING_CYCLES = 1000;

/** When a switch last turned on, its last period, for how many cycles that has shrunk, and where averaging began. */
interface Cycle {
  onAt: number;
  period: number;
  streak: number;
  averaged?: { from: number; period: number };
}

export interface FlipTally {
  start(): void;
  /** Counts a crossing of switch k, and refuses the run if there are too many. */
  countCrossing(k: number): void;
  /** Counts a cycle of switch k, and tells whether its cycles have become too short to follow. */
  spiralsIn(k: number): boolean;
  noteAveraged(k: number): void;
  warnings(): RunWarning[];
}

/** Keeps count of how often the switches on the state flip. */
export function flipTally(run: Run, { states }: StateSwitchCode): FlipTally {
  const names = states.map((i) => run.system.states[i]);
  let flips = { all: 0, since: 0, inMoment: 0 };
  let cycles: Cycle[] = [];

  return {
    start() {
      flips = { all: 0, since: 0, inMoment: 0 };
      cycles = names.map(() => ({ onAt: NaN, period: NaN, streak: 0 }));
    },

    countCrossing(k) {
      if (run.t - flips.since > 1e-7 * run.t + 1e-30) flips = { all: flips.all, since: run.t, inMoment: 0 };
      flips.inMoment++;
      flips.all++;
      if (flips.inMoment <= MOST_IN_A_MOMENT + names.length && flips.all <= MOST_IN_ALL) return;
      const state = names[k];
      const often = flips.all > MOST_IN_ALL ? `over ${MOST_IN_ALL} times, the last` : "without end";
      const hint = "replace the step by a steep smooth function, such as 1/(1 + exp(-k*x))";
      throw new RunFailure(`a switch that depends on ${state} flips back and forth ${often}`, {
        time: run.t,
        state,
        hint,
      });
    },

    spiralsIn(k) {
      const cycle = cycles[k];
      const period = run.t - cycle.onAt;
      cycle.streak = period < (1 - 1e-5) * cycle.period ? cycle.streak + 1 : 0;
      cycle.onAt = run.t;
      cycle.period = period;
      const wasAveragedAtThisPace = cycle.averaged !== undefined && period <= 2 * cycle.averaged.period;
      return cycle.streak >= SHRINKING_CYCLES || wasAveragedAtThisPace;
    },

    noteAveraged(k) {
      cycles[k].averaged ??= { from: run.t, period: cycles[k].period };
    },

    warnings: () =>
      cycles.flatMap(({ averaged }, k): RunWarning[] => {
        if (!averaged) return [];
        const { start } = run.system;
        const since = `from t = ${toDigits(start + averaged.from, start === 0 ? 3 : 7)}, where a cycle takes ${toDigits(averaged.period, 3)}`;
        const message = `a switch that depends on ${names[k]} flips ever faster: ${since}, the result is the mean over its cycles`;
        return [{ kind: "averaged", message, state: names[k], time: start + averaged.from }];
      }),
  };
}
