import { sweepRunner, type SweepJob, type SweepRunner } from "../../study/sweep/sweep.ts";
import type { Batch, Design } from "../../study/sweep/tally.ts";
import { rowsWriter } from "../../report/study/rows.ts";

/** A job as a thread takes it. */
export interface RowsOrder<Job> {
  readonly job: Job;
  /** Whether the rows are wanted as text. Printing numbers can cost more than computing them. */
  readonly withRows: boolean;
}

export type SweepOrder = RowsOrder<SweepJob>;

export interface Task {
  readonly first: number;
  readonly count: number;
}

export interface Finished {
  readonly batch: Batch;
  readonly rows: string;
  readonly milliseconds: number;
}

export const taskRunner = (order: SweepOrder): ((task: Task) => Finished) => timedRunner(order, sweepRunner(order.job));

/** Times each batch of `run`, and writes its rows. */
export function timedRunner(
  { job, withRows }: RowsOrder<{ readonly design: Design }>,
  run: SweepRunner,
): (task: Task) => Finished {
  const write = rowsWriter(job.design);
  return ({ first, count }) => {
    const start = performance.now();
    const batch = run(first, count);
    return { batch, rows: withRows ? write(batch) : "", milliseconds: performance.now() - start };
  };
}
