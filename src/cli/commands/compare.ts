import type { Command } from "commander";
import { planComparison } from "../../library/studies/compare.ts";
import { compareModels } from "../../study/varying/scenarios.ts";
import { comparisonChart } from "../../report/plot/courses.ts";
import { comparisonCsv, comparisonTable } from "../../report/study/tables.ts";
import { toNamed, type Files, type Writing } from "../files/files.ts";
import {
  collect,
  settingsOf,
  timeIn,
  withExamples,
  withModelFlags,
  withStudyFlags,
  type StudyFlags,
} from "../flags.ts";
import { loadModel } from "../load.ts";
import { chartText, resultFiles } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

async function run(
  files: Files,
  file: string,
  flags: Omit<StudyFlags, "scenario"> & { scenario?: string[] },
): Promise<void> {
  const model = await loadModel(files, file, { system: flags.system, isSettledLater: true });
  const { csv, svg } = resultFiles(files, flags);
  const { models, formulas } = planComparison(model, {
    set: settingsOf(flags),
    scenarios: flags.scenario,
    outputs: flags.output,
  });
  const until = timeIn(model, flags.until);
  const result = compareModels(models, formulas, until);
  warn(result.warnings);
  const writings: Writing[] = [];
  if (csv) writings.push(toNamed(csv, comparisonCsv(result)));
  if (svg) writings.push(toNamed(svg, await chartText(comparisonChart(models, flags.output ? formulas : [], until))));
  files.write(writings);
  if (flags.json) printJson(result);
  else process.stdout.write(comparisonTable(result));
}

export function define(command: Command, files: Files): void {
  withModelFlags(withStudyFlags(command, "R0, peaks, their times, and the final state"))
    .description(command.summary())
    .action((file, flags) => run(files, file, flags));
  const scenario = command.options.find((option) => option.long === "--scenario")!.argParser(collect);
  scenario.description = "a scenario to compare; may be repeated (default: the baseline and all scenarios)";
  withExamples(command, [
    "compare seir.model --until 365 --out scenarios.svg",
    'compare seir.model --until 365 --scenario baseline --scenario lockdown --output "peak(I)"',
  ]);
}
