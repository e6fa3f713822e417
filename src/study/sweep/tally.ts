import type { Sampled } from "../../model/studies/plot.ts";
import { coordinate } from "./hypercube.ts";
import { partialCorrelations, ranksOf, ranksOfDistinct, samplesNeeded, type Ranks } from "./prcc.ts";
import { lawText } from "../../model/studies/draws.ts";
import { quantileOf } from "./sampled.ts";

/** What identifies a sweep. Two runs of one design give the same rows. */
export interface Design {
  /** A hash of all that the outputs depend on in the model. */
  readonly model: string;
  readonly samples: number;
  readonly seed: number;
  readonly until?: number;
  readonly ranges: readonly Sampled[];
  readonly outputs: readonly string[];
  readonly warnings: readonly string[];
  /** Where the samples are stochastic runs: what their columns mean, in one line without a comma. */
  readonly stochastic?: string;
}

/** What there is to say of one sample. */
export interface Remark {
  readonly index: number;
  /** The assumptions that its values break, and the expectations that its run does. */
  readonly broken: readonly string[];
  /** Why an output has no value. */
  readonly failure?: string;
  /** For the refusal that a failed stochastic run ends in. A file of rows does not keep these. */
  readonly hint?: string;
  readonly state?: string;
}

/** The results of consecutive samples. `values` has a row of outputs for each, with NaN for one that failed. */
export interface Batch {
  readonly first: number;
  readonly values: Float64Array;
  readonly remarks: readonly Remark[];
}

/** One output over the samples that gave it a value. A statistic is null where it is not defined. */
export interface OutputStatistics {
  output: string;
  /** The number of those samples. */
  used: number;
  mean: number | null;
  /** The least value, the 2.5% point, the median, the 97.5% point and the greatest value. */
  quantiles: { min: number; lower: number; median: number; upper: number; max: number } | null;
  prcc: Record<string, number | null>;
  /** 95% confidence intervals. */
  intervals: Record<string, readonly [number, number] | null>;
  pValues: Record<string, number | null>;
}

export interface SweepResult {
  samples: number;
  /** Fewer than `samples` only after an interruption. */
  finished: number;
  seed: number;
  /** Those of a distribution may be infinite, which is null in JSON. */
  ranges: Record<string, [number, number]>;
  /** Where some parameters are not uniform: their laws, with the 2.5%, 50% and 97.5% points after truncation. */
  distributions?: Record<string, { law: string; lower: number; median: number; upper: number }>;
  /** The PRCC of the first output. */
  prcc: Record<string, number | null>;
  outputs: OutputStatistics[];
  /** Samples in which some output has no value, and the first few of them. Samples are numbered from 1. */
  failed: { count: number; examples: { sample: number; reason: string }[] };
  /** How many samples break each assumption. They are used like any other. */
  broken: { assumption: string; count: number }[];
  warnings: string[];
}

/** The value of each sampled parameter, as a function of the sample's index. */
export function samplers({ samples, seed, ranges }: Design): ((index: number) => number)[] {
  return ranges.map((one) => {
    const [{ position }, at] = [coordinate(samples, seed, one.name), quantileOf(one)];
    return (index) => at(position(index));
  });
}

const EXAMPLES = 5;
/** Values that differ by less than this share differ by rounding, and their ranks mean nothing. */
const ROUNDING = 1e-12;

/** Linear interpolation between order statistics, as R and NumPy have by default. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (place % 1) * (above - below);
}

/** Gathers a sweep's batches in order. It keeps only the outputs, since the design gives the inputs again. */
export class Tally {
  finished = 0;
  private readonly columns: Float64Array[];
  private readonly failed: SweepResult["failed"] = { count: 0, examples: [] };
  private readonly broken = new Map<string, number>();

  constructor(private readonly design: Design) {
    this.columns = design.outputs.map(() => new Float64Array(design.samples));
  }

  add({ values, remarks }: Batch): void {
    const width = this.columns.length;
    for (let at = 0; at < values.length; at += width) {
      for (let k = 0; k < width; k++) this.columns[k][this.finished] = values[at + k];
      this.finished++;
    }
    for (const { index, broken, failure } of remarks) {
      for (const assumption of broken) this.broken.set(assumption, (this.broken.get(assumption) ?? 0) + 1);
      if (failure === undefined) continue;
      if (this.failed.count < EXAMPLES) this.failed.examples.push({ sample: index + 1, reason: failure });
      this.failed.count++;
    }
  }

