// What every bundle of src/ is built with.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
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

/** The `dependencies` of package.json are installed beside episym. Every other package is bundled, and not installed. */
export const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies),
  // The main entry of linkedom looks for a native canvas, and that of fflate for threads.
  alias: { linkedom: "linkedom/worker", fflate: "fflate/browser" },
  plugins: [assets, inlineRuntimeText],
  define: { VERSION: JSON.stringify(version) },
  metafile: true,
  logLevel: "warning",
};
