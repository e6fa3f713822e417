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
import type { StochasticFlags } from "../stochastic/runs.ts";
import { warn } from "../terminal.ts";
import { freshName } from "../../model/names.ts";

interface SimulateFlags extends ModelFlags, Omit<SimulateOptions, "formulas"> {
  readonly formula?: readonly string[];
  readonly out?: string;
  readonly stochastic?: boolean;
}

/** The flags as they are typed, where a time may be a date. */
interface TypedFlags extends Omit<SimulateFlags, "until" | "times"> {
  readonly until: TimeFlag;
  readonly times?: readonly TimeFlag[];
}

/** The flags that only one of the two kinds of simulation takes. */
const SOLVER_FLAGS = ["--rtol", "--atol", "--step"];
const STOCHASTIC_FLAGS = ["--runs", "--seed", "--final-size", "--paths", "--keep", "--threads", "--shard"];

function refuseOtherKind(command: Command): void {
  const { stochastic } = command.opts();
  const given = command.options.filter((option) => command.getOptionValue(option.attributeName()) !== undefined);
  const stray = given.find(({ long }) => (stochastic ? SOLVER_FLAGS : STOCHASTIC_FLAGS).includes(long!));
  if (stray) throw new InputError(`${stray.long} ${stochastic ? "does not go with" : "needs"} --stochastic`);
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
  if (flags.stochastic) {
    const { runStochastic } = await import("../stochastic/runs.ts");
    return runStochastic(files, model, { ...flags, out: out === undefined ? [] : [out] } as StochasticFlags);
  }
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
    .option("--method <name>", "auto, dopri, radau or rk4 (default: auto); with --stochastic, exact or leap")
    .option("--step <time>", "use classical RK4 with this fixed step", numberFlag)
    .option(
      "--max-steps <count>",
      "give up after this many steps (default: up to 5 million, or 100 million events)",
      numberFlag,
    )
    .option("--stochastic", "run the flows as random events, many times")
    .option("--runs <count>", "the number of stochastic runs (default: 1000)", numberFlag)
    .option("--seed <number>", "the seed of their random numbers (default: 1)", numberFlag)
    .option("--final-size <formula>", "what the final size counts (default: the infections)")
    .option("--paths <file>", "write single runs to a .csv file")
    .option("--keep <count>", "how many single runs to show and write (default: 5)", numberFlag)
    .option("--threads <count>", "the most threads to use (default: one for each core)", numberFlag)
    .option("--shard <i/n>", "make only the runs of part i of n, for episym merge")
    .action((file, flags) => {
      refuseOtherKind(command);
      return run(files, file, flags);
    });
  withExamples(command, [
    "simulate seir.model --until 365 --every 7 --out weekly.csv",
    'simulate seir.model --until 365 --set beta=0.4 --formula "E + I" --json',
    "simulate sir.model --until 100 --stochastic --runs 10000 --seed 1 --out bands.svg",
  ]);
}
