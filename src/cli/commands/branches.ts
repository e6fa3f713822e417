import type { Command } from "commander";
import { branches } from "../../library/studies/branches.ts";
import { branchesCsv, branchesReport } from "../../report/branches/tables.ts";
import type { Model } from "../../model/model.ts";
import type { BifurcationDiagram } from "../../study/branches/diagram.ts";
import { InputError } from "../../model/error.ts";
import { toNamed, type Files, type Writing } from "../files/files.ts";
import { collect, withExamples, withModelFlags, type ModelFlags, type ResultFlags } from "../flags.ts";
import { loadModel } from "../load.ts";
import { chartText, resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

interface BranchesFlags extends ModelFlags, ResultFlags {
  readonly vary: string[];
  readonly formula?: string;
  readonly log?: boolean;
}

async function toSvg(
  model: Model,
  diagram: BifurcationDiagram,
  { formula, log = false }: BranchesFlags,
): Promise<string> {
  const { branchesChart, usualHeight } = await import("../../report/branches/chart.ts");
  const { readFormulasWithR0 } = await import("../../library/simulation/formula-texts.ts");
  if (log && diagram.range[0] <= 0) throw new InputError("with --log the range must be positive");
  const height = formula === undefined ? usualHeight(model) : readFormulasWithR0(model, [formula])[0];
  return chartText(branchesChart([{ model, label: [], diagram }], height, { x: log, y: false }));
}

async function run(files: Files, file: string, flags: BranchesFlags): Promise<void> {
  const model = await loadModel(files, file, flags);
  const { csv, svg } = resultFiles(files, flags);
  if (flags.vary.length > 1)
    throw new InputError("branches are followed in one parameter", { hint: "give --vary once" });
  const diagram = branches(model, { vary: flags.vary[0] });
  warn(diagram.warnings);
  const writings: Writing[] = [];
  if (csv) writings.push(toNamed(csv, branchesCsv(diagram)));
  if (svg) writings.push(toNamed(svg, await toSvg(model, diagram, flags)));
  files.write(writings);
  if (flags.json) printJson(diagram);
  else process.stdout.write(branchesReport(diagram));
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description(
      "Follows every branch of equilibria along one parameter, and finds its branch points, folds and Hopf points.",
    )
    .argument("<file>", "the model")
    .requiredOption("--vary <parameter>", '"beta in [3, 12]", or "beta" for its range in the model', collect)
    .option("--out <file>", "write the rows to a .csv file or the diagram to an .svg file; may be repeated", collect)
    .option("--formula <formula>", "what the diagram shows (default: the sum of the infected)")
    .option("--log", "give the diagram a logarithmic axis for the parameter")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    'branches vaccine.model --vary "beta in [1, 25]" --out diagram.svg',
    'branches seir.model --vary "beta in [0.01, 100]" --log --formula "I/N" --out diagram.svg --out rows.csv',
  ]);
}
