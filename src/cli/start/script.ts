// Runs the bundled command through V8's code cache, which Node 20 offers for scripts and not for modules.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

/**
 * Runs main.js of the folder. The build leaves a cache there for each of the commands that are most often short. It
 * serves only the Node that made it, and without one the command is slower to start and otherwise the same.
 */
export function runScript(folder: string): { script: Script; cacheFile: string } {
  const filename = join(folder, "main.js");
  const command = /^[a-z]*/.exec(process.argv[2] ?? "")![0];
  const cacheFile = join(folder, `${command}-${process.version}-${process.platform}-${process.arch}.cache`);
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  script.runInThisContext()(createRequire(filename), pathToFileURL(filename).href);
  return { script, cacheFile };
}
