// The runtime as text, for the modules that `compile` writes. src/ imports this file as "#runtime-text". Tests run it
// as it is, and the build puts its result in its place, so the package needs no bundler and no bundler can spoil it.
import { buildSync } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = fileURLToPath(new URL("../src", import.meta.url));

/** esbuild drops comments, so those on a file's own functions and constants are put back. */
function withComments(path, text) {
  const source = readFileSync(join(SOURCES, path), "utf8");
  const documented = source.matchAll(/^(\/\*\*(?:(?!\*\/)[^])*\*\/)\n(?:export )?(?:function|const|class) (\w+)/gm);
  const comments = new Map(Array.from(documented, ([, comment, name]) => [name, `${comment}\n`]));
  return text.replace(/^(?:function|var) (\w+)/gm, (start, name) => (comments.get(name) ?? "") + start);
}

/** The files that a module needs, in order, as JavaScript for one scope. */
function bundle(entry) {
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    absWorkingDir: SOURCES,
    bundle: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    write: false,
  });
  // esbuild heads each file's code with its path, and ends with the entry's exports.
  const [, ...parts] = outputFiles[0].text.replace(/^export \{[^}]*\};\n$/m, "").split(/^\/\/ (\S+\.ts)\n/m);
  const files = [];
  for (let k = 0; k < parts.length; k += 2)
    files.push({ path: parts[k], text: withComments(parts[k], parts[k + 1].trim()) });
  return files;
}

let made;

export function runtimeText() {
  made ??= {
    solver: bundle("runtime/exported-solver.ts"),
    likelihood: bundle("runtime/likelihood/likelihood.ts"),
    radius: bundle("runtime/next-generation-radius.ts"),
    types: readFileSync(join(SOURCES, "runtime/public-types.ts"), "utf8").trim(),
  };
  return made;
}

/** The esbuild plugin that puts the text in place of this file. */
export const inlineRuntimeText = {
  name: "runtime-text",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^#runtime-text$/ }, () => ({ path: "runtime-text", namespace: "generated" }));
    onLoad({ filter: /^runtime-text$/, namespace: "generated" }, () => ({
      contents: `export const runtimeText = () => (${JSON.stringify(runtimeText())});`,
    }));
  },
};
