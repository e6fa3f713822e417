// The rows of a sweep as CSV. LineSource that start with # come first and describe the sweep, so that files can be
// merged and resumed. They hold no comma, and so are single cells of plain text to a spreadsheet.
import { InputError } from "../../model/error.ts";
import { LIMITS } from "../../model/limits.ts";
import { samplers, type Batch, type Design, type Remark } from "../../study/sweep/tally.ts";
import { csvCell, csvCells, csvLine } from "../csv.ts";
import { isSoundLaw, type Law } from "../../model/studies/draws.ts";

/** Part `number` of `count`, from 1. */
export interface Shard {
  readonly number: number;
  readonly count: number;
}

export const WHOLE: Shard = { number: 1, count: 1 };

/** The first index of a shard's samples, and the first after them. */
export function shardSpan({ number, count }: Shard, samples: number): [number, number] {
  return [Math.floor(((number - 1) * samples) / count), Math.floor((number * samples) / count)];
}

export function rowsHeader(design: Design, { number, count }: Shard): string {
  const { model, samples, seed, until, ranges, outputs, warnings } = design;
  const comments = [
    `episym sweep: shard ${number}/${count} samples ${samples} seed ${seed} until ${until ?? "none"} model ${model}`,
    ...ranges.map(
      ({ name, low, high, law }) =>
        `range: ${name} from ${low} to ${high}${law ? ` as ${[law.family, ...law.args].join(" ")}` : ""}`,
    ),
    ...(design.stochastic ? [`stochastic: ${design.stochastic}`] : []),
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  const columns = ["sample", ...ranges.map(({ name }) => name), ...outputs, "broken", "failure"];
  return comments.map((comment) => `# ${comment}\n`).join("") + csvLine(columns);
}

const AND = " & ";

/** A function that writes the lines of a batch. */
export function rowsWriter(design: Design): (batch: Batch) => string {
  const inputs = samplers(design);
  const width = design.outputs.length;
  return ({ first, values, remarks }) => {
    // Joined strings are flat. Added ones keep every piece, which takes several times the memory.
    const lines: string[] = [];
    let next = 0;
    for (let row = 0; row < values.length / width; row++) {
      const remark = remarks[next]?.index === first + row ? remarks[next] : undefined;
      if (remark) next++;
      const cells: (string | number)[] = [first + row + 1, ...inputs.map((input) => input(first + row))];
      for (let k = 0; k < width; k++) cells.push(csvCell(values[row * width + k]));
      cells.push(remark ? csvLine([remark.broken.join(AND), remark.failure ?? ""]) : ",\n");
      lines.push(cells.join(","));
    }
    return lines.join("");
  };
}

/** A text that can be read more than once, a line at a time. A last line that was cut short is left out. */
export interface LineSource {
  readonly name: string;
  lines(): Iterable<string>;
}

export interface RowsFile {
  readonly name: string;
  readonly design: Design;
  readonly shard: Shard;
  /** Its rows, each checked against the design. They may stop short of the shard's end. */
  batches(): Iterable<Batch>;
}

const FIRST_LINE = /^# episym sweep: shard (\d+)\/(\d+) samples (\d+) seed (\d+) until (\S+) model (\w+)$/;

function readHeader(file: LineSource): { design: Design; shard: Shard } {
  const refusal = new InputError("this file does not hold the rows of a sweep", {
    file: file.name,
    hint: "they are written by episym sweep --out FILE.csv, and their first lines must be kept",
  });
  const header: string[] = [];
  for (const line of file.lines()) {
    header.push(line);
    if (!line.startsWith("#")) break;
  }
  const match = FIRST_LINE.exec(header[0] ?? "");
  if (!match) throw refusal;
  const [number, count, samples, seed, until] = match.slice(1, 6).map(Number);
  const ranges = header.flatMap((line) => {
    const [, name, low, high, family, args] =
      /^# range: (\S+) from (\S+) to (\S+)(?: as (\w+) (.+))?$/.exec(line) ?? [];
    const law = family ? ({ family, args: args.split(" ").map(Number) } as Law) : undefined;
    if (law && !isSoundLaw(law)) throw refusal;
    return name ? [{ name, low: Number(low), high: Number(high), ...(law && { law }) }] : [];
  });
  const warnings = header.flatMap((line) => /^# warning: (.*)$/.exec(line)?.[1] ?? []);
  const outputs = csvCells(header[header.length - 1]).slice(1 + ranges.length, -2);
  const [stochastic] = header.flatMap((line) => /^# stochastic: (.*)$/.exec(line)?.[1] ?? []);
  const end = until >= 0 ? until : undefined;
  const design = { model: match[6], samples, seed, until: end, ranges, outputs, warnings, stochastic };
  const shard = { number, count };
  const fits = samples <= LIMITS.samples && samples * (ranges.length + outputs.length) <= LIMITS.sweepCells;
  const sound = fits && number >= 1 && number <= count && count <= samples && outputs.length > 0;
  if (!sound || rowsHeader(design, shard) !== `${header.join("\n")}\n`) throw refusal;
  return { design, shard };
}

const BATCH_ROWS = 4096;

function* readBatches(file: LineSource, design: Design, shard: Shard): Iterable<Batch> {
  const inputs = samplers(design);
  const [start, end] = shardSpan(shard, design.samples);
  const headerLines = 2 + design.ranges.length + design.warnings.length + (design.stochastic ? 1 : 0);
  let [first, index, lineNumber] = [start, start, 0];
  let [values, remarks]: [number[], Remark[]] = [[], []];
  for (const line of file.lines()) {
    lineNumber++;
    if (lineNumber <= headerLines) continue;
    const refusal = (reason: string): InputError =>
      new InputError(reason, { file: `${file.name}:${lineNumber}`, hint: "delete the file, and run its sweep again" });
    const cells = csvCells(line);
    if (index >= end) throw refusal("the file goes on after its last sample");
    if (cells[0] !== `${index + 1}`) throw refusal(`sample ${index + 1} should be here`);
    const outputs = cells.slice(1 + inputs.length, -2);
    const [broken, failure] = cells.slice(-2);
    const readable = outputs.every((cell) => (cell ? Number.isFinite(Number(cell)) : failure));
    if (outputs.length !== design.outputs.length || !readable) throw refusal("this row is damaged");
    if (inputs.some((input, i) => Number(cells[i + 1]) !== input(index))) {
      throw refusal(`these are not the values of sample ${index + 1} of this sweep`);
    }
    for (const cell of outputs) values.push(cell ? Number(cell) : NaN);
    if (broken || failure)
      remarks.push({ index, broken: broken ? broken.split(AND) : [], failure: failure || undefined });
    index++;
    if (index - first < BATCH_ROWS) continue;
    yield { first, values: Float64Array.from(values), remarks };
    [first, values, remarks] = [index, [], []];
  }
  yield { first, values: Float64Array.from(values), remarks };
}

export function readRows(file: LineSource): RowsFile {
  const { design, shard } = readHeader(file);
  return { name: file.name, design, shard, batches: () => readBatches(file, design, shard) };
}

/** The first thing in which two sweeps differ, if there is one. */
export function difference(a: Design, b: Design): string | undefined {
  const aspects: [string, keyof Design][] = [
    ["number of samples", "samples"],
    ["seed", "seed"],
    ["end time", "until"],
    ["set of ranges", "ranges"],
    ["list of outputs", "outputs"],
    ["model or set of values", "model"],
    ["stochastic method or set of flows", "stochastic"],
  ];
  return aspects.find(([, key]) => JSON.stringify(a[key]) !== JSON.stringify(b[key]))?.[0];
}
