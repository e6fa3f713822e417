// Runs the bundled command through V8's code cache, which Node 20 offers for scripts and not for modules.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

/** Loading a cache takes time by its size. So each view of `derive`, which needs much code of its own, has one. */
function cacheName([command = "", ...words]: readonly string[]): string {
  const views = command === "derive" ? ["--out", "--json"] : [];
  const view = views.find((flag) => words.some((word) => word.startsWith(flag)));
  return /^[a-z]*/.exec(command)![0] + (view ?? "");
}

/**
 * Runs main.js of the folder. The build leaves a cache there for each of the commands that are most often short. It
 * serves only the Node that made it, and without one the command is slower to start and otherwise the same.
 */
export function runScript(folder: string): { script: Script; cacheFile: string } {
  const filename = join(folder, "main.js");
  const cacheFile = join(
    folder,
    `${cacheName(process.argv.slice(2))}-${process.version}-${process.platform}-${process.arch}.cache`,
  );
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  script.runInThisContext()(require, pathToFileURL(filename).href);
  return { script, cacheFile };
}
