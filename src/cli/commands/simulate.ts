import { extname } from "node:path";
import { sym } from "../../algebra/trees/expr.ts";
import { readFormulaTexts } from "../../library/formula-texts.ts";
import { simulate, type SimulateOptions, type Simulation } from "../../library/simulate.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { csvLine } from "../../report/csv.ts";
import { assertWritable, writeAtomically } from "../files.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel } from "../input.ts";
import { writeChart } from "../results.ts";

export interface SimulateFlags extends ModelFlags, Omit<SimulateOptions, "formulas"> {
  readonly formula?: readonly string[];
  readonly out?: string;
}

const FORMATS = [".csv", ".json", ".svg"];

function toCsv({ t, states }: Simulation): string {
  const columns = [t, ...Object.values(states)];
  const rows = t.map((_, row) => csvLine(columns.map((column) => column[row])));
  return csvLine(["t", ...Object.keys(states)]) + rows.join("");
}

/** Draws the states, or the formulas where there are any. The plot chooses its own times. */
async function plotSimulation(out: string, model: Model, flags: SimulateFlags): Promise<void> {
  const { drawTimeSeries } = await import("../../report/plot/courses.ts");
  const formulas = flags.formula ? readFormulaTexts(model, flags.formula) : model.states.map(sym);
  await writeChart(out, drawTimeSeries([{ model, label: [] }], formulas, flags).chart);
}

export async function simulateCommand(file: string, flags: SimulateFlags): Promise<void> {
  const { out, json } = flags;
  const format = out === undefined ? undefined : extname(out).toLowerCase();
  if (format !== undefined && !FORMATS.includes(format)) {
    throw new InputError(`--out must end in one of ${FORMATS.join(", ")}`, { file: out });
  }
  const model = await loadModel(file, flags);
  if (out !== undefined) assertWritable(out);
  const result = simulate(model, { ...flags, formulas: flags.formula });
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
  const toJson = (): string => `${JSON.stringify(result)}\n`;
  if (out !== undefined && format === ".svg") await plotSimulation(out, model, flags);
  else if (out !== undefined) writeAtomically(out, format === ".json" ? toJson() : toCsv(result));
  if (json || out === undefined) process.stdout.write(json ? toJson() : toCsv(result));
}
