import { scan } from "../../library/scan.ts";
import { readOutputs } from "../../library/study.ts";
import { InputError } from "../../model/error.ts";
import { scanChart } from "../../report/plot/draw.ts";
import { scanCsv, scanTable } from "../../report/study/tables.ts";
import { writeAtomically } from "../files.ts";
import { loadModel } from "../input.ts";
import { targetsOf, warn, writeChart } from "../results.ts";
import type { StudyFlags } from "../studies.ts";

export interface ScanFlags extends StudyFlags {
  readonly vary: string[];
  readonly points?: number;
  readonly log?: boolean;
}

export async function scanCommand(file: string, flags: ScanFlags): Promise<void> {
  const { vary, points, log = false, until, output } = flags;
  const model = await loadModel(file, flags);
  const { csv, svg } = targetsOf(flags);
  const formulas = readOutputs(model, output);
  if (svg && vary.length === 2 && formulas.length > 1) {
    throw new InputError("a map over two parameters shows one output", { file: svg });
  }
  const result = scan(model, { vary, points, log, until, outputs: output });
  warn(result.warnings);
  if (csv) writeAtomically(csv, scanCsv(result));
  if (svg)
    await writeChart(svg, scanChart(model, formulas, [{ label: [], result }], { x: log, y: log && vary.length > 1 }));
  if (flags.json) process.stdout.write(`${JSON.stringify(result)}\n`);
  else if (!csv && !svg) process.stdout.write(scanTable(result));
}
