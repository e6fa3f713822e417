import { wrap, type Remote } from "comlink";
import { actionButton, byId, htmlElement } from "./dom.ts";
import type { Draft } from "./worker/messages.ts";
import type { WorkerCalls } from "./worker/work.ts";

interface Job {
  readonly draft?: Draft;
  readonly doing: string;
  readonly call: (calls: Remote<WorkerCalls>) => Promise<unknown>;
  readonly resolve: (result: never) => void;
  readonly reject: (problem: unknown) => void;
}

/** How long a job may go on once another waits. To start a worker again costs about as much as a short job. */
const PATIENCE_MS = 1000;
/** A job that is done sooner is not announced. */
const QUIET_MS = 400;

let workerUrl: string | undefined;

/**
 * A worker that does one job at a time. Of the jobs that come meanwhile only the last is done, and the promises of the
 * others never settle. A job is stopped by terminating the worker, as nothing else interrupts it.
 */
export class Lane {
  private thread?: { worker: Worker; calls: Remote<WorkerCalls>; draft?: Draft };
  private running?: Job;
  private waiting?: Job;
  private timers: number[] = [];
  private readonly label = htmlElement("span");
  private readonly status = htmlElement(
    "span",
    {},
    this.label,
    actionButton("Cancel", () => this.cancel()),
  );

  /** Starts the worker ahead of its first job. */
  start(): NonNullable<Lane["thread"]> {
    if (this.thread) return this.thread;
    workerUrl ??= URL.createObjectURL(new Blob([byId("worker-source").textContent!], { type: "text/javascript" }));
    const worker = new Worker(workerUrl);
    worker.onerror = ({ message }) => this.cancel(`The work has stopped: ${message ?? "no worker could be started"}`);
    this.thread = { worker, calls: wrap<WorkerCalls>(worker) };
    return this.thread;
  }

  /** Rejects with an `InputProblem`. `doing` is shown beside a button that cancels, if the job proves long. */
  run<T>(doing: string, draft: Draft | undefined, call: (calls: Remote<WorkerCalls>) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.running && !this.waiting) this.after(PATIENCE_MS, () => this.abandon());
      this.waiting = { doing, draft, call, resolve, reject };
      if (!this.running) this.next();
    });
  }

  report(doing: string): void {
    this.label.textContent = `${doing}… `;
  }

  private cancel(text = "Cancelled."): void {
    (this.waiting ?? this.running)?.reject({ text });
    this.waiting = undefined;
    this.abandon();
  }

  private after(delay: number, action: () => void): void {
    this.timers.push(window.setTimeout(action, delay));
  }

  private abandon(): void {
    this.thread?.worker.terminate();
    this.thread = undefined;
    this.next();
  }

  private next(): void {
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
    this.status.remove();
    const job = this.waiting;
    [this.running, this.waiting] = [job, undefined];
    if (!job) return;
    const thread = this.start();
    if (job.draft && job.draft !== thread.draft) {
      thread.draft = job.draft;
      void thread.calls.use(job.draft);
    }
    this.report(job.doing);
    this.after(QUIET_MS, () => byId("busy").append(this.status));
    void job
      .call(thread.calls)
      .then((result) => job.resolve(result as never), job.reject)
      .then(() => this.running === job && this.next());
  }
}
