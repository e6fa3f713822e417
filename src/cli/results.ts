// Where the results of compare, scan, sweep and merge go.
import { extname } from "node:path";
import { InputError } from "../model/error.ts";
import type { Chart } from "../report/plot/chart.ts";
import { assertWritable, writeAtomically } from "./files.ts";

export interface ResultFlags {
  readonly out?: readonly string[];
  readonly json?: boolean;
}

/** The files that --out names, one of each kind at most. */
export interface Targets {
  csv?: string;
  svg?: string;
}

/** Checks --out before any work is done. */
export function targetsOf({ out = [] }: ResultFlags): Targets {
  const targets: Targets = {};
  for (const file of out) {
    const kind = extname(file).toLowerCase().slice(1);
    if (kind !== "csv" && kind !== "svg") throw new InputError("--out must end in .csv or .svg", { file });
    if (targets[kind]) throw new InputError(`--out names two .${kind} files`, { file });
    assertWritable(file);
    targets[kind] = file;
  }
  return targets;
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

export async function writeChart(file: string, chart: Chart): Promise<void> {
  const { chartToSvg } = await import("../report/plot/svg.ts");
  writeAtomically(file, `${chartToSvg(chart)}\n`);
}
