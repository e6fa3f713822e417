import type { Expr } from "../../algebra/trees/expr.ts";
import { afresh } from "../../analysis/workspace/workspace.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { noEquation } from "../../read/model-file/model-file.ts";
import { ensembleRunner, planEnsemble, requireSuccess, type EnsembleJob } from "../../study/stochastic/ensemble.ts";
import { RunTally, type StochasticResult } from "../../study/stochastic/statistics.ts";
import { readFormulaTexts } from "./formula-texts.ts";

export interface StochasticOptions {
  /** The last time. */
  readonly until: number;
  /** The time between rows, or their times. By default there are 100 to 250. */
  readonly every?: number;
  readonly times?: readonly number[];
  /** 1000 by default. */
  readonly runs?: number;
  /** 1 by default. */
  readonly seed?: number;
  /** "exact" by default. "leap" is for large populations, and is approximate. */
  readonly method?: "exact" | "leap";
  /** Formulas to follow beside the states, such as "E + I". */
  readonly formulas?: readonly string[];
  /** A formula whose last value is the final size. By default that is the number of infections. */
  readonly finalSize?: string;
  /** How many single runs the result shows. 5 by default. */
  readonly keep?: number;
  /** A run with more events than this is refused. */
  readonly maxSteps?: number;
}

/** The number of single runs to show. */
export function keptRuns({ keep = 5 }: Pick<StochasticOptions, "keep">): number {
  if (Number.isInteger(keep) && keep >= 0) return keep;
  throw new InputError("the number of single runs to keep must be a whole number, 0 or more");
}

export function stochasticJob(original: Model, options: StochasticOptions): EnsembleJob {
  if (original.states.length === 0) throw noEquation(original.file);
  const model = afresh(original);
  const read = (text: string): Expr => readFormulaTexts(model, [text])[0];
  const texts = [...new Set(options.formulas)].filter((text) => !model.states.includes(text));
  const size = options.finalSize === undefined ? undefined : read(options.finalSize);
  return planEnsemble(model, { ...options, columns: new Map(texts.map((text) => [text, read(text)])), size });
}

/** The values of about this many outputs are computed at a time. */
const BATCH_VALUES = 100_000;

/** Runs the model as a jump process, on this thread. Throws `InputError` where it is none, or where a run fails. */
export function simulateStochastic(model: Model, options: StochasticOptions): StochasticResult {
  const job = stochasticJob(model, options);
  const { samples, outputs } = job.design;
  const [run, tally] = [ensembleRunner(job), new RunTally(job.design, keptRuns(options))];
  while (tally.finished < samples) {
    const batch = run(tally.finished, Math.min(Math.ceil(BATCH_VALUES / outputs.length), samples - tally.finished));
    requireSuccess(model, batch);
    tally.add(batch);
  }
  return tally.result();
}

/** `states` is the number of the result's columns that are states. A merge has no model. */
export async function stochasticSvg(
  model: Model | undefined,
  result: StochasticResult,
  states: number,
): Promise<string> {
  const [{ stochasticCharts }, { stackedSvg }] = await Promise.all([
    import("../../report/stochastic/charts.ts"),
    import("../../report/plot/stack.ts"),
  ]);
  return stackedSvg(stochasticCharts(model, result, states), 2);
}

/** The bands, the final size and the chance of having died out, as the text of one SVG file. */
export const plotStochastic = (model: Model, result: StochasticResult): Promise<string> =>
  stochasticSvg(model, result, model.states.length);
