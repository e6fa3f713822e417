// Bundles the command and the library into dist/. One file loads faster than a hundred modules,
// and whatever is imported on demand stays in a chunk of its own.
import { build } from "esbuild";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** `import x from "file?raw"` gives a file's text and `"file?inline"` a data URL, as they do under vitest. */
const assets = {
  name: "assets",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\?(raw|inline)$/ }, ({ path }) => ({ path, namespace: "asset" }));
    onLoad({ filter: /./, namespace: "asset" }, ({ path }) => {
      const [file, kind] = path.split("?");
      const contents = readFileSync(createRequire(import.meta.url).resolve(file));
      if (kind === "raw") return { contents, loader: "text" };
      return { contents: `data:font/woff2;base64,${contents.toString("base64")}`, loader: "text" };
    });
  },
};

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", "sweep-worker": "src/cli/sweep/worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // Importing mathjs whole takes a second, so the few parts in use are bundled.
  external: Object.keys(dependencies).filter((name) => name !== "mathjs"),
  plugins: [assets],
  logLevel: "warning",
});
