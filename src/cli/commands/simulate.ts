import { extname } from "node:path";
import { sym } from "../../algebra/trees/expr.ts";
import type { SimulateOptions, Simulation } from "../../library/simulate.ts";
import { solveModel } from "../../library/solve-model.ts";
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
  const { readFormulasWithR0 } = await import("../../library/formula-texts.ts");
  const formulas = flags.formula ? readFormulasWithR0(model, flags.formula) : model.states.map(sym);
  await writeChart(out, drawTimeSeries([{ model, label: [] }], formulas, flags).chart);
}

/** Formulas may use R0, whose analysis is loaded only for them. */
async function solve(model: Model, flags: SimulateFlags): Promise<Simulation> {
  if (!flags.formula) return solveModel(model, new Map(), flags);
  const { simulate } = await import("../../library/simulate.ts");
  return simulate(model, { ...flags, formulas: flags.formula });
}

export async function simulateCommand(file: string, flags: SimulateFlags): Promise<void> {
  const { out, json } = flags;
  const format = out === undefined ? undefined : extname(out).toLowerCase();
  if (format !== undefined && !FORMATS.includes(format)) {
    throw new InputError(`--out must end in one of ${FORMATS.join(", ")}`, { file: out });
  }
  const model = await loadModel(file, flags);
  if (out !== undefined) assertWritable(out);
  const result = await solve(model, flags);
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
  const toJson = (): string => `${JSON.stringify(result)}\n`;
  if (out !== undefined && format === ".svg") await plotSimulation(out, model, flags);
  else if (out !== undefined) writeAtomically(out, format === ".json" ? toJson() : toCsv(result));
  if (json || out === undefined) process.stdout.write(json ? toJson() : toCsv(result));
}
