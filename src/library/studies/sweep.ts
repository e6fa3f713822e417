import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName } from "../../model/names.ts";
import { batchesOf, completeSweep, planSweep, type SweepJob } from "../../study/sweep/sweep.ts";
import type { SweepResult } from "../../study/sweep/tally.ts";
import { holding } from "../../study/varying/variation.ts";
import { readStretch } from "../../read/model-file/outputs.ts";
import { splitAt } from "../../read/places.ts";
import { rowsHeader, rowsWriter, shardSpan, WHOLE, type Shard } from "../../report/study/rows.ts";
import { withSettings } from "../models/settings.ts";
import { assertDistinct, placesOf, readOutputs, type StudyOptions } from "./study.ts";

export interface SweepOptions extends StudyOptions {
  /** 1000 by default. */
  readonly samples?: number;
  /** 1 by default. */
  readonly seed?: number;
  /**
   * What to sample, each as `beta`, `beta in [0.1, 0.5]` or `I(0) in [1, 10]`. By default every parameter that has a
   * range, unless `set` or the scenario gives it a value.
   */
  readonly vary?: readonly string[];
}

export function sweepJob(original: Model, options: SweepOptions): SweepJob {
  const { samples = 1000, seed = 1, until, vary = [], set = {}, scenario } = options;
  const model = withSettings(original, options);
  const outputs = readOutputs(model, options.outputs);
  const ranges = placesOf("vary", vary).flatMap((place) => splitAt(place, ",").map((one) => readStretch(model, one)));
  assertDistinct(ranges);
  if (ranges.length) return planSweep(model, { outputs, samples, seed, until, ranges });
  return planSweep(holding(model, Object.keys(set).map(canonicalName), scenario), { outputs, samples, seed, until });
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
