import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Documents } from "../../library/derivation/documents.ts";
import { onFile } from "./errors.ts";
import type { Files, Target } from "./files.ts";
import { isOurFragment, isOurHtml, isOurLatex } from "./ownership.ts";

/** STEM.tex and STEM.html. */
export function documentTargets(stem: string): [tex: Target, html: Target] {
  return [
    { file: `${stem}.tex`, replaces: isOurLatex },
    { file: `${stem}.html`, replaces: isOurHtml },
  ];
}

/** Writes STEM.tex, STEM.html, and any fragments into STEM-fragments/. */
export function writeDocuments(files: Files, stem: string, { tex, html, fragments }: Documents): void {
  const folder = `${stem}-fragments`;
  const [texTarget, htmlTarget] = documentTargets(stem);
  const pieces = Object.entries(fragments).map(([name, text]) => ({
    file: join(folder, `${name}.tex`),
    text,
    replaces: isOurFragment,
  }));
  files.write([{ ...texTarget, text: tex }, { ...htmlTarget, text: html }, ...pieces]);
  if (pieces.length === 0) return;
  // A fragment of an earlier run whose result is gone would go on being printed in the user's paper.
  const current = new Set(pieces.map(({ file }) => file));
  for (const name of onFile("read", folder, () => readdirSync(folder))) {
    const file = join(folder, name);
    if (name.endsWith(".tex") && !current.has(file)) files.removeIfOurs(file, isOurFragment);
  }
}
