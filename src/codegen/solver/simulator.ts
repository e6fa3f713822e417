import type { Expr } from "../../algebra/trees/expr.ts";
import { instantiate } from "../javascript.ts";
import { provedNonnegative, systemSource } from "../system.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { PARTS } from "./parts.ts";
import type { Integrator } from "../../runtime/integrator.ts";
import type { Failure, System } from "../../runtime/types.ts";

export type { Peak, SolveOptions, Trajectory } from "../../runtime/types.ts";

/** A run that could not reach its end. */
export class SimulationError extends InputError {
  readonly time: number | undefined;
  readonly state: string | undefined;

  constructor(failure: Failure, model: Model) {
    const { hint, time, state } = failure;
    super(PARTS.describeFailure(failure), { place: model.places.get(state ?? ""), file: model.file, hint });
    this.time = time;
    this.state = state;
  }
}

/**
 * Compiles a model once, for runs with any values of its parameters. The `watched` formulas of time, states and
 * parameters get rows and peaks as the states do. A run that fails throws a `SimulationError`.
 */
export function simulator(model: Model, watched: readonly Expr[] = []): Integrator {
  const source = systemSource(model, watched);
  const system: System = {
    ...instantiate<Omit<System, "jacobian" | "nonnegative">>(source.system),
    jacobian: () => instantiate(source.jacobian()),
    nonnegative: () => provedNonnegative(model),
  };
  return PARTS.integrator(system, PARTS, (failure) => {
    throw failure.time === undefined
      ? new InputError(failure.reason, { hint: failure.hint })
      : new SimulationError(failure, model);
  });
}
