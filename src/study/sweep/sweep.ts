import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import type { Model } from "../../model/model.ts";
import type { Sampled, Stretch } from "../../model/studies/plot.ts";
import { parameterVector } from "../../model/values.ts";
import { hashOfText } from "../../floating/random.ts";
import type { RunWarning } from "../../runtime/warning.ts";
import { caveatsOnVaried, compileVaried, outputName } from "../outputs/outputs.ts";
import { parameterLookUp } from "../outputs/point.ts";
import { samplesNeeded } from "./prcc.ts";
import { presumptionsOf, rangeWarnings } from "../varying/presumptions.ts";
import { samplers, Tally, type Batch, type Design, type Remark, type SweepResult } from "./tally.ts";
import { substanceOf, withVaried } from "../varying/variation.ts";
import { bulkOf, sampledIn, truncationWarnings } from "./sampled.ts";

export interface SweepRequest {
  readonly outputs: readonly Expr[];
  readonly samples: number;
  readonly seed: number;
  readonly until?: number;
  /** By default, the model's own. */
  readonly ranges?: readonly Sampled[];
}

/** All that is needed to compute any sample of a sweep. */
export interface SweepJob {
  readonly design: Design;
  readonly model: Model;
  readonly outputs: readonly Expr[];
  /** The model's parameter for each range of the design. */
  readonly parameters: readonly string[];
}

function checkSize({ samples, seed, outputs }: SweepRequest, inputs: number): void {
  if (!Number.isSafeInteger(seed) || seed < 0) throw new InputError("the seed must be a whole number, 0 or more");
  if (!Number.isInteger(samples) || samples < samplesNeeded(inputs)) {
    throw new InputError(`the number of samples must be a whole number, and at least ${samplesNeeded(inputs)}`, {
      hint: "the PRCC needs three more samples than there are parameters",
    });
  }
  if (samples > LIMITS.samples) throw pastLimit("there are too many samples", LIMITS.samples, "in one sweep");
  if (samples * (inputs + outputs.length) > LIMITS.sweepCells) {
    throw pastLimit("the sweep is too large", LIMITS.sweepCells, "for samples times parameters and outputs");
  }
}

const roundly = ({ name, low, high }: Stretch): Stretch => ({
  name,
  low: Number(low.toPrecision(4)),
  high: Number(high.toPrecision(4)),
});

/** Checks a request and fixes its design. Nothing is sampled yet. */
export function planSweep(original: Model, request: SweepRequest): SweepJob {
  const { outputs, samples, seed, until, ranges = sampledIn(original) } = request;
  checkSize(request, ranges.length);
  const { model, parameters } = withVaried(
    original,
    ranges.map((one) => bulkOf(one, 1e-16)),
  );
  const stretches = ranges.map((one) => (one.law ? roundly(bulkOf(one, 0.5 / samples)) : one));

  // A file of rows holds these in lines that must have no comma.
  const warnings = [
    ...ranges.flatMap(truncationWarnings),
    ...rangeWarnings(model, parameters, stretches),
    ...caveatsOnVaried(model, outputs),
  ].map((warning) => warning.replaceAll(",", ";"));
  const fingerprint = ["a", "b"].map((salt) =>
    (hashOfText(salt + substanceOf(model)) >>> 0).toString(16).padStart(8, "0"),
  );
  const names = outputs.map((x) => outputName(model, x));
  const design = { model: fingerprint.join(""), samples, seed, until, ranges, outputs: names, warnings };
  return { design, model, outputs, parameters };
}

/** What a run with this warning fails to do, in words that are the same for every sample, so that they can be counted. */
function brokenExpectation({ kind, state = "each state" }: RunWarning): string {
  if (kind === "averaged") return "no switch chatters";
  return kind === "sensitive" ? "six digits are confirmed" : `${state} stays nonnegative`;
}

/** Computes `count` samples from index `first`. */
export type SweepRunner = (first: number, count: number) => Batch;

/** Compiles a sweep. A sample's result depends on its index alone, never on what was computed before it. */
export function sweepRunner({ design, model, outputs, parameters }: SweepJob): SweepRunner {
  const compiled = compileVaried(model, outputs, design);
  if (compiled.obstacle) throw new InputError(compiled.obstacle, { file: model.file });
  const inputs = samplers(design);
  const presumptions = presumptionsOf(model, parameters);
  const targets = parameters.map((name) => model.parameters.indexOf(name));
  const [p, out] = [parameterVector(model), new Float64Array(outputs.length)];
  const valueOf = parameterLookUp(model)(p);

  return (first, count) => {
    const values = new Float64Array(count * out.length);
    const remarks: Remark[] = [];
    for (let index = first; index < first + count; index++) {
      for (let i = 0; i < inputs.length; i++) p[targets[i]] = inputs[i](index);
      const notices: RunWarning[] = [];
      const failure = compiled.evaluate(p, out, notices);
      const broken = presumptions.filter(({ holds }) => !holds(valueOf)).map(({ text }) => text);
      if (notices.length) broken.push(...new Set(notices.map(brokenExpectation)));
      values.set(out, (index - first) * out.length);
      if (broken.length || failure !== undefined) remarks.push({ index, broken, failure });
    }
    return { first, values, remarks };
  };
}

const BATCH = 4096;

/** The batches of the samples from index `start` up to `end`, computed on this thread as they are asked for. */
export function* batchesOf(job: SweepJob, start: number, end: number): Iterable<Batch> {
  const run = sweepRunner(job);
  for (let first = start; first < end; first += BATCH) yield run(first, Math.min(BATCH, end - first));
}

/** A whole sweep on this thread. */
export function completeTally(job: SweepJob): Tally {
  const tally = new Tally(job.design);
  for (const batch of batchesOf(job, 0, job.design.samples)) tally.add(batch);
  return tally;
}

export const completeSweep = (job: SweepJob): SweepResult => completeTally(job).result();

export const runSweep = (model: Model, request: SweepRequest): SweepResult => completeSweep(planSweep(model, request));
