import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, parse } from "node:path";
import type { Documents } from "../library/documents.ts";
import { FRAGMENT_HEADER } from "../report/latex/fragments.ts";
import { assertWritable, writeAtomically } from "./files.ts";

/** A fragment of an earlier run whose result is gone would go on being printed in the user's paper. */
function removeStale(folder: string, current: ReadonlyMap<string, string>): void {
  for (const entry of existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []) {
    const file = join(folder, entry.name);
    const mayBeStale = entry.isFile() && file.endsWith(".tex") && !current.has(file);
    if (mayBeStale && readFileSync(file, "utf8").startsWith(FRAGMENT_HEADER)) rmSync(file);
  }
}

/** Writes NAME.tex, NAME.html and NAME-fragments/ into a folder, NAME being the input's. Says so on standard error. */
export function writeDocuments(folder: string, input: string, { tex, html, fragments }: Documents): void {
  const stem = join(folder, parse(input).name);
  const files = new Map([
    [`${stem}.tex`, tex],
    [`${stem}.html`, html],
    ...Object.entries(fragments).map(([name, latex]) => [join(`${stem}-fragments`, `${name}.tex`), latex] as const),
  ]);
  for (const file of files.keys()) assertWritable(file);
  for (const [file, content] of files) writeAtomically(file, content);
  removeStale(`${stem}-fragments`, files);
  console.error(`wrote ${stem}.tex, ${stem}.html and ${stem}-fragments/`);
}
