import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Piscina } from "piscina";
import type { Design } from "../../study/sweep/tally.ts";
import type { RowsOrder, Finished, Task } from "./task.ts";

/** A task should take about this long: short enough for Ctrl-C to be prompt, long enough to dwarf its messages. */
const TASK_MS = 25;
const LARGEST_TASK = 2048;
/** A worker costs time to start and memory to keep, so one is started for each stretch of work this long. */
const WORTH_A_WORKER_MS = 400;
/** With samples cheaper than this, the main thread's part is the bottleneck, and further workers would only take memory. */
const CHEAP_SAMPLE_MS = 0.05;
const WORKERS_FOR_CHEAP_SAMPLES = 2;
/** The pace of the first samples says little: their code is not yet optimised. */
const WARM_UP_MS = 100;
/** The main thread hands out tasks only between its own, so each worker holds some in reserve. */
const TASKS_A_WORKER = 4;
/** Finished samples wait for earlier ones, as while a worker starts. No task is begun this far ahead of delivery. */
const AHEAD_A_THREAD = 2 * TASKS_A_WORKER * LARGEST_TASK;

export interface ThreadedWork {
  readonly assignment: RowsOrder<{ readonly design: Design }>;
  /** The bundled entry of the workers, where it is not that of a sweep. */
  readonly worker?: string;
  /** Computes a task on this thread. */
  readonly runHere: (task: Task) => Finished;
  readonly start: number;
  readonly end: number;
  /** This thread counts as one. */
  readonly threads: number;
  /** Once it is aborted no task is begun. Those under way are finished and delivered. */
  readonly signal: AbortSignal;
  /** Takes the tasks in the order of their samples. No more are begun while it is pending. */
  deliver(finished: Finished): void | Promise<void>;
}

/** Judges by the processor time so far and by the quickest task, neither of which a busy machine inflates much. */
function workersWorthStarting(began: NodeJS.CpuUsage, quickest: number, done: number, left: number): number {
  const spent = process.cpuUsage(began).user / 1000;
  if (spent < WARM_UP_MS) return 0;
  const pace = spent / done;
  return Math.min(
    quickest < CHEAP_SAMPLE_MS ? WORKERS_FOR_CHEAP_SAMPLES : left,
    Math.floor((pace * left) / WORTH_A_WORKER_MS),
  );
}

/** Computes samples on this thread and, once that looks slow, on a pool of workers too. */
export async function runOnThreads({
  assignment,
  worker = "sweep-worker.js",
  runHere,
  start,
  end,
  threads,
  signal,
  deliver,
}: ThreadedWork): Promise<void> {
  let [next, delivered, size] = [start, start, 1];
  let quickest = Infinity;
  let failure: { error: unknown } | undefined;
  let delivery: void | Promise<void>;
  const waiting = new Map<number, Finished>();
  const lanes: Promise<void>[] = [];
  const hasWork = (): boolean => next < end && !signal.aborted && !failure;

  async function work(run: (task: Task) => Finished | Promise<Finished>): Promise<void> {
    if (next - delivered > AHEAD_A_THREAD * (1 + lanes.length / TASKS_A_WORKER)) return sleep(1);
    const task = { first: next, count: Math.min(size, end - next) };
    next += task.count;
    const finished = await run(task);
    const pace = finished.milliseconds / task.count;
    quickest = Math.min(quickest, pace);
    size = Math.max(1, Math.floor(Math.min(TASK_MS / pace, 4 * size, LARGEST_TASK)));
    waiting.set(task.first, finished);
    for (let ready = waiting.get(delivered); ready; ready = waiting.get(delivered)) {
      waiting.delete(delivered);
      delivered += ready.batch.values.length / assignment.job.design.outputs.length;
      delivery = deliver(ready);
    }
    await delivery;
  }

  let pool: Piscina | undefined;
  async function lane(workers: Piscina): Promise<void> {
    try {
      while (hasWork()) await work((task) => workers.run(task));
    } catch (error) {
      failure ??= { error };
    }
  }

  try {
    const began = process.cpuUsage();
    while (hasWork()) {
      await work(runHere);
      const workers = pool ? 0 : Math.min(threads - 1, workersWorthStarting(began, quickest, next - start, end - next));
      if (workers > 0) {
        pool = await startPool(worker, assignment, workers);
        for (let i = 0; i < workers * TASKS_A_WORKER; i++) {
          lanes.push(lane(pool));
        }
      }
      await nextTurn();
    }
    await Promise.all(lanes);
    if (failure) throw failure.error;
  } finally {
    next = end;
    await pool?.destroy();
  }
}

async function startPool(entry: string, workerData: unknown, workers: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  // The bundle puts the worker's entry beside the command.
  const filename = new URL(entry, import.meta.url).href;
  return new Piscina({
    filename,
    workerData,
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: TASKS_A_WORKER,
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
  });
}
