import { InputError } from "../../model/error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  ELOOP: "its links lead in a circle",
  ENAMETOOLONG: "its name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
};

/** The code of a failed system call, such as "ENOENT". */
export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** The refusal for a failed file operation. */
export function fileError(action: "read" | "write", file: string, error: unknown): InputError {
  const cause = CAUSES[errorCode(error) ?? ""] ?? (error as Error).message;
  return new InputError(`cannot ${action} this file: ${cause}`, { file });
}

/** Runs an operation on a file, and turns a failed system call into a refusal that names the file. */
export function onFile<T>(action: "read" | "write", file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw errorCode(error) === undefined ? error : fileError(action, file, error);
  }
}
