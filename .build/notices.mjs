import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licence and notice files of the packages that the bundles take code or fonts from. */
export function notices(files) {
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
