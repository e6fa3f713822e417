// Where the results of compare, scan, sweep and merge go.
import { extname } from "node:path";
import { InputError } from "../model/error.ts";
import type { Chart } from "../report/plot/chart.ts";
import type { Files } from "./files/files.ts";
import type { ResultFlags } from "./flags.ts";

/** The files that --out names, one of each kind at most. They are checked here, before any work is done. */
export function resultFiles(files: Files, { out = [] }: ResultFlags): { csv?: string; svg?: string } {
  const named: { csv?: string; svg?: string } = {};
  for (const file of out) {
    const kind = extname(file).toLowerCase().slice(1);
    if (kind !== "csv" && kind !== "svg") throw new InputError("--out must end in .csv or .svg", { file });
    if (named[kind]) throw new InputError(`--out names two .${kind} files`, { file });
    files.claim({ file, replaces: "named" });
    named[kind] = file;
  }
  return named;
}

/** A chart as the text of an SVG file. */
export async function chartText(chart: Chart): Promise<string> {
  const { chartToSvg } = await import("../report/plot/svg.ts");
  return `${chartToSvg(chart)}\n`;
}
