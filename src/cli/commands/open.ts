import type { Command } from "commander";
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { InputError } from "../../model/error.ts";
import type { Files } from "../files/files.ts";
import { withExamples } from "../flags.ts";
import { FollowedFile } from "../open/followed.ts";
import { servePage } from "../open/server.ts";

interface OpenFlags {
  readonly port?: string;
  readonly browser: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" };

function builtPage(): string {
  // The command is bundled into dist/command/.
  const file = new URL("../page/index.html", import.meta.url);
  if (!existsSync(file)) throw new InputError("the page is not built", { hint: "run npm run build" });
  return readFileSync(file, "utf8");
}

function showInBrowser(address: string): void {
  spawn(OPENERS[process.platform] ?? "xdg-open", [address], { stdio: "ignore", detached: true })
    .on("error", () => console.error("No browser could be started: open that address in one."))
    .unref();
}

async function run(files: Files, file: string | undefined, { port = "0", browser }: OpenFlags): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new InputError("--port takes a whole number up to 65535");
  const followed = file === undefined ? undefined : new FollowedFile(files, file);
  const address = await servePage(builtPage(), Number(port), followed);
  console.log(address);
  console.error(`${file === undefined ? "" : `Following ${file}. `}Press Ctrl-C to stop.`);
  if (browser) showInBrowser(address);
}

export function define(command: Command, files: Files): void {
  command
    .description("Serves episym's page on this computer alone, and shows a file there anew each time it is saved.")
    .argument("[file]", "a model file, SBML, or a document with its folder or .zip")
    .option("--port <number>", "the port; by default a free one")
    .option("--no-browser", "only print the address")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, ["open", "open seir.model", "open paper.tex --no-browser"]);
}
