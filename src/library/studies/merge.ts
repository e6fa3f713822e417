import { InputError, type Source } from "../../model/error.ts";
import { listNames } from "../../model/names.ts";
import { Tally, type SweepResult } from "../../study/sweep/tally.ts";
import { difference, readRows, shardSpan, type LineSource, type RowsFile } from "../../report/study/rows.ts";

/** The files of one sweep in the order of their shards. Refuses a foreign, a repeated and a missing one. */
export function orderShards(texts: readonly LineSource[]): RowsFile[] {
  const files = texts.map(readRows);
  if (!files.length) throw new InputError("there are no shards to merge");
  const [first] = files;
  const { count } = first.shard;
  const byNumber = new Map<number, RowsFile>();
  for (const file of files) {
    const isSameCut = file.shard.count === count;
    const differs = difference(file.design, first.design) ?? (isSameCut ? undefined : "number of shards");
    if (differs) {
      throw new InputError(`this shard is from another sweep than ${first.name}: it has another ${differs}`, {
        file: file.name,
      });
    }
    const twin = byNumber.get(file.shard.number);
    if (twin) {
      throw new InputError(`shard ${file.shard.number}/${count} is given twice, here and in ${twin.name}`, {
        file: file.name,
      });
    }
    byNumber.set(file.shard.number, file);
  }
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((number) => !byNumber.has(number));
  if (missing.length) {
    const names = listNames(missing.map((number) => `${number}/${count}`));
    throw new InputError(missing.length > 1 ? `shards ${names} are missing` : `shard ${names} is missing`, {
      hint: `run the same sweep with --shard ${missing[0]}/${count}, and merge its file too`,
    });
  }
  return files.sort((a, b) => a.shard.number - b.shard.number);
}

/** The result of a sweep from its shards in order. Refuses one that is unfinished or damaged. */
export function mergeShards(files: readonly RowsFile[]): SweepResult {
  const [{ name, design }] = files;
  if (design.stochastic) {
    throw new InputError("this file holds stochastic runs, and no sweep", { file: name, hint: "use episym merge" });
  }
  return gatherShards(files, new Tally(design));
}

/** The same for any tally of rows. */
export function gatherShards<Result>(
  files: readonly RowsFile[],
  tally: Pick<Tally, "add" | "finished"> & { result(): Result },
): Result {
  for (const { name, design, shard, batches } of files) {
    for (const batch of batches()) tally.add(batch);
    const [start, end] = shardSpan(shard, design.samples);
    if (tally.finished < end) {
      const progress = `it has ${tally.finished - start} of its ${end - start} samples`;
      throw new InputError(`shard ${shard.number}/${shard.count} is unfinished: ${progress}`, {
        file: name,
        hint: "run its sweep again",
      });
    }
  }
  return tally.result();
}

/** The result of a sweep from the rows of all its shards, in any order. It has the bits of the undivided sweep. */
export function merge(shards: readonly Source[]): SweepResult {
  const texts = shards.map(({ name, text }) => ({ name, lines: () => text.split(/\r?\n/).slice(0, -1) }));
  return mergeShards(orderShards(texts));
}
