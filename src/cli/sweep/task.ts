import { sweepRunner, type SweepJob } from "../../study/sweep/sweep.ts";
import type { Batch } from "../../study/sweep/tally.ts";
import { rowsWriter } from "../../report/study/rows.ts";

/** A sweep as a thread takes it. */
export interface SweepOrder {
  readonly job: SweepJob;
  /** Whether the rows are wanted as text. Printing numbers can cost more than computing them. */
  readonly withRows: boolean;
}

export interface Task {
  readonly first: number;
  readonly count: number;
}

export interface Finished {
  readonly batch: Batch;
  readonly rows: string;
  readonly milliseconds: number;
}

export function taskRunner({ job, withRows }: SweepOrder): (task: Task) => Finished {
  const [run, write] = [sweepRunner(job), rowsWriter(job.design)];
  return ({ first, count }) => {
    const start = performance.now();
    const batch = run(first, count);
    return { batch, rows: withRows ? write(batch) : "", milliseconds: performance.now() - start };
  };
}
