import type { Command } from "commander";
import { mergeShards, orderShards } from "../../library/studies/merge.ts";
import { InputError } from "../../model/error.ts";
import { rowsHeader, rowsWriter, WHOLE } from "../../report/study/rows.ts";
import { reportSweep } from "../sweep/report.ts";
import { linesOfFile, writeRows } from "../sweep/rows-file.ts";
import type { Files } from "../files/files.ts";
import { collect, numberFlag, withExamples, type ResultFlags } from "../flags.ts";
import { resultFiles } from "../results.ts";

async function run(
  files: Files,
  names: readonly string[],
  flags: ResultFlags & { paths?: string; keep?: number },
): Promise<void> {
  for (const name of names) files.protect(name);
  const { csv, svg } = resultFiles(files, flags);
  const shards = orderShards(names.map(linesOfFile));
  const [{ design }] = shards;
  if (design.stochastic) {
    const { mergeStochastic } = await import("../stochastic/runs.ts");
    return mergeStochastic(files, shards, { ...flags, out: flags.out ?? [] });
  }
  if (flags.paths !== undefined || flags.keep !== undefined) {
    throw new InputError("--paths and --keep are for stochastic runs, and these are the shards of a sweep");
  }
  // The shards are checked whole first, so that a refusal leaves no file behind.
  const result = mergeShards(shards);
  function* allRows(): Iterable<string> {
    yield rowsHeader(design, WHOLE);
    const write = rowsWriter(design);
    for (const { batches } of shards) for (const batch of batches()) yield write(batch);
  }
  if (csv) writeRows(files, csv, allRows());
  await reportSweep(files, result, { json: flags.json, svg });
}

export function define(command: Command, files: Files): void {
  command
    .description(command.summary())
    .argument("<files...>", "the rows of every shard, in any order")
    .option("--out <file>", "write all rows to a .csv file or the PRCC to an .svg file; may be repeated", collect)
    .option("--paths <file>", "of stochastic runs: write single runs to a .csv file")
    .option("--keep <count>", "how many single runs to write (default: 5)", numberFlag)
    .option("--json", "print the result as JSON")
    .action((names, flags) => run(files, names, flags));
  withExamples(command, ["merge shard-*.csv --out rows.csv --out prcc.svg"]);
}
