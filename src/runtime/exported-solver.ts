import { RunFailure } from "./failure.ts";
import { integrator, type Integrator } from "./integrator.ts";
import type { Simulation, SolveOptions } from "./public-types.ts";
import { checkedSolution } from "./solution.ts";
import type { OdeSystem } from "./system.ts";

/** The `solve` of an exported module. `needed` has the name and the index of each parameter that must have a value. */
export function exportedSolver(
  system: OdeSystem,
  needed: readonly (readonly [string, number])[],
  defaults: Float64Array,
): (options: SolveOptions, p?: Float64Array) => Simulation {
  let integrate: Integrator | undefined;
  return (options, p = defaults) => {
    for (const [name, i] of needed) if (Number.isNaN(p[i])) throw new RunFailure(`${name} has no value`);
    integrate ??= integrator(system);
    return checkedSolution(integrate, system.states, p, options);
  };
}
