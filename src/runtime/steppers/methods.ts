import type { Run, Stepper } from "../run.ts";
import type { RunSettings } from "../settings.ts";
import { dormandPrince } from "./dormand-prince.ts";
import { radau, type ImplicitStepper } from "./radau.ts";
import { rungeKutta } from "./runge-kutta.ts";

/** The cost of setting the implicit method up, in explicit steps. */
const WORTH_CHANGING = 2000;
/** A step's reach is its length times the fastest rate. The explicit method is stable up to this one. */
const STABLE_REACH = 3.3;

export interface Methods {
  readonly explicit: Stepper;
  readonly fixed: Stepper;
  /** Made when it is first needed. */
  readonly implicit: ImplicitStepper | undefined;
  /** Gives the method that a run starts with. */
  start(method: RunSettings["method"]): Stepper;
  /** Gives the method for the next steps. Call after a step is accepted, and before the state moves. */
  review(until: number): Stepper;
}

/** The three steppers, and the choice between the two adaptive ones as stiffness comes and goes. */
export function steppingMethods(run: Run): Methods {
  /** The cost of an implicit step, in explicit steps. */
  const implicitCost = run.system.inlineStep ? 10 : 4;
  const explicit = dormandPrince(run);
  const methods = {
    explicit,
    fixed: rungeKutta(run),
    implicit: undefined as ImplicitStepper | undefined,
    start,
    review,
  };
  /** `votes` counts the reviews in a row that favour the other method, and `patience` how many it takes to turn implicit. */
  const memory = { votes: 0, patience: 0, explicitReach: NaN, explicitStep: NaN };

  function implicit(): ImplicitStepper {
    methods.implicit ??= radau(run);
    return methods.implicit;
  }

  function start(method: RunSettings["method"]): Stepper {
    memory.votes = 0;
    memory.patience = 2;
    if (method === "rk4") return methods.fixed;
    return method === "radau" ? implicit() : explicit;
  }

  function carries(favoursOther: boolean, needed: number): boolean {
    memory.votes = favoursOther ? memory.votes + 1 : 0;
    if (memory.votes < needed) return false;
    memory.votes = 0;
    return true;
  }

  function review(until: number): Stepper {
    if (run.stepper === explicit) {
      if (until - run.t < WORTH_CHANGING * run.h) return explicit;
      const reach = run.h * explicit.fastestRate();
      memory.explicitReach = Math.min(reach, STABLE_REACH);
      memory.explicitStep = run.h;
      return carries(reach > 0.5, memory.patience) ? implicit() : explicit;
    }
    const reach = run.h * implicit().fastestRate();
    const gainsLittle = reach < implicitCost * memory.explicitReach || run.h < memory.explicitStep;
    if (!carries(gainsLittle, 2)) return run.stepper;
    // Each return to the explicit method doubles the evidence needed to leave it again.
    memory.patience *= 2;
    return explicit;
  }

  return methods;
}
