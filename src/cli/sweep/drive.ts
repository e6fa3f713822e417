// Computes the rows of a design: on threads, into a file that can be resumed, and until a signal stops it.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { rowsHeader, shardSpan, WHOLE, type Shard } from "../../report/study/rows.ts";
import type { Batch } from "../../study/sweep/tally.ts";
import type { Files } from "../files/files.ts";
import { runOnThreads, type ThreadedWork } from "./pool.ts";
import { progressLine } from "./progress.ts";
import { partOf, resumeRows } from "./rows-file.ts";
import type { Finished } from "./task.ts";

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

export function threadsOf({
  threads = Math.min(availableParallelism(), LIMITS.threads),
}: {
  readonly threads?: number;
}): number {
  if (!Number.isInteger(threads) || threads < 1) throw new InputError("--threads must be a whole number, 1 or more");
  if (threads > LIMITS.threads) throw pastLimit("there are too many threads", LIMITS.threads, "");
  return threads;
}

interface RowsRequest extends Pick<ThreadedWork, "assignment" | "worker" | "runHere" | "threads"> {
  /** Without a file, the rows of a shard go to standard output. */
  readonly shard?: Shard;
  readonly csv?: string;
  /** Takes every batch in order, before its rows are written. */
  onBatch(batch: Batch): void;
}

/** Tells how many samples there are, how many are finished, and how many of those failed. */
export async function driveRows(
  files: Files,
  request: RowsRequest,
): Promise<{ samples: number; finished: number; failed: number }> {
  const { assignment, worker, runHere, threads, shard = WHOLE, csv, onBatch } = request;
  const { design } = assignment.job;
  const isShard = request.shard !== undefined;
  const [start, end] = shardSpan(shard, design.samples);
  let [done, failed] = [0, 0];
  function count(batch: Batch): void {
    onBatch(batch);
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
  const work = { assignment, worker, runHere, start: start + done, end, threads, deliver };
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
  return { samples: end - start, finished: done, failed };
}
