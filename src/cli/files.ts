import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../model/error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** The refusal for a failed file operation. */
export function fileError(action: "read" | "write", file: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} this file: ${CAUSES[code] ?? message}`, { file });
}

function identity(file: string): string | undefined {
  try {
    const { dev, ino } = statSync(file, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

const inputs = new Set<string | undefined>();

/** Marks a file as an input, so that nothing is written over it, under any of its names. */
export function protect(file: string): void {
  inputs.add(identity(file));
}

/** Refuses a path that leads to an input. */
export function assertWritable(file: string): void {
  const target = identity(file);
  if (target !== undefined && inputs.has(target)) {
    throw new InputError("this file is an input, and is never written over", { file, hint: "choose another --out" });
  }
}

/** Writes a file whole or not at all, making its folder where needed. */
export function writeAtomically(file: string, content: string): void {
  assertWritable(file);
  const draft = join(dirname(file), `.${basename(file)}.${process.pid}.tmp`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, content);
    renameSync(draft, file);
  } catch (error) {
    if (identity(draft)) rmSync(draft);
    throw fileError("write", file, error);
  }
}
