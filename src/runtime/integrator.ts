// eslint-disable-next-line no-restricted-imports -- a type only
import type { Parts } from "../codegen/solver/parts.ts";
import type { ImplicitStepper } from "./radau.ts";
import type { Settings } from "./settings.ts";
import type { Fail, Run, SolveOptions, Stepper, System, Trajectory } from "./types.ts";

/** Solves from time 0 for one vector of parameters. */
export type Integrator = (p: ArrayLike<number>, options: SolveOptions) => Trajectory;

/** The driver: it steps from one stop to the next, and changes method as stiffness comes and goes. */
export function integrator(system: System, parts: Parts, fail: Fail): Integrator {
  /** Floors and stiffness are looked at once in this many steps. */
  const REVIEW_EVERY = 32;
  /** The cost of an implicit step, and of setting the method up, in explicit steps. */
  const [IMPLICIT_COST, WORTH_CHANGING] = [system.inlineStep ? 10 : 4, 2000];

  const n = system.states.length;
  const p = new Float64Array(system.slotCount);
  const work = new Float64Array(10 * n);
  const [y, next, floor, ...stages] = Array.from({ length: 10 }, (_, row) => work.subarray(row * n, row * n + n));
  const [slope, nextSlope] = [stages[0], stages[6]];
  const numbers = { t: NaN, h: NaN, end: NaN, error: NaN, proposal: NaN, rtol: NaN };
  const arrays = { p, work, y, next, floor, stages, slope, nextSlope };
  // The steppers need the run, so its own is set when it starts.
  const run: Run = {
    system,
    n,
    ...arrays,
    ...numbers,
    rhs: system.rhs,
    watch: system.watched.evaluate,
    stepper: undefined!,
    interpolated: false,
  };

  const explicit = parts.dormandPrince(run);
  const fixed = parts.rungeKutta(run);
  let implicit: ImplicitStepper | undefined;
  const inside = parts.interpolant(run);
  const accuracy = parts.accuracy(run, fail);
  const schedule = parts.schedule(run, parts.crossing, fail);
  const switching = parts.switching(run, inside, parts.sliding(run), parts.crossing, fail);
  const recorder = parts.recorder(run, inside, accuracy, parts.crossing, fail);
  const underflow = parts.underflow(run);
  const hasSwitches = system.stateSwitches.slots.length > 0;
  const hasWatched = system.watched.count > 0;
  const steps = { explicit: 0, implicit: 0, rejected: 0, all: 0 };
  /**
   * `votes` counts the reviews in a row that favour the other method, and `patience` how many are needed. A step's reach
   * is its length times the fastest rate. The explicit method is stable up to a reach of 3.3.
   */
  const stiffness = { votes: 0, patience: 0, explicitReach: NaN, explicitStep: NaN };

  const implicitStepper = (): Stepper => (implicit ??= parts.radau(run, parts.sparseLu));
  const refreshFloors = (): void => accuracy.refresh(run.stepper === implicit ? implicit.diagonal : undefined);

  /** Starts afresh after a jump in the state or in the equations. */
  function restart(): void {
    run.rhs(run.t, y, p, slope);
    accuracy.restart();
    run.stepper.restart();
    recorder.mark();
  }

  /** The method for the next steps. Each return to the explicit one doubles the evidence needed to leave it again. */
  function chooseStepper(until: number): Stepper {
    const isImplicit = run.stepper === implicit;
    if (!isImplicit && until - run.t < WORTH_CHANGING * run.h) return explicit;
    const reach = run.h * (isImplicit ? implicit! : explicit).fastestRate();
    if (!isImplicit) {
      stiffness.explicitReach = Math.min(reach, 3.3);
      stiffness.explicitStep = run.h;
    }
    const gainsLittle = reach < IMPLICIT_COST * stiffness.explicitReach || run.h < stiffness.explicitStep;
    const favoursOther = isImplicit ? gainsLittle : reach > 0.5;
    stiffness.votes = favoursOther ? stiffness.votes + 1 : 0;
    if (stiffness.votes < (isImplicit ? 2 : stiffness.patience)) return run.stepper;
    stiffness.votes = 0;
    if (isImplicit) stiffness.patience *= 2;
    return isImplicit ? explicit : implicitStepper();
  }

  function failInState(i: number, reason: string, hint: string): never {
    return fail({ reason, hint, time: run.t, state: system.states[i] });
  }

  function giveUp({ maxSteps, method }: Settings): never {
    const pace = (i: number): number => Math.abs(slope[i]) / (floor[i] + run.rtol * Math.abs(y[i]));
    const fastest = [...y.keys()].reduce((best, i) => (pace(i) > pace(best) ? i : best));
    const cure = { rk4: "take a longer step", dopri: "let the solver choose its method" }[method as string];
    const reason = `the limit of ${maxSteps} steps is reached, with ${system.states[fastest]} changing fastest,`;
    return failInState(fastest, reason, `raise the step limit, or ${cure ?? "raise the tolerances"}`);
  }

  /** Sets to 0 the states that only the solver's error has made negative. */
  function clip(): boolean {
    let clipped = false;
    for (let i = 0; i < n; i++) {
      if (!(next[i] < 0 && y[i] >= 0)) continue;
      if (accuracy.isFalselyNegative(i, next[i])) {
        next[i] = 0;
        clipped = true;
      } else if (
        run.stepper === fixed &&
        system.nonnegative()[i] &&
        y.every((x, j) => x >= 0 || !system.nonnegative()[j])
      ) {
        failInState(i, `the fixed step makes ${system.states[i]} negative`, "take a shorter step");
      }
    }
    return clipped;
  }

  /** Answers a step that failed. Tells whether the run had to pass a singular point. */
  function reject(stop: number): boolean {
    steps.rejected++;
    if (run.stepper === fixed) {
      const i = Math.max(
        0,
        next.findIndex((x, j) => !Number.isFinite(x + nextSlope[j])),
      );
      const hint = "take a shorter step, or let the solver choose its method";
      failInState(i, `${system.states[i]} stops being a finite number`, hint);
    }
    if (run.proposal > 8 * Number.EPSILON * run.t + 1e-100) {
      if (run.error > 16 || steps.rejected % 4 === 0) refreshFloors();
      return false;
    }
    recorder.mark();
    accuracy.passSingularity(stop);
    return true;
  }

  /** Records an accepted step and moves to its end. */
  function accept(): void {
    run.interpolated = false;
    const crossed = hasSwitches && switching.locate();
    // The derivatives of a stiff state are mostly amplified error, so there the interpolant must show the peaks.
    const bySlopes = !crossed && run.stepper !== implicit;
    if (hasWatched || !bySlopes) recorder.scanPeaks(bySlopes ? n : 0);
    if (recorder.due.time < run.end) recorder.writeRows();
    if (crossed) for (let i = 0; i < n; i++) next[i] = inside.value(i, run.end);
    let turnsNegative = false;
    for (let i = 0; i < n; i++) {
      if (nextSlope[i] <= 0 && slope[i] > 0 && bySlopes) recorder.findPeak(i);
      if (next[i] < 0 && y[i] >= 0) turnsNegative = true;
    }
    if (turnsNegative && clip()) run.rhs(run.end, next, p, nextSlope);
    for (let i = 0; i < n; i++) {
      y[i] = next[i];
      slope[i] = nextSlope[i];
    }
    run.t = run.end;
    if (!crossed) return;
    recorder.mark();
    switching.cross();
    restart();
  }

  /** Steps up to `stop`. Tells whether it ended early at a singular point. */
  function advance(stop: number, options: Settings): boolean {
    const { until, method, step = 0, maxSteps } = options;
    while (run.t < stop) {
      if (++steps.all > maxSteps) giveUp(options);
      const wanted = run.proposal;
      const reach = step > 0 ? step * Math.floor(run.t / step + 1 + 1e-9) : run.t + wanted;
      const arrives = reach + (step > 0 ? 1e-9 * step : 0.01 * wanted) >= stop;
      // As one conditional expression this makes V8 allocate a number in every step.
      run.end = reach;
      if (arrives) run.end = stop;
      run.h = run.end - run.t;
      const stepper = run.stepper;
      stepper.attempt();
      if (!(run.error <= 1 && run.h > 0)) {
        if (reject(stop)) return true;
        continue;
      }
      if (arrives && run.proposal >= run.h) run.proposal = Math.max(run.proposal, wanted);
      const reviews = (stepper === implicit ? ++steps.implicit : ++steps.explicit) % REVIEW_EVERY === 0;
      const chosen = reviews && method === "auto" ? chooseStepper(until) : stepper;
      accept();
      if (chosen !== stepper) (run.stepper = chosen).restart();
      if (!reviews) continue;
      refreshFloors();
      underflow.review();
    }
    return false;
  }

  return (parameters, given) => {
    const options = parts.settings(given, n, fail);
    const { until, method } = options;
    if (parameters.length !== system.parameterCount) fail({ reason: `p must have ${system.parameterCount} values` });
    p.fill(0).set(parameters);
    if (options.initial) y.set(options.initial);
    else system.initial(0, y.fill(0), p, y);
    run.t = 0;
    run.rtol = options.rtol;
    run.stepper = method === "rk4" ? fixed : method === "radau" ? implicitStepper() : explicit;
    steps.explicit = steps.implicit = steps.rejected = steps.all = stiffness.votes = 0;
    stiffness.patience = 2;
    accuracy.start(options.atol, until);
    schedule.start(until, method !== "rk4");
    recorder.start(options.times);
    underflow.start();
    switching.start();

    for (let jumped = true; ;) {
      if (schedule.applyChanges()) jumped = true;
      const stop = schedule.nextStop();
      if (schedule.setModes(stop) || jumped) {
        switching.reset();
        restart();
      }
      if (run.t >= until) break;
      jumped = advance(stop, options);
      recorder.mark();
    }
    const counts = { explicit: steps.explicit, implicit: steps.implicit, rejected: steps.rejected };
    return {
      ...recorder.finish(),
      steps: counts,
      warnings: [...schedule.warnings(), ...switching.warnings(), ...underflow.warnings()],
    };
  };
}
