import { InputError, type Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName } from "../../model/names.ts";
import { batchesOf, completeSweep, planSweep, type SweepJob, type SweepRequest } from "../../study/sweep/sweep.ts";
import type { SweepResult } from "../../study/sweep/tally.ts";
import { holding } from "../../study/varying/variation.ts";
import { readQuantity, readStretch } from "../../read/model-file/outputs.ts";
import { splitAt, textOf } from "../../read/places.ts";
import { rowsHeader, rowsWriter, shardSpan, WHOLE, type Shard } from "../../report/study/rows.ts";
import { withSettings } from "../models/settings.ts";
import { assertDistinct, placesOf, readOutputs, type StudyOptions } from "./study.ts";
import { lawInNumbers } from "../../model/studies/draws.ts";
import type { Sampled } from "../../model/studies/plot.ts";
import { readSettings } from "../../read/model-file/settings.ts";
import { readDraw } from "../../read/model-file/uncertain.ts";
import { completeCourses, planCourses, type CoursesPlan, type SweptCourses } from "../../study/sweep/courses.ts";
import { drawn, ownLaw } from "../../study/sweep/sampled.ts";

export interface SweepOptions extends StudyOptions {
  /** 1000 by default. */
  readonly samples?: number;
  /** 1 by default. */
  readonly seed?: number;
  /**
   * What to sample, each as `beta`, `beta in [0.1, 0.5]`, `beta ~ gamma(2, 4)` or `I(0) in [1, 10]`. By default every
   * parameter that has a range or a distribution, unless `set` or the scenario gives it a value.
   */
  readonly vary?: readonly string[];
}

/** `beta`, `beta in [0, 1]` or `beta ~ gamma(2, 4)`. A range truncates a distribution of the model. */
function readSampled(model: Model, place: Place): Sampled {
  if (/[~∼]/.test(textOf(place))) {
    const { name, law } = readDraw(place);
    return drawn(model, readQuantity(model, name), lawInNumbers(law));
  }
  if (!/\sin\s*[[(]|∈/.test(textOf(place))) {
    const name = readQuantity(model, place);
    const law = ownLaw(model, name);
    if (law) return drawn(model, name, law);
  }
  const stretch = readStretch(model, place);
  const law = ownLaw(model, stretch.name);
  return law ? drawn(model, stretch.name, law, [stretch.low, stretch.high]) : stretch;
}

function requestOf(original: Model, options: SweepOptions): [Model, SweepRequest] {
  const { samples = 1000, seed = 1, until, vary = [], set = {}, scenario } = options;
  const model = withSettings(original, options);
  const outputs = readOutputs(model, options.outputs);
  const ranges = placesOf("vary", vary).flatMap((place) => splitAt(place, ",").map((one) => readSampled(model, one)));
  assertDistinct(ranges);
  if (ranges.length) return [model, { outputs, samples, seed, until, ranges }];
  const given = readSettings(model, set).map(([name]) => canonicalName(name));
  return [holding(model, given, scenario), { outputs, samples, seed, until }];
}

export const sweepJob = (model: Model, options: SweepOptions): SweepJob => planSweep(...requestOf(model, options));

export interface SweepCoursesOptions extends Omit<SweepOptions, "outputs"> {
  /** Formulas of the states, such as "I", "Rt" or "increase(C)". */
  readonly formulas: readonly string[];
  /** The time between rows. By default there are 100 to 250. */
  readonly every?: number;
}

export function coursesPlan(original: Model, options: SweepCoursesOptions): CoursesPlan {
  if (!options.formulas?.length) throw new InputError("formulas must name what to follow through time");
  const [model, request] = requestOf(original, { ...options, outputs: options.formulas });
  return planCourses(model, { ...request, every: options.every });
}

/** A sweep that follows formulas through time: their quantiles and PRCC at each row. Runs on this thread. */
export function sweepCourses(model: Model, options: SweepCoursesOptions): SweptCourses {
  return completeCourses(coursesPlan(model, options));
}

/** The shard that a text such as "2/8" names. */
export function readShard(text: string | undefined, samples: number): Shard {
  if (text === undefined) return WHOLE;
  const [number, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(number >= 1 && number <= count)) {
    throw new InputError(`${text} is not a shard`, { hint: "write i/n, with i from 1 to n" });
  }
  if (count > samples) throw new InputError(`${samples} samples cannot be cut into ${count} shards`);
  return { number, count };
}

/** Latin hypercube sampling over the ranges, with the PRCC of each parameter for each output. Runs on this thread. */
export function sweep(model: Model, options: SweepOptions = {}): SweepResult {
  return completeSweep(sweepJob(model, options));
}

/** The rows of a sweep, or of a shard such as "2/8", as the pieces of a CSV text. Each is computed when asked for. */
export function* sweepRows(model: Model, options: SweepOptions & { readonly shard?: string } = {}): Iterable<string> {
  const job = sweepJob(model, options);
  const shard = readShard(options.shard, job.design.samples);
  const write = rowsWriter(job.design);
  yield rowsHeader(job.design, shard);
  for (const batch of batchesOf(job, ...shardSpan(shard, job.design.samples))) yield write(batch);
}
