import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode } from "./errors.ts";

/** The same for every name of one file, be it a link or another letter case. Undefined where there is no file. */
export function fileIdentity(file: string): string | undefined {
  try {
    const { dev, ino } = statSync(file, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Where a path will lead once its folders are made, with every link followed. `new/../a` is `a`. */
export function destinationOf(path: string): string {
  const existing = (file: string): string | undefined => {
    try {
      return realpathSync.native(file);
    } catch (error) {
      if (errorCode(error) === "ENOENT" && dirname(file) !== file) return undefined;
      throw error;
    }
  };
  const found = existing(path);
  if (found !== undefined) return found;
  const inRealFolder = join(destinationOf(dirname(path)), basename(path));
  return existing(inRealFolder) ?? inRealFolder;
}

/** A hidden name beside a file, for its text until that is whole. No other process has the same. */
export function draftOf(file: string): string {
  return join(dirname(file), `.episym-${process.pid}-${process.hrtime.bigint().toString(36)}.tmp`);
}
