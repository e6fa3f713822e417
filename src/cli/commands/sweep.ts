import type { Command } from "commander";
import { coursesPlan, readShard, sweepJob } from "../../library/studies/sweep.ts";
import { InputError } from "../../model/error.ts";
import { Tally } from "../../study/sweep/tally.ts";
import { driveRows, threadsOf } from "../sweep/drive.ts";
import { reportSweep } from "../sweep/report.ts";
import { taskRunner } from "../sweep/task.ts";
import { toNamed, type Files } from "../files/files.ts";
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
import { chartText, resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";
import type { Model } from "../../model/model.ts";
import { coursesCsv, coursesTable } from "../../report/study/tables.ts";

interface SweepFlags extends StudyFlags {
  readonly samples?: number;
  readonly seed?: number;
  readonly vary?: string[];
  readonly threads?: number;
  readonly shard?: string;
  readonly formula?: string[];
  readonly every?: number;
  readonly chart?: string;
}

/** A sweep of formulas through time. Its CSV file is the table of quantiles, so it has no shards and does not resume. */
async function runThroughTime(files: Files, model: Model, flags: SweepFlags, formulas: string[]): Promise<void> {
  const { chart = "bands" } = flags;
  if (flags.output?.length)
    throw new InputError("--formula and --output cannot go together", { hint: "run a sweep for each" });
  if (flags.shard) throw new InputError("a sweep through time has no shards");
  if (chart !== "bands" && chart !== "prcc") throw new InputError("--chart must be bands or prcc");
  const [{ csv, svg }, threads] = [resultFiles(files, flags), threadsOf(flags)];
  const plan = coursesPlan(model, { ...flags, until: timeIn(model, flags.until), set: settingsOf(flags), formulas });
  const [assignment, tally] = [{ job: plan.job, withRows: false }, new Tally(plan.job.design)];
  await driveRows(files, {
    assignment,
    runHere: taskRunner(assignment),
    threads,
    onBatch: (batch) => tally.add(batch),
  });
  const result = plan.result(tally);
  warn(result.warnings);
  if (flags.json) printJson(result);
  else if (!csv && !svg) process.stdout.write(coursesTable(result));
  if (csv) files.write([toNamed(csv, coursesCsv(result))]);
  if (!svg) return;
  const { bandsChart, bandsOf, prccCourseChart } = await import("../../report/plot/swept.ts");
  const drawn =
    chart === "prcc"
      ? prccCourseChart(model, plan.formulas[0], result)
      : bandsChart(model, plan.formulas, bandsOf(model, plan.formulas, result), { x: false, y: false });
  files.write([toNamed(svg, await chartText(drawn))]);
}

async function run(files: Files, file: string, flags: SweepFlags): Promise<void> {
  const model = await loadModel(files, file, { system: flags.system, isSettledLater: true });
  if (flags.formula) return runThroughTime(files, model, flags, flags.formula);
  if ((flags.every ?? flags.chart) !== undefined) throw new InputError("--every and --chart go with --formula");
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
    .option(
      "--vary <parameter>",
      '"beta", "beta in [0, 1]" or "beta ~ gamma(2, 4)"; may be repeated (default: all that have either)',
      collect,
    )
    .option("--formula <formula>", 'follow this through time, such as "I" or "Rt"; may be repeated', collect)
    .option("--every <time>", "with --formula, the time between rows (default: 100 to 250 rows)", numberFlag)
    .option("--chart <kind>", "with --formula, what an .svg file shows: bands or prcc (default: bands)")
    .option("--threads <count>", "the most threads to use (default: one for each core)", numberFlag)
    .option("--shard <i/n>", "compute only the rows of part i of n, for episym merge")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "sweep seir.model --samples 10000 --seed 1 --output R0 --out prcc.svg",
    'sweep seir.model --samples 100000 --output "peak(I)" --until 365 --out rows.csv',
    "sweep seir.model --formula I --until 365 --out bands.svg --out bands.csv",
    "sweep seir.model --samples 1000000 --shard 2/8 --out shard-2.csv",
  ]);
}
