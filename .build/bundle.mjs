// Bundles the library and the command into dist/.
import { build } from "esbuild";
import { rmSync, writeFileSync } from "node:fs";
import { buildCommand } from "./command.mjs";
import { notices } from "./notices.mjs";
import { COMMON } from "./options.mjs";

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
  entryPoints: { "sweep-worker": "src/cli/sweep/worker.ts", "stochastic-worker": "src/cli/stochastic/worker.ts" },
  outdir: "dist/command",
  chunkNames: "worker/[name]-[hash]",
  splitting: true,
  format: "esm",
};

// The page and the declarations have builds of their own, and stay.
for (const folder of ["dist/command", "dist/library"]) rmSync(folder, { recursive: true, force: true });
const builds = await Promise.all([
  buildCommand(),
  ...[LIBRARY, LAUNCHER, WORKERS].map((part) => build({ ...COMMON, ...part })),
]);
writeFileSync("dist/cli.js", '#!/usr/bin/env node\nimport "./command/episym.cjs";\n', { mode: 0o755 });
writeFileSync(
  "dist/THIRD-PARTY.txt",
  notices(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))).join("\n\n"),
);
