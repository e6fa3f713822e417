// Bundles the command into one script, as V8's code cache needs. What it imports on demand still runs only on demand.
import { build } from "esbuild";
import { rmSync, writeFileSync } from "node:fs";
import { COMMON } from "./options.mjs";

const CHUNKS = "dist/command/chunks";

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export async function buildCommand() {
  // Straight into one script, esbuild would keep all of mathjs. So the unused code is first shaken out of modules.
  const modules = await build({
    ...COMMON,
    entryPoints: { main: "src/cli/main.ts" },
    outdir: CHUNKS,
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
