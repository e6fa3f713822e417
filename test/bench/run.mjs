// Bundles the benchmarks, since Node 20 cannot run TypeScript, and runs them from the repository's root.
import { build } from "esbuild";
import { inlineRuntimeText } from "../../.build/runtime-text.mjs";

/** As in the real build, the parts of mathjs that src/ uses are bundled. Other packages, and assets, stay outside. */
const packages = {
  name: "packages",
  setup({ onResolve }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      const forReader = path.startsWith("mathjs") && !importer.includes("/test/bench/");
      return kind === "entry-point" || forReader || importer.includes("node_modules") ? undefined : { external: true };
    });
  },
};

await build({
  entryPoints: ["test/bench/main.ts"],
  outdir: "dist/bench",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  plugins: [inlineRuntimeText, packages],
  logLevel: "warning",
});
await import("../../dist/bench/main.js");
