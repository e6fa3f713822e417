import type { Command } from "commander";
import { extname, join, parse } from "node:path";
import { withSettings } from "../../library/models/settings.ts";
import { fit, plotFit } from "../../library/studies/fit.ts";
import type { Model } from "../../model/model.ts";
import { fitCsv, fitReport } from "../../report/fit/tables.ts";
import type { FitResult } from "../../study/fit/fit.ts";
import { writeModelFile } from "../../write/model-file.ts";
import { STATUS } from "../failure.ts";
import { documentTargets, writeDocuments } from "../files/documents.ts";
import { toNamed, type Files } from "../files/files.ts";
import {
  collect,
  numberFlag,
  timeFlag,
  timeIn,
  withExamples,
  withModelFlags,
  type ModelFlags,
  type TimeFlag,
} from "../flags.ts";
import { loadModel } from "../load.ts";
import { resultFiles } from "../results.ts";
import { printJson, statusLine, warn } from "../terminal.ts";

interface FitFlags extends ModelFlags {
  readonly output?: string[];
  readonly until?: TimeFlag;
  readonly starts?: number;
  readonly seed?: number;
  readonly intervals: boolean;
  readonly out?: string[];
}

const withEstimates = (model: Model, { estimates }: FitResult): Model =>
  withSettings(model, {
    set: Object.fromEntries(Object.entries(estimates).map(([name, { value }]) => [name, Number(value.toPrecision(8))])),
  });

async function run(files: Files, file: string, dataFile: string, flags: FitFlags): Promise<void> {
  const model = await loadModel(files, file, flags);
  const data = files.read(dataFile);
  const { out = [], starts, seed, intervals } = flags;
  const modelFiles = out.filter((name) => extname(name).toLowerCase() === ".model");
  const folders = out.filter((name) => extname(name) === "");
  const stems = folders.map((folder) => join(folder, parse(file).name));
  const { csv, svg } = resultFiles(files, { out: out.filter((name) => ![...modelFiles, ...folders].includes(name)) });
  for (const target of [...modelFiles.map((name) => toNamed(name, "")), ...stems.flatMap(documentTargets)])
    files.claim(target);

  const status = statusLine();
  const options = {
    file: data.name,
    outputs: flags.output,
    until: timeIn(model, flags.until),
    starts,
    seed,
    intervals,
  };
  const result = fit(model, data.text, { ...options, onProgress: status.show });
  status.clear();
  warn(result.warnings);

  const fitted = withEstimates(model, result);
  files.write([
    ...modelFiles.map((name) => toNamed(name, writeModelFile(fitted))),
    ...(csv ? [toNamed(csv, fitCsv(result))] : []),
    ...(svg ? [toNamed(svg, await plotFit(model, result))] : []),
  ]);
  for (const stem of stems) {
    const { documents } = await import("../../library/derivation/documents.ts");
    writeDocuments(files, stem, await documents(fitted, { fit: result }));
  }
  if (flags.json) printJson(result);
  else process.stdout.write(fitReport(result));
  if (!result.converged) process.exitCode = STATUS.claimFails;
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description("Fits parameters to data by maximum likelihood. The status is 1 if the search does not converge.")
    .argument("<file>", "a model with observe lines and a fit: line")
    .argument("<data>", "a CSV file, whose first column is the time")
    .option("--output <formula>", "also estimate this, such as R0 or peak(I); may be repeated", collect)
    .option(
      "--until <time>",
      "the end of the simulation for such outputs; by default the last time of the data",
      timeFlag,
    )
    .option("--starts <count>", "the number of searches (default: 8)", numberFlag)
    .option("--seed <number>", "chooses the starts after the first (default: 1)", numberFlag)
    .option("--no-intervals", "leave out the profiles and their intervals")
    .option(
      "--out <file>",
      "write the plots to an .svg file, the rows to a .csv file, the fitted model to a .model file, or the derivation to a folder; may be repeated",
      collect,
    )
    .action((file, data, flags) => run(files, file, data, flags));
  withExamples(command, [
    "fit flu.model school.csv --output R0 --out fit.svg",
    "fit flu.model school.csv --out fitted.model --out report",
  ]);
}
