import type { Command } from "commander";
import { scan } from "../../library/studies/scan.ts";
import { readOutputs } from "../../library/studies/study.ts";
import { InputError } from "../../model/error.ts";
import { scanChart } from "../../report/plot/draw.ts";
import { scanCsv, scanTable } from "../../report/study/tables.ts";
import { toNamed, type Files, type Writing } from "../files/files.ts";
import {
  collect,
  numberFlag,
  timeIn,
  withExamples,
  withModelFlags,
  withStudyFlags,
  type StudyFlags,
} from "../flags.ts";
import { loadModel } from "../load.ts";
import { chartText, resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

interface ScanFlags extends StudyFlags {
  readonly vary: string[];
  readonly points?: number;
  readonly log?: boolean;
}

async function run(files: Files, file: string, flags: ScanFlags): Promise<void> {
  const { vary, points, log = false, output } = flags;
  const model = await loadModel(files, file, flags);
  const { csv, svg } = resultFiles(files, flags);
  const formulas = readOutputs(model, output);
  if (svg && vary.length === 2 && formulas.length > 1) {
    throw new InputError("a map over two parameters shows one output", { file: svg });
  }
  const result = scan(model, { vary, points, log, until: timeIn(model, flags.until), outputs: output });
  warn(result.warnings);
  const writings: Writing[] = [];
  if (csv) writings.push(toNamed(csv, scanCsv(result)));
  if (svg) {
    const chart = scanChart(model, formulas, [{ label: [], result }], { x: log, y: log && vary.length > 1 });
    writings.push(toNamed(svg, await chartText(chart)));
  }
  files.write(writings);
  if (flags.json) printJson(result);
  else if (!csv && !svg) process.stdout.write(scanTable(result));
}

export function define(command: Command, files: Files): void {
  withModelFlags(withStudyFlags(command, "R0"))
    .description(command.summary())
    .requiredOption("--vary <parameter>", '"beta", "beta in [0, 1]" or "beta = 0.1, 0.3"; once or twice', collect)
    .option("--points <count>", "the number of values along a range (default: 21)", numberFlag)
    .option("--log", "space the values in equal ratios")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    'scan seir.model --vary "beta in [0.1, 0.6]" --output R0 --output "peak(I)" --until 365',
    "scan seir.model --vary beta --vary gamma --points 51 --out r0.svg --out r0.csv",
  ]);
}
