// Many runs, as the samples of a sweep without ranges. So they share its threads, its files of rows and its shards.
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { hashOfText } from "../../floating/random.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import type { Model } from "../../model/model.ts";
import { startOf } from "../../model/time/calendar.ts";
import { requireValues, simulatedParameters } from "../../model/values.ts";
import { RunFailure, toDigits } from "../../runtime/failure.ts";
import { runSettings } from "../../runtime/settings.ts";
import type { SweepRunner } from "../sweep/sweep.ts";
import type { Batch, Design, Remark } from "../sweep/tally.ts";
import { substanceOf } from "../varying/variation.ts";
import { jumpProcess } from "./process.ts";
import { compileRun, type RunPlan } from "./run.ts";

export interface EnsembleRequest {
  readonly until: number;
  readonly every?: number;
  readonly times?: readonly number[];
  readonly runs?: number;
  readonly seed?: number;
  readonly method?: string;
  readonly maxSteps?: number;
  /** Further columns, by their headings. */
  readonly columns: ReadonlyMap<string, Expr>;
  readonly size?: Expr;
}

/** What the columns of the runs mean. A shard carries it, since a merge has no model. */
export interface RunLayout {
  readonly method: RunPlan["method"];
  readonly times: readonly number[];
  readonly until: number;
  readonly startDay?: number;
  readonly columns: readonly string[];
  /** How many of the columns, from the first, are states. */
  readonly states: number;
  readonly infected: readonly string[];
  /** The formula of the final size, or "infections". Absent where there is neither. */
  readonly size?: string;
  readonly flows: readonly string[];
}

export interface EnsembleJob extends RunPlan {
  readonly design: Design;
}

const outputsOf = ({ times, columns }: RunLayout): string[] => [
  ...times.flatMap((time) => columns.map((column) => `${column} at ${time}`)),
  "final size",
];

/** The layout in a design, which may come from a file. */
export function layoutOf(design: Design, file?: string): RunLayout {
  try {
    const layout: RunLayout = JSON.parse(design.stochastic!.replaceAll(";", ","));
    const hasLists = [layout.infected, layout.flows].every(Array.isArray) && layout.times.every(Number.isFinite);
    if (hasLists && outputsOf(layout).length === design.outputs.length) return layout;
  } catch {
    // The refusal below serves every kind of damage.
  }
  throw new InputError("the first lines of this file of runs are damaged", { file, hint: "make its runs again" });
}

/** Runs a task in which a `RunFailure` is a refusal of the request. */
function refusing<T>(task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw error instanceof RunFailure ? new InputError(error.reason, { hint: error.hint }) : error;
  }
}

/** A run that explodes is stopped within seconds. An event costs more in a larger model. */
const defaultSteps = (kinds: number): number => (kinds <= 10 ? 1e8 : 2e7);

/** Checks a request and fixes its design. Nothing is run yet. */
export function planEnsemble(model: Model, request: EnsembleRequest): EnsembleJob {
  const { until, every, runs = 1000, seed = 1, method = "exact", size } = request;
  if (method !== "exact" && method !== "leap") throw new InputError("the stochastic method must be exact or leap");
  if (!Number.isSafeInteger(seed) || seed < 0) throw new InputError("the seed must be a whole number, 0 or more");
  if (!Number.isInteger(runs) || runs < 1) throw new InputError("the number of runs must be a whole number, 1 or more");
  if (runs > LIMITS.samples) throw pastLimit("there are too many runs", LIMITS.samples, "");
  const settings = { until, every, times: request.times, maxSteps: request.maxSteps };
  const times = [...refusing(() => runSettings(settings, model.states.length, startOf(model))).times];
  const [formulas, columns] = [[...request.columns.values()], [...model.states, ...request.columns.keys()]];
  if (runs * (times.length * columns.length + 1) > LIMITS.sweepCells) {
    throw pastLimit(
      "the runs are too many to keep",
      LIMITS.sweepCells,
      "for runs times rows times columns; take fewer rows with --every",
    );
  }
  const used = [...formulas, ...(size ? [size] : [])].flatMap((x) => dependencies(model, x));
  const ofFlows = model.flows.flatMap(({ rate }) => dependencies(model, rate));
  requireValues(model, new Set([...simulatedParameters(model), ...ofFlows, ...used]));

  const { events, infected } = jumpProcess(model);
  const usualSize = infected.length > 0 ? "infections" : undefined;
  const layout: RunLayout = {
    method,
    times,
    until,
    startDay: model.startDay,
    columns,
    states: model.states.length,
    infected,
    size: size ? toText(size) : usualSize,
    flows: events.map(({ text }) => text),
  };
  const hashes = ["a", "b"].map((salt) => (hashOfText(salt + substanceOf(model)) >>> 0).toString(16).padStart(8, "0"));
  const design: Design = {
    model: hashes.join(""),
    samples: runs,
    seed,
    ranges: [],
    outputs: outputsOf(layout),
    warnings: [],
    stochastic: JSON.stringify(layout).replaceAll(";", "\\u003b").replaceAll(",", ";"),
  };
  const maxSteps = request.maxSteps ?? defaultSteps(events.length);
  return { design, model, events, method, times, until, formulas, size, maxSteps };
}

/** What the remark on a run says where a change gave no whole number. */
export const ROUNDED = "changes give whole numbers";

/** A batch ends at a run that fails, and `requireSuccess` then refuses it. */
export function ensembleRunner(job: EnsembleJob): SweepRunner {
  const run = refusing(() => compileRun(job));
  const { seed, outputs } = job.design;
  const width = outputs.length;
  return (first, count) => {
    const values = new Float64Array(count * width);
    const remarks: Remark[] = [];
    for (let k = 0; k < count; k++) {
      const index = first + k;
      try {
        if (run(seed, index, values.subarray(k * width, (k + 1) * width))) remarks.push({ index, broken: [ROUNDED] });
      } catch (error) {
        if (!(error instanceof RunFailure)) throw error;
        const { reason, hint, state, time = 0 } = error;
        const failure = `${reason} at t = ${toDigits(startOf(job.model) + time)}, in run ${index + 1}`;
        return { first, values, remarks: [{ index, broken: [], failure, hint, state }] };
      }
    }
    return { first, values, remarks };
  };
}

/** Refuses the whole ensemble if a run has failed. To leave that run out would bias every figure. */
export function requireSuccess(model: Model, { remarks }: Batch): void {
  const { failure, hint, state = "" } = remarks.find((remark) => remark.failure !== undefined) ?? {};
  if (failure !== undefined)
    throw new InputError(failure, { place: model.places.names.get(state), file: model.file, hint });
}
