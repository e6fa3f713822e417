// Bundles the command and the library into dist/. One file loads faster than a hundred modules,
// and whatever is imported on demand stays in a chunk of its own.
import { build } from "esbuild";
import { readFileSync, rmSync } from "node:fs";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // Importing mathjs whole takes a second, so the few parts in use are bundled.
  external: Object.keys(dependencies).filter((name) => name !== "mathjs"),
  logLevel: "warning",
});
