// A folder or a .zip as the files of one document.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { mayBeText, projectOfArchive, type Project } from "../../read/document/project.ts";
import { onFile } from "./errors.ts";
import type { Files } from "./files.ts";

/** The texts in a folder and below it. Links are not followed, so nothing outside it is read. */
export function folderProject(files: Files, folder: string): Project {
  const paths: string[] = [];
  const pending = [""];
  let count = 0;
  for (const prefix of pending) {
    const entries = onFile("read", folder, () => readdirSync(join(folder, prefix), { withFileTypes: true }));
    count += entries.length;
    if (count > LIMITS.projectFiles) {
      throw pastLimit("this folder has too many files", LIMITS.projectFiles, "", {
        file: folder,
        hint: "name the main file",
      });
    }
    for (const entry of entries) {
      const path = prefix + entry.name;
      if (entry.isDirectory() && mayBeText(`${path}/main.tex`)) pending.push(`${path}/`);
      if (entry.isFile() && mayBeText(path)) paths.push(path);
    }
  }
  return { name: folder, paths, read: (path) => files.read(join(folder, path)) };
}

export function archiveProject(files: Files, file: string): Project {
  files.protect(file);
  const stats = onFile("read", file, () => statSync(file));
  if (stats.isDirectory()) return folderProject(files, file);
  if (stats.size > LIMITS.archiveBytes)
    throw pastLimit("this archive is too large", LIMITS.archiveBytes, "bytes", { file });
  return projectOfArchive(file, stats.isFile() ? onFile("read", file, () => readFileSync(file)) : new Uint8Array());
}
