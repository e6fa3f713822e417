import type { Command } from "commander";
import { controlCsv, controlReport } from "../../report/control/tables.ts";
import { solveControl } from "../../study/control/solve.ts";
import { STATUS } from "../failure.ts";
import { toNamed, type Files, type Writing } from "../files/files.ts";
import { collect, withExamples, withModelFlags, type ModelFlags, type ResultFlags } from "../flags.ts";
import { loadModel } from "../load.ts";
import { resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

async function run(files: Files, file: string, flags: ModelFlags & ResultFlags): Promise<void> {
  const model = await loadModel(files, file, flags);
  const { csv, svg } = resultFiles(files, flags);
  const solution = solveControl(model);
  warn(solution.warnings);
  const writings: Writing[] = [];
  if (csv) writings.push(toNamed(csv, controlCsv(model, solution)));
  if (svg) {
    const [{ controlCharts }, { stackedSvg }] = await Promise.all([
      import("../../report/control/charts.ts"),
      import("../../report/plot/stack.ts"),
    ]);
    writings.push(toNamed(svg, stackedSvg(controlCharts(model, solution))));
  }
  files.write(writings);
  if (flags.json) printJson(solution);
  else process.stdout.write(controlReport(model, solution));
  if (!solution.converged) process.exitCode = STATUS.claimFails;
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description(
      "Solves the model's control problem by a forward-backward sweep. The status is 1 if that does not converge.",
    )
    .argument("<file>", "a model with control lines and a minimise: line")
    .option("--out <file>", "write the rows to a .csv file or the plots to an .svg file; may be repeated", collect)
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "control vaccine.model --out control.svg --out control.csv",
    "control vaccine.model --set A=0.5 --json",
  ]);
}
