import { once } from "node:events";
import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { readShard, sweepJob } from "../../library/studies/sweep.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { Tally, type Batch } from "../../study/sweep/tally.ts";
import { rowsHeader, shardSpan } from "../../report/study/rows.ts";
import { runOnThreads, type ThreadedWork } from "../sweep/pool.ts";
import { progressLine } from "../sweep/progress.ts";
import { reportSweep } from "../sweep/report.ts";
import { partOf, resumeRows } from "../sweep/rows-file.ts";
import { taskRunner, type Finished } from "../sweep/task.ts";
import type { Files } from "../files/files.ts";
import {
  collect,
  numberFlag,
  settingsOf,
  withExamples,
  withModelFlags,
  withStudyFlags,
  type StudyFlags,
  timeIn,
} from "../flags.ts";
import { loadModel } from "../load.ts";
import { resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

interface SweepFlags extends StudyFlags {
  readonly samples?: number;
  readonly seed?: number;
  readonly vary?: string[];
  readonly threads?: number;
  readonly shard?: string;
}

/** The signals that stop a sweep in good order, and the exit status that a shell expects of each. */
const SIGNALS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;

/** Runs until done or signalled. A second signal ends the process at once. */
async function runUntilSignalled(run: Omit<ThreadedWork, "signal">): Promise<number | undefined> {
  const controller = new AbortController();
  const stop = (name: keyof typeof SIGNALS): void => {
    release();
    controller.abort(SIGNALS[name]);
  };
  const release = (): void => Object.keys(SIGNALS).forEach((name) => process.off(name, stop));
  for (const name of Object.keys(SIGNALS)) process.on(name, stop);
  await runOnThreads({ ...run, signal: controller.signal }).finally(release);
  return controller.signal.reason;
}

function threadsOf({ threads = Math.min(availableParallelism(), LIMITS.threads) }: SweepFlags): number {
  if (!Number.isInteger(threads) || threads < 1) throw new InputError("--threads must be a whole number, 1 or more");
  if (threads > LIMITS.threads) throw pastLimit("there are too many threads", LIMITS.threads, "");
  return threads;
}

async function run(files: Files, file: string, flags: SweepFlags): Promise<void> {
  const model = await loadModel(files, file, { system: flags.system });
  const [{ csv, svg }, threads] = [resultFiles(files, flags), threadsOf(flags)];
  const job = sweepJob(model, {
    ...flags,
    until: timeIn(model, flags.until),
    set: settingsOf(flags),
    outputs: flags.output,
  });
  const { design } = job;
  const isShard = flags.shard !== undefined;
  if (isShard && (svg || (flags.json && !csv))) {
    const hint = "write its rows with --out FILE.csv, and give the files of all shards to episym merge";
    throw new InputError("a shard has no PRCC of its own", { hint });
  }
  const shard = readShard(flags.shard, design.samples);
  const [start, end] = shardSpan(shard, design.samples);
  const assignment = { job, withRows: isShard || csv !== undefined };
  const runHere = taskRunner(assignment);
  warn(design.warnings);

  const tally = isShard ? undefined : new Tally(design);
  let [done, failed] = [0, 0];
  function count(batch: Batch): void {
    tally?.add(batch);
    done += batch.values.length / design.outputs.length;
    failed += batch.remarks.filter(({ failure }) => failure !== undefined).length;
  }
  const rowsFile = csv === undefined ? undefined : resumeRows(files, csv, design, shard, count);
  if (csv && done) console.error(`going on after the ${done} samples in ${partOf(csv)}`);
  if (isShard && !csv) process.stdout.write(rowsHeader(design, shard));

  const progress = progressLine(done, end - start);
  async function deliver({ batch, rows }: Finished): Promise<void> {
    count(batch);
    progress.update(done);
    if (rowsFile) rowsFile.append(rows);
    else if (isShard && !process.stdout.write(rows)) await once(process.stdout, "drain");
  }
  const work = { assignment, runHere, start: start + done, end, threads, deliver };
  const status = await runUntilSignalled(work).finally(progress.clear);

  if (done === end - start) rowsFile?.finish();
  else {
    rowsFile?.close();
    const kept = csv
      ? `They are in ${partOf(csv)}, and the same command goes on from there`
      : "With --out FILE.csv a sweep can be resumed";
    console.error(`stopped after ${done} of ${end - start} samples. ${kept}.`);
    process.exitCode = status;
  }
  if (tally) return reportSweep(files, tally.result(), { json: flags.json, svg, said: design.warnings, model });
  if (failed) warn([`${failed} of the shard's ${done} samples failed`]);
  if (flags.json) printJson({ shard: flags.shard, samples: end - start, finished: done, failed });
}

export function define(command: Command, files: Files): void {
  withModelFlags(withStudyFlags(command, "R0"))
    .description(command.summary())
    .option("--samples <count>", "the number of samples (default: 1000)", numberFlag)
    .option("--seed <number>", "the seed of the sampling (default: 1)", numberFlag)
    .option("--vary <parameter>", '"beta" or "beta in [0, 1]"; may be repeated (default: all with a range)', collect)
    .option("--threads <count>", "the most threads to use (default: one for each core)", numberFlag)
    .option("--shard <i/n>", "compute only the rows of part i of n, for episym merge")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "sweep seir.model --samples 10000 --seed 1 --output R0 --out prcc.svg",
    'sweep seir.model --samples 100000 --output "peak(I)" --until 365 --out rows.csv',
    "sweep seir.model --samples 1000000 --shard 2/8 --out shard-2.csv",
  ]);
}
