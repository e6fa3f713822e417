import { accuracy } from "./accuracy.ts";
import { RunFailure } from "./failure.ts";
import { interpolant } from "./interpolant.ts";
import { negativity } from "./negativity.ts";
import type { SolveOptions, StepCounts } from "./public-types.ts";
import { recorder, type Recording } from "./recorder.ts";
import { createRun, stateWithMost } from "./run.ts";
import { runSettings, type RunSettings } from "./settings.ts";
import { steppingMethods } from "./steppers/methods.ts";
import { switching } from "./switches/switching.ts";
import type { OdeSystem } from "./system.ts";
import { timetable } from "./timetable.ts";
import { underflow } from "./underflow.ts";
import type { RunWarning } from "./warning.ts";
import { pastValues } from "./time/past.ts";
import { triggers } from "./time/triggers.ts";

export interface Trajectory extends Recording {
  steps: StepCounts;
  warnings: RunWarning[];
  /** Whether the state slid along a switch. */
  hasSlid: boolean;
}

/** Solves from the start for one vector of parameters. */
export type Integrator = (p: ArrayLike<number>, options: SolveOptions) => Trajectory;

/** Floors and stiffness are looked at once in this many steps. */
const REVIEW_EVERY = 32;

const CURE_FOR_MANY_STEPS: Record<RunSettings["method"], string> = {
  auto: "raise the tolerances",
  dopri: "let the solver choose its method",
  radau: "raise the tolerances",
  rk4: "take a longer step",
};

