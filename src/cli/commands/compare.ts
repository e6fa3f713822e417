import { comparedIn } from "../../library/compare.ts";
import { compareModels } from "../../study/scenarios.ts";
import { comparisonChart } from "../../report/plot/courses.ts";
import { comparisonCsv, comparisonTable } from "../../report/study/tables.ts";
import { writeAtomically } from "../files.ts";
import { loadModel, settingsOf } from "../input.ts";
import { targetsOf, warn, writeChart } from "../results.ts";
import type { StudyFlags } from "../studies.ts";

export async function compareCommand(
  file: string,
  flags: Omit<StudyFlags, "scenario"> & { scenario?: string[] },
): Promise<void> {
  const model = await loadModel(file, { system: flags.system });
  const { csv, svg } = targetsOf(flags);
  const { models, formulas } = comparedIn(model, {
    set: settingsOf(flags),
    scenarios: flags.scenario,
    outputs: flags.output,
  });
  const result = compareModels(models, formulas, flags.until);
  warn(result.warnings);
  if (csv) writeAtomically(csv, comparisonCsv(result));
  process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : comparisonTable(result));
  if (svg) await writeChart(svg, comparisonChart(models, flags.output ? formulas : [], flags.until));
}
