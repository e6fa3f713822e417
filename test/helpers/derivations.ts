import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./cli.ts";

/** Regenerates every document of derivations/ under `folder`. */
export const regenerate = (folder) =>
  spawnSync(process.execPath, [join(root, ".build/derivations.mjs"), folder], { encoding: "utf8" });

/** The whole documents with an extension, as paths below `folder`. Fragments lie deeper, and are not among them. */
export const documentsIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(extension) && !path.includes("-fragments"))
    .sort();

/** The path of each model file in derivations/. */
export const paperModels = () =>
  documentsIn(join(root, "derivations"), ".model").map((path) => join(root, "derivations", path));
