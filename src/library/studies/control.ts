import type { Model } from "../../model/model.ts";
import { solveControl, type ControlSolution } from "../../study/control/solve.ts";
import { withSettings, type Settings } from "../models/settings.ts";

/** Solves the problem of a model's `control` lines and its cost. Look at `converged` and `warnings` in the result. */
export function control(model: Model, options: Settings = {}): ControlSolution {
  // A copy has a workspace of its own.
  return solveControl({ ...withSettings(model, options) });
}
