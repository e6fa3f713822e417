// What many runs show together.
import { dateAt } from "../../model/time/calendar.ts";
import { quantile, type Batch, type Design } from "../sweep/tally.ts";
import { layoutOf, ROUNDED, type RunLayout } from "./ensemble.ts";

/** A value for each row, by the name of a state or the text of a formula. Null where some run has none. */
export type RunSeries = Record<string, (number | null)[]>;

export interface StochasticResult {
  /** Leaping is approximate. */
  method: "exact" | "leap";
  /** The number of runs that the figures rest on. */
  runs: number;
  seed: number;
  /** The events, each as a line of a model file. */
  flows: string[];
  t: number[];
  dates?: string[];
  mean: RunSeries;
  /** Among the runs. It is null for a single one. */
  sd: RunSeries;
  /** By the levels "0.025", "0.25", "0.5", "0.75" and "0.975". */
  quantiles: Record<string, RunSeries>;
  /** Null for a model without infection. */
  extinction: {
    infected: string[];
    /** The share of the runs in which those compartments are all empty, at each row. */
    share: number[];
    /** The 95% Wilson interval of that share at the last row. */
    interval: [number, number];
  } | null;
  /** At the last time. Null for a model without infection, unless a formula is given. */
  finalSize: {
    /** "infections", or that formula. */
    of: string;
    mean: number | null;
    sd: number | null;
    quantiles: Record<string, number | null>;
    /** Each size that occurs, in ascending order, and the number of runs that have it. */
    sizes: number[];
    counts: number[];
  } | null;
  /** The first few runs. */
  paths: RunSeries[];
  warnings: string[];
}

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];
const Z = 1.959963984540054;

const finite = (x: number): number | null => (Number.isFinite(x) ? x : null);

/** Sorts in place. Counts in a narrow range, the usual case, are sorted by counting. */
function sort(values: Float64Array): void {
  let [least, most, areWhole] = [Infinity, -Infinity, true];
  for (const x of values) {
    if (x < least) least = x;
    if (x > most) most = x;
    if (!Number.isInteger(x)) areWhole = false;
  }
  if (!areWhole || !(most - least <= 4 * values.length) || values.length === 0) return void values.sort();
  const counts = new Uint32Array(most - least + 1);
  for (const x of values) counts[x - least]++;
  let at = 0;
  for (let k = 0; k < counts.length; k++) for (let left = counts[k]; left > 0; left--) values[at++] = least + k;
}

/** The figures of some values, which it sorts. */
function summarise(values: Float64Array): { mean: number | null; sd: number | null; quantiles: (number | null)[] } {
  sort(values);
  let [sum, squares] = [0, 0];
  for (const x of values) sum += x;
  const mean = sum / values.length;
  for (const x of values) squares += (x - mean) * (x - mean);
  return {
    mean: finite(mean),
    sd: finite(Math.sqrt(squares / (values.length - 1))),
    quantiles: LEVELS.map((level) => (Number.isFinite(mean) ? quantile(values, level) : null)),
  };
}

function wilsonInterval(share: number, runs: number): [number, number] {
  const weight = (Z * Z) / runs;
  const reach = Math.sqrt(weight * share * (1 - share) + (weight * weight) / 4);
  const end = (sign: number): number => (share + weight / 2 + sign * reach) / (1 + weight);
  return [share === 0 ? 0 : end(-1), share === 1 ? 1 : end(1)];
}

/** Gathers runs in order. The result does not depend on how they were cut into batches. */
export class RunTally {
  finished = 0;
  private rounded = 0;
  private readonly layout: RunLayout;
  /** All the runs' values of the first output, then all of the second, and so on. */
  private readonly values: Float64Array;

  /** The result shows `kept` single runs. `file` is where the design was read. */
  constructor(
    private readonly design: Design,
    private readonly kept: number,
    file?: string,
  ) {
    this.layout = layoutOf(design, file);
    this.values = new Float64Array(design.samples * design.outputs.length);
  }

  add({ values, remarks }: Batch): void {
    const { samples, outputs } = this.design;
    const [width, count] = [outputs.length, values.length / outputs.length];
    for (let k = 0; k < width; k++) {
      for (let run = 0; run < count; run++) this.values[k * samples + this.finished + run] = values[run * width + k];
    }
    this.finished += count;
    this.rounded += remarks.filter(({ broken }) => broken.includes(ROUNDED)).length;
  }

  private output(k: number): Float64Array {
    return this.values.subarray(k * this.design.samples, k * this.design.samples + this.finished);
  }

  private extinction(): StochasticResult["extinction"] {
    const { infected, columns, times } = this.layout;
    if (infected.length === 0 || times.length === 0) return null;
    const share = times.map((_, row) => {
      const isAlive = new Uint8Array(this.finished);
      for (const state of infected) {
        const counts = this.output(row * columns.length + columns.indexOf(state));
        for (let run = 0; run < counts.length; run++) if (counts[run] > 0) isAlive[run] = 1;
      }
      return (this.finished - isAlive.reduce((sum, x) => sum + x, 0)) / this.finished;
    });
    return { infected: [...infected], share, interval: wilsonInterval(share.at(-1)!, this.finished) };
  }

  private finalSize(): StochasticResult["finalSize"] {
    if (this.layout.size === undefined) return null;
    const values = this.output(this.design.outputs.length - 1).slice();
    const { mean, sd, quantiles } = summarise(values);
    const counts = new Map<number, number>();
    for (const size of values.filter(Number.isFinite)) counts.set(size, (counts.get(size) ?? 0) + 1);
    return {
      of: this.layout.size,
      mean,
      sd,
      quantiles: Object.fromEntries(LEVELS.map((level, k) => [level, quantiles[k]])),
      sizes: [...counts.keys()],
      counts: [...counts.values()],
    };
  }

  private warnings(): string[] {
    const leaping = "leaping is approximate: large counts move by many events in a step, at the rates of its middle";
    const rounding = `in ${this.rounded} of ${this.finished} runs a change gave a count that is no whole number; it was rounded up or down at random, which keeps its mean`;
    return [...(this.layout.method === "leap" ? [leaping] : []), ...(this.rounded > 0 ? [rounding] : [])];
  }

  result(): StochasticResult {
    const { method, flows, times, columns, startDay } = this.layout;
    const byColumn = (value: (output: number) => number | null): RunSeries =>
      Object.fromEntries(columns.map((name, i) => [name, times.map((_, row) => value(row * columns.length + i))]));
    const scratch = new Float64Array(this.finished);
    const figures = this.design.outputs.map((_, k) => {
      scratch.set(this.output(k));
      return summarise(scratch);
    });
    return {
      method,
      runs: this.finished,
      seed: this.design.seed,
      flows: [...flows],
      t: [...times],
      ...(startDay !== undefined && { dates: times.map((time) => dateAt(startDay, time)) }),
      mean: byColumn((k) => figures[k].mean),
      sd: byColumn((k) => figures[k].sd),
      quantiles: Object.fromEntries(LEVELS.map((level, j) => [level, byColumn((k) => figures[k].quantiles[j])])),
      extinction: this.extinction(),
      finalSize: this.finalSize(),
      paths: Array.from({ length: Math.min(this.kept, this.finished) }, (_, run) =>
        byColumn((k) => finite(this.values[k * this.design.samples + run])),
      ),
      warnings: this.warnings(),
    };
  }
}
