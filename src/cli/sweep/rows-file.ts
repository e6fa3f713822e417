// The rows of a sweep on disk. They go to FILE.part under the lock FILE.lock, and FILE appears only when it is whole.
import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../model/error.ts";
import { difference, readRows, rowsHeader, type LineSource, type Shard } from "../../report/study/rows.ts";
import type { Batch, Design } from "../../study/sweep/tally.ts";
import { onFile } from "../files/errors.ts";
import type { Files } from "../files/files.ts";
import { takeLock } from "../files/lock.ts";
import { draftOf } from "../files/paths.ts";

const PIECE_BYTES = 1 << 20;

/** A file's whole lines, read in pieces, so that its size does not matter. */
export function linesOfFile(name: string): LineSource {
  function* lines(): Iterable<string> {
    const descriptor = onFile("read", name, () => fs.openSync(name, "r"));
    try {
      const [piece, decoder] = [Buffer.allocUnsafe(PIECE_BYTES), new TextDecoder()];
      let rest = "";
      for (;;) {
        const length = onFile("read", name, () => fs.readSync(descriptor, piece));
        if (length === 0) return;
        const whole = (rest + decoder.decode(piece.subarray(0, length), { stream: true })).split(/\r?\n/);
        rest = whole.pop() ?? "";
        if (rest.length > PIECE_BYTES)
          throw new InputError("this file does not hold the rows of a sweep", { file: name });
        yield* whole;
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }
  return { name, lines };
}

/** The file that holds the rows until the last is written. */
export const partOf = (file: string): string => `${file}.part`;

/** Puts a new file at `path`, whole or not at all. `fill` writes it under another name. */
function replaceWhole(path: string, fill: (draft: string) => void): void {
  const draft = draftOf(path);
  try {
    fill(draft);
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Where a file that the user named is to go. Its folder is made. */
function prepare(files: Files, file: string): string {
  const path = files.claim({ file, replaces: "named" });
  onFile("write", file, () => fs.mkdirSync(dirname(path), { recursive: true }));
  return path;
}

/** Writes rows that are all known, but may be too many for one string. */
export function writeRows(files: Files, file: string, pieces: Iterable<string>): void {
  const path = prepare(files, file);
  onFile("write", file, () =>
    replaceWhole(path, (draft) => {
      for (const piece of pieces) fs.appendFileSync(draft, piece);
    }),
  );
}

/** Drops a last line that was cut short, as by a loss of power. */
function trimToWholeLines(file: string): void {
  const descriptor = fs.openSync(file, "r+");
  try {
    const tail = Buffer.alloc(PIECE_BYTES);
    const from = Math.max(0, fs.fstatSync(descriptor).size - PIECE_BYTES);
    fs.readSync(descriptor, tail, 0, PIECE_BYTES, from);
    fs.ftruncateSync(descriptor, from + tail.lastIndexOf("\n") + 1);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Refuses a file that is not the beginning of this very sweep. */
function requireSameSweep(part: string, design: Design, shard: Shard): void {
  const earlier = readRows(linesOfFile(part));
  const isSameShard = earlier.shard.number === shard.number && earlier.shard.count === shard.count;
  const differing = difference(earlier.design, design) ?? (isSameShard ? undefined : "shard");
  if (differing === undefined) return;
  throw new InputError(`this file holds the unfinished rows of a sweep with another ${differing}`, {
    file: part,
    hint: "finish that sweep, delete this file, or choose another --out",
  });
}

/** Rows on their way to a file. */
export interface RowsOutput {
  append(rows: string): void;
  /** Gives the file its own name, and unlocks it. */
  finish(): void;
  /** Unlocks the unfinished file, for a later run to go on with. */
  close(): void;
}

/** Locks a file of rows. Goes on with those that an interrupted run of the same sweep left, and passes them to `onBatch`. */
export function resumeRows(
  files: Files,
  file: string,
  design: Design,
  shard: Shard,
  onBatch: (batch: Batch) => void,
): RowsOutput {
  const path = prepare(files, file);
  const part = partOf(file);
  const partPath = files.claim({ file: part, replaces: "named" });
  const lock = takeLock(file, path);
  const hasRows = (fs.statSync(partPath, { throwIfNoEntry: false })?.size ?? 0) > 0;
  if (hasRows) requireSameSweep(part, design, shard);
  // The rows go on in a copy. So a run that lost the lock and wakes up can only write to a file that has no name.
  const descriptor = onFile("write", part, () => {
    replaceWhole(partPath, (draft) => {
      if (!hasRows) return fs.writeFileSync(draft, rowsHeader(design, shard));
      fs.copyFileSync(partPath, draft, fs.constants.COPYFILE_FICLONE);
      trimToWholeLines(draft);
    });
    return fs.openSync(partPath, "a");
  });
  for (const batch of readRows(linesOfFile(part)).batches()) {
    lock.renew();
    onBatch(batch);
  }
  return {
    append(rows) {
      lock.renew();
      onFile("write", file, () => fs.appendFileSync(descriptor, rows));
    },
    finish() {
      onFile("write", file, () => fs.closeSync(descriptor));
      lock.renew();
      onFile("write", file, () => fs.renameSync(partPath, path));
      lock.release();
    },
    close() {
      onFile("write", file, () => fs.closeSync(descriptor));
      lock.release();
    },
  };
}