  /** The ranks of each parameter among the chosen samples. A value rises with its stratum, which stands in for it. */
  private inputRanks(chosen: Uint32Array): Ranks[] {
    const { samples, seed, ranges } = this.design;
    const strata = new Uint32Array(chosen.length);
    return ranges.map(({ name }) => {
      const { stratum } = coordinate(samples, seed, name);
      for (let i = 0; i < chosen.length; i++) strata[i] = stratum(chosen[i]);
      return ranksOfDistinct(strata, samples);
    });
  }

  private statistics(output: string, column: Float64Array, warnings: string[]): OutputStatistics {
    const all = new Uint32Array(this.finished);
    let used = 0;
    for (let i = 0; i < this.finished; i++) {
      if (Number.isNaN(column[i])) continue;
      all[used] = i;
      used++;
    }
    const chosen = all.subarray(0, used);
    const values = new Float64Array(used).map((_, i) => column[chosen[i]]);
    const sorted = values.slice().sort();
    const [min, lower, median, upper, max] = [0, 0.025, 0.5, 0.975, 1].map((share) => quantile(sorted, share));

    const needed = samplesNeeded(this.design.ranges.length);
    const varies = max - min > ROUNDING * Math.abs(max);
    if (used < needed) warnings.push(`${output} has no PRCC: ${used} samples gave it a value, and ${needed} must`);
    else if (!varies) warnings.push(`${output} has no PRCC: it is the same in every sample`);
    const found = varies ? partialCorrelations(this.inputRanks(chosen), ranksOf(values, sorted)) : [];
    const byName = <T>(pick: (i: number) => T | undefined): Record<string, T | null> =>
      Object.fromEntries(this.design.ranges.map(({ name }, i) => [name, pick(i) ?? null]));
    return {
      output,
      used,
      mean: used ? values.reduce((total, value) => total + value / used, 0) : null,
      quantiles: used ? { min, lower, median, upper, max } : null,
      prcc: byName((i) => found[i]?.prcc),
      intervals: byName((i) => found[i]?.interval),
      pValues: byName((i) => found[i]?.pValue),
    };
  }

  /** The 25% and 75% points of output `k`. */
  quartiles(k: number): (number | null)[] {
    const sorted = this.columns[k]
      .subarray(0, this.finished)
      .filter((value) => !Number.isNaN(value))
      .sort();
    return [0.25, 0.75].map((share) => (sorted.length > 0 ? quantile(sorted, share) : null));
  }

  /** `isQuiet` leaves out why single outputs have no PRCC. */
  result(isQuiet = false): SweepResult {
    const { samples, seed, ranges } = this.design;
    const { finished, failed } = this;
    const warnings = [...this.design.warnings];
    const broken = Array.from(this.broken, ([assumption, count]) => ({ assumption, count }));
    for (const { assumption, count } of broken) {
      warnings.push(`${assumption} is false in ${count} of ${finished} samples, which are used like the others`);
    }
    if (failed.count) {
      const [{ sample, reason }] = failed.examples;
      const consequence = "The statistics of an output are over the samples that gave it a value";
      warnings.push(
        `${failed.count} of ${finished} samples failed, such as sample ${sample}: ${reason}. ${consequence}`,
      );
    }
    const outputs = this.design.outputs.map((output, k) =>
      this.statistics(output, this.columns[k], isQuiet ? [] : warnings),
    );
    const limits = Object.fromEntries(ranges.map(({ name, low, high }) => [name, [low, high] as [number, number]]));
    const laws = ranges.flatMap((one) => {
      const [lower, median, upper] = [0.025, 0.5, 0.975].map(quantileOf(one));
      return one.law ? [[one.name, { law: lawText(one.law), lower, median, upper }] as const] : [];
    });
    const drawn = laws.length > 0 ? { distributions: Object.fromEntries(laws) } : {};
    return {
      samples,
      finished,
      seed,
      ranges: limits,
      ...drawn,
      prcc: outputs[0].prcc,
      outputs,
      failed,
      broken,
      warnings,
    };
  }
}
