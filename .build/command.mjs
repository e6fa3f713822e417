// Bundles the command into one script, as V8's code cache needs. What it imports on demand still runs only on demand.
import { build } from "esbuild";
import { rmSync, writeFileSync } from "node:fs";
import { COMMON } from "./options.mjs";

const CHUNKS = "dist/command/chunks";

/** commander imports this module of Node's for a feature that we do not use, and loading it takes milliseconds. */
const lateChildProcess = {
  name: "late-child-process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "late" } : undefined,
    );
    onLoad({ filter: /./, namespace: "late" }, ({ path }) => ({
      contents: `exports.spawn = (...args) => require("${path}").spawn(...args);`,
    }));
  },
};

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export async function buildCommand() {
  // Straight into one script, esbuild would keep all of mathjs. So the unused code is first shaken out of modules.
  const modules = await build({
    ...COMMON,
    entryPoints: { main: "src/cli/main.ts" },
    outdir: CHUNKS,
    plugins: [...COMMON.plugins, lateChildProcess],
    splitting: true,
    format: "esm",
  });
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: [`${CHUNKS}/main.js`],
    format: "cjs",
    minifyWhitespace: true,
    legalComments: "none",
    ignoreAnnotations: true,
    supported: { "dynamic-import": false, "template-literal": false },
    define: { "import.meta.url": "scriptUrl" },
    // src/cli/start/script.ts calls this function.
    banner: { js: '(function (require, scriptUrl) { "use strict";' },
    footer: { js: "})" },
    write: false,
  });
  rmSync(CHUNKS, { recursive: true });
  // ASCII is read without decoding. With templates lowered, only regular expressions hold anything else.
  writeFileSync("dist/command/main.js", outputFiles[0].text.replace(/[^\0-\x7f]/g, escaped));
  return modules;
}
