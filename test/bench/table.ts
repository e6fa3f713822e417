import type { Benchmark, Entrant } from "./benchmark.ts";
import type { Measurement } from "./measure.ts";

export interface Result extends Measurement {
  readonly entrant: Entrant;
}

export const HEADER = [
  "| Work | Program | Median | First run | Peak memory | episym ÷ it | Target | Answer |",
  "| --- | --- | --: | --: | --: | --: | --- | --- |",
].join("\n");

const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const rounded = (x: number) => `${Number(x.toPrecision(x >= 100 ? 3 : 2))}`;

function duration(seconds: number): string {
  const units = [
    [1, "s"],
    [1e-3, "ms"],
    [1e-6, "µs"],
    [1e-9, "ns"],
  ] as const;
  const [size, unit] = units.find(([size]) => seconds >= size) ?? units[3];
  return `${rounded(seconds / size)} ${unit}`;
}

/** Whether a result agrees with the expected answer, or else with ours. Undefined where there is nothing to compare. */
export function agrees(benchmark: Benchmark, ours: Result, result: Result): boolean | undefined {
  const wanted = benchmark.expected?.() ?? (result === ours ? undefined : ours.answer);
  if (wanted === undefined || result.answer === undefined) return undefined;
  return benchmark.agree?.(wanted, result.answer) ?? wanted === result.answer;
}

function comparison(ours: Result, theirs: Result): string[] {
  const time = theirs.seconds.length > 0 ? median(theirs.seconds) : theirs.stoppedAfter;
  if (ours === theirs || ours.seconds.length === 0 || time === undefined) return ["", ""];
  const ratio = median(ours.seconds) / time;
  const finished = theirs.seconds.length > 0;
  const { target } = theirs.entrant;
  return [
    `${finished ? "" : "under "}${rounded(ratio)}`,
    target === undefined ? "" : `${target}: ${ratio <= target ? "met" : finished ? "**missed**" : "open"}`,
  ];
}

/** One Markdown row for each entrant. */
export function tableRows(benchmark: Benchmark, results: readonly Result[]): string {
  const rows = results.map((result, i) => {
    const { entrant, seconds, megabytes, stoppedAfter } = result;
    const agreement = agrees(benchmark, results[0], result);
    const unfinished = stoppedAfter ? `over ${stoppedAfter} s` : "failed";
    return [
      i === 0 ? `${benchmark.title} (\`${benchmark.name}\`)` : "",
      entrant.method ? `${entrant.name}, ${entrant.method}` : entrant.name,
      ...(seconds.length > 0 ? [duration(median(seconds)), duration(seconds[0])] : [unfinished, ""]),
      megabytes ? `${Math.round(megabytes)} MB` : "",
      ...comparison(results[0], result),
      agreement === undefined ? "" : agreement ? "agrees" : "**differs**",
    ];
  });
  return rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
