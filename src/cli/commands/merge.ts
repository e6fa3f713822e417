import { mergeShards, orderShards } from "../../library/merge.ts";
import { rowsWriter, WHOLE } from "../../report/study/rows.ts";
import { protect } from "../files.ts";
import { targetsOf, type ResultFlags } from "../results.ts";
import { reportSweep } from "../sweep/report.ts";
import { beginRows, linesOf } from "../sweep/rows-file.ts";

export async function mergeCommand(files: readonly string[], flags: ResultFlags): Promise<void> {
  files.forEach(protect);
  const { csv, svg } = targetsOf(flags);
  const shards = orderShards(files.map(linesOf));
  const [{ design }] = shards;
  // The shards are checked whole first, so that a refusal leaves no file behind.
  const result = mergeShards(shards);
  if (csv) {
    const [rows, write] = [beginRows(csv, design, WHOLE), rowsWriter(design)];
    for (const { batches } of shards) for (const batch of batches()) rows.append(write(batch));
    rows.finish();
  }
  await reportSweep(result, { json: flags.json, svg });
}
