import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { REPEAT, type Entrant, type Work } from "./benchmark.ts";
import { GNU_TIME, versionOf } from "./peers.ts";

export interface Measurement {
  /** The time of each repetition, in order. Empty where the first did not finish. */
  readonly seconds: readonly number[];
  readonly answer?: string;
  readonly megabytes?: number;
  /** The limit, where it ended the run. */
  readonly stoppedAfter?: number;
  readonly failure?: string;
}

/** The seconds of each call of `action`. To reach 31 calls it takes up to `patience` times the usual time. */
async function repeat<T>(action: () => T | Promise<T>, patience: number): Promise<{ seconds: number[]; result?: T }> {
  const seconds: number[] = [];
  let result: T | undefined;
  const goesOn = (total: number) =>
    total < (seconds.length < 31 ? patience : 1) * REPEAT.seconds && seconds.length < REPEAT.most;
  for (let total = 0; goesOn(total); total += seconds[seconds.length - 1]) {
    const start = performance.now();
    const outcome = action();
    result = outcome instanceof Promise ? await outcome : outcome;
    seconds.push((performance.now() - start) / 1000);
  }
  return { seconds, result };
}

/** Runs JavaScript work in this process, and prints what any other entrant would. */
export async function runHere({ work, answer, calls = 1 }: Work): Promise<void> {
  // Node compiles slow work only after several runs, and the median should be past those.
  const { seconds, result } = await repeat(work, 5);
  console.log(seconds.map((time) => `seconds ${time / calls}`).join("\n"));
  if (answer) console.log(`answer ${answer(result)}`);
}

/** Runs a command under a time limit, in a process group that ends with it. */
async function run(command: string[], cwd: string, folder: string, limit: number, success = 0) {
  const report = join(folder, "peak-memory");
  const [file, ...args] =
    versionOf(GNU_TIME) === undefined ? command : ["/usr/bin/time", "-f%M", "-o", report, ...command];
  const child = spawn(file, args, { cwd, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let [output, errors, stopped] = ["", "", false];
  child.stdout.on("data", (chunk) => (output += chunk));
  child.stderr.on("data", (chunk) => (errors += chunk));
  const stop = () => (stopped = child.pid !== undefined && process.kill(-child.pid, "SIGKILL"));
  const interrupt = () => (stop(), process.exit(130));
  const timer = setTimeout(stop, 1000 * limit);
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  const status = await new Promise((resolve) => child.on("close", resolve).on("error", resolve));
  process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  clearTimeout(timer);
  const kilobytes = existsSync(report) ? Number(readFileSync(report, "utf8").trim().split("\n").at(-1)) : 0;
  return {
    output,
    megabytes: kilobytes > 0 ? kilobytes / 1024 : undefined,
    stoppedAfter: stopped ? limit : undefined,
    failure: status === success || stopped ? undefined : `${errors}${output}`.trim().slice(-600) || `status ${status}`,
  };
}

/** Measures an entrant. `inChild` is the command that runs its JavaScript in a process of its own. */
export async function measure(entrant: Entrant, inChild: string[], limit: number): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), "episym-bench-"));
  try {
    if ("wholeProcess" in entrant) {
      const [file, ...args] = entrant.wholeProcess(folder);
      const { output, ...ending } = await run([file, ...args], ".", folder, limit, entrant.status);
      if (ending.failure || ending.stoppedAfter) return { ...ending, seconds: [] };
      const { seconds } = await repeat(() => spawnSync(file, args, { stdio: "ignore" }), 3);
      return { ...ending, seconds, answer: entrant.answer?.(output) };
    }
    const [command, cwd] = "program" in entrant ? [await entrant.program(folder), folder] : [inChild, "."];
    const { output, ...ending } = await run(command, cwd, folder, limit);
    const seconds = Array.from(output.matchAll(/^seconds (\S+)/gm), (match) => Number(match[1]));
    const silent = seconds.length === 0 && !ending.stoppedAfter ? output.trim().slice(-600) || "no output" : undefined;
    return { ...ending, seconds, answer: /^answer (.*)$/m.exec(output)?.[1].trim(), failure: ending.failure ?? silent };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
