import { extname } from "node:path";
import type { Command } from "commander";
import { sym } from "../../algebra/trees/expr.ts";
import type { SimulateOptions, Simulation } from "../../library/simulation/simulate.ts";
import { solveModel } from "../../library/simulation/solve-model.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { csvLine } from "../../report/csv.ts";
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
import { chartText } from "../results.ts";
import { warn } from "../terminal.ts";
import { freshName } from "../../model/names.ts";

interface SimulateFlags extends ModelFlags, Omit<SimulateOptions, "formulas"> {
  readonly formula?: readonly string[];
  readonly out?: string;
}

/** The flags as they are typed, where a time may be a date. */
interface TypedFlags extends Omit<SimulateFlags, "until" | "times"> {
  readonly until: TimeFlag;
  readonly times?: readonly TimeFlag[];
}

const FORMATS = [".csv", ".json", ".svg"];

function toCsv({ t, dates, states }: Simulation): string {
  const columns = [t, ...(dates ? [dates] : []), ...Object.values(states)];
  const dateHeading = freshName("date", (name) => name in states);
  const rows = t.map((_, row) => csvLine(columns.map((column) => column[row])));
  return csvLine(["t", ...(dates ? [dateHeading] : []), ...Object.keys(states)]) + rows.join("");
}

/** Draws the states, or the formulas where there are any. The plot chooses its own times. */
async function toSvg(model: Model, flags: SimulateFlags): Promise<string> {
  const { drawTimeSeries } = await import("../../report/plot/courses.ts");
  const { readFormulasWithR0 } = await import("../../library/simulation/formula-texts.ts");
  const formulas = flags.formula ? readFormulasWithR0(model, flags.formula) : model.states.map(sym);
  return chartText(drawTimeSeries([{ model, label: [] }], formulas, flags).chart);
}

/** Formulas may use R0, whose analysis is loaded only for them. */
async function solve(model: Model, flags: SimulateFlags): Promise<Simulation> {
  if (!flags.formula) return solveModel(model, new Map(), flags);
  const { simulate } = await import("../../library/simulation/simulate.ts");
  return simulate(model, { ...flags, formulas: flags.formula });
}

async function run(files: Files, file: string, typed: TypedFlags): Promise<void> {
  const { out, json } = typed;
  const format = out === undefined ? undefined : extname(out).toLowerCase();
  if (format !== undefined && !FORMATS.includes(format)) {
    throw new InputError(`--out must end in one of ${FORMATS.join(", ")}`, { file: out });
  }
  const model = await loadModel(files, file, typed);
  const flags = { ...typed, until: timeIn(model, typed.until), times: typed.times?.map((time) => timeIn(model, time)) };
  if (out !== undefined) files.claim({ file: out, replaces: "named" });
  const result = await solve(model, flags);
  warn(result.warnings);
  const toText = (isJson?: boolean): string => (isJson ? `${JSON.stringify(result)}\n` : toCsv(result));
  if (out !== undefined) {
    files.write([toNamed(out, format === ".svg" ? await toSvg(model, flags) : toText(format === ".json"))]);
  }
  if (json || out === undefined) process.stdout.write(toText(json));
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description("Solves the equations from the start. With no further flags the result is good to six digits.")
    .argument("<file>", "the model")
    .requiredOption("--until <time>", "the last time, or its date", timeFlag)
    .option("--out <file>", "write a .csv or .json file, or a plot as .svg")
    .option("--every <time>", "the time between rows (default: 100 to 250 rows)", numberFlag)
    .option("--times <list>", "the times of the rows, such as 7,14,28", (list) => list.split(",").map(timeFlag))
    .option("--formula <formula>", 'a further column, such as "I + A"; may be repeated', collect)
    .option("--rtol <number>", "the relative error of a step (default: a result checked to six digits)", numberFlag)
    .option("--atol <number>", "the absolute error of a step (default: small values keep their digits)", numberFlag)
    .option("--method <name>", "auto, dopri, radau or rk4 (default: auto)")
    .option("--step <time>", "use classical RK4 with this fixed step", numberFlag)
    .option("--max-steps <count>", "give up after this many steps (default: up to 5 million)", numberFlag)
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "simulate seir.model --until 365 --every 7 --out weekly.csv",
    'simulate seir.model --until 365 --set beta=0.4 --formula "E + I" --json',
  ]);
}
