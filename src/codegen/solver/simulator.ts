import type { Expr } from "../../algebra/trees/expr.ts";
import { instantiate } from "../javascript.ts";
import { provedNonnegative, systemSource } from "../system.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { RunFailure } from "../../runtime/failure.ts";
import { integrator, type Integrator } from "../../runtime/integrator.ts";
import type { FormulaList, OdeSystem, PastReader } from "../../runtime/system.ts";

export type { Trajectory } from "../../runtime/integrator.ts";
export type { Peak, SolveOptions } from "../../runtime/public-types.ts";

/** A run that could not reach its end. */
export class SimulationError extends InputError {
  readonly time: number | undefined;
  readonly state: string | undefined;

  constructor({ message, hint, time, state }: RunFailure, model: Model) {
    super(message, { place: model.places.names.get(state ?? ""), file: model.file, hint });
    this.time = time;
    this.state = state;
  }
}

/** The same runs, with these columns once more at the end. */
function repeatingColumns(integrate: Integrator, columns: readonly number[]): Integrator {
  return (p, options) => {
    const found = integrate(p, options);
    for (const i of columns) {
      found.series.push(found.series[i].slice());
      found.peaks.push({ ...found.peaks[i] });
      found.final.push(found.final[i]);
    }
    return found;
  };
}

/**
 * Compiles a model once, for runs with any values of its parameters. The `watched` formulas of time, states and
 * parameters get rows and peaks as the states do. A run that fails throws a `SimulationError`.
 * `columnsOf` puts numbers that are computed from those formulas in their place.
 */
export function simulator(
  model: Model,
  watched: readonly Expr[] = [],
  columnsOf?: (formulas: FormulaList) => FormulaList,
): Integrator {
  // A state has rows and peaks already, so to watch it costs nothing.
  const states = watched.map((x) => (x.kind === "symbol" ? model.states.indexOf(x.name) : -1));
  if (!columnsOf && states.length > 0 && !states.includes(-1)) return repeatingColumns(simulator(model), states);
  const source = systemSource(model, watched);
  const past: PastReader = {};
  const withPast = <T>(code: string): T => instantiate<(reader: PastReader) => T>(`(past) => (${code})`)(past);
  const system: OdeSystem = {
    ...withPast<Omit<OdeSystem, "jacobian" | "nonnegative">>(source.system),
    jacobian: () => withPast(source.jacobian()),
    nonnegative: () => provedNonnegative(model),
  };
  const integrate = integrator({ ...system, watched: columnsOf?.(system.watched) ?? system.watched });
  return (p, options) => {
    try {
      return integrate(p, options);
    } catch (error) {
      if (!(error instanceof RunFailure)) throw error;
      if (error.time === undefined) throw new InputError(error.reason, { hint: error.hint });
      throw new SimulationError(error, model);
    }
  };
}
