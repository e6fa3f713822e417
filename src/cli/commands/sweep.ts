import type { Command } from "commander";
import { readShard, sweepJob } from "../../library/studies/sweep.ts";
import { InputError } from "../../model/error.ts";
import { Tally } from "../../study/sweep/tally.ts";
import { driveRows, threadsOf } from "../sweep/drive.ts";
import { reportSweep } from "../sweep/report.ts";
import { taskRunner } from "../sweep/task.ts";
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
  const assignment = { job, withRows: isShard || csv !== undefined };
  const runHere = taskRunner(assignment);
  warn(design.warnings);

  const tally = isShard ? undefined : new Tally(design);
  const counts = await driveRows(files, {
    assignment,
    runHere,
    threads,
    shard: isShard ? shard : undefined,
    csv,
    onBatch: (batch) => tally?.add(batch),
  });
  if (tally) return reportSweep(files, tally.result(), { json: flags.json, svg, said: design.warnings, model });
  if (counts.failed) warn([`${counts.failed} of the shard's ${counts.finished} samples failed`]);
  if (flags.json) printJson({ shard: flags.shard, ...counts });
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