/** The driver, which steps from one stop to the next. A run that cannot reach its end throws a `RunFailure`. */
export function integrator(system: OdeSystem): Integrator {
  const run = createRun(system);
  const { n, p, y, next, floor, slope, nextSlope } = run;
  const methods = steppingMethods(run);
  const inside = interpolant(run);
  const floors = accuracy(run);
  const signs = negativity(run, inside, floors);
  const stops = timetable(run, signs);
  const switches = system.stateSwitches && switching(run, inside, system.stateSwitches);
  const conditions = system.triggers && triggers(run, signs, system.triggers, () => run.rhs !== system.rhs);
  const past = system.delays && pastValues(run, system.delays);
  /** Whether a switch that is crossed may bring a change or a new stop. */
  const replansAtSwitches = conditions !== undefined || past !== undefined;
  const record = recorder(run, inside, floors);
  const troughs = underflow(run);
  const hasWatched = system.watched.count > 0;
  const steps = { explicit: 0, implicit: 0, rejected: 0, all: 0 };

  let hasSlid = false;

  function refreshFloors(): void {
    floors.refresh(run.stepper === methods.implicit ? methods.implicit.diagonal : undefined);
  }

  /** Starts afresh after a jump in the state or in the equations. */
  function restart(): void {
    if (run.rhs !== system.rhs) hasSlid = true;
    run.rhs(run.t, y, p, slope);
    floors.restart();
    signs.restart();
    run.stepper.restart();
    record.mark();
  }

  function tooManySteps({ maxSteps, method }: RunSettings): RunFailure {
    const pace = (i: number): number => Math.abs(slope[i]) / (floor[i] + run.rtol * Math.abs(y[i]));
    const state = system.states[stateWithMost(run, pace)];
    const reason = `the limit of ${maxSteps} steps is reached, with ${state} changing fastest,`;
    return new RunFailure(reason, {
      hint: `raise the step limit, or ${CURE_FOR_MANY_STEPS[method]}`,
      time: run.t,
      state,
    });
  }

  function fixedStepFailure(): RunFailure {
    const culprit = next.findIndex((x, i) => !Number.isFinite(x + nextSlope[i]));
    const state = system.states[Math.max(0, culprit)];
    const hint = "take a shorter step, or let the solver choose its method";
    return new RunFailure(`${state} stops being a finite number`, { hint, time: run.t, state });
  }

  /** Answers a step that failed. Tells whether the run had to pass a singular point. */
  function reject(stop: number): boolean {
    steps.rejected++;
    if (run.stepper === methods.fixed) throw fixedStepFailure();
    if (run.proposal > 8 * Number.EPSILON * run.t + 1e-100) {
      if (run.error > 16 || steps.rejected % 4 === 0) refreshFloors();
      return false;
    }
    record.mark();
    floors.passSingularity(stop);
    return true;
  }

  /** Records an accepted step and moves to its end. Tells whether it ended at a switch on the state. */
  function accept(): boolean {
    run.interpolated = false;
    const crossed = switches !== undefined && switches.locate();
    // The derivatives of a stiff state are mostly amplified error, so there the interpolant must show the peaks.
    const bySlopes = !crossed && run.stepper !== methods.implicit;
    if (hasWatched || !bySlopes) record.scanPeaks(bySlopes);
    if (record.due.time < run.end) record.writeRows();
    if (past !== undefined) past.store();
    if (crossed) for (let i = 0; i < n; i++) next[i] = inside.value(i, run.end);
    let mayTurnNegative = false;
    for (let i = 0; i < n; i++) {
      if (nextSlope[i] <= 0) {
        if (slope[i] > 0 && bySlopes) record.findPeak(i);
      } else if (slope[i] < 0 && y[i] + run.h * slope[i] < 0) mayTurnNegative = true;
      if (next[i] < 0 && y[i] >= 0) mayTurnNegative = true;
    }
    if (mayTurnNegative || signs.pending.count > 0) {
      const clipped = signs.clip(run.stepper === methods.fixed);
      signs.review();
      if (clipped) run.rhs(run.end, next, p, nextSlope);
    }
    for (let i = 0; i < n; i++) {
      y[i] = next[i];
      slope[i] = nextSlope[i];
    }
    run.t = run.end;
    if (!crossed) return false;
    record.mark();
    switches.cross();
    past?.noteJump();
    restart();
    return true;
  }

  /** Steps up to a stop, or to a switch that calls for a new plan. Tells whether it ended early at a singular point. */
  function advance(planned: number, settings: RunSettings): boolean {
    const { until, method, step = 0, maxSteps } = settings;
    let stop = planned;
    while (run.t < stop) {
      steps.all++;
      if (steps.all > maxSteps) throw tooManySteps(settings);
      let wanted = run.proposal;
      if (past !== undefined) wanted = past.stepFor(wanted, run.stepper === methods.implicit);
      const reach = step > 0 ? step * Math.floor(run.t / step + 1 + 1e-9) : run.t + wanted;
      const arrives = reach + (step > 0 ? 1e-9 * step : 0.01 * wanted) >= stop;
      // As one conditional expression this makes V8 allocate a number in every step.
      run.end = reach;
      if (arrives) run.end = stop;
      run.h = run.end - run.t;
      const stepper = run.stepper;
      if (past === undefined) stepper.attempt();
      else past.attempt(stepper);
      if (!(run.error <= 1 && run.h > 0)) {
        if (reject(stop)) return true;
        continue;
      }
      if (arrives && run.proposal >= run.h) run.proposal = Math.max(run.proposal, wanted);
      const isImplicit = stepper === methods.implicit;
      if (isImplicit) steps.implicit++;
      else steps.explicit++;
      const reviews = (isImplicit ? steps.implicit : steps.explicit) % REVIEW_EVERY === 0;
      const chosen = reviews && method === "auto" ? methods.review(until) : stepper;
      if (accept()) stop = replansAtSwitches ? run.t : stops.revise(stop);
      if (chosen !== stepper) {
        run.stepper = chosen;
        chosen.restart();
      }
      if (reviews) {
        refreshFloors();
        troughs.review();
      }
    }
    return false;
  }

  function start(parameters: ArrayLike<number>, settings: RunSettings): void {
    if (parameters.length !== system.parameterCount)
      throw new RunFailure(`p must have ${system.parameterCount} values`);
    p.fill(0).set(parameters);
    if (settings.initial) y.set(settings.initial);
    else system.initial(0, y.fill(0), p, y);
    run.t = 0;
    run.rtol = settings.rtol;
    run.stepper = methods.start(settings.method);
    steps.explicit = 0;
    steps.implicit = 0;
    steps.rejected = 0;
    steps.all = 0;
    hasSlid = false;
    floors.start(settings.atol, settings.until);
    signs.start();
    stops.start(settings);
    record.start(settings.times);
    troughs.start();
    switches?.start();
    past?.start(settings.until);
    conditions?.start();
  }

  /** Makes the changes that are due, and gives the next stop, with the modes and the slope that lead to it. */
  function depart(hasJumped: boolean): number {
    const echoes = past?.arrive() ?? false;
    let jumped = stops.applyChanges() || hasJumped;
    for (;;) {
      const { stop, hasNewModes } = stops.plan();
      jumped ||= hasNewModes;
      if (jumped || echoes) {
        if (switches) switches.reset();
        else system.prepare(run.t, y, p, p);
      }
      if (conditions?.makeChange()) {
        jumped = true;
        continue;
      }
      if (jumped) past?.noteJump();
      if (jumped || echoes) restart();
      const planned = jumped || echoes ? stops.revise(stop) : stop;
      return replansAtSwitches
        ? Math.min(planned, conditions?.nextTime() ?? Infinity, past?.nextEcho() ?? Infinity)
        : planned;
    }
  }

  /** The run, with all times counted from the start. */
  function solve(parameters: ArrayLike<number>, settings: RunSettings): Trajectory {
    start(parameters, settings);
    for (let stop = depart(true); run.t < settings.until;) {
      const passedSingularity = advance(stop, settings);
      record.mark();
      stop = depart(passedSingularity);
    }
    const { t, series, peaks, final } = record.finish();
    const { explicit, implicit, rejected } = steps;
    const warnings = [...signs.warnings(), ...(switches?.warnings() ?? []), ...troughs.warnings()];
    if (conditions) warnings.push(...conditions.warnings());
    return { t, series, peaks, final, steps: { explicit, implicit, rejected }, warnings, hasSlid };
  }

  return (parameters, options) => {
    const origin = system.start;
    const settings = runSettings(options, n, origin);
    if (origin === 0) return solve(parameters, settings);
    const { until, times } = settings;
    try {
      const found = solve(parameters, { ...settings, until: until - origin, times: times.map((t) => t - origin) });
      const peaks = found.peaks.map(({ t, value }) => ({ t: Math.min(until, origin + t), value }));
      return { ...found, t: [...times], peaks };
    } catch (error) {
      if (!(error instanceof RunFailure) || error.time === undefined) throw error;
      throw new RunFailure(error.reason, { hint: error.hint, state: error.state, time: origin + error.time });
    }
  };
}
