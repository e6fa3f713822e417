// `simulate --stochastic`, and the merge of its shards.
import { extname } from "node:path";
import { keptRuns, stochasticJob, stochasticSvg, type StochasticOptions } from "../../library/simulation/stochastic.ts";
import { gatherShards } from "../../library/studies/merge.ts";
import { readShard } from "../../library/studies/sweep.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { bandsCsv, outcomeLines, pathsCsv } from "../../report/stochastic/tables.ts";
import type { RowsFile } from "../../report/study/rows.ts";
import { ensembleRunner, layoutOf, requireSuccess } from "../../study/stochastic/ensemble.ts";
import { RunTally, type StochasticResult } from "../../study/stochastic/statistics.ts";
import type { Batch } from "../../study/sweep/tally.ts";
import { toNamed, type Files } from "../files/files.ts";
import { driveRows, threadsOf } from "../sweep/drive.ts";
import { writeRows } from "../sweep/rows-file.ts";
import { timedRunner } from "../sweep/task.ts";
import { printJson, warn } from "../terminal.ts";

/** Where the result goes. */
interface Destinations {
  readonly out: readonly string[];
  readonly paths?: string;
  readonly keep?: number;
  readonly json?: boolean;
}

export interface StochasticFlags extends Omit<StochasticOptions, "formulas">, Destinations {
  readonly formula?: readonly string[];
  readonly threads?: number;
  readonly shard?: string;
}

const kindOf = (file: string): string => extname(file).toLowerCase();

/** Checks the files before any work is done. */
function claimFiles(files: Files, { out, paths }: Destinations): void {
  if (paths !== undefined && kindOf(paths) !== ".csv")
    throw new InputError("--paths must end in .csv", { file: paths });
  const named = paths === undefined ? out : [...out, paths];
  const places = named.map((file) => files.claim({ file, replaces: "named" }));
  const twice = named.find((_, k) => places.indexOf(places[k]) < k);
  if (twice !== undefined) throw new InputError("this file is named for two results", { file: twice });
}

async function report(
  files: Files,
  result: StochasticResult,
  to: Destinations,
  draw: () => Promise<string>,
): Promise<void> {
  warn(result.warnings);
  for (const file of to.out) {
    if (kindOf(file) === ".svg") files.write([toNamed(file, await draw())]);
    else files.write([toNamed(file, kindOf(file) === ".json" ? `${JSON.stringify(result)}\n` : bandsCsv(result))]);
  }
  if (to.paths !== undefined) writeRows(files, to.paths, pathsCsv(result));
  if (to.json) return printJson(result);
  const isTableShown = to.out.length === 0 && to.paths === undefined;
  if (isTableShown) process.stdout.write(bandsCsv(result));
  // Beside a table, these lines must not enter a pipe.
  (isTableShown ? process.stderr : process.stdout).write(`${outcomeLines(result).join("\n")}\n`);
}

export async function runStochastic(files: Files, model: Model, flags: StochasticFlags): Promise<void> {
  const [threads, kept] = [threadsOf(flags), keptRuns(flags)];
  const job = stochasticJob(model, { ...flags, formulas: flags.formula });
  const shard = flags.shard === undefined ? undefined : readShard(flags.shard, job.design.samples);
  const [csv] = shard ? flags.out : [];
  const asksForFigures = flags.paths !== undefined || (csv === undefined ? flags.json : kindOf(csv) !== ".csv");
  if (shard && asksForFigures) {
    const hint = "write its runs with --out FILE.csv, and give the files of all shards to episym merge";
    throw new InputError("a shard has no figures of its own", { hint });
  }
  if (!shard) claimFiles(files, flags);

  const assignment = { job, withRows: shard !== undefined };
  const tally = shard ? undefined : new RunTally(job.design, kept);
  function onBatch(batch: Batch): void {
    requireSuccess(model, batch);
    tally?.add(batch);
  }
  const runHere = timedRunner(assignment, ensembleRunner(job));
  const request = { assignment, worker: "stochastic-worker.js", runHere, threads, shard, csv, onBatch };
  const { samples, finished } = await driveRows(files, request);
  if (!tally) return flags.json ? printJson({ shard: flags.shard, runs: samples, finished }) : undefined;
  if (finished === 0) return;
  const result = tally.result();
  await report(files, result, flags, () => stochasticSvg(model, result, model.states.length));
}

/** The result of the undivided command, from its shards in order. */
export async function mergeStochastic(files: Files, shards: readonly RowsFile[], to: Destinations): Promise<void> {
  const [{ design, name }] = shards;
  claimFiles(files, to);
  const result = gatherShards(shards, new RunTally(design, keptRuns(to), name));
  await report(files, result, to, () => stochasticSvg(undefined, result, layoutOf(design).states));
}
