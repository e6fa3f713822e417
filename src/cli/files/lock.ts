// A lock is a file that names the process which holds it. Node has no call for the locks of the operating system, and a
// lock that expires by time alone would be taken from a process that is only suspended.
import * as fs from "node:fs";
import { hostname } from "node:os";
import { hashOfText } from "../../floating/random.ts";
import { InputError } from "../../model/error.ts";
import { errorCode, onFile } from "./errors.ts";

/** No process can be asked on another machine. Its lock is taken to be left behind when it has been still this long. */
const SILENCE_MS = 120_000;
/** Making or taking over a lock takes an instant. One that has been half made for this long was left by a crash. */
const HALF_MADE_MS = 10_000;
const ATTEMPTS = 3;

interface Holder {
  readonly program: "episym";
  readonly pid: number;
  readonly host: string;
  /** On Linux: the set of processes within which `pid` has meaning. Containers may share a host's name. */
  readonly namespace?: string;
  /** On Linux: when the process began, which tells it from a later one with its number. */
  readonly began?: string;
}

export interface Lock {
  /** Shows that the holder is at work. Refuses to go on if the lock has been taken over. */
  renew(): void;
  release(): void;
}

function unlessFailing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}

const readIfAny = (file: string): string | undefined => unlessFailing(() => fs.readFileSync(file, "utf8"));

const ageOf = (file: string): number =>
  Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);

/** Fields 3 and 22 of /proc/PID/stat, where there is such a file. They follow a name in brackets. */
function statusOf(pid: number): { state?: string; began?: string } {
  const fields = readIfAny(`/proc/${pid}/stat`)?.split(") ").at(-1)?.split(" ");
  return { state: fields?.[0], began: fields?.[19] };
}

function thisProcess(): Holder {
  const namespace = unlessFailing(() => fs.readlinkSync("/proc/self/ns/pid"));
  return { program: "episym", pid: process.pid, host: hostname(), namespace, began: statusOf(process.pid).began };
}

function isRunning({ pid, began }: Holder): boolean {
  if (pid === process.pid) return false;
  try {
    process.kill(pid, 0); // Signal 0 only asks whether the process exists.
  } catch (error) {
    if (errorCode(error) !== "EPERM") return false;
  }
  const status = statusOf(pid);
  const isAnother = began !== undefined && status.began !== undefined && status.began !== began;
  return status.state !== "Z" && !isAnother;
}

/** Makes a file, unless it exists. Of several processes that try at once, exactly one succeeds. */
function create(file: string, text: string): boolean {
  try {
    fs.writeFileSync(file, text, { flag: "wx" });
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

const BUSY_HINT = "let that run finish, end it, or choose another --out";

/** Refuses unless the lock with this text was left behind by a process that is gone. */
function requireAbandoned(file: string, lock: string, text: string, self: Holder): void {
  if (text === "") {
    if (ageOf(lock) > HALF_MADE_MS) return;
    throw new InputError("another run of episym is writing this file", { file, hint: BUSY_HINT });
  }
  const holder = unlessFailing(() => JSON.parse(text) as Holder | null);
  if (holder?.program !== "episym") {
    throw new InputError("episym needs this name for a lock, and did not write this file", {
      file: lock,
      hint: "choose another --out, or move or delete the file",
    });
  }
  const isHere = holder.host === self.host && holder.namespace === self.namespace;
  if (isHere ? !isRunning(holder) : ageOf(lock) > SILENCE_MS) return;
  const where = isHere ? ", which may be suspended" : ` on ${holder.host}`;
  throw new InputError(`another run of episym is writing this file: process ${holder.pid}${where}`, {
    file,
    hint: isHere ? BUSY_HINT : `if that run is gone, try again in ${SILENCE_MS / 60_000} minutes`,
  });
}

/** Deletes an abandoned lock. A second lock, named after it, keeps two heirs from deleting each other's new one. */
function removeAbandoned(lock: string, text: string): void {
  const guard = `${lock}-${(hashOfText(text) >>> 0).toString(16)}`;
  if (ageOf(guard) > HALF_MADE_MS) fs.rmSync(guard, { force: true });
  if (!create(guard, "")) return;
  try {
    if (readIfAny(lock) === text) fs.rmSync(lock);
  } finally {
    fs.rmSync(guard, { force: true });
  }
}

function heldLock(file: string, lock: string, text: string): Lock {
  const isHeld = (): boolean => readIfAny(lock) === text;
  function release(): void {
    process.off("exit", release);
    if (isHeld()) unlessFailing(() => fs.rmSync(lock));
  }
  process.on("exit", release);
  return {
    release,
    renew() {
      if (!isHeld())
        throw new InputError("the lock on this file was taken over or deleted, so this run stops", { file });
      onFile("write", lock, () => fs.utimesSync(lock, new Date(), new Date()));
    },
  };
}

/** Takes the lock of the file at `path`, or refuses if another process has it. Messages call the file `file`. */
export function takeLock(file: string, path: string): Lock {
  const self = thisProcess();
  const [lock, text] = [`${path}.lock`, `${JSON.stringify(self)}\n`];
  return onFile("write", file, () => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      if (create(lock, text)) return heldLock(file, lock, text);
      const found = fs.existsSync(lock) ? (readIfAny(lock) ?? "unreadable") : undefined;
      if (found === undefined) continue;
      requireAbandoned(file, lock, found, self);
      removeAbandoned(lock, found);
    }
    throw new InputError("another run of episym is writing this file", { file, hint: BUSY_HINT });
  });
}
