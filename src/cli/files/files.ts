import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError, type Source } from "../../model/error.ts";
import { checkFileSize, decodeSource } from "../../read/decode.ts";
import { warn } from "../terminal.ts";
import { onFile } from "./errors.ts";
import type { Recogniser } from "./ownership.ts";
import { destinationOf, draftOf, fileIdentity } from "./paths.ts";

/** A file to write. */
export interface Target {
  readonly file: string;
  /** What may be replaced: anything if the user "named" this very file, and else only what episym knows as its own. */
  readonly replaces: "named" | Recogniser;
}

export interface Writing extends Target {
  readonly text: string;
}

/** A text for a file that the user named. */
export const toNamed = (file: string, text: string): Writing => ({ file, text, replaces: "named" });

const PIECE_BYTES = 1 << 16;
/** No document of episym's is larger, so such a file need not be read to tell whose it is. */
const LARGEST_DOCUMENT_BYTES = 1 << 28;

/** Reads in pieces, so that a pipe works, and an endless or huge file is refused at the limit. */
function readBytes(file: string): Uint8Array {
  const descriptor = fs.openSync(file, "r");
  try {
    const pieces: Buffer[] = [];
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    let total = 0;
    for (;;) {
      const length = fs.readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece.subarray(0, length)));
      total += length;
      checkFileSize(total, file);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function isRecognised(file: string, path: string, recognise: Recogniser): boolean {
  const stats = fs.lstatSync(path);
  if (!stats.isFile() || stats.size > LARGEST_DOCUMENT_BYTES) return false;
  return recognise(file, fs.readFileSync(path, "utf8").replaceAll("\r\n", "\n"));
}

/** Writes the text that is to replace `path`, with the same permissions. */
function writeDraft(draft: string, path: string, text: string): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
  fs.writeFileSync(draft, text, { flag: "wx", mode });
}

/** The files of one run of the command. It remembers what was read, and never writes over that. */
export class Files {
  private readonly inputs = new Set<string>();

  /** Marks a file as an input, under all of its names. */
  protect(file: string): void {
    const identity = fileIdentity(file);
    if (identity !== undefined) this.inputs.add(identity);
  }

  /** The text of an input, however it was saved. */
  read(file: string): Source {
    this.protect(file);
    const warnings: string[] = [];
    const bytes = onFile("read", file, () => readBytes(file));
    const source = decodeSource(bytes, file, warnings);
    warn(warnings);
    return source;
  }

  /** Where a file would be written, with links followed. Refuses one that may not be replaced. */
  claim({ file, replaces }: Target): string {
    return onFile("write", file, () => {
      const path = destinationOf(file);
      const stats = fs.lstatSync(path, { throwIfNoEntry: false });
      if (!stats) return path;
      if (this.isInput(path)) {
        throw new InputError("this file is an input, and is never written over", {
          file,
          hint: "choose another --out",
        });
      }
      if (stats.isDirectory()) throw new InputError("cannot write this file: it is a folder", { file });
      if (!stats.isFile() && !stats.isSymbolicLink()) {
        throw new InputError("cannot write this file: it is a device or a pipe", { file });
      }
      if (replaces !== "named" && !isRecognised(file, path, replaces)) {
        throw new InputError("episym did not write this file, or it was edited since, so nothing is written", {
          file,
          hint: "choose another --out, or move or delete the file",
        });
      }
      return path;
    });
  }

  /** Writes all of the files or none, each of them whole. Makes their folders where needed. */
  write(writings: readonly Writing[]): void {
    const jobs = writings.map((writing) => {
      const path = this.claim(writing);
      return { ...writing, path, draft: draftOf(path) };
    });
    try {
      for (const { file, path, draft, text } of jobs) onFile("write", file, () => writeDraft(draft, path, text));
      for (const { file, path, draft } of jobs) onFile("write", file, () => fs.renameSync(draft, path));
    } finally {
      for (const { draft } of jobs) if (fs.existsSync(draft)) fs.rmSync(draft);
    }
  }

  /** Deletes a file that an earlier run left. An input, a link and anybody else's file stay. */
  removeIfOurs(file: string, recognise: Recogniser): void {
    const isOurs = (): boolean => {
      try {
        return isRecognised(file, file, recognise);
      } catch {
        return false; // What cannot be read is somebody else's.
      }
    };
    if (!this.isInput(file) && isOurs()) onFile("write", file, () => fs.rmSync(file));
  }

  private isInput(file: string): boolean {
    return this.inputs.has(fileIdentity(file) ?? "");
  }
}
