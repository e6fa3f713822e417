// Bundles the command and the library into dist/. A few files load faster than a hundred modules,
// and whatever is imported on demand stays in a chunk of its own.
import { build } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { inlineRuntimeText } from "./runtime-text.mjs";

const { dependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));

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

/** The licence and notice files of the packages that the bundle takes code or fonts from. */
function notices(files) {
  const folders = new Set(files.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean));
  return [...folders, "node_modules/katex"].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map(
        (file) =>
          `== ${folder.split("node_modules/").at(-1)}: ${file} ==\n\n${readFileSync(join(folder, file), "utf8")}`,
      ),
  );
}

rmSync("dist", { recursive: true, force: true });
// Built together, the two would split each other's chunks, and each further file slows the command's start.
const targets = [
  {
    entryPoints: { cli: "src/cli/main.ts", "command/sweep-worker": "src/cli/sweep/worker.ts" },
    chunkNames: "command/[name]-[hash]",
  },
  { entryPoints: { index: "src/index.ts" }, chunkNames: "library/[name]-[hash]" },
];
const builds = await Promise.all(
  targets.map((target) =>
    build({
      ...target,
      outdir: "dist",
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20",
      // Importing mathjs whole takes a second, so the few parts in use are bundled.
      external: Object.keys(dependencies).filter((name) => name !== "mathjs"),
      plugins: [assets, inlineRuntimeText],
      define: { VERSION: JSON.stringify(version) },
      metafile: true,
      logLevel: "warning",
    }),
  ),
);
writeFileSync(
  "dist/THIRD-PARTY.txt",
  notices(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))).join("\n\n"),
);
