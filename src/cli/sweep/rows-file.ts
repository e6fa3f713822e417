import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../model/error.ts";
import type { Batch, Design } from "../../study/tally.ts";
import { difference, readRows, rowsHeader, type Lines, type Shard } from "../../report/study/rows.ts";
import { assertWritable, fileError } from "../files.ts";

const PIECE_BYTES = 1 << 20;

function attempt<T>(action: "read" | "write", file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw fileError(action, file, error);
  }
}

/** A file's lines, read in pieces, so that its size does not matter. */
export function linesOf(name: string): Lines {
  function* lines(): Iterable<string> {
    const descriptor = attempt("read", name, () => fs.openSync(name, "r"));
    try {
      const [piece, decoder] = [Buffer.allocUnsafe(PIECE_BYTES), new TextDecoder()];
      for (let rest = "", length; (length = attempt("read", name, () => fs.readSync(descriptor, piece)));) {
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

/** Rows on their way to a file. The file itself appears only when it is whole. */
export interface RowsOutput {
  append(rows: string): void;
  finish(): void;
}

function appendingTo(file: string): RowsOutput {
  return {
    append: (rows) => attempt("write", file, () => fs.appendFileSync(partOf(file), rows)),
    finish: () => attempt("write", file, () => fs.renameSync(partOf(file), file)),
  };
}

/** Begins a file of rows afresh. */
export function beginRows(file: string, design: Design, shard: Shard): RowsOutput {
  for (const path of [file, partOf(file)]) assertWritable(path);
  attempt("write", file, () => {
    fs.mkdirSync(dirname(file), { recursive: true });
    if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw { code: "EISDIR" };
    fs.writeFileSync(partOf(file), rowsHeader(design, shard));
  });
  return appendingTo(file);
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

/** Goes on with the rows that an interrupted run of the same sweep left, if any, and passes those to `onBatch`. */
export function resumeRows(file: string, design: Design, shard: Shard, onBatch: (batch: Batch) => void): RowsOutput {
  const part = partOf(file);
  if (!fs.existsSync(part) || fs.statSync(part).size === 0) return beginRows(file, design, shard);
  for (const path of [file, part]) assertWritable(path);
  const earlier = readRows(linesOf(part));
  const sameShard = earlier.shard.number === shard.number && earlier.shard.count === shard.count;
  const differs = difference(earlier.design, design) ?? (!sameShard && "shard");
  if (differs) {
    throw new InputError(`this file holds the unfinished rows of a sweep with another ${differs}`, {
      file: part,
      hint: "finish that sweep, delete this file, or choose another --out",
    });
  }
  for (const batch of earlier.batches()) onBatch(batch);
  attempt("write", part, () => trimToWholeLines(part));
  return appendingTo(file);
}
