import { accuracy } from "../../runtime/accuracy.ts";
import { firstNegative as crossing } from "../../floating/roots.ts";
import { dormandPrince } from "../../runtime/dormand-prince.ts";
import { describeFailure } from "../../runtime/failure.ts";
import { integrator } from "../../runtime/integrator.ts";
import { interpolant } from "../../runtime/interpolant.ts";
import { radau } from "../../runtime/radau.ts";
import { recorder } from "../../runtime/recorder.ts";
import { rungeKutta } from "../../runtime/runge-kutta.ts";
import { schedule } from "../../runtime/schedule.ts";
import { settings } from "../../runtime/settings.ts";
import { sliding } from "../../runtime/sliding.ts";
import { solution } from "../../runtime/solution.ts";
import { sparseLu } from "../../runtime/sparse-lu.ts";
import { switching } from "../../runtime/switching.ts";
import { underflow } from "../../runtime/underflow.ts";

/** The solver. Its parts reach each other only through this object: see runtime/types.ts. */
export const PARTS = {
  accuracy,
  crossing,
  describeFailure,
  dormandPrince,
  integrator,
  interpolant,
  radau,
  recorder,
  rungeKutta,
  schedule,
  settings,
  sliding,
  solution,
  sparseLu,
  switching,
  underflow,
};

export type Parts = typeof PARTS;
