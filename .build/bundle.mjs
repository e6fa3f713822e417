// Bundles the library and the command into dist/.
import { build } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildCommand } from "./command.mjs";
import { COMMON } from "./options.mjs";

/** The licence and notice files of the packages that the bundles take code or fonts from. */
function notices(files) {
  const folders = new Set(files.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean));
  return [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map(
        (file) =>
          `== ${folder.split("node_modules/").at(-1)}: ${file} ==\n\n${readFileSync(join(folder, file), "utf8")}`,
      ),
  );
}

/** Whatever the library imports on demand stays in a chunk of its own. */
const LIBRARY = {
  entryPoints: { index: "src/index.ts" },
  outdir: "dist",
  chunkNames: "library/[name]-[hash]",
  splitting: true,
  format: "esm",
};

/** Node starts a CommonJS file sooner than a module. */
const LAUNCHER = {
  entryPoints: { episym: "src/cli/start/launch.ts" },
  outdir: "dist/command",
  outExtension: { ".js": ".cjs" },
  format: "cjs",
};

const WORKERS = {
  entryPoints: { "sweep-worker": "src/cli/sweep/worker.ts" },
  outdir: "dist/command",
  chunkNames: "worker/[name]-[hash]",
  splitting: true,
  format: "esm",
};

rmSync("dist", { recursive: true, force: true });
const builds = await Promise.all([
  buildCommand(),
  ...[LIBRARY, LAUNCHER, WORKERS].map((part) => build({ ...COMMON, ...part })),
]);
writeFileSync("dist/cli.js", '#!/usr/bin/env node\nimport "./command/episym.cjs";\n', { mode: 0o755 });
writeFileSync(
  "dist/THIRD-PARTY.txt",
  notices(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))).join("\n\n"),
);
